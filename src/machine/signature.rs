//! What the host needs to write a machine's inputs, read its outputs and keep its ledger.

use super::contract::{Contract, TapeContract, TapeState, TapeType};
use super::conventions::Conventions;
use super::ids::{Symbol, TapeId};
use crate::formula::Formula;

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Signature {
    /// The first paragraph of the machine's doc comment.
    pub summary: String,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    /// The machine's number parameters. Formulas may mention them, and its `nat` inputs.
    pub numbers: Vec<(String, i64)>,
    /// The machine's procedure parameters.
    pub black_boxes: Vec<BlackBox>,
    /// Inputs that break one of these are refused.
    pub requirements: Vec<Condition>,
    /// Inputs that break one of these get a note, and run.
    pub assumptions: Vec<Condition>,
    /// Names and values, spelled as on the command line, for a run that is given none.
    pub example: Vec<(String, String)>,
    pub conventions: Conventions,
    /// The machine's own `computes` and `cost`. Its tapes are the inputs, then the outputs that are no input.
    pub contract: Contract,
}

/// An input or an output. One of each may share a tape.
#[derive(Debug, Clone, PartialEq)]
pub struct Port {
    pub name: String,
    pub tape: TapeId,
    pub kind: Type,
    /// For a `nat` input that is neither given nor inferred.
    pub default: Option<Formula>,
}

/// How a value lies on a tape. Bits are the symbols `0` and `1`, least significant first.
#[derive(Debug, Clone, PartialEq)]
pub enum Type {
    /// No high zeros, and zero is `0`.
    Nat,
    /// `+` or `-`, then the magnitude as a `Nat`. Zero is `+0`.
    Int,
    /// A natural number in exactly this many cells.
    Bits(Formula),
    /// A point of the unit disc at this precision p: its two parts times 2^p, each as an `Int`.
    Complex(Formula),
    /// Row-major. `Bits` entries have no separators; any other entry is followed by `,`.
    Array { shape: Vec<Formula>, entry: Box<Type> },
    /// Any number of entries, laid out as in an array.
    List(Box<Type>),
    /// Symbols as they are: any of these, or any at all for `None`.
    Word(Option<Vec<Symbol>>),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Condition {
    pub formula: Formula,
    pub message: Option<String>,
}

/// A procedure parameter of the machine: one row of the ledger.
#[derive(Debug, Clone, PartialEq)]
pub struct BlackBox {
    pub name: String,
    /// The procedure that was plugged in, such as `karatsuba[24]`.
    pub choice: String,
    /// The names of its tape parameters.
    pub parameters: Vec<String>,
    /// What its interface declares. Its tapes are `parameters`.
    pub contract: Contract,
}

impl Signature {
    /// The names of the compile-time parameters: procedures, then numbers.
    pub fn parameters(&self) -> impl Iterator<Item = &str> {
        let procedures = self.black_boxes.iter().map(|black_box| black_box.name.as_str());
        procedures.chain(self.numbers.iter().map(|(name, _)| name.as_str()))
    }

    /// The inputs, then the outputs that are no input.
    pub fn ports(&self) -> impl Iterator<Item = &Port> {
        let is_new = |port: &&Port| self.inputs.iter().all(|input| input.name != port.name);
        self.inputs.iter().chain(self.outputs.iter().filter(is_new))
    }

    pub fn has_parameter(&self, name: &str) -> bool {
        self.parameters().any(|parameter| parameter == name)
    }
}

impl Contract {
    /// With a machine's tapes and numbers, and no claims yet.
    pub fn of_ports(signature: &Signature, alphabet: &[String]) -> Contract {
        let state = |ports: &[Port], name: &str| {
            let port = ports.iter().find(|port| port.name == name)?;
            Some(TapeState::Holds(port.kind.on_tape(alphabet)))
        };
        let tape = |port: &Port| TapeContract {
            name: port.name.clone(),
            before: state(&signature.inputs, &port.name).unwrap_or(TapeState::Blank),
            after: state(&signature.outputs, &port.name).unwrap_or(TapeState::Any),
            moving: true,
        };
        let tapes = signature.ports().map(tape).collect();
        Contract { tapes, numbers: signature.numbers.clone(), ..Contract::default() }
    }
}

impl Type {
    fn on_tape(&self, alphabet: &[String]) -> TapeType {
        let spell = |symbols: &Vec<Symbol>| {
            symbols.iter().filter_map(|symbol| alphabet[symbol.index()].chars().next()).collect()
        };
        match self {
            Type::Nat => TapeType::Nat,
            Type::Int => TapeType::Int,
            Type::Bits(width) => TapeType::Bits(Some(width.clone())),
            Type::Complex(precision) => TapeType::Complex(Some(precision.clone())),
            Type::Array { shape, entry } => {
                TapeType::Array { shape: shape.clone(), entry: Box::new(entry.on_tape(alphabet)) }
            }
            Type::List(entry) => TapeType::List(Box::new(entry.on_tape(alphabet))),
            Type::Word(symbols) => TapeType::Word(symbols.as_ref().map(spell)),
        }
    }
}
