//! Long division, roots and logarithms of natural numbers.
//!
//! These take quadratic time or so, and call no black box. They are for sizes and other short
//! numbers. In a cost, n is the length of `x`.

use std.{nat, ruler, word};

/// Divides `x` by `d`, which is not zero.
/// Cost: O(n * length of d).
pub proc divide(x, d, quotient, remainder) {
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
/// Cost: O(n * length of d).
pub proc quotient(x, d, q) {
    scratch remainder;
    divide(x, d, q, remainder);
}

/// Writes x / d, rounded up.
/// Cost: O(n * length of d).
pub proc quotient_up(x, d, q) {
    scratch remainder;
    divide(x, d, q, remainder);
    if not nat.is_digit(remainder, 0) {
        nat.increment(q);
    }
}

/// Writes the square root of `x`, rounded down. Each pair of bits gives one bit of it.
/// Cost: O(n^2).
pub proc sqrt(x, root) {
    scratch remainder;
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
proc next_root_bit(root, remainder) -> 0..=1 {
    scratch trial;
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
/// Cost: O(n).
pub proc lg(x) {
    scratch size;
    ruler.lg(x, size);
    word.clear(x);
    ruler.to_nat(size, x);
}

/// Writes the least power of two that is at least `x`.
/// Cost: O(n).
pub proc round_up(x, power) {
    scratch size;
    ruler.ceil_log2(x, size);
    ruler.power_of_two(size, power);
}
