use std.mul.{Multiplier, schoolbook};
use std.transpose.reductions.{lglg};

/// Transposes a matrix with entries of any width by O(1) multiplications and O(m lg lg m) other
/// steps (Corollary 6.2).
machine transpose_lglg[M: Multiplier = schoolbook, M_small: Multiplier = M, WHOLE: 0..=1 = 0] {
    input n1: nat, n2: nat, b: nat, m: nat = n1 * n2 * b;
    input a: [n1, n2] of bits(b);
    output t: [n2, n1] of bits(b);
    require 1 <= n1 * n2 * b and n1 * n2 * b <= m,
        "m must be at least the matrix's size in bits, and that at least 1";
    computes t[j, i] = a[i, j];
    cost 1500000 * m + 50 * m * lg(max(n1, n2), 2), calls(M) <= 500000;
    example a = [[1, 0, 1], [0, 1, 1], [0, 0, 1]];

    lglg[M, M_small, WHOLE](n1, n2, b, m, a, t);
}

test "bits, padded to 4 x 4" {
    given a = [[1, 0, 1], [0, 1, 1], [0, 0, 1]];
    expect t = [[1, 0, 0], [0, 1, 0], [1, 1, 1]], calls(M) > 0, max_bits(M) <= m;
}

test "one block is left to T*" {
    given a = [[1, 2], [3, 4]];
    expect t = [[1, 3], [2, 4]], calls(M) == 0;
}

test "any shape" {
    oracle M, M_small;
    given n1 = 1..3:+1, 5, n2 = 1..2, b = 1, 3, a = random;
    cases 6;
    expect max_bits(M) <= m;
}
