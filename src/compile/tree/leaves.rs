//! Takes records apart, into what a call is given: single tapes, and things to call.

use super::code::Routine;
use super::declarations::{GenericKind, Parameter, ParameterKind, Trees};
use super::tapes::Tapes;
use crate::compile::modules::{ItemId, Place};
use crate::formula::Formula;
use crate::machine::{TapeContract, TapeId, TapeState, TapeType};

/// One tape of a parameter, with all that is declared of it.
#[derive(Debug, Clone)]
pub struct Leaf<'a> {
    /// Dotted, for a part of a record.
    pub name: String,
    pub tape: TapeId,
    pub moving: bool,
    pub before: &'a TapeState,
    pub after: &'a TapeState,
    /// The parameter or part that says so.
    pub place: Place,
}

/// Where to find something that a routine is given to call.
pub enum Callable<'t, S> {
    /// One of its procedure or block parameters.
    Local(Place),
    /// The n-th of a record's compile-time arguments.
    Static(&'t S, usize),
    /// A procedure of a record that is known by its interface.
    Method(&'t Tapes<S>, String),
}

impl Trees {
    /// The tapes that are given for a parameter.
    pub fn leaves<'a, S>(&'a self, parameter: &'a Parameter, tapes: &Tapes<S>) -> Vec<Leaf<'a>> {
        let record = match tapes {
            Tapes::Record(record) => record,
            &Tapes::One(tape) => {
                let state = |state: &'a Option<TapeState>| state.as_ref().unwrap_or(&TapeState::Any);
                let (before, after) = (state(&parameter.before), state(&parameter.after));
                let Parameter { name, place, moving, .. } = parameter;
                return vec![Leaf {
                    name: name.clone(),
                    tape,
                    moving: *moving,
                    before,
                    after,
                    place: *place,
                }];
            }
        };
        let within = |leaf: Leaf<'a>| Leaf {
            name: format!("{}.{}", parameter.name, leaf.name),
            moving: parameter.moving || leaf.moving,
            before: parameter.before.as_ref().unwrap_or(leaf.before),
            after: parameter.after.as_ref().unwrap_or(leaf.after),
            place: if parameter.before.is_some() { parameter.place } else { leaf.place },
            ..leaf
        };
        self.leaves_of_parts(record.item, &record.parts).into_iter().map(within).collect()
    }

    pub fn leaves_of_parts<S>(&self, record: ItemId, parts: &[Tapes<S>]) -> Vec<Leaf<'_>> {
        self.parts(record).iter().zip(parts).flat_map(|(part, tapes)| self.leaves(part, tapes)).collect()
    }

    /// The tapes of a call: those of `self`, and then those of each parameter.
    pub fn all_leaves<'a, 't, S: 't>(
        &'a self,
        receiver: Option<&Tapes<S>>,
        parameters: impl IntoIterator<Item = (&'a Parameter, Option<&'t Tapes<S>>)>,
    ) -> Vec<Leaf<'a>> {
        let mut leaves: Vec<Leaf<'a>> = match receiver {
            Some(Tapes::Record(record)) => self.leaves_of_parts(record.item, &record.parts),
            _ => Vec::new(),
        };
        for (parameter, tapes) in parameters {
            leaves.extend(tapes.into_iter().flat_map(|tapes| self.leaves(parameter, tapes)));
        }
        leaves
    }

    /// What a routine is given to call, under the names that its cost bound has for them.
    pub fn given<'a, 't, S: 't>(
        &self,
        routine: Routine,
        receiver: Option<&'t Tapes<S>>,
        parameters: impl IntoIterator<Item = (&'a Parameter, Option<&'t Tapes<S>>)>,
    ) -> Vec<(String, Callable<'t, S>)> {
        let mut found: Vec<(String, Callable<'t, S>)> = Vec::new();
        for generic in self.header(routine).into_iter().flat_map(|header| &header.generics) {
            if let GenericKind::Proc(_) = generic.kind {
                found.push((generic.name.clone(), Callable::Local(generic.place)));
            }
        }
        receiver.into_iter().for_each(|tapes| self.given_in(routine.item, tapes, "", &mut found));
        for (parameter, tapes) in parameters {
            match (&parameter.kind, tapes) {
                (ParameterKind::Block(_), _) => {
                    found.push((parameter.name.clone(), Callable::Local(parameter.place)))
                }
                (&ParameterKind::Record(item), Some(tapes)) => {
                    self.given_in(item, tapes, &format!("{}.", parameter.name), &mut found);
                }
                _ => {}
            }
        }
        found
    }

    fn given_in<'t, S>(
        &self,
        declared: ItemId,
        tapes: &'t Tapes<S>,
        prefix: &str,
        found: &mut Vec<(String, Callable<'t, S>)>,
    ) {
        let (Some(record), Tapes::Record(actual)) = (self.record(declared), tapes) else { return };
        for header in record.methods.iter().filter(|_| record.is_interface) {
            found.push((format!("{prefix}{}", header.name), Callable::Method(tapes, header.name.clone())));
        }
        for (index, generic) in record.generics.iter().enumerate() {
            if let GenericKind::Proc(_) = generic.kind {
                found.push((format!("{prefix}{}", generic.name), Callable::Static(&actual.statics, index)));
            }
        }
        for (part, tapes) in record.parts.iter().zip(&actual.parts) {
            if let ParameterKind::Record(item) = part.kind {
                self.given_in(item, tapes, &format!("{prefix}{}.", part.name), found);
            }
        }
    }

    /// The tapes of a name, each under its dotted name.
    pub fn named<S>(&self, name: &str, tapes: &Tapes<S>) -> Vec<(String, TapeId)> {
        match tapes {
            Tapes::One(tape) => vec![(name.to_owned(), *tape)],
            Tapes::Record(record) => {
                let leaves = self.leaves_of_parts(record.item, &record.parts).into_iter();
                leaves.map(|leaf| (format!("{name}.{}", leaf.name), leaf.tape)).collect()
            }
        }
    }
}

/// What the run time is told of these tapes, which are those of a call to `parameters`.
pub fn tape_contracts(leaves: &[Leaf<'_>], parameters: &[Parameter]) -> Vec<TapeContract> {
    let state = |leaf: &Leaf<'_>, state: &TapeState| match (state, leaf.name.rsplit_once('.')) {
        (&TapeState::Like(model), _) => {
            let index = leaves.iter().position(|other| other.place == parameters[model].place);
            index.map_or(TapeState::Start, TapeState::Like)
        }
        // The size of a part speaks of the other parts.
        (TapeState::Holds(kind), Some((record, _))) => {
            TapeState::Holds(prefixed(kind, &format!("{record}.")))
        }
        _ => state.clone(),
    };
    let contract = |leaf: &Leaf<'_>| TapeContract {
        name: leaf.name.clone(),
        moving: leaf.moving,
        before: state(leaf, leaf.before),
        after: state(leaf, leaf.after),
    };
    leaves.iter().map(contract).collect()
}

fn prefixed(kind: &TapeType, prefix: &str) -> TapeType {
    let size = |size: &Formula| size.prefixed(prefix);
    match kind {
        TapeType::Bits(width) => TapeType::Bits(width.as_ref().map(size)),
        TapeType::Complex(precision) => TapeType::Complex(precision.as_ref().map(size)),
        TapeType::List(entry) => TapeType::List(Box::new(prefixed(entry, prefix))),
        TapeType::Array { shape, entry } => TapeType::Array {
            shape: shape.iter().map(size).collect(),
            entry: Box::new(prefixed(entry, prefix)),
        },
        _ => kind.clone(),
    }
}
