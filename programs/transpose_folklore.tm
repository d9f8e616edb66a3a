use std.transpose.folklore.{folklore};

/// Transposes a matrix directly, in O(n1 n2 b lg min(n1, n2)) steps: the paper's T*.
machine transpose_folklore {
    input n1: nat, n2: nat, b: nat;
    input a: [n1, n2] of bits(b);
    output t: [n2, n1] of bits(b);
    require n1 * n2 * b >= 1, "both dimensions, and the entry width b, must be at least 1";
    computes t[j, i] = a[i, j];
    cost n1 * n2 * b * (10 * lg(min(n1, n2)) + 110) + 501;
    example a = [[1, 2, 3], [4, 5, 6]];

    scratch no_m;
    folklore(n1, n2, b, no_m, a, t);
}

test "wide" {
    given a = [[1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12]];
    expect t = [[1, 5, 9], [2, 6, 10], [3, 7, 11], [4, 8, 12]];
}

test "tall" {
    given a = [[1, 5, 9], [2, 6, 10], [3, 7, 11], [4, 8, 12]];
    expect t = [[1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12]];
}

test "a binary matrix takes a few steps for each bit and level" {
    given n1 = 64, n2 = 64, b = 1, a = random;
    expect steps <= 8 * n1 * n2 * lg(n1);
}

test "any shape" {
    given n1 = 1..5:+1, 17, 33, n2 = 1..5:+1, 17, 33, b = 1, 3, 16, a = random;
    cases 100;
}
