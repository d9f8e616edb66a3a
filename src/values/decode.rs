//! Reads an output's word as a value of its type.

use num_bigint::{BigInt, BigUint, Sign};

use super::encode::{entry_type, has_commas, parts, words_as_entries};
use super::limits::{MAX_CELLS, MAX_NUMBERS, too_many_numbers};
use super::sizes::Sizes;
use super::spelling::{entries, excerpt};
use super::value::Value;
use super::word;
use crate::error::{Diagnostic, Error, Result};
use crate::formula::Formula;
use crate::machine::{Machine, Port, Signature, Type};
use crate::run::read_bits;

/// Whether an axis may go unwritten when its length is 1: it is just an input that has a default.
pub(super) fn is_optional(signature: &Signature, axis: &Formula) -> bool {
    signature.inputs.iter().any(|port| port.default.is_some() && axis.as_name() == Some(&port.name))
}

/// The lengths that a value is shown with. `count` is the number of entries, for a list.
pub(super) fn shown_lengths(
    signature: &Signature,
    port: &Port,
    sizes: &Sizes,
    count: usize,
) -> Result<Vec<usize>> {
    let mut lengths: Vec<usize> = Vec::new();
    match &port.kind {
        Type::Array { shape, .. } => {
            for axis in shape {
                let length: usize = sizes.length(axis)?;
                lengths.extend((length != 1 || !is_optional(signature, axis)).then_some(length));
            }
            if lengths.is_empty() {
                lengths.push(1);
            }
        }
        Type::List(_) => lengths.push(count),
        _ => {}
    }
    lengths.extend((parts(&port.kind) == 2).then_some(2));
    // Even with no numbers in it, each empty row takes room.
    let rows = lengths.iter().take_while(|&&length| length > 0);
    if rows.fold(1, |product: usize, &length| product.saturating_mul(length)) > MAX_NUMBERS {
        return Err(too_many_numbers(&format!("`{}`", port.name)));
    }
    Ok(lengths)
}

pub(super) fn decode(machine: &Machine, port: &Port, cells: &[u8], sizes: &Sizes) -> Result<Value> {
    if cells.len() > MAX_CELLS {
        let title: String = format!("the output `{}` is past the limit of {MAX_CELLS} cells", port.name);
        return Err(Diagnostic::error(title).into_limit());
    }
    if let Type::Word(allowed) = &port.kind {
        let foreign = |cell: &u8| {
            allowed.as_ref().is_some_and(|allowed| !allowed.iter().any(|symbol| symbol.0 == *cell))
        };
        return match cells.iter().position(foreign) {
            Some(at) => Err(Reader::new(machine, port, cells, at).expected("a symbol of its type")),
            None => Ok(Value::Word(word::spell(machine, cells))),
        };
    }
    let mut reader: Reader = Reader::new(machine, port, cells, 0);
    let width: Option<usize> = match entry_type(&port.kind) {
        Type::Bits(width) => Some(sizes.length(width)?),
        Type::Word(_) => return Err(words_as_entries(port)),
        _ => None,
    };
    let wanted: Option<usize> = match port.kind {
        Type::List(_) => None,
        _ => Some(
            shown_lengths(&machine.signature, port, sizes, 0)?.iter().product::<usize>() / parts(&port.kind),
        ),
    };
    if let (Some(count), Some(width)) = (wanted, width)
        && count.saturating_mul(width) != cells.len()
    {
        let (found, all): (usize, usize) = (cells.len(), count.saturating_mul(width));
        return Err(reader.malformed(&format!(
            "it has {found} cells, not the {all} of {} of {width} bits",
            entries(count)
        )));
    }

    // A large array goes straight to its nested form. Anything amiss is left to the reader to word.
    if let (Some(_), Some(width @ 1..=64), [Some(zero), Some(one)]) = (wanted, width, reader.bits)
        && cells.iter().fold(true, |all, &cell| all & ((cell == zero) | (cell == one)))
    {
        let number =
            |entry: &[u8]| entry.iter().rfold(0, |high: u64, &cell| high << 1 | u64::from(cell == one));
        let mut numbers = cells.chunks_exact(width).map(|entry| BigInt::from(number(entry)));
        return Ok(Value::nested(&shown_lengths(&machine.signature, port, sizes, 0)?, &mut numbers));
    }

    let mut numbers: Vec<BigInt> = Vec::new();
    let mut count: usize = 0;
    while wanted.map_or(reader.at < cells.len() && width != Some(0), |wanted| count < wanted) {
        if numbers.len() >= MAX_NUMBERS {
            return Err(too_many_numbers(&format!("the output `{}`", port.name)));
        }
        for _ in 0..parts(&port.kind) {
            numbers.push(reader.number(width)?);
        }
        if has_commas(&port.kind) && !reader.eat(",") {
            return Err(reader.expected("`,`"));
        }
        count += 1;
    }
    if reader.at < cells.len() {
        return Err(reader.expected("the end of the word"));
    }
    Ok(Value::nested(&shown_lengths(&machine.signature, port, sizes, count)?, &mut numbers.into_iter()))
}

struct Reader<'a> {
    machine: &'a Machine,
    port: &'a Port,
    cells: &'a [u8],
    at: usize,
    bits: [Option<u8>; 2],
}

impl<'a> Reader<'a> {
    fn new(machine: &'a Machine, port: &'a Port, cells: &'a [u8], at: usize) -> Reader<'a> {
        Reader { machine, port, cells, at, bits: ["0", "1"].map(|bit| Some(machine.symbol(bit)?.0)) }
    }

    fn number(&mut self, width: Option<usize>) -> Result<BigInt> {
        let sign: Sign = match entry_type(&self.port.kind) {
            Type::Nat | Type::Bits(_) => Sign::Plus,
            _ if self.eat("+") => Sign::Plus,
            _ if self.eat("-") => Sign::Minus,
            _ => return Err(self.expected("`+` or `-`")),
        };
        let rest: &[u8] = &self.cells[self.at..];
        let bits = rest.iter().take(width.unwrap_or(usize::MAX));
        let length: usize = bits.take_while(|&&cell| self.bits.contains(&Some(cell))).count();
        self.at += length;
        if length < width.unwrap_or(1) {
            return Err(self.expected("`0` or `1`"));
        }
        let magnitude = self.bits[1].map_or(BigUint::ZERO, |one| read_bits(&rest[..length], one));
        Ok(BigInt::from_biguint(sign, magnitude))
    }

    fn eat(&mut self, spelling: &str) -> bool {
        let found: bool =
            self.cells.get(self.at).is_some_and(|&cell| self.machine.alphabet[usize::from(cell)] == spelling);
        self.at += usize::from(found);
        found
    }

    fn expected(&self, wanted: &str) -> Error {
        let found: String = match self.cells.get(self.at) {
            Some(&cell) => format!("`{}`", excerpt(&self.machine.alphabet[usize::from(cell)])),
            None => "blank".to_owned(),
        };
        self.malformed(&match self.at {
            0 => format!("the cell under its head is {found}, where {wanted} should be"),
            at => format!("the cell {at} to the right of its head is {found}, where {wanted} should be"),
        })
    }

    fn malformed(&self, why: &str) -> Error {
        let start: String = excerpt(&word::spell(self.machine, &self.cells[..self.cells.len().min(41)]));
        let word: String = if start.is_empty() { "empty".to_owned() } else { format!("`{start}`") };
        Diagnostic::error(format!("the output `{}` is malformed: {why}", self.port.name))
            .hint(format!(
                "an output is the word from its tape's head to the first blank, and that is {word}"
            ))
            .hint("was the head left at the start of the word? `tmc run --show-tapes` shows where it is")
            .into()
    }
}
