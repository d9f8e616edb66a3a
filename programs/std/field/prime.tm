//! The search for a prime q = k * 2^t + 1 and a root of unity modulo q.
//!
//! If a^((q - 1)/2) = -1 and k < 2^t then q is prime, by Proth's theorem, and a^((q - 1)/n) is a
//! primitive n-th root of unity for each n that divides 2^t. The candidates are tried in order, and
//! t goes up when the k run out.
//!
//! Proth primes are not known to be infinite in number, so t stops at b + lg n and k then goes on.
//! That makes the search end for certain: by Dirichlet's theorem some such q is a prime that is 2
//! modulo 3, and a = 3 passes for it. Past k = 2^t a pass would not prove q prime, but the root would
//! still have -1 as its (n/2)-th power, which is all that a transform needs.

use std.{nat, ruler, sizes, word};
use std.divisor.{Divisor};
use std.field.modular;
use std.mul.{Whole, schoolbook};

/// The last base that Proth's test tries.
const LAST_BASE = 15;

/// Finds a prime `q` above 2^b, where `b` is a ruler, and a primitive n-th root of unity `zeta`
/// modulo q. `n` is a power of two, and at least 4.
///
/// The first factor of the bound counts the candidates up to q. A prime of s bits can be expected after
/// s / 3 of them, which is not proved. Nor is it that few composite ones pass for one base, so that
/// two powers for each candidate are enough.
pub proc find(b: ruler, n: nat, out q: nat, out zeta: nat)
    computes q > 2^b, q % n == 1
    cost ((q - max(2^b, n)) / max(2^(b / 2 + 1), n) + 8) * 6 * len(q) * (len(q) + 10)^2
{
    scratch k: nat, t: ruler, last_t: ruler;
    ruler.lg(n, t);
    first_multiplier(b, t, k);
    ruler.add(b, last_t);
    ruler.add(t, last_t);
    loop {
        // Here k is a power of two, so this leaves k * 2^t as it is.
        while word.is_longer(k, t) and word.is_longer(last_t, t) {
            nat.halve(k);
            ruler.grow(1, t);
        }
        nat.shift_left(k, t, q);
        nat.increment(q);
        if has_root(q, n, zeta) {
            return;
        }
        word.clear(q);
        nat.increment(k);
    }
}

/// Writes the least k with k * 2^t >= 2^b.
proc first_multiplier(b: ruler, t: ruler, out k: nat) {
    scratch missing: ruler;
    if word.is_longer(b, t) {
        ruler.add(b, missing);
        ruler.subtract(t, missing);
    }
    ruler.power_of_two(missing, k);
}

/// Whether one of the bases 3, 5, 7, ... passes Proth's test. If so, writes the root that it gives.
proc has_root(q: nat, n: nat, out zeta) -> bool {
    scratch width: ruler, reciprocal: nat, minus_one: nat, half: nat, base: nat;
    ruler.add(q, width);
    ruler.add(q, width);
    let modulus = Divisor(q, width, reciprocal);
    modulus.prepare();
    word.copy(q, minus_one);
    nat.decrement(minus_one);
    word.copy(minus_one, half);
    nat.halve(half);
    nat.set(3, base);
    loop {
        scratch power: nat;
        modular.power(Whole[schoolbook](), modulus, base, half, power);
        if nat.compare(power, minus_one) == 0 {
            break;
        }
        // Modulo a prime the power can otherwise only be 1, when the base is a square.
        if not nat.is_digit(power, 1) or not next_base(base) {
            return false;
        }
    }
    scratch exponent: nat;
    sizes.quotient(minus_one, n, exponent);
    modular.power(Whole[schoolbook](), modulus, base, exponent, zeta);
    return true;
}

/// Goes on to the next odd base, and says whether it is still to be tried. Some composite numbers,
/// such as 1729, give 1 for every base that shares no factor with them.
proc next_base(base: nat) -> bool {
    scratch last: nat;
    nat.set(LAST_BASE, last);
    nat.increment(base);
    nat.increment(base);
    return nat.compare(base, last) <= 0;
}
