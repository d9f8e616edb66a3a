use std.gf2.polynomial.{PolynomialMultiplier, schoolbook};
use std.transpose.gf2.{gf2};

/// Transposes a matrix by reduction to multiplication in F_2[x], which the paper leaves as a question
/// (Section 7.4).
///
/// `P` multiplies at the size m of the whole matrix, and `P_small` multiplies single elements of a field
/// that the machine finds for itself. No bound on that search is proved. With `WHOLE` = 1, `P` is given
/// whole operands instead of chunks.
machine transpose_via_gf2[
    P: PolynomialMultiplier = schoolbook,
    P_small: PolynomialMultiplier = P,
    WHOLE: 0..=1 = 0,
] {
    input n1: nat, n2: nat, b: nat, m: nat = n1 * n2 * b;
    input a: [n1, n2] of bits(b);
    output t: [n2, n1] of bits(b);
    require n1 * n2 * b >= 1, "every dimension, and the entry width b, must be at least 1";
    require n1 * n2 * b <= m, "m is too small: it must be at least the matrix's size in bits";
    assume n1 <= 4 * n2 and n2 <= 4 * n1,
        "the matrix is far from square, so more of it is transposed directly; the result is still right";
    computes t[j, i] = a[i, j];
    cost n1 * n2 * b * (6000 + 40 * lg(n1 * n2, 2)) + 200000, calls(P) <= 42 + 25000 / min(n1, n2)^3,
        calls(P_small) <= 200 * n1 * n2 * b / lg(n1 * n2) + 1000;
    example a = [[1, 2, 3], [4, 5, 6]];

    gf2[P, P_small, WHOLE](n1, n2, b, m, a, t);
}

test "two rows, padded to 3 x 5" {
    given a = [[1, 2, 3], [4, 5, 6]];
    expect t = [[1, 4], [2, 5], [3, 6]], max_bits(P) <= m, max_bits(P_small) <= 5;
}

test "one row needs no multiplication" {
    given a = [[7, 0, 5]];
    expect t = [[7], [0], [5]], calls(P) == 0;
}

test "whole operands take one product for each transform" {
    with WHOLE = 1;
    given b = 1, a = [[1, 0, 1], [0, 1, 1], [0, 0, 1]];
    expect t = [[1, 0, 0], [0, 1, 0], [1, 1, 1]], calls(P) == 3;
}

test "any shape and width" {
    given n1 = 1..7:+1, n2 = 1..7:+1, b = 1..4:+1, a = random;
    cases 6;
    expect max_bits(P) <= m;
}

test "single bits take a few dozen products" {
    given n1 = 16, n2 = 16, b = 1, a = random;
    expect calls(P) <= 42;
}
