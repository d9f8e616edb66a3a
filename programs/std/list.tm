//! Lists: entries of any length, each followed by a comma. A whole list is one word.
//!
//! The head of a `moving` list is at the start of an entry, or just after the last.

use std.{nat, word};

/// Ends each entry.
pub symbol comma = ',';

/// Copies the entry to `x` and passes it.
pub inline proc next(moving xs -> inside, out x: word)
    cost 2 * len(x) + 3
{
    assert x is blank, "the tape for the result is not blank";
    assert xs is not blank, "the list has no more entries";
    while xs is not comma | blank {
        step x <- xs, right(xs, x);
    }
    step right(xs);
    word.rewind(x);
}

/// Writes `x` as a new last entry.
pub inline proc put(x: word, moving xs -> inside)
    cost 2 * len(x) + 3
{
    word.append(x, xs);
    step xs <- comma, right(xs);
    word.rewind(x);
}

/// Passes the entry.
pub inline proc skip(moving xs -> inside)
    cost moved(xs)
{
    while xs is not comma | blank {
        step right(xs);
    }
    step right(xs);
}

/// Goes back one entry.
pub inline proc back(moving xs)
    cost abs(moved(xs)) + 2
{
    step left(xs);
    step left(xs);
    while xs is not comma | blank {
        step left(xs);
    }
    step right(xs);
}

/// Copies the entry to the end of `ys` and passes it.
pub inline proc pass(moving xs -> inside, moving ys -> inside)
    cost moved(xs)
{
    assert xs is not blank, "the list has no more entries";
    while xs is not comma | blank {
        step ys <- xs, right(xs, ys);
    }
    step ys <- comma, right(xs, ys);
}

/// The sign of x - y, for the entries x and y at the two heads, which stay where they are. Either
/// both are natural numbers or both are integers. It walks only those two entries, there and back.
pub proc compare(xs, ys) -> -1..=1
    cost 2 * max(len(xs), len(ys)) + 3
{
    assert xs is not blank and ys is not blank, "the list has no more entries";
    assert (xs is '+' | '-') == (ys is '+' | '-'), "only one of the entries has a sign";
    let negative = xs is '-';
    if negative != (ys is '-') {
        return if negative { -1 } else { 1 };
    }
    var order: -1..=1 = 0;
    while xs is not comma | blank or ys is not comma | blank {
        if bit(xs) != bit(ys) {
            order = bit(xs) - bit(ys);
        }
        if xs is comma | blank {
            step right(ys);
        } else if ys is comma | blank {
            step right(xs);
        } else {
            step right(xs, ys);
        }
    }
    step left(xs, ys);
    while xs is not comma | blank or ys is not comma | blank {
        if xs is comma | blank {
            step left(ys);
        } else if ys is comma | blank {
            step left(xs);
        } else {
            step left(xs, ys);
        }
    }
    step right(xs, ys);
    return if negative { -order } else { order };
}

/// Runs the block on a copy of each entry.
/// The block may lengthen its copy, which then takes longer to clear.
pub inline proc each(xs: list, body: block(moving x: word))
    cost 5 * len(xs) + count(xs) + 2 + 2 * steps(body), calls(body) <= count(xs)
{
    while xs is not blank {
        scratch x;
        next(xs, x);
        body(x);
    }
    word.rewind(xs);
}

/// Runs the block on a copy of each entry and a blank tape, and lists what it writes there.
pub inline proc map(xs: list, out ys: list, body: block(moving x: word, out y: word))
    cost 5 * (len(xs) + len(ys)) + 2 * count(xs) + 4 + 2 * steps(body), calls(body) <= count(xs)
{
    assert ys is blank, "the tape for the result is not blank";
    each(xs) |x| {
        scratch y;
        body(x, y);
        put(y, ys);
    }
    word.rewind(ys);
}

/// Adds the number of entries to the number `total`.
pub proc count(xs: list, total: bits)
    computes total = total + count(xs)
    cost 2 * len(xs) + 5 * count(xs) + 2 * len(total) + 5
{
    while xs is not blank {
        skip(xs);
        nat.increment(total);
    }
    word.rewind(xs);
}

/// Writes a ruler as long as the longest entry.
pub proc longest(xs: list, out size: ruler)
    computes size = widest(xs)
    cost 3 * len(xs) + count(xs) + 5
{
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
