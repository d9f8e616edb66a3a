//! Section 7.3: Theorem 4.1 over a finite field, which the paper suggests and leaves unchecked.

use std.{nat, ruler, sizes, word};
use std.dft.cooley_tukey.{Axes, transpose_in};
use std.divisor.{Divisor};
use std.field.ring.{Field};
use std.mul.{Multiplier, schoolbook};
use std.transpose.machine.{Shape, Transposer, reshape};

/// Pads n1 and n2 to powers of two, and transposes by number-theoretic transforms. It is right for
/// every b. `M` is given at most m bits at a time, and `M_small` at most b.
///
/// The bounds take it that a prime of s bits is found among O(s) candidates, in the steps that the last
/// term allows. That is to be expected, and is not proved.
pub proc ntt[M: Multiplier = schoolbook, M_small: Multiplier = M, WHOLE: 0..=1 = 0](
    n1: nat,
    n2: nat,
    b: nat,
    m: nat,
    a: [n1, n2] of bits(b),
    out t: [n2, n1] of bits(b),
) is Transposer
    require m >= 1
    cost 2^(ceil(log2(n1)) + ceil(log2(n2))) * (2 * b + 2 * lg(n1 * n2) + 4)^2 / b * (900 + 600 * len(a) / m)
        + 20 * (max(b, lg(n1 * n2)) + 10)^4,
        calls(M) <= 24 * ceil(2^(ceil(log2(n1)) + ceil(log2(n2))) * (b + 2 * lg(n1 * n2) + 4) / m)^2,
        calls(M_small) <= 80 * 2^(ceil(log2(n1)) + ceil(log2(n2))) * ((2 * lg(n1 * n2) + 4) / b + 2)^2
{
    if nat.is_digit(n1, 1) or nat.is_digit(n2, 1) {
        word.copy(a, t);
        return;
    }
    scratch larger: Shape, padded: bits;
    sizes.round_up(n1, larger.n1);
    sizes.round_up(n2, larger.n2);
    word.copy(b, larger.b);
    word.copy(a, padded);
    reshape(Shape(n1, n2, b), larger, padded);
    dyadic[M, M_small, WHOLE](larger, m, padded, t);
    reshape(Shape(larger.n2, larger.n1, larger.b), Shape(n2, n1, b), t);
}

/// The six steps of Theorem 4.1, in a field that has roots of unity of order n1 * n2.
proc dyadic[M: Multiplier, M_small: Multiplier, WHOLE: 0..=1](shape: Shape, m: nat, a: bits, out t: bits) {
    scratch n: nat, width: ruler, modulus: Divisor, generator: nat, l1: nat, l2: nat;
    schoolbook(shape.n1, shape.n2, n);
    ruler.from_nat(shape.b, width);
    let field = Field[M, M_small, WHOLE](n, m, width, modulus, generator);
    field.prepare();
    nat.set(1, l1);
    nat.set(1, l2);
    transpose_in(field, Axes(l1, shape.n1, shape.n2, l2), a, t);
}
