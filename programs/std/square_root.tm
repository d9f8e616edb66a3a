//! Square roots from multiplication, by Newton's iteration.

use std.{division, nat, ruler, sizes, stack, word};
use std.mul.{Multiplier, schoolbook};

/// Writes a number less than 1 away from the square root of `x`. The top half of `x` gives half of its
/// bits, and one step of Newton's iteration gives the rest.
/// Cost: a division by `M` and linear work at each of the lengths n, n/2, n/4, ...
pub proc square_root[M: Multiplier = schoolbook](x, root) {
    if division.is_short(x) {
        sizes.sqrt(x, root);
        return;
    }
    {
        scratch k, top;
        top_half(x, k, top);
        stack.push(top, x);
    }
    square_root[M](x, root);
    stack.drop(x);
    scratch k, top, rough;
    top_half(x, k, top);
    word.transfer(root, rough);
    newton_step[M](x, k, rough, root);
}

/// Writes x / 4^k, where the ruler `k` is a quarter as long as `x`.
proc top_half(x, k, top) {
    scratch half, rest;
    ruler.half(x, half);
    ruler.half(half, k);
    nat.shift_right(x, k, rest);
    nat.shift_right(rest, k, top);
}

/// Writes (z + x / z) / 2, for z = rough * 2^k.
proc newton_step[M: Multiplier](x, k, rough, root) {
    scratch z, rest;
    nat.shift_left(rough, k, z);
    nat.shift_right(x, k, rest);
    division.quotient[M](rest, rough, root);
    nat.add(z, root);
    nat.halve(root);
}
