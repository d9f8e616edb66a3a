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
    order: nat,
    m: nat,
    b: ruler,
    modulus: Divisor,
    generator: bits,
) is Ring {
    /// Finds the prime, and a root of unity of the given order.
    pub proc prepare()
        cost ((output(modulus.d) - max(2^b, order)) / max(2^(b / 2 + 1), order) + 9) * 6
            * len(output(modulus.d)) * (len(output(modulus.d)) + 10)^2
    {
        prime.find(b, order, modulus.d as blank, generator as blank);
        sum_width(modulus.d, order, modulus.width as blank);
        modulus.prepare();
    }

    /// Writes 1.
    pub inline proc one(out u: nat)
        cost 4
    {
        nat.set(1, u);
    }

    /// Multiplies and reduces.
    pub inline proc times(u: nat, v: nat, out w: nat)
        cost 16 * (len(b) + 1) * (len(modulus.width) / len(b) + 2)^2,
            calls(M_small) <= 2 * ceil(len(modulus.width) / len(b))^2
    {
        modular.times(Chunks[M_small, WHOLE](b), modulus, u, v, w);
    }

    /// Raises the generator to the power order / n, or to minus that.
    pub proc root(n: nat, inverse: bool, out zeta: nat)
        cost 32 * len(order) * (len(b) + 1) * (len(modulus.width) / len(b) + 2)^2,
            calls(M_small) <= 4 * len(order) * ceil(len(modulus.width) / len(b))^2
    {
        scratch exponent: nat;
        sizes.quotient(order, n, exponent);
        if inverse {
            take_from(order, exponent);
        }
        modular.power(Chunks[M_small, WHOLE](b), modulus, generator, exponent, zeta);
    }

    /// The inverses are the same table for the inverse root.
    pub proc chirps(n: nat, inverse: bool, out omega: list of nat, out omega_bar: list of nat)
        cost 72 * (n + len(order)) * (len(b) + 1) * (len(modulus.width) / len(b) + 2)^2,
            calls(M_small) <= 8 * (n + len(order)) * ceil(len(modulus.width) / len(b))^2
    {
        chirp(self, n, inverse, omega);
        chirp(self, n, not inverse, omega_bar);
    }

    /// Takes the residues as integers, and multiplies by Kronecker substitution.
    pub proc multiply_polynomials(n: nat, f: list, g: list, out w: list of int)
        cost (70 + 9 * min(count(f), count(g)) * (2 * len(modulus.d) + lg(n) + 1) / m) * (count(f) + count(g))
            * (2 * len(modulus.d) + lg(n) + 4) + 6 * len(m) + 300,
            calls(M)
                <= ceil(count(f) * (2 * len(modulus.d) + lg(n) + 1) / m)
                    * ceil(count(g) * (2 * len(modulus.d) + lg(n) + 1) / m)
    {
        scratch width: ruler;
        sum_width(modulus.d, n, width);
        ruler.grow(1, width);
        kronecker.multiply(UpTo[M, WHOLE](m), width, f, g, w);
    }

    /// Reduces each coefficient, and multiplies it by the inverse of n.
    pub proc average(n: nat, w: list of int, out h: list of nat)
        cost 32 * (count(w) + 1) * (len(b) + 1) * (len(modulus.width) / len(b) + 2)^2,
            calls(M_small) <= 4 * count(w) * ceil(len(modulus.width) / len(b))^2
    {
        scratch one_nth: nat;
        invert(modulus.d, n, one_nth);
        list.map(w, h) |sum, mean| {
            scratch whole: nat, residue: nat;
            int.magnitude(sum, whole);
            modular.reduce(Chunks[M_small, WHOLE](b), modulus, whole, residue);
            times(one_nth, residue, mean);
        }
    }

    /// An entry is below 2^b, so it is its own residue.
    pub proc encode(a: bits, out x: list of nat)
        cost 8 * len(a) + 9 * (len(a) / len(b)) + 7
    {
        array.each(b, a) |entry| {
            list.put(entry, x);
        }
        word.rewind(x);
    }

    /// The product with n is the entry itself.
    pub proc decode(n: nat, x: list of nat, out a: bits)
        cost 16 * count(x) * (len(b) + 1) * (len(modulus.width) / len(b) + 2)^2 + 7,
            calls(M_small) <= 2 * count(x) * ceil(len(modulus.width) / len(b))^2
    {
        list.each(x) |element| {
            scratch entry: nat;
            times(n, element, entry);
            array.put(b, entry, a);
        }
        word.rewind(a);
    }
}

/// Writes a ruler that is long enough for a sum of n products of residues.
proc sum_width(q: nat, n: nat, out width: ruler) {
    ruler.lg(n, width);
    ruler.add(q, width);
    ruler.add(q, width);
}

/// For a power of two n that divides q - 1, the inverse is q - (q - 1) / n.
proc invert(q: nat, n: nat, out inverse: nat) {
    scratch minus_one: nat, log_n: ruler;
    word.copy(q, minus_one);
    nat.decrement(minus_one);
    ruler.ceil_log2(n, log_n);
    nat.shift_right(minus_one, log_n, inverse);
    take_from(q, inverse);
}

/// Replaces `x` by whole - x, which is not negative.
proc take_from(whole: nat, x: nat) {
    nat.distance(whole, x);
}
