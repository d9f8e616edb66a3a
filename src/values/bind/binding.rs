//! A machine with its inputs, and the reading of its outputs.

use std::borrow::Cow;

use num_bigint::BigInt;

use crate::error::{Diagnostic, Error, Result, did_you_mean};
use crate::machine::{Machine, Port};
use crate::run::{Inputs, Outcome, RunOptions, Tape, run};
use crate::values::blocks;
use crate::values::decode::{decode, shown_lengths};
use crate::values::generate::InputValue;
use crate::values::sizes::Sizes;
use crate::values::value::Value;
use crate::values::write::{FileKind, Saver};

/// A machine with values for all its inputs, ready to run.
#[derive(Debug, Clone)]
pub struct Binding<'m> {
    /// A copy only if the input brought new symbols to an open alphabet.
    pub(super) machine: Cow<'m, Machine>,
    /// For a machine that was lowered to two symbols, the one whose symbols its values are in.
    pub(super) original: Option<Box<Machine>>,
    pub(super) inputs: Inputs,
    pub(super) sizes: Sizes,
    /// The value of white in the first input that is a grey picture.
    pub(super) white: Option<u16>,
    pub(crate) values: Vec<(String, InputValue, Source)>,
    /// Headings that were skipped, and assumptions that do not hold.
    pub(crate) notes: Vec<Diagnostic>,
    pub(crate) is_example: bool,
    /// Whether every assumption holds.
    pub(crate) is_assumed: bool,
    /// The first requirement that does not hold.
    pub(super) refusal: Option<Error>,
}

/// Where an input's value came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Given,
    Generated,
    Inferred,
    Default,
}

impl Binding<'_> {
    /// The machine to run. An imported one may have gained symbols from its input.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The words on the tapes.
    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// The value of an input, whether it was given, generated or inferred.
    pub fn input(&self, name: &str) -> Option<&Value> {
        self.values.iter().find(|(known, ..)| known == name).map(|(_, value, _)| &**value)
    }

    /// Runs the machine on these inputs.
    pub fn run(&self, options: &RunOptions) -> Result<Outcome> {
        run(&self.machine, &self.inputs, options)
    }

    /// Reads one output off the tapes. It is an error if the word there is not of the output's type.
    pub fn output(&self, name: &str, outcome: &Outcome) -> Result<Value> {
        let (index, port): (usize, &Port) = self.output_port(name)?;
        let tape: Option<&Tape> = outcome.tapes.get(port.tape.index());
        let known = |word: &&[u8]| word.iter().all(|&cell| usize::from(cell) < self.machine.alphabet.len());
        let word: Option<&[u8]> = tape.map(|tape| tape.word()).filter(known);
        let mut word: &[u8] = word.ok_or_else(|| Error::invalid("this outcome is of another machine"))?;
        let mut machine: &Machine = &self.machine;
        let decoded: Vec<u8>;
        if let (Some(original), Some(tape)) = (&self.original, tape) {
            decoded = blocks::word_at_head(original, tape)?;
            (machine, word) = (original, &decoded);
        }
        if let Some(separator) = self.machine.signature.conventions.separator {
            let mut words = word.splitn(self.machine.signature.outputs.len(), |&cell| cell == separator.0);
            word = words
                .nth(index)
                .ok_or_else(|| Error::invalid(format!("the tape ends before the output `{name}`")))?;
        }
        decode(machine, port, word, &self.sizes)
    }

    /// Reads all the outputs, in the machine's order.
    pub fn outputs(&self, outcome: &Outcome) -> Result<Vec<(String, Value)>> {
        let ports = self.machine.signature.outputs.iter();
        ports.map(|port| Ok((port.name.clone(), self.output(&port.name, outcome)?))).collect()
    }

    /// What a name in the machine's formulas stands for: a number parameter, a `nat` input or `len(x)`.
    pub(crate) fn size(&self, name: &str) -> Option<BigInt> {
        self.sizes.get(name).cloned()
    }

    /// Prepares to save an output, if this kind of file can hold one of its shape.
    pub(crate) fn saver(&self, name: &str, kind: FileKind) -> Result<Saver> {
        let port = self.output_port(name)?.1;
        Saver::new(
            port,
            shown_lengths(&self.machine.signature, port, &self.sizes, 0)?.len(),
            kind,
            self.white,
        )
    }

    fn output_port(&self, name: &str) -> Result<(usize, &Port)> {
        let ports: &[Port] = &self.machine.signature.outputs;
        ports.iter().enumerate().find(|(_, port)| port.name == name).ok_or_else(|| {
            let hint: String = did_you_mean(name, ports.iter().map(|port| port.name.as_str()));
            Diagnostic::error(format!("`{}` has no output `{name}`", self.machine.name)).hint(hint).into()
        })
    }
}
