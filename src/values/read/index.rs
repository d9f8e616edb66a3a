//! Finds a column or row that numbers a table, and is no part of its data.

use num_bigint::BigInt;
use num_traits::Zero;

use super::dialect::Row;
use super::heading::{filled, has_word};
use crate::error::{Diagnostic, Result};
use crate::values::grid::{Doubt, Sheet, cell};

const INDEX_NAMES: [&str; 10] =
    ["id", "index", "idx", "row", "rownames", "#", "no", "no.", "nr", "unnamed: 0"];

/// Refuses a first column that the names above it show to be an index. One that only looks like it
/// gets a note, as does a first row like pandas' `0,1,2`, and is doubted if it is unlike the rest.
pub(super) fn check(
    sheet: &Sheet,
    names: Option<&Row>,
    numbers: &[BigInt],
    notes: &mut Vec<Diagnostic>,
) -> Result<Option<Doubt>> {
    let height: usize = sheet.rows.len();
    let width: usize = numbers.len() / height;
    let read_as_data = |suspect: &str| {
        Diagnostic::note(format!("in {}, the first {suspect}, and is read as data", sheet.file))
    };
    if width == 1 {
        if names.is_none() && has_lone_zero_on_top(numbers) {
            notes.push(read_as_data("row is 0, like the name that pandas gives a column"));
        }
        return Ok(None);
    }
    let column = || numbers.iter().step_by(width);
    let counts: bool = counts_from(0, column()) || counts_from(1, column());
    if let Some(names) = names.filter(|names| mark_an_index(names, sheet, width, counts)) {
        return Err(index_column(&sheet.file, names.number, sheet.margin + 1).into());
    }
    let is_wider = |length: usize| numbers.iter().any(|number| number.bits() > BigInt::from(length).bits());
    let row_counts: bool = counts_from(0, numbers[..width].iter()) && !counts_from(0, numbers.iter());
    let (axis, length, suspect, remedy): (usize, usize, &str, &str) =
        if counts && (height >= 3 || (height == 2 && numbers[0].bits() == 0 && is_wider(height))) {
            (1, height, "column counts up like an index", "index=False")
        } else if row_counts && names.is_none() && height > 1 {
            (0, width, "row counts up like the column names of pandas", "header=False")
        } else {
            // People type `1,2,3` as data so often that it is never refused.
            if names.is_none() && has_column_numbers(numbers, width) {
                notes.push(read_as_data("row counts up like column numbers"));
            }
            return Ok(None);
        };
    notes.push(read_as_data(suspect));
    // Latin squares and multiplication tables start by counting too, and are ordinary matrices.
    let is_counted = |at: usize| if axis == 0 { at < width } else { at.is_multiple_of(width) };
    let is_binary: bool = numbers.iter().enumerate().all(|(at, number)| is_counted(at) || number.bits() <= 1);
    let stands_out: bool = length >= 3 && (is_wider(length) || is_binary) && !is_regular(numbers, width);
    let place: String = cell(&sheet.file, sheet.rows[0], sheet.margin + 1);
    let error: Diagnostic = Diagnostic::error(format!("{place}: the first {suspect}"))
        .hint(format!("if it is not data, remove it (`{remedy}` in pandas)"));
    Ok(stands_out.then_some(Doubt { axis, error }))
}

fn has_lone_zero_on_top(column: &[BigInt]) -> bool {
    column.len() > 1
        && column[0].is_zero()
        && !column[1..].iter().any(BigInt::is_zero)
        && !is_regular(column, 1)
}

/// Whether the first row is 1, 2, 3, and the others do not go on in the same manner.
fn has_column_numbers(numbers: &[BigInt], width: usize) -> bool {
    width >= 3 && counts_from(1, numbers[..width].iter()) && !is_regular(numbers, width)
}

/// Whether the names call the first column an index, or leave it without a name as R and pandas do.
fn mark_an_index(names: &Row, sheet: &Sheet, width: usize, column_counts: bool) -> bool {
    let count: usize = filled(names).count();
    let first: &str = names.cells.get(sheet.margin).map_or("", String::as_str);
    // A title may by chance have one word fewer than there are columns.
    let is_title: bool =
        count == 1 || (names.may_be_prose && filled(names).any(|name| has_word(name)) && !column_counts);
    let unnamed: bool = count + 1 == width && (first.is_empty() || (sheet.rows.len() > 1 && !is_title));
    unnamed || (count == width && is_name(first))
}

/// Whether this is what people call an index.
pub(super) fn is_name(cell: &str) -> bool {
    INDEX_NAMES.contains(&cell.to_lowercase().as_str())
}

pub(super) fn counts_from<'a>(start: usize, numbers: impl Iterator<Item = &'a BigInt>) -> bool {
    (start..).zip(numbers).all(|(index, number)| *number == BigInt::from(index))
}

/// Whether every row and every column is an arithmetic progression.
fn is_regular(numbers: &[BigInt], width: usize) -> bool {
    let is_even = |at: usize, gap: usize| &numbers[at] + &numbers[at - 2 * gap] == &numbers[at - gap] * 2;
    (0..numbers.len()).all(|at| (at % width < 2 || is_even(at, 1)) && (at / width < 2 || is_even(at, width)))
}

pub(super) fn index_column(file: &str, row: usize, column: usize) -> Diagnostic {
    Diagnostic::error(format!("{}: this column looks like an index, not data", cell(file, row, column)))
        .hint("remove the column (`index=False` in pandas, `row.names=FALSE` in R), or give it another name")
}
