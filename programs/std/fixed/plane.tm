//! Arithmetic at one high precision, for the iterations that find roots of unity.
//!
//! As Remark 2.3 asks, none of it calls a black box of the reduction. `M` is a multiplier of known cost.

use std.{counter, int, mul, nat, ruler, word};
use std.fixed.{complex, series};
use std.fixed.complex.{Parts};
use std.karatsuba.{karatsuba};
use std.mul.{Multiplier, Whole};
use std.power.{Products};

/// Up to this length, Karatsuba's method takes fewer steps than Schönhage and Strassen's.
pub const KARATSUBA_BITS = 10000;

/// Multiplies by Karatsuba's method while that is cheaper than transforms, and then by `M`. It works on
/// copies, so that the table holds each multiplier once, whatever tapes its callers use.
pub proc fastest[M: Multiplier](x: nat, y: nat, out z: nat)
    computes z = x * y
    cost max(len(x), len(y)) * (50 * sqrt(min(min(len(x), len(y)), KARATSUBA_BITS)) + 40) + 200, calls(M) <= 1
{
    scratch first, second, product;
    word.copy(x, first);
    word.copy(y, second);
    multiply[M](first, second, product);
    word.copy(product, z);
}

proc multiply[M: Multiplier](x: nat, y: nat, out z: nat) {
    scratch cells;
    nat.set(KARATSUBA_BITS, cells);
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
pub record Plane[M: Multiplier](q: ruler) is Products {
    /// Writes 1, or -1.
    pub proc unit(negative: bool, out u: complex)
        cost 12 * len(q) + 80
    {
        scratch parts: Parts, one, zero;
        ruler.power_of_two(q, one);
        nat.set(0, zero);
        int.from_nat(negative, one, parts.re);
        int.from_nat(false, zero, parts.im);
        complex.join(parts, u);
    }

    /// Writes u * v.
    pub inline proc times(u: complex, v: complex, out w: complex)
        cost 30 * (len(u) + len(v)) + 300, calls(M) <= 4
    {
        complex.times(Whole[M](), q, u, v, w);
    }

    /// Writes u * u, which for u = x + iy is (x + y)(x - y) + 2xyi.
    pub proc square(u: complex, out w: complex)
        cost 60 * len(u) + 400, calls(M) <= 2
    {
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
    pub proc real_times(x: int, y: int, out z: int)
        cost 5 * (len(x) + len(y)) + 50, calls(M) <= 1
    {
        scratch exact;
        int.multiply(Whole[M](), x, y, exact);
        int.shift_right(exact, q, z);
    }
}

/// Writes re^2 + im^2 exactly, so at twice the precision.
pub proc norm[M: Multiplier](u: Parts, out total: nat)
    cost 24 * max(len(u.re), len(u.im)) + 80, calls(M) <= 2
{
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
pub inline proc refine[M: Multiplier](
    h: ruler,
    rough: complex,
    p: ruler,
    out zeta: complex,
    body: block(q: ruler, z: complex, out c: complex),
)
    cost 300 * len(p) + 4000, calls(M) <= 4, calls(body) <= 1
{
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
