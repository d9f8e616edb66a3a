//! Section 7.3's ring: the integers modulo a prime, where nothing is rounded.

use std.{array, int, kronecker, list, nat, ruler, sizes, word};
use std.chunks.{Chunks, UpTo};
use std.dft.ring.{Ring, chirp};
use std.divisor.{Divisor};
use std.field.{modular, prime};
use std.mul.{Multiplier};

/// The integers modulo a prime above 2^b, with an n-th root of unity for each n that divides `order`.
/// That is a power of two, and at least 4. Polynomials are multiplied by `M`, on at most `m` bits at
/// a time. Single numbers are multiplied by `M_small`, on at most the ruler `b`. The tapes `modulus`
/// and `generator` start blank, and `prepare` fills them.
pub record Field[M: Multiplier, M_small: Multiplier, WHOLE: 0..=1](
    order,
    m,
    b,
    modulus: Divisor,
    generator,
) is Ring {
    /// Finds the prime, and a root of unity of the given order.
    /// Cost: that of `prime.find`, outside the black boxes.
    pub proc prepare() {
        prime.find(b, order, modulus.d, generator);
        sum_width(modulus.d, order, modulus.width);
        modulus.prepare();
    }

    /// Writes 1.
    /// Cost: 4.
    pub inline proc one(u) {
        nat.set(1, u);
    }

    /// Multiplies and reduces.
    /// Cost: three products by `M_small`, in chunks.
    pub inline proc times(u, v, w) {
        modular.times(Chunks[M_small, WHOLE](b), modulus, u, v, w);
    }

    /// Raises the generator to the power order / n, or to minus that.
    /// Cost: O(lg order) products in the ring.
    pub proc root(n, inverse: bool, zeta) {
        scratch exponent;
        sizes.quotient(order, n, exponent);
        if inverse {
            take_from(order, exponent);
        }
        modular.power(Chunks[M_small, WHOLE](b), modulus, generator, exponent, zeta);
    }

    /// The inverses are the same table for the inverse root.
    /// Cost: two roots, and 4n products in the ring.
    pub proc chirps(n, inverse: bool, omega, omega_bar) {
        chirp(self, n, inverse, omega);
        chirp(self, n, not inverse, omega_bar);
    }

    /// Takes the residues as integers, and multiplies by Kronecker substitution.
    /// Cost: one product by `M`, in chunks, and O(lg q) for each coefficient.
    pub proc multiply_polynomials(n, f, g, w) {
        scratch width;
        sum_width(modulus.d, n, width);
        ruler.grow(1, width);
        kronecker.multiply(UpTo[M, WHOLE](m), width, f, g, w);
    }

    /// Reduces each coefficient, and multiplies it by the inverse of n.
    /// Cost: five products by `M_small`, in chunks, for each.
    pub proc average(n, w, h) {
        scratch one_nth;
        invert(modulus.d, n, one_nth);
        list.map(w, h) |sum, mean| {
            scratch whole, residue;
            int.magnitude(sum, whole);
            modular.reduce(Chunks[M_small, WHOLE](b), modulus, whole, residue);
            times(one_nth, residue, mean);
        }
    }

    /// An entry is below 2^b, so it is its own residue.
    /// Cost: O(b) for each entry.
    pub proc encode(a, x) {
        array.each(b, a) |entry| {
            list.put(entry, x);
        }
        word.rewind(x);
    }

    /// The product with n is the entry itself.
    /// Cost: one product in the ring for each entry.
    pub proc decode(n, x, a) {
        list.each(x) |element| {
            scratch entry;
            times(n, element, entry);
            array.put(b, entry, a);
        }
        word.rewind(a);
    }
}

/// Writes a ruler that is long enough for a sum of n products of residues.
proc sum_width(q, n, width) {
    ruler.lg(n, width);
    ruler.add(q, width);
    ruler.add(q, width);
}

/// For a power of two n that divides q - 1, the inverse is q - (q - 1) / n.
proc invert(q, n, inverse) {
    scratch minus_one, log_n;
    word.copy(q, minus_one);
    nat.decrement(minus_one);
    ruler.ceil_log2(n, log_n);
    nat.shift_right(minus_one, log_n, inverse);
    take_from(q, inverse);
}

/// Replaces `x` by whole - x, which is not negative.
proc take_from(whole, x) {
    nat.distance(whole, x);
}
