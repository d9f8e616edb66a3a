//! What a name can stand for.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::code::{Exit, Label};
use crate::compile::flow::{Expr, Kind, Slot};
use crate::compile::load::{ItemId, ModuleId, Place};
use crate::machine::{FrameId, FrameTape, TapeId};
use crate::syntax::ast;

#[derive(Clone)]
pub enum Entity<'a> {
    Operand(Operand),
    Value(Value),
    Variable(Slot, Domain),
    /// A procedure parameter.
    Choice(Choice),
    /// The n-th procedure of a record.
    Method(Rc<RecordValue>, usize),
    /// A block parameter, with the number of tapes that it takes. While checking it has no body.
    Block(Option<Rc<Closure<'a>>>, usize),
    Module(ModuleId),
    Item(ItemId),
    /// Its declaration had an error, so its uses add none.
    Unknown,
}

/// One tape, or a record of them.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Operand {
    Tape(TapeId),
    Record(Rc<RecordValue>),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct RecordValue {
    /// The record's declaration. While checking, it may be just an interface.
    pub item: ItemId,
    pub statics: Vec<Static>,
    pub fields: Vec<Field>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Field {
    pub name: String,
    pub operand: Operand,
    pub moving: bool,
}

impl Field {
    pub fn new(declared: &ast::Parameter, operand: Operand) -> Field {
        Field { name: declared.name.text.clone(), operand, moving: declared.moving }
    }
}

impl Operand {
    /// Its tapes, each under its dotted name.
    pub fn tapes(&self, name: &str) -> Vec<(String, TapeId)> {
        self.frame_tapes(name, false).into_iter().map(|tape| (tape.name, tape.tape)).collect()
    }

    /// The same as parameters. A head may move if this, or any field on the way to it, is `moving`.
    pub fn frame_tapes(&self, name: &str, moving: bool) -> Vec<FrameTape> {
        match self {
            Operand::Tape(tape) => vec![FrameTape { name: name.to_owned(), tape: *tape, moving }],
            Operand::Record(record) => record
                .fields
                .iter()
                .flat_map(|field| {
                    field.operand.frame_tapes(&format!("{name}.{}", field.name), moving || field.moving)
                })
                .collect(),
        }
    }

    /// Its type: the same with every tape replaced by one.
    pub fn erased(&self) -> Operand {
        match self {
            Operand::Tape(_) => Operand::Tape(TapeId(0)),
            Operand::Record(record) => Operand::Record(Rc::new(RecordValue {
                item: record.item,
                statics: record.statics.clone(),
                fields: record
                    .fields
                    .iter()
                    .map(|field| Field { operand: field.operand.erased(), ..field.clone() })
                    .collect(),
            })),
        }
    }

    /// The tapes and records in it, itself included.
    pub fn size(&self) -> usize {
        match self {
            Operand::Tape(_) => 1,
            Operand::Record(record) => {
                1 + record.fields.iter().map(|field| field.operand.size()).sum::<usize>()
            }
        }
    }
}

#[derive(Debug, Clone)]
pub struct Value {
    pub expr: Expr,
    pub kind: Kind,
}

/// A finite type. Only numbers have a range, and while checking it may be unknown.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Domain {
    pub kind: Kind,
    pub range: Option<RangeInclusive<i64>>,
}

impl Domain {
    pub fn any(kind: Kind) -> Domain {
        Domain { kind, range: None }
    }
}

/// A compile-time argument.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Static {
    /// While checking, `None` for a number parameter.
    Number(Option<i64>),
    Proc(Choice),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Choice {
    /// An index into the lowerer's targets.
    pub target: usize,
    /// The row of the ledger, if it came in as a parameter of the machine.
    pub row: Option<usize>,
}

/// A procedure with its compile-time arguments. While checking, it may be just an interface.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Target {
    pub item: ItemId,
    pub statics: Vec<Static>,
}

/// A block argument, with the names around it.
pub struct Closure<'a> {
    pub block: &'a ast::BlockArgument,
    pub env: Env<'a>,
}

/// The names and the ways out of the procedure being lowered.
#[derive(Clone)]
pub struct Env<'a> {
    pub module: ModuleId,
    pub bindings: Vec<Binding<'a>>,
    pub receiver: Option<Rc<RecordValue>>,
    pub frame: FrameId,
    pub innermost_loop: Option<Loop>,
    pub finish: Option<Finish>,
    pub in_block_argument: bool,
}

impl Env<'_> {
    pub fn new(module: ModuleId) -> Self {
        Env {
            module,
            bindings: Vec::new(),
            receiver: None,
            frame: FrameId(0),
            innermost_loop: None,
            finish: None,
            in_block_argument: false,
        }
    }
}

#[derive(Clone)]
pub struct Binding<'a> {
    pub name: &'a str,
    pub entity: Entity<'a>,
    pub place: Place,
    /// Whether traces name its tapes beside the frame's parameters.
    pub is_scratch: bool,
}

#[derive(Clone, Copy)]
pub struct Loop {
    pub top: Label,
    pub exit: Exit,
}

/// Where `return` goes.
#[derive(Clone)]
pub struct Finish {
    pub exit: Exit,
    pub result: Option<(Slot, Domain)>,
}
