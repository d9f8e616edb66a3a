//! Dividing machines, and division from multiplication by Newton's iteration for the reciprocal.

use std.{mul, nat, ruler, sizes, word};
use std.mul.{Multiplier, schoolbook};

/// A dividing machine. It leaves `x` and `d` as they were, and writes their quotient and remainder.
pub interface Divider(x: nat, d: nat, out q: nat, out r: nat)
    require d >= 1
    computes q = x / d, r = x % d;

/// Divides one bit at a time, with no products.
pub proc long_division(x: nat, d: nat, out q: nat, out r: nat) is Divider
    cost len(x) * (9 * len(d) + 30) + 30
{
    sizes.divide(x, d, q, r);
}

/// Multiplies `x` by the reciprocal of `d`, and corrects the result. The operands of `M` halve every two
/// calls, so the products cost O(M(n)) together if M(n) / n does not decrease.
pub proc newton[M: Multiplier = schoolbook](x: nat, d: nat, out q: nat, out r: nat) is Divider
    cost 200 * len(x) + 2 * len(d) + 4500, calls(M) <= 2 * lg(len(x)) + 2
{
    word.copy(x, r);
    if nat.compare(x, d) < 0 {
        nat.set(0, q);
        return;
    }
    scratch product;
    estimate[M](x, d, q);
    M(q, d, product);
    if nat.compare(product, x) > 0 {
        nat.decrement(q);
        nat.subtract(d, product);
    }
    nat.subtract(product, r);
    if nat.compare(r, d) >= 0 {
        nat.increment(q);
        nat.subtract(d, r);
    }
}

/// Writes x / d, rounded down.
pub inline proc quotient[M: Multiplier = schoolbook](x: nat, d: nat, out q: nat)
    require d >= 1
    computes q = x / d
    cost 200 * len(x) + 2 * len(d) + 4500, calls(M) <= 2 * lg(len(x)) + 2
{
    scratch remainder;
    newton[M](x, d, q, remainder);
}

/// Writes the quotient to within 1, from a reciprocal with two bits more than the quotient can have.
proc estimate[M: Multiplier](x: nat, d: nat, out q: nat) {
    scratch t, stretched, top, inverse, product;
    ruler.add(x, t);
    ruler.grow(3, t);
    ruler.subtract(d, t);
    // `top` is d, cut or padded to t bits.
    nat.shift_left(d, t, stretched);
    nat.shift_right(stretched, d as ruler, top);
    reciprocal[M](top, inverse);
    M(x, inverse, product);
    ruler.add(d, t);
    nat.shift_right(product, t, q);
}

/// Writes a number less than 1 away from 4^n / d, where `d` has n bits. The top half of `d` gives half of
/// the bits, and one step of Newton's iteration gives the rest.
pub proc reciprocal[M: Multiplier = schoolbook](d: nat, out y: nat)
    require d >= 1
    computes abs(y * d - 4^len(d)) < d
    cost 140 * len(d) + 3600, calls(M) <= 2 * lg(len(d))
{
    if is_short(d) {
        short_reciprocal(d, y);
        return;
    }
    local k: ruler, top: nat, rough: nat;
    ruler.half(d, k);
    ruler.shrink(3, k);
    nat.shift_right(d, k, top);
    reciprocal[M](top, rough);
    newton_step[M](d, k, rough, y);
}

/// Whether `x` has so few bits that Newton's iteration would gain nothing.
pub proc is_short(x: nat) -> bool
    cost 64
{
    scratch limit;
    ruler.grow(8, limit);
    return not word.is_longer(x, limit);
}

proc short_reciprocal(d: nat, out y: nat) {
    scratch half, whole;
    ruler.power_of_two(d as ruler, half);
    nat.shift_left(half, d as ruler, whole);
    sizes.quotient(whole, d, y);
}

/// Writes y = 2z - d * z^2 / 4^n, for z = rough * 2^k.
proc newton_step[M: Multiplier](d: nat, k: ruler, rough: nat, out y: nat) {
    scratch square, product, scale, excess;
    mul.square[M](rough, square);
    M(d, square, product);
    ruler.add(d, scale);
    ruler.add(d, scale);
    ruler.subtract(k, scale);
    ruler.subtract(k, scale);
    nat.shift_right(product, scale, excess);
    nat.shift_left(rough, k, y);
    nat.shift_in(0, y);
    nat.subtract(excess, y);
}
