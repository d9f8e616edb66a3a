use std.mul.{Multiplier, schoolbook};

/// Cubes a number: a reduction of cubing to multiplication.
///
/// `M` is a black box. Its calls and their steps are counted apart from the rest, and
/// `--with M=karatsuba` plugs in another machine.
machine NAME[M: Multiplier = schoolbook] {
    input x: nat;
    output z: nat;
    example x = 12;

    // A scratch tape starts blank, and is cleared at the end of the block.
    scratch twin, square;
    copy(x, twin);
    M(x, twin, square);
    M(x, square, z);
}

/// Copies `x` to `y`, and brings both heads back. `std.word` has this and more like it.
proc copy(x, y) {
    while x is bit {
        step y <- x, right(x, y);
    }
    step left(x, y);
    while x is bit {
        step left(x, y);
    }
    step right(x, y);
}

test "twelve cubed" {
    given x = 12;
    expect z = 1728;
}

test "two products, and linear work besides" {
    given x = 1000000007;
    expect z = 1000000021000000147000000343;
    expect calls(M) == 2, steps_outside <= 8 * len(x) + 10;
}
