//! Lemma 3.2 for polynomials: long products from a machine that is only ever given short operands.

use std.{counter, list, nat, ruler, word};
use std.gf2.polynomial.{PolynomialMultiplier, add_rightwards};

/// Writes x * y on `z`, and gives `P` at most `m` coefficients at a time.
pub proc multiply[P: PolynomialMultiplier](m: nat, x: nat, y: nat, out z: nat)
    require m >= 1
    cost 30 * (len(x) + len(y) + 4) + 24 * (len(x) / m + 1) * (len(y) + min(m, len(x)) + 2 * len(y) / m)
        + 4 * len(m) + 100, calls(P) <= ceil(len(x) / m) * ceil(len(y) / m)
{
    scratch size, x_chunks, y_chunks;
    chunk_size(m, x, y, size);
    cut(size, x, x_chunks);
    cut(size, y, y_chunks);
    evaluate(size, x_chunks, z) |x_chunk, row| {
        evaluate(size, y_chunks, row) |y_chunk, product| {
            P(x_chunk, y_chunk, product);
        }
    }
}

/// Writes a ruler of m cells, or one as long as the longer operand if that is shorter.
proc chunk_size(m: nat, x: nat, y: nat, out size: ruler) {
    scratch longer, cells;
    ruler.cover(x, longer);
    ruler.cover(y, longer);
    word.copy(m, cells);
    while longer is not blank and counter.count_down(cells) {
        step size <- 1, right(size, longer);
    }
    word.rewind(size);
}

proc cut(size: ruler, x: nat, out chunks: list of nat) {
    while x is bit {
        scratch chunk;
        while size is not blank and x is bit {
            step chunk <- x, right(size, x, chunk);
        }
        word.rewind(size);
        nat.trim_back(chunk);
        list.put(chunk, chunks);
    }
    word.rewind(x);
    word.rewind(chunks);
}

/// Adds up what the block makes of each chunk, with each term `size` places above the last.
inline proc evaluate(size: ruler, chunks: list of nat, out sum: nat, body: block(chunk: nat, out term: nat)) {
    list.each(chunks) |chunk| {
        scratch term;
        body(chunk, term);
        add_rightwards(term, sum);
        word.rewind_with(term, sum);
        while size is not blank {
            step sum <- bit(sum), right(size, sum);
        }
        word.rewind(size);
    }
    word.to_end(sum);
    nat.trim_back(sum);
}
