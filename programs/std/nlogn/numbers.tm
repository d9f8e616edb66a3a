//! Arithmetic on the short numbers of a step: its sizes, indices and exponents.

use std.{nat, sizes, word};
use std.mul.{schoolbook};

/// Multiplies `x` by `factor`.
pub proc scale(factor, x) {
    scratch product;
    schoolbook(x, factor, product);
    word.transfer(product, x);
}

/// Multiplies `x` by a small constant.
pub inline proc scale_by(constant: 0..=1000, x) {
    scratch factor;
    nat.set(constant, factor);
    scale(factor, x);
}

/// Replaces `x` by its square.
pub proc square(x) {
    scratch twin;
    word.copy(x, twin);
    scale(twin, x);
}

/// Divides `x` by `d`, rounding up.
pub proc divide_up(d, x) {
    scratch quotient, remainder;
    sizes.divide(x, d, quotient, remainder);
    if not nat.is_digit(remainder, 0) {
        nat.increment(quotient);
    }
    word.transfer(quotient, x);
}

/// Replaces `x` by its remainder modulo `d`.
pub proc reduce(d, x) {
    scratch quotient, remainder;
    sizes.divide(x, d, quotient, remainder);
    word.transfer(remainder, x);
}

/// Replaces `x`, which is not zero, by its square root, rounded up.
pub proc sqrt_up(x) {
    scratch less;
    word.transfer(x, less);
    nat.decrement(less);
    sizes.sqrt(less, x);
    nat.increment(x);
}

/// Adds `x` to `sum` modulo `d`, and says whether it wrapped round. Here x <= d and sum < d.
pub proc add_modulo(d, x, sum) -> bool {
    nat.add(x, sum);
    let wraps = nat.compare(sum, d) >= 0;
    if wraps {
        nat.subtract(d, sum);
    }
    return wraps;
}

/// Runs the block on each of 0, 1, ..., n - 1. It must leave the index as it is.
pub inline proc below(n, body: block(index)) {
    scratch index;
    nat.set(0, index);
    while nat.compare(index, n) < 0 {
        body(index);
        nat.increment(index);
    }
}
