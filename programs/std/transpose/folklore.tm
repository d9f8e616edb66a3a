//! T*: transposition by lg min(n1, n2) perfect shuffles.
//!
//! With N entries, transposition sends position k to k * n1 modulo N - 1, and a perfect shuffle sends
//! it to 2k. So if n1 is a power of two, lg n1 shuffles transpose. If n2 is one, lg n2 inverse shuffles
//! do. The shorter side is padded to a power of two.

use std.{nat, ruler, sizes, word};
use std.mul.{schoolbook};
use std.transpose.machine.{Shape, Transposer, in_place, measure, resize_groups};

/// The folklore transposition machine. It has no use for m.
pub proc folklore(
    n1: nat,
    n2: nat,
    b: nat,
    _m: word,
    a: [n1, n2] of bits(b),
    out t: [n2, n1] of bits(b),
) is Transposer
    cost len(a) * (10 * lg(min(n1, n2)) + 110) + 500
{
    word.copy(a, t);
    scratch padded: nat, stripe: nat;
    if nat.compare(n1, n2) <= 0 {
        sizes.round_up(n1, padded);
        schoolbook(n2, b, stripe);
        resize_groups(stripe, n1, padded, t);
        shuffles(padded, b, false, t);
        resize_groups(b, padded, n1, t);
    } else {
        sizes.round_up(n2, padded);
        schoolbook(n1, b, stripe);
        resize_groups(b, n2, padded, t);
        shuffles(padded, b, true, t);
        resize_groups(stripe, padded, n2, t);
    }
}

/// T* as a dyadic machine.
pub proc dyadic_folklore(shape: Shape, m: word, _counts: word, moving a -> inside)
    cost moved(a) * (10 * lg(min(shape.n1, shape.n2)) + 130) + 700
{
    scratch cells: ruler;
    measure(shape, cells);
    in_place(cells, a) |from, to| {
        folklore(shape.n1, shape.n2, shape.b, m, from, to);
    }
}

/// Shuffles the b-bit entries of `a`, or with `inverse` unshuffles them, once for each zero in the
/// power of two `side`.
proc shuffles(side: nat, b: nat, inverse: bool, a: bits) {
    if side is 1 {
        return;
    }
    scratch width: ruler, first: bits, second: bits;
    ruler.from_nat(b, width);
    if not inverse {
        // Only the lengths matter: from now on each of these tapes measures half of `a`.
        deal(width, a, first, second);
    }
    while side is 0 {
        if inverse {
            deal(width, a, first, second);
            stack_up(first, second, a);
        } else {
            cut(a, first, second);
            riffle(width, first, second, a);
        }
        step right(side);
    }
    word.rewind(side);
}

/// Copies the two halves of `a` over `first` and `second`, which are already that long.
inline proc cut(a: bits, first: bits, second: bits) {
    while first is not blank {
        step first <- a, right(a, first);
    }
    word.append(a, second);
    rewind_all(a, first, second);
}

/// Writes `first` and then `second` over `a`.
inline proc stack_up(first: bits, second: bits, a: bits) {
    word.append(first, a);
    word.append(second, a);
    rewind_all(a, first, second);
}

/// Writes entries from `first` and `second` in turn over `a`. The ruler is walked out for one entry
/// and back for the next, which saves rewinding it.
inline proc riffle(width: ruler, first: bits, second: bits, a: bits) {
    while first is not blank {
        while width is not blank {
            step a <- first, right(width, first, a);
        }
        step left(width);
        while width is not blank {
            step a <- second, left(width), right(second, a);
        }
        step right(width);
    }
    rewind_all(a, first, second);
}

/// The inverse of `riffle`.
inline proc deal(width: ruler, a: bits, first: bits, second: bits) {
    while a is not blank {
        while width is not blank {
            step first <- a, right(width, first, a);
        }
        step left(width);
        while width is not blank {
            step second <- a, left(width), right(second, a);
        }
        step right(width);
    }
    rewind_all(a, first, second);
}

/// Rewinds `a` and its halves together, from their ends.
inline proc rewind_all(moving a: end -> start, moving first: end -> start, moving second: end -> start) {
    step left(a, first, second);
    while first is not blank {
        step left(a, first, second);
    }
    step right(first, second);
    word.rewind(a);
}
