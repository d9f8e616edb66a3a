//! Propositions 3.1 and 3.7: the convolutions of all slices as one product of polynomials.

use std.{counter, list, nat, word};
use std.dft.ring.{Ring, Slices};
use std.list.{comma};
use std.mul.{schoolbook};

/// Replaces each slice F of `f` by H, where H_t is the mean over s of F_s * G_(t + n - 1 - s), and
/// `g` has 2n - 1 entries. Every pass goes in tape order.
/// The two polynomials have fewer than 2 * l1 * n * l2 coefficients each.
pub proc convolve(ring: Ring, shape: Slices, g: list, f: list)
    require count(f) == shape.l1 * shape.n * shape.l2, count(g) == 2 * shape.n - 1
    cost calls(ring.multiply_polynomials) <= 1, calls(ring.average) <= 1
{
    scratch block: nat, w: list;
    schoolbook(shape.n, shape.l2, block);
    {
        scratch f_spread: list, g_spread: list;
        spread_blocks(block, f, f_spread);
        spread_kernel(shape.l2, g, g_spread);
        word.clear(f);
        ring.multiply_polynomials(shape.n, f_spread, g_spread, w);
    }
    scratch wanted: list;
    middle(shape, block, w, wanted);
    ring.average(shape.n, wanted, f);
}

/// Puts as many zeros between the blocks of `f` as a block has entries. The parts of the product
/// that belong to neighbouring blocks then overlap, but not where they are wanted.
proc spread_blocks(block: nat, f: list, out spread: list) {
    loop {
        counter.times(block) {
            list.pass(f, spread);
        }
        if f is blank {
            break;
        }
        counter.times(block) {
            step spread <- comma, right(spread);
        }
    }
    word.rewind(f);
    word.rewind(spread);
}

/// Makes G_j the coefficient of x^(l2 * j), so that each slice meets only its own entries.
proc spread_kernel(l2: nat, g: list, out spread: list) {
    scratch gap: nat;
    word.copy(l2, gap);
    nat.decrement(gap);
    list.pass(g, spread);
    while g is not blank {
        counter.times(gap) {
            step spread <- comma, right(spread);
        }
        list.pass(g, spread);
    }
    word.rewind(g);
    word.rewind(spread);
}

/// Keeps one block in two, starting from coefficient (n - 1) * l2.
proc middle(shape: Slices, block: nat, w: list, out wanted: list) {
    scratch gap: nat;
    word.copy(block, gap);
    nat.subtract(shape.l2, gap);
    counter.times(shape.l1) {
        counter.times(gap) {
            list.skip(w);
        }
        counter.times(block) {
            list.pass(w, wanted);
        }
        word.clear(gap);
        word.copy(block, gap);
    }
    word.rewind(w);
    word.rewind(wanted);
}
