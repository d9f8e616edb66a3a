//! Powers by squaring and multiplying, in any ring.

use std.word;

/// A record that multiplies elements, each of which is one word.
pub interface Products {
    /// Writes u * v on `w`.
    proc times(u, v, w);
    /// Writes u * u on `w`.
    proc square(u, w);
}

/// Writes u^e on `w`, where `e` is at least 1.
/// Cost: for each bit of `e` below the top one, a square, perhaps a product, and linear work.
pub proc power(ring: Products, u, e, w) {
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
