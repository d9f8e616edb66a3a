//! Pi, the exponential and roots of unity from their series, with schoolbook products.
//!
//! This is the cheapest way at low precision, and the faster ways start from it. A real number is
//! its value times 2^q, where `q` is a ruler.

use std.{int, nat, ruler, sizes, word};
use std.fixed.complex.{Parts, join};
use std.mul.{schoolbook};

/// Writes e^(2 pi i / n) at the precision of the ruler `p`, inside the unit disc and less than
/// 2 * 2^-p away.
///
/// The work is done with q = p + lg p + 14 bits or so. Each term of either series is rounded down,
/// and together they are off by less than 20q + 200 units of 2^-q, which is less than 2^-(p + 5).
pub proc root(p: ruler, n: nat, out zeta: complex)
    require n >= 1
    computes re(zeta)^2 + im(zeta)^2 <= 4^len(p)
    cost (len(p) + 40)^2 * (2 * len(p) / lg(len(p) + 40) + 64)
{
    scratch guard, wide: Parts;
    {
        scratch precision;
        ruler.to_nat(p, precision);
        ruler.add(precision, guard);
        ruler.grow(14, guard);
    }
    {
        scratch q, angle;
        ruler.add(p, q);
        ruler.add(guard, q);
        {
            scratch turn;
            full_turn(q, turn);
            if word.is_longer(n, turn) {
                nat.set(0, angle);
            } else {
                sizes.quotient(turn, n, angle);
            }
        }
        exponential(q, 1, angle, wide);
    }
    round_inwards(p, guard, wide, zeta);
}

/// Writes 2 pi by Euler's series, 4 * (1 + 1/3 + (1 * 2)/(3 * 5) + ...), less than 4q + 16 units short.
/// Each term gives one more bit.
pub proc full_turn(q: ruler, out turn: nat)
    cost 3 * (len(q) + 8)^2 * (lg(len(q) + 8) + 8)
{
    scratch term, odd;
    ruler.power_of_two(q, term);
    nat.shift_in(0, term);
    nat.shift_in(0, term);
    nat.set(0, turn);
    nat.set(1, odd);
    while not nat.is_digit(term, 0) {
        nat.add(term, turn);
        nat.increment(odd);
        nat.increment(odd);
        // The factor k / (2k + 1) is (1 - 1 / (2k + 1)) / 2, which takes no product.
        scratch part;
        sizes.quotient_up(term, odd, part);
        nat.subtract(part, term);
        nat.halve(term);
    }
}

/// Writes e^(i^turn * x) by Taylor's series: e^x, e^(ix) or e^-x for a `turn` of 0, 1 or 2.
pub proc exponential(q: ruler, turn: 0..=2, x: nat, out sum: Parts)
    require x < 8 * 2^len(q)
    cost (len(q) + 40)^2 * (2 * len(q) / lg(len(q) + 40) + 20)
{
    scratch term, k;
    ruler.power_of_two(q, term);
    nat.set(0, k);
    int.from_nat(false, k, sum.re);
    int.from_nat(false, k, sum.im);
    var quarter: 0..=3 = 0;
    while not nat.is_digit(term, 0) {
        add_quarter_turns(quarter, term, sum);
        quarter = (quarter + turn) % 4;
        nat.increment(k);
        next_term(q, x, k, term);
    }
}

/// Adds `term` to re, im, -re or -im.
proc add_quarter_turns(quarter: 0..=3, term: nat, sum: Parts) {
    scratch signed;
    int.from_nat(quarter >= 2, term, signed);
    if quarter % 2 == 0 {
        int.add(signed, sum.re);
    } else {
        int.add(signed, sum.im);
    }
}

/// Multiplies `term` by x / k.
proc next_term(q: ruler, x: nat, k: nat, term: nat) {
    scratch product, scaled, remainder;
    schoolbook(x, term, product);
    nat.shift_right(product, q, scaled);
    word.clear(term);
    sizes.divide(scaled, k, term, remainder);
}

/// Drops the guard bits of a point that is within 2^-(p + 5) of the unit circle, and spoils `wide`.
/// It first shrinks by one part in 2^(p + 4), which outweighs that error and keeps the point in the disc.
pub inline proc round_inwards(p: ruler, guard: ruler, wide: Parts, out zeta: complex)
    cost 60 * len(p) + 30 * len(guard) + 300
{
    scratch rounded: Parts;
    round_part(p, guard, wide.re, rounded.re);
    round_part(p, guard, wide.im, rounded.im);
    join(rounded, zeta);
}

proc round_part(p: ruler, guard: ruler, wide: int, out rounded: int) {
    scratch fraction, excess;
    ruler.add(p, fraction);
    ruler.grow(4, fraction);
    int.shift_right(wide, fraction, excess);
    int.subtract(excess, wide);
    int.shift_right(wide, guard, rounded);
}
