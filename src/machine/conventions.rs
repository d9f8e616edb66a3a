//! The habits of the simulator that a table was written for. None of them changes a step.

use std::borrow::Cow;

use super::{Machine, Places, StateId, Symbol, TapeId, Verdict};

/// The default suits a compiled program.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Conventions {
    /// Any character may be input, even one that no rule names. It joins the alphabet for that run.
    pub open_alphabet: bool,
    /// A character that also spells the blank in an input.
    pub blank_alias: Option<char>,
    /// A character that takes no cell in an input, and puts the head on the next one.
    pub head_marker: Option<char>,
    /// If set, having no rule is the ordinary way to stop: it accepts in these states, which are
    /// in ascending order, and rejects in all others. A case that has a gap is stuck all the same.
    pub accepting: Option<Vec<StateId>>,
    /// If set, all inputs lie on the only tape, in order, with this symbol between them. So do
    /// the outputs.
    pub separator: Option<Symbol>,
    /// The simulator has no notion of accepting, so an accepting state only halts.
    pub no_verdicts: bool,
    /// If set, the table has two symbols, and each block of cells stands for one of these: its index
    /// in binary. The signature's symbols are then indices into this list.
    pub encoded_alphabet: Option<Vec<String>>,
}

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
