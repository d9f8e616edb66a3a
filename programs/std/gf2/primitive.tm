//! The search for a primitive polynomial: an f of degree k, modulo which x has order 2^k - 1.
//!
//! Every residue but zero is then a power of x, so the residues are a field. There is such an f for
//! every k, so the search ends. Stepping through all the powers of x would be simpler, but would
//! cost more than transposing directly.

use std.{list, nat, ruler, sizes, word};
use std.gf2.polynomial.{schoolbook};
use std.gf2.residues.{Residues, barrett_reciprocal};
use std.power.{power};

/// Writes the least primitive polynomial of degree k. It calls no black box. The bound is in terms of the
/// result, as no good bound on the number of candidates is proved.
pub proc find(k: ruler, out f: nat)
    require len(k) >= 2
    cost 4 * 2^(len(k) / 2) * len(k)^2 + 3 * (len(k) + 4)^3 * (f - 2^len(k) + len(k))
{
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
pub proc group_order(k: ruler, out order: nat)
    computes order = 2^len(k) - 1
    cost 4 * len(k) + 20
{
    ruler.power_of_two(k, order);
    nat.decrement(order);
}

/// Lists order / q for each prime factor q of the odd number `order`, by trial division.
proc list_cofactors(order: nat, out cofactors: list of nat) {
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
proc is_primitive(k: ruler, f: nat, order: nat, cofactors: list of nat) -> bool {
    scratch reciprocal;
    barrett_reciprocal(k, f, reciprocal);
    var primitive = gives_one(k, f, reciprocal, order);
    list.each(cofactors) |cofactor| {
        primitive = primitive and not gives_one(k, f, reciprocal, cofactor);
    }
    return primitive;
}

/// Whether x^e is 1 modulo f.
proc gives_one(k: ruler, f: nat, reciprocal: nat, e: nat) -> bool {
    scratch x, result;
    nat.set(2, x);
    power(Residues[schoolbook](k, f, reciprocal), x, e, result);
    return nat.is_digit(result, 1);
}
