//! The heart of Theorem 4.1: a transform, undone by another algorithm, comes back transposed.

use std.{counter, list, nat, word};
use std.dft.bluestein.{dft};
use std.dft.ring.{Ring, Slices, powers, scale};
use std.mul.{schoolbook};

/// An array of size l1 x n1 x n2 x l2, whose two middle axes are to be swapped.
pub record Axes(l1: nat, n1: nat, n2: nat, l2: nat);

/// Writes `a` on `t` with its middle axes swapped. No entry is ever moved past another.
pub proc transpose_in(ring: Ring, axes: Axes, a: bits, out t: bits)
    cost calls(ring.multiply_polynomials) <= 3, calls(ring.average) <= 3, calls(ring.chirps) <= 3,
        calls(ring.root) <= 1, calls(ring.times) <= (7 * axes.l1 * axes.l2 + 1) * axes.n1 * axes.n2
{
    scratch n: nat, n1_l2: nat, l1_n2: nat, x: list;
    schoolbook(axes.n1, axes.n2, n);
    schoolbook(axes.n1, axes.l2, n1_l2);
    schoolbook(axes.l1, axes.n2, l1_n2);

    ring.encode(a, x); // Step 1: R, the entries as elements.
    dft(ring, Slices(axes.l1, n, axes.l2), false, x); // Step 2: S, by transforms of length n.
    dft(ring, Slices(axes.l1, axes.n2, n1_l2), true, x); // Step 3: U, back along n2.
    twiddle(ring, axes, n, x); // Step 4: V.
    dft(ring, Slices(l1_n2, axes.n1, axes.l2), true, x); // Step 5: W, back along n1.
    ring.decode(n, x, t); // Step 6: scale and round.
}

/// Multiplies entry (i1, j2, k1, i2) by zeta_n^(j2 * k1).
proc twiddle(ring: Ring, axes: Axes, n: nat, x: list) {
    scratch factors: list;
    twiddle_factors(ring, axes, n, factors);
    scale(ring, Slices(axes.l1, n, axes.l2), factors, x);
}

/// Row j2 + 1 is row j2 times row 1, entry by entry, so the table is made in tape order.
proc twiddle_factors(ring: Ring, axes: Axes, n: nat, out factors: list) {
    scratch first: list, row: list;
    {
        scratch zeta, one;
        ring.root(n, false, zeta);
        powers(ring, zeta, axes.n1, first);
        ring.one(one);
        counter.times(axes.n1) {
            list.put(one, factors);
        }
    }
    scratch later_rows: bits;
    word.copy(axes.n2, later_rows);
    nat.decrement(later_rows);
    while counter.count_down(later_rows) {
        if row is blank {
            word.copy(first, row);
        } else {
            multiply_rows(ring, first, row);
        }
        word.append(row, factors);
        word.rewind(row);
    }
    word.rewind(factors);
}

proc multiply_rows(ring: Ring, first: list, row: list) {
    scratch next: list;
    list.map(row, next) |entry, product| {
        scratch factor;
        list.next(first, factor);
        ring.times(factor, entry, product);
    }
    word.rewind(first);
    word.transfer(next, row);
}
