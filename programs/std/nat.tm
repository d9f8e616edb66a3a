//! Natural numbers: lowest bit first, with no high zeros, and zero as `0`.
//!
//! A parameter of the type `bits` takes a number in looser forms too: it may have high zeros, and no
//! cells at all count as zero. A result of that type is a `nat` if the operands are.

use std.word;

/// Writes a small constant on a blank tape.
pub inline proc set(value: 0..=1000000, out x: nat)
    cost 2 * len(x) + 2
{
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
pub inline proc is_digit(x: nat, digit: 0..=1) -> bool
    cost 2
{
    if x != digit {
        return false;
    }
    step right(x);
    let ends = x is blank;
    step left(x);
    return ends;
}

/// Makes a number of the bits just before the head, perhaps none, by erasing high zeros. Rewinds.
pub inline proc trim_back(moving x: end -> nat)
    cost abs(moved(x)) + 3
{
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
pub proc compare(x: bits, y: bits) -> -1..=1
    cost 2 * max(len(x), len(y)) + 5
{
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
pub proc min(x: bits, y: bits, out z: bits)
    computes z = min(x, y)
    cost 4 * max(len(x), len(y)) + 10
{
    if compare(x, y) <= 0 {
        word.copy(x, z);
    } else {
        word.copy(y, z);
    }
}

/// Copies the larger of `x` and `y` to `z`.
pub proc max(x: bits, y: bits, out z: bits)
    computes z = max(x, y)
    cost 4 * max(len(x), len(y)) + 10
{
    if compare(x, y) >= 0 {
        word.copy(x, z);
    } else {
        word.copy(y, z);
    }
}

/// Adds one to `x`.
/// It goes no further than the carry, so counting up takes 5 steps a call on average.
pub inline proc increment(x: bits)
    cost 2 * len(x) + 3
{
    while x is 1 {
        step x <- 0, right(x);
    }
    step x <- 1;
    word.rewind(x);
}

/// Takes one from `x`, which is not zero.
pub proc decrement(x: bits -> nat)
    computes x = x - 1
    cost 2 * len(x) + 6
{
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
pub inline proc add_rightwards(moving x, moving sum -> inside)
    cost moved(sum)
{
    var carry: 0..=1 = 0;
    while x is bit or carry == 1 {
        let total = bit(x) + bit(sum) + carry;
        carry = total / 2;
        step sum <- total % 2, right(x, sum);
    }
}

/// Adds `x` to `sum`.
pub proc add(x: bits, sum: bits)
    computes sum = sum + x
    cost 2 * max(len(x), len(sum)) + 7
{
    add_rightwards(x, sum);
    word.rewind_with(sum, x);
}

/// Replaces the k bits from the head on by 2^k minus their value, and passes them.
pub inline proc complement_rightwards(moving x -> inside)
    cost moved(x)
{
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
pub proc distance(x: bits, y: bits -> nat) -> bool
    computes y = abs(x - y)
    cost 4 * max(len(x), len(y)) + 8
{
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
pub inline proc subtract(x: bits, rest: bits -> nat)
    cost 4 * max(len(x), len(rest)) + 8
{
    let too_large = distance(x, rest);
    assert not too_large, "the difference would be negative";
}

/// Replaces `x` by 2x + `low`.
pub inline proc shift_in(low: 0..=1, x: bits -> nat)
    cost 2 * len(x) + 4
{
    var held: 0..=1 = low;
    while x is bit or held == 1 {
        let written = held;
        held = bit(x);
        step x <- written, right(x);
    }
    trim_back(x);
}

/// Replaces `x` by half of it, rounded down.
pub proc halve(x: bits)
    computes x = x / 2
    cost 2 * len(x) + 6
{
    word.to_end(x);
    step left(x);
    var held = blank;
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
pub proc shift_left(x: bits, by: ruler, out y: nat)
    cost 3 * (len(x) + len(by)) + 10
{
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
pub proc shift_right(x: bits, by: ruler, out y: nat)
    cost 3 * len(x) + 10
{
    assert y is blank, "the tape for the result is not blank";
    while by is not blank and x is bit {
        step right(by, x);
    }
    word.append(x, y);
    word.rewind(by);
    word.rewind(x);
    trim_back(y);
}
