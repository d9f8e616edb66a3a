//! Turns the rows of a table's data into numbers, and refuses a cell or a row that does not fit.

use num_bigint::BigInt;

use super::heading;
use super::labels::{self, DROP_COLUMN, DROP_ROW};
use super::number::{self, Flaw};
use super::row::Row;
use crate::error::{Diagnostic, Error, Result};
use crate::values::grid::{Grid, Sheet, cell};
use crate::values::limits::{MAX_NUMBERS, too_many_numbers};
use crate::values::spelling::{entries, excerpt};

pub(super) struct Table {
    pub sheet: Sheet,
    delimiter: Option<u8>,
    pub width: usize,
    /// How many cells the first row has, with its empty ones.
    pub first_written: usize,
    pub numbers: Vec<BigInt>,
    /// For each column, whether it holds `true` and `false`.
    truths: Vec<bool>,
    /// The first cell like `1.000`, which is 1 only if every cell has a decimal point.
    doubt: Option<Error>,
    has_plain_cell: bool,
    /// Whether every row so far could be one number with commas between its thousands.
    may_be_thousands: bool,
    /// Whether every cell so far is spelled with `0` and `1`.
    may_be_binary: bool,
    /// The first cell with a leading zero.
    padded: Option<String>,
}

impl Table {
    /// The first `labels` cells of each row are passed over.
    pub fn read(
        file: &str,
        rows: impl Iterator<Item = Row>,
        delimiter: Option<u8>,
        labels: usize,
    ) -> Result<Table> {
        let mut rows = rows.peekable();
        let no_numbers = || Error::invalid(format!("{file} has no row of numbers"));
        let first =
            rows.peek().filter(|first| first.cells.len() > first.margin() + labels).ok_or_else(no_numbers)?;
        let margin = first.margin() + labels;
        let width = first.cells.len() - margin;
        let mut table = Table {
            sheet: Sheet {
                file: file.to_owned(),
                margin,
                bit_rows: (width == 1).then(String::new),
                ..Sheet::default()
            },
            delimiter,
            width,
            first_written: first.written,
            numbers: Vec::new(),
            truths: first.cells[margin..].iter().map(|cell| number::truth(cell).is_some()).collect(),
            doubt: None,
            // Where semicolons separate cells, a point more often groups thousands.
            has_plain_cell: delimiter == Some(b';'),
            may_be_thousands: delimiter == Some(b',') && width > 1,
            may_be_binary: true,
            padded: None,
        };
        for mut row in rows {
            row.cells.iter_mut().skip(margin - labels).take(labels).for_each(String::clear);
            table.add(&row)?;
        }
        match table.doubt.take() {
            Some(error) if table.has_plain_cell => Err(error),
            _ => Ok(table),
        }
    }

    pub fn into_grid(mut self) -> Grid {
        let is_wide = |rows: &String| rows.len() > 2 * self.sheet.rows.len();
        self.sheet.bit_rows = self.sheet.bit_rows.take().filter(is_wide);
        Grid {
            lengths: vec![self.sheet.rows.len(), self.width],
            numbers: self.numbers,
            sheet: Some(self.sheet),
        }
    }

    /// A note, if the cells of every row could be meant another way.
    pub fn second_reading(&self, is_named: bool) -> Option<Diagnostic> {
        let file = &self.sheet.file;
        let has_short_start =
            || self.numbers.iter().step_by(self.width).any(|first| first.magnitude() < &100_u8.into());
        if self.may_be_thousands && !is_named && (has_short_start() || self.padded.is_some()) {
            let note = format!("in {file}, the commas could group thousands, and are read as parting cells");
            return Some(Diagnostic::note(note).hint("if each row is one number, write it as plain digits"));
        }
        let padded = excerpt(self.padded.as_ref().filter(|_| self.may_be_binary && self.width > 1)?);
        let note =
            Diagnostic::note(format!("in {file}, entries such as `{padded}` are read as decimal numbers"));
        Some(note.hint("a binary number starts with `0b`, and a row of bits has no gaps"))
    }

    fn add(&mut self, row: &Row) -> Result<()> {
        if self.numbers.len() + row.cells.len().saturating_sub(self.sheet.margin) > MAX_NUMBERS {
            return Err(too_many_numbers(&self.sheet.file));
        }
        self.check_margin(row)?;
        self.watch_spelling(&row.cells[self.sheet.margin..])?;
        for (column, text) in (1..).zip(&row.cells).skip(self.sheet.margin) {
            let number: BigInt = self.number(text, row.number, column)?;
            self.numbers.push(number);
        }
        self.check_width(row)?;
        self.sheet.rows.push(row.number);
        Ok(())
    }

    fn watch_spelling(&mut self, cells: &[String]) -> Result<()> {
        self.may_be_thousands = self.may_be_thousands && number::is_grouped(&cells.join(","));
        self.may_be_binary = self.may_be_binary
            && cells.iter().flat_map(|cell| cell.bytes()).all(|digit| matches!(digit, b'0' | b'1'));
        if self.padded.is_none() {
            self.padded = cells.iter().find(|cell| cell.len() > 1 && cell.starts_with('0')).cloned();
        }
        match (&mut self.sheet.bit_rows, cells) {
            (Some(rows), [bits]) if self.may_be_binary => {
                rows.extend([bits, "\n"]);
                // Too many bits are refused before the time is spent on reading them as decimals.
                if self.padded.is_some() && rows.len() > MAX_NUMBERS + self.sheet.rows.len() + 1 {
                    return Err(too_many_numbers(&self.sheet.file));
                }
            }
            _ => self.sheet.bit_rows = None,
        }
        Ok(())
    }

    fn check_margin(&self, row: &Row) -> Result<()> {
        let Some(&first) = self.sheet.rows.first().filter(|_| row.margin() < self.sheet.margin) else {
            return Ok(());
        };
        Err(match self.is_numbered() {
            true => labels::index_column(&self.sheet.file, first, row.margin() + 1, &[DROP_ROW, DROP_COLUMN])
                .into(),
            false => self.empty(first, row.margin() + 1),
        })
    }

    /// Whether the only row so far is the `0,1,2` that pandas writes above its rows.
    fn is_numbered(&self) -> bool {
        self.sheet.rows.len() == 1
            && (0_usize..).zip(&self.numbers[..self.width]).all(|(count, number)| *number == count.into())
    }

    fn check_width(&self, row: &Row) -> Result<()> {
        let (found, expected): (usize, usize) = (row.cells.len(), self.sheet.margin + self.width);
        let first: usize = self.sheet.rows.first().copied().unwrap_or(row.number);
        if found == expected {
            Ok(())
        } else if found < expected && row.written >= expected {
            Err(self.empty(row.number, found + 1))
        } else if found == expected + 1 && self.width > 1 && self.is_numbered() {
            Err(labels::index_column(
                &self.sheet.file,
                row.number,
                self.sheet.margin + 1,
                &[DROP_ROW, DROP_COLUMN],
            )
            .into())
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
        let is_truth = number::truth(text).is_some();
        let truths_above = self.truths.get(column - self.sheet.margin - 1);
        if truths_above.is_some_and(|&above| above != is_truth) && number::entry(text).is_ok() {
            let error =
                Diagnostic::error(format!("{}: this column mixes numbers with true and false", place()));
            return Err(error
                .hint(format!("if the first row is labels, add `{DROP_ROW}` to the file's name"))
                .into());
        }
        let grouped: bool = number::is_grouped(text);
        // A comma inside a cell of such a file can only be a decimal mark, or group thousands.
        let read: Result<BigInt, Flaw> = match text.contains(',') && !grouped && self.delimiter.is_some() {
            true => number::integer(&text.replacen(',', ".", 1)),
            false => number::entry(text),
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
                error.diagnostics[0].hints.push(format!(
                    "if this column holds names for the rows, add `{DROP_COLUMN}` to the file's name"
                ));
            }
            error
        })
    }

    pub fn empty(&self, row: usize, column: usize) -> Error {
        Diagnostic::error(format!("{}: the cell is empty", cell(&self.sheet.file, row, column)))
            .hint("write 0 if that is what it means")
            .into()
    }
}
