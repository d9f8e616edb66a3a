use std.{nat, ruler, word};
use std.division.{Divider, long_division};

/// Multiplies two natural numbers with one call to the dividing machine D, and linear work.
///
/// For a large power of two B, x B^2 / (B - y) = x B + x y + x y^2 / (B - y), and the last term is less
/// than 1. So the product is the low part of a quotient. The remainder is not used.
machine mul_via_divide[D: Divider = long_division] {
    input x: nat, y: nat;
    output z: nat;
    computes z = x * y;
    cost 100 * (len(x) + len(y)) + 100, calls(D) <= 1;
    example x = 1234, y = 5678;

    // B = 2^k.
    scratch k, divisor, x_b, x_b_b, quotient, remainder;
    ruler.add(x, k);
    ruler.add(y, k);
    ruler.add(y, k);
    ruler.power_of_two(k, divisor);
    nat.subtract(y, divisor);
    nat.shift_left(x, k, x_b);
    nat.shift_left(x_b, k, x_b_b);

    D(x_b_b, divisor, quotient, remainder);
    nat.subtract(x_b, quotient);
    word.copy(quotient, z);
}

test "one division" {
    given x = 1234, y = 5678;
    expect z = 7006652, calls(D) == 1;
}

test "any operands, and a divider at a few times their length" {
    given n = 1..40, k = 1..40, x = random:n, y = random:k;
    cases 30;
    expect max_bits(D) <= 3 * len(x) + 4 * len(y);
}

test "back to multiplication, through Newton's division" {
    with D = newton;
    given n = 1..40, x = random:n, y = random:n;
    cases 10;
}
