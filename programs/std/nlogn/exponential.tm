//! e^(pi z) for rational z, real or imaginary: every weight and chirp factor of a step.
//!
//! A step needs only O(sqrt(n)) of them, up to logarithms, so series and schoolbook are fast enough. A
//! faster method would need a fast multiplier itself.

use std.{int, nat, ruler, sizes, word};
use std.fixed.complex.{Parts, gaussian_product};
use std.fixed.series;
use std.mul.{Whole, schoolbook};
use std.nlogn.{numbers, vector};

/// Exponentials at the precision of the ruler `p`, less than 2 units off. The other tapes start blank,
/// and `prepare` fills them.
pub record Exponential(p, guard, halvings, turn) {
    /// Chooses 2 lg p + 6 guard bits and lg p + 1 halvings of the argument, and works out 2 pi.
    pub proc prepare() {
        scratch bits, q;
        ruler.to_nat(p, bits);
        ruler.lg(bits, halvings);
        ruler.grow(1, halvings);
        ruler.add(halvings, guard);
        ruler.add(halvings, guard);
        ruler.grow(4, guard);
        working_precision(q);
        series.full_turn(q, turn);
    }

    /// Writes e^(pi * i^quarters * above / below). Only for `quarters` = 2, a decay, may the fraction
    /// reach p / 4, and the result is then zero.
    pub proc evaluate(quarters: 0..=2, above, below, value: Parts) {
        if is_negligible(above, below) {
            vector.zero(value.re);
            vector.zero(value.im);
            return;
        }
        scratch q, wide: Parts;
        working_precision(q);
        {
            scratch argument;
            reduced_argument(above, below, argument);
            series.exponential(q, quarters, argument, wide);
        }
        while halvings is not blank {
            square(q, wide);
            step right(halvings);
        }
        word.rewind(halvings);
        int.shift_right(wide.re, guard, value.re);
        int.shift_right(wide.im, guard, value.im);
    }

    proc working_precision(q) {
        ruler.add(p, q);
        ruler.add(guard, q);
    }

    proc is_negligible(above, below) -> bool {
        scratch size, limit;
        word.copy(above, size);
        numbers.scale_by(4, size);
        ruler.to_nat(p, limit);
        numbers.scale(below, limit);
        return nat.compare(size, limit) >= 0;
    }

    /// Writes pi * above / below over 2^halvings, which is less than 1/2.
    proc reduced_argument(above, below, argument) {
        scratch product, quotient;
        schoolbook(turn, above, product);
        sizes.quotient(product, below, quotient);
        nat.shift_right(quotient, halvings, argument);
        nat.halve(argument);
    }
}

proc square(q, u: Parts) {
    scratch twin: Parts, exact: Parts;
    word.copy(u.re, twin.re);
    word.copy(u.im, twin.im);
    gaussian_product(Whole[schoolbook](), u, twin, exact);
    word.clear(u.re);
    word.clear(u.im);
    int.shift_right(exact.re, q, u.re);
    int.shift_right(exact.im, q, u.im);
}
