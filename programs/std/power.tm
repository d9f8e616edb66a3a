//! Powers by squaring and multiplying, in any ring.

use std.word;

/// A record that multiplies elements, each of which is one word.
pub interface Products {
    /// Writes u * v on `w`.
    proc times(u: word, v: word, out w: word);
    /// Writes u * u on `w`.
    proc square(u: word, out w: word);
}

/// Writes u^e on `w`.
pub proc power(ring: Products, u: word, e: nat, out w: word)
    require e >= 1
    cost len(e) * (6 * max(len(u), len(w)) + 30), calls(ring.square) <= len(e) - 1,
        calls(ring.times) <= len(e) - 1
{
    word.copy(u, w);
    word.to_end(e);
    step left(e);
    step left(e);
    while e is bit {
        scratch next;
        ring.square(w, next);
        word.transfer(next, w);
        if e is 1 {
            ring.times(u, w, next);
            word.transfer(next, w);
        }
        step left(e);
    }
    step right(e);
}
