//! Propositions 3.3 and 3.8: the transforms of all slices as one convolution, by Bluestein's trick.

use std.{counter, list, nat, word};
use std.dft.convolution.{convolve};
use std.dft.ring.{Ring, Slices, scale};

/// Replaces each slice X of `x` by Y, where Y_t is the mean over s of zeta^(-st) * X_s, and zeta is
/// the ring's n-th root of unity. With `inverse` the exponent is +st, and it is still a mean.
/// Cost: one convolution, one call to `chirps`, and 2 * l1 * n * l2 products in the ring.
pub proc dft(ring: Ring, shape: Slices, inverse: bool, x) {
    if nat.is_digit(shape.n, 1) {
        return;
    }
    scratch omega_bar, b;
    {
        scratch omega;
        ring.chirps(shape.n, inverse, omega, omega_bar); // Steps 1 to 3.
        kernel(shape.n, omega, b); // Step 4.
    }
    {
        scratch negated;
        at_minus_s(omega_bar, negated);
        scale(ring, shape, negated, x); // Step 5: X'.
    }
    convolve(ring, shape, b, x); // Step 6: Y'.
    scale(ring, shape, omega_bar, x); // Step 7: Y.
}

/// Since omega_(-s) = omega_(s + 1), the table for -s is the table without its first entry.
proc at_minus_s(omega, negated) {
    list.skip(omega);
    word.append(omega, negated);
    word.rewind(omega);
    word.rewind(negated);
}

/// Lists B_r = omega_(r - n + 1): omega_n down to omega_2, then omega_0 up to omega_(n - 1).
proc kernel(n, omega, b) {
    scratch descending;
    word.copy(n, descending);
    nat.decrement(descending);
    word.to_end(omega);
    counter.times(descending) {
        list.back(omega);
        list.pass(omega, b);
        list.back(omega);
    }
    word.rewind(omega);
    counter.times(n) {
        list.pass(omega, b);
    }
    word.rewind(omega);
    word.rewind(b);
}
