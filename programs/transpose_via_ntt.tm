use std.mul.{Multiplier, schoolbook};
use std.transpose.ntt.{ntt};

/// Transposes a matrix by reduction to integer multiplication over a finite field, which the paper
/// leaves open (Section 7.3).
///
/// The machine finds its own prime and root of unity, in `std/field/prime.tm`. No bound on the cost
/// of that search is claimed. `M` multiplies at the size m of the whole matrix, and `M_small` at the
/// size b of one entry. With `WHOLE` = 1 they are given whole operands instead of chunks.
machine transpose_via_ntt[M: Multiplier = schoolbook, M_small: Multiplier = M, WHOLE: 0..=1 = 0] {
    input n1: nat, n2: nat, b: nat, m: nat = n1 * n2 * b;
    input a: [n1, n2] of bits(b);
    output t: [n2, n1] of bits(b);
    require n1 * n2 * b >= 1, "every dimension, and the entry width b, must be at least 1";
    require n1 * n2 * b <= m, "m is too small: it must be at least the matrix's size in bits";
    assume lg(n1 * n2) <= 2 * b, "the entries are too narrow for O(1) calls to M; the result is still right";
    computes t[j, i] = a[i, j];
    example a = [[1, 2, 3], [4, 5, 6]];

    ntt[M, M_small, WHOLE](n1, n2, b, m, a, t);
}

test "two rows, padded to 2 x 4" {
    given a = [[1, 2, 3], [4, 5, 6]];
    expect t = [[1, 4], [2, 5], [3, 6]];
    expect max_bits(M) <= m, max_bits(M_small) <= b;
}

test "one row needs no multiplication" {
    given a = [[7, 0, 5]];
    expect t = [[7], [0], [5]], calls(M) == 0;
}

test "single bits" {
    given b = 1, a = [[1, 0, 1], [0, 1, 1], [0, 0, 1]];
    expect t = [[1, 0, 0], [0, 1, 0], [1, 1, 1]], max_bits(M_small) == 1;
}

test "entries of 40 bits" {
    given b = 40, a = [[0xffffffffff, 0], [1, 0x8000000000]];
    expect t = [[0xffffffffff, 1], [0, 0x8000000000]];
}

test "whole operands take one product for each transform" {
    with WHOLE = 1;
    given a = [[1, 2, 3], [4, 5, 6]];
    expect t = [[1, 4], [2, 5], [3, 6]], calls(M) == 3;
}

test "linear work, while the search for a prime is short" {
    oracle M, M_small;
    given n1 = 1..3:+1, 7, n2 = 1..3:+1, b = 3, 12, a = random;
    cases 10;
    expect outside(M, M_small) <= 60000 * m, calls(M) <= 2000, calls(M_small) <= 5000 * n1 * n2;
    expect max_bits(M) <= m, max_bits(M_small) <= b;
}
