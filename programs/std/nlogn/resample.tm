//! Gaussian resampling, which turns a transform of prime lengths into one of powers of two.
//!
//! On one axis F_s = 2^(2 alpha^2) * B * F_t * A, where B = P_s^-1 * D * (1 + E)^-1 * C * P_t. All of
//! these but the transforms are real, so they work on one part of an array at a time.

use std.{counter, list, nat, ruler, word};
use std.mul.{Multiplier, schoolbook};
use std.nlogn.{band, gaussian, numbers, permute, shape, vector};
use std.nlogn.band.{Band};
use std.nlogn.gaussian.{Weights};
use std.nlogn.plan.{Plan};

/// Applies A along each axis, which takes the real array `xs` from shape s to shape t.
pub proc stretch[M_small: Multiplier](plan: Plan, weights: Weights, xs: list of int)
    require count(xs) == plan.shape.size and widest(xs) <= len(plan.p) + 2
    computes count(output(xs)) == plan.shape.padded
    cost 40 * plan.shape.padded * len(plan.p)
        * (count(plan.shape.t) * weights.a_reach + lg(plan.shape.padded)),
        calls(M_small) <= 2 * plan.shape.padded * count(plan.shape.t) * weights.a_reach
{
    shape.each_axis(plan.shape) |s, t| {
        scratch a;
        next_windows(t, weights.a_reach, weights.a, a);
        along_last_axis(s, t, xs) |row| {
            scratch image;
            band.apply[M_small](plan.p, Band(s, t, weights.a_reach, a), row, image);
            word.transfer(image, row);
        }
    }
    word.rewind(weights.a);
}

/// Applies B along each axis, which takes the real array `xs` from shape t to shape s.
pub proc shrink[M_small: Multiplier](plan: Plan, weights: Weights, xs: list of int)
    require count(xs) == plan.shape.padded and widest(xs) <= len(plan.p) + 2
    computes count(output(xs)) == plan.shape.size
    cost 20 * count(plan.shape.t)^2 * plan.shape.padded * len(plan.p)^2 * weights.e_reach / plan.alpha^2,
        calls(M_small)
            <= count(plan.shape.t)^2 * plan.shape.padded * len(plan.p) * weights.e_reach / plan.alpha^2
{
    shape.each_axis(plan.shape) |s, t| {
        scratch p_t, c, e, rounds, d, p_s_inverse, s_again;
        keys_of_p_t(s, t, p_t);
        nearest_points(s, t, c);
        next_windows(s, weights.e_reach, weights.e, e);
        count_rounds(plan.p, plan.alpha, s, t, rounds);
        vector.take(s, weights.d, d);
        permute.multiples(t, s, p_s_inverse);
        word.copy(s, s_again);
        along_last_axis(t, s, xs) |row| {
            permute.scatter(p_t, row);
            select(c, row);
            solve[M_small](plan.p, Band(s, s_again, weights.e_reach, e), rounds, row);
            vector.scale(plan.p, d, row);
            permute.scatter(p_s_inverse, row);
        }
    }
    word.rewind(weights.e);
    word.rewind(weights.d);
}

/// Has the block change each row of `from` entries into one of `to`, and then makes the last axis the
/// first, by sorting on the column. After d turns the axes are back in order.
inline proc along_last_axis(from: nat, to: nat, xs: list of int, body: block(row: list of int)) {
    scratch images, columns;
    while xs is not blank {
        scratch row;
        vector.take(from, xs, row);
        body(row);
        vector.extend(row, images);
    }
    vector.replace(images, xs);
    permute.indices(to, columns);
    permute.scatter(columns, xs);
}

/// Copies the weights of the next n windows.
proc next_windows(n: nat, reach: nat, moving weights -> inside, out windows: list of int) {
    scratch count;
    schoolbook(n, reach, count);
    nat.shift_in(0, count);
    vector.take(count, weights, windows);
}

/// P_t takes entry k from place -s k modulo t.
proc keys_of_p_t(s: nat, t: nat, out keys: list of nat)
    computes all(k < t: keys[-s * k % t] == k)
{
    scratch factor, sources;
    word.copy(t, factor);
    nat.subtract(s, factor);
    permute.multiples(factor, t, sources);
    permute.invert(sources, keys);
}

proc nearest_points(s: nat, t: nat, out cs: list of nat) {
    numbers.below(s) |j| {
        scratch c;
        gaussian.nearest(s, t, j, c);
        list.put(c, cs);
    }
    word.rewind(cs);
}

/// C: keeps the entries at the rising places `cs`.
proc select(cs: list of nat, row: list of int)
    computes all(l < count(cs): output(row)[l] == row[cs[l]])
{
    scratch place, kept;
    nat.set(0, place);
    list.each(cs) |c| {
        while nat.compare(place, c) < 0 {
            list.skip(row);
            nat.increment(place);
        }
        list.pass(row, kept);
        nat.increment(place);
    }
    word.to_end(row);
    vector.replace(kept, row);
}

/// The norm of E is below 2^(-8 alpha^2 (t - s) / t), so this many rounds of `solve` give p bits.
proc count_rounds(p: ruler, alpha: nat, s: nat, t: nat, out rounds: nat)
    computes rounds = ceil(len(p) * t / (8 * alpha^2 * (t - s)))
{
    scratch gain;
    word.copy(t, gain);
    nat.subtract(s, gain);
    numbers.scale(alpha, gain);
    numbers.scale(alpha, gain);
    numbers.scale_by(8, gain);
    ruler.to_nat(p, rounds);
    numbers.scale(t, rounds);
    numbers.divide_up(gain, rounds);
}

/// Replaces `row` by the x with (1 + E) x = h, where h is half of it, by rounds of x <- h - E x.
proc solve[M_small: Multiplier](p: ruler, e: Band, rounds: nat, row: list of int) {
    scratch half;
    word.copy(row, half);
    vector.halve(half);
    word.clear(row);
    word.copy(half, row);
    counter.times(rounds) {
        scratch image;
        band.apply[M_small](p, e, row, image);
        word.clear(row);
        word.copy(half, row);
        vector.subtract(image, row);
    }
}
