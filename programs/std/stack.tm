//! Stacks of words, one blank apart, with the head on the first cell of the top word.
//!
//! Any tape can serve, and the top word is an ordinary word to every other procedure. A recursion can
//! keep its data so, and spare the steps that a `local` takes at each call.

use std.word;

/// Puts an empty word on top, to be written as any blank tape is.
pub inline proc open(moving s -> blank)
    cost moved(s)
{
    word.to_end(s);
    step right(s);
}

/// Puts a copy of `x` on top.
pub inline proc push(x: word, moving s -> like x)
    cost moved(s) + 2 * len(x) + 2
{
    open(s);
    word.copy(x, s);
}

/// Erases the top word, which makes the one below it the top.
pub inline proc drop(moving s: word -> start)
    cost 2 * len(s) + len(output(s)) + 5
{
    word.clear(s);
    step left(s);
    word.rewind(s);
}

/// Moves the top word to `x`.
pub inline proc pop(moving s: word -> start, x: word -> like s)
    cost 2 * max(len(s), len(x)) + len(output(s)) + 7
{
    word.transfer(s, x);
    drop(s);
}
