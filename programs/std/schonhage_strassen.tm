//! The multiplication of Schönhage and Strassen: one product modulo 2^N + 1, for an N so large that
//! nothing wraps round. The parts are in `std.fermat`.

use std.{nat, pieces, word};
use std.fermat.{product, residue};
use std.fermat.plan.{Plan};
use std.mul.{Multiplier, schoolbook};

/// Multiplies by Fourier transforms. Schoolbook takes over for an operand of at most `THRESHOLD` bits,
/// and inside the recursion for residues of at most `RESIDUE` bits.
/// For operands of m and n bits, where m >= n, the bound is O(m (lg n)^1.585). The textbook's
/// O(m lg n lg lg n) needs tighter coefficients than those of `std.fermat.plan`.
pub proc schonhage_strassen[
    THRESHOLD: 4.. = 768,
    RESIDUE: 12.. = if THRESHOLD < 36 { 12 } else { THRESHOLD / 3 },
](x: nat, y: nat, out z: nat) is Multiplier
    cost if min(len(x), len(y)) <= THRESHOLD {
        (2 * len(x) + 5) * len(y) + 14
    } else {
        (max(len(x), len(y))
            + ceil(max(len(x), len(y)) / (2 * min(len(x), len(y)))) * (min(len(x), len(y)) + 1))
            * 3^lg(min(len(x) + len(y), 3 * len(x), 3 * len(y)) + 1, 2)
            * (40 + RESIDUE / 30 + 500000 / RESIDUE^2) + 2 * THRESHOLD * min(len(x), len(y))
    }
{
    pieces.multiply[THRESHOLD, multiply_piece[THRESHOLD, RESIDUE]](x, y, z);
}

proc multiply_piece[THRESHOLD: 4.., RESIDUE: 12..](
    moving piece: end -> end,
    moving other: end -> end,
    out z: nat,
) {
    nat.trim_back(piece);
    word.rewind(other);
    // The last piece may be a stub.
    let short = pieces.pass_shorter[THRESHOLD](piece, other);
    word.rewind_with(piece, other);
    if short {
        schoolbook(other, piece, z);
        word.clear(piece);
        word.clear(other);
        return;
    }
    scratch sizes: Plan;
    to_residues(piece, other);
    product.multiply[RESIDUE](piece, other, z, sizes);
    residue.to_nat(z);
}

/// Pads both numbers to the sum of their lengths, and makes each a stack of one residue.
inline proc to_residues(moving x: nat -> end, moving y: nat -> end) {
    scratch common: ruler;
    while x is bit or y is bit {
        if x is bit and y is bit {
            step common <- 1, right(x, y, common);
        } else {
            step x <- bit(x), y <- bit(y), right(x, y);
        }
    }
    step left(common);
    while common is not blank {
        step x <- 0, y <- 0, common <- blank, left(common), right(x, y);
    }
    step x <- residue.exact, y <- residue.exact, right(x, y, common);
}
