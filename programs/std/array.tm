//! Arrays: entries of one width, with nothing between them.
//!
//! `width` is a ruler of at least one cell.

use std.{nat, ruler, word};

/// Reads the entry as a number, in place of any on `x` that is no wider, and passes it. Cells past
/// the end of `a` count as zeros.
pub inline proc next(width: ruler, moving a, x: bits -> nat)
    cost 2 * len(width) + 3
{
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
pub inline proc put(width: ruler, x: bits, moving a -> inside)
    cost 2 * len(width) + 2
{
    while width is not blank {
        step a <- bit(x), right(width, x, a);
    }
    assert x is blank, "the number is wider than the entry";
    word.rewind_with(width, x);
}

/// Runs the block on each entry, as a number.
/// The block may lengthen its copy, which then takes longer to clear.
pub inline proc each(width: ruler, a: bits, body: block(moving x: nat))
    require len(width) >= 1, len(a) % len(width) == 0
    cost 5 * len(a) + 5 * (len(a) / len(width)) + 2 + 2 * steps(body), calls(body) <= len(a) / len(width)
{
    while a is not blank {
        scratch x: nat;
        next(width, a, x);
        body(x);
    }
    word.rewind(a);
}

/// Changes the width of every entry from the number `from` to the number `to`, by adding high zeros
/// or cutting high cells.
pub proc resize(from: nat, to: nat, a: bits)
    cost 7 * len(a) + 5 * len(output(a)) + 17 * (from + to) + 64
{
    if nat.compare(from, to) == 0 {
        return;
    }
    scratch old: ruler, new: ruler, resized: bits;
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
