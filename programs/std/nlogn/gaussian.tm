//! The weights of Gaussian resampling.
//!
//! On an axis, s points and t points lie evenly round one circle. Point j of the s is nearest to point
//! c_j = [t j / s] of the t, and beta_j = t j / s - c_j. The weights are those of three matrices:
//!
//! - A has e^(-pi (j - s k / t)^2 / alpha^2) / (2 alpha) in row k and column j.
//! - E has e^(-pi alpha^2 ((t j / s - c_l)^2 - beta_j^2)) in row l and column j, but 0 on its diagonal.
//! - D has e^(pi alpha^2 beta_l^2) / 2^(2 alpha^2 - 2) in row l of its diagonal.

use std.{counter, int, list, nat, ruler, sizes, word};
use std.fixed.complex.{Parts};
use std.mul.{schoolbook};
use std.nlogn.{numbers, shape, vector};
use std.nlogn.exponential.{Setting, evaluate};
use std.nlogn.plan.{Plan};

/// The weights of A, E and D, axis after axis, and how far the windows of A and E reach.
pub record Weights(a: list of int, e: list of int, d: list of int, a_reach: nat, e_reach: nat);

/// Works out all the weights.
pub proc tabulate(plan: Plan, setting: Setting, out weights: Weights)
    cost count(plan.shape.t) * plan.r * weights.a_reach * len(setting.q)^3
{
    reaches(plan, weights.a_reach, weights.e_reach);
    shape.each_axis(plan.shape) |s, t| {
        let axis = Axis(s, t, plan.alpha);
        list_a(setting, axis, weights.a_reach, weights.a);
        list_e(setting, axis, weights.e_reach, weights.e);
        list_d(setting, axis, weights.d);
    }
    word.rewind(weights.a);
    word.rewind(weights.e);
    word.rewind(weights.d);
}

/// Writes c_j = [t j / s].
pub proc nearest(s: nat, t: nat, j: nat, out c: nat)
    require s >= 1
    computes c = (2 * t * j + s) / (2 * s)
    cost 12 * (len(t) + len(j) + 2) * (len(s) + len(j) + 4)
{
    scratch doubled;
    schoolbook(t, j, doubled);
    nat.shift_in(0, doubled);
    sizes.quotient(doubled, s, c);
    nat.increment(c);
    nat.halve(c);
}

record Axis(s: nat, t: nat, alpha: nat);

/// Further out than alpha * sqrt(p) / 2 for A, and sqrt(p) / (2 alpha) for E, the weights are below one
/// unit. A window is one shorter on its left, so E's is given one more.
proc reaches(plan: Plan, out a_reach: nat, out e_reach: nat) {
    ruler.to_nat(plan.p, e_reach);
    numbers.sqrt_up(e_reach);
    schoolbook(e_reach, plan.alpha, a_reach);
    nat.increment(a_reach);
    nat.halve(a_reach);
    numbers.divide_up(plan.alpha, e_reach);
    nat.increment(e_reach);
    nat.halve(e_reach);
    nat.increment(e_reach);
}

proc list_a(setting: Setting, axis: Axis, reach: nat, moving weights: end -> end) {
    scratch below;
    schoolbook(axis.alpha, axis.t, below);
    numbers.square(below);
    numbers.below(axis.t) |k| {
        scratch product, centre;
        schoolbook(axis.s, k, product);
        sizes.quotient(product, axis.t, centre);
        each_distance(axis, reach, centre, k) |above| {
            scratch value: Parts, weight;
            numbers.square(above);
            evaluate(setting, 2, above, below, value);
            int.on_magnitude(value.re, weight) |from, to| {
                sizes.quotient(from, axis.alpha, to);
                nat.halve(to);
            }
            list.put(weight, weights);
        }
    }
}

proc list_e(setting: Setting, axis: Axis, reach: nat, moving weights: end -> end) {
    scratch below;
    word.copy(axis.s, below);
    numbers.square(below);
    numbers.below(axis.s) |l| {
        scratch c;
        nearest(axis.s, axis.t, l, c);
        each_distance(axis, reach, l, c) |above| {
            scratch offset, value: Parts;
            offset_squared(axis, above, offset);
            numbers.scale(axis.alpha, above);
            numbers.square(above);
            nat.subtract(offset, above);
            // Only on the diagonal is c_l the point nearest to j.
            if nat.is_digit(above, 0) {
                vector.zero(value.re);
            } else {
                evaluate(setting, 2, above, below, value);
            }
            list.put(value.re, weights);
        }
    }
}

proc list_d(setting: Setting, axis: Axis, moving weights: end -> end) {
    scratch below, bits, down;
    word.copy(axis.s, below);
    numbers.square(below);
    word.copy(axis.alpha, bits);
    numbers.square(bits);
    nat.decrement(bits);
    nat.shift_in(0, bits);
    ruler.from_nat(bits, down);
    numbers.below(axis.s) |l| {
        scratch position, above, value: Parts;
        schoolbook(axis.t, l, position);
        offset_squared(axis, position, above);
        evaluate(setting, 0, above, below, value);
        vector.put_shifted(value.re, down, weights);
    }
}

/// Runs the block on |t j - s k| for each j in the window round `centre`.
inline proc each_distance(axis: Axis, reach: nat, centre: nat, k: nat, body: block(distance: nat)) {
    // Both terms are t * reach too large, which keeps them natural numbers.
    scratch position, target, width;
    schoolbook(axis.t, centre, position);
    schoolbook(axis.s, k, target);
    counter.times(reach) {
        nat.add(axis.t, target);
    }
    word.copy(reach, width);
    nat.shift_in(0, width);
    counter.times(width) {
        scratch distance;
        nat.add(axis.t, position);
        word.copy(position, distance);
        let _before = nat.distance(target, distance);
        body(distance);
    }
}

/// Writes (alpha * s * beta_j)^2, given any `x` that is t j or -t j modulo s.
proc offset_squared(axis: Axis, x: nat, out offset: nat) {
    scratch down, up;
    word.copy(x, down);
    numbers.reduce(axis.s, down);
    word.copy(axis.s, up);
    nat.subtract(down, up);
    nat.min(down, up, offset);
    numbers.scale(axis.alpha, offset);
    numbers.square(offset);
}
