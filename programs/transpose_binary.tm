use std.{nat, sizes, word};
use std.mul.{Multiplier, schoolbook};
use std.transpose.machine.{Transposer};
use std.transpose.reductions.{lglg};

/// Transposes an n x n binary matrix, where n is the square root of m rounded down: a binary
/// transposition machine, made from the transposition machine T.
///
/// With T = lglg, levels and lgstar it is the machine of Theorems 1.2, 1.3 and 1.4.
machine transpose_binary[
    M: Multiplier = schoolbook,
    M_small: Multiplier = M,
    WHOLE: 0..=1 = 0,
    T: Transposer = lglg[M, M_small, WHOLE],
] {
    input m: nat;
    input a: [sqrt(m), sqrt(m)] of bits(1);
    output t: [sqrt(m), sqrt(m)] of bits(1);
    require m >= 1, "m must be at least 1";
    computes t[j, i] = a[i, j];
    cost 40 * len(m)^2 + 100, calls(T) == 1;
    example m = 10, a = [[1, 0, 1], [0, 1, 1], [0, 0, 1]];

    scratch n1, n2, b;
    sizes.sqrt(m, n1);
    word.copy(n1, n2);
    nat.set(1, b);
    T(n1, n2, b, m, a, t);
}

test "m need not be a square" {
    given m = 10, a = [[1, 0, 1], [0, 1, 1], [0, 0, 1]];
    expect t = [[1, 0, 0], [0, 1, 0], [1, 1, 1]], calls(T) == 1, max_bits(M) <= m;
}

test "directly" {
    with T = folklore;
    given a = [[1, 1], [0, 0]];
    expect t = [[1, 0], [1, 0]], calls(M) == 0;
}

test "Theorem 1.2: O(m lg lg m) steps besides multiplying" {
    oracle M, M_small;
    given m = 1..16:+1, a = random;
    cases 3;
    expect outside(M, M_small) <= 180000 * m * lg(m, 2), max_bits(M) <= m;
}

test "the rest takes O(lg^2 m) steps" {
    oracle T;
    given m = 1..10000:x1.5, a = random;
    cases 24;
}
