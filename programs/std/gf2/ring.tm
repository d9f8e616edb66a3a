//! Section 7.4's ring: the field of 2^k elements, where nothing is rounded and nothing carries.

use std.{array, counter, kronecker, list, nat, ruler, sizes, word};
use std.dft.ring.{Ring, chirp};
use std.gf2.{chunks, primitive};
use std.gf2.polynomial.{PolynomialMultiplier};
use std.gf2.residues.{Residues};
use std.power.{power};

/// The field F_2[x] / f, with an n-th root of unity for each n that divides 2^k - 1, where `k` is a
/// ruler. Its arrays have entries of k bits. Polynomials over it are multiplied by `P`, on at most `m`
/// bits at a time, and single elements by `P_small`, on at most k + 1. The tapes `f` and `reciprocal`
/// start blank, and `prepare` fills them.
pub record BinaryField[P: PolynomialMultiplier, P_small: PolynomialMultiplier, WHOLE: 0..=1](
    k, m, f, reciprocal,
) is Ring {
    /// Finds a primitive polynomial.
    /// Cost: that of `primitive.find`, outside the black boxes.
    pub proc prepare() {
        primitive.find(k, f);
        let residues = Residues[P_small](k, f, reciprocal);
        residues.prepare();
    }

    /// Writes 1.
    /// Cost: 4.
    pub inline proc one(u) {
        nat.set(1, u);
    }

    /// Multiplies and reduces.
    /// Cost: three calls to `P_small`.
    pub inline proc times(u, v, w) {
        let residues = Residues[P_small](k, f, reciprocal);
        residues.times(u, v, w);
    }

    /// Raises x to the power (2^k - 1) / n, or to minus that. n is not 1.
    /// Cost: at most 2k products in the ring.
    pub proc root(n, inverse: bool, zeta) {
        scratch order, exponent, x;
        primitive.group_order(k, order);
        sizes.quotient(order, n, exponent);
        if inverse {
            nat.distance(order, exponent);
        }
        nat.set(2, x);
        power(Residues[P_small](k, f, reciprocal), x, exponent, zeta);
    }

    /// The inverses are the same table for the inverse root.
    /// Cost: two roots, and 4n products in the ring.
    pub proc chirps(n, inverse: bool, omega, omega_bar) {
        chirp(self, n, inverse, omega);
        chirp(self, n, not inverse, omega_bar);
    }

    /// Kronecker substitution. A field of 2k - 1 bits holds a sum of any number of products.
    /// Cost: one product by `P`, in chunks, and O(k) for each coefficient.
    pub proc multiply_polynomials(_n, u, v, w) {
        scratch width, w_packed;
        ruler.add(k, width);
        ruler.add(k, width);
        ruler.shrink(1, width);
        {
            scratch u_packed, v_packed;
            pack(width, u, u_packed);
            pack(width, v, v_packed);
            if WHOLE == 1 {
                P(u_packed, v_packed, w_packed);
            } else {
                chunks.multiply[P](m, u_packed, v_packed, w_packed);
            }
        }
        scratch count;
        kronecker.product_length(u, v, count);
        unpack(width, count, w_packed, w);
    }

    /// Reduces each coefficient. n is odd, so it is 1 here, and there is nothing to divide by.
    /// Cost: two calls to `P_small` for each.
    pub proc average(_n, w, h) {
        let residues = Residues[P_small](k, f, reciprocal);
        list.map(w, h) |sum, mean| {
            residues.reduce(sum, mean);
        }
    }

    /// The k bits of an entry are the coefficients of an element.
    /// Cost: O(k) for each entry.
    pub proc encode(a, x) {
        array.each(k, a) |entry| {
            list.put(entry, x);
        }
        word.rewind(x);
    }

    /// As n is 1, each element is its entry.
    /// Cost: O(k) for each entry.
    pub proc decode(_n, x, a) {
        lay_out(k, x, a);
        word.rewind(a);
    }
}

/// Writes each element in a field of its own, and stops after the last.
proc lay_out(width, elements, moving a) {
    list.each(elements) |element| {
        array.put(width, element, a);
    }
}

proc pack(width, elements, packed) {
    lay_out(width, elements, packed);
    nat.trim_back(packed);
}

/// Lists the first `count` fields of `packed`. Those past its end are zero.
proc unpack(width, count, packed, elements) {
    counter.times(count) {
        scratch element;
        while width is not blank and packed is bit {
            step element <- packed, right(width, packed, element);
        }
        word.rewind(width);
        nat.trim_back(element);
        list.put(element, elements);
    }
    word.rewind(packed);
    word.rewind(elements);
}
