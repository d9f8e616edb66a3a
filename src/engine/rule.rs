//! The small types that describe a rule to the engines.

use std::num::NonZeroU32;

use crate::machine::{Move, Rule, TapeId};

/// A rule, numbered through all states in order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct RuleId(NonZeroU32);

/// The tapes whose heads move, in order, each with 1 for right or -1 for left.
pub(super) type Moves = Vec<(u16, i8)>;

/// The symbols that a state reads are the digits of the number of a *case*.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Digit {
    pub tape: u16,
    /// No rule of the state names a later symbol than this, nor this one unless it is the very
    /// last. So they can all be one value.
    pub top: u8,
    pub weight: u16,
}

/// Some tapes. Tapes 64 apart share a bit, so it may hold more than were put in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct TapeSet(pub(super) u64);

/// The number of cases that these digits spell.
pub(super) fn cases(digits: &[Digit]) -> usize {
    digits.iter().map(|digit| usize::from(digit.top) + 1).product()
}

pub(super) fn distance(way: Move) -> i8 {
    if way == Move::Left { -1 } else { 1 }
}

impl RuleId {
    /// Kept plus one, so that an absent rule takes no further space.
    pub(super) fn new(index: u32) -> RuleId {
        RuleId(NonZeroU32::MIN.saturating_add(index))
    }

    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

impl TapeSet {
    pub(super) fn of(tapes: impl IntoIterator<Item = TapeId>) -> TapeSet {
        TapeSet(tapes.into_iter().fold(0, |bits, tape| bits | 1 << (tape.0 % 64)))
    }

    /// The tapes that a rule writes or moves.
    pub(super) fn changed_by(rule: &Rule) -> TapeSet {
        TapeSet::of(rule.write.iter().map(|write| write.0).chain(rule.moves.iter().map(|moved| moved.0)))
    }

    pub(super) fn contains(self, tape: usize) -> bool {
        self.0 >> (tape % 64) & 1 == 1
    }

    pub(super) fn with(self, other: TapeSet) -> TapeSet {
        TapeSet(self.0 | other.0)
    }
}
