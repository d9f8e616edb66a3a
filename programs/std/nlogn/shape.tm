//! The shapes of a step's arrays: powers of two t_i, and distinct primes s_i a little below them.
//!
//! Both are lists, from the last axis to the first. That is the order in which the axes are worked on.

use std.{counter, list, nat, ruler, sizes, word};
use std.nlogn.numbers;

/// The lists of the s_i and the t_i, and `size`, the product S of the s_i.
pub record Shape(s, t, size);

/// Finds the first shape of d axes with S >= `needed`, and writes k, where 2^k is the product of the t_i.
pub proc find(d, needed, shape: Shape, k) {
    first_k(d, needed, k);
    loop {
        powers_of_two(d, k, shape.t);
        primes(d, shape);
        if nat.compare(shape.size, needed) >= 0 {
            return;
        }
        word.clear(shape.s);
        word.clear(shape.t);
        word.clear(shape.size);
        nat.increment(k);
    }
}

/// Runs the block on s_i and t_i, for i from d down to 1.
pub inline proc each_axis(shape: Shape, body: block(s, t)) {
    list.each(shape.s) |s| {
        scratch t;
        list.next(shape.t, t);
        body(s, t);
    }
    word.rewind(shape.t);
}

/// Writes max(d lg d + 1, lg needed).
proc first_k(d, needed, k) {
    scratch for_primes, for_room;
    word.copy(d, for_primes);
    sizes.lg(for_primes);
    numbers.scale(d, for_primes);
    nat.increment(for_primes);
    word.copy(needed, for_room);
    sizes.lg(for_room);
    nat.max(for_primes, for_room, k);
}

/// Lists t_i = 2^floor((k + i - 1) / d).
proc powers_of_two(d, k, ts) {
    scratch above;
    word.copy(k, above);
    nat.add(d, above);
    counter.times(d) {
        scratch exponent, zeros, t;
        nat.decrement(above);
        sizes.quotient(above, d, exponent);
        ruler.from_nat(exponent, zeros);
        ruler.power_of_two(zeros, t);
        list.put(t, ts);
    }
    word.rewind(ts);
}

/// Each s_i is the largest odd prime that is below s_(i + 1) and at most t_i - t_i / 4d. If the primes
/// run out, the size is zero.
proc primes(d, shape: Shape) {
    scratch s, four_d;
    word.copy(d, four_d);
    numbers.scale_by(4, four_d);
    nat.set(1, shape.size);
    list.each(shape.t) |t| {
        scratch gap;
        word.copy(t, gap);
        numbers.divide_up(four_d, gap);
        nat.subtract(gap, t);
        if s is blank or nat.compare(t, s) < 0 {
            word.transfer(t, s);
        } else if not nat.is_digit(s, 0) {
            nat.decrement(s);
        }
        while not nat.is_digit(s, 0) and not is_odd_prime(s) {
            nat.decrement(s);
        }
        list.put(s, shape.s);
        numbers.scale(s, shape.size);
    }
    word.rewind(shape.s);
}

/// By trial division.
proc is_odd_prime(n) -> bool {
    if n is 0 or nat.is_digit(n, 1) {
        return false;
    }
    scratch factor;
    nat.set(3, factor);
    loop {
        scratch quotient, remainder;
        sizes.divide(n, factor, quotient, remainder);
        if nat.compare(quotient, factor) < 0 {
            return true;
        }
        if nat.is_digit(remainder, 0) {
            return false;
        }
        nat.increment(factor);
    }
}
