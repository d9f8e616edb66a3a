//! Answers the calls to a black box on the host, in no steps.

use num_bigint::{BigInt, BigUint};

use super::bits::Bits;
use crate::engine::{Configuration, OutOfMemory, Tape};
use crate::error::{Diagnostic, Error, Result};
use crate::formula::Formula;
use crate::machine::{BlackBox, BoxCall, Computes, Machine, SiteId, StateId};

pub(super) struct Oracle<'m> {
    black_box: &'m BlackBox,
    computes: &'m Computes,
    bits: Bits,
    /// The parameter that each of the formula's names stands for.
    named: Vec<usize>,
    /// The two parameters, if the formula is just their product.
    factors: Option<[usize; 2]>,
    /// The length and the lowest 64 bits of each parameter, kept to save an allocation a call.
    operands: Vec<(usize, u64)>,
}

/// Why an oracle gave no answer.
pub(super) enum Refusal {
    OutOfMemory,
    BadCall(String),
}

impl<'m> Oracle<'m> {
    pub fn new(machine: &'m Machine, row: usize) -> Result<Oracle<'m>> {
        let boxes: &[BlackBox] = &machine.signature.black_boxes;
        let black_box: &BlackBox = &boxes[row];
        let refuse =
            |reason: &str| Diagnostic::error(format!("`{}` cannot be an oracle: {reason}", black_box.name));
        let Some(computes) = &black_box.computes else {
            let possible = boxes.iter().filter(|other| other.computes.is_some());
            let names: Vec<String> = possible.map(|other| format!("`{}`", other.name)).collect();
            let hint: String = match names.is_empty() {
                true => "no parameter of this machine can be an oracle".to_owned(),
                false => format!("the choices are {}", names.join(", ")),
            };
            return Err(refuse("it does not declare what it computes").hint(hint).into());
        };
        let bits: Bits = Bits::of(machine).ok_or_else(|| refuse("the alphabet lacks `0` or `1`"))?;
        let position = |name: &str| black_box.parameters.iter().position(|parameter| parameter == name);
        let named: Option<Vec<usize>> = computes.formula.names().iter().map(|name| position(name)).collect();
        let named: Vec<usize> =
            named.ok_or_else(|| refuse("its formula names something other than its tapes"))?;
        let factors: Option<[usize; 2]> =
            computes.formula.as_product().and_then(|(x, y)| Some([position(x)?, position(y)?]));
        Ok(Oracle { black_box, computes, bits, named, factors, operands: Vec::new() })
    }

    /// Writes the result and goes to the state after the call. Gives the length of the longest
    /// operand, and whether the result may have taken new cells.
    pub fn answer(&mut self, call: &BoxCall, now: &mut Configuration) -> Result<(usize, bool), Refusal> {
        let resume: StateId = call
            .resume
            .ok_or_else(|| Refusal::BadCall("the table does not say where it returns to".to_owned()))?;
        self.operands.clear();
        for (index, tape) in call.tapes.iter().enumerate() {
            let cells: &[u8] = now.tapes()[tape.index()].ahead();
            self.operands.push(if index == self.computes.result { (0, 0) } else { self.bits.scan(cells) });
        }
        let size: usize = self.operands.iter().map(|&(length, _)| length).max().unwrap_or(0);

        let tape: usize = call.tapes[self.computes.result].index();
        let extent: usize = now.tapes()[tape].ahead().len();
        if let Some(small) = self.evaluate_small(size) {
            self.write(&small.to_le_bytes(), 128 - small.leading_zeros() as usize, tape, now)?;
        } else {
            let large: BigUint = self.evaluate(call, now.tapes())?;
            let mut bytes: Vec<u8> = Vec::with_capacity(large.bits() as usize / 8 + 9);
            large.iter_u64_digits().for_each(|digit| bytes.extend(digit.to_le_bytes()));
            bytes.push(0);
            self.write(&bytes, large.bits() as usize, tape, now)?;
        }
        now.state = resume;
        Ok((size, now.tapes()[tape].ahead().len() != extent))
    }

    /// The result without allocating, if all is small. Its top bit is clear.
    fn evaluate_small(&self, size: usize) -> Option<u128> {
        if let Some([x, y]) = self.factors.filter(|_| size < 64) {
            return Some(u128::from(self.operands[x].1) * u128::from(self.operands[y].1));
        }
        let value = |name: usize| i128::from(self.operands[self.named[name]].1);
        u128::try_from((size <= 64).then(|| self.computes.formula.exact_small(value))??).ok()
    }

    fn evaluate(&self, call: &BoxCall, tapes: &[Tape]) -> Result<BigUint, Refusal> {
        let formula: &Formula = &self.computes.formula;
        let operand = |index: usize| {
            self.bits.read(&tapes[call.tapes[index].index()].ahead()[..self.operands[index].0])
        };
        let value = |name: &str| {
            self.black_box.parameters.iter().position(|parameter| parameter == name).map(operand)
        };
        // A product is no longer than its factors together, so it needs no limit on its size.
        if let Some([x, y]) = self.factors {
            return Ok(operand(x) * operand(y));
        }
        let refuse = |reason: String| Refusal::BadCall(format!("`{}` fails, as {reason}", formula.text()));
        let result: BigInt =
            formula.exact(|name| value(name).map(BigInt::from)).map_err(|error| refuse(error.to_string()))?;
        BigUint::try_from(result).map_err(|_| refuse("it is negative".to_owned()))
    }

    fn write(&self, bytes: &[u8], bits: usize, tape: usize, now: &mut Configuration) -> Result<(), Refusal> {
        let length: usize = bits.max(1);
        if !starts_blank(now.tapes()[tape].ahead(), length + 1) {
            let name: &str = &self.black_box.parameters[self.computes.result];
            return Err(Refusal::BadCall(format!("the tape for its result `{name}` is not blank")));
        }
        self.bits.write(bytes, now.write_word(tape, length).map_err(|OutOfMemory| Refusal::OutOfMemory)?);
        Ok(())
    }
}

/// Whether the first `length` cells are blank, of `cells` that end in eight blanks or more.
fn starts_blank(cells: &[u8], length: usize) -> bool {
    let words = cells.as_chunks::<8>().0.iter().map(|&eight| u64::from_le_bytes(eight));
    let first: Option<(usize, u64)> = (0..length).step_by(8).zip(words).find(|&(_, word)| word != 0);
    first.is_none_or(|(at, word)| at + word.trailing_zeros() as usize / 8 >= length)
}

impl Refusal {
    /// Words a bad call, at its place in the source.
    pub fn error(machine: &Machine, call: &BoxCall, from: SiteId, reason: &str) -> Error {
        let name: &str = &machine.signature.black_boxes[call.row].name;
        let place: String = machine.places.describe(from);
        Error::invalid(format!("the oracle for `{name}` cannot answer the call at {place}: {reason}"))
    }
}
