//! Arrays: entries of one width, with nothing between them.
//!
//! `width` is a ruler of at least one cell. In a cost, k is its length.

use std.{nat, ruler, word};

/// Reads the entry as a number, in place of any on `x` that is no wider, and passes it. Cells past
/// the end of `a` count as zeros.
/// Cost: at most 2k + 3.
pub inline proc next(width, moving a, x) {
    while width is not blank {
        step x <- bit(a), right(width, a, x);
    }
    step left(width, x);
    while x is 0 {
        step x <- blank, left(width, x);
    }
    while x is not blank {
        step left(width, x);
    }
    step right(width, x);
    if x is blank {
        step x <- 0;
    }
}

/// Writes the number `x`, which fits, as a new last entry.
/// Cost: 2k + 2.
pub inline proc put(width, x, moving a) {
    while width is not blank {
        step a <- bit(x), right(width, x, a);
    }
    assert x is blank, "the number is wider than the entry";
    word.rewind_with(width, x);
}

/// Runs the block on each entry, as a number.
/// Cost: at most 5k + 5 for each entry, and 2.
pub inline proc each(width, a, body: block(x)) {
    while a is not blank {
        scratch x;
        next(width, a, x);
        body(x);
    }
    word.rewind(a);
}

/// Changes the width of every entry from the number `from` to the number `to`, by adding high zeros
/// or cutting high cells.
/// Cost: linear in the longer array.
pub proc resize(from, to, a) {
    if nat.compare(from, to) == 0 {
        return;
    }
    scratch old, new, resized;
    ruler.from_nat(from, old);
    ruler.from_nat(to, new);
    while a is not blank {
        while old is not blank and new is not blank {
            step resized <- a, right(old, new, a, resized);
        }
        while old is not blank {
            step right(old, a);
        }
        while new is not blank {
            step resized <- 0, right(new, resized);
        }
        word.rewind(old);
        word.rewind(new);
    }
    word.erase_back(a);
    word.rewind(resized);
    word.transfer(resized, a);
}
