//! Named texts, and places in them.

use std::ops::Range;
use std::sync::Arc;

/// Whether a character can be shown as it is on one line, also inside XML.
pub fn is_showable(c: char) -> bool {
    !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// The start of a text that may be long, with `…` if there is more.
pub fn cut(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// A decoded text with the name that messages call it by.
#[derive(Debug, PartialEq, Eq)]
pub struct SourceFile {
    pub name: String,
    pub text: String,
    line_starts: Vec<usize>,
}

impl SourceFile {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<SourceFile> {
        let text: String = text.into();
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let line_starts: Vec<usize> = std::iter::once(0).chain(breaks).collect();
        Arc::new(SourceFile { name: name.into(), text, line_starts })
    }

    /// The line, counted from 1, that holds a byte offset.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The offset at which a line, counted from 1, starts.
    pub fn line_start(&self, line: usize) -> usize {
        self.line_starts[line - 1]
    }

    /// The bytes of a line, counted from 1, without its indentation and line break.
    pub fn line_range(&self, line: usize) -> Option<Range<usize>> {
        let start: usize = *self.line_starts.get(line.checked_sub(1)?)?;
        let end: usize = self.line_starts.get(line).copied().unwrap_or(self.text.len());
        let text: &str = self.text[start..end].trim_end();
        Some(start + text.len() - text.trim_start().len()..start + text.len())
    }
}
