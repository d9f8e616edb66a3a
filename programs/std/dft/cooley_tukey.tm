//! The heart of Theorem 4.1: a transform, undone by another algorithm, comes back transposed.

use std.{counter, list, nat, word};
use std.dft.bluestein.{dft};
use std.dft.ring.{Ring, Slices, powers, scale};
use std.mul.{schoolbook};

/// An array of size l1 x n1 x n2 x l2, whose two middle axes are to be swapped.
pub record Axes(l1, n1, n2, l2);

/// Writes `a` on `t` with its middle axes swapped. No entry is ever moved past another.
/// Cost: three convolutions, and O(1) products in the ring for each entry.
pub proc transpose_in(ring: Ring, axes: Axes, a, t) {
    scratch n, n1_l2, l1_n2, x;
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
proc twiddle(ring: Ring, axes: Axes, n, x) {
    scratch factors;
    twiddle_factors(ring, axes, n, factors);
    scale(ring, Slices(axes.l1, n, axes.l2), factors, x);
}

/// Row j2 + 1 is row j2 times row 1, entry by entry, so the table is made in tape order.
proc twiddle_factors(ring: Ring, axes: Axes, n, factors) {
    scratch first, row;
    {
        scratch zeta, one;
        ring.root(n, false, zeta);
        powers(ring, zeta, axes.n1, first);
        ring.one(one);
        counter.times(axes.n1) {
            list.put(one, factors);
        }
    }
    scratch later_rows;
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

proc multiply_rows(ring: Ring, first, row) {
    scratch next;
    list.map(row, next) |entry, product| {
        scratch factor;
        list.next(first, factor);
        ring.times(factor, entry, product);
    }
    word.rewind(first);
    word.transfer(next, row);
}
