use std.{ruler, word};
use std.dft.bluestein;
use std.dft.ring.{Slices};
use std.fixed.ring.{Fixed};
use std.mul.{Multiplier, schoolbook};

/// Computes the discrete Fourier transform of every slice of x, divided by n, by Bluestein's trick
/// (Propositions 3.3 and 3.8).
///
/// The error is less than 12 n^2 units of 2^-p. `M_small` is given at most p bits at a time.
machine dft[M: Multiplier = schoolbook, M_small: Multiplier = M, WHOLE: 0..=1 = 0] {
    input p: nat, l1: nat = 1, n: nat, l2: nat = 1, m: nat = l1 * n * l2 * p;
    input x: [l1, n, l2] of complex(p);
    output y: [l1, n, l2] of complex(p);
    require l1 * n * l2 * p >= 1, "every dimension, and the precision p, must be at least 1";
    require l1 * n * l2 * p <= m, "m is too small: it must be at least l1 * n * l2 * p";
    example p = 16, x = [[65536, 0], [0, 65536], [-65536, 0], [0, -65536]];

    scratch precision, chunk;
    ruler.from_nat(p, precision);
    word.copy(precision, chunk);
    word.copy(x, y);
    bluestein.dft(Fixed[M, M_small, WHOLE](precision, m, chunk), Slices(l1, n, l2), false, y);
}

test "a transform of length one changes nothing" {
    given p = 8, n = 1, x = [[100, -7]];
    expect y = [[100, -7]];
}

test "zero stays zero" {
    given p = 8, x = [[0, 0], [0, 0], [0, 0]];
    expect y = [[0, 0], [0, 0], [0, 0]], max_bits(M) <= m, max_bits(M_small) <= p;
}
