//! The synthetic transform G, along every axis but the last, with no products at all.
//!
//! A row of r entries is an element of R = C[y] / (y^r + 1), where y is a root of unity of order 2r, and
//! multiplying by a power of y is a rotation with signs. That is real, so G works on one part at a time.
//!
//! Each level pairs the rows of the two halves of the array and interleaves the results. That brings the
//! next bit of the index to the top, so no axis is ever transposed. The indices come out bit-reversed,
//! which a product row by row does not mind, and `backward` takes them so.

use std.{counter, int, list, nat, sizes, word};
use std.nlogn.{numbers, vector};
use std.nlogn.plan.{Plan};
use std.nlogn.vector.{Vector};

/// G, a mean. With H pairs of rows, a level takes rows f = j and g = j + H to rows 2j and 2j + 1 as
/// (f + g) / 2 and y^-e (f - g) / 2.
pub proc forward(plan: Plan, us: Vector)
    require count(us.re) == plan.shape.padded and max(widest(us.re), widest(us.im)) <= len(plan.p) + 2
    cost 150 * plan.shape.padded * len(plan.p) * lg(plan.shape.padded / plan.r)
{
    vector.each_part(us) |xs| {
        forward_part(plan, xs);
    }
}

/// The inverse of G. A level takes rows f = 2j and g = 2j + 1 to rows j and j + H as f + y^e g and
/// f - y^e g. Nothing is rounded.
pub proc backward(plan: Plan, us: Vector)
    require count(us.re) == plan.shape.padded and max(widest(us.re), widest(us.im)) <= len(plan.p) + 2
    cost 150 * plan.shape.padded * len(plan.p) * lg(plan.shape.padded / plan.r)
{
    vector.each_part(us) |xs| {
        backward_part(plan, xs);
    }
}

proc forward_part(plan: Plan, xs: list of int) {
    scratch levels, pairs;
    list_levels(plan, levels, pairs);
    word.to_end(levels);
    while has_earlier(levels) {
        scratch h, fs, gs;
        list.back(levels);
        list.next(levels, h);
        list.back(levels);
        cut(plan.r, pairs, xs, fs, gs);
        each_power(plan.r, pairs, h) |e| {
            scratch f, g;
            vector.take(plan.r, fs, f);
            vector.take(plan.r, gs, g);
            butterfly(f, g);
            rotate(e, g);
            vector.extend(f, xs);
            vector.extend(g, xs);
        }
        word.rewind(xs);
        vector.halve(xs);
    }
}

proc backward_part(plan: Plan, xs: list of int) {
    scratch levels, pairs;
    list_levels(plan, levels, pairs);
    list.each(levels) |h| {
        scratch fs, gs;
        each_power(plan.r, pairs, h) |e| {
            scratch f, g, rest;
            vector.take(plan.r, xs, f);
            vector.take(plan.r, xs, g);
            // y^e is -y^-(r - e).
            word.copy(plan.r, rest);
            nat.subtract(e, rest);
            rotate(rest, g);
            vector.negate(g);
            butterfly(f, g);
            vector.extend(f, fs);
            vector.extend(g, gs);
        }
        word.rewind(gs);
        word.append(gs, fs);
        vector.replace(fs, xs);
    }
}

/// Lists h = 1, 2, ..., t_i / 2 for i from d - 1 down to 1, which are the levels of `backward`. Writes H.
proc list_levels(plan: Plan, out levels: list of nat, out pairs: nat) {
    sizes.quotient(plan.shape.padded, plan.r, pairs);
    nat.halve(pairs);
    list.skip(plan.shape.t);
    while plan.shape.t is not blank {
        scratch t, h;
        list.next(plan.shape.t, t);
        nat.set(1, h);
        while nat.compare(h, t) < 0 {
            list.put(h, levels);
            nat.shift_in(0, h);
        }
    }
    word.rewind(plan.shape.t);
    word.rewind(levels);
}

inline proc has_earlier(xs) -> bool {
    step left(xs);
    let found = xs is not blank;
    step right(xs);
    return found;
}

/// Runs the block on e = (r / h) * floor(j h / H), for j from 0 to H - 1.
inline proc each_power(r: nat, pairs: nat, h: nat, body: block(e: nat)) {
    scratch e, stride, run;
    nat.set(0, e);
    sizes.quotient(r, h, stride);
    sizes.quotient(pairs, h, run);
    counter.times(h) {
        counter.times(run) {
            body(e);
        }
        nat.add(stride, e);
    }
}

/// Moves the first H rows of `xs` to `fs`, and the others to `gs`.
proc cut(r: nat, pairs: nat, xs: list of int -> blank, out fs: list of int, out gs: list of int) {
    scratch count;
    word.copy(pairs, count);
    numbers.scale(r, count);
    vector.take(count, xs, fs);
    vector.take(count, xs, gs);
    word.erase_back(xs);
}

/// Replaces the rows `f` and `g` by f + g and f - g.
proc butterfly(f: list of int, g: list of int)
    computes all(i < count(f): output(f)[i] == f[i] + g[i] and output(g)[i] == f[i] - g[i])
{
    scratch sums, differences;
    while f is not blank {
        scratch sum, difference, term;
        list.next(f, sum);
        list.next(g, term);
        word.copy(sum, difference);
        int.add(term, sum);
        int.subtract(term, difference);
        list.put(sum, sums);
        list.put(difference, differences);
    }
    vector.replace(sums, f);
    vector.replace(differences, g);
}

/// Multiplies `row` by y^-e, for e from 0 to r: its first e entries go to the end, and change sign.
proc rotate(e: nat, row: list of int)
    computes all(
        i < count(row): output(row)[i]
            == if i + e < count(row) { row[i + e] } else { -row[i + e - count(row)] },
    )
{
    scratch wrapped, rotated;
    vector.take(e, row, wrapped);
    vector.negate(wrapped);
    word.append(row, rotated);
    word.append(wrapped, rotated);
    vector.replace(rotated, row);
}
