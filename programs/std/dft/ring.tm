//! What the transforms need of their coefficients, and the tables that they build from that.
//!
//! An element is a word with no comma, and a vector or array is a list of elements in row-major
//! order. Costs count products in the ring.

use std.{counter, list, word};

/// A ring with roots of unity: fixed-point complex numbers, or a finite field.
pub interface Ring {
    /// Writes 1.
    proc one(u);
    /// Writes u * v on `w`.
    proc times(u, v, w);
    /// Writes the ring's primitive n-th root of unity, or its inverse.
    proc root(n, inverse: bool, zeta);
    /// Writes what `chirp` does on `omega`, and the inverse of each entry on `omega_bar`.
    proc chirps(n, inverse: bool, omega, omega_bar);
    /// Multiplies two polynomials without rounding or reducing. An empty entry is zero, and no
    /// coefficient of `w` is a sum of more than n products.
    proc multiply_polynomials(n, f, g, w);
    /// Divides each such coefficient by n, which makes it an element again.
    proc average(n, w, h);
    /// Lists the entries of an array of b-bit numbers as elements.
    proc encode(a, x);
    /// Multiplies each element by n, and writes the array of b-bit numbers that they stand for.
    proc decode(n, x, a);
}

/// An array of size l1 x n x l2, to be worked on along its middle axis.
pub record Slices(l1, n, l2);

/// Lists the powers of `u` from 0 to n - 1.
/// Cost: n products.
pub proc powers(ring: Ring, u, n, us) {
    scratch power, next;
    ring.one(power);
    counter.times(n) {
        list.put(power, us);
        ring.times(power, u, next);
        word.transfer(next, power);
    }
    word.rewind(us);
}

/// Lists omega_k = zeta^(k(k - 1)/2) for k from 0 to n, where zeta is the ring's n-th root of unity
/// or its inverse. These are steps 1 to 3 of Proposition 3.3.
/// Cost: one root, and 2n products.
pub proc chirp(ring: Ring, n, inverse: bool, omega) {
    scratch gamma;
    {
        scratch zeta;
        ring.root(n, inverse, zeta);
        powers(ring, zeta, n, gamma);
    }
    scratch last, next;
    ring.one(last);
    list.put(last, omega);
    list.each(gamma) |factor| {
        ring.times(last, factor, next);
        word.transfer(next, last);
        list.put(last, omega);
    }
    word.rewind(omega);
}

/// Multiplies entry (i1, s, i2) of `x` by entry s of `factors`, in one pass.
/// Cost: one product for each entry of `x`.
pub proc scale(ring: Ring, shape: Slices, factors, x) {
    scratch scaled;
    while x is not blank {
        counter.times(shape.n) {
            scratch factor;
            list.next(factors, factor);
            counter.times(shape.l2) {
                scratch entry, product;
                list.next(x, entry);
                ring.times(factor, entry, product);
                list.put(product, scaled);
            }
        }
        word.rewind(factors);
    }
    word.erase_back(x);
    word.rewind(scaled);
    word.transfer(scaled, x);
}
