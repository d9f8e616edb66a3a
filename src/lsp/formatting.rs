//! The edit that puts a file in the standard layout.

use lsp_types::TextEdit;

use super::positions::Lines;
use super::workspace::Document;
use crate::syntax;

/// `None` if the file does not parse, which its diagnostics say already. The lines that are right at either
/// end are left alone, so that a cursor there stays where it is.
pub fn edits(document: &Document) -> Option<Vec<TextEdit>> {
    let (old, new) = (&document.file.text, syntax::format(&document.file).ok()?);
    if *old == new {
        return Some(Vec::new());
    }
    let start = shared(old.split_inclusive('\n'), new.split_inclusive('\n'));
    let tail = shared(old[start..].split_inclusive('\n').rev(), new[start..].split_inclusive('\n').rev());
    let middle = &new[start..new.len() - tail];
    let text = if document.has_crlf { middle.replace('\n', "\r\n") } else { middle.to_owned() };
    Some(vec![TextEdit::new(Lines::new(&document.file).range(start..old.len() - tail), text)])
}

/// The bytes of the lines that both start with.
fn shared<'a>(old: impl Iterator<Item = &'a str>, new: impl Iterator<Item = &'a str>) -> usize {
    old.zip(new).take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
}
