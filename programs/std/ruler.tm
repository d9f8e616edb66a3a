//! Rulers: lengths in unary, as words of ones.
//!
//! Walking along a ruler measures a field in one step a cell, which no counter can. In a formula, a
//! ruler stands for its length.

use std.{counter, nat, word};

/// Writes a ruler of `n` cells.
pub proc from_nat(n: bits, out size: ruler)
    computes size = n
    cost 7 * n + 6 * len(n) + 14
{
    assert size is blank, "the tape for the result is not blank";
    counter.times(n) {
        step size <- 1, right(size);
    }
    word.rewind(size);
}

/// Writes the length of any word as a number.
pub proc to_nat(x: word, out n: nat)
    computes n = len(x)
    cost 7 * len(x) + 9
{
    nat.set(0, n);
    while x is not blank {
        nat.increment(n);
        step right(x);
    }
    word.rewind(x);
}

/// Lengthens `size` by the length of any word.
pub proc add(x: word, size: ruler)
    computes size = size + len(x)
    cost 3 * len(x) + 2 * len(size) + 7
{
    word.to_end(size);
    while x is not blank {
        step size <- 1, right(x, size);
    }
    word.rewind(x);
    word.rewind(size);
}

/// Lengthens `size` by a constant.
pub inline proc grow(cells: 0..=1000, size: ruler)
    cost 2 * len(output(size)) + 2
{
    word.to_end(size);
    var missing: 0..=1000 = cells;
    while missing > 0 {
        step size <- 1, right(size);
        missing = missing - 1;
    }
    word.rewind(size);
}

/// Shortens `size` by a constant that is no larger.
pub inline proc shrink(cells: 0..=1000, size: ruler)
    cost 2 * len(size) + 4
{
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
pub proc half(x: word, out size: ruler)
    computes size = len(x) / 2
    cost 2 * len(x) + len(size) + 7
{
    assert size is blank, "the tape for the result is not blank";
    var odd = false;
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
pub proc subtract(x: word, size: ruler)
    computes size = size - len(x)
    cost len(x) + 2 * len(size) + 9
{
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
pub inline proc cover(x: word, size: ruler)
    cost 2 * len(x) + 2
{
    while x is not blank {
        step size <- 1, right(x, size);
    }
    word.rewind_with(x, size);
}

/// Moves the head of `x` right by the ruler's length.
pub inline proc forward(size: ruler, moving x)
    cost 2 * len(size) + 2
{
    while size is not blank {
        step right(size, x);
    }
    word.rewind(size);
}

/// Moves the head of `x` left by the ruler's length.
pub inline proc back(size: ruler, moving x)
    cost 2 * len(size) + 2
{
    while size is not blank {
        step right(size), left(x);
    }
    word.rewind(size);
}

/// Copies as many cells as the ruler has from `x` to `y`, and passes them on both.
pub inline proc take(size: ruler, moving x, moving y)
    cost 2 * len(size) + 2
{
    while size is not blank {
        step y <- x, right(size, x, y);
    }
    word.rewind(size);
}

/// Writes a ruler of log2(n) cells, rounded up, so none for n = 1.
pub proc ceil_log2(n: bits, out size: ruler)
    computes size = ceil(log2(n))
    cost 8 * len(n) + 17
{
    assert size is blank, "the tape for the result is not blank";
    scratch below: nat;
    word.copy(n, below);
    nat.decrement(below);
    if not nat.is_digit(below, 0) {
        cover(below, size);
    }
}

/// Writes a ruler of lg n cells: log2(n) rounded up, and at least 1.
pub proc lg(n: bits, out size: ruler)
    computes size = lg(n)
    cost 8 * len(n) + 21
{
    ceil_log2(n, size);
    step size <- 1;
}

/// Writes the number 2^k, where the ruler has k cells.
pub proc power_of_two(size: ruler, out x: nat)
    cost 2 * len(size) + 6
{
    assert x is blank, "the tape for the result is not blank";
    while size is not blank {
        step x <- 0, right(size, x);
    }
    step x <- 1;
    word.rewind_with(x, size);
}
