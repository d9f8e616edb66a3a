//! The flow graph: a program with its parameters filled in, its inline procedures expanded and its
//! scratch tapes cleared. Only steps, calls, returns and halts cost anything.

use std::ops::{Range, RangeInclusive};

use super::modules::Place;
use super::symbols::{Alphabet, SymbolSet};
use crate::machine::{FrameId, Move, Places, Probe, Signature, SiteId, Symbol, TapeId, Verdict};
use crate::syntax::ast::Operator;

/// Sets of live variables are 128-bit masks.
pub const MAX_VARIABLES: usize = 128;
pub const MAX_TAPES: usize = 1024;

/// Where a finite value is kept. Variables whose scopes do not meet share a slot.
pub type Slot = usize;

#[derive(Default)]
pub struct Flow {
    pub name: String,
    /// The first is the machine's body.
    pub instances: Vec<Instance>,
    /// What each [`TapeId`] stands for, until `tapes::allocate` gives out the real ones.
    pub tapes: Vec<Tape>,
    /// Which owner calls which, and with how many scratch tapes in use.
    pub calls: Vec<OwnerCall>,
    /// The tape of return labels, if there are calls.
    pub control: Option<TapeId>,
    pub alphabet: Alphabet,
    pub signature: Signature,
    pub places: Places,
}

/// A shared procedure with its compile-time arguments, whatever tapes it is given. All its instances
/// use the same scratch tapes, so the calls that they make on those share instances too.
pub type Owner = usize;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Tape {
    Port(String),
    Control,
    /// The n-th of the scratch tapes that an owner has in use.
    Scratch(Owner, usize),
    /// The n-th of the tapes that all levels of an owner's recursion share for their locals.
    Local(Owner, usize),
}

pub struct OwnerCall {
    pub caller: Owner,
    pub callee: Owner,
    pub place: Place,
    pub scratch_in_use: usize,
    /// The declaration of the last of those.
    pub last_scratch: Option<Place>,
}

/// A shared procedure on particular tapes. Its finite arguments arrive in the first slots.
#[derive(Default)]
pub struct Instance {
    /// The line that calls to it are charged to. The machine's body has none.
    pub header: Option<SiteId>,
    pub nodes: Vec<Node>,
    pub variables: Vec<Variable>,
}

pub struct Variable {
    pub name: String,
    pub kind: Kind,
    pub place: Place,
    pub slot: Slot,
    /// The nodes at which the slot means this variable.
    pub nodes: Range<usize>,
}

impl Instance {
    pub fn variable(&self, slot: Slot, node: usize) -> Option<&Variable> {
        self.variables.iter().find(|variable| variable.slot == slot && variable.nodes.contains(&node))
    }
}

pub struct Node {
    pub op: Op,
    pub place: Place,
    pub frame: FrameId,
}

/// Control passes to the next node unless the operation says otherwise.
pub enum Op {
    Step {
        writes: Vec<(TapeId, Expr)>,
        moves: Vec<(TapeId, Move)>,
        site: SiteId,
    },
    Call(Call),
    Return {
        value: Option<Expr>,
        site: SiteId,
    },
    Halt {
        verdict: Verdict,
        site: SiteId,
    },
    Assign {
        slot: Slot,
        value: Expr,
        range: Option<RangeInclusive<i64>>,
        site: SiteId,
    },
    /// Jumps when the test is false.
    Unless {
        test: Expr,
        target: usize,
        site: SiteId,
    },
    Jump {
        target: usize,
    },
    Stuck {
        reason: String,
        site: SiteId,
    },
    Probe(Probe),
}

pub struct Call {
    pub instance: usize,
    pub arguments: Vec<Expr>,
    pub result: Option<Slot>,
    /// The row of the ledger and the tapes passed, for a call through a parameter of the machine.
    pub black_box: Option<(usize, Vec<TapeId>)>,
    pub site: SiteId,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Number,
    /// Held as 0 or 1.
    Bool,
    /// Held as an index into the alphabet.
    Symbol,
}

impl Kind {
    pub fn in_words(self) -> &'static str {
        match self {
            Kind::Number => "a number",
            Kind::Bool => "a truth value",
            Kind::Symbol => "a symbol",
        }
    }

    /// The kind that two values are compared or chosen between as. A number can stand for a symbol.
    pub fn shared_with(self, other: Kind) -> Kind {
        if self == Kind::Number { other } else { self }
    }
}

#[derive(Debug, Clone)]
pub enum Expr {
    Const(i64),
    Var(Slot),
    /// The symbol under a head.
    Read(TapeId),
    In(Box<Expr>, SymbolSet),
    /// The symbol `0` or `1` for that number.
    ToSymbol(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
}

impl Expr {
    pub fn symbol(symbol: Symbol) -> Expr {
        Expr::Const(symbol.0.into())
    }

    /// Whether the cell under a head is not blank.
    pub fn is_filled(tape: TapeId) -> Expr {
        Expr::Read(tape).is(Symbol::BLANK).negated()
    }

    pub fn is(self, symbol: Symbol) -> Expr {
        self.among(SymbolSet::only(symbol))
    }

    pub fn among(self, set: SymbolSet) -> Expr {
        match self {
            Expr::Const(symbol) => Expr::Const(set.contains(Symbol(symbol as u8)).into()),
            other => Expr::In(Box::new(other), set),
        }
    }

    pub fn negated(self) -> Expr {
        self.select(Expr::Const(0), Expr::Const(1))
    }

    pub fn select(self, then: Expr, otherwise: Expr) -> Expr {
        match self {
            Expr::Const(0) => otherwise,
            Expr::Const(_) => then,
            test => Expr::If(Box::new(test), Box::new(then), Box::new(otherwise)),
        }
    }

    /// Calls `visit` on the variables and heads that this reads.
    pub fn leaves(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        match self {
            Expr::In(inner, _) | Expr::ToSymbol(inner) => inner.leaves(visit),
            Expr::Binary(_, left, right) => [left, right].into_iter().for_each(|part| part.leaves(visit)),
            Expr::If(test, then, otherwise) => {
                [test, then, otherwise].into_iter().for_each(|part| part.leaves(visit))
            }
            leaf => visit(leaf),
        }
    }
}

impl Op {
    pub fn expressions(&mut self) -> Vec<&mut Expr> {
        match self {
            Op::Step { writes, .. } => writes.iter_mut().map(|(_, value)| value).collect(),
            Op::Call(call) => call.arguments.iter_mut().collect(),
            Op::Return { value, .. } => value.iter_mut().collect(),
            Op::Assign { value, .. } | Op::Unless { test: value, .. } => vec![value],
            Op::Halt { .. } | Op::Jump { .. } | Op::Stuck { .. } | Op::Probe(_) => Vec::new(),
        }
    }
}

pub fn operand_kind(operator: Operator, left: Kind, right: Kind) -> Kind {
    match operator {
        Operator::And | Operator::Or => Kind::Bool,
        Operator::Equal | Operator::NotEqual => left.shared_with(right),
        _ => Kind::Number,
    }
}

pub fn result_kind(operator: Operator) -> Kind {
    use Operator::{Add, Divide, Multiply, Power, Remainder, Subtract};
    if matches!(operator, Add | Subtract | Multiply | Divide | Remainder | Power) {
        Kind::Number
    } else {
        Kind::Bool
    }
}

/// The value of an operator on finite values, or why it has none. Division rounds down.
pub fn apply(operator: Operator, left: i64, right: i64) -> Result<i64, &'static str> {
    let value: Option<i64> = match operator {
        Operator::Divide | Operator::Remainder if right <= 0 => return Err("the divisor is not positive"),
        Operator::Or => Some(left | right),
        Operator::And => Some(left & right),
        Operator::Equal => Some((left == right).into()),
        Operator::NotEqual => Some((left != right).into()),
        Operator::Less => Some((left < right).into()),
        Operator::AtMost => Some((left <= right).into()),
        Operator::Greater => Some((left > right).into()),
        Operator::AtLeast => Some((left >= right).into()),
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => left.checked_div_euclid(right),
        Operator::Remainder => left.checked_rem_euclid(right),
        Operator::Power => u32::try_from(right).ok().and_then(|exponent| left.checked_pow(exponent)),
    };
    value.ok_or("the result is not a 64-bit integer")
}
