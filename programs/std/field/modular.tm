//! Arithmetic modulo q, by products and linear work.
//!
//! A residue is a natural number below q. `modulus` divides by q, and has been prepared for numbers
//! twice as long as q, or more.

use std.{nat, word};
use std.divisor.{Divisor};
use std.mul.{Product};

/// Writes x mod q, for any `x` that is no longer than the width of `modulus`.
pub inline proc reduce(by: Product, modulus: Divisor, x: nat, out residue: nat)
    cost 28 * len(modulus.width) + 55, calls(by.multiply) <= 2
{
    scratch quotient: nat;
    modulus.divide(by, x, quotient, residue);
}

/// Writes u * v mod q on `w`.
pub proc times(by: Product, modulus: Divisor, u: nat, v: nat, out w: nat)
    computes w = u * v % modulus.d
    cost 30 * len(modulus.width) + 60, calls(by.multiply) <= 3
{
    scratch product: nat;
    by.multiply(u, v, product);
    reduce(by, modulus, product, w);
}

/// Writes u^e mod q on `w`, by squaring and multiplying. q is at least 2.
pub proc power(by: Product, modulus: Divisor, u: nat, e: bits, out w: nat)
    cost (66 * len(modulus.width) + 136) * len(e) + 9, calls(by.multiply) <= 6 * len(e)
{
    nat.set(1, w);
    word.to_end(e);
    step left(e);
    while e is bit {
        scratch factor: nat, next: nat;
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
