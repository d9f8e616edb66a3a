//! What a procedure, a black box or a machine declares about itself. None of it changes the table.

use std::fmt;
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
    /// Whether the head may end somewhere else than it began.
    pub moving: bool,
}

/// The start of a call, or its end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum When {
    Before,
    After,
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

/// As the type of an input, but a size may be left open, and symbols need not be in the alphabet.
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
#[derive(Debug, Clone)]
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
    /// A condition, such as `calls(M) <= 4`.
    Calls(Clause),
}

/// Something that procedures are given to call: a choice for a procedure parameter, a procedure of a
/// record that is known by its interface, or a block. It keeps its number however far it is passed down.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Given(pub u32);

impl Contract {
    /// That one result is a formula in the other tapes, where all hold natural numbers.
    pub fn arithmetic(names: &[String], result: usize, formula: Formula) -> Contract {
        let tape = |(index, name): (usize, &String)| TapeContract {
            name: name.clone(),
            before: if index == result { TapeState::Blank } else { TapeState::Holds(TapeType::Nat) },
            after: TapeState::Holds(TapeType::Nat),
            moving: false,
        };
        Contract {
            tapes: names.iter().enumerate().map(tape).collect(),
            computes: vec![Claim::Defines {
                tape: result,
                indices: Vec::new(),
                value: Clause { formula, source: None },
            }],
            ..Contract::default()
        }
    }

    /// The result and the formula, if it computes what [`Self::arithmetic`] can state, on any operands.
    pub fn as_arithmetic(&self) -> Option<(usize, &Formula)> {
        let [Claim::Defines { tape: result, value, .. }] = &self.computes[..] else { return None };
        let is_nat = |tape: usize, when: When| self.kind(tape, when) == Some(&TapeType::Nat);
        let fits = |(index, tape): (usize, &TapeContract)| {
            let starts_right = if index == *result { tape.is_out() } else { is_nat(index, When::Before) };
            starts_right && is_nat(index, When::After) && !tape.moving
        };
        let is_operand = |name: &String| self.tapes.iter().any(|tape| tape.name == *name && !tape.is_out());
        let is_plain = self.requirements.is_empty() && self.reference.is_none();
        (is_plain && self.tapes.iter().enumerate().all(fits) && value.formula.names().iter().all(is_operand))
            .then_some((*result, &value.formula))
    }

    pub fn state(&self, tape: usize, when: When) -> &TapeState {
        match when {
            When::Before => &self.tapes[tape].before,
            When::After => &self.tapes[tape].after,
        }
    }

    /// The type of the word under a head, if it has one.
    pub fn kind(&self, tape: usize, when: When) -> Option<&TapeType> {
        let state = match self.state(tape, when) {
            TapeState::Like(other) => &self.tapes[*other].before,
            own => own,
        };
        if let TapeState::Holds(kind) = state { Some(kind) } else { None }
    }

    /// Whether it says anything about its results.
    pub fn is_specified(&self) -> bool {
        !self.computes.is_empty() || self.reference.is_some()
    }
}

impl TapeContract {
    pub fn is_out(&self) -> bool {
        self.before == TapeState::Blank
    }

    /// When its bare name is read: a result at the end, and any other tape at the start.
    pub fn named_at(&self) -> When {
        if self.is_out() { When::After } else { When::Before }
    }
}

impl TapeType {
    /// The type of its entries. A single value is its own entry.
    pub fn entry(&self) -> &TapeType {
        match self {
            TapeType::Array { entry, .. } | TapeType::List(entry) => entry,
            single => single,
        }
    }

    /// What its values are written with, apart from bits.
    pub fn symbols(&self) -> Vec<char> {
        match self {
            TapeType::Int | TapeType::Complex(_) => vec!['+', '-'],
            TapeType::Word(Some(symbols)) => symbols.clone(),
            TapeType::Array { entry, .. } | TapeType::List(entry)
                if !matches!(**entry, TapeType::Bits(_)) =>
            {
                [entry.symbols(), vec![',']].concat()
            }
            _ => Vec::new(),
        }
    }

    /// The length of each axis, if it is an array.
    pub fn shape(&self) -> &[Formula] {
        if let TapeType::Array { shape, .. } = self { shape } else { &[] }
    }

    /// The width or the precision of an entry.
    pub fn size(&self) -> Option<&Formula> {
        if let TapeType::Bits(size) | TapeType::Complex(size) = self.entry() { size.as_ref() } else { None }
    }
}

/// As it is written in a program.
impl fmt::Display for TapeType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.size().map(|size| format!("({})", size.text())).unwrap_or_default();
        match self {
            TapeType::Nat => f.write_str("nat"),
            TapeType::Int => f.write_str("int"),
            TapeType::Ruler => f.write_str("ruler"),
            TapeType::Bits(_) => write!(f, "bits{size}"),
            TapeType::Complex(_) => write!(f, "complex{size}"),
            TapeType::Array { shape, entry } => {
                write!(f, "[{}] of {entry}", shape.iter().map(Formula::text).collect::<Vec<_>>().join(", "))
            }
            TapeType::List(entry) if **entry == TapeType::Word(None) => f.write_str("list"),
            TapeType::List(entry) => write!(f, "list of {entry}"),
            TapeType::Word(None) => f.write_str("word"),
            TapeType::Word(Some(symbols)) => {
                write!(
                    f,
                    "word of {}",
                    symbols.iter().map(|symbol| format!("{symbol:?}")).collect::<Vec<_>>().join(" | ")
                )
            }
        }
    }
}

/// A machine file does not say where a formula was written.
impl PartialEq for Clause {
    fn eq(&self, other: &Clause) -> bool {
        self.formula == other.formula
    }
}

impl Claim {
    pub fn clause(&self) -> &Clause {
        let (Claim::Defines { value: clause, .. } | Claim::Holds(clause)) = self;
        clause
    }
}

impl Cost {
    pub fn clause(&self) -> &Clause {
        let (Cost::Steps(clause) | Cost::Calls(clause)) = self;
        clause
    }

    pub fn new(clause: Clause) -> Cost {
        if clause.formula.is_condition() { Cost::Calls(clause) } else { Cost::Steps(clause) }
    }
}
