//! A row of a table, as text.

use crate::values::spelling::unquoted;

/// A row that is not blank.
#[derive(Debug, Clone)]
pub(super) struct Row {
    /// Counted from 1, blank rows included.
    pub number: usize,
    /// Trimmed and unquoted, up to the last that is not empty.
    pub cells: Vec<String>,
    /// The number of cells, with the empty ones at the end.
    pub written: usize,
    /// Whether only the spaces of a sentence may part its cells: no delimiter, indent or quotes.
    pub may_be_prose: bool,
}

impl Row {
    /// The empty cells that it starts with.
    pub fn margin(&self) -> usize {
        self.cells.iter().take_while(|cell| cell.is_empty()).count()
    }
}

/// `None` if every cell is empty.
pub(super) fn row<'a>(number: usize, cells: impl Iterator<Item = &'a str>) -> Option<Row> {
    let clean = |cell: &str| {
        let cell: &str = cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}');
        unquoted(cell).unwrap_or(cell).trim().to_owned()
    };
    let mut cells: Vec<String> = cells.map(clean).collect();
    let written: usize = cells.len();
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
    Some(Row { number, cells, written, may_be_prose: false })
}
