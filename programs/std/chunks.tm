//! Lemma 3.2: long products from a multiplication machine that is only ever given short operands.

use std.{array, counter, nat, word};
use std.mul.{Multiplier, Product};

/// Gives `M` operands no longer than the ruler `size`. With `WHOLE` = 1 it cuts nothing.
pub record Chunks[M: Multiplier, WHOLE: 0..=1 = 0](size: ruler) is Product {
    /// Writes x * y on `z`.
    pub proc multiply(x: nat, y: nat, out z: nat)
        require len(size) >= 1
        cost 7 * (len(size) + 1) * (ceil(len(x) / len(size)) + 1) * (ceil(len(y) / len(size)) + 2),
            calls(M) <= ceil(len(x) / len(size)) * ceil(len(y) / len(size))
    {
        if WHOLE == 1 {
            M(x, y, z);
            return;
        }
        scratch x_chunk: nat, y_chunk: nat, product: nat;
        while x is bit {
            array.next(size, x, x_chunk);
            array.next(size, y, y_chunk);
            var more = true;
            while more {
                M(x_chunk, y_chunk, product);
                more = y is bit;
                absorb(product, z, y, y_chunk);
            }
            next_row(y, z);
        }
        // The last chunk may have run past the end of `x`.
        while x is blank {
            step left(x, z);
        }
        word.rewind(x);
        word.to_end(z);
        nat.trim_back(z);
    }

    /// Adds `product` to `z` at its head, erases it, and moves `z` on by one chunk. Most steps outside
    /// the black boxes are here, so the same trip out and back also does `array.next(size, y, chunk)`.
    inline proc absorb(product: nat -> blank, moving z -> inside, moving y, chunk: nat) {
        var carry: 0..=1 = 0;
        while size is not blank {
            let total = bit(product) + bit(z) + carry;
            carry = total / 2;
            step z <- total % 2, product <- blank, chunk <- bit(y), right(size, product, z, y, chunk);
        }
        absorb_high(carry, product, z);
        step left(size, product, chunk);
        while chunk is 0 {
            step chunk <- blank, left(size, product, chunk);
        }
        while chunk is not blank {
            step left(size, product, chunk);
        }
        step right(size, product, chunk);
        if chunk is blank {
            step chunk <- 0;
        }
    }

    /// Rewinds `y`, which has been read one chunk ahead, and leaves `z` one chunk on from where this
    /// row began.
    inline proc next_row(moving y -> start, moving z) {
        while size is not blank {
            step right(size), left(y);
        }
        step left(size);
        while size is not blank {
            step left(size, y);
        }
        step right(size);
        word.rewind_with(y, z);
    }
}

/// Adds the rest of `product` and a carry to `z`, erases it, and comes back.
inline proc absorb_high(carry_in: 0..=1, product: bits -> blank, z) {
    var carry: 0..=1 = carry_in;
    // The ones left on `product` measure the way back.
    while product is bit or carry == 1 {
        let total = bit(product) + bit(z) + carry;
        carry = total / 2;
        step z <- total % 2, product <- 1, right(product, z);
    }
    step left(product, z);
    while product is not blank {
        step product <- blank, left(product, z);
    }
    step right(product, z);
}

/// As `Chunks`, for a size `m` that is given as a number and may be far above any operand's.
pub record UpTo[M: Multiplier, WHOLE: 0..=1 = 0](m: nat) is Product {
    /// Writes x * y on `z`.
    pub proc multiply(x: nat, y: nat, out z: nat)
        require m >= 1
        cost 9 * (min(m, max(len(x), len(y))) + 1) * (ceil(len(x) / m) + 1) * (ceil(len(y) / m) + 2)
            + 6 * len(m) + 16, calls(M) <= ceil(len(x) / m) * ceil(len(y) / m)
    {
        scratch size: ruler;
        {
            scratch cells: bits;
            word.copy(m, cells);
            while (x is bit or y is bit) and counter.count_down(cells) {
                step size <- 1, right(size, x, y);
            }
            step left(size, x, y);
            while size is not blank {
                step left(size, x, y);
            }
            step right(size, x, y);
        }
        let chunks = Chunks[M, WHOLE](size);
        chunks.multiply(x, y, z);
    }
}
