use std.dft.cooley_tukey.{Axes};
use std.mul.{Multiplier, schoolbook};
use std.transpose.medium;

/// Transposes a matrix by Harvey and van der Hoeven's reduction to integer multiplication
/// (Theorem 4.1).
///
/// The six steps of the proof are in `std/dft/cooley_tukey.tm`. `M` multiplies at the size m of the
/// whole matrix, and `M_small` at the size b of one entry. With `WHOLE` = 1 they are given whole
/// operands instead of chunks of those sizes.
machine transpose_via_mul[M: Multiplier = schoolbook, M_small: Multiplier = M, WHOLE: 0..=1 = 0] {
    input l1: nat = 1, n1: nat, n2: nat, l2: nat = 1, b: nat, m: nat = l1 * n1 * n2 * l2 * b;
    input a: [l1, n1, n2, l2] of bits(b);
    output t: [l1, n2, n1, l2] of bits(b);
    require l1 * n1 * n2 * l2 * b >= 1, "every dimension, and the entry width b, must be at least 1";
    require l1 * n1 * n2 * l2 * b <= m, "m is too small: it must be at least the matrix's size in bits";
    assume lg(n1 * n2) <= 2 * b,
        "the entries are narrower than Theorem 4.1 needs for its time bound; the result is still right";
    assume lg(b)^2 <= 6 * l1 * n1 * n2 * l2,
        "the entries are wider than Theorem 4.1 allows for its time bound; the result is still right";
    computes t[k, j, i, l] = a[k, i, j, l];
    // By the first assumption, the second term is linear in m too.
    cost 15000 * m + 100000 * l1 * n1 * n2 * l2 * lg(n1 * n2), calls(M) <= 15000,
        calls(M_small) <= 6000 * l1 * n1 * n2 * l2;
    example a = [[1, 2, 3], [4, 5, 6]];

    medium.transpose[M, M_small, WHOLE](Axes(l1, n1, n2, l2), b, m, a, t);
}

test "two rows" {
    given a = [[1, 2, 3], [4, 5, 6]];
    expect t = [[1, 4], [2, 5], [3, 6]];
    expect max_bits(M) <= m, max_bits(M_small) <= b;
}

test "one row needs no multiplication" {
    given a = [[7, 0, 5]];
    expect t = [[7], [0], [5]], calls(M) == 0;
}

test "two matrices of pairs" {
    given l1 = 2, n1 = 2, n2 = 2, l2 = 2, a = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
    expect t = [[[[0, 1], [4, 5]], [[2, 3], [6, 7]]], [[[8, 9], [12, 13]], [[10, 11], [14, 15]]]];
}

test "whole operands take four products for each transform" {
    with WHOLE = 1;
    given a = [[1, 2, 3], [4, 5, 6]];
    expect t = [[1, 4], [2, 5], [3, 6]], calls(M) == 12;
}

test "linear work, with entries of logarithmic width" {
    oracle M, M_small;
    given n1 = 2..5:+1, n2 = n1 + 1, b = lg(n1 * n2), a = random;
    cases 4;
    expect outside(M, M_small) <= 60000 * m, calls(M) <= 3000;
    expect max_bits(M) <= m, max_bits(M_small) <= b;
}

test "thin matrices, with prime sides" {
    oracle M, M_small;
    given n1 = 1, 2, 11, n2 = 13 - n1, b = 1, 3, a = random;
    cases 4;
    expect max_bits(M) <= m, max_bits(M_small) <= b;
}

test "a large l1 or l2" {
    oracle M, M_small;
    given l1 = 1, 16, l2 = 17 - l1, n1 = 2, n2 = 2, b = 2, a = random;
    cases 3;
    expect max_bits(M) <= m, max_bits(M_small) <= b;
}

test "a vast m costs no more" {
    oracle M, M_small;
    given k = 8..64, m = 2^k, n1 = 2, n2 = 3, b = 4, a = random;
    cases 3;
    expect outside(M, M_small) <= 50000 * len(a), calls(M) <= 50;
}

// Roots of unity must be found in little more than linear time, or they outweigh all else here.
test "wide entries cost no more for each bit" {
    oracle M, M_small;
    given b = 256..1024, n1 = 3, n2 = 6, a = random;
    cases 1;
    expect outside(M, M_small) <= 10000 * m;
}
