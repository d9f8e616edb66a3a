//! Words: runs of symbols between blanks.
//!
//! Unless a parameter is `moving`, its head is on the first cell of its word before and after a
//! call. A tape that is written to starts blank, unless the procedure says otherwise. Sources come
//! first and results last. In a cost, n is the length of the word.

/// Moves the head onto the blank after the word.
/// Cost: one step for each cell passed.
pub inline proc to_end(moving x) {
    while x is not blank {
        step right(x);
    }
}

/// Moves the head back to the first cell, from inside the word or from the blank after it.
/// Cost: k + 2, from k cells in.
pub inline proc rewind(moving x) {
    step left(x);
    while x is not blank {
        step left(x);
    }
    step right(x);
}

/// Rewinds `x`, and moves the head of `y` back just as far.
/// Cost: k + 2, from k cells in.
pub inline proc rewind_with(moving x, moving y) {
    step left(x, y);
    while x is not blank {
        step left(x, y);
    }
    step right(x, y);
}

/// Erases the word that ends just before the head, and stops where it began.
/// Cost: n + 2.
pub inline proc erase_back(moving x) {
    step left(x);
    while x is not blank {
        step x <- blank, left(x);
    }
    step right(x);
}

/// Erases the word.
/// Cost: 2n + 2.
pub inline proc clear(x) {
    to_end(x);
    erase_back(x);
}

/// Writes the rest of `x` on `y`, and leaves both heads just after it.
/// Cost: one step for each cell.
pub inline proc append(moving x, moving y) {
    while x is not blank {
        step y <- x, right(x, y);
    }
}

/// Copies `x` to `y`.
/// Cost: 2n + 2.
pub inline proc copy(x, y) {
    assert y is blank, "the tape for the result is not blank";
    append(x, y);
    rewind_with(x, y);
}

/// Moves `x` to `y` in place of whatever word is there, and leaves `x` blank.
/// Cost: 2n + 2, for the longer of the two.
pub inline proc transfer(x, y) {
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
/// Cost: 2n + 5, for the shorter of the two.
pub proc is_longer(x, y) -> bool {
    while x is not blank and y is not blank {
        step right(x, y);
    }
    let longer = x is not blank;
    rewind_with(x, y);
    return longer;
}

/// Writes `x` backwards on `y`.
/// Cost: 3n + 4.
pub proc reverse(x, y) {
    assert y is blank, "the tape for the result is not blank";
    to_end(x);
    step left(x);
    while x is not blank {
        step y <- x, left(x), right(y);
    }
    step right(x);
    rewind(y);
}
