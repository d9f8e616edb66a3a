//! Rewrites a matrix as other systems write it, into brackets or rows that the readers here know.

use std::borrow::Cow;

use super::heading::MAX_ROWS;
use super::number::truth;
use crate::error::{Diagnostic, Result};

/// What Python prints around an array.
const WRAPPERS: [&str; 6] = ["array(", "np.array(", "numpy.array(", "matrix(", "Matrix(", "tensor("];

/// The text as lists in square brackets, if it is lists in any notation.
pub(super) fn lists(text: &str) -> Option<Cow<'_, str>> {
    let text: &str = text.trim_start();
    let text: &str = text.trim_end_matches(|c: char| c == ';' || c.is_whitespace());
    if let Some(inner) = WRAPPERS.iter().find_map(|wrapper| text.strip_prefix(wrapper)) {
        let (lists, tail): (&str, &str) = inner.split_at(inner.rfind(']')? + 1);
        let is_closed: bool = tail.ends_with(')') && tail.trim_start().starts_with([',', ')']);
        return is_closed.then_some(lists.into());
    }
    if is_braced(text) {
        return Some(text.replace('{', "[").replace('}', "]").into());
    }
    let inner: &str = text.strip_prefix('[')?;
    Some(match inner.strip_suffix(']').filter(|inner| inner.contains(';') && !inner.contains('[')) {
        Some(rows) => matlab(rows).into(),
        None => text.into(),
    })
}

/// Whether braces open lists, as in Mathematica and C, and not a JSON object.
pub(super) fn is_braced(text: &str) -> bool {
    let opens_a_list = |c: char| c.is_ascii_digit() || "{-".contains(c);
    text.strip_prefix('{')
        .is_some_and(|inner| inner.trim_start().starts_with(opens_a_list) || starts_with_truth(inner))
}

pub(super) fn starts_with_truth(text: &str) -> bool {
    text.trim_start().split([',', ' ', '\n', ']', '}']).next().is_some_and(|word| truth(word).is_some())
}

/// In MATLAB and Julia, a semicolon or a line break ends a row.
fn matlab(rows: &str) -> String {
    let rows = rows.split([';', '\n']).filter(|row| !row.trim().is_empty());
    let mut lists: String = "[".to_owned();
    rows.for_each(|row| lists.extend(["[", row, "]"]));
    lists + "]"
}

/// The lists after `NAME =`, as a script or `tmc run` has them.
pub(super) fn assigned(text: &str) -> Option<Cow<'_, str>> {
    let (name, value): (&str, &str) = text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_')?);
    lists(value.trim_start().strip_prefix('=').filter(|_| name.starts_with(char::is_alphabetic))?)
}

pub(super) fn is_printed_by_r(text: &str) -> bool {
    text.lines().take(MAX_ROWS).any(|line| line.trim().starts_with("[1,] "))
}

/// The rows without the prompt and the labels `[1,]` and `[,1]`, if this is a matrix as R prints it.
pub(super) fn printed_by_r(file: &str, text: &str) -> Result<Option<String>> {
    if !is_printed_by_r(text) {
        return Ok(None);
    }
    let mut rows: String = String::new();
    let mut count: usize = 0;
    for (number, line) in (1usize..).zip(text.lines().map(str::trim_start)) {
        match line.strip_prefix('[').and_then(|rest| rest.split_once(",]")) {
            Some((label, cells)) if label.parse() == Ok(count + 1) => {
                rows.push_str(cells);
                count += 1;
            }
            _ if line.is_empty() || (count == 0 && (line.starts_with("[,") || line.starts_with("> "))) => {}
            None if count == 0 => rows.push_str(line),
            _ => {
                let title: String = format!("row {number} of {file} is not `[{},]`, the next row", count + 1);
                let hint: &str = "R wraps and shortens what it prints: save the matrix with \
                                  `write.csv(a, \"a.csv\", row.names=FALSE)`";
                return Err(Diagnostic::error(title).hint(hint).into());
            }
        }
        rows.push('\n');
    }
    Ok(Some(rows))
}
