use std.ruler;
use std.fixed.root;

/// Computes e^(2 pi i / n) to p binary places, inside the unit disc (Lemma 2.2).
///
/// The parameters are the thresholds of `std/fixed/root.tm`. `--with AGM=24 --with RATIO=0` forces the AGM.
machine root_of_unity[NEWTON: 8..=1000000 = 24, AGM: 24..=1000000 = 262144, RATIO: 0..=1000000 = 32] {
    input p: nat, n: nat;
    output z: complex(p);
    require p >= 1 and n >= 1, "p and n must be at least 1";
    computes re(z)^2 + im(z)^2 <= 4^p;
    example p = 16, n = 12;

    scratch precision;
    ruler.from_nat(p, precision);
    root.root_of_unity[NEWTON, AGM, RATIO](precision, n, z);
}

test "an eighth of a turn" {
    // 1024 / sqrt(2) = 724.08
    given p = 10, n = 8;
    expect z = [724, 724];
}

test "a fifth of a turn" {
    // 256 cos 72 = 79.11, and 256 sin 72 = 243.47
    given p = 8, n = 5;
    expect z = [79, 243];
}

// Where the root is a radical, its integer square root is less than one unit short.
test "a twelfth of a turn at any precision" {
    given p = 1..128, n = 12;
    cases 4;
    expect abs(re(z) - sqrt(3 * 4^(p - 1))) <= 1, abs(im(z) - 2^(p - 1)) <= 1;
}

test "an eighth of a turn by the AGM" {
    with AGM = 24, RATIO = 0;
    given p = 25, n = 8;
    expect abs(re(z) - sqrt(2^(2 * p - 1))) <= 1, abs(im(z) - sqrt(2^(2 * p - 1))) <= 1;
}

test "any order" {
    given p = 1..60, k = 1..40, n = random:k;
    cases 10;
}
