//! Reads a matrix that was saved as rows of cells: CSV and its relatives.

use num_bigint::BigInt;

use super::dialect::{self, Row};
use super::number::{self, Flaw};
use super::thousands::Thousands;
use super::{heading, index};
use crate::error::{Diagnostic, Error, Result};
use crate::values::grid::{Doubt, Grid, Sheet, cell};
use crate::values::{MAX_NUMBERS, entries, too_many_numbers};

pub(super) fn read(file: &str, text: &str, notes: &mut Vec<Diagnostic>) -> Result<Grid> {
    let delimiter: Option<u8> = dialect::delimiter(text);
    // Empty cells and names take memory too, so they are counted before any row is split.
    let cells: usize = match delimiter {
        Some(delimiter) => text.bytes().filter(|&byte| byte == delimiter).count(),
        None => text.split_whitespace().count(),
    };
    if cells > 2 * MAX_NUMBERS {
        return Err(too_many_numbers(file));
    }
    let mut rows = dialect::rows(text, delimiter);

    let mut top: Vec<Row> = Vec::new();
    while top.len() < heading::MAX_ROWS && !top.last().is_some_and(heading::is_numeric) {
        let Some(row) = rows.next() else { break };
        top.push(row);
    }
    let width: usize = top.last().map_or(0, |row| row.cells.len() - margin(row));
    let headings: usize = top.iter().take_while(|row| heading::is_heading(row, width)).count();
    let data: Vec<Row> = top.split_off(headings);
    let first: &Row = data.first().ok_or_else(|| Error::invalid(format!("{file} has no row of numbers")))?;

    let mut table: Table = Table::new(file, delimiter, first);
    for row in data.into_iter().chain(rows).filter(|row| !heading::is_comment(row)) {
        table.add(&row)?;
    }
    if let Some(error) = table.doubt.take().filter(|_| table.has_plain_cell) {
        return Err(error);
    }
    notes.extend(top.iter().map(|row| heading::skipped(file, row.number, row.cells.join(" ").trim())));
    // Cells between delimiters, or after `id`, are names even if the last ends as a caption does.
    let is_prose =
        |row: &Row| (delimiter.is_none() || row.cells.len() == 1) && !index::is_name(&row.cells[0]);
    let is_caption = |row: &Row| is_prose(row) && heading::is_caption(row);
    let names: Option<&Row> = top.last().filter(|row| !heading::is_comment(row) && !is_caption(row));
    // Without a name above it, an empty last column is only a separator at the end of each row.
    let end: usize = table.sheet.margin + table.width;
    if names.is_some_and(|names| names.cells.len() > end) && table.first_written > end {
        return Err(table.empty(table.sheet.rows[0], end + 1));
    }
    let named: bool = names.is_some_and(|names| heading::filled(names).count() == table.width);
    let split: Option<Doubt> =
        table.thousands.filter(|_| !named).and_then(|each| each.check(&table.sheet, notes));
    table.sheet.doubt = split.or(index::check(&table.sheet, names, &table.numbers, notes)?);
    let lengths: Vec<usize> = vec![table.sheet.rows.len(), table.width];
    Ok(Grid { lengths, numbers: table.numbers, sheet: Some(table.sheet) })
}

/// The empty cells that a row starts with.
fn margin(row: &Row) -> usize {
    row.cells.iter().take_while(|cell| cell.is_empty()).count()
}

struct Table {
    sheet: Sheet,
    delimiter: Option<u8>,
    width: usize,
    /// How many cells the first row has, with its empty ones.
    first_written: usize,
    numbers: Vec<BigInt>,
    /// The first cell like `1.000`, which is 1 only if every cell has a decimal point.
    doubt: Option<Error>,
    has_plain_cell: bool,
    /// There while every row could be one number with commas between its thousands.
    thousands: Option<Thousands>,
}

impl Table {
    fn new(file: &str, delimiter: Option<u8>, first: &Row) -> Table {
        Table {
            sheet: Sheet { file: file.to_owned(), rows: Vec::new(), margin: margin(first), doubt: None },
            delimiter,
            width: first.cells.len() - margin(first),
            first_written: first.written,
            numbers: Vec::new(),
            doubt: None,
            // Where semicolons separate cells, a point more often groups thousands.
            has_plain_cell: delimiter == Some(b';'),
            thousands: (delimiter == Some(b',')).then(Thousands::default),
        }
    }

    fn add(&mut self, row: &Row) -> Result<()> {
        if self.numbers.len() + row.cells.len() > MAX_NUMBERS {
            return Err(too_many_numbers(&self.sheet.file));
        }
        self.check_margin(row)?;
        for (column, text) in (1..).zip(&row.cells).skip(self.sheet.margin) {
            let number: BigInt = self.number(text, row.number, column)?;
            self.numbers.push(number);
        }
        self.check_width(row)?;
        self.thousands = self.thousands.take().and_then(|so_far| so_far.add(row));
        self.sheet.rows.push(row.number);
        Ok(())
    }

    fn check_margin(&self, row: &Row) -> Result<()> {
        let Some(&first) = self.sheet.rows.first().filter(|_| margin(row) < self.sheet.margin) else {
            return Ok(());
        };
        Err(match self.is_numbered() {
            true => index::index_column(&self.sheet.file, first, margin(row) + 1).into(),
            false => self.empty(first, margin(row) + 1),
        })
    }

    /// Whether the only row so far is the `0,1,2` that pandas writes above its rows.
    fn is_numbered(&self) -> bool {
        self.sheet.rows.len() == 1 && index::counts_from(0, self.numbers[..self.width].iter())
    }

    fn check_width(&self, row: &Row) -> Result<()> {
        let (found, expected): (usize, usize) = (row.cells.len(), self.sheet.margin + self.width);
        let first: usize = self.sheet.rows.first().copied().unwrap_or(row.number);
        if found == expected {
            Ok(())
        } else if found < expected && row.written >= expected {
            Err(self.empty(row.number, found + 1))
        } else if found == expected + 1 && self.width > 1 && self.is_numbered() {
            Err(index::index_column(&self.sheet.file, row.number, self.sheet.margin + 1).into())
        } else if found > expected && self.first_written >= found {
            Err(self.empty(first, expected + 1))
        } else {
            let place: String = cell(&self.sheet.file, row.number, found.min(expected) + 1);
            let (count, width): (String, usize) = (entries(found - self.sheet.margin), self.width);
            Err(Error::invalid(format!(
                "{place}: the matrix is ragged: this row has {count}, but row {first} has {width}"
            )))
        }
    }

    fn number(&mut self, text: &str, row: usize, column: usize) -> Result<BigInt> {
        let place = || cell(&self.sheet.file, row, column);
        if text.is_empty() {
            return Err(self.empty(row, column));
        }
        let grouped: bool = number::is_grouped(text);
        // A comma inside a cell of such a file can only be a decimal mark, or group thousands.
        let read: Result<BigInt, Flaw> = match text.contains(',') && !grouped && self.delimiter.is_some() {
            true => number::integer(&text.replacen(',', ".", 1)),
            false => number::integer(text),
        };
        self.has_plain_cell |= !text.contains('.');
        if grouped && self.doubt.is_none() {
            self.doubt = Some(Flaw::Grouped.error(text, &place()));
        }
        read.map_err(|flaw| {
            let mut error: Error = flaw.error(text, &place());
            if flaw == Flaw::NotANumber
                && column == self.sheet.margin + 1
                && self.width > 1
                && heading::is_name(text)
            {
                error.diagnostics[0]
                    .hints
                    .push("if this column holds names for the rows, remove it".to_owned());
            }
            error
        })
    }

    fn empty(&self, row: usize, column: usize) -> Error {
        Diagnostic::error(format!("{}: the cell is empty", cell(&self.sheet.file, row, column)))
            .hint("write 0 if that is what it means")
            .into()
    }
}
