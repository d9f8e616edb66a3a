//! Fits `NAME=VALUE` pairs to a machine's signature, working out the sizes that were left out.

mod arguments;
mod axes;
mod binder;
mod binding;
mod bit_rows;
mod finish;
mod solve;

pub use arguments::Arguments;
pub use binder::raw_tape;
pub use binding::{Binding, Source};

use super::grid::Grid;
use super::read;
use super::spelling::unquoted;
use super::value::Value;
use crate::error::Result;
use crate::machine::Machine;

impl Arguments {
    /// Checks the values against the machine's signature, and encodes them.
    pub fn bind<'m>(&self, machine: &'m Machine) -> Result<Binding<'m>> {
        let mut binding = self.fit(machine)?;
        binding.refusal.take().map_or(Ok(binding), Err)
    }

    /// As [`Self::bind`], but also for values that break a `require`. Those must not be run.
    pub(crate) fn fit<'m>(&self, machine: &'m Machine) -> Result<Binding<'m>> {
        if !self.given.is_empty() {
            return binder::bind(machine, self);
        }
        let example: &[(String, String)] = &machine.signature.example;
        let arguments: Arguments =
            example.iter().fold(self.clone(), |all, (name, value)| all.set(name, value));
        Ok(Binding { is_example: !example.is_empty(), ..binder::bind(machine, &arguments)? })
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
