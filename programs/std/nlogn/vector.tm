//! Arrays, and the maps that work on them entry by entry.
//!
//! A real array is a list of integers, scaled by 2^p, in row-major order. A complex one is two such
//! lists. All rounding is toward zero. These maps make one product for each entry, and a step can afford
//! O(p^2) for that, so they use schoolbook.

use std.{counter, int, list, nat, word};
use std.fixed.complex.{Parts, gaussian_product};
use std.mul.{Whole, schoolbook};

/// Copies the next n entries of `xs` to a list of their own, and passes them.
pub proc take(n, moving xs, row) {
    counter.times(n) {
        list.pass(xs, row);
    }
    word.rewind(row);
}

/// Writes the list `row` at the end of `xs`.
pub inline proc extend(row, moving xs) {
    word.append(row, xs);
    word.rewind(row);
}

/// Moves `new`, whose head is at its end, to `xs`, whose head is too.
pub proc replace(moving new, moving xs) {
    word.erase_back(xs);
    word.rewind(new);
    word.transfer(new, xs);
}

/// Replaces each entry by what the block writes on a blank tape.
pub inline proc update(xs, body: block(x, y)) {
    scratch ys;
    list.map(xs, ys) |x, y| {
        body(x, y);
    }
    word.transfer(ys, xs);
}

/// Writes the integer zero.
pub inline proc zero(x) {
    step x <- '+', right(x);
    step x <- 0, left(x);
}

/// Writes x / 2^k as a new last entry of `xs`, where the ruler `by` has k cells.
pub proc put_shifted(x, by, moving xs) {
    scratch shifted;
    int.shift_right(x, by, shifted);
    list.put(shifted, xs);
}

/// Divides each entry by 2^k, where the ruler `by` has k cells.
pub proc shift_right(by, xs) {
    update(xs) |x, y| {
        int.shift_right(x, by, y);
    }
}

/// Multiplies each entry by 2^k, where the ruler `by` has k cells.
pub proc shift_left(by, xs) {
    update(xs) |x, y| {
        int.on_magnitude(x, y) |from, to| {
            nat.shift_left(from, by, to);
        }
    }
}

/// Changes the sign of each entry.
pub proc negate(xs) {
    while xs is not blank {
        let negative = xs is '-';
        step right(xs);
        let low = xs;
        step right(xs);
        let is_zero = low is 0 and xs is not bit;
        step left(xs);
        step left(xs);
        step xs <- if negative or is_zero { '+' } else { '-' };
        list.skip(xs);
    }
    word.rewind(xs);
}

/// Takes each entry of `xs` from that of `rests`.
pub proc subtract(xs, rests) {
    update(rests) |rest, difference| {
        scratch x;
        list.next(xs, x);
        int.subtract(x, rest);
        word.copy(rest, difference);
    }
    word.rewind(xs);
}

/// Multiplies each entry of the real array `xs` by that of `factors`.
pub proc scale(p, factors, xs) {
    update(xs) |x, y| {
        scratch factor, exact;
        list.next(factors, factor);
        int.multiply(Whole[schoolbook](), x, factor, exact);
        int.shift_right(exact, p, y);
    }
    word.rewind(factors);
}

/// Multiplies each entry of the complex array `us` by that of `factors`.
pub proc multiply(p, factors: Parts, us: Parts) {
    scratch products: Parts;
    while us.re is not blank {
        scratch u: Parts, factor: Parts, exact: Parts;
        list.next(us.re, u.re);
        list.next(us.im, u.im);
        list.next(factors.re, factor.re);
        list.next(factors.im, factor.im);
        gaussian_product(Whole[schoolbook](), u, factor, exact);
        put_shifted(exact.re, p, products.re);
        put_shifted(exact.im, p, products.im);
    }
    word.rewind(factors.re);
    word.rewind(factors.im);
    replace(products.re, us.re);
    replace(products.im, us.im);
}

/// Runs the block on the real part of a complex array, and then on its imaginary part. Both go through
/// one tape, so that the table holds the block once.
pub inline proc each_part(us: Parts, body: block(xs)) {
    var done: 0..=2 = 0;
    while done < 2 {
        scratch xs;
        word.transfer(us.re, xs);
        word.transfer(us.im, us.re);
        body(xs);
        word.transfer(xs, us.im);
        done = done + 1;
    }
}

/// Halves each entry.
pub proc halve(xs) {
    scratch one;
    step one <- 1;
    shift_right(one, xs);
}

/// Exchanges two complex arrays.
pub proc swap(us: Parts, vs: Parts) {
    scratch held: Parts;
    transfer(us, held);
    transfer(vs, us);
    transfer(held, vs);
}

/// Moves the complex array `us` to `vs`, in place of whatever is there.
pub inline proc transfer(us: Parts, vs: Parts) {
    word.transfer(us.re, vs.re);
    word.transfer(us.im, vs.im);
}
