//! Polynomials over the field of two elements, and machines that multiply them.
//!
//! A polynomial is written as the natural number whose bit i is its coefficient of x^i. So 11 is
//! x^3 + x + 1. Nothing carries, and adding is the same as subtracting.

use std.{nat, word};

/// A machine that multiplies in F_2[x]. It leaves `x` and `y` as they were.
pub interface PolynomialMultiplier(x: nat, y: nat, out z: nat) computes by horner;

/// What a product is: from the top coefficient of `y` down, add `x` for each one, a place lower each time.
proc horner(x: nat, y: nat, out z: nat) {
    while y is bit {
        step z <- 0, right(y, z);
    }
    step left(y, z);
    while y is bit {
        if y is 1 {
            add_rightwards(x, z);
            word.rewind_with(x, z);
        }
        step left(y, z);
    }
    step right(y, z);
    word.to_end(z);
    nat.trim_back(z);
}

/// Adds the coefficients from the head of `x` on to those from the head of `sum` on, and passes them.
pub inline proc add_rightwards(moving x: bits -> end, moving sum)
    cost len(x)
{
    while x is bit {
        step sum <- (bit(x) + bit(sum)) % 2, right(x, sum);
    }
}

/// Adds `x` to `sum`.
pub proc add(x: nat, sum: nat)
    cost 3 * max(len(x), len(sum)) + 10
{
    add_rightwards(x, sum);
    word.rewind(x);
    word.to_end(sum);
    nat.trim_back(sum);
}

// It declares no interface, so that the name in `--with` means the integer multiplier in every program
// that does not import this one.
/// A `PolynomialMultiplier` that adds `x` into `z` once for each one in `y`.
pub proc schoolbook(x: nat, y: nat, out z: nat)
    computes by horner
    cost (2 * len(x) + 4) * len(y) + 9
{
    if nat.is_digit(x, 0) or nat.is_digit(y, 0) {
        step z <- 0;
        return;
    }
    // The heads of y and z keep level: z is finished to the left of its head.
    while y is bit {
        if y is 1 {
            add_rightwards(x, z);
            word.rewind_with(x, z);
        }
        step z <- bit(z), right(y, z);
    }
    word.rewind_with(y, z);
}

/// Divides `x` by `d`, and drops the remainder.
pub proc quotient(x: nat, d: nat, out q: nat)
    require d >= 2
    cost len(x) * (2 * len(x) + 7 * len(d) + 30) + 30
{
    scratch remainder;
    nat.set(0, remainder);
    nat.set(0, q);
    word.to_end(x);
    step left(x);
    while x is bit {
        nat.shift_in(bit(x), remainder);
        let fits = not word.is_longer(d, remainder);
        if fits {
            add(d, remainder);
        }
        nat.shift_in(if fits { 1 } else { 0 }, q);
        step left(x);
    }
    step right(x);
}
