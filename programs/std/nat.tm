//! Natural numbers: lowest bit first, with no high zeros, and zero as `0`.
//!
//! In a cost, n is the length of the longest number involved.

use std.word;

/// Writes a small constant on a blank tape.
/// Cost: 2n + 2.
pub inline proc set(value: 0..=1000000, x) {
    assert x is blank, "the tape for the result is not blank";
    var rest: 0..=1000000 = value;
    loop {
        step x <- rest % 2, right(x);
        rest = rest / 2;
        if rest == 0 {
            break;
        }
    }
    word.rewind(x);
}

/// Whether `x` is the number `digit`.
/// Cost: at most 2.
pub inline proc is_digit(x, digit: 0..=1) -> bool {
    if x != digit {
        return false;
    }
    step right(x);
    let ends = x is blank;
    step left(x);
    return ends;
}

/// Makes a number of the bits just before the head, perhaps none, by erasing high zeros. Rewinds.
/// Cost: at most n + 3.
pub inline proc trim_back(moving x) {
    step left(x);
    while x is 0 {
        step x <- blank, left(x);
    }
    while x is not blank {
        step left(x);
    }
    step right(x);
    if x is blank {
        step x <- 0;
    }
}

/// The sign of x - y.
/// Cost: 2n + 5.
pub proc compare(x, y) -> -1..=1 {
    var order: -1..=1 = 0;
    while x is bit or y is bit {
        if bit(x) != bit(y) {
            order = bit(x) - bit(y);
        }
        step right(x, y);
    }
    step left(x, y);
    while x is bit or y is bit {
        step left(x, y);
    }
    step right(x, y);
    return order;
}

/// Copies the smaller of `x` and `y` to `z`.
/// Cost: at most 4n + 10.
pub proc min(x, y, z) {
    if compare(x, y) <= 0 {
        word.copy(x, z);
    } else {
        word.copy(y, z);
    }
}

/// Copies the larger of `x` and `y` to `z`.
/// Cost: at most 4n + 10.
pub proc max(x, y, z) {
    if compare(x, y) >= 0 {
        word.copy(x, z);
    } else {
        word.copy(y, z);
    }
}

/// Adds one to `x`.
/// Cost: 2k + 3 past k low ones, so 5 on average.
pub inline proc increment(x) {
    while x is 1 {
        step x <- 0, right(x);
    }
    step x <- 1;
    word.rewind(x);
}

/// Takes one from `x`, which is not zero.
/// Cost: at most 2n + 6.
pub proc decrement(x) {
    while x is 0 {
        step x <- 1, right(x);
    }
    assert x is 1, "zero has no predecessor";
    step x <- 0, right(x);
    word.to_end(x);
    trim_back(x);
}

/// Adds the bits from the head of `x` on to those from the head of `sum` on. Both heads move the
/// same distance, past `x` and the last carry.
/// Cost: one step for each cell passed.
pub inline proc add_rightwards(moving x, moving sum) {
    var carry: 0..=1 = 0;
    while x is bit or carry == 1 {
        let total = bit(x) + bit(sum) + carry;
        carry = total / 2;
        step sum <- total % 2, right(x, sum);
    }
}

/// Adds `x` to `sum`.
/// Cost: at most 2n + 5.
pub proc add(x, sum) {
    add_rightwards(x, sum);
    word.rewind_with(sum, x);
}

/// Replaces the k bits from the head on by 2^k minus their value, and passes them.
/// Cost: k.
pub inline proc complement_rightwards(moving x) {
    while x is 0 {
        step right(x);
    }
    if x is 1 {
        step right(x);
    }
    while x is bit {
        step x <- 1 - bit(x), right(x);
    }
}

/// Replaces `y` by the distance between `x` and `y`, and says whether `x` was the larger.
/// Cost: at most 4n + 8.
pub proc distance(x, y) -> bool {
    var borrow: 0..=1 = 0;
    while x is bit or y is bit {
        let total = 2 + bit(y) - bit(x) - borrow;
        borrow = 1 - total / 2;
        step y <- total % 2, right(x, y);
    }
    word.rewind_with(y, x);
    if borrow == 1 {
        complement_rightwards(y);
    }
    word.to_end(y);
    trim_back(y);
    return borrow == 1;
}

/// Takes `x` from `rest`, which is at least as large.
/// Cost: at most 4n + 8.
pub inline proc subtract(x, rest) {
    let too_large = distance(x, rest);
    assert not too_large, "the difference would be negative";
}

/// Replaces `x` by 2x + `low`.
/// Cost: at most 2n + 4.
pub inline proc shift_in(low: 0..=1, x) {
    var held: 0..=1 = low;
    while x is bit or held == 1 {
        let written = held;
        held = bit(x);
        step x <- written, right(x);
    }
    trim_back(x);
}

/// Replaces `x` by half of it, rounded down.
/// Cost: at most 2n + 6.
pub proc halve(x) {
    word.to_end(x);
    step left(x);
    var held: symbol = blank;
    while x is bit {
        let written = held;
        held = x;
        step x <- written, left(x);
    }
    step right(x);
    if x is blank {
        step x <- 0;
    }
}

/// Writes x * 2^k on `y`, where the ruler `by` has k cells.
/// Cost: at most 3(n + k) + 10.
pub proc shift_left(x, by, y) {
    assert y is blank, "the tape for the result is not blank";
    while by is not blank {
        step y <- 0, right(by, y);
    }
    word.rewind(by);
    word.append(x, y);
    word.rewind(x);
    trim_back(y);
}

/// Writes x / 2^k, rounded down, on `y`, where the ruler `by` has k cells.
/// Cost: at most 3n + 12.
pub proc shift_right(x, by, y) {
    assert y is blank, "the tape for the result is not blank";
    while by is not blank and x is bit {
        step right(by, x);
    }
    word.append(x, y);
    word.rewind(by);
    word.rewind(x);
    trim_back(y);
}
