//! The sizes for one level of Schönhage–Strassen, as rulers.
//!
//! A residue of N bits is cut into K = 2^k pieces of M bits, which are multiplied as a polynomial
//! with coefficients modulo 2^n + 1.
//!
//! K is the least power of two with N <= 3 K^2, and n the least multiple of K above 2M + k. For N > 12
//! that makes n < N, so the recursion ends. And K never shrinks as N grows, so the K of the next level
//! divides this one, and therefore n.

use std.{ruler, stack, word};

/// Rulers of K, k and M cells. Each is the top of a stack, so that it outlasts a recursive call.
pub record Plan(count, levels, piece);

/// Pushes the plan for residues as wide as the ruler `width`. M is N / K, rounded up.
/// Cost: about 10N.
pub inline proc push(width, moving count, moving levels, moving piece) {
    stack.open(count);
    stack.open(levels);
    stack.push(width, piece);
    step count <- 1;
    while exceeds_thrice(piece, count) {
        halve(piece);
        double(count);
        ruler.grow(1, levels);
    }
}

/// Writes a ruler of n cells. They hold a sum of K products of pieces, and its sign.
/// Cost: O(n).
pub proc coefficient_width(sizes: Plan, width) {
    scratch needed;
    ruler.add(sizes.piece, needed);
    ruler.add(sizes.piece, needed);
    ruler.add(sizes.levels, needed);
    ruler.grow(1, needed);
    while needed is not blank {
        while sizes.count is not blank {
            step width <- 1, right(sizes.count, width, needed);
        }
        word.rewind(sizes.count);
    }
    word.rewind_with(width, needed);
}

/// Runs the block once for each cell of a ruler.
/// Cost: 2 for each round, and 2.
pub inline proc along(size, body: block) {
    while size is not blank {
        body();
        step right(size);
    }
    word.rewind(size);
}

/// Halves a ruler, rounding up.
/// Cost: 2 for each of its cells, and at most 9.
pub proc halve(size) {
    scratch pairs;
    while size is not blank {
        step right(size);
        if size is not blank {
            step pairs <- 1, right(size, pairs);
        }
    }
    step left(size, pairs);
    while pairs is not blank {
        step size <- blank, pairs <- blank, left(size, pairs);
    }
    step right(size, pairs);
    word.rewind(size);
}

inline proc double(size) {
    scratch twin;
    word.copy(size, twin);
    ruler.add(twin, size);
}

/// Whether the ruler `long` is more than three times as long as `short`.
inline proc exceeds_thrice(long, short) -> bool {
    var rounds: 0..=3 = 0;
    while rounds < 3 {
        while short is not blank and long is not blank {
            step right(short, long);
        }
        word.rewind(short);
        rounds = rounds + 1;
    }
    let exceeds = long is not blank;
    word.rewind(long);
    return exceeds;
}
