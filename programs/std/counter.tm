//! Binary counters, and loops that they count.

use std.word;

/// Takes one from the counter `c` and says so, or says that it was at zero. A counter is a natural
/// number that may have high zeros. After its zero it is spent, and fit only to be cleared.
/// It goes no further than the borrow, so counting down takes 5 steps a call on average.
pub inline proc count_down(c: bits) -> bool
    cost 2 * len(c) + 3
{
    while c is 0 {
        step c <- 1, right(c);
    }
    let counted = c is 1;
    step c <- 0;
    word.rewind(c);
    return counted;
}

/// Runs the block `n` times.
pub inline proc times(n: bits, body: block)
    cost 5 * n + 6 * len(n) + 9, calls(body) <= n
{
    scratch rounds: bits;
    word.copy(n, rounds);
    while count_down(rounds) {
        body();
    }
}
