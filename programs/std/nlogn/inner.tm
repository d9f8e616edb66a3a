//! Products in R = C[y] / (y^r + 1), by Kronecker substitution. These are the recursive calls.
//!
//! A recursive call has to step past the local tapes that it leaves behind, and a step's arrays have O(n)
//! cells. So all the operands are packed first, and one call then multiplies them all.

use std.{int, kronecker, list, nat, ruler, word};
use std.fixed.complex.{Parts};
use std.list.{comma};
use std.mul.{Product};
use std.nlogn.vector;
use std.nlogn.plan.{Plan};
use std.nlogn.vector.{Vector};

/// Replaces each row f of `fs` by f * g / r, where g is that row of `gs`. No modulus may exceed 1.4.
pub proc multiply_rows(by: Product, plan: Plan, gs: Vector, fs: Vector)
    require count(fs.re) == plan.shape.padded and count(gs.re) == plan.shape.padded
    cost 600 * plan.shape.padded * len(plan.w), calls(by.multiply) <= 4 * plan.shape.padded / plan.r
{
    local operands, products;
    pack(plan, fs, gs, operands);
    multiply_all(by, operands, products);
    scratch hs: Vector;
    unpack(plan, products, hs);
    vector.transfer(hs, fs);
}

/// Lists the four pairs of operands for each row. The list is written backwards, so that it can be used
/// up from its end.
proc pack(plan: Plan, fs: Vector, gs: Vector, out operands: word) {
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
    word.rewind(fs.re);
    word.rewind(fs.im);
    word.rewind(gs.re);
    word.rewind(gs.im);
    word.rewind(pairs);
    word.reverse(pairs, operands);
}

proc pack_row(plan: Plan, moving xs -> inside, out value: int) {
    scratch row, packed;
    vector.take(plan.r, xs, row);
    kronecker.pack(plan.w, row, packed);
    word.transfer(packed, value);
}

inline proc put_pair(x: int, y: int, moving pairs: end -> end) {
    list.put(x, pairs);
    list.put(y, pairs);
}

/// Uses up the operands, and lists their products. Both heads stay at the ends of their lists, so that the
/// recursive calls have nothing to step past.
proc multiply_all(by: Product, operands: word -> blank, out products: list of int) {
    word.to_end(operands);
    step left(operands);
    while operands is not blank {
        local x, y, z;
        pop(operands, x);
        pop(operands, y);
        step right(operands);
        int.multiply(by, x, y, z);
        step left(operands);
        list.put(z, products);
    }
    step right(operands);
    word.rewind(products);
}

/// Moves the entry that runs leftwards from the head to `x`.
inline proc pop(moving operands, out x: int) {
    while operands is not comma {
        step x <- operands, operands <- blank, left(operands), right(x);
    }
    step operands <- blank, left(operands);
    word.rewind(x);
}

/// Writes a row of `hs` for each four products.
proc unpack(plan: Plan, products: list of int, out hs: Vector) {
    while products is not blank {
        unpack_row(plan, true, products, hs.re);
        unpack_row(plan, false, products, hs.im);
    }
    word.rewind(products);
    word.rewind(hs.re);
    word.rewind(hs.im);
}

/// Reads the sum or difference of the next two products as 2r coefficients, and reduces by y^r = -1.
proc unpack_row(plan: Plan, minus: bool, moving products -> inside, moving xs: end -> end) {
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
