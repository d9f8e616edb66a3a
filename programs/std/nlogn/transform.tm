//! The transform F of prime lengths: Gaussian resampling, round Bluestein's trick, round products in R.

use std.mul.{Multiplier, Product};
use std.nlogn.{chirp, exponential, gaussian, inner, resample, synthetic, vector};
use std.nlogn.chirp.{Chirps};
use std.nlogn.exponential.{Setting};
use std.nlogn.gaussian.{Weights};
use std.nlogn.plan.{Plan};
use std.nlogn.vector.{Vector};

/// All that a transform needs and that does not depend on its input.
pub record Tables(weights: Weights, chirps: Chirps);

/// Works out the tables, which serve any number of transforms.
pub proc tabulate(plan: Plan, out tables: Tables)
    cost 4 * count(plan.shape.t) * plan.r * tables.weights.a_reach * len(plan.p)^3
        + 20 * plan.shape.padded * len(plan.p)^2
{
    scratch setting: Setting;
    exponential.prepare(plan.p, setting);
    gaussian.tabulate(plan, setting, tables.weights);
    chirp.tabulate(plan, setting, tables.chirps);
}

/// Replaces `u`, an array of shape s in the unit disc, by F u. Its entry j is the mean over k of u_k times
/// e^(-2 pi i (j_1 k_1 / s_1 + ... + j_d k_d / s_d)). The error is less than 2^gamma * (T lg T + 2dp) units.
/// `by` makes the inner products, and `M_small` those of the resampling.
pub proc transform[M_small: Multiplier](by: Product, plan: Plan, tables: Tables, u: Vector)
    require count(u.re) == plan.shape.size and max(widest(u.re), widest(u.im)) <= len(plan.p) + 2
    cost 40 * count(plan.shape.t)^2 * plan.shape.padded * len(plan.p)^2,
        calls(by.multiply) <= 4 * plan.shape.padded / plan.r
{
    vector.each_part(u) |xs| {
        resample.stretch[M_small](plan, tables.weights, xs);
    }
    bluestein(by, plan, tables.chirps, u);
    vector.each_part(u) |xs| {
        resample.shrink[M_small](plan, tables.weights, xs);
        vector.shift_left(plan.gamma, xs);
    }
}

/// The transform of shape t, as a convolution over R: F_t u = conj(a+) * G^-1(G(a- * u) . G(a+)).
proc bluestein(by: Product, plan: Plan, chirps: Chirps, u: Vector) {
    vector.multiply(plan.p, chirps.before, u);
    synthetic.forward(plan, u);
    inner.multiply_rows(by, plan, chirps.kernel, u);
    synthetic.backward(plan, u);
    vector.multiply(plan.p, chirps.after, u);
}
