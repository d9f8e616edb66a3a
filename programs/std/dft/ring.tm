//! What the transforms need of their coefficients, and the tables that they build from that.
//!
//! An element is a word with no comma, and a vector or array is a list of elements in row-major
//! order. Only the ring knows how long an element can be, so most costs here and in the other modules
//! of `std.dft` count its calls. The other work is linear in what those calls read and write.

use std.{counter, list, word};

/// A ring with roots of unity: fixed-point complex numbers, or a finite field.
pub interface Ring {
    /// Writes 1.
    proc one(out u: word);
    /// Writes u * v on `w`.
    proc times(u: word, v: word, out w: word);
    /// Writes the ring's primitive n-th root of unity, or its inverse.
    proc root(n: nat, inverse: bool, out zeta: word);
    /// Writes what `chirp` does on `omega`, and the inverse of each entry on `omega_bar`.
    proc chirps(n: nat, inverse: bool, out omega: list, out omega_bar: list);
    /// Multiplies two polynomials without rounding or reducing. An empty entry is zero, and no
    /// coefficient of `w` is a sum of more than n products.
    proc multiply_polynomials(n: nat, f: list, g: list, out w: list);
    /// Divides each such coefficient by n, which makes it an element again.
    proc average(n: nat, w: list, out h: list);
    /// Lists the entries of an array of b-bit numbers as elements.
    proc encode(a: bits, out x: list);
    /// Multiplies each element by n, and writes the array of b-bit numbers that they stand for.
    proc decode(n: nat, x: list, out a: bits);
}

/// An array of size l1 x n x l2, to be worked on along its middle axis.
pub record Slices(l1: nat, n: nat, l2: nat);

/// Lists the powers of `u` from 0 to n - 1.
pub proc powers(ring: Ring, u: word, n: nat, out us: list)
    computes count(us) == n
    cost calls(ring.times) <= n
{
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
pub proc chirp(ring: Ring, n: nat, inverse: bool, out omega: list)
    computes count(omega) == n + 1
    cost calls(ring.root) <= 1, calls(ring.times) <= 2 * n
{
    scratch gamma: list;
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
pub proc scale(ring: Ring, shape: Slices, factors: list, x: list)
    cost 7 * (len(x) + len(output(x))) + count(x) * (5 * widest(factors) + 70) / shape.l2 + 20 * count(x)
        + 20, calls(ring.times) <= count(x)
{
    scratch scaled: list;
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
