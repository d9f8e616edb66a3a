//! Words: runs of symbols between blanks.
//!
//! Unless a parameter is `moving`, its head is on the first cell of its word before and after a
//! call. A tape that is written to starts blank, unless the procedure says otherwise. Sources come
//! first and results last.

/// Moves the head onto the blank after the word.
pub inline proc to_end(moving x -> end)
    cost moved(x)
{
    while x is not blank {
        step right(x);
    }
}

/// Moves the head back to the first cell, from inside the word or from the blank after it.
pub inline proc rewind(moving x -> start)
    cost abs(moved(x)) + 2
{
    step left(x);
    while x is not blank {
        step left(x);
    }
    step right(x);
}

/// Rewinds `x`, and moves the head of `y` back just as far.
pub inline proc rewind_with(moving x -> start, moving y)
    cost abs(moved(x)) + 2
{
    step left(x, y);
    while x is not blank {
        step left(x, y);
    }
    step right(x, y);
}

/// Erases the word that ends just before the head, and stops where it began.
pub inline proc erase_back(moving x: end -> blank)
    cost abs(moved(x)) + 2
{
    step left(x);
    while x is not blank {
        step x <- blank, left(x);
    }
    step right(x);
}

/// Erases the word.
pub inline proc clear(x: word -> blank)
    cost 2 * len(x) + 2
{
    to_end(x);
    erase_back(x);
}

/// Writes the rest of `x` on `y`, and leaves both heads just after it.
pub inline proc append(moving x -> end, moving y -> inside)
    cost moved(x)
{
    while x is not blank {
        step y <- x, right(x, y);
    }
}

/// Copies `x` to `y`.
pub inline proc copy(x: word, out y: like x)
    cost 2 * len(x) + 2
{
    assert y is blank, "the tape for the result is not blank";
    append(x, y);
    rewind_with(x, y);
}

/// Moves `x` to `y` in place of whatever word is there, and leaves `x` blank.
pub inline proc transfer(x: word -> blank, y: word -> like x)
    cost 2 * max(len(x), len(y)) + 2
{
    while x is not blank or y is not blank {
        step y <- x, x <- 1, right(x, y);
    }
    step left(x, y);
    while x is not blank {
        step x <- blank, left(x, y);
    }
    step right(x, y);
}

/// Whether `x` has more cells than `y`.
pub proc is_longer(x: word, y: word) -> bool
    cost 2 * min(len(x), len(y)) + 5
{
    while x is not blank and y is not blank {
        step right(x, y);
    }
    let longer = x is not blank;
    rewind_with(x, y);
    return longer;
}

/// Writes `x` backwards on `y`.
pub proc reverse(x: word, out y: word)
    cost 3 * len(x) + 7
{
    assert y is blank, "the tape for the result is not blank";
    to_end(x);
    step left(x);
    while x is not blank {
        step y <- x, left(x), right(y);
    }
    step right(x);
    rewind(y);
}
