//! Checked statements and expressions. A local name is the place of its declaration.

use super::tapes::Tapes;
use crate::compile::flow::Kind;
use crate::compile::modules::{ItemId, Place};
use crate::machine::{Move, TapeState, TapeType, Verdict};
use crate::syntax::ast::{Operator, Span};

#[derive(Debug)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Step(Vec<Action>),
    Var(Place, Domain, Expr),
    Let(Place, Expr),
    LetRecord(Place, Operand),
    Assign(Place, Expr),
    Scratch(Vec<Scratch>),
    /// With what to say if it fails.
    Assert(Expr, String),
    If(Vec<(Expr, Block)>, Option<Block>),
    Match(Expr, Vec<(Pattern, Block)>, Option<Block>),
    /// `while`, or with no condition `loop`.
    Loop(Option<Expr>, Block),
    Block(Block),
    Call(Call),
    Return(Option<Expr>),
    Break,
    Continue,
    Halt(Verdict),
}

#[derive(Debug)]
pub enum Action {
    Write(Operand, Expr),
    Move(Operand, Move),
}

#[derive(Debug)]
pub struct Scratch {
    pub name: Place,
    pub tapes: Tapes,
    /// The type of a single tape, if it has one.
    pub kind: Option<TapeType>,
    /// Whether it is declared with `local`.
    pub is_local: bool,
}

/// A finite type. Only numbers have bounds.
#[derive(Debug)]
pub struct Domain {
    pub kind: Kind,
    pub bounds: Option<Box<[Expr; 2]>>,
}

/// A tape or a record.
#[derive(Debug)]
pub struct Operand {
    pub kind: OperandKind,
    pub tapes: Tapes,
    pub span: Span,
}

#[derive(Debug)]
pub enum OperandKind {
    /// A local name, or with `None` the record that is `self`; and then the indices of parts within parts.
    Named(Option<Place>, Vec<usize>),
    Built(ItemId, Statics, Vec<Operand>),
}

/// One for each compile-time parameter. `None` takes its default.
pub type Statics = Vec<Option<Static>>;

/// A compile-time argument.
#[derive(Debug)]
pub struct Static {
    pub kind: StaticKind,
    pub place: Place,
}

/// What a flag says of one of the machine's compile-time parameters, or of a nested one such as `T.M`.
#[derive(Debug)]
pub struct Plug {
    pub name: String,
    /// Without one, the flag only asks for a row of the ledger.
    pub choice: Option<Static>,
}

#[derive(Debug)]
pub enum StaticKind {
    Number(Expr),
    Proc(Choice),
}

#[derive(Debug)]
pub enum Choice {
    /// A procedure parameter, with its interface.
    Parameter(Place, ItemId),
    /// A procedure or a machine.
    Item(ItemId, Statics),
}

#[derive(Debug)]
pub struct Call {
    pub callee: Callee,
    pub arguments: Vec<Argument>,
    pub span: Span,
}

#[derive(Debug)]
pub enum Callee {
    Proc(Choice),
    /// The n-th procedure of the record or interface that the receiver is known to have.
    Method {
        receiver: Operand,
        item: ItemId,
        index: usize,
        statics: Statics,
    },
    /// A block parameter.
    Block(Place),
}

#[derive(Debug)]
pub enum Argument {
    Value(Expr),
    /// With what `as` says that it holds.
    Tapes(Operand, Option<TapeState>),
    Closure(Closure),
    /// A block parameter that is passed on.
    Block(Place),
}

/// A block that is written as an argument.
#[derive(Debug)]
pub struct Closure {
    pub tapes: Vec<(Place, Tapes)>,
    pub body: Block,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Number(i64),
    Bool(bool),
    Symbol(char),
    /// A variable, a named value, or a finite or number parameter.
    Local(Place),
    /// The symbol under a head.
    Read(Operand),
    Bit(Box<Expr>),
    Not(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Is(Box<Expr>, Pattern),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Call(Box<Call>),
}

#[derive(Debug)]
pub enum Pattern {
    /// In the order of their first mention, which is their order in the alphabet.
    Symbols(Vec<char>, Span),
    Values(Vec<Expr>),
}

/// An item, or a procedure of a record.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Routine {
    pub item: ItemId,
    pub method: Option<usize>,
}

impl From<ItemId> for Routine {
    fn from(item: ItemId) -> Routine {
        Routine { item, method: None }
    }
}

impl Callee {
    /// As much as is known before instantiating. A block is none.
    pub fn routine(&self) -> Option<Routine> {
        match *self {
            Callee::Proc(ref choice) => Some(choice.item().into()),
            Callee::Method { item, index, .. } => Some(Routine { item, method: Some(index) }),
            Callee::Block(_) => None,
        }
    }

    pub fn receiver(&self) -> Option<&Operand> {
        if let Callee::Method { receiver, .. } = self { Some(receiver) } else { None }
    }
}

impl Argument {
    pub fn operand(&self) -> Option<&Operand> {
        if let Argument::Tapes(operand, _) = self { Some(operand) } else { None }
    }
}

impl Choice {
    /// What is known of it before it is instantiated: a procedure, a machine or an interface.
    pub fn item(&self) -> ItemId {
        let (Choice::Parameter(_, item) | Choice::Item(item, _)) = self;
        *item
    }
}

impl Expr {
    /// The expressions directly inside it, apart from a call's arguments.
    pub fn operands(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Bit(inner) | ExprKind::Not(inner) | ExprKind::Is(inner, Pattern::Symbols(..)) => {
                vec![inner]
            }
            ExprKind::Is(subject, Pattern::Values(values)) => {
                std::iter::once(&**subject).chain(values).collect()
            }
            ExprKind::Binary(_, left, right) => vec![left, right],
            ExprKind::If(test, then, otherwise) => vec![test, then, otherwise],
            _ => Vec::new(),
        }
    }

    /// Whether working it out may take steps.
    pub fn has_call(&self) -> bool {
        matches!(self.kind, ExprKind::Call(_)) || self.operands().into_iter().any(Expr::has_call)
    }
}
