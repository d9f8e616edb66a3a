/// Adds one to a natural number.
machine increment {
    input x: nat;
    output x: nat;
    computes x = x + 1;
    cost 2 * len(x) + 3;
    example x = 11;

    // The lowest bit comes first, so the carry runs to the right.
    while x is 1 {
        step x <- 0, right(x);
    }
    step x <- 1, left(x);
    while x is bit {
        step left(x);
    }
    step right(x);
}

test "a carry through two ones" {
    given x = 11;
    expect x = 12, steps == 7;
}

test "the number grows" {
    given x = 255;
    expect x = 256, steps == 2 * 8 + 3;
}

test "any number" {
    given n = 1..64:+1, x = random:n;
}
