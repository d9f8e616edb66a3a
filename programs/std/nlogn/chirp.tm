//! Bluestein's chirps a+ and a-, which have e^(pi i (k_d / r +- the sum of k_i^2 / t_i)) at index k.
//!
//! The term k_d / r turns a cyclic convolution along the last axis into a negacyclic one. A chirp is an
//! outer product of one short table for each axis: a series for each entry would break the time bound.

use std.{counter, list, nat, word};
use std.fixed.complex.{Parts};
use std.nlogn.{numbers, synthetic, vector};
use std.nlogn.exponential.{Setting, evaluate};
use std.nlogn.plan.{Plan};
use std.nlogn.vector.{Vector};

/// Three complex arrays of shape t: `before` is a-, `kernel` is G(a+), and `after` is conj(a+).
pub record Chirps(before: Vector, kernel: Vector, after: Vector);

/// Works out all three.
pub proc tabulate(plan: Plan, setting: Setting, out chirps: Chirps)
    cost 2 * count(plan.shape.t) * plan.r * len(setting.q)^3 + 20 * plan.shape.padded * len(plan.p)^2
{
    chirp(plan, setting, true, chirps.before);
    chirp(plan, setting, false, chirps.kernel);
    word.copy(chirps.kernel.re, chirps.after.re);
    word.copy(chirps.kernel.im, chirps.after.im);
    vector.negate(chirps.after.im);
    synthetic.forward(plan, chirps.kernel);
}

proc chirp(plan: Plan, setting: Setting, minus: bool, out result: Vector) {
    scratch table: Vector;
    list.each(plan.shape.t) |t| {
        scratch factors: Vector;
        let is_last_axis = table.re is blank;
        list_factors(setting, minus, is_last_axis, t, factors);
        if not is_last_axis {
            outer_product(plan.p, table, factors);
        }
        vector.transfer(factors, table);
    }
    vector.transfer(table, result);
}

/// Lists e^(pi i k (1 +- k) / t) for k from 0 to t - 1, or without `twisted` e^(+-pi i k^2 / t).
proc list_factors(setting: Setting, minus: bool, twisted: bool, t: nat, out factors: Vector) {
    scratch period;
    word.copy(t, period);
    nat.shift_in(0, period);
    numbers.below(t) |k| {
        scratch above, factor: Parts;
        if minus {
            word.copy(period, above);
            nat.subtract(k, above);
        } else {
            word.copy(k, above);
        }
        if twisted {
            nat.increment(above);
        }
        numbers.scale(k, above);
        numbers.reduce(period, above);
        evaluate(setting, 1, above, t, factor);
        list.put(factor.re, factors.re);
        list.put(factor.im, factors.im);
    }
    word.rewind(factors.re);
    word.rewind(factors.im);
}

/// Replaces each entry of `outer` by its products with all the entries of `inner`.
proc outer_product(p: ruler, inner: Vector, outer: Vector) {
    scratch repeated: Vector;
    spread(inner.re, outer.re, repeated.re);
    spread(inner.im, outer.im, repeated.im);
    vector.multiply(p, repeated, outer);
}

/// Repeats each entry of `outer` once for each of `inner`, and lists `inner` once for each of `outer`.
proc spread(inner: list of int, outer: list of int, out repeated: list of int) {
    scratch count, stretched;
    nat.set(0, count);
    list.count(inner, count);
    list.each(outer) |entry| {
        counter.times(count) {
            list.put(entry, stretched);
        }
        vector.extend(inner, repeated);
    }
    word.rewind(repeated);
    word.rewind(stretched);
    word.transfer(stretched, outer);
}
