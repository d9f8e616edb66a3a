//! Residues modulo 2^n + 1.
//!
//! A residue is n bits and a mark. It stands for the number in the bits, and one more if the mark is
//! `+`. The mark takes up a carry out of the top bit, so no sum has to go back for it.
//!
//! On a stack each mark follows its bits, and the head is after the last mark. In a queue each mark
//! comes before its bits, and the head is on the first mark. A pass turns one into the other and
//! erases what it reads, so that neither is ever rewound.

use std.nat;

/// Adds nothing to the bits.
pub symbol exact = ',';

/// Adds one to the bits.
pub symbol one_more = '+';

/// The mark that adds `extra`.
pub inline proc mark(extra: 0..=1) -> symbol
    cost 0
{
    return if extra == 1 { one_more } else { exact };
}

/// Erases the mark under the head, passes it, and says how much it added.
pub inline proc take_mark(moving queue: start -> start) -> 0..=1
    cost 1
{
    let extra = if queue is one_more { 1 } else { 0 };
    step queue <- blank, right(queue);
    return extra;
}

/// Whether a blank comes before the head. That is the bottom of the stack, or of its top frame.
pub inline proc is_empty(stack: end) -> bool
    cost 2
{
    step left(stack);
    let empty = stack is blank;
    step right(stack);
    return empty;
}

/// Moves the top residue of `stack` to the front of `queue`.
pub inline proc pop(moving stack: end -> end, moving queue: start -> start)
    cost abs(moved(stack)) + 2
{
    step left(stack);
    let ending = stack;
    step stack <- blank, left(stack, queue);
    while stack is bit {
        step queue <- stack, stack <- blank, left(stack, queue);
    }
    step queue <- ending, right(stack);
}

/// Makes the front residue normal: marked `+` unless it is zero. The bits of a normal residue can be
/// negated by flipping them, and halved by moving the lowest to the top, flipped.
/// It goes no further than the lowest one of that residue.
pub inline proc normalise(queue: word)
    cost 2 * len(queue) + 1
{
    if queue is one_more {
        return;
    }
    step right(queue);
    while queue is 0 {
        step right(queue);
    }
    if queue is 1 {
        step queue <- 0, left(queue);
        while queue is bit {
            step queue <- 1, left(queue);
        }
        step queue <- one_more;
    } else {
        step left(queue);
        while queue is bit {
            step left(queue);
        }
    }
}

/// Moves as many bits from `queue` to `low` as the ruler `shift` has cells. The head of `shift` is after
/// its end, where it can be lengthened without a walk.
pub inline proc set_aside(shift: end, moving queue: start -> start, out low: bits)
    cost 2 * moved(queue) + 2
{
    step left(shift);
    while shift is not blank {
        step low <- queue, queue <- blank, left(shift), right(queue, low);
    }
    step right(shift);
    while shift is not blank {
        step right(shift), left(low);
    }
}

/// Takes the normal residue x off `queue`, and pushes x / 2^s, also normal. The ruler `shift` has
/// s <= n cells and its head after them.
pub inline proc divide(shift: end, moving queue: start -> start, moving stack: end -> end)
    cost moved(stack) + 3 * len(shift) + 5
{
    scratch low: bits;
    let nonzero = take_mark(queue);
    set_aside(shift, queue, low);
    while queue is bit {
        step stack <- queue, queue <- blank, right(queue, stack);
    }
    while low is bit {
        step stack <- nonzero * (1 - bit(low)), right(low, stack);
    }
    let ending = mark(nonzero);
    step stack <- ending, right(stack);
}

/// Takes a off `lows` and the normal residue b off `highs`. Pushes a + b / 2^s on `sums` and
/// a - b / 2^s on `differences`. The ruler `shift` has s <= n cells and its head after them.
pub inline proc butterfly(
    shift: end,
    moving lows: start -> start,
    moving highs: start -> start,
    moving sums: end -> end,
    moving differences: end -> end,
)
    cost moved(sums) + 3 * len(shift) + 6
{
    scratch low: bits;
    let extra = take_mark(lows);
    let nonzero = take_mark(highs);
    set_aside(shift, highs, low);
    // One mark goes in as a carry. A carry out is worth 2^n = -1, and cancels the other.
    var up: 0..=1 = extra * nonzero;
    var down: 0..=1 = up;
    let marks = extra + nonzero - up;
    while highs is bit {
        let sum = bit(lows) + bit(highs) + up;
        let difference = bit(lows) + nonzero * (1 - bit(highs)) + down;
        up = sum / 2;
        down = difference / 2;
        step sums <- sum % 2, differences <- difference % 2, lows <- blank, highs <- blank,
            right(lows, highs, sums, differences);
    }
    while low is bit {
        let sum = bit(lows) + nonzero * (1 - bit(low)) + up;
        let difference = bit(lows) + bit(low) + down;
        up = sum / 2;
        down = difference / 2;
        step sums <- sum % 2, differences <- difference % 2, lows <- blank,
            right(lows, low, sums, differences);
    }
    step sums <- if marks > up { one_more } else { exact },
        differences <- if marks > down { one_more } else { exact }, right(sums, differences);
}

/// Finishes a residue whose n bits are just before the head of `stack`, by adding 2^n times the number
/// from the head of `high` on. That is in two's complement if `negative`, and has at most n bits; or it
/// is 2^n, and the n bits are zeros. Passes n cells of `high`.
pub inline proc wrap(negative: 0..=1, moving high, moving stack: end -> end)
    cost 2 * moved(high) + 3
{
    step left(stack);
    while stack is bit {
        step left(stack);
    }
    step right(stack);
    var borrow: 0..=1 = negative;
    while stack is bit {
        let digit = if high is bit { bit(high) } else { negative };
        let total = 2 + bit(stack) - digit - borrow;
        borrow = 1 - total / 2;
        step stack <- total % 2, high <- digit, right(high, stack);
    }
    let ending = mark(borrow + bit(high));
    step stack <- ending, right(stack);
}

/// Makes a natural number of the only residue on `stack`, and rewinds it.
pub inline proc to_nat(moving stack: end -> nat)
    cost 3 * abs(moved(stack)) + 5
{
    step left(stack);
    let ending = stack;
    step stack <- blank;
    nat.trim_back(stack);
    if ending == one_more {
        nat.increment(stack);
    }
}
