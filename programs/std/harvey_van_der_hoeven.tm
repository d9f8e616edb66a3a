//! The multiplication of Harvey and van der Hoeven, from their *Integer multiplication in time
//! O(n log n)*. The stages of a step are in `std.nlogn`.

use std.{nat, ruler, sizes, word};
use std.mul.{Multiplier, Product};
use std.nlogn.plan.{Plan, make, shortens};
use std.nlogn.product.{one_step};
use std.schonhage_strassen.{schonhage_strassen};

/// Multiplies by transforms in `D` dimensions, whose inner products have about n^(1/D) bits. `M_base`
/// takes over when lg n is at most `LG_THRESHOLD`, or when a step would not shorten the operands. With the
/// authors' `D` = 1729 that is every input that fits in memory. The first `FORCE` calls take a step
/// regardless: this one, its first inner product, and so on down. `M_base` also makes the small products of
/// the resampling.
///
/// For a longer operand of n bits the time is O(n lg n) in all, if `D` >= 641 and `M_base` takes O(n^(5/4)).
/// That comes from the sharper bound of `one_step`, summed over the recursion.
pub proc harvey_van_der_hoeven[
    D: 2..=100000 = 1729,
    FORCE: 0..=1000 = 0,
    LG_THRESHOLD: 0..=1000000 = 3 * D,
    M_base: Multiplier = schonhage_strassen,
](x: nat, y: nat, out z: nat) is Multiplier
    cost 10 * max(len(x), len(y)) + 400
        + if FORCE == 0 and lg(max(len(x), len(y))) <= LG_THRESHOLD {
            0
        } else {
            16 * (calls(M_base) + 2) * (lg(len(x) + len(y)) + D^2 + 8)^2
        }
{
    scratch forced;
    nat.set(FORCE, forced);
    let recursion = Recursion[D, LG_THRESHOLD, M_base](forced);
    recursion.multiply(x, y, z);
}

/// The multiplier as its own inner multiplier. `forced` counts the steps that are still to be forced.
record Recursion[D: 2..=100000, LG_THRESHOLD: 0..=1000000, M_base: Multiplier](forced: nat) is Product {
    pub proc multiply(x: nat, y: nat, out z: nat) {
        local n: nat, plan: Plan;
        longer_length(x, y, n);
        let is_forced = not nat.is_digit(forced, 0);
        if is_forced {
            nat.decrement(forced);
        }
        if is_forced or is_long(n) {
            make_plan(n, plan);
            if is_forced or shortens(plan, n) {
                one_step[M_base](self, plan, x, y, z);
                return;
            }
        }
        M_base(x, y, z);
    }

    proc is_long(n: nat) -> bool {
        scratch lg, limit;
        word.copy(n, lg);
        sizes.lg(lg);
        nat.set(LG_THRESHOLD, limit);
        return nat.compare(lg, limit) > 0;
    }

    proc make_plan(n: nat, out plan: Plan) {
        scratch d;
        nat.set(D, d);
        make(d, n, plan);
    }
}

proc longer_length(x: nat, y: nat, out n: nat) {
    if word.is_longer(x, y) {
        ruler.to_nat(x, n);
    } else {
        ruler.to_nat(y, n);
    }
}
