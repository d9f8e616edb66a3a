//! Fits `NAME=VALUE` pairs to a machine's signature, working out the sizes that were left out.

mod axes;
mod binder;
mod bit_rows;
mod finish;
mod solve;

use std::borrow::Cow;
use std::fmt::Display;
use std::sync::Arc;

use num_bigint::BigInt;

pub use binder::raw_tape;

use super::decode::{decode, shown_lengths};
use super::grid::Grid;
use super::sizes::Sizes;
use super::spelling::unquoted;
use super::write::{FileKind, Saver};
use super::{Value, blocks, read};
use crate::error::{Diagnostic, Error, Result, did_you_mean};
use crate::machine::{Machine, Port};
use crate::run::{Inputs, Outcome, RunOptions, Tape, run};

/// Values for a machine's inputs, spelled as on the command line.
///
/// Sizes that are left out are inferred. With no values at all, the machine's example is used.
///
/// ```
/// use tmc::{Arguments, CompileOptions, Program, RunOptions, Value};
///
/// let machine = tmc::compile(&Program::bundled("transpose_folklore")?, &CompileOptions::default())?;
/// let binding = Arguments::new().set("a", "[[1, 2, 3], [4, 5, 6]]").bind(&machine)?;
/// assert_eq!(binding.input("b"), Some(&Value::from(3)));
///
/// let outcome = binding.run(&RunOptions::default())?;
/// assert_eq!(binding.output("t", &outcome)?.to_string(), "[[1, 4], [2, 5], [3, 6]]");
/// # Ok::<(), tmc::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Arguments {
    given: Vec<(String, Argument)>,
    seed: u64,
}

#[derive(Debug, Clone)]
enum Argument {
    Inline(String),
    File { name: String, text: Arc<str> },
}

impl Arguments {
    /// No values, and the seed 0.
    pub fn new() -> Arguments {
        Arguments::default()
    }

    /// Gives an input a number, a [`Value`], or a text such as `"[[1, 2], [3, 4]]"` or `"random"`.
    #[must_use]
    pub fn set(mut self, name: &str, value: impl Display) -> Arguments {
        self.given.push((name.to_owned(), Argument::Inline(value.to_string())));
        self
    }

    /// Gives an input the text of a saved matrix, number or word. Messages call it `file`. As on the
    /// command line, `:drop-row` or `:drop-column` at the end of that name drops a table's labels.
    #[must_use]
    pub fn set_file(mut self, name: &str, file: &str, text: impl Into<Arc<str>>) -> Arguments {
        self.given.push((name.to_owned(), Argument::File { name: file.to_owned(), text: text.into() }));
        self
    }

    /// Sets the seed of `random` values. A seed gives the same values in every version.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Arguments {
        self.seed = seed;
        self
    }

    /// Checks the values against the machine's signature, and encodes them.
    pub fn bind<'m>(&self, machine: &'m Machine) -> Result<Binding<'m>> {
        if !self.given.is_empty() {
            return binder::bind(machine, self);
        }
        let example: &[(String, String)] = &machine.signature.example;
        let arguments: Arguments =
            example.iter().fold(self.clone(), |all, (name, value)| all.set(name, value));
        Ok(Binding { is_example: !example.is_empty(), ..binder::bind(machine, &arguments)? })
    }
}

/// A machine with values for all its inputs, ready to run.
#[derive(Debug, Clone)]
pub struct Binding<'m> {
    /// A copy only if the input brought new symbols to an open alphabet.
    machine: Cow<'m, Machine>,
    /// For a machine that was lowered to two symbols, the one whose symbols its values are in.
    original: Option<Box<Machine>>,
    inputs: Inputs,
    sizes: Sizes,
    /// The value of white in the first input that is a grey picture.
    white: Option<u16>,
    pub(crate) values: Vec<(String, Value, Source)>,
    /// Headings that were skipped, and assumptions that do not hold.
    pub(crate) notes: Vec<Diagnostic>,
    pub(crate) is_example: bool,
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
        self.values.iter().find(|(known, ..)| known == name).map(|(_, value, _)| value)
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

impl Value {
    /// Whether a spelling means this value. An array may be spelled flat, or with more axes of length 1.
    pub(crate) fn is_spelled(&self, spelling: &str) -> Result<bool> {
        if let Value::Word(word) = self {
            return Ok(word == unquoted(spelling).unwrap_or(spelling));
        }
        let grid: Grid = read::inline("the expected value", spelling)?;
        let lengths: Vec<usize> = self.lengths();
        let mut spelled = grid.lengths.iter();
        let nested: bool = lengths.iter().all(|length| spelled.any(|other| other == length));
        let flat: bool = match grid.lengths[..] {
            [_] => !lengths.is_empty(),
            [_, 2] => lengths.len() > 2 && lengths.last() == Some(&2),
            _ => false,
        };
        Ok((nested || flat) && self.numbers().eq(&grid.numbers))
    }
}
