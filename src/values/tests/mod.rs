//! Tests of reading and writing files of values.

mod formats;
mod round_trip;
mod tables;

use crate::error::Result;

/// The lengths and numbers in a file, and how many notes it gets.
fn read_named(name: &str, text: &str) -> Result<(Vec<usize>, Vec<i64>, usize)> {
    let mut notes = Vec::new();
    let grid = super::read::file("a", name, text, &mut notes)?;
    Ok((grid.lengths, grid.numbers.iter().map(|n| n.try_into().unwrap()).collect(), notes.len()))
}
