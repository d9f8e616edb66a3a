//! Lemma 5.1 and Proposition 5.2: a transposition as two wide ones and many exponentially smaller.

use std.{counter, nat, ruler, sizes, stack};
use std.dft.cooley_tukey.{Axes};
use std.mul.{Multiplier, schoolbook};
use std.transpose.machine.{Dyadic, Shape, bits, in_place, measure};
use std.transpose.medium;

/// The matrix cut into a grid of `rows` x `columns` blocks, each of size k1 x k2. The paper calls
/// these sizes n1' and n2'. They are at most s.
record Grid(s, k1, k2, rows, columns);

/// A dyadic machine that leaves the blocks to `Inner`, the paper's T', and gives the rest to Theorem
/// 4.1. No scratch tape is in use while `Inner` runs, so `Inner` may call it again.
/// Cost: one call to `Inner` for each block, O(1) calls to `M`, O(m / s) calls to `M_small` on s
/// bits, and linear work.
pub proc one_step[M: Multiplier, M_small: Multiplier, WHOLE: 0..=1, Inner: Dyadic](
    shape: Shape,
    m,
    counts,
    moving a,
) {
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
proc gather_blocks[M: Multiplier, M_small: Multiplier, WHOLE: 0..=1](shape: Shape, m, a) {
    scratch grid: Grid, cells;
    lay_out(shape, grid);
    measure(shape, cells);
    swap[M, M_small, WHOLE](Axes(grid.rows, grid.k1, grid.columns, shape.b), grid.s, m, cells, a);
    ruler.back(cells, a);
}

/// Starts at the end of the matrix, and solves the problem of type (1, rows, n2, k1; b) likewise.
proc join_blocks[M: Multiplier, M_small: Multiplier, WHOLE: 0..=1](shape: Shape, m, moving a) {
    scratch grid: Grid, cells, one;
    lay_out(shape, grid);
    measure(shape, cells);
    nat.set(1, one);
    ruler.back(cells, a);
    swap[M, M_small, WHOLE](Axes(one, grid.rows, shape.n2, shape.b), grid.s, m, cells, a);
}

/// Theorem 4.1, in place on the next `cells` of `a`, read as entries of s bits.
/// Cost: that of `medium.transpose`, and linear work.
pub inline proc swap[M: Multiplier, M_small: Multiplier, WHOLE: 0..=1](axes: Axes, s, m, cells, moving a) {
    in_place(cells, a) |from, to| {
        medium.transpose[M, M_small, WHOLE](axes, s, m, from, to);
    }
}

/// Writes lg max(n1, n2).
/// Cost: linear in their lengths.
pub proc lg_longer_side(shape: Shape, lg) {
    nat.max(shape.n1, shape.n2, lg);
    sizes.lg(lg);
}

/// Writes s = 2^(lg lg max(n1, n2)).
/// Cost: linear in their lengths.
pub proc block_side(shape: Shape, s) {
    scratch lg, lg_lg;
    lg_longer_side(shape, lg);
    ruler.lg(lg, lg_lg);
    ruler.power_of_two(lg_lg, s);
}

proc lay_out(shape: Shape, grid: Grid) {
    block_side(shape, grid.s);
    nat.min(shape.n1, grid.s, grid.k1);
    nat.min(shape.n2, grid.s, grid.k2);
    sizes.quotient(shape.n1, grid.k1, grid.rows);
    sizes.quotient(shape.n2, grid.k2, grid.columns);
}

/// Pushes a block's sides, the number of blocks, and m' = k1 * k2 * b. After padding m' may exceed
/// the caller's m, which then stands.
proc push_block(moving shape: Shape, moving m, moving counts) {
    scratch grid: Grid, block_bits, inner_m;
    lay_out(shape, grid);
    stack.push(grid.k1, shape.n1);
    stack.push(grid.k2, shape.n2);
    bits(shape, block_bits);
    nat.min(block_bits, m, inner_m);
    stack.push(inner_m, m);
    stack.open(counts);
    schoolbook(grid.rows, grid.columns, counts);
}

proc drop_block(moving shape: Shape, moving m, moving counts) {
    stack.drop(shape.n1);
    stack.drop(shape.n2);
    stack.drop(m);
    stack.drop(counts);
}
