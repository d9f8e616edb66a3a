//! Gives the run time the contracts of procedures, black boxes and the machine.

use std::sync::Arc;

use super::entity::{Callee, Entity, Static, Tapes, Value};
use super::state::{GivenKey, Instantiator, OwnerKey};
use crate::compile::flow::Expr;
use crate::compile::tree::{Callable, GenericKind, Leaf, Routine, tape_contracts};
use crate::machine::{Claim, Contract, Given, TapeState};

impl<'a> Instantiator<'a> {
    /// The contract of a routine with these tapes, whose number parameters are in scope.
    pub fn contract(&mut self, routine: Routine, leaves: &[Leaf<'_>]) -> Contract {
        let Some((header, definition)) = self.trees.header(routine).zip(self.trees.definition(routine))
        else {
            return Contract::default();
        };
        let of_record = self.trees.record(routine.item).into_iter().flat_map(|record| &record.generics);
        let numbers = of_record
            .chain(&header.generics)
            .filter(|generic| matches!(generic.kind, GenericKind::Number { .. }));
        let numbers = numbers.filter_map(|generic| match self.env.get(generic.place) {
            Entity::Value(Value { expr: Expr::Const(number), .. }) => Some((generic.name.clone(), *number)),
            _ => None,
        });
        let mut contract = Contract {
            tapes: tape_contracts(leaves, &header.parameters),
            numbers: numbers.collect(),
            reference: definition.reference.as_ref().map(|_| self.catalog.references.insert_full(routine).0),
            is_bundled: self.modules[routine.item.module].is_bundled,
            ..definition.contract.clone()
        };
        // The header shows none of the tapes of a record that is known by its interface.
        for claim in &mut contract.computes {
            if let Claim::Defines { tape, .. } = claim {
                let name: &str = &definition.contract.tapes[*tape].name;
                *tape = leaves.iter().position(|leaf| leaf.name == name).unwrap_or(*tape);
            }
        }
        contract
    }

    /// Tells the frame that was just opened what its procedure declares, and what it is given to call.
    pub fn attach_contract(&mut self, callee: &Callee<'a>, arguments: &[Entity<'a>], leaves: &[Leaf<'_>]) {
        let key = OwnerKey::new(callee, arguments);
        let contract: Option<Arc<Contract>> = match self.catalog.contracts.get(&key) {
            Some(known) => known.clone(),
            None => {
                let mut contract: Contract = self.contract(callee.routine, leaves);
                arguments.iter().zip(&callee.header.parameters).for_each(|(argument, parameter)| {
                    argument
                        .tapes()
                        .into_iter()
                        .for_each(|tapes| self.numbers_in(&parameter.name, tapes, &mut contract));
                });
                let is_typed: bool =
                    leaves.iter().any(|leaf| [leaf.before, leaf.after] != [&TapeState::Any; 2]);
                let has_clauses = contract.is_specified()
                    || !contract.requirements.is_empty()
                    || !contract.costs.is_empty();
                self.catalog
                    .contracts
                    .entry(key)
                    .or_insert((is_typed || has_clauses).then(|| Arc::new(contract)))
                    .clone()
            }
        };
        let parameters = callee.header.parameters.iter().zip(arguments.iter().map(Entity::tapes));
        let mut given: Vec<(String, Given)> = Vec::new();
        for (name, callable) in self.trees.given(callee.routine, callee.env.receiver.as_ref(), parameters) {
            let entity: Entity<'a> = match callable {
                Callable::Local(place) => self.env.get(place).clone(),
                Callable::Static(statics, index) => statics[index].into(),
                Callable::Method(record, method) => {
                    given.push((name, self.given(GivenKey::Method(record.erased(), method))));
                    continue;
                }
            };
            match entity {
                Entity::Choice(choice) => given.push((name, self.given(GivenKey::Choice(choice)))),
                Entity::Block(closure) => given.push((name, closure.given)),
                _ => {}
            }
        }
        let frame = &mut self.flow.places.frames[self.env.frame.index()];
        (frame.contract, frame.given) = (contract, given);
    }

    /// The size of a record's part may mention the record's number parameters.
    fn numbers_in(&self, name: &str, tapes: &Tapes, contract: &mut Contract) {
        let Tapes::Record(record) = tapes else { return };
        for (generic, value) in self.trees.generics(record.item.into()).iter().zip(&record.statics) {
            if let Static::Number(number) = *value {
                contract.numbers.push((format!("{name}.{}", generic.name), number));
            }
        }
        for (part, tapes) in self.trees.parts(record.item).iter().zip(&record.parts) {
            self.numbers_in(&format!("{name}.{}", part.name), tapes, contract);
        }
    }
}
