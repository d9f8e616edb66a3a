use std.mul.{Multiplier, schoolbook};
use std.transpose.reductions.{levels};

/// Transposes a matrix by L - 1 levels of multiplications, and then directly on blocks whose sides are
/// an (L - 1)-fold logarithm (Corollary 6.7).
machine transpose_levels[L: 2.. = 3, M: Multiplier = schoolbook, M_small: Multiplier = M, WHOLE: 0..=1 = 0] {
    input n1: nat, n2: nat, b: nat, m: nat = n1 * n2 * b;
    input a: [n1, n2] of bits(b);
    output t: [n2, n1] of bits(b);
    require 1 <= n1 * n2 * b and n1 * n2 * b <= m,
        "m must be at least the matrix's size in bits, and that at least 1";
    computes t[j, i] = a[i, j];
    cost 1500000 * (L - 1) * m + 50 * m * lg(max(n1, n2), L);
    example a = [[1, 0, 1, 1, 0], [0, 1, 1, 0, 0]];

    levels[L, M, M_small, WHOLE](n1, n2, b, m, a, t);
}

test "sides of 8, 4 and 2" {
    given a = [[1, 0, 1, 1, 0], [0, 1, 1, 0, 0]];
    expect t = [[1, 0], [0, 1], [1, 1], [1, 0], [0, 0]], max_bits(M) <= m;
}

test "more levels than the matrix needs" {
    with L = 5;
    given a = [[1, 2, 3]];
    expect t = [[1], [2], [3]];
}

test "any shape" {
    oracle M, M_small;
    given n1 = 1..3:+1, 5, n2 = 1..2, b = 1, 3, a = random;
    cases 4;
    expect max_bits(M) <= m;
}
