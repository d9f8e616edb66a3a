//! Answers the calls to a black box on the host, in no steps.

use num_bigint::{BigInt, BigUint};

use super::bits::Bits;
use super::options::RunOptions;
use super::spec::{Breach, Definitions};
use crate::engine::{Configuration, OutOfMemory, Tape};
use crate::error::{Diagnostic, Error, Result};
use crate::formula::{Formula, Small};
use crate::machine::{BlackBox, BoxCall, Machine, SiteId, StateId};

pub(super) struct Oracle<'m> {
    black_box: &'m BlackBox,
    method: Method<'m>,
}

enum Method<'m> {
    Arithmetic(Arithmetic<'m>),
    Defined(Box<Definitions<'m>>),
}

/// One natural number from others. Reductions make millions of such calls, so they have a short way.
struct Arithmetic<'m> {
    names: &'m [String],
    result: usize,
    formula: &'m Formula,
    small: Small,
    bits: Bits,
    /// The two parameters, if the formula is just their product.
    factors: Option<[usize; 2]>,
    /// The length and the lowest 64 bits of each parameter, kept to save an allocation a call.
    operands: Vec<(usize, u64)>,
    values: Vec<i128>,
}

/// Why an oracle gave no answer.
pub(super) enum Refusal {
    OutOfMemory,
    BadCall(String),
}

impl<'m> Oracle<'m> {
    pub fn new(machine: &'m Machine, row: usize, options: &RunOptions) -> Result<Oracle<'m>> {
        let boxes: &[BlackBox] = &machine.signature.black_boxes;
        let black_box: &BlackBox = &boxes[row];
        let method = match Arithmetic::new(machine, black_box) {
            Some(arithmetic) => Ok(Method::Arithmetic(arithmetic)),
            None => Definitions::new(machine, &black_box.contract, options)
                .map(|defined| Method::Defined(defined.into())),
        };
        method.map(|method| Oracle { black_box, method }).map_err(|reason| {
            let possible = boxes.iter().filter(|other| Definitions::lacking(&other.contract).is_none());
            let names: Vec<String> = possible.map(|other| format!("`{}`", other.name)).collect();
            let hint: String = match names.is_empty() {
                true => "no parameter of this machine can be an oracle".to_owned(),
                false => format!("the choices are {}", names.join(", ")),
            };
            Diagnostic::error(format!("`{}` cannot be an oracle: {reason}", black_box.name)).hint(hint).into()
        })
    }

    /// Writes the results and goes to the state after the call. Gives the length of the longest operand.
    #[inline]
    pub fn answer(&mut self, call: &BoxCall, now: &mut Configuration) -> Result<usize, Refusal> {
        let resume: StateId = call
            .resume
            .ok_or_else(|| Refusal::BadCall("the table does not say where it returns to".to_owned()))?;
        let answered = match &mut self.method {
            Method::Arithmetic(arithmetic) => arithmetic.answer(call, now)?,
            Method::Defined(definitions) => carry_out(definitions, self.black_box, call, now)?,
        };
        now.state = resume;
        Ok(answered)
    }
}

/// Gives the length of the longest operand.
fn carry_out(
    definitions: &mut Definitions,
    black_box: &BlackBox,
    call: &BoxCall,
    now: &mut Configuration,
) -> Result<usize, Refusal> {
    let (names, contract) = (&black_box.parameters, &black_box.contract);
    let refuse = |breach: Box<Breach>| {
        Refusal::BadCall(match breach.tape {
            Some(tape) => format!("its `{}` is malformed: {}", names[tape], breach.fault),
            None => breach.fault,
        })
    };
    let lengths: Vec<usize> = call.tapes.iter().map(|tape| now.tapes()[tape.index()].word().len()).collect();
    for stage in 0..definitions.begin(now.tapes(), &call.tapes).map_err(refuse)? {
        for written in definitions.stage(stage, now.tapes(), &call.tapes).map_err(refuse)? {
            let (tape, old, new) =
                (call.tapes[written.tape].index(), lengths[written.tape], written.word.len());
            let after_old = &now.tapes()[tape].ahead()[old..];
            if (old > 0 && contract.tapes[written.tape].is_out())
                || !starts_blank(after_old, new.saturating_sub(old) + 1)
            {
                return Err(Refusal::not_blank(&names[written.tape]));
            }
            let cells = now.write_word(tape, old.max(new)).map_err(|OutOfMemory| Refusal::OutOfMemory)?;
            cells[..new].copy_from_slice(&written.word);
            cells[new..].fill(0);
        }
    }
    Ok(lengths.into_iter().max().unwrap_or(0))
}

impl<'m> Arithmetic<'m> {
    fn new(machine: &Machine, black_box: &'m BlackBox) -> Option<Arithmetic<'m>> {
        let ((result, formula), names) = (black_box.contract.as_arithmetic()?, &black_box.parameters);
        let position = |name: &str| names.iter().position(|parameter| parameter == name);
        let positions: Vec<usize> =
            formula.names().iter().map(|name| position(name)).collect::<Option<_>>()?;
        Some(Arithmetic {
            names,
            result,
            formula,
            small: formula.small(&positions),
            bits: Bits::of(machine)?,
            factors: formula.as_product().and_then(|(x, y)| Some([position(x)?, position(y)?])),
            operands: Vec::new(),
            values: Vec::new(),
        })
    }

    #[inline]
    fn answer(&mut self, call: &BoxCall, now: &mut Configuration) -> Result<usize, Refusal> {
        self.operands.clear();
        for (index, tape) in call.tapes.iter().enumerate() {
            let cells: &[u8] = now.tapes()[tape.index()].ahead();
            self.operands.push(if index == self.result { (0, 0) } else { self.bits.scan(cells) });
        }
        let size: usize = self.operands.iter().map(|&(length, _)| length).max().unwrap_or(0);

        let tape: usize = call.tapes[self.result].index();
        if let Some(small) = self.evaluate_small(size) {
            self.write(&small.to_le_bytes(), 128 - small.leading_zeros() as usize, tape, now)?;
        } else {
            let large: BigUint = self.evaluate(call, now.tapes())?;
            let mut bytes: Vec<u8> = Vec::with_capacity(large.bits() as usize / 8 + 8);
            large.iter_u64_digits().for_each(|digit| bytes.extend(digit.to_le_bytes()));
            self.write(&bytes, large.bits() as usize, tape, now)?;
        }
        Ok(size)
    }

    /// The result without allocating, if all is small.
    fn evaluate_small(&mut self, size: usize) -> Option<u128> {
        if let Some([x, y]) = self.factors.filter(|_| size <= 64) {
            return Some(u128::from(self.operands[x].1) * u128::from(self.operands[y].1));
        }
        self.values.clear();
        self.values.extend(self.operands.iter().map(|&(_, low)| i128::from(low)));
        u128::try_from((size <= 64).then(|| self.small.value(&self.values))??).ok()
    }

    fn evaluate(&self, call: &BoxCall, tapes: &[Tape]) -> Result<BigUint, Refusal> {
        let formula: &Formula = self.formula;
        let operand = |index: usize| {
            self.bits.read(&tapes[call.tapes[index].index()].ahead()[..self.operands[index].0])
        };
        let value = |name: &str| self.names.iter().position(|parameter| parameter == name).map(operand);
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
            return Err(Refusal::not_blank(&self.names[self.result]));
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
    fn not_blank(name: &str) -> Refusal {
        Refusal::BadCall(format!("the tape for its result `{name}` is not blank"))
    }

    /// Words a bad call, at its place in the source.
    pub fn error(machine: &Machine, call: &BoxCall, from: SiteId, reason: &str) -> Error {
        let name: &str = &machine.signature.black_boxes[call.row].name;
        let place: String = machine.places.describe(from);
        Error::invalid(format!("the oracle for `{name}` cannot answer the call at {place}: {reason}"))
    }
}
