use std.mul.{Multiplier, schoolbook};
use std.transpose.reductions.{lgstar};

/// Transposes a matrix by multiplication alone, calling itself to a depth of about lg* of the longer
/// side (Corollary 6.9).
machine transpose_lgstar[M: Multiplier = schoolbook, M_small: Multiplier = M, WHOLE: 0..=1 = 0] {
    input n1: nat, n2: nat, b: nat, m: nat = n1 * n2 * b;
    input a: [n1, n2] of bits(b);
    output t: [n2, n1] of bits(b);
    require 1 <= n1 * n2 * b and n1 * n2 * b <= m,
        "m must be at least the matrix's size in bits, and that at least 1";
    computes t[j, i] = a[i, j];
    cost 1600000 * m * max(1, lgstar(max(n1, n2)) - lgstar(b));
    example a = [[1, 0, 1], [0, 1, 1]];

    lgstar[M, M_small, WHOLE](n1, n2, b, m, a, t);
}

test "the base case with b = 1, where the paper's s does not divide b" {
    given a = [[1, 1], [0, 1]];
    expect t = [[1, 0], [1, 1]], calls(M) > 0, max_bits(M_small) == 1;
}

test "one level of recursion" {
    given a = [[1, 0, 1], [0, 1, 1]];
    expect t = [[1, 0], [0, 1], [1, 1]], max_bits(M) <= m;
}

test "any shape" {
    oracle M, M_small;
    given n1 = 1..3:+1, 5, n2 = 1..2, b = 1, 3, a = random;
    cases 4;
    expect max_bits(M) <= m;
}
