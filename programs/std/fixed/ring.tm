//! The paper's ring: complex numbers in the unit disc, in fixed point.

use std.{array, int, kronecker, list, nat, ruler, word};
use std.chunks.{Chunks, UpTo};
use std.dft.ring.{Ring, chirp};
use std.divisor.{Divisor};
use std.fixed.{complex, newton};
use std.fixed.complex.{Parts};
use std.mul.{Multiplier};

/// Complex numbers at the precision of the ruler `p`. Polynomials are multiplied by `M`, on at most
/// `m` bits at a time. Single numbers are multiplied by `M_small`, on at most the ruler `b`.
pub record Fixed[M: Multiplier, M_small: Multiplier, WHOLE: 0..=1](p: ruler, m: nat, b: ruler) is Ring {
    /// Writes 1, which takes p + 1 bits.
    pub proc one(out u: complex)
        cost 12 * len(p) + 80
    {
        scratch parts: Parts, magnitude;
        ruler.power_of_two(p, magnitude);
        real(magnitude, parts);
        complex.join(parts, u);
    }

    /// Lemma 2.1: four products by `M_small`, in chunks.
    pub inline proc times(u: complex, v: complex, out w: complex)
        cost 36 * (len(u) + len(v)) + (len(u) / len(b) + 2) * (len(v) / len(b) + 2) * (9 * len(b) + 14) + 400,
            calls(M_small) <= (len(u) / len(b) + 2) * (len(v) / len(b) + 2)
    {
        complex.times(Chunks[M_small, WHOLE](b), p, u, v, w);
    }

    /// Lemma 2.2, outside the black boxes. Newton's iteration is enough here, since p lg^1.6 p lg n is
    /// O(N p) for an array of N >= n entries, given the paper's hypothesis lg^2 p = O(N).
    pub proc root(n: nat, inverse: bool, out zeta: complex)
        cost (min(len(p), 2 * len(n) * (len(n) + 6) + 24) + 40)^2 * (2 * len(n) + 70)
            + 260 * len(n) * len(p) * (min(sqrt(len(p)), 2 * 3^lg(len(p), 2) + 30) + 8)
    {
        // With a copy of n, the table holds the iteration once for all lengths of transform.
        scratch order, found;
        word.copy(n, order);
        newton.root(p, order, found);
        if inverse {
            complex.conjugate(found, zeta);
        } else {
            word.copy(found, zeta);
        }
    }

    /// On the unit circle the inverse is the conjugate, so one table gives the other.
    pub proc chirps(n: nat, inverse: bool, out omega: list, out omega_bar: list)
        cost (min(len(p), 2 * len(n) * (len(n) + 6) + 24) + 40)^2 * (2 * len(n) + 70)
            + 260 * len(n) * len(p) * (min(sqrt(len(p)), 2 * 3^lg(len(p), 2) + 30) + 8)
            + n * (340 * (len(p) + 4) + (2 * (len(p) + 2) / len(b) + 2)^2 * (18 * len(b) + 28))
    {
        chirp(self, n, inverse, omega);
        list.map(omega, omega_bar) |u, v| {
            complex.conjugate(u, v);
        }
    }

    /// Evaluates both at 2^beta, for beta = 2p + lg n + 2, and multiplies the Gaussian integers.
    pub proc multiply_polynomials(n: nat, f: list, g: list, out w: list)
        cost 170 * (2 * len(p) + len(n) + 8) * (count(f) + count(g))
            + (2 * len(p) + len(n) + 2)^2 * count(f) * count(g) * (20 * m + 56) / m^2
    {
        scratch beta, w_value: Parts;
        ruler.lg(n, beta);
        ruler.add(p, beta);
        ruler.add(p, beta);
        ruler.grow(2, beta);
        {
            scratch f_value: Parts, g_value: Parts;
            pack(beta, f, f_value);
            pack(beta, g, g_value);
            complex.gaussian_product(UpTo[M, WHOLE](m), f_value, g_value, w_value);
        }
        scratch count, parts: Parts;
        kronecker.product_length(f, g, count);
        kronecker.unpack(beta, count, w_value.re, parts.re);
        kronecker.unpack(beta, count, w_value.im, parts.im);
        complex.join_all(parts, w);
    }

    /// Divides each coefficient by n * 2^p, rounding toward zero.
    pub proc average(n: nat, w: list, out h: list)
        cost (len(p) + len(n) + 8) * (10 * len(n) + 40 + 160 * count(w))
            + count(w) * ((len(p) + len(n)) / len(b) + 2)^2 * (14 * len(b) + 28)
    {
        scratch width, reciprocal;
        ruler.add(p, width);
        ruler.add(n, width);
        let divisor = Divisor(n, width, reciprocal);
        divisor.prepare();
        list.map(w, h) |sum, mean| {
            scratch whole: Parts, divided: Parts;
            complex.split(sum, whole);
            divide(divisor, whole.re, divided.re);
            divide(divisor, whole.im, divided.im);
            complex.join(divided, mean);
        }
    }

    proc divide(divisor: Divisor, x: int, out y: int) {
        int.on_magnitude(x, y) |from, to| {
            scratch scaled, remainder;
            nat.shift_right(from, p, scaled);
            divisor.divide(Chunks[M_small, WHOLE](b), scaled, to, remainder);
        }
    }

    /// Step 1 of Theorem 4.1: an entry A stands for A * 2^-b.
    pub proc encode(a: bits, out x: list)
        cost 30 * (len(a) / len(b) + 1) * (len(p) + 5)
    {
        scratch spare;
        spare_bits(spare);
        array.each(b, a) |entry| {
            scratch scaled, parts: Parts, element;
            nat.shift_left(entry, spare, scaled);
            real(scaled, parts);
            complex.join(parts, element);
            list.put(element, x);
        }
        word.rewind(x);
    }

    /// Step 6 of Theorem 4.1: the entry is the integer nearest to 2^b * n * W.
    pub proc decode(n: nat, x: list, out a: bits)
        cost (count(x) + 1) * (len(p) + len(n) + 8) * (14 * len(n) / len(b) + 56)
    {
        scratch spare;
        spare_bits(spare);
        let small = Chunks[M_small, WHOLE](b);
        list.each(x) |element| {
            scratch parts: Parts, size, scaled, entry;
            complex.split(element, parts);
            // A negative real part is within half a unit of zero, so its sign does not matter.
            int.magnitude(parts.re, size);
            small.multiply(size, n, scaled);
            nat.shift_in(0, scaled);
            nat.shift_right(scaled, spare, entry);
            nat.increment(entry);
            nat.halve(entry);
            array.put(b, entry, a);
        }
        word.rewind(a);
    }

    /// Writes a ruler of p - b cells.
    proc spare_bits(out spare: ruler) {
        ruler.add(p, spare);
        ruler.subtract(b, spare);
    }
}

/// Makes the natural number `x` a real part.
proc real(x: nat, out parts: Parts) {
    scratch zero;
    nat.set(0, zero);
    int.from_nat(false, x, parts.re);
    int.from_nat(false, zero, parts.im);
}

proc pack(beta: ruler, f: list, out value: Parts) {
    scratch parts: Parts;
    complex.split_all(f, parts);
    kronecker.pack(beta, parts.re, value.re);
    kronecker.pack(beta, parts.im, value.im);
}
