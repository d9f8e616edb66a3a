//! Lists: entries of any length, each followed by a comma. A whole list is one word.
//!
//! The head of a `moving` list is at the start of an entry, or just after the last. In a cost, n is
//! the length of the entry.

use std.{nat, word};

/// Ends each entry.
pub symbol comma = ',';

/// Copies the entry to `x` and passes it.
/// Cost: 2n + 3.
pub inline proc next(moving xs, x) {
    assert x is blank, "the tape for the result is not blank";
    assert xs is not blank, "the list has no more entries";
    while xs is not comma | blank {
        step x <- xs, right(xs, x);
    }
    step right(xs);
    word.rewind(x);
}

/// Writes `x` as a new last entry.
/// Cost: 2n + 3.
pub inline proc put(x, moving xs) {
    word.append(x, xs);
    step xs <- comma, right(xs);
    word.rewind(x);
}

/// Passes the entry.
/// Cost: n + 1.
pub inline proc skip(moving xs) {
    while xs is not comma | blank {
        step right(xs);
    }
    step right(xs);
}

/// Goes back one entry.
/// Cost: n + 3.
pub inline proc back(moving xs) {
    step left(xs);
    step left(xs);
    while xs is not comma | blank {
        step left(xs);
    }
    step right(xs);
}

/// Copies the entry to the end of `ys` and passes it.
/// Cost: n + 1.
pub inline proc pass(moving xs, moving ys) {
    assert xs is not blank, "the list has no more entries";
    while xs is not comma | blank {
        step ys <- xs, right(xs, ys);
    }
    step ys <- comma, right(xs, ys);
}

/// Runs the block on a copy of each entry.
/// Cost: 5n + 6 for each entry, and 2.
pub inline proc each(xs, body: block(x)) {
    while xs is not blank {
        scratch x;
        next(xs, x);
        body(x);
    }
    word.rewind(xs);
}

/// Runs the block on a copy of each entry and a blank tape, and lists what it writes there.
/// Cost: 5n + 6 for each entry read or written, and 4.
pub inline proc map(xs, ys, body: block(x, y)) {
    assert ys is blank, "the tape for the result is not blank";
    each(xs) |x| {
        scratch y;
        body(x, y);
        put(y, ys);
    }
    word.rewind(ys);
}

/// Adds the number of entries to the number `total`.
/// Cost: about 2n + 7 for each entry.
pub proc count(xs, total) {
    while xs is not blank {
        skip(xs);
        nat.increment(total);
    }
    word.rewind(xs);
}

/// Writes a ruler as long as the longest entry.
/// Cost: 3n + 4 for each entry, and 5.
pub proc longest(xs, size) {
    assert size is blank, "the tape for the result is not blank";
    while xs is not blank {
        while xs is not comma | blank {
            step size <- 1, right(xs, size);
        }
        step right(xs);
        word.rewind(size);
    }
    word.rewind(xs);
}
