//! How a trace hands over its rows.

use crate::error::Result;

/// Rows are lined up, and handed over, this many at a time.
pub const PAGE: usize = 200;

pub type Emit<'a> = &'a mut dyn FnMut(&str) -> Result<()>;

pub fn lines(rows: impl IntoIterator<Item = String>) -> String {
    rows.into_iter().map(|row| row + "\n").collect()
}
