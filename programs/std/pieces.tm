//! What the fast multipliers share: short operands go to schoolbook, and long ones are cut to match.

use std.{nat, word};
use std.mul.{schoolbook};

/// Multiplies two words whose heads are just after them. It erases them, leaves those heads where the
/// words began, and writes the product on `z`. The piece and the product may have high zeros.
pub interface Consumer(moving piece: end -> blank, moving other: end -> blank, out z: bits);

/// Writes x * y on `z`: by schoolbook if either has at most `THRESHOLD` bits, and otherwise by cutting
/// the longer into pieces twice as long as the shorter, for `P` to multiply.
pub inline proc multiply[THRESHOLD: 1.., P: Consumer](x: nat, y: nat, out z: nat)
    cost if min(len(x), len(y)) <= THRESHOLD {
        (2 * len(x) + 5) * len(y) + 11
    } else {
        11 * max(len(x), len(y)) + 20 * min(len(x), len(y)) + 40
    }, calls(P) <= ceil(max(len(x), len(y)) / (2 * min(len(x), len(y))))
{
    let short = pass_shorter[THRESHOLD](x, y);
    let x_is_longer = not short and x is bit;
    word.rewind_with(x, y);
    if short {
        schoolbook(x, y, z);
        return;
    }
    scratch piece: bits, other: nat, product: bits;
    loop {
        if x_is_longer {
            next_piece(x, y, piece, other);
        } else {
            next_piece(y, x, piece, other);
        }
        P(piece, other, product);
        add_marking(product, z);
        if x is blank or y is blank {
            break;
        }
        erase_back_with(product, z);
        if x_is_longer {
            pass_piece(y, z);
        } else {
            pass_piece(x, z);
        }
    }
    word.to_end(z);
    nat.trim_back(z);
    word.rewind(x);
    word.rewind(y);
}

/// Moves both heads to the end of the shorter word, and says whether it has at most `LIMIT` bits.
pub inline proc pass_shorter[LIMIT: 1..](moving x -> inside, moving y -> inside) -> bool
    cost moved(x)
{
    var passed: 0..=(LIMIT + 1) = 0;
    while x is bit and y is bit {
        passed = if passed > LIMIT { passed } else { passed + 1 };
        step right(x, y);
    }
    return passed <= LIMIT;
}

/// Copies `short` to `other`, and as much of `long` to `piece` as a walk there and back measures.
inline proc next_piece(
    moving long -> inside,
    short: nat,
    moving piece: blank -> end,
    moving other: blank -> end,
) {
    while short is bit and long is bit {
        step piece <- long, other <- short, right(long, short, piece, other);
    }
    word.append(short, other);
    step left(short);
    while short is bit and long is bit {
        step piece <- long, left(short), right(long, piece);
    }
    while short is bit {
        step left(short);
    }
    step right(short);
}

/// Moves `z` on by the length of a piece, and fills any gap with zeros.
inline proc pass_piece(short: nat, moving z -> inside) {
    while short is bit {
        step z <- bit(z), right(short, z);
    }
    step left(short);
    while short is bit {
        step z <- bit(z), left(short), right(z);
    }
    step right(short);
}

/// Adds `product` to `z` at its head, and leaves in its place a ruler of the distance gone.
inline proc add_marking(moving product: bits -> end, moving z -> inside) {
    var carry: 0..=1 = 0;
    while product is bit or carry == 1 {
        let total = bit(product) + bit(z) + carry;
        carry = total / 2;
        step z <- total % 2, product <- 1, right(product, z);
    }
}

/// Erases the word that ends just before the head of `x`, and moves the head of `y` back just as far.
inline proc erase_back_with(moving x: end -> blank, moving y) {
    step left(x, y);
    while x is not blank {
        step x <- blank, left(x, y);
    }
    step right(x, y);
}
