//! Arithmetic on the short numbers of a step: its sizes, indices and exponents.

use std.{nat, sizes, word};
use std.mul.{schoolbook};

/// Multiplies `x` by `factor`.
pub proc scale(factor: nat, x: nat)
    computes x = x * factor
    cost 2 * (len(x) + 3) * (len(factor) + 1) + 16
{
    scratch product;
    schoolbook(x, factor, product);
    word.transfer(product, x);
}

/// Multiplies `x` by a small constant.
pub inline proc scale_by(constant: 0..=15, x: nat)
    cost 10 * len(x) + 66
{
    scratch factor;
    nat.set(constant, factor);
    scale(factor, x);
}

/// Replaces `x` by its square.
pub proc square(x: nat)
    computes x = x^2
    cost 2 * (len(x) + 3)^2 + 16
{
    scratch twin;
    word.copy(x, twin);
    scale(twin, x);
}

/// Divides `x` by `d`, rounding up.
pub proc divide_up(d: nat, x: nat)
    require d >= 1
    computes x = ceil(x / d)
    cost 10 * (len(x) + 1) * (len(d) + 5)
{
    scratch quotient;
    sizes.quotient_up(x, d, quotient);
    word.transfer(quotient, x);
}

/// Replaces `x` by its remainder modulo `d`.
pub proc reduce(d: nat, x: nat)
    require d >= 1
    computes x = x % d
    cost 10 * (len(x) + 1) * (len(d) + 5)
{
    scratch quotient, remainder;
    sizes.divide(x, d, quotient, remainder);
    word.transfer(remainder, x);
}

/// Replaces `x` by its square root, rounded up.
pub proc sqrt_up(x: nat)
    require x >= 1
    computes x = ceil(sqrt(x))
    cost 4 * (len(x) + 6)^2
{
    scratch root;
    nat.decrement(x);
    sizes.sqrt(x, root);
    nat.increment(root);
    word.transfer(root, x);
}

/// Adds `x` to `sum` modulo `d`, and says whether it wrapped round.
pub proc add_modulo(d: nat, x: nat, sum: nat) -> bool
    require x <= d and sum < d
    computes sum = (sum + x) % d
    cost 8 * len(d) + 30
{
    nat.add(x, sum);
    let wraps = nat.compare(sum, d) >= 0;
    if wraps {
        nat.subtract(d, sum);
    }
    return wraps;
}

/// Runs the block on each of 0, 1, ..., n - 1. It must leave the index as it is.
pub inline proc below(n: nat, body: block(index: nat))
    cost (n + 2) * (2 * len(n) + 12), calls(body) <= n
{
    scratch index;
    nat.set(0, index);
    while nat.compare(index, n) < 0 {
        body(index);
        nat.increment(index);
    }
}
