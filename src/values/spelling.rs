//! Small things about texts that all of the readers need.

use crate::wording::counted;

/// What is between double quotes, if the text is in them.
pub fn unquoted(text: &str) -> Option<&str> {
    text.strip_prefix('"')?.strip_suffix('"')
}

/// What follows the last dot of a file's name, in lower case.
pub(super) fn extension(file: &str) -> String {
    file.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_lowercase())
}

/// The start of a text that may be long or hold control characters, for a message.
pub(super) fn excerpt(text: &str) -> String {
    let shown = text
        .chars()
        .take(40)
        .map(|c| if c.is_control() { c.escape_debug().collect() } else { String::from(c) });
    shown.chain(text.chars().nth(40).map(|_| "...".to_owned())).collect()
}

/// Such as `1 entry` and `2 entries`.
pub(super) fn entries(count: usize) -> String {
    counted(count as u64, "entry")
}
