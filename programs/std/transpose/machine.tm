//! The two kinds of transposition machine, and the passage from each to the other.

use std.{array, nat, ruler, sizes, word};
use std.mul.{schoolbook};

/// A transposition machine. `a` is an n1 x n2 matrix of b-bit entries, with n1 * n2 * b <= m. It stays
/// as it is, and its transpose is written on `t`.
pub interface Transposer(n1: nat, n2: nat, b: nat, m: nat, a: [n1, n2] of bits(b), out t: [n2, n1] of bits(b))
    computes t[j, i] = a[i, j];

/// An n1 x n2 matrix of b-bit entries.
pub record Shape(n1: nat, n2: nat, b: nat);

/// A dyadic transposition machine: n1, n2 and b are powers of two. It transposes in place the matrix
/// that starts at the head of `a`, and leaves the head just after it, so that a run of matrices needs
/// no copying. It may use the other tapes as stacks, and `counts` is there for no other purpose, so
/// that it can call itself.
pub interface Dyadic(shape: Shape, m: nat, counts: word, moving a -> inside);

/// Writes a ruler as long as the matrix.
pub proc measure(shape: Shape, out cells: ruler)
    cost 7 * len(cells) + (len(shape.n1) + len(shape.n2) + len(shape.b) + 7)^2
{
    scratch total: nat;
    bits(shape, total);
    ruler.from_nat(total, cells);
}

/// Writes the number n1 * n2 * b.
pub proc bits(shape: Shape, out total: nat)
    cost (len(shape.n1) + len(shape.n2) + len(shape.b) + 5)^2
{
    scratch entries: nat;
    schoolbook(shape.n1, shape.n2, entries);
    schoolbook(entries, shape.b, total);
}

/// Copies as many cells as the ruler has from `a` to a word of their own, and runs the block on that
/// and a blank tape. What it writes there takes their place, and the head of `a` ends after it.
/// The block may lengthen its copy, which then takes longer to clear.
pub inline proc in_place(cells: ruler, moving a -> inside, body: block(moving from: word, out to: word))
    cost 5 * len(cells) + 2 * moved(a) + 8 + 2 * steps(body), calls(body) <= 1
{
    scratch from, to;
    ruler.take(cells, a, from);
    word.rewind_with(from, a);
    body(from, to);
    word.append(to, a);
}

/// Makes a dyadic machine of any transposition machine, which can then be the inner machine of
/// Proposition 5.2. Padding may have taken the matrix past m, so `T` is given whichever is larger.
pub proc as_dyadic[T: Transposer](shape: Shape, m: nat, _counts: word, moving a -> inside) is Dyadic
    cost 16 * moved(a) + (len(shape.n1) + len(shape.n2) + len(shape.b) + 12)^2 + 6 * len(m), calls(T) <= 1
{
    scratch size: nat, enough: nat, cells: ruler;
    bits(shape, size);
    nat.max(m, size, enough);
    ruler.from_nat(size, cells);
    in_place(cells, a) |from, to| {
        T(shape.n1, shape.n2, shape.b, enough, from, to);
    }
}

/// Corollaries 6.2, 6.7 and 6.9: pads every size to a power of two for the dyadic machine `T`, and
/// cuts its result back. `T` is given the caller's m, so that `M` keeps that size.
/// The padded matrix has less than 8 times the bits.
pub proc padded[T: Dyadic](
    n1: nat,
    n2: nat,
    b: nat,
    m: nat,
    a: [n1, n2] of bits(b),
    out t: [n2, n1] of bits(b),
)
    cost 400 * len(a) + 1500, calls(T) <= 1
{
    scratch dyadic: Shape, counts: bits;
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
pub proc reshape(from: Shape, to: Shape, a: bits)
    cost 60 * max(from.n1, to.n1) * max(from.n2, to.n2) * max(from.b, to.b) + 600
{
    array.resize(from.b, to.b, a);
    resize_groups(to.b, from.n2, to.n2, a);
    scratch row: nat;
    schoolbook(to.n2, to.b, row);
    resize_groups(row, from.n1, to.n1, a);
}

/// Takes `a` as groups of `from` items, each `width` cells wide, and makes each a group of `to`.
pub proc resize_groups(width: nat, from: nat, to: nat, a: bits)
    cost 7 * len(a) + 5 * len(output(a)) + 24 * width * (from + to) + 93
{
    scratch old: nat, new: nat;
    schoolbook(width, from, old);
    schoolbook(width, to, new);
    array.resize(old, new, a);
}
