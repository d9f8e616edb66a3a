//! What a local name stands for in one instance.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::code::{Exit, Label};
use crate::compile::flow::{Expr, Kind, Slot};
use crate::compile::modules::{ItemId, ModuleId, Place};
use crate::compile::tree::{self, Header, Routine, Wiring};
use crate::machine::{FrameId, Given, TapeId, TapeType};

pub type Tapes = tree::Tapes<Vec<Static>>;

#[derive(Clone)]
pub enum Entity<'a> {
    Tapes(Tapes),
    Value(Value),
    Variable(Slot, Domain),
    Choice(Choice),
    Block(Rc<Closure<'a>>),
}

#[derive(Debug, Clone)]
pub struct Value {
    pub expr: Expr,
    pub kind: Kind,
}

/// A finite type. Only numbers have a range.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Domain {
    pub kind: Kind,
    pub range: Option<RangeInclusive<i64>>,
}

/// A compile-time argument.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Static {
    Number(i64),
    Proc(Choice),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Choice {
    /// An index into the catalog's targets.
    pub target: usize,
    /// The row of the ledger, if it came in as a parameter of the machine.
    pub row: Option<usize>,
}

/// A procedure or a machine, with its compile-time arguments.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Target {
    pub item: ItemId,
    pub statics: Vec<Static>,
    /// For a machine that has been fitted to an interface.
    pub wiring: Option<Wiring>,
}

/// A routine whose compile-time arguments are known, and declared in `env`.
pub struct Callee<'a> {
    pub routine: Routine,
    pub header: &'a Header,
    pub statics: Vec<Static>,
    /// There for a machine.
    pub wiring: Option<Wiring>,
    pub env: Env<'a>,
}

/// A block argument, with the names around it.
pub struct Closure<'a> {
    pub block: &'a tree::Closure,
    pub env: Env<'a>,
    pub given: Given,
}

/// The names and the ways out of the procedure being instantiated.
#[derive(Clone)]
pub struct Env<'a> {
    pub module: ModuleId,
    /// By the places of their declarations.
    pub bindings: Vec<(Place, Entity<'a>)>,
    /// The tapes that traces show beside the frame's parameters.
    pub scratch: Vec<ScratchName<'a>>,
    pub receiver: Option<Tapes>,
    pub frame: FrameId,
    pub innermost_loop: Option<Loop>,
    pub finish: Option<Finish>,
}

#[derive(Clone)]
pub struct ScratchName<'a> {
    pub name: Rc<str>,
    pub tape: TapeId,
    pub kind: Option<&'a TapeType>,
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

impl Domain {
    pub fn any(kind: Kind) -> Domain {
        Domain { kind, range: None }
    }
}

impl<'a> Entity<'a> {
    pub fn tapes(&self) -> Option<&Tapes> {
        if let Entity::Tapes(tapes) = self { Some(tapes) } else { None }
    }
}

impl From<Static> for Entity<'_> {
    fn from(value: Static) -> Self {
        match value {
            Static::Proc(choice) => Entity::Choice(choice),
            Static::Number(number) => Entity::Value(Value { expr: Expr::Const(number), kind: Kind::Number }),
        }
    }
}

impl<'a> Env<'a> {
    pub fn new(module: ModuleId) -> Env<'a> {
        let (bindings, scratch) = Default::default();
        Env {
            module,
            bindings,
            scratch,
            receiver: None,
            frame: FrameId(0),
            innermost_loop: None,
            finish: None,
        }
    }

    pub fn get(&self, name: Place) -> &Entity<'a> {
        let found = self.bindings.iter().rfind(|(place, _)| *place == name);
        &found.expect("a checked name is declared before it is used").1
    }

    pub fn bind_statics(&mut self, generics: &[tree::Generic], statics: &[Static]) {
        self.bindings
            .extend(generics.iter().zip(statics).map(|(generic, &value)| (generic.place, value.into())));
    }
}
