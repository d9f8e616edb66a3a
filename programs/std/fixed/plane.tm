//! Arithmetic at one high precision, for the iterations that find roots of unity.
//!
//! As Remark 2.3 asks, none of it calls a black box of the reduction. `M` is a multiplier of known cost.

use std.{counter, int, mul, nat, ruler, word};
use std.fixed.{complex, series};
use std.fixed.complex.{Parts};
use std.karatsuba.{karatsuba};
use std.mul.{Multiplier, Whole};
use std.power.{Products};

/// Multiplies by Karatsuba's method while that is cheaper than transforms, and then by `M`. It works on
/// copies, so that the table holds each multiplier once, whatever tapes its callers use.
/// Cost: one product, and linear work.
pub proc fastest[M: Multiplier](x, y, z) {
    scratch first, second, product;
    word.copy(x, first);
    word.copy(y, second);
    multiply[M](first, second, product);
    word.copy(product, z);
}

proc multiply[M: Multiplier](x, y, z) {
    scratch cells;
    nat.set(10000, cells);
    while x is bit and y is bit and counter.count_down(cells) {
        step right(x, y);
    }
    let long = x is bit and y is bit;
    word.rewind_with(x, y);
    if long {
        M(x, y, z);
    } else {
        karatsuba(x, y, z);
    }
}

/// Complex numbers of any size, at the precision of the ruler `q`. Each part is rounded toward zero.
pub record Plane[M: Multiplier](q) is Products {
    /// Writes 1, or -1.
    /// Cost: O(q).
    pub proc unit(negative: bool, u) {
        scratch parts: Parts, one, zero;
        ruler.power_of_two(q, one);
        nat.set(0, zero);
        int.from_nat(negative, one, parts.re);
        int.from_nat(false, zero, parts.im);
        complex.join(parts, u);
    }

    /// Writes u * v.
    /// Cost: four calls to `M`, and linear work.
    pub inline proc times(u, v, w) {
        complex.times(Whole[M](), q, u, v, w);
    }

    /// Writes u * u, which for u = x + iy is (x + y)(x - y) + 2xyi.
    /// Cost: two calls to `M`, and linear work.
    pub proc square(u, w) {
        scratch parts: Parts, sum, result: Parts;
        complex.split(u, parts);
        word.copy(parts.re, sum);
        int.add(parts.re, sum);
        real_times(sum, parts.im, result.im);
        int.subtract(parts.re, sum);
        int.add(parts.im, sum);
        int.subtract(parts.im, parts.re);
        real_times(sum, parts.re, result.re);
        complex.join(result, w);
    }

    /// Writes x * y, for real numbers.
    /// Cost: one call to `M`, and linear work.
    pub proc real_times(x, y, z) {
        scratch exact;
        int.multiply(Whole[M](), x, y, exact);
        int.shift_right(exact, q, z);
    }
}

/// Writes re^2 + im^2 exactly, so at twice the precision.
/// Cost: two calls to `M`, and linear work.
pub proc norm[M: Multiplier](u: Parts, total) {
    scratch size, square;
    int.magnitude(u.re, size);
    mul.square[M](size, total);
    word.clear(size);
    int.magnitude(u.im, size);
    mul.square[M](size, square);
    nat.add(square, total);
}

/// One round of an iteration: from a root of unity `rough` at precision `h` to `zeta` at precision `p`.
/// The block is given the root as `z`, at a precision `q` of p + 16, and writes the correction c that
/// takes it to z + z * c. That must be within 2^-(p + 5) of the true root.
/// Cost: four calls to `M` on about h bits, and linear work.
pub inline proc refine[M: Multiplier](h, rough, p, zeta, body: block(q, z, c)) {
    scratch guard, q, gained, z, c, change, wide: Parts;
    ruler.grow(16, guard);
    ruler.add(p, q);
    ruler.add(guard, q);
    ruler.add(q, gained);
    ruler.subtract(h, gained);
    complex.map_parts(rough, z) |x, y| {
        int.on_magnitude(x, y) |from, to| {
            nat.shift_left(from, gained, to);
        }
    }
    body(q, z, c);
    complex.times(Whole[M](), h, rough, c, change);
    complex.add(change, z);
    complex.split(z, wide);
    series.round_inwards(p, guard, wide, zeta);
}
