//! Arithmetic modulo q, by products and linear work.
//!
//! A residue is a natural number below q. `modulus` divides by q, and has been prepared for numbers
//! twice as long as q, or more. Costs count the products that `by` makes.

use std.{nat, word};
use std.divisor.{Divisor};
use std.mul.{Product};

/// Writes x mod q, for any `x` that is no longer than the width of `modulus`.
/// Cost: two products, and linear work.
pub inline proc reduce(by: Product, modulus: Divisor, x, residue) {
    scratch quotient;
    modulus.divide(by, x, quotient, residue);
}

/// Writes u * v mod q on `w`.
/// Cost: three products, and linear work.
pub proc times(by: Product, modulus: Divisor, u, v, w) {
    scratch product;
    by.multiply(u, v, product);
    reduce(by, modulus, product, w);
}

/// Writes u^e mod q on `w`, by squaring and multiplying. q is at least 2.
/// Cost: at most six products, and linear work, for each bit of `e`.
pub proc power(by: Product, modulus: Divisor, u, e, w) {
    nat.set(1, w);
    word.to_end(e);
    step left(e);
    while e is bit {
        scratch factor, next;
        word.copy(w, factor);
        times(by, modulus, factor, w, next);
        word.transfer(next, w);
        if e is 1 {
            // With `u` on the same tape, the squaring's states serve again.
            word.clear(factor);
            word.copy(u, factor);
            times(by, modulus, factor, w, next);
            word.transfer(next, w);
        }
        step left(e);
    }
    step right(e);
}
