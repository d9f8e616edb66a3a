//! Kronecker substitution: a polynomial as its value at a power of two, and back.
//!
//! A polynomial is a list of integers, lowest first. On the way in a sign may be left out, and an
//! empty entry is zero. The ruler `width` gives the bits for each coefficient.

use std.{counter, int, list, nat, word};
use std.int.{sign};
use std.mul.{Product};

/// Writes the value of `f` at 2^width as an integer. No coefficient may be wider than `width`.
pub proc pack(width: ruler, f: list, out value: int)
    cost (10 * len(width) + 6) * count(f) + 22
{
    assert value is blank, "the tape for the result is not blank";
    // The positive and the negative coefficients are laid out apart, and one subtraction makes all
    // the borrows between neighbouring fields.
    scratch minus: bits;
    step right(value);
    while f is not blank {
        let negative = f is '-';
        if f is sign {
            step right(f);
        }
        while f is bit {
            assert width is not blank, "a coefficient is wider than its field";
            if negative {
                step value <- 0, minus <- f, right(f, width, value, minus);
            } else {
                step value <- f, minus <- 0, right(f, width, value, minus);
            }
        }
        while width is not blank {
            step value <- 0, minus <- 0, right(width, value, minus);
        }
        word.rewind(width);
        step right(f);
    }
    word.rewind(f);
    word.rewind_with(value, minus);
    int.close(nat.distance(minus, value), value);
}

/// Lists the first `count` coefficients of the polynomial that has `value` at 2^width. Each must be
/// smaller than 2^(width - 1) in magnitude.
pub proc unpack(width: ruler, count: nat, value: int, out f: list of int)
    cost (11 * len(width) + 36) * count + 27
{
    assert f is blank, "the tape for the result is not blank";
    let flipped = int.open(value);
    var owed: 0..=1 = 0;
    counter.times(count) {
        scratch field;
        step right(field);
        // A negative coefficient borrowed one from the field above it, which gets it back here.
        while width is not blank and value is bit {
            let total = bit(value) + owed;
            owed = total / 2;
            step field <- total % 2, right(width, value, field);
        }
        while width is not blank {
            step field <- owed, right(width, field);
            owed = 0;
        }
        step left(field);
        let negative = field is 1;
        step right(field);
        if negative {
            word.rewind(field);
            nat.complement_rightwards(field);
            owed = 1;
        }
        nat.trim_back(field);
        word.rewind(width);
        int.close(negative != flipped, field);
        list.put(field, f);
    }
    word.rewind(f);
    word.rewind(value);
    int.close(flipped, value);
}

/// Writes how many coefficients the product of `f` and `g` has. Neither may be empty.
pub proc product_length(f: list, g: list, out count: nat)
    computes count = count(f) + count(g) - 1
    cost 2 * (len(f) + len(g)) + 9 * (count(f) + count(g)) + 25
{
    nat.set(0, count);
    list.count(f, count);
    list.count(g, count);
    nat.decrement(count);
}

/// Multiplies two polynomials by one product of integers. Each coefficient of `h` must be smaller
/// than 2^(width - 1) in magnitude.
pub proc multiply(by: Product, width: ruler, f: list, g: list, out h: list of int)
    cost (27 * len(width) + 57) * (count(f) + count(g)) + 131, calls(by.multiply) <= 1
{
    scratch h_value: int;
    {
        scratch f_value: int, g_value: int;
        pack(width, f, f_value);
        pack(width, g, g_value);
        int.multiply(by, f_value, g_value, h_value);
    }
    scratch count: nat;
    product_length(f, g, count);
    unpack(width, count, h_value, h);
}
