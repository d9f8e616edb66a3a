//! Finds a single column of numbers like `1,200`, saved without quotes, whose commas seem to part cells.

use super::dialect::Row;
use super::number::is_grouped;
use crate::error::Diagnostic;
use crate::values::excerpt;
use crate::values::grid::{Doubt, Sheet, cell};

/// What is known of rows that could each be one number.
#[derive(Debug, Clone, Default)]
pub(super) struct Thousands {
    /// The first row with a group like `050`, which few would write as a cell, and its text.
    padded: Option<(usize, String)>,
    /// Whether some row starts with fewer than three digits, as most such numbers do.
    has_short_start: bool,
}

impl Thousands {
    /// `None` if this row cannot be one number.
    pub fn add(mut self, row: &Row) -> Option<Thousands> {
        let text: String =
            Some(row.cells.join(",")).filter(|text| row.cells.len() > 1 && is_grouped(text))?;
        self.has_short_start |= row.cells[0].len() < 3;
        if self.padded.is_none() && text.contains(",0") {
            self.padded = Some((row.number, text));
        }
        Some(self)
    }

    /// Notes the other reading, and doubts the table if its zeros speak for that.
    pub fn check(&self, sheet: &Sheet, notes: &mut Vec<Diagnostic>) -> Option<Doubt> {
        if !self.has_short_start {
            return None;
        }
        let file: &str = &sheet.file;
        notes.push(Diagnostic::note(format!(
            "in {file}, the commas could group thousands, and are read as parting cells"
        )));
        let (row, text): &(usize, String) = self.padded.as_ref()?;
        let error: Diagnostic =
            Diagnostic::error(format!("{}: `{}` could be one number", cell(file, *row, 1), excerpt(text)))
                .hint("if it is, write it as plain digits");
        Some(Doubt { axis: 1, error })
    }
}
