//! Long division, roots and logarithms of natural numbers.
//!
//! These take quadratic time or so, and call no black box. They are for sizes and other short
//! numbers.

use std.{nat, ruler, word};

/// Divides `x` by `d`, which is not zero.
pub proc divide(x: bits, d: bits, out quotient: nat, out remainder: nat)
    require d >= 1
    computes quotient = x / d, remainder = x % d
    cost len(x) * (8 * len(d) + 27) + 12
{
    assert quotient is blank, "the tape for the result is not blank";
    assert d is bit, "the divisor is missing";
    nat.set(0, remainder);
    while x is bit {
        step right(x, quotient);
    }
    step left(x, quotient);
    while x is bit {
        nat.shift_in(bit(x), remainder);
        let fits = nat.compare(d, remainder) <= 0;
        if fits {
            nat.subtract(d, remainder);
        }
        step quotient <- if fits { 1 } else { 0 }, left(x, quotient);
    }
    step right(x, quotient);
    word.to_end(quotient);
    nat.trim_back(quotient);
}

/// Writes x / d, rounded down.
pub proc quotient(x: bits, d: bits, out q: nat)
    require d >= 1
    cost (len(x) + 1) * (8 * len(d) + 27)
{
    scratch remainder: nat;
    divide(x, d, q, remainder);
}

/// Writes x / d, rounded up.
pub proc quotient_up(x: bits, d: bits, out q: nat)
    require d >= 1
    computes q = ceil(x / d)
    cost (len(x) + 1) * (8 * len(d) + 29)
{
    scratch remainder: nat;
    divide(x, d, q, remainder);
    if not nat.is_digit(remainder, 0) {
        nat.increment(q);
    }
}

/// Writes the square root of `x`, rounded down. Each pair of bits gives one bit of it.
pub proc sqrt(x: bits, out root: nat)
    require len(x) >= 1
    computes root = sqrt(x)
    cost 3 * len(x)^2 + 46 * len(x) + 61
{
    scratch remainder: nat;
    nat.set(0, root);
    nat.set(0, remainder);
    while x is bit {
        step right(x);
        step right(x);
    }
    // Only the top pair can start with a blank.
    step left(x);
    loop {
        nat.shift_in(bit(x), remainder);
        step left(x);
        nat.shift_in(bit(x), remainder);
        nat.shift_in(next_root_bit(root, remainder), root);
        step left(x);
        if x is blank {
            break;
        }
    }
    step right(x);
}

/// Takes 4 * root + 1 from the remainder if it fits.
proc next_root_bit(root: nat, remainder: nat) -> 0..=1 {
    scratch trial: nat;
    word.copy(root, trial);
    nat.shift_in(0, trial);
    nat.shift_in(1, trial);
    if nat.compare(trial, remainder) > 0 {
        return 0;
    }
    nat.subtract(trial, remainder);
    return 1;
}

/// Replaces `x` by lg x: log2(x) rounded up, and at least 1.
pub proc lg(x: bits -> nat)
    computes x = lg(x)
    cost 19 * len(x) + 37
{
    scratch size: ruler;
    ruler.lg(x, size);
    word.clear(x);
    ruler.to_nat(size, x);
}

/// Writes the least power of two that is at least `x`.
pub proc round_up(x: bits, out power: nat)
    computes power = 2^ceil(log2(x))
    cost 12 * len(x) + 28
{
    scratch size: ruler;
    ruler.ceil_log2(x, size);
    ruler.power_of_two(size, power);
}
