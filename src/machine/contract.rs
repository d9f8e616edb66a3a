//! What a procedure, a black box or a machine declares about itself. None of it changes the table.

use std::sync::Arc;

use crate::formula::Formula;
use crate::source::SourceFile;

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Contract {
    /// One for each tape parameter, in order. A record's parts have dotted names.
    pub tapes: Vec<TapeContract>,
    /// The number parameters and constants that formulas may mention.
    pub numbers: Vec<(String, i64)>,
    pub requirements: Vec<Clause>,
    pub computes: Vec<Claim>,
    /// `computes by`: an index into the machine's references.
    pub reference: Option<usize>,
    pub costs: Vec<Cost>,
    /// Whether the bundled library declares it. Older programs call the library, so a breach is only a warning.
    pub is_bundled: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct TapeContract {
    pub name: String,
    pub before: TapeState,
    pub after: TapeState,
}

/// What is under a head.
#[derive(Debug, Clone, PartialEq)]
pub enum TapeState {
    Any,
    /// The empty word: the cell under the head is blank, and so is the one before it.
    Blank,
    /// The head is on the first cell of a word, perhaps an empty one.
    Start,
    /// The head has stayed, or is further right, with a symbol before it.
    Inside,
    /// The head is on the blank after a word, perhaps an empty one.
    End,
    /// The head is on the first cell of such a word.
    Holds(TapeType),
    /// As `Holds`, with the type that this tape of the contract had before.
    Like(usize),
}

/// As [`Type`](super::Type), but a size may be left open, and symbols need not be in the alphabet.
#[derive(Debug, Clone, PartialEq)]
pub enum TapeType {
    Nat,
    Int,
    /// Ones, perhaps none.
    Ruler,
    Bits(Option<Formula>),
    Complex(Option<Formula>),
    Array {
        shape: Vec<Formula>,
        entry: Box<TapeType>,
    },
    /// A bare `list` has `Word(None)` entries.
    List(Box<TapeType>),
    /// Of these symbols, or of any.
    Word(Option<Vec<char>>),
}

/// A formula, and where it was written if that is known.
#[derive(Debug, Clone, PartialEq)]
pub struct Clause {
    pub formula: Formula,
    pub source: Option<(Arc<SourceFile>, std::ops::Range<usize>)>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Claim {
    /// `t[j, i] = a[i, j]`. The indices are names that the formula may mention.
    Defines {
        tape: usize,
        indices: Vec<String>,
        value: Clause,
    },
    Holds(Clause),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Cost {
    /// The most steps of one call, apart from those inside what the procedure is given to call.
    Steps(Clause),
    /// A condition that mentions `calls(...)`.
    Calls(Clause),
}

/// Something that procedures are given to call: a choice for a procedure parameter, a procedure of a
/// record that is known by its interface, or a block. It keeps its number however far it is passed down.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Given(pub u32);

impl Contract {
    /// Whether it says anything about its results.
    pub fn is_specified(&self) -> bool {
        !self.computes.is_empty() || self.reference.is_some()
    }
}

impl Cost {
    pub fn new(clause: Clause) -> Cost {
        let counts_calls: bool = clause.formula.names().iter().any(|name| name.starts_with("calls("));
        if counts_calls { Cost::Calls(clause) } else { Cost::Steps(clause) }
    }
}
