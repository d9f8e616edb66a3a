//! Polynomials modulo f, by products and linear work (Barrett's method).
//!
//! Long division would cost k steps for each bit outside the black box, which is as much as
//! transposing directly.

use std.{nat, ruler, word};
use std.gf2.polynomial;
use std.gf2.polynomial.{PolynomialMultiplier};
use std.power.{Products};

/// Writes x^2k / f, for an `f` of degree k.
pub proc barrett_reciprocal(k: ruler, f: nat, out reciprocal: nat)
    require len(f) == len(k) + 1
    cost 14 * (len(k) + 4)^2
{
    scratch half, whole;
    ruler.power_of_two(k, half);
    nat.shift_left(half, k, whole);
    polynomial.quotient(whole, f, reciprocal);
}

/// Residues modulo `f`, which has degree k and that reciprocal. `P` is given at most k + 1 bits.
pub record Residues[P: PolynomialMultiplier](k: ruler, f: nat, reciprocal: nat) is Products {
    /// Writes c mod f. As nothing carries, the quotient needs no correction.
    pub proc reduce(c: nat, out residue: nat)
        require len(c) <= 2 * len(k)
        cost 30 * len(k) + 60, calls(P) <= 2
    {
        scratch high, product, quotient;
        nat.shift_right(c, k, high);
        P(high, reciprocal, product);
        nat.shift_right(product, k, quotient);
        P(quotient, f, residue);
        polynomial.add(c, residue);
    }

    /// Writes u * v mod f.
    pub proc times(u: nat, v: nat, out w: nat)
        cost 34 * len(k) + 70, calls(P) <= 3
    {
        scratch product;
        P(u, v, product);
        reduce(product, w);
    }

    /// Writes u * u mod f.
    pub proc square(u: nat, out w: nat)
        cost 38 * len(k) + 80, calls(P) <= 3
    {
        scratch twin;
        word.copy(u, twin);
        times(u, twin, w);
    }
}
