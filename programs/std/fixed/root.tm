//! Lemma 2.2: roots of unity, from two series.
//!
//! The work is done with q = p + lg p + 14 bits or so after the point. Each term of either series
//! is rounded down, and together they are off by less than 20q + 200 units of 2^-q, which is less
//! than 2^-(p + 5).

use std.{int, nat, ruler, sizes, word};
use std.fixed.complex.{Parts, join};
use std.mul.{schoolbook};

/// Writes e^(2 pi i / n) at the precision of the ruler `p`, inside the unit disc and less than
/// 2 * 2^-p away.
/// Cost: O(p^3), and O(p * lg n). It calls no black box.
pub proc root_of_unity(p, n, zeta) {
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
            sizes.quotient(turn, n, angle);
        }
        exponential(q, angle, wide);
    }
    scratch rounded: Parts;
    round_inwards(p, guard, wide.re, rounded.re);
    round_inwards(p, guard, wide.im, rounded.im);
    join(rounded, zeta);
}

/// Euler's series: 2 pi = 4 * (1 + 1/3 + (1 * 2)/(3 * 5) + ...). Each term gives one more bit.
proc full_turn(q, turn) {
    scratch term, k;
    ruler.power_of_two(q, term);
    nat.shift_in(0, term);
    nat.shift_in(0, term);
    nat.set(0, turn);
    nat.set(0, k);
    while not nat.is_digit(term, 0) {
        nat.add(term, turn);
        nat.increment(k);
        scratch odd, product;
        word.copy(k, odd);
        nat.shift_in(1, odd);
        schoolbook(term, k, product);
        word.clear(term);
        sizes.quotient(product, odd, term);
    }
}

/// Taylor's series for e^(i * angle). Its terms go to re, im, -re and -im in turn.
proc exponential(q, angle, sum: Parts) {
    scratch term, k;
    ruler.power_of_two(q, term);
    nat.set(0, k);
    int.from_nat(false, k, sum.re);
    int.from_nat(false, k, sum.im);
    var quarter: 0..=3 = 0;
    while not nat.is_digit(term, 0) {
        add_quarter_turns(quarter, term, sum);
        quarter = (quarter + 1) % 4;
        nat.increment(k);
        next_term(q, angle, k, term);
    }
}

proc add_quarter_turns(quarter: 0..=3, term, sum: Parts) {
    scratch signed;
    int.from_nat(quarter >= 2, term, signed);
    if quarter % 2 == 0 {
        int.add(signed, sum.re);
    } else {
        int.add(signed, sum.im);
    }
}

/// Multiplies `term` by angle / k.
proc next_term(q, angle, k, term) {
    scratch product, scaled;
    schoolbook(angle, term, product);
    nat.shift_right(product, q, scaled);
    word.clear(term);
    sizes.quotient(scaled, k, term);
}

/// Shrinks a part by one in 2^(p + 4), which outweighs the error so far and so keeps the root inside
/// the disc. Then drops the guard bits.
proc round_inwards(p, guard, wide, rounded) {
    scratch fraction, excess;
    ruler.add(p, fraction);
    ruler.grow(4, fraction);
    int.shift_right(wide, fraction, excess);
    int.subtract(excess, wide);
    int.shift_right(wide, guard, rounded);
}
