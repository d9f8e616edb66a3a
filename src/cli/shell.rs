//! Text that stays text in a shell.

use crate::measure::layout::plain;

/// A word of a command that a user may paste into a shell.
pub fn quoted(text: &str) -> String {
    let is_bare: bool =
        !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "_-./:=".contains(c));
    if is_bare { text.to_owned() } else { format!("'{}'", plain(text).replace('\'', r"'\''")) }
}
