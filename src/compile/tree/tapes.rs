//! The tapes that a name stands for.

use std::sync::Arc;

use crate::compile::modules::ItemId;
use crate::machine::TapeId;

/// One tape, or a record of them. While checking, a procedure's tapes are numbered from 0 and `S` is
/// nothing. While instantiating they are the flow graph's, and `S` holds compile-time arguments.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Tapes<S = ()> {
    One(TapeId),
    Record(Arc<RecordTapes<S>>),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct RecordTapes<S = ()> {
    /// While checking it may be an interface, which has no parts.
    pub item: ItemId,
    pub statics: S,
    pub parts: Vec<Tapes<S>>,
}

impl<S: Clone> Tapes<S> {
    pub fn record(item: ItemId, statics: S, parts: Vec<Tapes<S>>) -> Tapes<S> {
        Tapes::Record(Arc::new(RecordTapes { item, statics, parts }))
    }

    pub fn parts(&self) -> &[Tapes<S>] {
        match self {
            Tapes::One(_) => &[],
            Tapes::Record(record) => &record.parts,
        }
    }

    pub fn ids(&self) -> Vec<TapeId> {
        match self {
            Tapes::One(tape) => vec![*tape],
            Tapes::Record(record) => record.parts.iter().flat_map(Tapes::ids).collect(),
        }
    }

    /// Its type: the same with every tape replaced by one.
    pub fn erased(&self) -> Tapes<S> {
        match self {
            Tapes::One(_) => Tapes::One(TapeId(0)),
            Tapes::Record(record) => Tapes::record(
                record.item,
                record.statics.clone(),
                record.parts.iter().map(Tapes::erased).collect(),
            ),
        }
    }

    /// The tapes and records in it, itself included.
    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Tapes::size).sum::<usize>()
    }
}
