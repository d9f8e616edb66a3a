//! Lemma 5.1 and Proposition 5.2: a transposition as two wide ones and many exponentially smaller.

use std.{counter, nat, ruler, sizes, stack};
use std.dft.cooley_tukey.{Axes};
use std.mul.{Multiplier, schoolbook};
use std.transpose.machine.{Dyadic, Shape, bits, in_place, measure};
use std.transpose.medium;

/// The matrix cut into a grid of `rows` x `columns` blocks, each of size k1 x k2. The paper calls
/// these sizes n1' and n2'. They are at most s.
record Grid(s: nat, k1: nat, k2: nat, rows: nat, columns: nat);

/// A dyadic machine that leaves the blocks to `Inner`, the paper's T', and gives the rest to Theorem
/// 4.1. No scratch tape is in use while `Inner` runs, so `Inner` may call it again.
/// `M_small` is given at most s bits at a time, where s is the side of a block.
pub proc one_step[M: Multiplier, M_small: Multiplier, WHOLE: 0..=1, Inner: Dyadic](
    shape: Shape,
    m: nat,
    counts: word,
    moving a -> inside,
)
    require m >= 1
    cost moved(a) * (100000 + 50000 * moved(a) / m) + 1500000,
        calls(Inner)
            <= ceil(shape.n1 / 2^lg(max(shape.n1, shape.n2), 2))
                * ceil(shape.n2 / 2^lg(max(shape.n1, shape.n2), 2)), calls(M) <= 12000 * ceil(moved(a) / m)^2,
        calls(M_small) <= 5000 * moved(a) / lg(max(shape.n1, shape.n2))
{
    gather_blocks[M, M_small, WHOLE](shape, m, a); // Step (1).
    push_block(shape, m, counts);
    while counter.count_down(counts) {
        Inner(shape, m, counts, a); // Step (2).
    }
    drop_block(shape, m, counts);
    join_blocks[M, M_small, WHOLE](shape, m, a); // Step (3).
}

/// Makes each block contiguous: a problem of type (rows, k1, columns, k2; b). Unless it is trivial
/// k2 is s, and s entries of b bits are read as b entries of s bits.
proc gather_blocks[M: Multiplier, M_small: Multiplier, WHOLE: 0..=1](shape: Shape, m: nat, a) {
    scratch grid: Grid, cells: ruler;
    lay_out(shape, grid);
    measure(shape, cells);
    swap[M, M_small, WHOLE](Axes(grid.rows, grid.k1, grid.columns, shape.b), grid.s, m, cells, a);
    ruler.back(cells, a);
}

/// Starts at the end of the matrix, and solves the problem of type (1, rows, n2, k1; b) likewise.
proc join_blocks[M: Multiplier, M_small: Multiplier, WHOLE: 0..=1](shape: Shape, m: nat, moving a) {
    scratch grid: Grid, cells: ruler, one: nat;
    lay_out(shape, grid);
    measure(shape, cells);
    nat.set(1, one);
    ruler.back(cells, a);
    swap[M, M_small, WHOLE](Axes(one, grid.rows, shape.n2, shape.b), grid.s, m, cells, a);
}

/// Theorem 4.1, in place on the next `cells` of `a`, read as entries of s bits.
pub inline proc swap[M: Multiplier, M_small: Multiplier, WHOLE: 0..=1](
    axes: Axes,
    s: nat,
    m: nat,
    cells: ruler,
    moving a -> inside,
)
    require s >= 1, m >= 1
    cost len(cells) * (2 * s + 3 * lg(axes.n1 * axes.n2) + 7)^2 / s^2 * (1600 + 1000 * len(cells) / m)
        + 1500 * lg(axes.n1 * axes.n2) * s * 3^lg(s, 2),
        calls(M) <= 180 * ceil(len(cells) * (s + 3 * lg(axes.n1 * axes.n2) + 7) / (s * m))^2,
        calls(M_small) <= 70 * (len(cells) / s) * ((3 * lg(axes.n1 * axes.n2) + 7) / s + 2)^2
{
    in_place(cells, a) |from, to| {
        // If n1 or n2 is 1 this is a copy, and the other sizes need not fit.
        medium.transpose[M, M_small, WHOLE](axes, s, m, from as bits, to);
    }
}

/// Writes lg max(n1, n2).
pub proc lg_longer_side(shape: Shape, out lg: nat)
    computes lg = lg(max(shape.n1, shape.n2))
    cost 23 * max(len(shape.n1), len(shape.n2)) + 50
{
    nat.max(shape.n1, shape.n2, lg);
    sizes.lg(lg);
}

/// Writes s = 2^(lg lg max(n1, n2)).
pub proc block_side(shape: Shape, out s: nat)
    computes s = 2^lg(max(shape.n1, shape.n2), 2)
    cost 37 * max(len(shape.n1), len(shape.n2)) + 84
{
    scratch lg: nat, lg_lg: ruler;
    lg_longer_side(shape, lg);
    ruler.lg(lg, lg_lg);
    ruler.power_of_two(lg_lg, s);
}

proc lay_out(shape: Shape, out grid: Grid) {
    block_side(shape, grid.s);
    nat.min(shape.n1, grid.s, grid.k1);
    nat.min(shape.n2, grid.s, grid.k2);
    sizes.quotient(shape.n1, grid.k1, grid.rows);
    sizes.quotient(shape.n2, grid.k2, grid.columns);
}

/// Pushes a block's sides, the number of blocks, and m' = k1 * k2 * b. After padding m' may exceed
/// the caller's m, which then stands.
proc push_block(moving shape: Shape -> Shape, moving m: nat -> nat, moving counts: word -> nat) {
    scratch grid: Grid, block_bits: nat, inner_m: nat;
    lay_out(shape, grid);
    stack.push(grid.k1, shape.n1);
    stack.push(grid.k2, shape.n2);
    bits(shape, block_bits);
    nat.min(block_bits, m, inner_m);
    stack.push(inner_m, m);
    stack.open(counts);
    schoolbook(grid.rows, grid.columns, counts);
}

proc drop_block(moving shape: Shape -> Shape, moving m: nat -> nat, moving counts: bits -> start) {
    stack.drop(shape.n1);
    stack.drop(shape.n2);
    stack.drop(m);
    stack.drop(counts);
}
