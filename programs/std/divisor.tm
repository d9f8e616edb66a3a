//! Many divisions by one number, each as two products and linear work (Barrett's method).
//!
//! Long division would cost a logarithm more for each, outside the black box.

use std.{nat, ruler, sizes, word};
use std.mul.{Product};

/// Divides numbers of at most as many bits as the ruler `width` by `d`. The tape `reciprocal` starts
/// blank, and `prepare` fills it.
pub record Divisor(d: bits, width: ruler, reciprocal: bits) {
    /// Works out 2^width / d, rounded down.
    pub proc prepare()
        cost (len(width) + 2) * (8 * len(d) + 31)
    {
        scratch power: nat;
        ruler.power_of_two(width, power);
        sizes.quotient(power, d, reciprocal as blank);
    }

    /// Divides `x` exactly.
    pub proc divide(by: Product, x: nat, out quotient: nat, out remainder: nat)
        require len(x) <= len(width)
        computes quotient = x / d, remainder = x % d
        cost 21 * len(x) + 5 * len(reciprocal) + 2 * len(d) + 43, calls(by.multiply) <= 2
    {
        scratch product: nat;
        by.multiply(x, reciprocal, product);
        nat.shift_right(product, width, quotient);
        word.clear(product);
        by.multiply(quotient, d, product);
        word.copy(x, remainder);
        nat.subtract(product, remainder);
        // The reciprocal is less than 1 short, so the estimate is at most 1 short.
        if nat.compare(remainder, d) >= 0 {
            nat.subtract(d, remainder);
            nat.increment(quotient);
        }
    }
}
