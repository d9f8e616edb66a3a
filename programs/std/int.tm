//! Signed integers: `+` or `-`, then the magnitude as a natural number. Zero is `+0`.
//!
//! Sign and magnitude suit a black box for natural numbers, and make shifts round toward zero.

use std.{nat, word};
use std.mul.{Product};

/// Starts every integer.
pub symbols sign = '+' | '-';

/// Erases the sign, which leaves the magnitude under the head, and says whether it was negative.
pub inline proc open(moving x: int -> nat) -> bool
    cost 1
{
    assert x is sign, "an integer starts with its sign";
    let negative = x is '-';
    step x <- blank, right(x);
    return negative;
}

/// Puts a sign before the natural number under the head. Zero gets `+` whatever is asked.
pub inline proc close(negative: bool, moving x: nat -> int)
    cost 4
{
    let minus = negative and not nat.is_digit(x, 0);
    step left(x);
    step x <- if minus { '-' } else { '+' };
}

/// Writes the natural number `x` as an integer with the given sign.
pub inline proc from_nat(negative: bool, x: nat, out y: int)
    cost 2 * len(x) + 7
{
    assert y is blank, "the tape for the result is not blank";
    step right(y);
    word.copy(x, y);
    close(negative, y);
}

/// Writes the magnitude of `x` as a natural number.
pub inline proc magnitude(x: int, out y: nat)
    cost 2 * len(x) + 5
{
    assert y is blank, "the tape for the result is not blank";
    let negative = open(x);
    word.copy(x, y);
    close(negative, x);
}

/// Whether `x` is zero.
pub inline proc is_zero(x: int) -> bool
    cost 4
{
    step right(x);
    let zero = nat.is_digit(x as nat, 0);
    step left(x);
    return zero;
}

/// Changes the sign of `x`.
pub inline proc negate(x: int)
    cost 5
{
    close(not open(x), x);
}

/// The sign of x - y.
pub proc compare(x: int, y: int) -> -1..=1
    cost 2 * max(len(x), len(y)) + 16
{
    let x_sign = x;
    if y != x_sign {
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
pub proc add(x: int, sum: int)
    computes sum = sum + x
    cost 4 * max(len(x), len(sum)) + 17
{
    let x_negative = open(x);
    var negative = open(sum);
    if x_negative == negative {
        nat.add(x, sum);
    } else if nat.distance(x, sum) {
        negative = x_negative;
    }
    close(x_negative, x);
    close(negative, sum);
}

/// Takes `x` from `rest`.
pub inline proc subtract(x: int, rest: int)
    cost 4 * max(len(x), len(rest)) + 27
{
    negate(x);
    add(x, rest);
    negate(x);
}

/// Writes x * y on `z`.
pub proc multiply(by: Product, x: int, y: int, out z: int)
    cost 18, calls(by.multiply) <= 1
{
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
pub inline proc on_magnitude(x: int, out y: int, body: block(from: nat, out to: nat))
    cost 10, calls(body) <= 1
{
    assert y is blank, "the tape for the result is not blank";
    let negative = open(x);
    step right(y);
    body(x, y);
    close(negative, x);
    close(negative, y);
}

/// Writes x / 2^k, rounded toward zero, on `y`, where the ruler `by` has k cells.
pub inline proc shift_right(x: int, by: ruler, out y: int)
    cost 3 * len(x) + 17
{
    on_magnitude(x, y) |from, to| {
        nat.shift_right(from, by, to);
    }
}
