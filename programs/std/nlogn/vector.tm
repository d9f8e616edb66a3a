//! Arrays, and the maps that work on them entry by entry.
//!
//! A real array is a list of integers, scaled by 2^p, in row-major order. A complex one is two such
//! lists. All rounding is toward zero. These maps make one product for each entry, and a step can afford
//! O(p^2) for that, so they use schoolbook.

use std.{counter, int, list, nat, word};
use std.fixed.complex.{Parts, gaussian_product};
use std.mul.{Whole, schoolbook};

/// A complex array.
pub record Vector(re: list of int, im: list of int);

/// Copies the next n entries of `xs` to a list of their own, and passes them.
pub proc take(n: nat, moving xs -> inside, out row: list)
    computes count(row) == n
    cost 2 * len(row) + 5 * n + 8 * len(n) + 12
{
    counter.times(n) {
        list.pass(xs, row);
    }
    word.rewind(row);
}

/// Writes the list `row` at the end of `xs`.
pub inline proc extend(row: list, moving xs: end -> end)
    cost 2 * len(row) + 2
{
    word.append(row, xs);
    word.rewind(row);
}

/// Moves `new`, whose head is at its end, to `xs`, whose head is too.
pub proc replace(moving new: end -> blank, moving xs: end -> list)
    cost 3 * abs(moved(new)) + abs(moved(xs)) + 9
{
    word.erase_back(xs);
    word.rewind(new);
    word.transfer(new, xs);
}

/// Replaces each entry by what the block writes on a blank tape.
pub inline proc update(xs: list, body: block(x, out y))
    cost 7 * len(xs) + 10 * len(output(xs)) + 10 * count(xs) + 8, calls(body) <= count(xs)
{
    scratch ys;
    list.map(xs, ys) |x, y| {
        body(x, y);
    }
    word.transfer(ys, xs);
}

/// Writes the integer zero.
pub inline proc zero(out x: int)
    computes x = 0
    cost 2
{
    step x <- '+', right(x);
    step x <- 0, left(x);
}

/// Writes x / 2^k as a new last entry of `xs`, where the ruler `by` has k cells.
pub proc put_shifted(x: int, by: ruler, moving xs: end -> end)
    cost 7 * len(x) + 30
{
    scratch shifted;
    int.shift_right(x, by, shifted);
    list.put(shifted, xs);
}

/// Divides each entry by 2^k, where the ruler `by` has k cells.
pub proc shift_right(by: ruler, xs: list of int)
    computes all(i < count(xs): abs(output(xs)[i] * 2^len(by) - xs[i]) < 2^len(by))
    cost 17 * len(xs) + 20 * count(xs) + 10
{
    update(xs) |x, y| {
        int.shift_right(x, by, y);
    }
}

/// Multiplies each entry by 2^k, where the ruler `by` has k cells.
pub proc shift_left(by: ruler, xs: list of int)
    computes all(i < count(xs): output(xs)[i] == xs[i] * 2^len(by))
    cost 17 * len(xs) + count(xs) * (10 * len(by) + 20) + 10
{
    update(xs) |x, y| {
        int.on_magnitude(x, y) |from, to| {
            nat.shift_left(from, by, to);
        }
    }
}

/// Halves each entry.
pub proc halve(xs: list of int)
    computes all(i < count(xs): abs(2 * output(xs)[i] - xs[i]) <= 1)
    cost 17 * len(xs) + 20 * count(xs) + 20
{
    scratch one;
    step one <- 1;
    shift_right(one, xs);
}

/// Changes the sign of each entry.
pub proc negate(xs: list of int)
    computes all(i < count(xs): output(xs)[i] == -xs[i])
    cost 2 * len(xs) + 5 * count(xs) + 5
{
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
pub proc subtract(xs: list of int, rests: list of int)
    require count(xs) == count(rests)
    computes all(i < count(xs): output(rests)[i] == rests[i] - xs[i])
    cost 20 * (len(xs) + len(rests)) + 20 * count(xs) + 12
{
    update(rests) |rest, difference| {
        scratch x;
        list.next(xs, x);
        int.subtract(x, rest);
        word.copy(rest, difference);
    }
    word.rewind(xs);
}

/// Multiplies each entry of the real array `xs` by that of `factors`.
pub proc scale(p: ruler, factors: list of int, xs: list of int)
    require count(factors) == count(xs)
    computes all(i < count(xs): abs(output(xs)[i] * 2^len(p) - xs[i] * factors[i]) < 2^len(p))
    cost 2 * count(xs) * (widest(xs) + 10) * (widest(factors) + 12) + 12
{
    update(xs) |x, y| {
        scratch factor, exact;
        list.next(factors, factor);
        int.multiply(Whole[schoolbook](), x, factor, exact);
        int.shift_right(exact, p, y);
    }
    word.rewind(factors);
}

/// Multiplies each entry of the complex array `us` by that of `factors`.
pub proc multiply(p: ruler, factors: Vector, us: Vector)
    require count(factors.re) == count(us.re)
    computes count(output(us.re)) == count(us.re)
    cost 8 * count(us.re) * (max(widest(us.re), widest(us.im)) + 6)
        * (max(widest(factors.re), widest(factors.im)) + 6) + 30
{
    scratch products: Vector;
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
pub inline proc each_part(us: Vector, body: block(xs: list of int))
    cost 6 * (len(us.re) + len(us.im) + len(output(us.re)) + len(output(us.im))) + 16, calls(body) <= 2
{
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

/// Exchanges two complex arrays.
pub proc swap(us: Vector, vs: Vector)
    cost 4 * (len(us.re) + len(us.im) + len(vs.re) + len(vs.im)) + 19
{
    scratch held: Vector;
    transfer(us, held);
    transfer(vs, us);
    transfer(held, vs);
}

/// Moves the complex array `us` to `vs`, in place of whatever is there.
pub inline proc transfer(us: Vector, vs: Vector)
    cost 2 * (max(len(us.re), len(vs.re)) + max(len(us.im), len(vs.im))) + 4
{
    word.transfer(us.re, vs.re);
    word.transfer(us.im, vs.im);
}
