//! Stacks of words, one blank apart, with the head on the first cell of the top word.
//!
//! Any tape can serve, and the top word is an ordinary word to every other procedure. This is how a
//! recursive procedure keeps data across a call. In a cost, n is the length of the words concerned.

use std.word;

/// Puts an empty word on top, to be written as any blank tape is.
/// Cost: n + 1.
pub inline proc open(moving s) {
    word.to_end(s);
    step right(s);
}

/// Puts a copy of `x` on top.
/// Cost: the length of the old top, and 2n + 3.
pub inline proc push(x, moving s) {
    open(s);
    word.copy(x, s);
}

/// Erases the top word, which makes the one below it the top.
/// Cost: the length of the new top, and 2n + 5.
pub inline proc drop(moving s) {
    word.clear(s);
    step left(s);
    word.rewind(s);
}

/// Moves the top word to `x`.
/// Cost: the length of the new top, and 2n + 7.
pub inline proc pop(moving s, x) {
    word.transfer(s, x);
    drop(s);
}
