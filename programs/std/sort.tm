//! Sorting machines, for keys of one width.

use std.{array, counter, list, nat, ruler, word};
use std.list.{comma};

/// A sorting machine. `a` is an array of n keys of b bits. It stays as it is, and the same keys are
/// written on `s` in ascending order.
pub interface Sorter(n: nat, b: nat, a: [n] of bits(b), out s: [n] of bits(b)) computes by plain_sort;

/// Merges runs from two tapes onto two others, and back, until one run is left.
pub proc merge_sort(n: nat, b: nat, a: [n] of bits(b), out s: [n] of bits(b)) is Sorter
    cost 5 * n * (b + 1) * (lg(n) + 4) + 80
{
    if a is blank {
        return;
    }
    scratch first: list, second: list, third: list, fourth: list;
    single_runs(b, a, first, second);
    while second is not blank {
        merge_all(first, second, third, fourth);
        if fourth is blank {
            unpack(third, s);
            return;
        }
        merge_all(third, fourth, first, second);
    }
    unpack(first, s);
}

/// Makes each key a run, and deals them out in turn. A run is a list of keys and one more comma.
proc single_runs(b: nat, a: bits, out first: list, out second: list) {
    scratch width: ruler;
    ruler.from_nat(b, width);
    while a is not blank {
        single_run(width, a, first);
        if a is not blank {
            single_run(width, a, second);
        }
    }
    word.rewind(a);
    word.rewind(first);
    word.rewind(second);
}

inline proc single_run(width: ruler, moving a, moving runs) {
    ruler.take(width, a, runs);
    step runs <- comma, right(runs);
    step runs <- comma, right(runs);
}

/// Merges the runs in pairs, deals the results out in turn, and erases `first` and `second`.
proc merge_all(first: list -> blank, second: list -> blank, out third: list, out fourth: list) {
    while first is not blank {
        merge(first, second, third);
        if first is not blank {
            merge(first, second, fourth);
        }
    }
    word.erase_back(first);
    word.erase_back(second);
    word.rewind(third);
    word.rewind(fourth);
}

/// Merges the next run of `x` with that of `y`, if it has one.
inline proc merge(moving x, moving y, moving merged) {
    while x is bit or y is bit {
        if y is not bit or (x is bit and is_in_order(x, y)) {
            list.pass(x, merged);
        } else {
            list.pass(y, merged);
        }
    }
    if y is comma {
        step right(y);
    }
    step merged <- comma, right(x, merged);
}

/// Whether the key at the head of `x` is at most that of `y`. The last bits that differ decide.
inline proc is_in_order(x, y) -> bool {
    var in_order = true;
    while x is bit {
        if x != y {
            in_order = y is 1;
        }
        step right(x, y);
    }
    step left(x, y);
    while x is bit {
        step left(x, y);
    }
    step right(x, y);
    return in_order;
}

/// Writes the keys of a run as an array.
proc unpack(run: list, out s: bits) {
    while run is not blank {
        if run is bit {
            step s <- run, right(run, s);
        } else {
            step right(run);
        }
    }
    word.rewind(run);
    word.rewind(s);
}

/// Puts each key in its place among those before it.
pub proc insertion_sort(n: nat, b: nat, a: [n] of bits(b), out s: [n] of bits(b)) is Sorter
    cost 6 * n * (n + 4) * (b + 1) + 80
{
    if a is blank {
        return;
    }
    scratch width: ruler;
    ruler.from_nat(b, width);
    array.each(width, a) |key| {
        scratch longer;
        var is_placed = false;
        array.each(width, s) |other| {
            if not is_placed and nat.compare(key, other) < 0 {
                array.put(width, key, longer);
                is_placed = true;
            }
            array.put(width, other, longer);
        }
        if not is_placed {
            array.put(width, key, longer);
        }
        word.rewind(longer);
        word.transfer(longer, s);
    }
}

/// For each bit from the lowest, moves the keys that have a one there behind the others.
pub proc radix_sort(n: nat, b: nat, a: [n] of bits(b), out s: [n] of bits(b)) is Sorter
    cost 12 * (n + 1) * b * (b + 1) + 80
{
    if a is blank {
        return;
    }
    scratch width: ruler, place: ruler;
    ruler.from_nat(b, width);
    word.copy(a, s);
    counter.times(b) {
        scratch zeros, ones;
        while s is not blank {
            ruler.forward(place, s);
            let is_one = s is 1;
            ruler.back(place, s);
            if is_one {
                ruler.take(width, s, ones);
            } else {
                ruler.take(width, s, zeros);
            }
        }
        word.rewind(s);
        word.rewind(ones);
        word.append(ones, zeros);
        word.rewind(zeros);
        word.transfer(zeros, s);
        ruler.grow(1, place);
    }
}

/// What a `Sorter` is judged by: whichever of the two simple methods suits the shape.
pub proc plain_sort(n: nat, b: nat, a: [n] of bits(b), out s: [n] of bits(b)) is Sorter
    cost 12 * (n + 1) * (b + 1) * (min(n, b) + 1) + 100
{
    if nat.compare(n, b) <= 0 {
        insertion_sort(n, b, a, s);
    } else {
        radix_sort(n, b, a, s);
    }
}
