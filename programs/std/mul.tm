//! Multiplication machines: what they promise, and the simplest of them.

use std.{nat, word};

/// A multiplication machine. It is given two natural numbers and a blank tape. It leaves `x` and
/// `y` as they were, and their product on `z` with no high zeros.
pub interface Multiplier(x: nat, y: nat, out z: nat) computes z = x * y;

/// A squaring machine, with the same promises.
pub interface Squarer(x: nat, out z: nat) computes z = x * x;

/// A record that multiplies natural numbers as a `Multiplier` does, with tapes of its own to help.
pub interface Product {
    /// Writes x * y on `z`.
    proc multiply(x: nat, y: nat, out z: nat);
}

/// Adds `x` into `z` once for each one in `y`.
/// A zero in `y` takes only two steps.
pub proc schoolbook(x: nat, y: nat, out z: nat) is Multiplier
    cost (2 * len(x) + 3) * len(y) + 9
{
    assert z is blank, "the tape for the result is not blank";
    if nat.is_digit(x, 0) or nat.is_digit(y, 0) {
        step z <- 0;
        return;
    }
    // The heads of y and z keep level: z is finished to the left of its head.
    while y is bit {
        if y is 0 {
            step z <- bit(z), right(y, z);
            continue;
        }
        var carry: 0..=1 = 0;
        while x is bit {
            let total = bit(x) + bit(z) + carry;
            carry = total / 2;
            step z <- total % 2, right(x, z);
        }
        step z <- if carry == 1 { 1 } else { blank }, left(x), right(y);
        while x is bit {
            step left(x, z);
        }
        step right(x, z);
    }
    word.rewind_with(y, z);
}

/// Squares by multiplying `x` by a copy of itself.
pub proc square[M: Multiplier = schoolbook](x: nat, out z: nat) is Squarer
    cost 4 * len(x) + 7, calls(M) <= 1
{
    scratch twin: nat;
    word.copy(x, twin);
    M(x, twin, z);
}

/// Calls `M` once, on whole operands.
pub record Whole[M: Multiplier]() is Product {
    /// Writes x * y on `z`.
    pub inline proc multiply(x: nat, y: nat, out z: nat)
        cost 0, calls(M) <= 1
    {
        M(x, y, z);
    }
}
