//! One step of the recursion: a product as a convolution, by three transforms.

use std.word;
use std.mul.{Multiplier};
use std.nlogn.{chinese, vector};
use std.nlogn.transform.{prepare, transform};
use std.nlogn.work.{Recursion, Work};

/// Writes x * y on `z`, and erases `x` and `y`. The level has its plan, and is left to be cleared.
pub proc one_step[M: Recursion, M_small: Multiplier](work: Work) {
    prepare(work.level);
    chinese.split(work.level.plan, work.x, work.level.u);
    chinese.split(work.level.plan, work.y, work.level.v);
    word.clear(work.x);
    word.clear(work.y);

    transform[M, M_small](work);
    vector.swap(work.level.u, work.level.v);
    transform[M, M_small](work);
    vector.multiply(work.level.plan.p, work.level.v, work.level.u);
    // The convolution is real, so the inverse transform is the transform of the conjugate.
    vector.negate(work.level.u.im);
    transform[M, M_small](work);

    chinese.join(work.level.plan, work.level.u.re, work.z);
}
