//! Compiles and runs machines through the public API, for the tests of `.tm` code.

use std::fmt::Display;

use num_bigint::BigInt;
use tmc::{Arguments, CompileOptions, LedgerRow, Machine, Outcome, Program, RunOptions, Status, Value};

pub use crate::common::bundled;

pub struct Run {
    pub outcome: Outcome,
    outputs: Vec<(String, Value)>,
}

impl Run {
    pub fn output(&self, name: &str) -> &Value {
        &self.outputs.iter().find(|(known, _)| known == name).unwrap().1
    }

    /// The numbers of an output in row-major order.
    pub fn numbers(&self, name: &str) -> Vec<BigInt> {
        flatten(self.output(name))
    }

    pub fn number(&self, name: &str) -> BigInt {
        self.numbers(name).remove(0)
    }

    pub fn row(&self, name: &str) -> &LedgerRow {
        self.outcome.ledger.iter().find(|row| row.name == name).unwrap()
    }
}

fn flatten(value: &Value) -> Vec<BigInt> {
    match value {
        Value::Integer(number) => vec![number.clone()],
        Value::List(items) => items.iter().flat_map(flatten).collect(),
        other => panic!("{other} holds no numbers"),
    }
}

/// Compiles with assertions kept, so that one that fails leaves the machine stuck.
pub fn from_source(source: &str) -> Machine {
    let mut options = CompileOptions::default();
    options.checked = true;
    let machine = Program::from_source(source).and_then(|program| tmc::compile(&program, &options));
    machine.unwrap_or_else(|error| panic!("{error}"))
}

pub type Given<'a> = [(&'a str, &'a dyn Display)];

/// Runs to the end, whatever that is.
pub fn try_run(machine: &Machine, given: &Given, options: &RunOptions) -> Run {
    let arguments =
        given.iter().fold(Arguments::new(), |arguments, (name, value)| arguments.set(name, value));
    let binding = arguments.bind(machine).unwrap_or_else(|error| panic!("{error}"));
    let outcome = binding.run(options).unwrap_or_else(|error| panic!("{error}"));
    let outputs =
        if outcome.status == Status::Halted { binding.outputs(&outcome).unwrap() } else { Vec::new() };
    Run { outcome, outputs }
}

/// Runs a machine that must accept.
pub fn run_with(machine: &Machine, given: &Given, oracles: &[&str]) -> Run {
    let mut options = RunOptions::default();
    options.oracles = oracles.iter().map(|&name| name.to_owned()).collect();
    let run = try_run(machine, given, &options);
    let inputs: Vec<_> = given.iter().map(|(name, value)| format!("{name}={value}")).collect();
    assert_eq!(run.outcome.status, Status::Halted, "in {} on {inputs:?}", run.outcome.state);
    run
}

pub fn run(machine: &Machine, given: &Given) -> Run {
    run_with(machine, given, &[])
}

pub fn list(items: &[impl Display]) -> String {
    format!("[{}]", items.iter().map(ToString::to_string).collect::<Vec<_>>().join(","))
}

pub fn random_bits(rng: &mut fastrand::Rng, bits: usize) -> BigInt {
    (0..bits).fold(BigInt::ZERO, |number, _| number * 2 + u8::from(rng.bool()))
}

/// A number of at most `bits` bits, often one that is awkward for carries.
pub fn natural(rng: &mut fastrand::Rng, bits: usize) -> BigInt {
    let length = rng.usize(0..=bits);
    match rng.u8(0..8) {
        0 => (BigInt::from(1) << length) - 1,
        1 => (BigInt::from(1) << length) / 2,
        2 => BigInt::from(rng.u8(0..2)),
        _ => random_bits(rng, length),
    }
}

pub fn signed(rng: &mut fastrand::Rng, bits: usize) -> BigInt {
    natural(rng, bits) * if rng.bool() { 1 } else { -1 }
}
