//! How large a value may be.

use crate::error::{Diagnostic, Error, Result};

/// The most numbers in one value.
pub const MAX_NUMBERS: usize = 1 << 22;
/// The most cells that the inputs may take together. A word is held several times over on its way
/// in and out, and this many fit in 2 GiB.
pub const MAX_CELLS: usize = 1 << 27;

pub(super) fn too_many_numbers(what: &str) -> Error {
    Diagnostic::error(format!("{what} is past the limit of {MAX_NUMBERS} numbers in one value")).into_limit()
}

pub(super) fn too_many_cells(what: &str) -> Error {
    Diagnostic::error(format!("{what} is past the limit of {MAX_CELLS} cells for the inputs")).into_limit()
}

/// The numbers in an array that a file says it holds, checked before any room is made for them.
pub(super) fn claimed_count(file: &str, lengths: &[usize]) -> Result<usize> {
    // Even with no numbers in it, each empty row takes room.
    let room = lengths.iter().try_fold(1_usize, |room, &length| room.checked_mul(length.max(1)));
    match room {
        Some(0..=MAX_NUMBERS) => Ok(lengths.iter().product()),
        _ => Err(too_many_numbers(file)),
    }
}
