//! Sweeps: a few states whose rules move the same heads the same way, over and over.
//!
//! Each step of a sweep meets fresh cells, so all that passes from one step to the next is which
//! of the states it is in. That is what lets many steps be taken at once.

mod find;

mod tables;
#[cfg(test)]
mod tests;

pub use find::Sweeps;

use crate::engine::table::Moves;
use crate::machine::StateId;

pub const MOST_STATES: usize = 4;
/// The most tapes that a sweep reads, and the most that it writes.
pub const MOST_LANES: usize = 4;
pub const MOST_CASES: usize = 64;
/// The class of a symbol that ends the sweep, whatever the state and the other symbols.
pub const DEAD: u8 = 0x80;
/// In a table of symbols to write: leave the cell as it is.
pub const KEEP: u8 = 0xff;

/// The bit of [`Bank::flow`] that says whether the sweep goes on, for each state.
pub const GOES_ON: [u32; MOST_STATES] = [7, 6, 3, 2];
/// The bit of [`Bank::flow`] that holds each bit of the next state's number, when that same bit
/// is now 0 and when it is now 1. That is all there is to it unless the sweep is tangled.
pub const NEXT: [[u32; 2]; 2] = [[5, 4], [1, 0]];

/// The classes of the symbols read add up to the number of a *case*, which with the state
/// determines the step.
#[derive(Debug)]
pub struct Sweep {
    /// Entries 0 to 15 of every table, which are all that most sweeps need.
    pub first: Bank,
    /// The further entries, sixteen at a time.
    pub rest: Vec<Bank>,
    pub reads: Lanes,
    pub writes: Lanes,
    /// Every head that moves, and which way.
    pub moves: Moves,
    /// By their numbers in the sweep.
    pub states: Vec<StateId>,
    pub cases: usize,
    /// Whether some case inverts a bit of the state, as counting parity does.
    pub flips: bool,
    /// Whether a bit of the next state depends on the other bit, as with a carry of 0, 1 or 2.
    pub tangled: bool,
    /// The counters of a [`Tally`](super::Tally) that its steps go to.
    pub counters: Vec<u32>,
    /// The number of tapes that the machine has.
    pub tape_count: usize,
}

/// Sixteen entries of each table: as many as one vector instruction looks up.
#[derive(Debug, Clone, Default)]
#[repr(C, align(64))]
pub struct Bank {
    /// By case. See [`GOES_ON`] and [`NEXT`].
    pub flow: [u8; 16],
    /// By case: two bits for each state, which hold the next.
    pub next: [u8; 16],
    /// For each tape read, by symbol.
    pub classes: [[u8; 16]; MOST_LANES],
    /// For each state and each tape written, by case.
    pub symbols: [[[u8; 16]; MOST_LANES]; MOST_STATES],
    /// For each state, by case: an index into [`Sweep::counters`].
    pub counters: [[u8; 16]; MOST_STATES],
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Lanes {
    pub all: [Lane; MOST_LANES],
    pub count: usize,
}

/// A tape that a sweep reads or writes.
#[derive(Debug, Clone, Copy, Default)]
pub struct Lane {
    pub tape: u16,
    /// 0 only for a tape that is not written.
    pub shift: i8,
    /// Later symbols have the class of this one.
    pub top: u8,
}

/// How far a sweep went. The heads are still to be moved.
#[derive(Debug, Clone, Copy)]
pub struct Swept {
    pub steps: u64,
    pub state: usize,
}

impl Sweep {
    /// The entry at `index` of the table that `pick` chooses from a bank.
    #[inline(always)]
    pub fn entry(&self, index: usize, pick: impl Fn(&Bank) -> &[u8; 16]) -> u8 {
        pick(self.bank(index / 16))[index % 16]
    }

    #[inline(always)]
    pub fn bank(&self, index: usize) -> &Bank {
        if index == 0 { &self.first } else { &self.rest[index - 1] }
    }

    /// What a symbol on one of the tapes read adds to the case.
    #[inline(always)]
    pub fn class(&self, lane: usize, symbol: u8) -> usize {
        usize::from(self.entry(usize::from(symbol.min(self.reads.all[lane].top)), |bank| &bank.classes[lane]))
    }

    /// The state after one step, unless the sweep ends before it.
    #[inline(always)]
    pub fn next(&self, state: usize, case: usize) -> Option<usize> {
        let goes_on: bool =
            case < self.cases && self.entry(case, |bank| &bank.flow) >> GOES_ON[state] & 1 == 1;
        goes_on.then(|| usize::from(self.entry(case, |bank| &bank.next) >> (2 * state) & 3))
    }

    /// What that step writes on one of the tapes written.
    #[inline(always)]
    pub fn written(&self, state: usize, case: usize, lane: usize) -> Option<u8> {
        Some(self.entry(case, |bank| &bank.symbols[state][lane])).filter(|&symbol| symbol != KEEP)
    }

    pub fn number_of(&self, state: StateId) -> Option<usize> {
        self.states.iter().position(|&member| member == state)
    }
}

impl Lanes {
    fn new(lanes: &[Lane]) -> Option<Lanes> {
        let mut all: [Lane; MOST_LANES] = Default::default();
        all.get_mut(..lanes.len())?.copy_from_slice(lanes);
        Some(Lanes { all, count: lanes.len() })
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[Lane] {
        &self.all[..self.count]
    }
}
