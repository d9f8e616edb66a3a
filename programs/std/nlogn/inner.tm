//! Products in R = C[y] / (y^r + 1), by Kronecker substitution. These are the recursive calls.
//!
//! No scratch tape can be in use across such a call. So all the operands are packed first, then all are
//! multiplied, and then all the products are unpacked.

use std.{int, kronecker, list, nat, ruler, word};
use std.fixed.complex.{Parts};
use std.list.{comma};
use std.nlogn.vector;
use std.nlogn.plan.{Plan};
use std.nlogn.work.{Recursion, Work, resume, suspend};

/// Replaces each row f of `u` by f * g / r, where g is that row of the kernel.
pub proc multiply_rows[M: Recursion](work: Work) {
    pack(work.level.plan, work.level.u, work.level.chirps.kernel, work.operands);
    multiply_all[M](work);
    unpack(work.level.plan, work.products, work.level.u);
}

/// Erases `fs`, and lists the four pairs of operands for each row. The list is written backwards, so that
/// it can be used up from its end, where the next step's list will go.
proc pack(plan: Plan, fs: Parts, gs: Parts, operands) {
    scratch pairs;
    while fs.re is not blank {
        scratch f: Parts, g: Parts;
        pack_row(plan, fs.re, f.re);
        pack_row(plan, fs.im, f.im);
        pack_row(plan, gs.re, g.re);
        pack_row(plan, gs.im, g.im);
        put_pair(f.re, g.re, pairs);
        put_pair(f.im, g.im, pairs);
        put_pair(f.re, g.im, pairs);
        put_pair(f.im, g.re, pairs);
    }
    word.erase_back(fs.re);
    word.erase_back(fs.im);
    word.rewind(gs.re);
    word.rewind(gs.im);
    word.rewind(pairs);
    word.reverse(pairs, operands);
}

proc pack_row(plan: Plan, moving xs, value) {
    scratch row, packed;
    vector.take(plan.r, xs, row);
    kronecker.pack(plan.w, row, packed);
    word.transfer(packed, value);
}

inline proc put_pair(x, y, moving pairs) {
    list.put(x, pairs);
    list.put(y, pairs);
}

/// Uses up the operands, and lists their products.
proc multiply_all[M: Recursion](work: Work) {
    suspend(work.level);
    word.to_end(work.operands);
    step left(work.operands);
    while work.operands is not blank {
        let negative = pop(work.operands, work.x) != pop(work.operands, work.y);
        // One blank parts each list from that of the step below.
        step right(work.operands);
        step right(work.operands, work.products);
        M(work);
        step left(work.operands, work.products);
        step left(work.operands);
        let minus = negative and not nat.is_digit(work.z, 0);
        step work.products <- if minus { '-' } else { '+' }, right(work.products);
        list.put(work.z, work.products);
        word.clear(work.z);
    }
    step right(work.operands);
    word.rewind(work.products);
    resume(work.level);
}

/// Moves the magnitude of the integer whose sign is under the head to `x`, and says whether it was negative.
inline proc pop(moving operands, x) -> bool {
    let negative = operands is '-';
    step operands <- blank, left(operands);
    while operands is not comma {
        step x <- operands, operands <- blank, left(operands), right(x);
    }
    step operands <- blank, left(operands);
    word.rewind(x);
    return negative;
}

/// Erases the products, and writes a row of `hs` for each four.
proc unpack(plan: Plan, products, hs: Parts) {
    while products is not blank {
        unpack_row(plan, true, products, hs.re);
        unpack_row(plan, false, products, hs.im);
    }
    word.erase_back(products);
    word.rewind(hs.re);
    word.rewind(hs.im);
}

/// Reads the sum or difference of the next two products as 2r coefficients, and reduces by y^r = -1.
proc unpack_row(plan: Plan, minus: bool, moving products, moving xs) {
    scratch coefficients, low, high, point;
    {
        scratch value, term, count;
        list.next(products, value);
        list.next(products, term);
        if minus {
            int.negate(term);
        }
        int.add(term, value);
        word.copy(plan.r, count);
        nat.shift_in(0, count);
        kronecker.unpack(plan.w, count, value, coefficients);
    }
    vector.take(plan.r, coefficients, low);
    vector.take(plan.r, coefficients, high);
    vector.subtract(high, low);
    ruler.lg(plan.r, point);
    ruler.add(plan.p, point);
    vector.shift_right(point, low);
    vector.extend(low, xs);
}
