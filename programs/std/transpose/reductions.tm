//! Section 6: the reductions that reach single bits, each composed from Proposition 5.2.
//!
//! The paper's M' is its O(m lg m) machine in the first of them, and M in the others. Here it is
//! always `M_small`. Below, n is max(n1, n2). The power of two in each bound is the size of the
//! padded matrix, which is less than 8 * n1 * n2 * b.

use std.{nat, sizes};
use std.dft.cooley_tukey.{Axes};
use std.mul.{Multiplier, schoolbook};
use std.transpose.decompose.{block_side, lg_longer_side, one_step, swap};
use std.transpose.folklore.{dyadic_folklore};
use std.transpose.machine.{Shape, Transposer, measure, padded};

/// Proposition 6.1 and Corollary 6.2: one step of decomposition, then T*.
/// With the products, that is O(M(m) + m * lg lg n) if `M_small` takes O(s lg s).
pub proc lglg[M: Multiplier = schoolbook, M_small: Multiplier = M, WHOLE: 0..=1 = 0](
    n1: nat,
    n2: nat,
    b: nat,
    m: nat,
    a: [n1, n2] of bits(b),
    out t: [n2, n1] of bits(b),
) is Transposer
    require m >= 1
    cost 2^(ceil(log2(n1)) + ceil(log2(n2)) + ceil(log2(b)))
        * (100000 + 50000 * 2^(ceil(log2(n1)) + ceil(log2(n2)) + ceil(log2(b))) / m + 10 * lg(max(n1, n2), 2))
        + 1500000, calls(M) <= 12000 * ceil(2^(ceil(log2(n1)) + ceil(log2(n2)) + ceil(log2(b))) / m)^2,
        calls(M_small) <= 5000 * 2^(ceil(log2(n1)) + ceil(log2(n2)) + ceil(log2(b))) / lg(max(n1, n2))
{
    padded[one_step[M, M_small, WHOLE, dyadic_folklore]](n1, n2, b, m, a, t);
}

/// Corollary 6.7: `LEVELS` - 1 steps of decomposition, then T*.
/// With the products, that is O(M(m) + m * lg ... lg n) with `LEVELS` logarithms, if M(m) / m does not
/// decrease.
pub proc levels[LEVELS: 2.. = 3, M: Multiplier = schoolbook, M_small: Multiplier = M, WHOLE: 0..=1 = 0](
    n1: nat,
    n2: nat,
    b: nat,
    m: nat,
    a: [n1, n2] of bits(b),
    out t: [n2, n1] of bits(b),
) is Transposer
    require m >= 1
    cost 2^(ceil(log2(n1)) + ceil(log2(n2)) + ceil(log2(b)))
        * ((LEVELS - 1) * (150000 + 50000 * 2^(ceil(log2(n1)) + ceil(log2(n2)) + ceil(log2(b))) / m)
            + 10 * lg(max(n1, n2), LEVELS)) + 1500000
{
    padded[chain[LEVELS, M, M_small, WHOLE]](n1, n2, b, m, a, t);
}

/// Proposition 6.6.
proc chain[LEVELS: 1.., M: Multiplier, M_small: Multiplier, WHOLE: 0..=1](
    shape: Shape,
    m: nat,
    counts: word,
    moving a -> inside,
) {
    if LEVELS == 1 {
        dyadic_folklore(shape, m, counts, a);
    } else {
        one_step[M, M_small, WHOLE, chain[LEVELS - 1, M, M_small, WHOLE]](shape, m, counts, a);
    }
}

/// Corollary 6.9: decomposes until the entries are wide enough for Theorem 4.1.
/// With the products, that is O(M(m) * max(1, lg* n - lg* b)) if M(m) / m does not decrease.
pub proc lgstar[M: Multiplier = schoolbook, M_small: Multiplier = M, WHOLE: 0..=1 = 0](
    n1: nat,
    n2: nat,
    b: nat,
    m: nat,
    a: [n1, n2] of bits(b),
    out t: [n2, n1] of bits(b),
) is Transposer
    require m >= 1
    cost 2^(ceil(log2(n1)) + ceil(log2(n2)) + ceil(log2(b))) * (max(lgstar(max(n1, n2)) - lgstar(b), 0) + 1)
        * (150000 + 50000 * 2^(ceil(log2(n1)) + ceil(log2(n2)) + ceil(log2(b))) / m) + 1500000
{
    padded[recursive[M, M_small, WHOLE]](n1, n2, b, m, a, t);
}

/// Proposition 6.8: one machine that is its own T'.
proc recursive[M: Multiplier, M_small: Multiplier, WHOLE: 0..=1](
    shape: Shape,
    m: nat,
    counts: word,
    moving a -> inside,
) {
    if is_wide(shape) {
        base_case[M, M_small, WHOLE](shape, m, a);
    } else {
        one_step[M, M_small, WHOLE, recursive[M, M_small, WHOLE]](shape, m, counts, a);
    }
}

proc is_wide(shape: Shape) -> bool {
    scratch lg: nat;
    lg_longer_side(shape, lg);
    return nat.compare(lg, shape.b) <= 0;
}

/// Reads each entry as b / s entries of s bits. The paper's s is 2 when b is 1, and then does not
/// divide b, so min(s, b) is taken.
proc base_case[M: Multiplier, M_small: Multiplier, WHOLE: 0..=1](shape: Shape, m: nat, moving a -> inside) {
    scratch side: nat, s: nat, pieces: nat, one: nat, cells: ruler;
    block_side(shape, side);
    nat.min(side, shape.b, s);
    sizes.quotient(shape.b, s, pieces);
    nat.set(1, one);
    measure(shape, cells);
    swap[M, M_small, WHOLE](Axes(one, shape.n1, shape.n2, pieces), s, m, cells, a);
}
