//! Products modulo 2^N + 1: the recursion of Schönhage and Strassen.

use std.{nat, stack};
use std.fermat.{fft, plan, polynomial, residue};
use std.fermat.plan.{Plan};
use std.mul.{schoolbook};

/// Takes the top residues, both of N bits, off `xs` and `ys`, and pushes their product on `zs`.
///
/// Above `THRESHOLD` bits, N is first rounded up to a multiple of its plan's K. That changes only an N
/// from outside: those of the recursive calls are such multiples already.
///
/// Each of the lg lg N levels has up to three times the bits of the one above it. The last term of the
/// bound is for low thresholds, near which a level is hardly narrower than the one above.
pub proc multiply[THRESHOLD: 12..](
    moving xs: end -> end,
    moving ys: end -> end,
    moving zs: end -> end,
    sizes: Plan,
)
    cost abs(moved(xs)) * 3^lg(abs(moved(xs)), 2) * (40 + THRESHOLD / 30 + 500000 / THRESHOLD^2)
{
    {
        scratch width: ruler;
        if measure[THRESHOLD](xs, width) {
            multiply_directly(width, xs, ys, zs);
            return;
        }
        plan.push(width, sizes.count, sizes.levels, sizes.piece);
    }
    {
        scratch width: ruler;
        plan.coefficient_width(sizes, width);
        polynomial.cut(sizes, width, xs);
        polynomial.cut(sizes, width, ys);
    }
    fft.evaluate(sizes, xs);
    fft.evaluate(sizes, ys);
    // The products come out in reverse order, which is how `interpolate` wants them.
    step right(zs);
    while not residue.is_empty(xs) {
        multiply[THRESHOLD](xs, ys, zs, sizes);
    }
    step left(xs, ys);
    fft.interpolate(sizes, zs);
    polynomial.join(sizes, zs);
    stack.drop(sizes.count);
    stack.drop(sizes.levels);
    stack.drop(sizes.piece);
}

/// Writes a ruler of N cells, and says whether N is at most `THRESHOLD`.
inline proc measure[THRESHOLD: 12..](xs: end, out width: ruler) -> bool {
    var cells: 0..=(THRESHOLD + 1) = 0;
    step left(xs);
    step left(xs);
    while xs is bit {
        cells = if cells > THRESHOLD { cells } else { cells + 1 };
        step width <- 1, left(xs), right(width);
    }
    step left(width), right(xs);
    while xs is bit {
        step left(width), right(xs);
    }
    step right(xs, width);
    return cells <= THRESHOLD;
}

/// The base case: a whole product by schoolbook, whose high half is then taken from its low half.
inline proc multiply_directly(
    moving width: ruler -> end,
    moving xs: end -> end,
    moving ys: end -> end,
    moving zs: end -> end,
) {
    scratch x: nat, y: nat, z: nat;
    pop_nat(xs, x);
    pop_nat(ys, y);
    schoolbook(x, y, z);
    // This also brings the heads of x and y back to where they were.
    while width is not blank {
        step zs <- bit(z), z <- bit(z), x <- blank, y <- blank, right(width, x, y, z, zs);
    }
    step x <- blank, y <- blank;
    residue.wrap(0, z, zs);
}

/// Moves the top residue to `x` as a natural number, which starts N cells before the head.
inline proc pop_nat(moving xs: end -> end, moving x: blank -> nat) {
    step left(xs);
    let ending = xs;
    step xs <- blank, left(xs, x);
    while xs is 0 {
        step xs <- blank, left(xs, x);
    }
    while xs is bit {
        step x <- xs, xs <- blank, left(xs, x);
    }
    step right(xs, x);
    if ending == residue.one_more {
        nat.increment(x);
    } else if x is blank {
        step x <- 0;
    }
}
