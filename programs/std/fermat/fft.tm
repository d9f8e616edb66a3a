//! The fast Fourier transform modulo 2^n + 1, in sequential passes.
//!
//! It works on the top frame of a stack of residues: K of them, where K is a power of two that divides
//! n. As 2^n = -1, the number t = 1 / 2^(n/K) is a root of unity of order 2K, and multiplying by its
//! powers is shifting.
//!
//! The frame is a row of blocks, each a polynomial modulo X^(2h) - r^2 for an r of its own. A level
//! replaces each by its remainders modulo X^h - r and X^h + r. Putting all of the first kind before all
//! of the second keeps the exponents of r in arithmetic progression, and the results in order.

use std.word;
use std.fermat.{plan, residue};
use std.fermat.plan.{Plan};

/// Replaces the coefficients of a polynomial modulo X^K + 1 by its values at t, t^3, t^5, ...
pub inline proc evaluate(sizes: Plan, frame: end)
    cost (len(sizes.levels) + 2) * (4 * len(frame) + 20 * len(sizes.count)) + 100
{
    scratch stride: ruler;
    transform(true, sizes, stride, frame);
}

/// Undoes `evaluate`, given the values in reverse order. Leaves the coefficients normal.
pub proc interpolate(sizes: Plan, frame: end)
    cost (len(sizes.levels) + 5) * (4 * len(frame) + 20 * len(sizes.count)) + 100
{
    // A transform of those values gives K / t^j times coefficient j.
    scratch stride: ruler, shift;
    transform(false, sizes, stride, frame);
    divide_each(shift, frame) {
        lengthen(stride, shift);
    }
    word.erase_back(shift);
    lengthen(sizes.levels, shift);
    divide_each(shift, frame) {}
}

/// Evaluates at the odd or the even powers of t, and leaves a ruler of n / K cells on `stride`.
proc transform(odd: bool, sizes: Plan, out stride: ruler, frame: end) {
    scratch half: ruler, differences;
    word.copy(sizes.count, half);
    measure_top(frame, stride);
    plan.along(sizes.levels) {
        plan.halve(half);
        plan.halve(stride);
        scratch lows, highs;
        deal(half, differences, lows, highs);
        deal(half, frame, lows, highs);
        combine(odd, half, stride, lows, highs, frame, differences);
    }
    word.rewind(differences);
    word.append(differences, frame);
}

/// Writes a ruler of n cells.
inline proc measure_top(frame: end, out width: ruler) {
    step left(frame);
    step left(frame);
    while frame is bit {
        step width <- 1, left(frame), right(width);
    }
    step left(width), right(frame);
    while frame is bit {
        step left(width), right(frame);
    }
    step right(frame, width);
}

/// Empties `frame` into two queues: the low half of each block into one, and the high into the other.
inline proc deal(
    half: ruler,
    moving frame: end -> end,
    moving lows: start -> start,
    moving highs: start -> start,
) {
    while not residue.is_empty(frame) {
        plan.along(half) {
            residue.pop(frame, highs);
            residue.normalise(highs);
        }
        plan.along(half) {
            residue.pop(frame, lows);
        }
    }
}

/// Empties the queues through butterflies. Block j is shifted by 2j strides, and one more if `odd`.
inline proc combine(
    odd: bool,
    half: ruler,
    stride: ruler,
    moving lows: start -> blank,
    moving highs: start -> blank,
    moving sums: end -> end,
    moving differences: end -> end,
) {
    scratch shift;
    if odd {
        lengthen(stride, shift);
    }
    while lows is not blank {
        plan.along(half) {
            residue.butterfly(shift, lows, highs, sums, differences);
        }
        lengthen(stride, shift);
        lengthen(stride, shift);
    }
}

/// Divides each residue by 2 to the length of `shift`, and runs the block after each.
inline proc divide_each(moving shift: end -> end, frame: end, body: block) {
    scratch queue;
    while not residue.is_empty(frame) {
        residue.pop(frame, queue);
        residue.normalise(queue);
    }
    while queue is not blank {
        residue.divide(shift, queue, frame);
        body();
    }
}

/// Lengthens `shift`, whose head is after its end.
inline proc lengthen(by: ruler, moving shift: end -> end) {
    word.append(by, shift);
    word.rewind(by);
}
