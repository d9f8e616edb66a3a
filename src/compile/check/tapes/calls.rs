//! Holds the arguments of a call to the callee's header, and takes the call's effect from it.

use super::facts::{Cell, Fact, Head, Holds, Mismatch};
use super::types::fits;
use super::walker::{Given, Promises, Walker};
use crate::compile::tree::{
    Argument, Call, Callee, Closure, Leaf, Operand, Parameter, ParameterKind, Routine, Tapes,
};
use crate::machine::{TapeId, TapeState};
use crate::syntax::ast::Span;

impl<'a> Walker<'a> {
    /// The tapes of the n-th parameter. One with no type takes that of the interface after `is`.
    pub fn leaves(
        &self,
        routine: Routine,
        parameter: &'a Parameter,
        index: usize,
        tapes: &Tapes,
    ) -> Vec<Leaf<'a>> {
        let is_untyped: bool =
            [&parameter.before, &parameter.after] == [&Some(TapeState::Any); 2] && !parameter.moving;
        let interface =
            self.trees.header(routine).and_then(|header| self.trees.header(header.conforms?.into()));
        match interface.and_then(|interface| interface.parameters.get(index)) {
            Some(model @ Parameter { kind: ParameterKind::Tape, moving: false, .. }) if is_untyped => {
                let own = |leaf: Leaf<'a>| Leaf { name: parameter.name.clone(), ..leaf };
                self.trees.leaves(model, tapes).into_iter().map(own).collect()
            }
            _ => self.trees.leaves(parameter, tapes),
        }
    }

    pub fn call(&mut self, call: &'a Call) {
        for argument in &call.arguments {
            if let Argument::Value(value) = argument {
                self.value(value);
            }
        }
        let parameters: Vec<&'a Parameter> = match (&call.callee, call.callee.routine()) {
            (Callee::Block(name), _) => self.blocks.get(name).into_iter().copied().flatten().collect(),
            (_, routine) => routine
                .map(|routine| self.trees.parameters_of_call(routine, call.arguments.len()))
                .unwrap_or_default(),
        };
        let given: Vec<Given<'a>> = self.given(call, &parameters);
        given.iter().filter(|tape| tape.meant.is_none()).for_each(|tape| self.demand(call, tape));

        let written: Vec<TapeId> = self.summaries.written_by(call);
        let mut effects: Vec<(TapeId, Fact<'a>)> = Vec::new();
        for Given { leaf, meant, .. } in &given {
            let (before, is_written) = (self.fact(leaf.tape), written.contains(&leaf.tape));
            let mut after: Fact<'a> = before.after_call(leaf.after, leaf.moving, is_written, call.span);
            if let &TapeState::Like(model) = leaf.after
                && let Some(Argument::Tapes(Operand { tapes: Tapes::One(model), .. }, None)) =
                    call.arguments.get(model)
                && let model @ Fact { head: Head::Start, proviso: None, .. } = self.fact(*model)
            {
                after = Fact { holds: model.holds, cell: model.cell, ..after };
            }
            effects.push((
                leaf.tape,
                if meant.is_some() && !is_written && !leaf.moving { before } else { after },
            ));
        }
        if let (Some(Argument::Closure(closure)), Some(ParameterKind::Block(tapes))) =
            (call.arguments.last(), parameters.last().map(|last| &last.kind))
        {
            // While the block runs, the callee is at work on its tapes.
            effects.iter().for_each(|&(tape, _)| self.set(tape, Fact::default()));
            self.closure(call, closure, tapes);
            let touched = self.summaries.of_block(&closure.body).touched;
            effects.retain(|(tape, _)| !touched.contains(tape));
            given.iter().for_each(|tape| self.set(tape.leaf.tape, Fact::default()));
        }
        effects.into_iter().for_each(|(tape, fact)| self.set(tape, fact));
    }

    fn given(&self, call: &'a Call, parameters: &[&'a Parameter]) -> Vec<Given<'a>> {
        let mut given: Vec<Given<'a>> = Vec::new();
        let mut add = |operand: &Operand, leaves: Vec<Leaf<'a>>, meant: Option<&'a TapeState>| {
            let names = self.trees.named(&self.modules.quote(self.module.at(operand.span)), &operand.tapes);
            given.extend(leaves.into_iter().zip(names).map(|(leaf, (name, _))| Given {
                leaf,
                name,
                span: operand.span,
                meant,
            }));
        };
        if let Some(receiver) = call.callee.receiver() {
            add(receiver, self.trees.all_leaves(Some(&receiver.tapes), []), None);
        }
        for (index, (argument, &parameter)) in call.arguments.iter().zip(parameters).enumerate() {
            let Argument::Tapes(operand, meant) = argument else { continue };
            let leaves: Vec<Leaf<'a>> = match call.callee.routine() {
                Some(routine) => self.leaves(routine, parameter, index, &operand.tapes),
                None => self.block_leaves(parameter, &operand.tapes),
            };
            add(operand, leaves, meant.as_ref());
        }
        given
    }

    /// A block promises nothing of a tape that has no type, not even to put its head back.
    fn block_leaves(&self, parameter: &'a Parameter, tapes: &Tapes) -> Vec<Leaf<'a>> {
        let lenient = |leaf: Leaf<'a>| Leaf { moving: leaf.moving || *leaf.after == TapeState::Any, ..leaf };
        self.trees.leaves(parameter, tapes).into_iter().map(lenient).collect()
    }

    fn demand(&mut self, call: &Call, tape: &Given<'a>) {
        let fact: Fact<'a> = self.certain(tape.leaf.tape);
        if let Some(mismatch) = fact.mismatch(tape.leaf.before) {
            return self.warn_of_argument(call, tape, fact, mismatch);
        }
        // Where nothing more is known of a tape, it is held to what it was declared to be for.
        if let Some(&(found, declared)) = self.purposes.get(&tape.leaf.tape)
            && let TapeState::Holds(wanted) = tape.leaf.after
            && !tape.leaf.moving
            && !matches!(fact.holds, Holds::Typed(_))
            && !(if *tape.leaf.before == TapeState::Blank {
                fits(wanted, found)
            } else {
                fits(found, wanted)
            })
        {
            let fact = Fact { since: Some(declared), ..Fact::default() };
            self.warn_of_argument(call, tape, fact, Mismatch::WrongType { found, wanted });
        }
    }

    fn closure(&mut self, call: &Call, closure: &'a Closure, parameters: &'a [Parameter]) {
        let mut tapes: Vec<Leaf<'a>> = Vec::new();
        for ((name, own), parameter) in closure.tapes.iter().zip(parameters) {
            let named = |leaf: Leaf<'a>| Leaf { name: self.modules.text(*name).to_owned(), ..leaf };
            tapes.extend(self.block_leaves(parameter, own).into_iter().map(named));
        }
        let repeats: bool = self.summaries.of_callee(&call.callee).is_some_and(|callee| callee.repeats_block);
        self.repeat(call.span, repeats, |this| {
            let ends = this.now.clone();
            this.enter(&tapes, |_| false, call.span);
            this.block(&closure.body);
            let own = Promises { name: "the block".to_owned(), tapes: tapes.clone(), is_machine: false };
            let outer: Promises<'a> = std::mem::replace(&mut this.promises, own);
            this.keep_promises(closure.body.span.last_byte());
            this.promises = outer;
            ends
        });
    }

    /// Holds the tapes to what is promised of them, where control leaves at `span`.
    pub fn keep_promises(&mut self, span: Span) {
        for leaf in self.promises.tapes.clone() {
            let fact: Fact<'a> = self.certain(leaf.tape);
            let mismatch: Option<Mismatch<'a>> = match fact.mismatch(leaf.after) {
                // An output is read from the head on, so to step over the start of an input is to drop that.
                Some(Mismatch::NotRewound)
                    if self.promises.is_machine
                        && *leaf.before != TapeState::Blank
                        && fact.cell != Cell::Blank =>
                {
                    None
                }
                // A procedure that takes the last part off a word is trusted to know that it was the last.
                Some(Mismatch::NotBlank) if fact.cell == Cell::Blank && fact.may_be_empty => None,
                None if fact.has_moved() && !leaf.moving && !self.promises.is_machine => {
                    Some(Mismatch::NotRewound)
                }
                mismatch => mismatch,
            };
            if let Some(mismatch) = mismatch {
                self.warn_of_promise(&leaf, span, fact, mismatch);
            }
        }
    }
}
