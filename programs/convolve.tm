use std.{ruler, word};
use std.dft.convolution;
use std.dft.ring.{Slices};
use std.fixed.ring.{Fixed};
use std.mul.{Multiplier, schoolbook};

/// Convolves every slice of f with g through one product of Gaussian integers (Propositions 3.1
/// and 3.7).
///
/// Entry t of a slice of h is the mean over s of f[s] * g[t + n - 1 - s], to within 2 units of 2^-p.
/// `M_small` is given at most p bits at a time.
machine convolve[M: Multiplier = schoolbook, M_small: Multiplier = M, WHOLE: 0..=1 = 0] {
    input p: nat, l1: nat = 1, n: nat, l2: nat = 1, m: nat = l1 * n * l2 * p;
    input f: [l1, n, l2] of complex(p), g: [2 * n - 1] of complex(p);
    output h: [l1, n, l2] of complex(p);
    require l1 * n * l2 * p >= 1, "every dimension, and the precision p, must be at least 1";
    require l1 * n * l2 * p <= m, "m is too small: it must be at least l1 * n * l2 * p";
    assume lg(n) <= 2 * p,
        "the precision is lower than Proposition 3.7 needs for its time bound; the result is still right";
    computes all(
        k < l1,
        t < n,
        l < l2: abs(n * 2^p * h[k, t, l] - sum(s < n: f[k, s, l] * g[t + n - 1 - s])) < 2 * n * 2^p,
    );
    cost 2000 * m + 2500 * l1 * n * l2 * lg(n), calls(M) <= 500, calls(M_small) <= 30 * l1 * n * l2;
    example p = 8, f = [[256, 0], [0, 128]], g = [[64, 0], [0, -256], [128, 128]];

    scratch precision, chunk;
    ruler.from_nat(p, precision);
    word.copy(precision, chunk);
    word.copy(f, h);
    convolution.convolve(Fixed[M, M_small, WHOLE](precision, m, chunk), Slices(l1, n, l2), g, h);
}

test "two entries" {
    // h[0] = (1 * -i + i/2 * 1/4) / 2, and h[1] = (1 * (1 + i)/2 + i/2 * -i) / 2
    given p = 8, f = [[256, 0], [0, 128]], g = [[64, 0], [0, -256], [128, 128]];
    expect h = [[0, -112], [128, 64]];
    expect max_bits(M) <= m, max_bits(M_small) <= p;
}

test "any slices" {
    oracle M, M_small;
    given l1 = 1, 3, n = 1..3:+1, 13, l2 = 1, 4, p = 1, 3, 12, f = random, g = random;
    cases 20;
    expect max_bits(M) <= m, max_bits(M_small) <= p;
}
