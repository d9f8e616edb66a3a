//! Propositions 3.3 and 3.8: the transforms of all slices as one convolution, by Bluestein's trick.

use std.{counter, list, nat, word};
use std.dft.convolution.{convolve};
use std.dft.ring.{Ring, Slices, scale};

/// Replaces each slice X of `x` by Y, where Y_t is the mean over s of zeta^(-st) * X_s, and zeta is
/// the ring's n-th root of unity. With `inverse` the exponent is +st, and it is still a mean.
pub proc dft(ring: Ring, shape: Slices, inverse: bool, x: list)
    require count(x) == shape.l1 * shape.n * shape.l2
    cost calls(ring.chirps) <= 1, calls(ring.multiply_polynomials) <= 1, calls(ring.average) <= 1,
        calls(ring.times) <= 2 * count(x)
{
    if nat.is_digit(shape.n, 1) {
        return;
    }
    scratch omega_bar: list, b: list;
    {
        scratch omega: list;
        ring.chirps(shape.n, inverse, omega, omega_bar); // Steps 1 to 3.
        kernel(shape.n, omega, b); // Step 4.
    }
    {
        scratch negated: list;
        at_minus_s(omega_bar, negated);
        scale(ring, shape, negated, x); // Step 5: X'.
    }
    convolve(ring, shape, b, x); // Step 6: Y'.
    scale(ring, shape, omega_bar, x); // Step 7: Y.
}

/// Since omega_(-s) = omega_(s + 1), the table for -s is the table without its first entry.
proc at_minus_s(omega: list, out negated: list) {
    list.skip(omega);
    word.append(omega, negated);
    word.rewind(omega);
    word.rewind(negated);
}

/// Lists B_r = omega_(r - n + 1): omega_n down to omega_2, then omega_0 up to omega_(n - 1).
proc kernel(n: nat, omega: list, out b: list) {
    scratch descending: nat;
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
