//! Reads numbers from text: as typed on the command line, or as people and programs save them.

mod brackets;
mod cells;
mod dialect;
mod heading;
mod labels;
mod latex;
mod market;
mod netpbm;
mod notation;
mod npy;
pub mod number;
mod row;
mod table;

use std::borrow::Cow;

use num_bigint::BigInt;

pub use self::labels::Dropped;
use super::grid::Grid;
use super::sizes::Sizes;
use super::spelling::{excerpt, extension, unquoted};
use crate::error::{Diagnostic, Error, Result};
use crate::formula::Formula;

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

/// The same matrix as text, if these bytes are in one of the binary formats.
pub fn binary_as_text(file: &str, bytes: &[u8]) -> Result<Option<String>> {
    if npy::is_array(bytes) {
        npy::as_text(file, bytes).map(Some)
    } else if netpbm::is_picture(file, bytes) {
        netpbm::raw_as_text(file, bytes)
    } else {
        Ok(None)
    }
}

/// The content of a file that was given for the input `name`. The file's name may say what to drop.
pub(super) fn file(name: &str, file: &str, text: &str, notes: &mut Vec<Diagnostic>) -> Result<Grid> {
    let (file, dropped) = Dropped::split(file);
    let text: &str = text.trim_start_matches('\u{feff}');
    if let Some(grid) = marked(name, file, text, notes)? {
        if dropped != Dropped::default() {
            return Err(Error::invalid(format!("{file} is not a table, so it has no labels to drop")));
        }
        return Ok(grid);
    }
    if matches!(extension(file).as_str(), "mtx" | "pbm" | "pgm") {
        let error = Diagnostic::error(format!("{file} lacks the first line that its format has"));
        return Err(error
            .hint("that is `%%MatrixMarket matrix ...`, `P1` or `P2`. A plain table needs another name")
            .into());
    }
    if latex::is_matrix(text) {
        return latex::read(file, text, dropped, notes);
    }
    let rows: Option<String> = notation::printed_by_r(file, text)?;
    table::read(file, rows.as_deref().unwrap_or(text), dropped, notes)
}

/// Reads a format that opens with a mark of its own, perhaps under a title.
fn marked(name: &str, file: &str, text: &str, notes: &mut Vec<Diagnostic>) -> Result<Option<Grid>> {
    if text.trim_start().starts_with('{') && !notation::is_braced(text.trim_start()) {
        return brackets::read(file, brackets::member(name, file, text)?).map(Some);
    }
    if notation::is_printed_by_r(text) {
        return Ok(None);
    }
    let mut rest: &str = text;
    let mut titles: Vec<Diagnostic> = Vec::new();
    for (row, line) in (1..).zip(text.split_inclusive('\n').take(heading::MAX_ROWS)) {
        let lists: Option<Cow<str>> = notation::lists(rest).or_else(|| notation::assigned(rest.trim_start()));
        let grid = if let Some(lists) = lists.filter(|lists| brackets::opens(lists)) {
            brackets::read(file, &lists)?
        } else if market::is_banner(line) {
            market::read(file, rest, row)?
        } else if netpbm::is_picture(file, rest.trim_start().as_bytes()) {
            netpbm::read(file, rest.trim_start())?
        } else if line.trim().is_empty() || (heading::has_word(line) && !line.contains('[')) {
            titles.extend((!line.trim().is_empty()).then(|| heading::skipped(file, row, line.trim())));
            rest = &rest[line.len()..];
            continue;
        } else {
            break;
        };
        notes.extend(titles);
        return Ok(Some(grid));
    }
    Ok(None)
}
