//! Lemma 2.2: roots of unity in O(p lg^2 p) steps.
//!
//! Three methods each serve where they are cheapest: the series at low precision, Newton's iteration on
//! z^n = 1 while lg n = O(lg p), and beyond that an iteration on the angle of z, which the AGM measures.

use std.{division, int, nat, ruler, sizes, word};
use std.fixed.{agm, complex, newton, plane};
use std.fixed.complex.{Parts};
use std.fixed.plane.{KARATSUBA_BITS, Plane, fastest};
use std.harvey_van_der_hoeven.{harvey_van_der_hoeven};
use std.mul.{Multiplier, schoolbook};

/// Writes e^(2 pi i / n) at the precision of the ruler `p`, inside the unit disc and less than
/// 2 * 2^-p away. The AGM is used if p > `AGM` and lg n > 1 + `RATIO` * lg p. Otherwise `newton.root` is,
/// with the threshold `NEWTON`. If lg n = O(p) the products take O(M(p) lg p) steps, which is O(p lg^2 p)
/// with the default `M`. The bound below is on the rest, and is O(p lg p).
pub proc root_of_unity[
    NEWTON: 8..=1000000 = 24,
    AGM: 24..=1000000 = 262144,
    RATIO: 0..=1000000 = 32,
    M: Multiplier = harvey_van_der_hoeven,
](p: ruler, n: nat, out zeta: complex)
    require n >= 1
    computes re(zeta)^2 + im(zeta)^2 <= 4^len(p)
    cost (min(len(p), AGM + NEWTON + 2 * (RATIO * lg(len(p)) + 8)^2) + 40)^2
        * (sqrt(len(p)) + NEWTON / 4 + 64)
        + if len(p) <= AGM {
            0
        } else {
            200 * (RATIO + 32) * lg(len(p))
                * (min(len(p), KARATSUBA_BITS) * sqrt(min(len(p), KARATSUBA_BITS)) + 8 * len(p) + len(n)
                    + 400)
        }
{
    if not agm_is_cheaper[AGM, RATIO](p, n) {
        newton.root[NEWTON, M](p, n, zeta);
        return;
    }
    local h: ruler, rough: complex;
    precision_before(p, h);
    root_of_unity[NEWTON, AGM, RATIO, M](h, n, rough);
    plane.refine[fastest[M]](h, rough, p, zeta) |q, z, c| {
        correction[fastest[M]](q, n, z, c);
    }
}

proc agm_is_cheaper[AGM: 24..=1000000, RATIO: 0..=1000000](p: ruler, n: nat) -> bool {
    scratch precision, limit, ratio, lg_n;
    ruler.to_nat(p, precision);
    nat.set(AGM, limit);
    if nat.compare(precision, limit) <= 0 {
        return false;
    }
    sizes.lg(precision);
    nat.set(RATIO, ratio);
    word.clear(limit);
    schoolbook(ratio, precision, limit);
    nat.increment(limit);
    word.copy(n, lg_n);
    sizes.lg(lg_n);
    return nat.compare(lg_n, limit) > 0;
}

/// A step takes an error e to at most 2 e^2, so p + 16 bits need p/2 + 10 before it.
proc precision_before(p: ruler, out h: ruler) {
    ruler.half(p, h);
    ruler.grow(10, h);
}

/// Writes (1 - |z|^2) / 2 + i (2 pi / n - arg z), which mends the length of z and its angle.
proc correction[M: Multiplier](q: ruler, n: nat, z: complex, out c: complex) {
    scratch parts: Parts;
    length_error[M](q, z, parts.re);
    angle_error[M](q, n, z, parts.im);
    complex.join(parts, c);
}

proc length_error[M: Multiplier](q: ruler, z: complex, out error: int) {
    scratch parts: Parts, norm, square, one;
    complex.split(z, parts);
    plane.norm[M](parts, norm);
    nat.shift_right(norm, q, square);
    ruler.power_of_two(q, one);
    let too_long = nat.distance(square, one);
    nat.halve(one);
    int.from_nat(too_long, one, error);
}

proc angle_error[M: Multiplier](q: ruler, n: nat, z: complex, out error: int) {
    scratch two, wanted, missing, found, pi, signed_pi;
    ruler.power_of_two(q, two);
    nat.shift_in(0, two);
    division.quotient[M](two, n, wanted);
    int.from_nat(false, wanted, missing);
    agm.half_turns[M](q, z, found);
    int.subtract(found, missing);
    agm.pi[M](q, pi);
    int.from_nat(false, pi, signed_pi);
    let numbers = Plane[M](q);
    numbers.real_times(signed_pi, missing, error);
}
