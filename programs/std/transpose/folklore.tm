//! T*: transposition by lg min(n1, n2) perfect shuffles.
//!
//! With N entries, transposition sends position k to k * n1 modulo N - 1, and a perfect shuffle sends
//! it to 2k. So if n1 is a power of two, lg n1 shuffles transpose. If n2 is one, lg n2 inverse shuffles
//! do. The shorter side is padded to a power of two.

use std.{nat, ruler, sizes, word};
use std.mul.{schoolbook};
use std.transpose.machine.{Shape, Transposer, in_place, measure, resize_groups};

/// The folklore transposition machine. It has no use for m.
/// Cost: O(n1 * n2 * b * lg min(n1, n2)), about 4 for each padded bit in each pass.
pub proc folklore(n1, n2, b, _m, a, t) is Transposer {
    word.copy(a, t);
    scratch padded, stripe;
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
/// Cost: that of `folklore`, and linear work.
pub proc dyadic_folklore(shape: Shape, m, _counts, moving a) {
    scratch cells;
    measure(shape, cells);
    in_place(cells, a) |from, to| {
        folklore(shape.n1, shape.n2, shape.b, m, from, to);
    }
}

/// Shuffles the b-bit entries of `a`, or with `inverse` unshuffles them, once for each zero in the
/// power of two `side`.
proc shuffles(side, b, inverse: bool, a) {
    if side is 1 {
        return;
    }
    scratch width, first, second;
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
inline proc cut(a, first, second) {
    while first is not blank {
        step first <- a, right(a, first);
    }
    word.append(a, second);
    rewind_all(a, first, second);
}

/// Writes `first` and then `second` over `a`.
inline proc stack_up(first, second, a) {
    word.append(first, a);
    word.append(second, a);
    rewind_all(a, first, second);
}

/// Writes entries from `first` and `second` in turn over `a`. The ruler is walked out for one entry
/// and back for the next, which saves rewinding it.
inline proc riffle(width, first, second, a) {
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
inline proc deal(width, a, first, second) {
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
inline proc rewind_all(moving a, moving first, moving second) {
    step left(a, first, second);
    while first is not blank {
        step left(a, first, second);
    }
    step right(first, second);
    word.rewind(a);
}
