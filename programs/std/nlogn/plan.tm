//! The parameters of one step, from the longer operand's length n and the number of axes d.
//!
//! The authors' own choice assumes n >= 2^(d^12). This one makes a step exact for every n and d >= 2.

use std.{list, nat, ruler, sizes, word};
use std.nlogn.{numbers, shape};
use std.nlogn.shape.{Shape};

/// A chunk has `b` bits, the precision is `p`, resampling loses `gamma` bits, and a Kronecker field has `w`.
/// The Gaussians have width `alpha`, and `r` is t_d.
pub record Plan(shape: Shape, b: ruler, p: ruler, gamma: ruler, w: ruler, alpha: nat, r: nat);

/// Works out the plan for operands of at most n bits. The last condition is the error budget: it leaves each
/// coefficient within 1/32 of its integer.
pub proc make(d: nat, n: nat, out plan: Plan)
    require d >= 2 and n >= 1
    computes len(plan.b) == lg(n), plan.shape.size >= 2 * ceil(n / lg(n)) - 1,
        4^len(plan.b) * plan.shape.size^2 * 2^(len(plan.gamma) + 2)
            * (plan.shape.padded * lg(plan.shape.padded) + 2 * d * len(plan.p))
            <= 2^(len(plan.p) - 5)
    cost d^2 * lg(plan.r)^2 * (8 * sqrt(plan.r) + 150) + 100 * len(plan.p)
{
    scratch b;
    ruler.lg(n, plan.b);
    ruler.to_nat(plan.b, b);
    {
        scratch needed;
        coefficients(n, b, needed);
        shape.find(d, needed, plan.shape);
    }
    list.next(plan.shape.t, plan.r);
    word.rewind(plan.shape.t);
    gaussian_width(d, b, plan.alpha);
    lost_bits(d, plan.alpha, plan.gamma);
    precision(plan.b, plan.gamma, plan.shape.padded, plan.p);
    field_width(plan.p, plan.r, plan.w);
}

/// Whether the operands of the inner products, of r * w bits, are shorter than n bits.
pub proc shortens(plan: Plan, n: nat) -> bool
    cost 8 * len(plan.w) + 4 * len(plan.r) * lg(len(plan.w)) + 100
{
    scratch bits;
    ruler.to_nat(plan.w, bits);
    numbers.scale(plan.r, bits);
    return nat.compare(bits, n) < 0;
}

/// The product has 2 ceil(n / b) - 1 coefficients.
proc coefficients(n: nat, b: nat, out count: nat) {
    word.copy(n, count);
    numbers.divide_up(b, count);
    nat.shift_in(0, count);
    nat.decrement(count);
}

/// The least alpha with alpha^4 >= max(b, d^2). It is at least 2, as d is.
proc gaussian_width(d: nat, b: nat, out alpha: nat) {
    scratch root;
    word.copy(b, root);
    numbers.sqrt_up(root);
    nat.max(root, d, alpha);
    numbers.sqrt_up(alpha);
}

/// gamma = 2 d alpha^2.
proc lost_bits(d: nat, alpha: nat, out gamma: ruler) {
    scratch bits;
    word.copy(alpha, bits);
    numbers.square(bits);
    numbers.scale(d, bits);
    nat.shift_in(0, bits);
    ruler.from_nat(bits, gamma);
}

/// p = 2b + gamma + 3k + lg k + 10, where T = 2^k. A transform is off by less than 2^gamma * 5Tk units, and a
/// coefficient is 2^(2b) * S^2 times an entry.
proc precision(b: ruler, gamma: ruler, padded: nat, out p: ruler) {
    scratch bits, lg_k;
    word.copy(padded, bits);
    sizes.lg(bits);
    word.copy(bits, lg_k);
    sizes.lg(lg_k);
    numbers.scale_by(3, bits);
    nat.add(lg_k, bits);
    ruler.from_nat(bits, p);
    ruler.add(b, p);
    ruler.add(b, p);
    ruler.add(gamma, p);
    ruler.grow(10, p);
}

/// w = 2p + lg r + 2 bits hold a sum of r products, and its sign.
proc field_width(p: ruler, r: nat, out w: ruler) {
    ruler.lg(r, w);
    ruler.add(p, w);
    ruler.add(p, w);
    ruler.grow(2, w);
}
