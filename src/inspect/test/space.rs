//! All the inputs that a test's `given` stands for, and one of them.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use num_bigint::BigInt;

use super::open::{Open, spell};
use crate::error::{Error, Result};
use crate::machine::Machine;
use crate::measure::sweep::{Tied, Ties};
use crate::values::{Arguments, Binding, Source, Value};

/// For each range, an index into its values.
pub type Point = Vec<usize>;

pub struct Space<'a> {
    pub machine: &'a Machine,
    pub ties: &'a Ties,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Case {
    pub point: Point,
    /// The values of the ranges and the ties, and the sizes that follow from them.
    pub numbers: Vec<(String, BigInt)>,
    /// The inputs that are not open, spelled. Those with defaults are left to follow from the rest.
    fixed: Vec<(String, String)>,
    /// Those of them that the test spells out, such as an array.
    literal: Vec<(String, String)>,
    pub open: Vec<Open>,
}

impl Space<'_> {
    /// How many values each range has.
    pub fn extents(&self) -> Vec<usize> {
        self.ties.variables.iter().map(|(_, values)| values.len()).collect()
    }

    pub fn values(&self, point: &Point) -> Vec<u64> {
        self.ties.variables.iter().zip(point).map(|((_, values), &index)| values[index]).collect()
    }

    /// The input at a point, with random entries. It may be one that the machine does not `require`.
    pub fn case(&self, point: &Point, seed: u64) -> Result<Case> {
        self.generate(point, seed).map_err(|error| self.at(point, error))
    }

    /// An input like `case`, at another point. See [`Open::take_after`].
    pub fn moved(&self, case: &Case, point: &Point, cut: f64) -> Option<Case> {
        let mut moved = self.generate(point, 0).ok()?;
        moved.open.iter_mut().zip(&case.open).for_each(|(open, old)| open.take_after(old, cut));
        Some(moved)
    }

    fn generate(&self, point: &Point, seed: u64) -> Result<Case> {
        let Tied { arguments, numbers, random } = self.ties.at(&self.values(point), self.machine)?;
        let binding: Binding = arguments.seed(seed).fit(self.machine)?;
        let largest: Binding =
            self.ties.largest_at(&self.values(point), self.machine)?.arguments.fit(self.machine)?;
        let mut case =
            Case { point: point.clone(), numbers, fixed: Vec::new(), literal: Vec::new(), open: Vec::new() };
        for (port, (name, value, source)) in self.machine.signature.inputs.iter().zip(&binding.values) {
            if let Some(largest) = largest.input(name).filter(|_| random.contains(name)) {
                case.open.push(Open::new(self.machine, port, value, largest));
            } else if *source != Source::Default {
                case.fixed.push((name.clone(), value.to_string()));
            }
            match (source, &**value) {
                (Source::Inferred, Value::Integer(size)) => case.numbers.push((name.clone(), size.clone())),
                (Source::Given, Value::Word(_)) => case.literal.push((name.clone(), value.to_string())),
                (Source::Given, Value::List(_)) => {
                    case.literal.push((name.clone(), value.to_string().replace(' ', "")))
                }
                _ => {}
            }
        }
        Ok(case)
    }

    fn at(&self, point: &Point, mut error: Error) -> Error {
        let names = self.ties.variables.iter().map(|(name, _)| name);
        let place: Vec<String> =
            names.zip(self.values(point)).map(|(name, value)| format!("{name} = {value}")).collect();
        if !place.is_empty() {
            error.diagnostics[0].title.insert_str(0, &format!("at {}: ", place.join(", ")));
        }
        error
    }
}

impl Case {
    pub fn arguments(&self) -> Arguments {
        let fixed = self.fixed.iter().fold(Arguments::new(), |all, (name, value)| all.set(name, value));
        self.open.iter().fold(fixed, |all, open| all.set(&open.name, open.spelled()))
    }

    /// The `NAME=VALUE` pairs that narrow the test down to this input.
    pub fn pairs(&self) -> Vec<(String, String)> {
        let numbers = self.numbers.iter().map(|(name, number)| (name.clone(), spell(number)));
        let open = self.open.iter().map(|open| (open.name.clone(), open.spelled()));
        numbers.chain(self.literal.iter().cloned()).chain(open).collect()
    }

    /// Stands for the input in a set of those that have been tried.
    pub fn fingerprint(&self) -> u64 {
        BuildHasherDefault::<DefaultHasher>::default().hash_one(self)
    }
}
