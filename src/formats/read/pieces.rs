//! Pieces of a file's text.

use crate::source::cut;

/// The one character of a text.
pub fn single(text: &str) -> Option<char> {
    let mut characters = text.chars();
    characters.next().filter(|_| characters.next().is_none())
}

/// A piece of the file in backquotes, cut short and without control characters, for a message.
pub fn quoted(text: &str) -> String {
    format!("`{}`", cut(text, 60).replace(char::is_control, "\u{fffd}"))
}
