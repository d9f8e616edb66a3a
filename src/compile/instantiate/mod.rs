//! From the checked tree to the flow graph: from the machine down, with compile-time arguments filled in
//! and inline calls expanded. It can still find what depends on those arguments, and stops at the first error.

mod calls;
mod code;
mod contracts;
mod entity;
mod expressions;
mod guests;
mod locals;
mod machine;
mod procedures;
mod scratch;
mod state;
mod statements;
mod statics;

use super::flow::Flow;
use super::modules::{ItemId, Modules};
use super::symbols::Alphabet;
use super::tree::{Plug, Routine, Trees};
use crate::error::Result;
use state::Instantiator;

/// A routine that has a `computes by`.
pub struct Referring {
    routine: Routine,
    /// That of the machine, since the reference is given its words.
    alphabet: Alphabet,
}

/// The flow graph of a machine, and the routines whose `computes by` it needs, in the order of their numbers.
pub fn machine(
    modules: &Modules,
    trees: &Trees,
    item: ItemId,
    plugs: &[Plug],
    checked: bool,
) -> Result<(Flow, Vec<Referring>)> {
    let mut instantiator = Instantiator::new(modules, trees, item.module, plugs, checked);
    instantiator.machine(item)?;
    instantiator.callees()?;
    let (flow, routines) = (instantiator.flow, Vec::from_iter(instantiator.catalog.references));
    let referring =
        routines.into_iter().map(|routine| Referring { routine, alphabet: flow.alphabet.clone() }).collect();
    Ok((flow, referring))
}

/// The flow graph of a machine that calls the reference of a routine, on a tape for each of its parameters.
pub fn reference(modules: &Modules, trees: &Trees, referring: Referring) -> Result<Flow> {
    let Referring { routine, alphabet } = referring;
    let mut instantiator = Instantiator::new(modules, trees, routine.item.module, &[], false);
    instantiator.flow.alphabet = alphabet;
    instantiator.reference_machine(routine)?;
    instantiator.callees()?;
    Ok(instantiator.flow)
}
