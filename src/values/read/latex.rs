//! Reads a matrix or a table in LaTeX: cells parted by `&`, and rows by `\\`.

use super::cells::Table;
use super::heading::MAX_ROWS;
use super::labels::Dropped;
use super::row::{Row, row};
use super::table;
use crate::error::{Diagnostic, Error, Result};
use crate::values::grid::Grid;
use crate::values::limits::{MAX_NUMBERS, too_many_numbers};
use crate::values::spelling::excerpt;

const DELIMITER: Option<u8> = Some(b'&');
const RULES: [&str; 4] = [r"\hline", r"\toprule", r"\midrule", r"\bottomrule"];
/// What may stand round a matrix without changing it.
const WRAPPING: [&str; 16] = [
    r"\left",
    r"\right",
    r"\begin",
    r"\end",
    "{equation}",
    "{equation*}",
    "{displaymath}",
    r"\[",
    r"\]",
    "$",
    "(",
    ")",
    "[",
    "]",
    ",",
    ".",
];

pub(super) fn is_matrix(text: &str) -> bool {
    let is_bare_row = |line: &str| {
        line.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '-') && line.contains('&')
    };
    environments(text).next().is_some()
        || (text.contains(r"\\") && text.trim_start().lines().next().is_some_and(is_bare_row))
}

/// Where each matrix or table begins, and the name of its environment.
fn environments(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let begins = text.match_indices(r"\begin{").filter_map(|(at, begin)| {
        let rest = &text[at + begin.len()..];
        Some((at, &rest[..rest.bytes().take(40).position(|byte| byte == b'}')?]))
    });
    begins.filter(|(_, name)| {
        matches!(*name, "array" | "tabular") || name.trim_end_matches('*').ends_with("matrix")
    })
}

pub(super) fn read(file: &str, text: &str, dropped: Dropped, notes: &mut Vec<Diagnostic>) -> Result<Grid> {
    table::check_size(file, text, DELIMITER)?;
    if text.matches(r"\\").count() > MAX_NUMBERS + MAX_ROWS {
        return Err(too_many_numbers(file));
    }
    let mut code = String::new();
    text.lines().for_each(|line| code.extend([without_comment(line), "\n"]));
    let mut found = environments(&code);
    let (body, may_have_labels) = match (found.next(), found.next()) {
        (None, _) => (code.as_str(), false),
        (Some((at, name)), None) => (body(file, &code, at, name, notes)?, !name.contains("matrix")),
        (Some(_), Some(_)) => return Err(Error::invalid(format!("{file} holds more than one matrix"))),
    };
    let rows = body
        .split(r"\\")
        .flat_map(|text| text.split(r"\cr"))
        .enumerate()
        .filter_map(|(index, text)| cells(index + 1, text));
    if may_have_labels || dropped != Dropped::default() {
        return table::with_headings(file, rows, DELIMITER, dropped, notes);
    }
    Table::read(file, rows, DELIMITER, 0).map(Table::into_grid)
}

fn without_comment(line: &str) -> &str {
    let mut percents = line.match_indices('%').map(|(at, _)| &line[..at]);
    // An odd number of backslashes escapes it.
    percents.find(|before| (before.len() - before.trim_end_matches('\\').len()) % 2 == 0).unwrap_or(line)
}

/// What is inside the environment that begins at `at`. Anything that could change it from outside gets a note.
fn body<'a>(
    file: &str,
    code: &'a str,
    at: usize,
    name: &str,
    notes: &mut Vec<Diagnostic>,
) -> Result<&'a str> {
    let (begin, end) = (format!(r"\begin{{{name}}}"), format!(r"\end{{{name}}}"));
    let unclosed = || Error::invalid(format!("{file} has no `{}`", excerpt(&end)));
    let (inside, after) = code[at + begin.len()..].split_once(&end).ok_or_else(unclosed)?;
    let before = code[..at].rsplit('=').next().unwrap_or_default();
    for outside in [before, after] {
        let rest = WRAPPING.iter().fold(outside.to_owned(), |rest, wrapping| rest.replace(wrapping, ""));
        if !rest.trim().is_empty() {
            notes.push(Diagnostic::note(format!(
                "skipped `{}` beside the matrix in {file}",
                excerpt(outside.trim())
            )));
        }
    }
    let inside = without_option(inside);
    Ok(if name.contains("matrix") { inside } else { without_group(inside) })
}

/// The text after an argument such as `[r]` or `[2pt]`.
fn without_option(text: &str) -> &str {
    let option = text.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    option.filter(|(option, _)| option.contains(char::is_alphabetic)).map_or(text, |(_, rest)| rest)
}

/// The text after an argument such as `{cc|c}` or `{*{3}{r}}`.
fn without_group(text: &str) -> &str {
    let text = text.trim_start();
    let mut depth = 0;
    for (at, character) in text.char_indices() {
        match character {
            '{' => depth += 1,
            '}' if depth == 1 => return &text[at + 1..],
            '}' if depth > 1 => depth -= 1,
            _ if depth == 0 => break,
            _ => {}
        }
    }
    text
}

fn cells(number: usize, text: &str) -> Option<Row> {
    let mut text = without_option(text).trim_start();
    while let Some(rest) = RULES.iter().find_map(|rule| text.strip_prefix(rule)) {
        text = rest.trim_start();
    }
    row(number, text.split('&').map(|cell| cell.trim().trim_matches(['$', '{', '}'])))
}
