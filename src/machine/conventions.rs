//! The habits of the simulator that a table was written for. None of them changes a step.

use super::ids::{StateId, Symbol};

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
