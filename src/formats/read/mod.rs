//! Reads the files of other simulators, as machines that take the same steps as they do there.

pub mod bbchallenge;
mod builder;
pub mod jflap;
pub mod morphett;
pub mod turingmachine_io;
pub mod turingmachinesimulator;

pub use builder::MAX_SIZE;

use crate::source::cut;

/// The one character of a text.
fn single(text: &str) -> Option<char> {
    let mut characters = text.chars();
    characters.next().filter(|_| characters.next().is_none())
}

/// A piece of the file in backquotes, cut short and without control characters, for a message.
fn quoted(text: &str) -> String {
    format!("`{}`", cut(text, 60).replace(char::is_control, "\u{fffd}"))
}
