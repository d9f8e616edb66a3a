//! Many divisions by one number, each as two products and linear work (Barrett's method).
//!
//! Long division would cost a logarithm more for each, outside the black box.

use std.{nat, ruler, sizes, word};
use std.mul.{Product};

/// Divides numbers of at most as many bits as the ruler `width` by `d`. The tape `reciprocal` starts
/// blank, and `prepare` fills it.
pub record Divisor(d, width, reciprocal) {
    /// Works out 2^width / d, rounded down.
    /// Cost: O(width * length of d).
    pub proc prepare() {
        scratch power;
        ruler.power_of_two(width, power);
        sizes.quotient(power, d, reciprocal);
    }

    /// Divides `x` exactly.
    /// Cost: two products, and O(width).
    pub proc divide(by: Product, x, quotient, remainder) {
        scratch product;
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
