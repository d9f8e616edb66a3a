//! Values on the host: from what a user typed or saved to words on tapes, and back.
//!
//! `read` turns text into numbers, `bind` fits them to a machine's signature, and `encode` and
//! `decode` lay them on tapes and take them off. Nothing here knows a particular program.

mod bind;
mod blocks;
mod decode;
mod encode;
mod generate;
mod grid;
mod read;
mod sizes;
mod value;
pub mod word;

pub use bind::{Arguments, Binding, Source, raw_tape};
pub use blocks::decoded;
pub use generate::is_generator;
pub use read::number::natural;
pub use read::unquoted;
pub use value::{Value, json_integer};

use crate::error::{Diagnostic, Error};

/// The most numbers in one value.
pub const MAX_NUMBERS: usize = 1 << 22;
/// The most cells that the inputs may take together. A word is held several times over on its way
/// in and out, and this many fit in 2 GiB.
pub const MAX_CELLS: usize = 1 << 27;

fn too_many_numbers(what: &str) -> Error {
    Diagnostic::error(format!("{what} is past the limit of {MAX_NUMBERS} numbers in one value")).into_limit()
}

fn too_many_cells(what: &str) -> Error {
    Diagnostic::error(format!("{what} is past the limit of {MAX_CELLS} cells for the inputs")).into_limit()
}

/// The start of a text that may be long or hold control characters, for a message.
fn excerpt(text: &str) -> String {
    let shown = text
        .chars()
        .take(40)
        .map(|c| if c.is_control() { c.escape_debug().collect() } else { String::from(c) });
    shown.chain(text.chars().nth(40).map(|_| "...".to_owned())).collect()
}

/// Such as `1 entry` and `2 entries`.
fn entries(count: usize) -> String {
    format!("{count} {}", if count == 1 { "entry" } else { "entries" })
}
