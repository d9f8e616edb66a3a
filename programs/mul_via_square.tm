use std.{nat, word};
use std.mul.{Squarer, square};

/// Multiplies two natural numbers with two calls to the squaring machine S, and linear work.
///
/// It uses 4xy = (x + y)^2 - (x - y)^2.
machine mul_via_square[S: Squarer = square] {
    input x: nat, y: nat;
    output z: nat;
    computes z = x * y;
    cost 36 * max(len(x), len(y)) + 100, calls(S) == 2;
    example x = 1234, y = 5678;

    scratch sum, gap, gap_squared;
    word.copy(y, sum);
    nat.add(x, sum);
    word.copy(y, gap);
    nat.distance(x, gap);

    S(sum, z);
    S(gap, gap_squared);
    nat.subtract(gap_squared, z);
    nat.halve(z);
    nat.halve(z);
}

test "two squares, of at most one more bit" {
    given x = 1234, y = 5678;
    expect z = 7006652, calls(S) == 2, max_bits(S) <= len(y) + 1;
}

test "zero" {
    given x = 99, y = 0;
    expect z = 0;
}

test "equal factors" {
    given x = 255, y = 255;
    expect z = 65025;
}

test "the rest is linear" {
    oracle S;
    given x = 0xffffffffff, y = 0x8000000001;
    expect z = 0x80000000007fffffffff, steps <= 40 * len(x);
}

test "any factors" {
    given n = 1..1024, x = random:n, y = random:n;
    expect max_bits(S) <= max(len(x), len(y)) + 1;
}
