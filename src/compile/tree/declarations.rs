//! Checked declarations.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::code::{Block, Choice, Domain, Expr, Routine, Statics};
use super::ports::{Ports, Wiring};
use super::tapes::Tapes;
use crate::compile::modules::{ItemId, ModuleId, Place};
use crate::machine::{Contract, TapeState};

/// What others need in order to use an item.
#[derive(Debug)]
pub enum Declaration {
    Symbols(Vec<char>),
    Constant(i64),
    /// A record, or with no parts an interface for records.
    Record(Record),
    /// A procedure, or an interface for procedures.
    Proc(Header),
    Machine(Header, Ports),
    /// It has an error.
    Broken,
}

#[derive(Debug)]
pub struct Record {
    pub is_interface: bool,
    pub generics: Vec<Generic>,
    pub parts: Vec<Parameter>,
    pub methods: Vec<Header>,
}

#[derive(Debug)]
pub struct Header {
    pub name: String,
    pub place: Place,
    pub is_public: bool,
    pub is_inline: bool,
    pub generics: Vec<Generic>,
    pub parameters: Vec<Parameter>,
    pub result: Option<Domain>,
    /// The interface after `is`.
    pub conforms: Option<ItemId>,
}

#[derive(Debug)]
pub struct Generic {
    pub name: String,
    pub place: Place,
    pub kind: GenericKind,
    pub has_default: bool,
}

#[derive(Debug)]
pub enum GenericKind {
    Number {
        least: Expr,
        most: Option<Box<Expr>>,
    },
    /// With its interface.
    Proc(ItemId),
}

#[derive(Debug)]
pub struct Parameter {
    pub name: String,
    pub place: Place,
    pub moving: bool,
    pub kind: ParameterKind,
    /// For a record, `None` leaves it to each part. [`TapeState::Like`] counts parameters here.
    pub before: Option<TapeState>,
    pub after: Option<TapeState>,
}

#[derive(Debug)]
pub enum ParameterKind {
    Tape,
    /// A record, or an interface that records have.
    Record(ItemId),
    Finite(Domain),
    Block(Vec<Parameter>),
}

/// The rest of a routine. A record has only defaults, and an interface has no body.
#[derive(Debug, Default)]
pub struct Definition {
    pub defaults: Statics,
    /// Its tapes are those that the header shows, and its numbers have no values yet.
    pub contract: Contract,
    /// The procedure after `computes by`.
    pub reference: Option<Choice>,
    /// The tapes of `self` and of each parameter, as the body numbers them.
    pub receiver: Option<Tapes>,
    pub tapes: Vec<Option<Tapes>>,
    pub body: Option<Block>,
}

/// The checked modules, in the order of their numbers.
#[derive(Clone, Default)]
pub struct Trees {
    pub declarations: Vec<Arc<[Declaration]>>,
    pub definitions: Vec<Arc<FxHashMap<Routine, Definition>>>,
}

impl Trees {
    pub fn declaration(&self, item: ItemId) -> &Declaration {
        &self.declarations[item.module.index()][item.index]
    }

    pub fn definitions(&self, module: ModuleId) -> &FxHashMap<Routine, Definition> {
        &self.definitions[module.index()]
    }

    /// `None` if it has an error.
    pub fn definition(&self, routine: Routine) -> Option<&Definition> {
        self.definitions(routine.item.module).get(&routine)
    }

    pub fn record(&self, item: ItemId) -> Option<&Record> {
        match self.declaration(item) {
            Declaration::Record(record) => Some(record),
            _ => None,
        }
    }

    pub fn ports(&self, item: ItemId) -> Option<&Ports> {
        match self.declaration(item) {
            Declaration::Machine(_, ports) => Some(ports),
            _ => None,
        }
    }

    pub fn header(&self, routine: Routine) -> Option<&Header> {
        match (self.declaration(routine.item), routine.method) {
            (Declaration::Proc(header) | Declaration::Machine(header, _), None) => Some(header),
            (Declaration::Record(record), Some(index)) => record.methods.get(index),
            _ => None,
        }
    }

    /// The compile-time parameters of a routine or a record.
    pub fn generics(&self, routine: Routine) -> &[Generic] {
        let of_record = || self.record(routine.item).map_or(&[][..], |record| &record.generics);
        self.header(routine).map_or_else(of_record, |header| &header.generics)
    }

    pub fn parts(&self, record: ItemId) -> &[Parameter] {
        self.record(record).map_or(&[], |record| &record.parts)
    }

    /// How a machine is plugged in where `interface` is wanted, if it fits.
    pub fn wiring(&self, ports: &Ports, interface: &Header) -> Option<Wiring> {
        let is_plain =
            |parameter: &Parameter| matches!(parameter.kind, ParameterKind::Tape) && !parameter.moving;
        let parameters = || interface.parameters.iter();
        let names: Vec<&str> = parameters().map(|parameter| parameter.name.as_str()).collect();
        let results = parameters().filter(|parameter| parameter.before == Some(TapeState::Blank));
        let results: Vec<&str> = results.map(|parameter| parameter.name.as_str()).collect();
        ports.wire(&names, &results).filter(|_| interface.result.is_none() && parameters().all(is_plain))
    }

    /// The parameters that a call with this many arguments is matched with. A machine may do without some.
    pub fn parameters_of_call(&self, routine: Routine, arguments: usize) -> Vec<&Parameter> {
        let all = self.header(routine).into_iter().flat_map(|header| &header.parameters);
        match self.ports(routine.item).and_then(|ports| ports.wire_in_order(arguments)) {
            Some(wiring) => all.zip(wiring).filter_map(|(parameter, wire)| wire.map(|_| parameter)).collect(),
            None => all.collect(),
        }
    }
}
