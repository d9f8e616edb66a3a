//! Karatsuba's multiplication: three products of half the length in place of four.
//!
//! With x = x0 + B x1 and y = y0 + B y1, where B = 2^h,
//!
//!     x y = x0 y0 + B ((x0 + x1)(y0 + y1) - x0 y0 - x1 y1) + B^2 x1 y1.
//!
//! Everything that waits for a recursive call is on a stack of words, one blank apart. Unlike those
//! of `std.stack`, these keep the head after the top word, which saves a pass over every word.

use std.{pieces, word};
use std.mul.{Multiplier, schoolbook};

/// Multiplies by Karatsuba's method, down to operands of `THRESHOLD` bits.
/// For operands of m and n bits, where m >= n, the bound is O(m n^0.585).
pub proc karatsuba[THRESHOLD: 4.. = 64](x: nat, y: nat, out z: nat) is Multiplier
    cost if min(len(x), len(y)) <= THRESHOLD {
        (2 * len(x) + 5) * len(y) + 14
    } else {
        (max(len(x), len(y)) / min(len(x), len(y)) + 1) * 3^lg(ceil(min(len(x), len(y)) / THRESHOLD))
            * (2 * THRESHOLD^2 + 60 * THRESHOLD + 300)
    }
{
    pieces.multiply[THRESHOLD, multiply_piece[THRESHOLD]](x, y, z);
}

inline proc multiply_piece[THRESHOLD: 4..](moving xs: end -> blank, moving ys: end -> blank, out z: bits) {
    scratch halves, middles, highs;
    multiply_tops[THRESHOLD](xs, ys, z, halves, middles, highs);
}

/// Takes the top words off `xs` and `ys`, and writes their product on `z`. All three may have high
/// zeros. The other stacks are for h as a ruler, (x0 + x1)(y0 + y1) and x1 y1.
proc multiply_tops[THRESHOLD: 4..](
    moving xs: end -> blank,
    moving ys: end -> blank,
    out z: bits,
    halves: blank -> blank,
    middles: blank -> blank,
    highs: blank -> blank,
) {
    if measure[THRESHOLD](xs, ys, halves) {
        schoolbook(xs, ys, z);
        erase_operands(xs, ys);
        word.erase_back(halves);
        return;
    }
    split(xs, ys, halves, middles, highs);
    step right(halves);

    multiply_tops[THRESHOLD](xs, ys, z, halves, middles, highs);
    word.append(z, middles);
    step left(xs, ys), right(middles);
    word.erase_back(z);

    multiply_tops[THRESHOLD](xs, ys, z, halves, middles, highs);
    word.append(z, highs);
    step left(xs, ys), right(highs);
    word.erase_back(z);

    multiply_tops[THRESHOLD](xs, ys, z, halves, middles, highs);
    step left(halves, middles, highs);
    word.rewind(middles);
    word.rewind(highs);
    subtract_both(z, highs, middles);
    assemble(halves, middles, highs, z);
}

/// Makes numbers of the top words and rewinds them. Writes half the longer length, rounded up, on
/// `half`, and says whether either has at most `THRESHOLD` bits.
inline proc measure[THRESHOLD: 4..](
    moving x: end -> nat,
    moving y: end -> nat,
    moving half: blank -> end,
) -> bool {
    step left(x, y);
    erase_high_zeros(x);
    erase_high_zeros(y);
    var common: 0..=(THRESHOLD + 1) = 0;
    var odd = false;
    while x is bit or y is bit {
        if x is blank {
            step left(y);
        } else if y is blank {
            step left(x);
        } else {
            common = if common > THRESHOLD { common } else { common + 1 };
            step left(x, y);
        }
        odd = not odd;
        if odd {
            step half <- 1, right(half);
        }
    }
    step right(x, y);
    return common <= THRESHOLD;
}

/// From the last cell of a word to the last cell of the number that it stands for.
inline proc erase_high_zeros(moving x) {
    while x is 0 {
        step x <- blank, left(x);
    }
    if x is blank {
        step right(x);
        step x <- 0;
    }
}

inline proc erase_operands(x: nat -> blank, y: nat -> blank) {
    while x is bit or y is bit {
        step x <- 1, right(x, y);
    }
    step left(x, y);
    erase_pair(x, y);
}

/// From the last cell of `x`, erases it and as many cells of `y`, and stops where they began.
inline proc erase_pair(moving x -> blank, moving y -> blank) {
    while x is bit {
        step x <- blank, y <- blank, left(x, y);
    }
    step right(x, y);
}

/// Replaces x by the three words x0, x1 and x0 + x1, and y likewise. `u` and `v` are blank, to work on.
inline proc split(
    moving x: nat -> end,
    moving y: nat -> end,
    half: end,
    u: blank -> blank,
    v: blank -> blank,
) {
    step left(half);
    while half is not blank {
        step x <- bit(x), y <- bit(y), u <- bit(x), v <- bit(y), left(half), right(x, y, u, v);
    }
    step left(u, v), right(half);
    while u is bit {
        step left(u, v), right(half);
    }
    step right(u, v);
    detach_high(x, u);
    detach_high(y, v);
    word.rewind_with(u, v);
    while u is bit {
        step x <- u, y <- v, right(x, y, u, v);
    }
    step left(u, v);
    erase_pair(u, v);
}

/// Moves the rest of `x` one cell on, so that it is a word of its own, and adds it to `low`.
inline proc detach_high(moving x -> blank, moving low: bits -> end) {
    var held = blank;
    var carry: 0..=1 = 0;
    while low is bit {
        let total = bit(x) + bit(low) + carry;
        let written = held;
        held = bit(x);
        carry = total / 2;
        step x <- written, low <- total % 2, right(x, low);
    }
    step x <- held, low <- carry, right(x, low);
    step right(x);
}

/// Takes `low` and `high` from `middle`.
inline proc subtract_both(low: bits, high: bits, middle: bits) {
    var borrow: 0..=2 = 0;
    while middle is bit {
        let total = 4 + bit(middle) - bit(low) - bit(high) - borrow;
        borrow = 2 - total / 2;
        step middle <- total % 2, right(low, high, middle);
    }
    assert borrow == 0, "the middle product is the largest";
    step left(low, high, middle);
    while middle is bit {
        step left(low, high, middle);
    }
    step right(low, high, middle);
}

/// Adds B `middle` + B^2 `high` to `z`, which is below B^2, and erases them and the ruler.
inline proc assemble(moving half: end -> blank, middle: bits -> blank, high: bits -> blank, z: bits) {
    step left(half);
    while half is not blank {
        step z <- bit(z), left(half), right(z);
    }
    step right(half);
    // The ones left on `high` measure the way back.
    var carry: 0..=1 = 0;
    while half is not blank {
        let total = bit(z) + bit(middle) + carry;
        carry = total / 2;
        step z <- total % 2, right(half, middle, z);
    }
    while middle is bit or high is bit or carry == 1 {
        let total = bit(high) + bit(middle) + carry;
        carry = total / 2;
        step z <- total % 2, high <- 1, right(middle, high, z);
    }
    step left(half, middle, high, z);
    while high is bit {
        step middle <- blank, high <- blank, left(middle, high, z);
    }
    while half is not blank {
        step middle <- blank, half <- blank, left(half, middle, z);
    }
    while z is bit {
        step left(z);
    }
    step right(half, middle, high, z);
}
