//! Checks numbers against the type of an entry, and lays them out as a word.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed, ToPrimitive};

use super::grid::Grid;
use super::limits::{MAX_CELLS, too_many_cells};
use super::sizes::{Sizes, brief};
use super::word;
use crate::error::{Diagnostic, Error, Result};
use crate::formula::Formula;
use crate::machine::{Machine, Port, Symbol, Type};

/// The type of a value's entries. A single number is its own entry.
pub(super) fn entry_type(kind: &Type) -> &Type {
    match kind {
        Type::Array { entry, .. } | Type::List(entry) => entry,
        _ => kind,
    }
}

/// Whether each entry is followed by a comma.
pub(super) fn has_commas(kind: &Type) -> bool {
    matches!(kind, Type::Array { .. } | Type::List(_)) && !matches!(entry_type(kind), Type::Bits(_))
}

/// How many numbers make an entry.
pub(super) fn parts(kind: &Type) -> usize {
    if matches!(entry_type(kind), Type::Complex(_)) { 2 } else { 1 }
}

/// Every formula in a type.
pub(super) fn formulas(kind: &Type) -> impl Iterator<Item = &Formula> {
    let shape: &[Formula] = if let Type::Array { shape, .. } = kind { shape } else { &[] };
    shape.iter().chain(match entry_type(kind) {
        Type::Bits(size) | Type::Complex(size) => Some(size),
        _ => None,
    })
}

pub(super) fn words_as_entries(port: &Port) -> Error {
    Error::invalid(format!("`{}` has words as its entries, which no value can spell", port.name))
}

pub(super) fn encode(machine: &Machine, port: &Port, grid: &Grid, sizes: &Sizes) -> Result<Vec<Symbol>> {
    let entry: &Type = entry_type(&port.kind);
    let signed: bool = matches!(entry, Type::Int | Type::Complex(_));
    let width: Option<usize> = if let Type::Bits(width) = entry { Some(sizes.length(width)?) } else { None };
    check(port, grid, sizes, signed)?;

    let cells_of = |number: &BigInt| width.unwrap_or(number.bits().max(1) as usize);
    let total = match width {
        Some(width) => width.saturating_mul(grid.numbers.len()),
        None => grid.numbers.iter().map(cells_of).sum(),
    };
    if total > MAX_CELLS {
        return Err(too_many_cells(&format!("`{}`", port.name)));
    }
    let pair =
        |a: &str, b: &str| Ok::<[Symbol; 2], Error>([word::symbol(machine, a)?, word::symbol(machine, b)?]);
    let bits: [Symbol; 2] = pair("0", "1")?;
    let signs: Option<[Symbol; 2]> = signed.then(|| pair("+", "-")).transpose()?;
    let comma: Option<Symbol> = has_commas(&port.kind).then(|| word::symbol(machine, ",")).transpose()?;

    let mut cells: Vec<Symbol> = Vec::with_capacity(total);
    for entry in grid.numbers.chunks(parts(&port.kind)) {
        for number in entry {
            cells.extend(signs.map(|signs| signs[usize::from(number.is_negative())]));
            let (magnitude, length) = (number.magnitude(), cells_of(number));
            match magnitude.to_u64().filter(|_| length <= 64) {
                Some(small) => cells.extend(spell_bits(small, length, bits)),
                None => cells.extend((0..length as u64).map(|bit| bits[usize::from(magnitude.bit(bit))])),
            }
        }
        cells.extend(comma);
    }
    Ok(cells)
}

/// The lowest bits of a number, as the symbols for 0 and 1.
pub(super) fn spell_bits(number: u64, length: usize, bits: [Symbol; 2]) -> impl Iterator<Item = Symbol> {
    (0..length).map(move |bit| bits[(number >> bit & 1) as usize])
}

fn check(port: &Port, grid: &Grid, sizes: &Sizes, signed: bool) -> Result<()> {
    let fault = |index: usize, value: String, why: String| {
        let place: String =
            if grid.lengths.is_empty() { String::new() } else { format!(" at {}", grid.place(index)) };
        Diagnostic::error(format!("`{}`{place} is {value}, {why}", port.name))
    };
    if let Some(index) = grid.numbers.iter().position(|number| !signed && number.is_negative()) {
        return Err(fault(index, brief(&grid.numbers[index]), "but cannot be negative".to_owned()).into());
    }
    match entry_type(&port.kind) {
        Type::Bits(width) => {
            let cells: u64 = sizes.length(width)? as u64;
            if let Some(index) = grid.numbers.iter().position(|number| number.bits() > cells) {
                let number: &BigInt = &grid.numbers[index];
                let why: String =
                    format!("too wide: it needs {} bits, and {}", number.bits(), sizes.describe(width));
                return Err(fault(index, brief(number), why).into());
            }
        }
        Type::Complex(precision) => {
            let scale: u64 = sizes.length(precision)? as u64;
            if let Some(pair) = grid.numbers.chunks(2).position(|z| !in_disc(&z[0], &z[1], scale)) {
                let value: String =
                    format!("[{}, {}]", brief(&grid.numbers[2 * pair]), brief(&grid.numbers[2 * pair + 1]));
                let hint: String = format!(
                    "re^2 + im^2 must be at most 4^p for the precision p, and {}",
                    sizes.describe(precision)
                );
                return Err(fault(2 * pair, value, "outside the unit disc".to_owned()).hint(hint).into());
            }
        }
        Type::Word(_) => return Err(words_as_entries(port)),
        _ => {}
    }
    Ok(())
}

pub(super) fn in_disc(re: &BigInt, im: &BigInt, precision: u64) -> bool {
    match re.bits().max(im.bits()) {
        bits if bits < precision => true,
        bits if bits > precision + 1 => false,
        _ => re.magnitude().pow(2) + im.magnitude().pow(2) <= BigUint::one() << (2 * precision),
    }
}
