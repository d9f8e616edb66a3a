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
pub record Plan(count: ruler, levels: ruler, piece: ruler);

/// Pushes the plan for residues as wide as the ruler `width`. M is N / K, rounded up.
pub inline proc push(width: ruler, moving count -> ruler, moving levels -> ruler, moving piece -> ruler)
    cost moved(count) + moved(levels) + moved(piece) + 6 * len(width) + 70 * len(output(count)) + 20
{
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
pub proc coefficient_width(sizes: Plan, out width: ruler)
    cost 15 * len(width) + 30
{
    scratch needed: ruler;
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
pub inline proc along(size: ruler, body: block)
    cost 2 * len(size) + 2, calls(body) <= len(size)
{
    while size is not blank {
        body();
        step right(size);
    }
    word.rewind(size);
}

/// Halves a ruler, rounding up.
pub proc halve(size: ruler)
    computes size = ceil(size / 2)
    cost 2 * len(size) + 9
{
    scratch pairs: ruler;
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

inline proc double(size: ruler) {
    scratch twin: ruler;
    word.copy(size, twin);
    ruler.add(twin, size);
}

/// Whether the ruler `long` is more than three times as long as `short`.
inline proc exceeds_thrice(long: ruler, short: ruler) -> bool {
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
