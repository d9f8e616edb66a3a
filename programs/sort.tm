use std.sort.{merge_sort, plain_sort};

/// Sorts n keys of b bits into ascending order, by merging, in O(n b lg n) steps.
machine sort {
    input n: nat, b: nat;
    input a: [n] of bits(b);
    output s: [n] of bits(b);
    computes by plain_sort;
    cost 5 * n * (b + 1) * (lg(n) + 4) + 81;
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

test "any keys" {
    given n = 0..9:+1, 31, 32, 33, 100, b = 1..64:x4, a = random;
    expect all(i < n - 1: s[i] <= s[i + 1]), all(i < n: sum(j < n: s[j] == a[i]) == sum(j < n: a[j] == a[i]));
    cases 60;
}
