use std.sort.{merge_sort};

/// Sorts n keys of b bits into ascending order, by merging, in O(n b lg n) steps.
machine sort {
    input n: nat, b: nat;
    input a: [n] of bits(b);
    output s: [n] of bits(b);
    example a = [5, 3, 7, 0, 3, 6];

    merge_sort(n, b, a, s);
}

test "equal keys are all kept" {
    given a = [5, 3, 7, 0, 3, 6];
    expect s = [0, 3, 3, 5, 6, 7];
}

test "one key" {
    given a = [9];
    expect s = [9];
}
