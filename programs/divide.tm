use std.division.{newton};
use std.mul.{Multiplier, schoolbook};

/// Divides with remainder by reduction to multiplication: Newton's iteration for the reciprocal.
///
/// The precision doubles with each pair of calls to `M`, so together they cost O(M(n)) if M(n) / n does
/// not decrease.
machine divide[M: Multiplier = schoolbook] {
    input x: nat, d: nat;
    output q: nat, r: nat;
    require d >= 1, "the divisor must be at least 1";
    computes q = x / d, r = x % d;
    cost 200 * len(x) + 2 * len(d) + 4500, calls(M) <= 2 * lg(len(x)) + 2;
    example x = 1000000007, d = 1234;

    newton[M](x, d, q, r);
}

test "a prime" {
    given x = 1000000007, d = 1234;
    expect q = 810372, r = 959;
}

test "a larger divisor needs no multiplication" {
    given x = 99, d = 100;
    expect q = 0, r = 99, calls(M) == 0;
}

test "any operands" {
    given n = 1..300, k = 1..300, x = random:n, d = random:k;
    cases 40;
}

test "next to a multiple of the divisor, where the estimate is most easily wrong" {
    given n = 1..100, k = 0..1:+1, d = 2^n - 1, x = d^3 - k;
}
