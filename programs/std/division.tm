//! Dividing machines, and division from multiplication by Newton's iteration for the reciprocal.

use std.{mul, nat, ruler, sizes, stack, word};
use std.mul.{Multiplier, schoolbook};

/// A dividing machine. It leaves `x` and `d` as they were, and writes their quotient and remainder.
pub interface Divider(x, d, q, r);

/// Divides one bit at a time, with no products.
/// Cost: quadratic.
pub proc long_division(x, d, q, r) is Divider {
    sizes.divide(x, d, q, r);
}

/// Multiplies `x` by the reciprocal of `d`, and corrects the result.
/// Cost: that of `reciprocal`, two calls to `M`, and linear work.
pub proc newton[M: Multiplier = schoolbook](x, d, q, r) is Divider {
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
/// Cost: that of `newton`.
pub inline proc quotient[M: Multiplier = schoolbook](x, d, q) {
    scratch remainder;
    newton[M](x, d, q, remainder);
}

/// Writes the quotient to within 1, from a reciprocal with two bits more than the quotient can have.
proc estimate[M: Multiplier](x, d, q) {
    scratch t, stretched, top, inverse, product;
    ruler.add(x, t);
    ruler.grow(3, t);
    ruler.subtract(d, t);
    // `top` is d, cut or padded to t bits.
    nat.shift_left(d, t, stretched);
    nat.shift_right(stretched, d, top);
    reciprocal[M](top, inverse);
    M(x, inverse, product);
    ruler.add(d, t);
    nat.shift_right(product, t, q);
}

/// Writes a number less than 1 away from 4^n / d, where `d` has n bits and is not zero. The top half of
/// `d` gives half of the bits, and one step of Newton's iteration gives the rest.
/// Cost: two calls to `M` and linear work at each of the lengths n, n/2, n/4, ...
pub proc reciprocal[M: Multiplier = schoolbook](d, y) {
    if is_short(d) {
        short_reciprocal(d, y);
        return;
    }
    {
        scratch k, top;
        ruler.half(d, k);
        ruler.shrink(3, k);
        nat.shift_right(d, k, top);
        stack.push(top, d);
    }
    reciprocal[M](d, y);
    stack.drop(d);
    scratch k, rough;
    ruler.half(d, k);
    ruler.shrink(3, k);
    word.transfer(y, rough);
    newton_step[M](d, k, rough, y);
}

/// Whether `x` has so few bits that Newton's iteration would gain nothing.
/// Cost: at most 100.
pub proc is_short(x) -> bool {
    scratch limit;
    ruler.grow(8, limit);
    return not word.is_longer(x, limit);
}

proc short_reciprocal(d, y) {
    scratch half, whole;
    ruler.power_of_two(d, half);
    nat.shift_left(half, d, whole);
    sizes.quotient(whole, d, y);
}

/// Writes y = 2z - d * z^2 / 4^n, for z = rough * 2^k.
proc newton_step[M: Multiplier](d, k, rough, y) {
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
