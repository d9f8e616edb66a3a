//! Theorem 4.1: transposition from multiplication, for entries that are neither narrow nor vast.

use std.{nat, ruler, word};
use std.dft.cooley_tukey.{Axes, transpose_in};
use std.fixed.ring.{Fixed};
use std.mul.{Multiplier, schoolbook};

/// Swaps the middle axes of an array of b-bit entries. It is right for every b. `M` is given at most
/// m bits at a time, and `M_small` at most b.
///
/// If m is at least the size of the array and lg(n1 * n2) = O(b), that is O(1) calls to `M`, O(1) calls
/// to `M_small` for each entry, and linear work, apart from the term for four roots of unity.
pub proc transpose[M: Multiplier, M_small: Multiplier, WHOLE: 0..=1](
    axes: Axes,
    b: nat,
    m: nat,
    a: [axes.l1, axes.n1, axes.n2, axes.l2] of bits(b),
    out t: [axes.l1, axes.n2, axes.n1, axes.l2] of bits(b),
)
    require b >= 1, m >= 1
    computes t[i, k, j, l] = a[i, j, k, l]
    cost len(a) * (2 * b + 3 * lg(axes.n1 * axes.n2) + 7)^2 / b^2 * (1600 + 1000 * len(a) / m)
        + 1500 * lg(axes.n1 * axes.n2) * b * 3^lg(b, 2),
        calls(M) <= 180 * ceil(len(a) * (b + 3 * lg(axes.n1 * axes.n2) + 7) / (b * m))^2,
        calls(M_small) <= 70 * (len(a) / b) * ((3 * lg(axes.n1 * axes.n2) + 7) / b + 2)^2
{
    if nat.is_digit(axes.n1, 1) or nat.is_digit(axes.n2, 1) {
        word.copy(a, t);
        return;
    }
    scratch width: ruler, p: ruler;
    ruler.from_nat(b, width);
    precision(axes, width, p);
    transpose_in(Fixed[M, M_small, WHOLE](p, m, width), axes, a, t);
}

/// Writes a ruler of p = b + lg(80 * n^3) cells, which keeps the final error below one half.
proc precision(axes: Axes, width: ruler, out p: ruler) {
    scratch n: nat, bound: nat, product: nat;
    schoolbook(axes.n1, axes.n2, n);
    nat.set(80, bound);
    var factors: 0..=3 = 0;
    while factors < 3 {
        schoolbook(bound, n, product);
        word.transfer(product, bound);
        factors = factors + 1;
    }
    ruler.lg(bound, p);
    ruler.add(width, p);
}
