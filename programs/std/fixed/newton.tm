//! Roots of unity by Newton's iteration on z^n = 1.
//!
//! A step takes an error e to (n + 1) / 2 * e^2, and its rounding adds less than 8 units of the working
//! precision. So p + 16 bits need (p + lg n + 18) / 2 before the step.

use std.{int, nat, ruler, sizes, word};
use std.fixed.{complex, plane, series};
use std.fixed.plane.{KARATSUBA_BITS, Plane, fastest};
use std.mul.{Multiplier, schoolbook};
use std.power.{power};
use std.schonhage_strassen.{schonhage_strassen};

/// Writes e^(2 pi i / n) at the precision of the ruler `p`, inside the unit disc and less than
/// 2 * 2^-p away. The series serves while p <= `THRESHOLD` + w(w + 12) / 2, where w counts the bits of
/// n, and its ones twice. With its products, that takes O(M(p) lg n + lg^5 n) steps.
pub proc root[THRESHOLD: 8..=1000000 = 24, M: Multiplier = schonhage_strassen[16, 256]](
    p: ruler,
    n: nat,
    out zeta: complex,
)
    require n >= 1
    computes re(zeta)^2 + im(zeta)^2 <= 4^len(p)
    cost (min(len(p), THRESHOLD + 2 * len(n) * (len(n) + 6)) + 40)^2 * (THRESHOLD / 4 + 2 * len(n) + 64)
        + 220 * len(n) * (min(len(p), KARATSUBA_BITS) * sqrt(min(len(p), KARATSUBA_BITS)) + 8 * len(p)),
        calls(M) <= 6 * len(n) * lg(len(p) / 5000 + 1)
{
    if series_is_cheaper[THRESHOLD](p, n) {
        series.root(p, n, zeta);
        return;
    }
    local h: ruler, rough: complex;
    precision_before(p, n, h);
    root[THRESHOLD, M](h, n, rough);
    plane.refine[fastest[M]](h, rough, p, zeta) |q, z, c| {
        correction[fastest[M]](q, n, z, c);
    }
}

/// The price of a step goes with w, and that of the series hardly depends on n. The curve is fitted to
/// counts of both, and lies just on the side of the series.
proc series_is_cheaper[THRESHOLD: 8..=1000000](p: ruler, n: nat) -> bool {
    if word.is_longer(n, p) {
        return true;
    }
    scratch w, factor, limit, least, precision;
    nat.set(0, w);
    while n is bit {
        nat.increment(w);
        if n is 1 {
            nat.increment(w);
        }
        step right(n);
    }
    word.rewind(n);
    nat.set(12, factor);
    nat.add(w, factor);
    schoolbook(w, factor, limit);
    nat.halve(limit);
    nat.set(THRESHOLD, least);
    nat.add(least, limit);
    ruler.to_nat(p, precision);
    return nat.compare(precision, limit) <= 0;
}

proc precision_before(p: ruler, n: nat, out h: ruler) {
    scratch total;
    ruler.add(p, total);
    ruler.add(n, total);
    ruler.grow(19, total);
    ruler.half(total, h);
}

/// Writes (1 - z^n) / n.
proc correction[M: Multiplier](q: ruler, n: nat, z: complex, out c: complex) {
    scratch excess, minus_one;
    let numbers = Plane[M](q);
    power(numbers, z, n, excess);
    numbers.unit(true, minus_one);
    complex.add(minus_one, excess);
    complex.map_parts(excess, c) |x, y| {
        int.on_magnitude(x, y) |from, to| {
            sizes.quotient(from, n, to);
        }
        int.negate(y);
    }
}
