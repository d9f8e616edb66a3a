//! Square roots from multiplication, by Newton's iteration.

use std.{division, nat, ruler, sizes};
use std.mul.{Multiplier, schoolbook};

/// Writes a number less than 1 away from the square root of `x`. The top half of `x` gives half of its
/// bits, and one step of Newton's iteration gives the rest. The products cost O(M(n)) together if M(n) / n does
/// not decrease.
pub proc square_root[M: Multiplier = schoolbook](x: nat, out root: nat)
    computes (root + 1)^2 > x, root == 0 or (root - 1)^2 < x
    cost 260 * len(x) + 3000 * lg(len(x)), calls(M) <= lg(len(x))^2
{
    if division.is_short(x) {
        sizes.sqrt(x, root);
        return;
    }
    local k: ruler, top: nat, rough: nat;
    top_half(x, k, top);
    square_root[M](top, rough);
    newton_step[M](x, k, rough, root);
}

/// Writes x / 4^k, where the ruler `k` is a quarter as long as `x`.
proc top_half(x: nat, out k: ruler, out top: nat) {
    scratch half, rest;
    ruler.half(x, half);
    ruler.half(half, k);
    nat.shift_right(x, k, rest);
    nat.shift_right(rest, k, top);
}

/// Writes (z + x / z) / 2, for z = rough * 2^k.
proc newton_step[M: Multiplier](x: nat, k: ruler, rough: nat, out root: nat) {
    scratch z, rest;
    nat.shift_left(rough, k, z);
    nat.shift_right(x, k, rest);
    division.quotient[M](rest, rough, root);
    nat.add(z, root);
    nat.halve(root);
}
