//! The tapes that a step keeps while it calls itself.
//!
//! Each is a stack, with a word for every step that is under way. Walking past those words costs O(n), so
//! a step does it once for a whole batch of inner products, and not once for each.

use std.{stack, word};
use std.fixed.complex.{Parts};
use std.nlogn.chirp.{Chirps};
use std.nlogn.gaussian.{Weights};
use std.nlogn.plan.{Plan};

/// One step's plan and tables, the array `u` that it is working on, and the array `v` that waits.
pub record Level(plan: Plan, weights: Weights, chirps: Chirps, u: Parts, v: Parts);

/// Everything that the recursion uses. A call multiplies `x` by `y` on `z`. A batch waits on `operands`,
/// and its results gather on `products`. The number `forced` counts the steps that are still to be forced.
pub record Work(level: Level, x, y, z, operands, products, forced);

/// Writes x * y on `z`, and erases `x` and `y`. Apart from `forced`, the other tapes are blank from their
/// heads on, before and after.
pub interface Recursion(work: Work);

/// Moves past the level, so that the next finds its tapes blank.
pub proc suspend(moving level: Level) {
    each_tape(level) |tape| {
        stack.open(tape);
    }
}

/// Goes back to the level that was last suspended.
pub proc resume(moving level: Level) {
    each_tape(level) |tape| {
        stack.drop(tape);
    }
}

/// Erases the level.
pub proc discard(level: Level) {
    each_tape(level) |tape| {
        word.clear(tape);
    }
}

inline proc each_tape(moving level: Level, body: block(tape)) {
    body(level.plan.shape.s);
    body(level.plan.shape.t);
    body(level.plan.shape.size);
    body(level.plan.b);
    body(level.plan.p);
    body(level.plan.gamma);
    body(level.plan.w);
    body(level.plan.alpha);
    body(level.plan.r);
    body(level.weights.a);
    body(level.weights.e);
    body(level.weights.d);
    body(level.weights.a_reach);
    body(level.weights.e_reach);
    body(level.chirps.before.re);
    body(level.chirps.before.im);
    body(level.chirps.kernel.re);
    body(level.chirps.kernel.im);
    body(level.chirps.after.re);
    body(level.chirps.after.im);
    body(level.u.re);
    body(level.u.im);
    body(level.v.re);
    body(level.v.im);
}
