//! What is on the tapes when a run starts.

use std::collections::BTreeMap;

use crate::engine::{OutOfMemory, Tape};
use crate::error::{Diagnostic, Error, Result};
use crate::machine::{Machine, Symbol, TapeId};

/// The words that a run starts with, each from cell 0 of its tape. The default is blank tapes.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Inputs {
    words: BTreeMap<TapeId, Vec<Symbol>>,
    heads: BTreeMap<TapeId, usize>,
}

impl Inputs {
    /// Puts a word on a tape, in place of any earlier one.
    pub(crate) fn set(&mut self, tape: TapeId, word: Vec<Symbol>) {
        self.words.insert(tape, word);
    }

    /// Starts a head on another cell than 0.
    pub(crate) fn set_head(&mut self, tape: TapeId, cell: usize) {
        self.heads.insert(tape, cell);
    }

    pub(crate) fn word(&self, tape: TapeId) -> &[Symbol] {
        self.words.get(&tape).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn head(&self, tape: TapeId) -> usize {
        self.heads.get(&tape).copied().unwrap_or(0)
    }

    pub(super) fn tapes(&self, machine: &Machine) -> Result<Vec<Tape>> {
        let mut tapes = self.words.keys().chain(self.heads.keys());
        let last_symbol: Option<&Symbol> = self.words.values().flatten().max();
        if tapes.any(|tape| tape.index() >= machine.tapes.len())
            || last_symbol.is_some_and(|symbol| symbol.index() >= machine.alphabet.len())
        {
            return Err(Error::invalid("these inputs were made for another machine"));
        }
        let tapes = (0..machine.tapes.len()).map(TapeId::new);
        tapes
            .map(|tape| Tape::new(self.word(tape), self.head(tape)))
            .collect::<Result<Vec<Tape>, OutOfMemory>>()
            .map_err(|_| Diagnostic::error("there is not enough memory for the inputs").into_limit())
    }
}
