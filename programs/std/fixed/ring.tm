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
pub record Fixed[M: Multiplier, M_small: Multiplier, WHOLE: 0..=1](p, m, b) is Ring {
    /// Writes 1, which takes p + 1 bits.
    /// Cost: O(p).
    pub proc one(u) {
        scratch parts: Parts, magnitude;
        ruler.power_of_two(p, magnitude);
        real(magnitude, parts);
        complex.join(parts, u);
    }

    /// Lemma 2.1.
    /// Cost: four products by `M_small`, in chunks.
    pub inline proc times(u, v, w) {
        complex.times(Chunks[M_small, WHOLE](b), p, u, v, w);
    }

    /// Lemma 2.2.
    /// Cost: O(p^3), outside the black boxes.
    pub proc root(n, inverse: bool, zeta) {
        scratch found;
        newton.root(p, n, found);
        if inverse {
            complex.conjugate(found, zeta);
        } else {
            word.copy(found, zeta);
        }
    }

    /// On the unit circle the inverse is the conjugate, so one table gives the other.
    /// Cost: 2n products in the ring.
    pub proc chirps(n, inverse: bool, omega, omega_bar) {
        chirp(self, n, inverse, omega);
        list.map(omega, omega_bar) |u, v| {
            complex.conjugate(u, v);
        }
    }

    /// Evaluates both at 2^beta, for beta = 2p + lg n + 2, and multiplies the Gaussian integers.
    /// Cost: four products by `M`, in chunks, and O(beta) for each coefficient.
    pub proc multiply_polynomials(n, f, g, w) {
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
    /// Cost: four products by `M_small`, in chunks, for each.
    pub proc average(n, w, h) {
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

    proc divide(divisor: Divisor, x, y) {
        int.on_magnitude(x, y) |from, to| {
            scratch scaled, remainder;
            nat.shift_right(from, p, scaled);
            divisor.divide(Chunks[M_small, WHOLE](b), scaled, to, remainder);
        }
    }

    /// Step 1 of Theorem 4.1: an entry A stands for A * 2^-b.
    /// Cost: O(p) for each entry.
    pub proc encode(a, x) {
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
    /// Cost: one product by `M_small`, in chunks, for each entry.
    pub proc decode(n, x, a) {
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
    proc spare_bits(spare) {
        ruler.add(p, spare);
        ruler.subtract(b, spare);
    }
}

/// Makes the natural number `x` a real part.
proc real(x, parts: Parts) {
    scratch zero;
    nat.set(0, zero);
    int.from_nat(false, x, parts.re);
    int.from_nat(false, zero, parts.im);
}

proc pack(beta, f, value: Parts) {
    scratch parts: Parts;
    complex.split_all(f, parts);
    kronecker.pack(beta, parts.re, value.re);
    kronecker.pack(beta, parts.im, value.im);
}
