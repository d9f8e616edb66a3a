//! Between a residue modulo 2^N + 1 and a polynomial modulo X^K + 1, where X = 2^M and N = K M.
//!
//! The coefficients are residues of n bits, in a frame of their own: a blank parts them from the rest
//! of the stack.

use std.word;
use std.fermat.{plan, residue};
use std.fermat.plan.{Plan};

/// Replaces the top residue by a frame of its K pieces, each as wide as the ruler `width`.
pub proc cut(sizes: Plan, width: ruler, moving stack: end -> end)
    cost len(sizes.count) * (len(sizes.piece) + 2 * len(width) + 5) + 12
{
    scratch whole;
    residue.pop(stack, whole);
    step right(stack);
    var extra: 0..=1 = residue.take_mark(whole);
    plan.along(sizes.count) {
        while sizes.piece is not blank and whole is bit {
            step stack <- whole, whole <- blank, right(sizes.piece, width, whole, stack);
        }
        while width is not blank {
            step stack <- 0, right(sizes.piece, width, stack);
        }
        let ending = residue.mark(extra);
        step stack <- ending, right(stack);
        extra = 0;
        word.rewind_with(width, sizes.piece);
    }
}

/// Replaces the top frame by the value of its polynomial at 2^M. The coefficients are normal, and those
/// in the upper half of their range stand for negative numbers.
pub proc join(sizes: Plan, moving stack: end -> end)
    cost 4 * len(stack) + len(sizes.count) * (6 * len(sizes.piece) + 16) + 20
{
    scratch coefficients, sum;
    while not residue.is_empty(stack) {
        pop_signed(stack, coefficients);
    }
    step left(stack);
    var negative: 0..=1 = 0;
    while coefficients is not blank {
        negative = add_signed(negative, coefficients, sum);
        // Later coefficients start above these bits.
        while sizes.piece is not blank {
            step stack <- sum, right(sizes.piece, sum, stack);
        }
        word.rewind(sizes.piece);
    }
    residue.wrap(negative, sum, stack);
}

/// Pops a normal residue as bits in two's complement and a mark. A negative one is 2^n + 1 less than
/// the residue: its top bit now counts 2^n less, and its mark goes.
inline proc pop_signed(moving stack: end -> end, moving queue: start -> start) {
    step left(stack);
    step left(stack);
    let negative = stack is 1;
    step right(stack);
    step stack <- if negative { residue.exact } else { stack }, right(stack);
    residue.pop(stack, queue);
}

/// Takes a signed number off `queue` and adds it to `sum` at its head, where blanks stand for the digit
/// `negative`. Returns the new sign.
inline proc add_signed(negative: 0..=1, moving queue: start -> start, sum) -> 0..=1 {
    scratch distance: ruler;
    var carry: 0..=1 = residue.take_mark(queue);
    while queue is bit {
        let total = bit(queue) + carry + if sum is bit { bit(sum) } else { negative };
        carry = total / 2;
        step sum <- total % 2, queue <- blank, distance <- 1, right(queue, sum, distance);
    }
    step left(sum, distance);
    let sign = bit(sum);
    while distance is not blank {
        step distance <- blank, left(sum, distance);
    }
    step right(sum, distance);
    return sign;
}
