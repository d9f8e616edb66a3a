//! The multiplication of Harvey and van der Hoeven, from their *Integer multiplication in time
//! O(n log n)*. The stages of a step are in `std.nlogn`.

use std.{nat, ruler, sizes, word};
use std.mul.{Multiplier};
use std.nlogn.{plan, product};
use std.nlogn.work.{Work, discard};
use std.schonhage_strassen.{schonhage_strassen};

/// Multiplies by transforms in `D` dimensions, whose inner products have about n^(1/D) bits. `M_base`
/// takes over when lg n is at most `LG_THRESHOLD`, or when a step would not shorten the operands. With the
/// authors' `D` = 1729 that is every input that fits in memory. The first `FORCE` calls take a step
/// regardless: this one, its first inner product, and so on down. `M_base` also makes the small products of
/// the resampling.
/// Cost: O(n lg n) for a longer operand of n bits, if `D` >= 641 and `M_base` takes O(n^(5/4)).
pub proc harvey_van_der_hoeven[
    D: 2..=100000 = 1729,
    FORCE: 0..=1000 = 0,
    LG_THRESHOLD: 0..=1000000 = 3 * D,
    M_base: Multiplier = schonhage_strassen,
](x, y, z) is Multiplier {
    scratch work: Work;
    nat.set(FORCE, work.forced);
    word.copy(x, work.x);
    word.copy(y, work.y);
    multiply[D, LG_THRESHOLD, M_base](work);
    word.copy(work.z, z);
}

proc multiply[D: 2..=100000, LG_THRESHOLD: 0..=1000000, M_base: Multiplier](work: Work) {
    if plans_a_step[D, LG_THRESHOLD](work) {
        product.one_step[multiply[D, LG_THRESHOLD, M_base], M_base](work);
        discard(work.level);
    } else {
        M_base(work.x, work.y, work.z);
        word.clear(work.x);
        word.clear(work.y);
    }
}

/// Whether to take a step, for which the plan is then ready.
proc plans_a_step[D: 2..=100000, LG_THRESHOLD: 0..=1000000](work: Work) -> bool {
    scratch n, d;
    longer_length(work.x, work.y, n);
    let forced = not nat.is_digit(work.forced, 0);
    if forced {
        nat.decrement(work.forced);
    } else if is_short[LG_THRESHOLD](n) {
        return false;
    }
    nat.set(D, d);
    plan.make(d, n, work.level.plan);
    if forced or plan.shortens(work.level.plan, n) {
        return true;
    }
    discard(work.level);
    return false;
}

proc longer_length(x, y, n) {
    if word.is_longer(x, y) {
        ruler.to_nat(x, n);
    } else {
        ruler.to_nat(y, n);
    }
}

proc is_short[LG_THRESHOLD: 0..=1000000](n) -> bool {
    scratch lg, limit;
    word.copy(n, lg);
    sizes.lg(lg);
    nat.set(LG_THRESHOLD, limit);
    return nat.compare(lg, limit) <= 0;
}
