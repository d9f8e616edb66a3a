//! e^(pi z) for rational z, real or imaginary: every weight and chirp factor of a step.
//!
//! A step needs only O(sqrt(n)) of them, up to logarithms, so series and schoolbook are fast enough. A
//! faster method would need a fast multiplier itself.

use std.{int, nat, ruler, sizes, word};
use std.fixed.complex.{Parts, gaussian_product};
use std.fixed.series;
use std.mul.{Whole, schoolbook};
use std.nlogn.{numbers, vector};

/// What exponentials at precision `p` share. They are worked out with q = p + `guard` bits, at the argument
/// over 2^halvings, and then squared that many times. `turn` is 2 pi, to q bits.
pub record Setting(p: ruler, guard: ruler, q: ruler, halvings: ruler, turn: nat);

/// Chooses lg p + 1 halvings and 2 lg p + 6 guard bits.
pub proc prepare(p: ruler, out setting: Setting)
    cost 20 * (len(p) + 16)^2 * lg(len(p))
{
    scratch bits;
    word.copy(p, setting.p);
    ruler.to_nat(p, bits);
    ruler.lg(bits, setting.halvings);
    ruler.grow(1, setting.halvings);
    ruler.add(setting.halvings, setting.guard);
    ruler.add(setting.halvings, setting.guard);
    ruler.grow(4, setting.guard);
    ruler.add(p, setting.q);
    ruler.add(setting.guard, setting.q);
    series.full_turn(setting.q, setting.turn);
}

/// Writes e^(pi * i^quarters * above / below), less than 2 units off if its modulus is at most 1. Only for
/// `quarters` = 2, a decay, may the fraction reach p / 4, and the result is then zero.
pub proc evaluate(setting: Setting, quarters: 0..=2, above: nat, below: nat, out value: Parts)
    require below >= 1
    cost (len(setting.q) + 24)^3 / 2 + 20 * (len(setting.q) + len(above)) * (len(above) + len(below) + 10)
{
    if is_negligible(setting.p, above, below) {
        vector.zero(value.re);
        vector.zero(value.im);
        return;
    }
    scratch argument, wide: Parts;
    reduce(setting, above, below, argument);
    series.exponential(setting.q, quarters, argument, wide);
    while setting.halvings is not blank {
        square(setting.q, wide);
        step right(setting.halvings);
    }
    word.rewind(setting.halvings);
    int.shift_right(wide.re, setting.guard, value.re);
    int.shift_right(wide.im, setting.guard, value.im);
}

proc is_negligible(p: ruler, above: nat, below: nat) -> bool {
    scratch size, limit;
    word.copy(above, size);
    numbers.scale_by(4, size);
    ruler.to_nat(p, limit);
    numbers.scale(below, limit);
    return nat.compare(size, limit) >= 0;
}

/// Writes pi * above / below over 2^halvings, which is less than 1/2.
proc reduce(setting: Setting, above: nat, below: nat, out argument: nat) {
    scratch product, quotient;
    schoolbook(setting.turn, above, product);
    sizes.quotient(product, below, quotient);
    nat.shift_right(quotient, setting.halvings, argument);
    nat.halve(argument);
}

proc square(q: ruler, u: Parts) {
    scratch twin: Parts, exact: Parts;
    word.copy(u.re, twin.re);
    word.copy(u.im, twin.im);
    gaussian_product(Whole[schoolbook](), u, twin, exact);
    word.clear(u.re);
    word.clear(u.im);
    int.shift_right(exact.re, q, u.re);
    int.shift_right(exact.im, q, u.im);
}
