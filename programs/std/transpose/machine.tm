//! The two kinds of transposition machine, and the passage from each to the other.

use std.{array, ruler, sizes, word};
use std.mul.{schoolbook};

/// A transposition machine. `a` is an n1 x n2 matrix of b-bit entries, with n1 * n2 * b <= m. It stays
/// as it is, and its transpose is written on `t`.
pub interface Transposer(n1, n2, b, m, a, t);

/// An n1 x n2 matrix of b-bit entries.
pub record Shape(n1, n2, b);

/// A dyadic transposition machine: n1, n2 and b are powers of two. It transposes in place the matrix
/// that starts at the head of `a`, and leaves the head just after it, so that a run of matrices needs
/// no copying. It may use the other tapes as stacks, and `counts` is there for no other purpose, so
/// that it can call itself.
pub interface Dyadic(shape: Shape, m, counts, moving a);

/// Writes a ruler as long as the matrix.
/// Cost: linear in the matrix.
pub proc measure(shape: Shape, cells) {
    scratch total;
    bits(shape, total);
    ruler.from_nat(total, cells);
}

/// Writes the number n1 * n2 * b.
/// Cost: quadratic in its length.
pub proc bits(shape: Shape, total) {
    scratch entries;
    schoolbook(shape.n1, shape.n2, entries);
    schoolbook(entries, shape.b, total);
}

/// Copies as many cells as the ruler has from `a` to a word of their own, and runs the block on that
/// and a blank tape. What it writes there takes their place, and the head of `a` ends after it.
/// Cost: about 13 for each cell.
pub inline proc in_place(cells, moving a, body: block(from, to)) {
    scratch from, to;
    ruler.take(cells, a, from);
    word.rewind_with(from, a);
    body(from, to);
    word.append(to, a);
}

/// Corollaries 6.2, 6.7 and 6.9: pads every size to a power of two for the dyadic machine `T`, and
/// cuts its result back. `T` is given the caller's m, so that `M` keeps that size.
/// Cost: one call to `T` on less than 8 times the bits, and linear work.
pub proc padded[T: Dyadic](n1, n2, b, m, a, t) {
    scratch dyadic: Shape, counts;
    sizes.round_up(n1, dyadic.n1);
    sizes.round_up(n2, dyadic.n2);
    sizes.round_up(b, dyadic.b);
    word.copy(a, t);
    reshape(Shape(n1, n2, b), dyadic, t);
    T(dyadic, m, counts, t);
    word.rewind(t);
    reshape(Shape(dyadic.n2, dyadic.n1, dyadic.b), Shape(n2, n1, b), t);
}

/// Pads with zeros, or cuts, first each entry, then each row, then the list of rows.
/// Cost: linear in the longest of those arrays.
pub proc reshape(from: Shape, to: Shape, a) {
    array.resize(from.b, to.b, a);
    resize_groups(to.b, from.n2, to.n2, a);
    scratch row;
    schoolbook(to.n2, to.b, row);
    resize_groups(row, from.n1, to.n1, a);
}

/// Takes `a` as groups of `from` items, each `width` cells wide, and makes each a group of `to`.
/// Cost: linear in the longer array.
pub proc resize_groups(width, from, to, a) {
    scratch old, new;
    schoolbook(width, from, old);
    schoolbook(width, to, new);
    array.resize(old, new, a);
}
