//! The parameters of one step, from the longer operand's length n and the number of axes d.
//!
//! The authors' own choice assumes n >= 2^(d^12). This one makes a step exact for every n and d >= 2.

use std.{list, nat, ruler, sizes, word};
use std.nlogn.{numbers, shape};
use std.nlogn.shape.{Shape};

/// Rulers of the bits in a chunk, `b`, of the precision `p`, of the bits `gamma` that resampling loses,
/// and of a Kronecker field `w`. The number `alpha` is the width of the Gaussians, and `r` is t_d.
pub record Plan(shape: Shape, b, p, gamma, w, alpha, r);

/// Works out the plan for operands of at most n bits.
pub proc make(d, n, plan: Plan) {
    scratch b, k;
    ruler.lg(n, plan.b);
    ruler.to_nat(plan.b, b);
    {
        scratch needed;
        coefficients(n, b, needed);
        shape.find(d, needed, plan.shape, k);
    }
    list.next(plan.shape.t, plan.r);
    word.rewind(plan.shape.t);
    gaussian_width(d, b, plan.alpha);
    lost_bits(d, plan.alpha, plan.gamma);
    precision(plan.b, plan.gamma, k, plan.p);
    field_width(plan.p, plan.r, plan.w);
}

/// Whether the operands of the inner products, of r * w bits, are shorter than n bits.
pub proc shortens(plan: Plan, n) -> bool {
    scratch bits;
    ruler.to_nat(plan.w, bits);
    numbers.scale(plan.r, bits);
    return nat.compare(bits, n) < 0;
}

/// The product has 2 ceil(n / b) - 1 coefficients.
proc coefficients(n, b, count) {
    word.copy(n, count);
    numbers.divide_up(b, count);
    nat.shift_in(0, count);
    nat.decrement(count);
}

/// The least alpha with alpha^4 >= max(b, d^2). It is at least 2, as d is.
proc gaussian_width(d, b, alpha) {
    scratch root;
    word.copy(b, root);
    numbers.sqrt_up(root);
    nat.max(root, d, alpha);
    numbers.sqrt_up(alpha);
}

/// gamma = 2 d alpha^2.
proc lost_bits(d, alpha, gamma) {
    scratch bits;
    word.copy(alpha, bits);
    numbers.square(bits);
    numbers.scale(d, bits);
    nat.shift_in(0, bits);
    ruler.from_nat(bits, gamma);
}

/// p = 2b + gamma + 3k + lg k + 10. A transform is off by less than 2^gamma * k * 2^k units or so, and a
/// coefficient is 2^(2b) * S^2 times an entry, where S < 2^k.
proc precision(b, gamma, k, p) {
    scratch bits, lg_k;
    word.copy(k, bits);
    numbers.scale_by(3, bits);
    word.copy(k, lg_k);
    sizes.lg(lg_k);
    nat.add(lg_k, bits);
    ruler.from_nat(bits, p);
    ruler.add(b, p);
    ruler.add(b, p);
    ruler.add(gamma, p);
    ruler.grow(10, p);
}

/// w = 2p + lg r + 2 bits hold a sum of r products, and its sign.
proc field_width(p, r, w) {
    ruler.lg(r, w);
    ruler.add(p, w);
    ruler.add(p, w);
    ruler.grow(2, w);
}
