//! What it takes to make a run again.

use crate::error::Result;
use crate::machine::{Event, Machine, Rule, TapeId};
use crate::run::{Inputs, RunOptions, Session};

/// A run that can be made again, since a machine is deterministic.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub machine: &'a Machine,
    pub inputs: &'a Inputs,
    pub options: &'a RunOptions,
}

impl<'a> Run<'a> {
    /// At the start, keeping the call stack.
    pub(in crate::inspect) fn session(&self) -> Result<Session<'a>> {
        Ok(Session::new(self.machine, self.inputs, self.options)?.with_call_stack())
    }

    /// The tapes that an oracle writes on in place of this rule.
    pub fn oracle_results(&self, rule: &Rule) -> Vec<TapeId> {
        let Some(Event::Call { black_box: Some(call), .. }) = &rule.event else { return Vec::new() };
        let contract = &self.machine.signature.black_boxes[call.row].contract;
        let results =
            (0..contract.tapes.len()).filter(|&tape| self.is_oracle(call.row) && contract.changes(tape));
        results.map(|tape| call.tapes[tape]).collect()
    }

    pub fn is_oracle(&self, row: usize) -> bool {
        self.options.oracles.contains(&self.machine.signature.black_boxes[row].name)
    }
}
