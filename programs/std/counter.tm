//! Binary counters, and loops that they count.

use std.word;

/// Takes one from the counter `c` and says so, or says that it was at zero. A counter is a natural
/// number that may have high zeros. After its zero it is spent, and fit only to be cleared.
/// Cost: 2k + 3 past k low zeros, so 5 on average.
pub inline proc count_down(c) -> bool {
    while c is 0 {
        step c <- 1, right(c);
    }
    let counted = c is 1;
    step c <- 0;
    word.rewind(c);
    return counted;
}

/// Runs the block `n` times.
/// Cost: about 5 for each round, and O(lg n) besides.
pub inline proc times(n, body: block) {
    scratch rounds;
    word.copy(n, rounds);
    while count_down(rounds) {
        body();
    }
}
