//! Settles whether a column such as `101`, `110` is two decimal numbers or two rows of bits.
//!
//! It is decimal, unless a leading zero or the sizes say bits. A note gives the reading that was taken.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::axes;
use super::solve::{Constraint, Relation};
use crate::error::{Diagnostic, Error, Result};
use crate::machine::{Port, Signature};
use crate::values::encode::parts;
use crate::values::grid::{Grid, Sheet};
use crate::values::limits::claimed_count;
use crate::values::sizes::Sizes;
use crate::values::spelling::excerpt;

/// What the sizes that are known make of one reading.
#[derive(Clone, Copy, PartialEq)]
enum Fit {
    /// The type itself rules it out.
    Never,
    Wrong,
    Possible,
    /// They give its rows' length.
    Exact,
}

/// Changes the decimal reading in `grid` to the other one, if that is meant.
pub(super) fn settle(
    signature: &Signature,
    port: &Port,
    grid: &mut Grid,
    sizes: &Sizes,
    notes: &mut Vec<Diagnostic>,
) -> Result<()> {
    let Some(text) = grid.sheet.as_mut().and_then(|sheet| sheet.bit_rows.take()) else { return Ok(()) };
    let sheet = grid.sheet.clone().expect("the rows were in it");
    let longest = text.lines().max_by_key(|row| row.len()).unwrap_or_default();
    let padded = text.lines().find(|row| row.len() > 1 && row.starts_with('0'));
    let shape = Grid {
        lengths: vec![sheet.rows.len(), longest.len()],
        numbers: Vec::new(),
        sheet: Some(sheet.clone()),
    };

    let constraints =
        |grid: &Grid| axes::constraints(signature, port, grid, sizes).ok().filter(|_| parts(&port.kind) == 1);
    let as_bits = constraints(&shape);
    let is_one_bit = |each: &Constraint| {
        each.relation == Relation::Width && sizes.value(&each.factors[0]).is_ok_and(|width| width == 1.into())
    };
    let (has_bit_entries, bits) = (as_bits.iter().flatten().any(is_one_bit), fit(as_bits, sizes));
    let is_bits = match bits {
        Fit::Never => false,
        Fit::Exact => true,
        Fit::Possible if has_bit_entries => true,
        Fit::Possible | Fit::Wrong => padded.is_some() && fit(constraints(grid), sizes) != Fit::Exact,
    };

    let (file, example) = (&sheet.file, excerpt(padded.unwrap_or(longest)));
    if is_bits {
        *grid = Grid { numbers: bits_of(&text, &sheet, longest.len())?, ..shape };
        notes.push(Diagnostic::note(format!(
            "in {file}, each line such as `{example}` is read as a row of bits"
        )));
    } else if bits != Fit::Never || padded.is_some() {
        let mut note = Diagnostic::note(format!(
            "in {file}, each line such as `{example}` is read as one decimal number"
        ));
        if bits != Fit::Never {
            note = note.hint("if it is a row of bits, give the length of the rows or the width of an entry");
        }
        notes.push(note.hint("a binary number starts with `0b`"));
    }
    Ok(())
}

fn fit(constraints: Option<Vec<Constraint>>, sizes: &Sizes) -> Fit {
    let Some(constraints) = constraints else { return Fit::Never };
    let compare = |each: &Constraint| each.compare(&|name| sizes.get(name).cloned());
    let shape = || constraints.iter().filter(|each| each.relation != Relation::Width);
    if shape().any(|each| compare(each).is_some_and(Ordering::is_ne)) {
        return Fit::Wrong;
    }
    let innermost = shape().rfind(|each| each.relation != Relation::LeftOut);
    if innermost.and_then(compare).is_some() { Fit::Exact } else { Fit::Possible }
}

fn bits_of(text: &str, sheet: &Sheet, width: usize) -> Result<Vec<BigInt>> {
    if let Some((row, bits)) = sheet.rows.iter().zip(text.lines()).find(|(_, bits)| bits.len() != width) {
        let (file, length) = (&sheet.file, bits.len());
        return Err(Error::invalid(format!(
            "row {row} of {file}: the rows of bits are ragged: this has {length}, but another has {width}"
        )));
    }
    claimed_count(&sheet.file, &[sheet.rows.len(), width])?;
    Ok(text.lines().flat_map(str::bytes).map(|digit| BigInt::from(digit - b'0')).collect())
}
