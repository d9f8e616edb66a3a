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
    assume lg(n) <= 2 * p and lg(p)^2 <= 6 * l1 * n * l2,
        "the precision is outside what Proposition 3.8 needs for its time bound; the result is still right";
    cost 6000 * m + 30000 * l1 * n * l2 * lg(n), calls(M) <= 300, calls(M_small) <= 60 * l1 * n * l2;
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

/// 2 pi, times 2^40.
const TURN = 6908435304715;

test "the error is below 12 n^2" {
    oracle M, M_small;
    given l1 = 1, 2, n = 2..5:+1, l2 = 3 - l1, p = 12, 18, x = random;
    // A 32nd of the angle 2 pi / n, and its cosine and sine by their series, each times 2^40.
    given a = TURN / (32 * n), c = 2^40 - a^2 / 2^41 + a^4 / (24 * 2^120),
        d = a - a^3 / (6 * 2^80) + a^5 / (120 * 2^160);
    cases 10;
    // The power of c - id is e^(-2 pi i s t / n), times 2^1280 for each whole angle.
    expect all(
        k < l1,
        t < n,
        l < l2: abs(
            n * 2^(1280 * n) * y[k, t, l]
                - sum(s < n: x[k, s, l] * complex(c, -d)^(32 * (s * t % n)) * 2^(1280 * (n - s * t % n))),
        )
            < 12 * n^3 * 2^(1280 * n),
    );
}

test "any slices" {
    oracle M, M_small;
    given l1 = 1, 3, n = 1..3:+1, 13, l2 = 1, 2, p = 1, 3, 12, x = random;
    cases 16;
    expect max_bits(M) <= m, max_bits(M_small) <= p;
}
