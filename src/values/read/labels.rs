//! Rows and columns that label a table, and are no part of its data.
//!
//! A table of plain numbers is data. If its first row or column could be labels, a note says how to
//! drop it. Only names above the table can show that a column is an index.

use num_bigint::BigInt;

use super::heading::{filled, has_word};
use super::row::Row;
use crate::error::Diagnostic;
use crate::values::grid::{Sheet, cell};

const INDEX_NAMES: [&str; 10] =
    ["id", "index", "idx", "row", "rownames", "#", "no", "no.", "nr", "unnamed: 0"];

pub(super) const DROP_ROW: &str = ":drop-row";
pub(super) const DROP_COLUMN: &str = ":drop-column";

/// The labels that the user has asked to drop.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Dropped {
    row: bool,
    column: bool,
}

impl Dropped {
    /// A file's name, and what is asked for after it, as in `m.csv:drop-row:drop-column`.
    pub fn split(mut file: &str) -> (&str, Dropped) {
        let mut dropped = Dropped::default();
        loop {
            if let Some(rest) = file.strip_suffix(DROP_ROW).filter(|_| !dropped.row) {
                (file, dropped.row) = (rest, true);
            } else if let Some(rest) = file.strip_suffix(DROP_COLUMN).filter(|_| !dropped.column) {
                (file, dropped.column) = (rest, true);
            } else {
                return (file, dropped);
            }
        }
    }

    pub(super) fn row(self) -> bool {
        self.row
    }

    pub(super) fn columns(self) -> usize {
        usize::from(self.column)
    }
}

/// Whether these numbers count up from 0 or 1, as labels do. A lone 1 starts too many ordinary lists.
pub(super) fn could_be_labels<'a>(mut numbers: impl ExactSizeIterator<Item = &'a BigInt>) -> bool {
    let first = numbers.next().and_then(|first| u8::try_from(first).ok());
    match first {
        Some(0) => (1_usize..).zip(numbers).all(|(count, number)| *number == count.into()),
        Some(1) => {
            numbers.len() > 0 && (2_usize..).zip(numbers).all(|(count, number)| *number == count.into())
        }
        _ => false,
    }
}

/// `line` is `row` or `column`, and `suffix` is what drops it.
pub(super) fn note(file: &str, line: &str, suffix: &str) -> Diagnostic {
    Diagnostic::note(format!("in {file}, the first {line} could be labels, and is read as data"))
        .hint(format!("to drop it, add `{suffix}` to the file's name"))
}

/// Whether the names call the first column an index, or leave it without a name as R and pandas do.
pub(super) fn mark_an_index(names: &Row, sheet: &Sheet, width: usize, column_counts: bool) -> bool {
    let count: usize = filled(names).count();
    let first: &str = names.cells.get(sheet.margin).map_or("", String::as_str);
    // A title may by chance have one word fewer than there are columns.
    let is_title: bool =
        count == 1 || (names.may_be_prose && filled(names).any(|name| has_word(name)) && !column_counts);
    let unnamed: bool = count + 1 == width && (first.is_empty() || (sheet.rows.len() > 1 && !is_title));
    unnamed || (count == width && is_index_name(first))
}

pub(super) fn is_index_name(cell: &str) -> bool {
    INDEX_NAMES.contains(&cell.to_lowercase().as_str())
}

/// `suffixes` are what drops the labels.
pub(super) fn index_column(file: &str, row: usize, column: usize, suffixes: &[&str]) -> Diagnostic {
    Diagnostic::error(format!("{}: this column looks like an index, not data", cell(file, row, column)))
        .hint(format!("to drop it, add `{}` to the file's name", suffixes.concat()))
}
