//! Section 7.4's ring: the field of 2^k elements, where nothing is rounded and nothing carries.

use std.{array, counter, kronecker, list, nat, ruler, sizes, word};
use std.dft.ring.{Ring, chirp};
use std.gf2.{chunks, primitive};
use std.gf2.polynomial.{PolynomialMultiplier};
use std.gf2.residues.{Residues};
use std.power.{power};

/// The field F_2[x] / f, for a primitive `f` of degree k and its Barrett reciprocal. It has an n-th root
/// of unity for each n that divides 2^k - 1, and its arrays have entries of k bits. Polynomials over it are
/// multiplied by `P`, on at most `m` bits at a time, and single elements by `P_small`, on at most k + 1.
pub record BinaryField[P: PolynomialMultiplier, P_small: PolynomialMultiplier, WHOLE: 0..=1](
    k: ruler,
    m: nat,
    f: nat,
    reciprocal: nat,
) is Ring {
    /// Writes 1.
    pub inline proc one(out u: nat)
        cost 4
    {
        nat.set(1, u);
    }

    /// Multiplies and reduces.
    pub inline proc times(u: nat, v: nat, out w: nat)
        cost 34 * len(k) + 70, calls(P_small) <= 3
    {
        let residues = Residues[P_small](k, f, reciprocal);
        residues.times(u, v, w);
    }

    /// Raises x to the power (2^k - 1) / n, or to minus that.
    pub proc root(n: nat, inverse: bool, out zeta: nat)
        require n >= 2, (2^len(k) - 1) % n == 0
        cost 60 * (len(k) + 2)^2, calls(P_small) <= 6 * len(k)
    {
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
    pub proc chirps(n: nat, inverse: bool, out omega: list, out omega_bar: list)
        cost 200 * (len(k) + 2) * (len(k) + n), calls(P_small) <= 12 * (len(k) + n)
    {
        chirp(self, n, inverse, omega);
        chirp(self, n, not inverse, omega_bar);
    }

    /// Kronecker substitution. A field of 2k - 1 bits holds a sum of any number of products.
    pub proc multiply_polynomials(_n: nat, u: list, v: list, out w: list)
        cost 100 * (len(k) + 2) * (count(u) + count(v))
            + 50 * (2 * len(k) * count(u) / m + 1) * len(k) * count(v)
    {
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
    pub proc average(_n: nat, w: list, out h: list)
        cost count(w) * (45 * len(k) + 70) + 10, calls(P_small) <= 2 * count(w)
    {
        let residues = Residues[P_small](k, f, reciprocal);
        list.map(w, h) |sum, mean| {
            residues.reduce(sum, mean);
        }
    }

    /// The k bits of an entry are the coefficients of an element.
    pub proc encode(a: bits, out x: list)
        cost 7 * len(a) + 8 * count(x) + len(x) + 10
    {
        array.each(k, a) |entry| {
            list.put(entry, x);
        }
        word.rewind(x);
    }

    /// As n is 1, each element is its entry.
    pub proc decode(_n: nat, x: list, out a: bits)
        cost count(x) * (8 * len(k) + 10) + 10
    {
        lay_out(k, x, a);
        word.rewind(a);
    }
}

/// Writes each element in a field of its own, and stops after the last.
proc lay_out(width: ruler, elements: list, moving a -> end) {
    list.each(elements) |element| {
        array.put(width, element, a);
    }
}

proc pack(width: ruler, elements: list, out packed: nat) {
    lay_out(width, elements, packed);
    nat.trim_back(packed);
}

/// Lists the first `count` fields of `packed`. Those past its end are zero.
proc unpack(width: ruler, count: nat, packed: nat, out elements: list) {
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
