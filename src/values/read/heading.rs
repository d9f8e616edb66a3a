//! Tells the titles and column names above a table from a first row with a mistake in it.

use super::number::{self, Flaw};
use super::row::Row;
use crate::error::Diagnostic;
use crate::values::spelling::excerpt;

/// The most rows to look through for the first row of numbers.
pub(super) const MAX_ROWS: usize = 100;

/// What programs write where a number should have been.
const MISSING: [&str; 9] = ["nan", "na", "n/a", "inf", "-inf", "infinity", "null", "none", "#n/a"];

/// Whether there are three letters in a row, which no slip of a finger in a number makes.
pub(super) fn has_word(text: &str) -> bool {
    let is_word = |run: &str| run.chars().count() >= 3 && !is_missing(run) && !run.starts_with('x');
    let is_entry = |piece: &&str| piece.contains(char::is_alphabetic) && number::entry(piece).is_ok();
    let pieces = text.split(|c: char| !c.is_alphanumeric()).filter(|piece| !is_entry(piece));
    pieces.flat_map(|piece| piece.split(char::is_numeric)).any(is_word)
}

fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
        || (cell.starts_with('#') && cell.ends_with(['!', '?']))
}

pub(super) fn is_name(cell: &str) -> bool {
    let mistyped: bool = cell.chars().all(|c| c.is_ascii_digit() || "OolI".contains(c));
    let lettered: bool =
        cell.contains(char::is_alphabetic) && !cell.starts_with(|c: char| c.is_ascii_digit());
    (lettered || cell == "#")
        && !mistyped
        && !is_missing(cell)
        && number::entry(cell) == Err(Flaw::NotANumber)
}

/// Whether a row announces what follows, as MATLAB's `A =` and Julia's `2×3 Matrix{Int64}:` do.
pub(super) fn is_caption(row: &Row) -> bool {
    let last: &str = &row.cells[row.cells.len() - 1];
    last.ends_with([':', '='])
        && filled(row).any(|cell| is_name(cell))
        && filled(row).next().is_some_and(|cell| number::integer(cell).is_err())
}

pub(super) fn is_comment(row: &Row) -> bool {
    row.cells[0].starts_with("# ")
        || (row.cells[0] == "#" && !row.cells[1..].iter().all(|cell| is_name(cell)))
}

/// Whether every cell after the labels is meant as a number, even if not as a whole one.
pub(super) fn is_numeric(row: &Row, labels: usize) -> bool {
    let mut cells = filled(row).skip(labels).peekable();
    cells.peek().is_some()
        && cells.all(|cell| number::entry(&cell.replace(',', ".")) != Err(Flaw::NotANumber))
}

pub(super) fn filled(row: &Row) -> impl Iterator<Item = &String> {
    row.cells.iter().filter(|cell| !cell.is_empty())
}

/// Whether a row above numbers that are `width` to a row is a title or names.
pub(super) fn is_heading(row: &Row, width: usize) -> bool {
    let worded: bool = filled(row).any(|cell| has_word(cell) && !is_missing(cell));
    let is_prose = |cell: &String| has_word(cell) && cell.contains(' ');
    let starts_as_data: bool = filled(row).next().is_some_and(|cell| number::entry(cell).is_ok());
    is_comment(row)
        || is_caption(row)
        || filled(row).all(|cell| is_name(cell) || is_prose(cell))
        || (worded && !starts_as_data && filled(row).count() != width)
}

pub(super) fn skipped(file: &str, row: usize, text: &str) -> Diagnostic {
    Diagnostic::note(format!("skipped row {row} of {file} as a heading: `{}`", excerpt(text)))
}
