//! The shapes of a step's arrays: powers of two t_i, and distinct primes s_i a little below them.
//!
//! Both are lists, from the last axis to the first. That is the order in which the axes are worked on.

use std.{counter, list, nat, ruler, sizes, word};
use std.nlogn.numbers;

/// The s_i and the t_i. Their products are `size`, or S, and `padded`, or T.
pub record Shape(s: list of nat, t: list of nat, size: nat, padded: nat);

/// Finds the first shape of d axes with S >= `needed`, trying T = 2^k for each k in turn.
pub proc find(d: nat, needed: nat, out shape: Shape)
    require d >= 2 and needed >= 1
    computes count(shape.s) == d, count(shape.t) == d, needed <= shape.size,
        all(i < d: 4 * d * shape.s[i] <= (4 * d - 1) * shape.t[i]),
        all(i < d - 1: shape.s[i + 1] < shape.s[i])
    cost d^2 * lg(shape.t[0])^2 * (8 * sqrt(shape.t[0]) + 150)
{
    scratch k, zeros;
    first_k(d, needed, k);
    loop {
        powers_of_two(d, k, shape.t);
        primes(d, shape.t, shape.s, shape.size);
        if nat.compare(shape.size, needed) >= 0 {
            break;
        }
        word.clear(shape.s);
        word.clear(shape.t);
        word.clear(shape.size);
        nat.increment(k);
    }
    ruler.from_nat(k, zeros);
    ruler.power_of_two(zeros, shape.padded);
}

/// Runs the block on s_i and t_i, for i from d down to 1.
pub inline proc each_axis(shape: Shape, body: block(s: nat, t: nat))
    cost 12 * len(shape.t) + 4, calls(body) <= count(shape.s)
{
    list.each(shape.s) |s| {
        scratch t;
        list.next(shape.t, t);
        body(s, t);
    }
    word.rewind(shape.t);
}

/// Writes max(d lg d + 1, lg needed).
proc first_k(d: nat, needed: nat, out k: nat) {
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
proc powers_of_two(d: nat, k: nat, out ts: list of nat) {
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
proc primes(d: nat, ts: list of nat, out ss: list of nat, out size: nat) {
    scratch s, four_d;
    word.copy(d, four_d);
    numbers.scale_by(4, four_d);
    nat.set(1, size);
    list.each(ts) |t| {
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
        list.put(s, ss);
        numbers.scale(s, size);
    }
    word.rewind(ss);
}

/// By trial division.
proc is_odd_prime(n: nat) -> bool {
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
