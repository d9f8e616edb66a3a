use std.{sizes, word};
use std.mul.{Multiplier, schoolbook};
use std.transpose.machine.{Transposer};
use std.transpose.reductions.{lgstar};

/// Transposes an n x n matrix whose entries have b bits, where b is the L-fold logarithm of m and n is
/// the square root of m / b rounded down: an L-logarithmic machine (Theorem 6.11).
machine transpose_logarithmic[
    L: 1.. = 1,
    M: Multiplier = schoolbook,
    M_small: Multiplier = M,
    WHOLE: 0..=1 = 0,
    T: Transposer = lgstar[M, M_small, WHOLE],
] {
    input m: nat;
    input a: [sqrt(m / lg(m, L)), sqrt(m / lg(m, L))] of bits(lg(m, L));
    output t: [sqrt(m / lg(m, L)), sqrt(m / lg(m, L))] of bits(lg(m, L));
    require m >= 1, "m must be at least 1";
    computes t[j, i] = a[i, j];
    cost 60 * len(m)^2 + 200 * L, calls(T) == 1;
    example m = 16, a = [[1, 2], [3, 0]];

    scratch n1, n2, b, entries;
    word.copy(m, b);
    var taken: 0..=L = 0;
    while taken < L {
        sizes.lg(b);
        taken = taken + 1;
    }
    sizes.quotient(m, b, entries);
    sizes.sqrt(entries, n1);
    word.copy(n1, n2);
    T(n1, n2, b, m, a, t);
}

test "entries of lg 16 = 4 bits" {
    given m = 16, a = [[1, 2], [15, 0]];
    expect t = [[1, 15], [2, 0]], max_bits(M) <= m;
}

test "entries of lg lg 20 = 3 bits" {
    with L = 2, T = folklore;
    given m = 20, a = [[1, 2], [7, 0]];
    expect t = [[1, 7], [2, 0]];
}

test "Theorem 6.11: linear work besides multiplying" {
    oracle M, M_small;
    given m = 1..48, a = random;
    cases 4;
    expect outside(M, M_small) <= 600000 * m, max_bits(M) <= m;
}

test "the rest takes O(lg^2 m) steps" {
    with L = 2;
    oracle T;
    given m = 1..10000:x1.5, a = random;
    cases 24;
}
