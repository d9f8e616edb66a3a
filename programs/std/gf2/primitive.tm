//! The search for a primitive polynomial: an f of degree k, modulo which x has order 2^k - 1.
//!
//! Every residue but zero is then a power of x, so the residues are a field. There is such an f for
//! every k, so the search ends. Stepping through all the powers of x would be simpler, but would
//! cost more than transposing directly.

use std.{list, nat, ruler, sizes, word};
use std.gf2.polynomial.{schoolbook};
use std.gf2.residues.{Residues};
use std.power.{power};

/// Writes the least primitive polynomial whose degree, at least 2, is the length of the ruler `k`.
/// Cost: O(2^(k/2) * k^2) to factor the order, and O(k^4) for each candidate. It calls no black box.
pub proc find(k, f) {
    scratch order, cofactors;
    group_order(k, order);
    list_cofactors(order, cofactors);
    ruler.power_of_two(k, f);
    nat.increment(f);
    while not is_primitive(k, f, order, cofactors) {
        nat.increment(f);
        nat.increment(f);
    }
}

/// Writes 2^k - 1, the number of residues that are not zero.
/// Cost: linear.
pub proc group_order(k, order) {
    ruler.power_of_two(k, order);
    nat.decrement(order);
}

/// Lists order / q for each prime factor q of the odd number `order`, by trial division.
proc list_cofactors(order, cofactors) {
    scratch rest, q;
    word.copy(order, rest);
    nat.set(3, q);
    while not nat.is_digit(rest, 1) {
        scratch quotient, remainder;
        sizes.divide(rest, q, quotient, remainder);
        if nat.is_digit(remainder, 0) {
            word.transfer(quotient, rest);
            sizes.quotient(order, q, quotient);
            list.put(quotient, cofactors);
        } else if nat.compare(quotient, q) < 0 {
            // Past its square root, what is left is prime.
            word.clear(q);
            word.copy(rest, q);
        } else {
            nat.increment(q);
            nat.increment(q);
        }
    }
    word.rewind(cofactors);
}

/// Whether x^order is 1, and no x^cofactor is.
proc is_primitive(k, f, order, cofactors) -> bool {
    scratch reciprocal;
    let residues = Residues[schoolbook](k, f, reciprocal);
    residues.prepare();
    var primitive: bool = gives_one(k, f, reciprocal, order);
    list.each(cofactors) |cofactor| {
        primitive = primitive and not gives_one(k, f, reciprocal, cofactor);
    }
    return primitive;
}

/// Whether x^e is 1 modulo f.
proc gives_one(k, f, reciprocal, e) -> bool {
    scratch x, result;
    nat.set(2, x);
    power(Residues[schoolbook](k, f, reciprocal), x, e, result);
    return nat.is_digit(result, 1);
}
