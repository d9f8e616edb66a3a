//! The habits of the simulator that a table was written for. None of them changes a step.

use super::{Machine, StateId, Symbol, Verdict};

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
    /// in ascending order, and rejects in all others.
    pub accepting: Option<Vec<StateId>>,
    /// If set, all inputs lie on the only tape, in order, with this symbol between them. So do
    /// the outputs.
    pub separator: Option<Symbol>,
}

impl Machine {
    /// What it means to stop in a state, because it halts or no rule matches. `None` is stuck.
    pub(crate) fn verdict(&self, state: StateId) -> Option<Verdict> {
        self.state(state).halt.or_else(|| self.verdict_without_rule(state))
    }

    /// What it means that no rule matches in a state. `None` is a stuck machine.
    pub(crate) fn verdict_without_rule(&self, state: StateId) -> Option<Verdict> {
        let accepting: &[StateId] = self.signature.conventions.accepting.as_deref()?;
        Some(if accepting.binary_search(&state).is_ok() { Verdict::Accept } else { Verdict::Reject })
    }
}
