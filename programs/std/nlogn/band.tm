//! Cyclic band matrices: each entry of the image is a weighted sum over a window of the row.
//!
//! These are the only small products of which an entry needs more than O(1). It needs O(p^(3/4)), so each
//! must take O(p^(5/4)) steps for the time bound to hold.

use std.{counter, int, list, nat, word};
use std.mul.{Multiplier, Whole};
use std.nlogn.{numbers, vector};

/// A matrix from rows of s entries to rows of n, where n >= s. Entry k of the image is a sum over the j
/// with -reach < j - floor(s k / n) <= reach, taken modulo s. `weights` lists the windows in turn.
pub record Band(s: nat, n: nat, reach: nat, weights: list of int);

/// Writes the image of `row`. Each sum is exact, and is rounded once.
pub proc apply[M_small: Multiplier](p: ruler, band: Band, row: list of int, out image: list of int)
    require count(row) == band.s and band.s <= band.n and count(band.weights) == 2 * band.reach * band.n
    computes all(
        k < band.n: abs(
            image[k] * 2^len(p)
                - sum(
                    j < 2 * band.reach: band.weights[2 * band.reach * k + j]
                        * row[(band.s * k / band.n + 1 - band.reach + j) % band.s],
                ),
        )
            < 2^len(p),
    )
    cost 30 * band.n * (band.reach + 1) * (widest(row) + widest(band.weights) + 10),
        calls(M_small) <= 2 * band.reach * band.n
{
    scratch width, periodic, phase;
    word.copy(band.reach, width);
    nat.shift_in(0, width);
    unroll(band, row, periodic);
    nat.set(0, phase);
    counter.times(band.n) {
        scratch sum;
        vector.zero(sum);
        counter.times(width) {
            scratch entry, weight, term;
            list.next(periodic, entry);
            list.next(band.weights, weight);
            int.multiply(Whole[M_small](), entry, weight, term);
            int.add(term, sum);
        }
        vector.put_shifted(sum, p, image);
        counter.times(width) {
            list.back(periodic);
        }
        if numbers.add_modulo(band.n, band.s, phase) {
            list.skip(periodic);
        }
    }
    word.rewind(band.weights);
    word.rewind(image);
}

/// Lists the entries from 1 - reach to s + reach. A window may be wider than the row, and wrap many times.
proc unroll(band: Band, row: list of int, out periodic: list of int) {
    scratch first, count;
    word.copy(band.s, first);
    nat.decrement(first);
    numbers.scale(band.reach, first);
    nat.increment(first);
    numbers.reduce(band.s, first);
    counter.times(first) {
        list.skip(row);
    }
    word.copy(band.reach, count);
    nat.shift_in(0, count);
    nat.add(band.s, count);
    counter.times(count) {
        if row is blank {
            word.rewind(row);
        }
        list.pass(row, periodic);
    }
    word.rewind(row);
    word.rewind(periodic);
}
