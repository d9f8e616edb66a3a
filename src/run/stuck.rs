//! Why no rule applies.

use crate::engine::Tape;
use crate::machine::{Gap, State, Symbol, TapeId};

/// What a stuck machine saw.
#[derive(Debug, Clone, PartialEq)]
pub struct Stuck {
    /// The symbol on each tape that the state reads.
    pub read: Vec<(TapeId, Symbol)>,
    /// Why there is no rule, if the source says.
    pub gap: Option<Gap>,
}

impl Stuck {
    pub(crate) fn new(state: &State, tapes: &[Tape]) -> Stuck {
        let read: Vec<(TapeId, Symbol)> =
            state.reads.iter().map(|&tape| (tape, tapes[tape.index()].read())).collect();
        let matches = |gap: &&Gap| {
            gap.read.iter().zip(&read).all(|(wanted, &(_, symbol))| wanted.is_none_or(|w| w == symbol))
        };
        Stuck { gap: state.gaps.iter().find(matches).cloned(), read }
    }
}
