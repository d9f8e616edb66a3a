//! What a machine's conventions make of its stops and its values.

use std::borrow::Cow;

use super::ids::{StateId, Symbol, TapeId};
use super::places::Places;
use super::table::{Machine, Verdict};

impl Machine {
    /// What it means to stop in a state, because it halts or no rule matches. `None` is stuck.
    pub(crate) fn verdict(&self, state: StateId) -> Option<Verdict> {
        self.state(state).halt.or_else(|| self.verdict_without_rule(state))
    }

    /// As [`Self::verdict`], given the symbols under the heads.
    pub(crate) fn verdict_reading(&self, id: StateId, read: impl Fn(TapeId) -> Symbol) -> Option<Verdict> {
        let state = self.state(id);
        let matches = |wanted: &[Option<Symbol>]| {
            state
                .reads
                .iter()
                .zip(wanted)
                .all(|(&tape, wanted)| wanted.is_none_or(|wanted| wanted == read(tape)))
        };
        self.verdict(id).filter(|_| !state.gaps.iter().any(|gap| matches(&gap.read)))
    }

    /// The machine that the signature's symbols belong to. That is this one, unless it has been
    /// lowered to two symbols; then it has the original alphabet and no table.
    pub(crate) fn for_values(&self) -> Cow<'_, Machine> {
        let Some(alphabet) = &self.signature.conventions.encoded_alphabet else { return Cow::Borrowed(self) };
        let mut signature = self.signature.clone();
        signature.conventions.encoded_alphabet = None;
        Cow::Owned(Machine {
            name: self.name.clone(),
            alphabet: alphabet.clone(),
            tapes: self.tapes.clone(),
            start: self.start,
            states: Vec::new(),
            signature,
            places: Places::default(),
            references: Vec::new(),
        })
    }

    /// What it means that no rule matches in a state. `None` is a stuck machine.
    pub(crate) fn verdict_without_rule(&self, state: StateId) -> Option<Verdict> {
        let accepting: &[StateId] = self.signature.conventions.accepting.as_deref()?;
        Some(if accepting.binary_search(&state).is_ok() { Verdict::Accept } else { Verdict::Reject })
    }
}
