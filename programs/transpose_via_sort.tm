use std.{array, counter, nat, ruler, word};
use std.mul.{schoolbook};
use std.sort.{Sorter, merge_sort};

/// Transposes a matrix with one call to the sorting machine S, and work that is linear in its keys.
///
/// Each entry becomes a key of b + lg n1 + lg n2 bits: its column is the highest part, then its row,
/// and the entry itself the lowest. Ascending keys are then in the order of the transpose.
machine transpose_via_sort[S: Sorter = merge_sort] {
    input n1: nat, n2: nat, b: nat;
    input a: [n1, n2] of bits(b);
    output t: [n2, n1] of bits(b);
    require n1 * n2 * b >= 1, "both dimensions, and the entry width b, must be at least 1";
    computes t[j, i] = a[i, j];
    cost 60 * n1 * n2 * (b + lg(n1) + lg(n2)) + 400, calls(S) == 1;
    example a = [[1, 2, 3], [4, 5, 6]];

    scratch count: nat, key_bits: nat, keys: bits;
    schoolbook(n1, n2, count);
    label(n1, n2, b, a, key_bits, keys);
    S(count, key_bits, keys, t);
    array.resize(key_bits, b, t);
}

/// Writes the keys, and how many bits each has.
proc label(n1: nat, n2: nat, b: nat, a: bits, out key_bits: nat, out keys: bits) {
    scratch width: ruler, row_width: ruler, column_width: ruler, row: nat;
    ruler.from_nat(b, width);
    ruler.lg(n1, row_width);
    ruler.lg(n2, column_width);
    nat.set(0, row);
    while a is not blank {
        scratch column: nat;
        nat.set(0, column);
        counter.times(n2) {
            ruler.take(width, a, keys);
            array.put(row_width, row, keys);
            array.put(column_width, column, keys);
            nat.increment(column);
        }
        nat.increment(row);
    }
    word.rewind(a);
    word.rewind(keys);
    ruler.add(row_width, width);
    ruler.add(column_width, width);
    ruler.to_nat(width, key_bits);
}

test "two rows" {
    given a = [[1, 2, 3], [4, 5, 6]];
    expect t = [[1, 4], [2, 5], [3, 6]], calls(S) == 1;
}

test "any shape" {
    given n1 = 1..5:+1, 13, n2 = 1..5:+1, 16, b = 1, 5, 40, a = random;
    cases 40;
    expect max_bits(S) <= n1 * n2 * (b + lg(n1) + lg(n2));
}

test "by insertion sort" {
    with S = insertion_sort;
    given n1 = 1..4, n2 = 1..8, b = 1, 6, a = random;
    cases 12;
}

test "by radix sort" {
    with S = radix_sort;
    given n1 = 1..4, n2 = 1..8, b = 1, 6, a = random;
    cases 12;
}
