//! Reads a matrix that was saved as rows of cells: CSV and its relatives.

use super::cells::Table;
use super::labels::{self, DROP_COLUMN, DROP_ROW, Dropped, could_be_labels};
use super::row::Row;
use super::{dialect, heading};
use crate::error::{Diagnostic, Result};
use crate::values::grid::Grid;
use crate::values::limits::{MAX_NUMBERS, too_many_numbers};

pub(super) fn read(file: &str, text: &str, dropped: Dropped, notes: &mut Vec<Diagnostic>) -> Result<Grid> {
    let delimiter: Option<u8> = dialect::delimiter(text, dropped.columns() > 0);
    check_size(file, text, delimiter)?;
    with_headings(file, dialect::rows(text, delimiter), delimiter, dropped, notes)
}

/// Empty cells and names take memory too, so they are counted before any row is split.
pub(super) fn check_size(file: &str, text: &str, delimiter: Option<u8>) -> Result<()> {
    let cells: usize = match delimiter {
        Some(delimiter) => text.bytes().filter(|&byte| byte == delimiter).count(),
        None => text.split_whitespace().count(),
    };
    if cells > 2 * MAX_NUMBERS { Err(too_many_numbers(file)) } else { Ok(()) }
}

/// Rows that may have titles, names and labels.
pub(super) fn with_headings(
    file: &str,
    mut rows: impl Iterator<Item = Row>,
    delimiter: Option<u8>,
    dropped: Dropped,
    notes: &mut Vec<Diagnostic>,
) -> Result<Grid> {
    let is_numeric = |row: &Row| heading::is_numeric(row, dropped.columns()) && !heading::is_comment(row);
    let mut top: Vec<Row> = Vec::new();
    while top.len() < heading::MAX_ROWS && !top.last().is_some_and(is_numeric) {
        let Some(row) = rows.next() else { break };
        top.push(row);
    }
    let width: usize = top.last().map_or(0, |row| row.cells.len() - row.margin());
    let headings: usize = top.iter().take_while(|row| heading::is_heading(row, width)).count();
    let data = top.split_off(headings).into_iter().chain(rows).filter(|row| !heading::is_comment(row));

    // Cells between delimiters, or after `id`, are names even if the last ends as a caption does.
    let is_prose =
        |row: &Row| (delimiter.is_none() || row.cells.len() == 1) && !labels::is_index_name(&row.cells[0]);
    let is_caption = |row: &Row| is_prose(row) && heading::is_caption(row);
    let names: Option<&Row> = top.last().filter(|row| !heading::is_comment(row) && !is_caption(row));
    // A row of names is dropped anyway, so no numbers go in its place.
    let is_named = names.is_some_and(|names| {
        (width.saturating_sub(dropped.columns())..=width).contains(&heading::filled(names).count())
    });
    let data = data.skip(usize::from(dropped.row() && !is_named));
    let table = Table::read(file, data, delimiter, dropped.columns())?;

    // Without a name above it, an empty last column is only a separator at the end of each row.
    let end: usize = table.sheet.margin + table.width;
    if names.is_some_and(|names| names.cells.len() > end) && table.first_written > end {
        return Err(table.empty(table.sheet.rows[0], end + 1));
    }
    notes.extend(top.iter().map(|row| heading::skipped(file, row.number, row.cells.join(" ").trim())));
    if !is_named
        && !dropped.row()
        && table.sheet.rows.len() > 1
        && could_be_labels(table.numbers[..table.width].iter())
    {
        notes.push(labels::note(file, "row", DROP_ROW));
    }
    if dropped.columns() == 0 && table.width > 1 {
        let counts = could_be_labels(table.numbers.iter().step_by(table.width));
        if let Some(names) =
            names.filter(|names| labels::mark_an_index(names, &table.sheet, table.width, counts))
        {
            return Err(
                labels::index_column(file, names.number, table.sheet.margin + 1, &[DROP_COLUMN]).into()
            );
        }
        notes.extend(counts.then(|| labels::note(file, "column", DROP_COLUMN)));
    }
    notes.extend(table.second_reading(is_named));
    Ok(table.into_grid())
}
