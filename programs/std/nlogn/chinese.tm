//! The Chinese remainder map, between an integer and an array of shape s.
//!
//! Chunk m of the integer is entry (m mod s_1, ..., m mod s_d) of the array. The s_i are coprime, so a
//! cyclic convolution of S chunks becomes one of d dimensions.

use std.{array, counter, int, list, nat, ruler, word};
use std.mul.{schoolbook};
use std.nlogn.{numbers, permute, vector};
use std.nlogn.plan.{Plan};
use std.nlogn.shape.{Shape};
use std.nlogn.vector.{Vector};

/// Cuts `x` into S chunks of b bits, and writes the array of the chunks over 2^b.
pub proc split(plan: Plan, x: nat, out u: Vector)
    require len(x) <= plan.shape.size * len(plan.b)
    computes count(u.re) == plan.shape.size, all(i < count(u.re): u.im[i] == 0)
    cost 20 * plan.shape.size * (lg(plan.shape.size) * (lg(plan.shape.size) + len(plan.b)) + len(plan.p))
{
    counter.times(plan.shape.size) {
        scratch chunk, signed, zero;
        array.next(plan.b, x, chunk);
        int.from_nat(false, chunk, signed);
        list.put(signed, u.re);
        vector.zero(zero);
        list.put(zero, u.im);
    }
    // The last chunks lie past the end of `x`.
    while x is blank {
        step left(x);
    }
    word.rewind(x);
    word.rewind(u.re);
    word.rewind(u.im);
    scratch keys, spare;
    places(plan.shape, keys);
    permute.scatter(keys, u.re);
    ruler.add(plan.p, spare);
    ruler.subtract(plan.b, spare);
    vector.shift_left(spare, u.re);
}

/// Rounds 2^(2b) * S^2 times each entry of the real array `xs` to an integer, and writes the number
/// that has those as its chunks.
pub proc join(plan: Plan, xs: list of int, out z: nat)
    require count(xs) == plan.shape.size and widest(xs) <= len(plan.p) + 2
    cost 20 * plan.shape.size * lg(plan.shape.size) * len(plan.p)
{
    scratch coefficients, keys, origins;
    round(plan, xs, coefficients);
    places(plan.shape, keys);
    permute.invert(keys, origins);
    permute.scatter(origins, coefficients);
    add_up(plan.b, coefficients, z);
}

/// Lists the row-major place of each chunk. A pass adds the share of one axis.
proc places(shape: Shape, out keys: list of nat) {
    counter.times(shape.size) {
        step keys <- 0, right(keys);
        step keys <- list.comma, right(keys);
    }
    word.rewind(keys);
    scratch stride;
    nat.set(1, stride);
    list.each(shape.s) |s| {
        scratch share, period;
        nat.set(0, share);
        schoolbook(stride, s, period);
        vector.update(keys) |key, sum| {
            word.copy(key, sum);
            nat.add(share, sum);
            let _wrapped = numbers.add_modulo(period, stride, share);
        }
        word.transfer(period, stride);
    }
}

/// The requirement is the error budget: each coefficient is within 1/32 of an integer.
proc round(plan: Plan, xs: list of int, out coefficients: list of nat)
    require all(i < count(xs): (32 * 4^len(plan.b) * plan.shape.size^2 * xs[i] / 2^len(plan.p) + 1) % 32 <= 1)
{
    scratch factor, point;
    word.copy(plan.shape.size, factor);
    numbers.square(factor);
    nat.shift_in(0, factor);
    ruler.add(plan.p, point);
    ruler.subtract(plan.b, point);
    ruler.subtract(plan.b, point);
    list.map(xs, coefficients) |x, coefficient| {
        scratch doubled;
        // A negative entry rounds to zero, so its sign does not matter.
        int.magnitude(x, doubled);
        numbers.scale(factor, doubled);
        nat.shift_right(doubled, point, coefficient);
        nat.increment(coefficient);
        nat.halve(coefficient);
    }
}

/// Adds the coefficients up, each b bits above the one before.
proc add_up(b: ruler, coefficients: list of nat, out z: nat)
    computes z = sum(m < count(coefficients): coefficients[m] * 2^(m * len(b)))
{
    scratch carry;
    nat.set(0, carry);
    list.each(coefficients) |sum| {
        nat.add(carry, sum);
        word.clear(carry);
        nat.shift_right(sum, b, carry);
        while b is not blank {
            step z <- bit(sum), sum <- 0, right(b, sum, z);
        }
        word.rewind(b);
    }
    word.append(carry, z);
    nat.trim_back(z);
}
