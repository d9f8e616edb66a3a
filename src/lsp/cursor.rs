//! Reads the text around a place, for code that is still being typed and so has no tree.

use crate::syntax::ast::Span;
use crate::syntax::tokens::{Token, code, tokens};

pub fn is_name_part(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// Where the word that reaches up to `offset` starts. That is `offset` itself if there is none.
pub fn word_start(text: &str, offset: usize) -> usize {
    text[..offset].trim_end_matches(is_name_part).len()
}

fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind('\n').map_or(0, |at| at + 1)
}

/// The name or keyword that touches `offset`, unless it is in a comment or a string.
pub fn word_at(text: &str, offset: usize) -> Option<Span> {
    let rest = Span { start: line_start(text, offset), end: text.len() };
    let mut reached = code(text, rest).take_while(|(_, span)| span.start <= offset);
    reached.find(|&(token, span)| token == Token::Word && offset <= span.end).map(|(_, span)| span)
}

/// Whether `offset` is in a comment, a string or a character.
pub fn is_in_prose(text: &str, offset: usize) -> bool {
    let line = &text[line_start(text, offset)..offset];
    tokens(line).any(|(token, span)| {
        token == Token::Comment || (token == Token::Unknown && line[span.start..].starts_with(['"', '\'']))
    })
}

/// The names that lead up to `start` with a dot after each, such as `a` and `b` for the `c` of `a.b.c`.
pub fn owners(text: &str, mut start: usize) -> Vec<&str> {
    let mut names = Vec::new();
    while let Some(before) = text[..start].strip_suffix('.') {
        start = word_start(text, before.len());
        if start == before.len() {
            break;
        }
        names.push(&before[start..]);
    }
    names.reverse();
    names
}

/// From the start of the top-level declaration that holds `offset` up to there. That is taken to be the last
/// line with a letter at the left margin.
pub fn declaration_so_far(text: &str, offset: usize) -> Span {
    let mut starts = text[..offset].rmatch_indices('\n').map(|(at, _)| at + 1);
    let start = starts.find(|&start| text[start..].starts_with(is_name_part)).unwrap_or(0);
    Span { start, end: offset }
}

/// The tokens of a stretch, as text.
pub fn words(text: &str, within: Span) -> Vec<&str> {
    code(text, within).map(|(_, span)| &text[span.range()]).collect()
}
