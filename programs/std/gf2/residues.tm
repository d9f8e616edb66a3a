//! Polynomials modulo f, by products and linear work (Barrett's method).
//!
//! Long division would cost k steps for each bit outside the black box, which is as much as
//! transposing directly.

use std.{nat, ruler, word};
use std.gf2.polynomial;
use std.gf2.polynomial.{PolynomialMultiplier};
use std.power.{Products};

/// Residues modulo `f`, whose degree is the length of the ruler `k`. `P` is given at most k + 1 bits.
/// The tape `reciprocal` starts blank, and `prepare` fills it.
pub record Residues[P: PolynomialMultiplier](k, f, reciprocal) is Products {
    /// Works out x^2k / f.
    /// Cost: O(k^2).
    pub proc prepare() {
        scratch half, whole;
        ruler.power_of_two(k, half);
        nat.shift_left(half, k, whole);
        polynomial.quotient(whole, f, reciprocal);
    }

    /// Writes c mod f, where `c` has at most 2k bits. As nothing carries, the quotient needs no correction.
    /// Cost: two calls to `P`, and linear work.
    pub proc reduce(c, residue) {
        scratch high, product, quotient;
        nat.shift_right(c, k, high);
        P(high, reciprocal, product);
        nat.shift_right(product, k, quotient);
        P(quotient, f, residue);
        polynomial.add(c, residue);
    }

    /// Writes u * v mod f.
    /// Cost: three calls to `P`, and linear work.
    pub proc times(u, v, w) {
        scratch product;
        P(u, v, product);
        reduce(product, w);
    }

    /// Writes u * u mod f.
    /// Cost: three calls to `P`, and linear work.
    pub proc square(u, w) {
        scratch twin;
        word.copy(u, twin);
        times(u, twin, w);
    }
}
