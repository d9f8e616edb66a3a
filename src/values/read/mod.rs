//! Reads numbers from text: as typed on the command line, or as people and programs save them.

mod brackets;
mod dialect;
mod heading;
mod index;
mod notation;
pub mod number;
mod table;
#[cfg(test)]
mod tests;
mod thousands;

use std::borrow::Cow;

use num_bigint::BigInt;

use super::excerpt;
use super::grid::Grid;
use super::sizes::Sizes;
use crate::error::{Diagnostic, Error, Result};
use crate::formula::Formula;

/// What is between double quotes, if the text is in them.
pub fn unquoted(text: &str) -> Option<&str> {
    text.strip_prefix('"')?.strip_suffix('"')
}

/// A number or nested lists. `what` names the value in messages.
pub(super) fn inline(what: &str, text: &str) -> Result<Grid> {
    let text: &str = text.trim();
    if let Some(lists) = notation::lists(text) {
        return brackets::read(what, &lists);
    }
    if let Some(formula) = power(text) {
        return Ok(Grid { numbers: vec![Sizes::default().value(&formula)?], ..Grid::default() });
    }
    let number: BigInt = number::integer(unquoted(text).unwrap_or(text)).map_err(|flaw| {
        let mut error: Error = flaw.error(text, what);
        let is_path: bool = text.contains(['.', '/']) && text.contains(char::is_alphabetic);
        if flaw == number::Flaw::NotANumber {
            error.diagnostics[0].hints.push(match is_path {
                true => format!("to read a file, write `@{}`", excerpt(text)),
                false => {
                    "a value is `123`, `0xff`, `0b101`, `-5`, `[[1,2],[3,4]]`, `@FILE` or `random`".to_owned()
                }
            });
        }
        error
    })?;
    Ok(Grid { numbers: vec![number], ..Grid::default() })
}

/// A number such as `2^61 - 1`. Nothing that rounds is allowed, so that `1/2` is never read as 0.
fn power(text: &str) -> Option<Formula> {
    let is_exact: bool = text.chars().all(|c| c.is_ascii_digit() || "^*+-() ".contains(c));
    (is_exact && text.contains('^')).then(|| Formula::parse(text, &[]).ok())?
}

/// The content of a file that was given for the input `name`.
pub(super) fn file(name: &str, file: &str, text: &str, notes: &mut Vec<Diagnostic>) -> Result<Grid> {
    let text: &str = text.trim_start_matches('\u{feff}');
    if text.trim_start().starts_with('{') && !notation::is_braced(text.trim_start()) {
        return brackets::read(file, &member(name, file, text)?);
    }
    if let Some(rows) = notation::printed_by_r(file, text)? {
        return table::read(file, &rows, notes);
    }
    let mut rest: &str = text;
    let mut titles: Vec<(usize, &str)> = Vec::new();
    for (row, line) in (1..).zip(text.split_inclusive('\n').take(heading::MAX_ROWS)) {
        let lists: Option<Cow<str>> = notation::lists(rest).or_else(|| notation::assigned(rest.trim_start()));
        if let Some(lists) = lists.filter(|lists| brackets::opens(lists)) {
            notes.extend(titles.into_iter().map(|(row, title)| heading::skipped(file, row, title)));
            return brackets::read(file, &lists);
        }
        if !line.trim().is_empty() {
            if !heading::has_word(line) || line.contains('[') {
                break;
            }
            titles.push((row, line.trim()));
        }
        rest = &rest[line.len()..];
    }
    table::read(file, text, notes)
}

/// The member of a JSON object that has the input's name, or else its only member.
fn member(name: &str, file: &str, text: &str) -> Result<String> {
    // Raw text is kept, since a number that went through an `f64` would be rounded.
    let members: Vec<(&str, &str)> = brackets::members(text)
        .ok_or_else(|| Error::invalid(format!("{file} starts with `{{`, but is not a JSON object")))?;
    let mut named = members.iter().filter(|(key, _)| *key == name || members.len() == 1);
    match (named.next(), named.next()) {
        (Some((_, value)), None) => Ok((*value).to_owned()),
        _ => Err(Diagnostic::error(format!("{file} is a JSON object without exactly one key `{name}`"))
            .hint("save the list itself, as in `[[1, 2], [3, 4]]`")
            .into()),
    }
}
