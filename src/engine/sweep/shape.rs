//! A sweep as tables.

use crate::engine::rule::{Moves, TapeSet};
use crate::machine::StateId;

pub const MOST_STATES: usize = 4;
/// The most tapes that a sweep reads, and the most that it writes.
pub const MOST_LANES: usize = 4;
pub const MOST_CASES: usize = 64;
/// The class of a symbol that ends the sweep, whatever the state and the other symbols.
pub const DEAD: u8 = 0x80;
/// As a symbol to write: leave the cell as it is.
pub const KEEP: u8 = 0xff;

/// The classes of the symbols read add up to the number of a *case*, which with the state
/// determines the step.
#[derive(Debug)]
pub struct Sweep {
    pub reads: Vec<Source>,
    pub writes: Vec<Lane>,
    /// Every head that moves, and which way.
    pub moves: Moves,
    /// By their numbers in the sweep.
    pub states: Vec<StateId>,
    pub cases: Vec<Steps>,
    /// The counters of a tally that its steps go to.
    pub counters: Vec<u32>,
    pub touched: TapeSet,
    /// How often the interpreter has run it, and for how many steps in all.
    pub runs: u64,
    pub steps: u64,
}

/// A tape that a sweep reads or writes.
#[derive(Debug, Clone, Copy)]
pub struct Lane {
    pub tape: u16,
    /// 0 only for a tape that is not written.
    pub shift: i8,
    /// Later symbols have the class of this one.
    pub top: u8,
}

#[derive(Debug)]
pub struct Source {
    pub lane: Lane,
    /// What each symbol adds to the case.
    pub classes: [u8; 256],
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Step {
    pub next: u8,
    /// For each tape written.
    pub symbols: [u8; MOST_LANES],
    pub counter: u32,
}

/// The step that each state takes in one case, or `None` where the sweep ends.
pub type Steps = [Option<Step>; MOST_STATES];

impl Sweep {
    #[inline(always)]
    pub fn step(&self, state: usize, case: usize) -> Option<&Step> {
        self.cases.get(case)?[state].as_ref()
    }

    pub fn number_of(&self, state: StateId) -> Option<usize> {
        self.states.iter().position(|&member| member == state)
    }

    pub fn lanes(&self) -> impl Iterator<Item = &Lane> {
        self.reads.iter().map(|source| &source.lane).chain(&self.writes)
    }

    /// Whether some case inverts a bit of the state, as counting parity does.
    pub fn flips(&self) -> bool {
        self.cases.iter().any(|steps| (0..2).any(|bit| next_bit(steps, bit) == [true, false]))
    }

    /// Whether a bit of the next state depends on the other bit, as with a carry of 0, 1 or 2.
    pub fn is_tangled(&self) -> bool {
        let strays = |steps: &Steps, bit: usize, state: usize| {
            let expected = next_bit(steps, bit)[state >> bit & 1];
            steps[state].is_some_and(|step| (step.next >> bit & 1 == 1) != expected)
        };
        self.cases
            .iter()
            .any(|steps| (0..2).any(|bit| (0..MOST_STATES).any(|state| strays(steps, bit, state))))
    }
}

/// What one case makes of a bit of the state when that is 0, and when it is 1. Where the sweep ends
/// any value will do, and keeping the bit never makes an inversion.
pub fn next_bit(steps: &Steps, bit: usize) -> [bool; 2] {
    [0, 1].map(|from| {
        let step = (0..MOST_STATES).filter(|state| state >> bit & 1 == from).find_map(|state| steps[state]);
        step.map_or(from == 1, |step| step.next >> bit & 1 == 1)
    })
}
