//! Signed integers: `+` or `-`, then the magnitude as a natural number. Zero is `+0`.
//!
//! Sign and magnitude suit a black box for natural numbers, and make shifts round toward zero. In a
//! cost, n is the length of the longest number involved.

use std.{nat, word};
use std.mul.{Product};

/// Starts every integer.
pub symbols sign = '+' | '-';

/// Erases the sign, which leaves the magnitude under the head, and says whether it was negative.
/// Cost: 1.
pub inline proc open(moving x) -> bool {
    assert x is sign, "an integer starts with its sign";
    let negative = x is '-';
    step x <- blank, right(x);
    return negative;
}

/// Puts a sign before the natural number under the head. Zero gets `+` whatever is asked.
/// Cost: at most 4.
pub inline proc close(negative: bool, moving x) {
    let minus = negative and not nat.is_digit(x, 0);
    step left(x);
    step x <- if minus { '-' } else { '+' };
}

/// Writes the natural number `x` as an integer with the given sign.
/// Cost: at most 2n + 7.
pub inline proc from_nat(negative: bool, x, y) {
    assert y is blank, "the tape for the result is not blank";
    step right(y);
    word.copy(x, y);
    close(negative, y);
}

/// Writes the magnitude of `x` as a natural number.
/// Cost: at most 2n + 7.
pub inline proc magnitude(x, y) {
    assert y is blank, "the tape for the result is not blank";
    let negative = open(x);
    word.copy(x, y);
    close(negative, x);
}

/// Whether `x` is zero.
/// Cost: at most 4.
pub inline proc is_zero(x) -> bool {
    step right(x);
    let zero = nat.is_digit(x, 0);
    step left(x);
    return zero;
}

/// Changes the sign of `x`.
/// Cost: at most 5.
pub inline proc negate(x) {
    close(not open(x), x);
}

/// The sign of x - y.
/// Cost: at most 2n + 18.
pub proc compare(x, y) -> -1..=1 {
    if x != y {
        return if x is '-' { -1 } else { 1 };
    }
    let negative = open(x);
    step y <- blank, right(y);
    let order = nat.compare(x, y);
    close(negative, x);
    close(negative, y);
    return if negative { -order } else { order };
}

/// Adds `x` to `sum`.
/// Cost: at most 4n + 21.
pub proc add(x, sum) {
    let x_negative = open(x);
    var negative: bool = open(sum);
    if x_negative == negative {
        nat.add(x, sum);
    } else if nat.distance(x, sum) {
        negative = x_negative;
    }
    close(x_negative, x);
    close(negative, sum);
}

/// Takes `x` from `rest`.
/// Cost: at most 4n + 31.
pub inline proc subtract(x, rest) {
    negate(x);
    add(x, rest);
    negate(x);
}

/// Writes x * y on `z`.
/// Cost: one product of the magnitudes, and at most 18.
pub proc multiply(by: Product, x, y, z) {
    assert z is blank, "the tape for the result is not blank";
    let x_negative = open(x);
    let y_negative = open(y);
    step right(z);
    by.multiply(x, y, z);
    close(x_negative != y_negative, z);
    close(x_negative, x);
    close(y_negative, y);
}

/// Runs the block on the magnitude of `x` and a blank tape, and gives what it writes there the sign
/// of `x`. A block that rounds down thus rounds toward zero.
/// Cost: at most 10.
pub inline proc on_magnitude(x, y, body: block(from, to)) {
    assert y is blank, "the tape for the result is not blank";
    let negative = open(x);
    step right(y);
    body(x, y);
    close(negative, x);
    close(negative, y);
}

/// Writes x / 2^k, rounded toward zero, on `y`, where the ruler `by` has k cells.
/// Cost: at most 3n + 22.
pub inline proc shift_right(x, by, y) {
    on_magnitude(x, y) |from, to| {
        nat.shift_right(from, by, to);
    }
}
