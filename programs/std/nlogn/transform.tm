//! The transform F of prime lengths: Gaussian resampling, round Bluestein's trick, round products in R.

use std.mul.{Multiplier};
use std.nlogn.{chirp, gaussian, inner, resample, synthetic, vector};
use std.nlogn.work.{Level, Recursion, Work};

/// Works out the tables for the level's plan. They serve any number of transforms.
pub proc prepare(level: Level) {
    gaussian.tabulate(level.plan, level.weights);
    chirp.tabulate(level.plan, level.chirps);
}

/// Replaces the array `u`, of shape s, by F u. Its entry j is the mean over k of u_k times
/// e^(-2 pi i (j_1 k_1 / s_1 + ... + j_d k_d / s_d)).
pub proc transform[M: Recursion, M_small: Multiplier](work: Work) {
    vector.each_part(work.level.u) |xs| {
        resample.stretch[M_small](work.level.plan, work.level.weights, xs);
    }
    bluestein[M](work);
    vector.each_part(work.level.u) |xs| {
        resample.shrink[M_small](work.level.plan, work.level.weights, xs);
        vector.shift_left(work.level.plan.gamma, xs);
    }
}

/// The transform of shape t, as a convolution over R: F_t u = conj(a+) * G^-1(G(a- * u) . G(a+)).
proc bluestein[M: Recursion](work: Work) {
    vector.multiply(work.level.plan.p, work.level.chirps.before, work.level.u);
    synthetic.forward(work.level.plan, work.level.u);
    inner.multiply_rows[M](work);
    synthetic.backward(work.level.plan, work.level.u);
    vector.multiply(work.level.plan.p, work.level.chirps.after, work.level.u);
}
