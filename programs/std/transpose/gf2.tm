//! Section 7.4: transposition from multiplication in F_2[x], which the paper leaves as a question.
//!
//! The field of 2^k elements has a root of unity of order 2^k - 1 = (2^h - 1)(2^h + 1), for k = 2h.
//! So the six steps of Theorem 4.1 transpose a matrix of exactly that shape. Any other matrix is cut
//! into a grid of that shape, whose entries are small blocks. T* rearranges the insides of the blocks.

use std.{array, nat, ruler, sizes, word};
use std.dft.cooley_tukey.{Axes, transpose_in};
use std.gf2.{polynomial, primitive, residues};
use std.gf2.polynomial.{PolynomialMultiplier};
use std.gf2.ring.{BinaryField};
use std.mul.{schoolbook};
use std.transpose.folklore.{folklore};
use std.transpose.machine.{Shape, Transposer, bits, in_place, measure, reshape};

/// The matrix as `rows` = 2^h - 1 by `columns` = 2^h + 1 blocks of one shape. A block fills `pieces`
/// elements of the field, each as long as the ruler `k`.
record Grid(k: ruler, rows: nat, columns: nat, block: Shape, pieces: nat);

/// Transposes with `P`, which is given at most m bits at a time, and `P_small`, which is given O(lg m).
/// After the search for a field, it makes O(1) calls to `P` and O(m / lg m) to `P_small`, and T* takes
/// O(m lg s) for blocks of side s. If the matrix is about square, s is O(1 + sqrt(lg m / b)).
pub proc gf2[
    P: PolynomialMultiplier = polynomial.schoolbook,
    P_small: PolynomialMultiplier = P,
    WHOLE: 0..=1 = 0,
](n1: nat, n2: nat, b: nat, m: nat, a: [n1, n2] of bits(b), out t: [n2, n1] of bits(b)) is Transposer
    cost n1 * n2 * b * (6000 + 40 * lg(max(n1, n2) / min(n1, n2) * lg(n1 * n2))) + 200000,
        calls(P) <= 42 + 25000 / min(n1, n2)^3
{
    word.copy(a, t);
    if nat.is_digit(n1, 1) or nat.is_digit(n2, 1) {
        return;
    }
    scratch grid: Grid, padded: Shape, column_bits;
    choose_grid(Shape(n1, n2, b), grid);
    schoolbook(grid.rows, grid.block.n1, padded.n1);
    schoolbook(grid.columns, grid.block.n2, padded.n2);
    word.copy(b, padded.b);
    schoolbook(grid.block.n1, b, column_bits);

    // Entry (i, j) of block (I, J) starts at (I, i, J, j).
    reshape(Shape(n1, n2, b), padded, t);
    transpose_each(Shape(grid.block.n1, padded.n2, b), m, t); // To (I, J, j, i).
    swap_blocks[P, P_small, WHOLE](grid, m, t); // To (J, I, j, i).
    transpose_each(Shape(grid.rows, grid.block.n2, column_bits), m, t); // To (J, j, I, i).
    reshape(Shape(padded.n2, padded.n1, padded.b), Shape(n2, n1, b), t);
}

/// The six steps of Theorem 4.1 on the grid, with the pieces of each block along the last axis.
proc swap_blocks[P: PolynomialMultiplier, P_small: PolynomialMultiplier, WHOLE: 0..=1](
    grid: Grid,
    m: nat,
    a: bits,
) {
    scratch f, reciprocal, one, narrow, wide, swapped;
    primitive.find(grid.k, f);
    residues.barrett_reciprocal(grid.k, f, reciprocal);
    let field = BinaryField[P, P_small, WHOLE](grid.k, m, f, reciprocal);
    nat.set(1, one);
    bits(grid.block, narrow);
    padded_block_bits(grid, wide);
    array.resize(narrow, wide, a);
    transpose_in(field, Axes(one, grid.rows, grid.columns, grid.pieces), a, swapped);
    array.resize(wide, narrow, swapped);
    word.transfer(swapped, a);
}

/// Runs T* on each of the matrices that stand one after another on `a`.
proc transpose_each(shape: Shape, m: nat, a: bits) {
    scratch cells;
    measure(shape, cells);
    while a is not blank {
        in_place(cells, a) |from, to| {
            folklore(shape.n1, shape.n2, shape.b, m, from, to);
        }
    }
    word.rewind(a);
}

/// Takes the finest grid whose padding adds at most half to the matrix, or else that of 3 x 5. Calls to
/// `P` grow as the square of the padding. Blocks with sides of 8 and 6k bits always pass.
proc choose_grid(shape: Shape, out grid: Grid) {
    scratch shorter, h, least;
    nat.min(shape.n1, shape.n2, shorter);
    ruler.lg(shorter, h);
    ruler.grow(2, least);
    ruler.cover(least, h);
    while word.is_longer(h, least) and not is_snug(shape, h) {
        ruler.shrink(1, h);
    }
    lay_out(shape, h, grid);
}

proc is_snug(shape: Shape, h: ruler) -> bool {
    scratch grid: Grid, block_bits, padded, allowed, half;
    lay_out(shape, h, grid);
    padded_block_bits(grid, block_bits);
    bits(Shape(grid.rows, grid.columns, block_bits), padded);
    bits(shape, allowed);
    word.copy(allowed, half);
    nat.halve(half);
    nat.add(half, allowed);
    return nat.compare(padded, allowed) <= 0;
}

proc lay_out(shape: Shape, h: ruler, out grid: Grid) {
    ruler.add(h, grid.k);
    ruler.add(h, grid.k);
    ruler.power_of_two(h, grid.rows);
    nat.decrement(grid.rows);
    ruler.power_of_two(h, grid.columns);
    nat.increment(grid.columns);
    sizes.quotient_up(shape.n1, grid.rows, grid.block.n1);
    sizes.quotient_up(shape.n2, grid.columns, grid.block.n2);
    word.copy(shape.b, grid.block.b);
    scratch block_bits, k;
    bits(grid.block, block_bits);
    ruler.to_nat(grid.k, k);
    sizes.quotient_up(block_bits, k, grid.pieces);
}

proc padded_block_bits(grid: Grid, out total: nat) {
    scratch k;
    ruler.to_nat(grid.k, k);
    schoolbook(grid.pieces, k, total);
}
