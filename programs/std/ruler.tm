//! Rulers: lengths in unary, as words of ones.
//!
//! Walking along a ruler measures a field in one step a cell, which no counter can. In a cost, k is
//! the length of the longest ruler involved.

use std.{counter, nat, word};

/// Writes a ruler of `n` cells.
/// Cost: about 7k.
pub proc from_nat(n, size) {
    assert size is blank, "the tape for the result is not blank";
    counter.times(n) {
        step size <- 1, right(size);
    }
    word.rewind(size);
}

/// Writes the length of any word as a number.
/// Cost: about 7k.
pub proc to_nat(x, n) {
    nat.set(0, n);
    while x is not blank {
        nat.increment(n);
        step right(x);
    }
    word.rewind(x);
}

/// Lengthens `size` by the length of any word.
/// Cost: at most 3k + 7.
pub proc add(x, size) {
    word.to_end(size);
    while x is not blank {
        step size <- 1, right(x, size);
    }
    word.rewind(x);
    word.rewind(size);
}

/// Lengthens `size` by a constant.
/// Cost: 2k + 2.
pub inline proc grow(cells: 0..=1000, size) {
    word.to_end(size);
    var missing: 0..=1000 = cells;
    while missing > 0 {
        step size <- 1, right(size);
        missing = missing - 1;
    }
    word.rewind(size);
}

/// Shortens `size` by a constant that is no larger.
/// Cost: 2k + 4.
pub inline proc shrink(cells: 0..=1000, size) {
    word.to_end(size);
    var surplus: 0..=1000 = cells;
    step left(size);
    while surplus > 0 {
        assert size is not blank, "the ruler is too short";
        step size <- blank, left(size);
        surplus = surplus - 1;
    }
    step right(size);
    word.rewind(size);
}

/// Writes a ruler half as long as any word, rounded down.
/// Cost: at most 3k + 7.
pub proc half(x, size) {
    assert size is blank, "the tape for the result is not blank";
    var odd: bool = false;
    while x is not blank {
        if odd {
            step size <- 1, right(x, size);
        } else {
            step right(x);
        }
        odd = not odd;
    }
    word.rewind(x);
    word.rewind(size);
}

/// Shortens `size` by the length of any word that is no longer.
/// Cost: at most 3k + 8.
pub proc subtract(x, size) {
    word.to_end(size);
    step left(size);
    while x is not blank {
        assert size is not blank, "the ruler is too short";
        step size <- blank, left(size), right(x);
    }
    step right(size);
    word.rewind(x);
    word.rewind(size);
}

/// Lengthens `size`, if need be, to the length of any word.
/// Cost: 2k + 2.
pub inline proc cover(x, size) {
    while x is not blank {
        step size <- 1, right(x, size);
    }
    word.rewind_with(x, size);
}

/// Moves the head of `x` right by the ruler's length.
/// Cost: 2k + 2.
pub inline proc forward(size, moving x) {
    while size is not blank {
        step right(size, x);
    }
    word.rewind(size);
}

/// Moves the head of `x` left by the ruler's length.
/// Cost: 2k + 2.
pub inline proc back(size, moving x) {
    while size is not blank {
        step right(size), left(x);
    }
    word.rewind(size);
}

/// Copies as many cells as the ruler has from `x` to `y`, and passes them on both.
/// Cost: 2k + 2.
pub inline proc take(size, moving x, moving y) {
    while size is not blank {
        step y <- x, right(size, x, y);
    }
    word.rewind(size);
}

/// Writes a ruler of log2(n) cells, rounded up, so none for n = 1.
/// Cost: O(k).
pub proc ceil_log2(n, size) {
    assert size is blank, "the tape for the result is not blank";
    scratch below;
    word.copy(n, below);
    nat.decrement(below);
    if not nat.is_digit(below, 0) {
        cover(below, size);
    }
}

/// Writes a ruler of lg n cells: log2(n) rounded up, and at least 1.
/// Cost: O(k).
pub proc lg(n, size) {
    ceil_log2(n, size);
    step size <- 1;
}

/// Writes the number 2^k.
/// Cost: 2k + 6.
pub proc power_of_two(size, x) {
    assert x is blank, "the tape for the result is not blank";
    while size is not blank {
        step x <- 0, right(size, x);
    }
    step x <- 1;
    word.rewind_with(x, size);
}
