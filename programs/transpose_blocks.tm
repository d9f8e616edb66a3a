use std.mul.{Multiplier, schoolbook};
use std.transpose.decompose.{one_step};
use std.transpose.folklore.{folklore};
use std.transpose.machine.{Transposer, as_dyadic, padded};

/// Transposes a matrix by multiplications, and leaves its blocks to any transposition machine T
/// (Proposition 5.2).
///
/// A block's sides are less than 2 lg max(n1, n2). With T = folklore this is Corollary 6.2. To try a
/// transposer of your own, give `--with T=mine.tm`.
machine transpose_blocks[
    M: Multiplier = schoolbook,
    M_small: Multiplier = M,
    WHOLE: 0..=1 = 0,
    T: Transposer = folklore,
] {
    input n1: nat, n2: nat, b: nat, m: nat = n1 * n2 * b;
    input a: [n1, n2] of bits(b);
    output t: [n2, n1] of bits(b);
    require 1 <= n1 * n2 * b and n1 * n2 * b <= m,
        "m must be at least the matrix's size in bits, and that at least 1";
    example a = [[1, 0, 1], [0, 1, 1]];
    computes t[j, i] = a[i, j];
    cost calls(T) <= ceil(2 * n1 / lg(max(n1, n2))) * ceil(2 * n2 / lg(max(n1, n2)));

    padded[one_step[M, M_small, WHOLE, as_dyadic[T]]](n1, n2, b, m, a, t);
}

test "padded to 2 x 4, which is two blocks of 2 x 2" {
    given a = [[1, 0, 1], [0, 1, 1]];
    expect t = [[1, 0], [0, 1], [1, 1]], calls(T) == 2;
}

test "an oracle for the blocks" {
    oracle T;
    given a = [[1, 2, 3]];
    expect t = [[1], [2], [3]], calls(T) == 2, steps(T) == 0;
}

test "thin, wide and square" {
    oracle M, M_small;
    given n1 = 1..5:+2, n2 = 1..4:+3, b = 1, a = random;
    cases 4;
}
