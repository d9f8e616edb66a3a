//! Finds what separates the cells of a table, and splits it into rows.

use super::heading::has_word;
use super::number::{is_in_threes, truth};
use super::row::{Row, row};

/// The delimiter, or `None` for columns that are aligned with spaces.
pub(super) fn delimiter(text: &str, has_labels: bool) -> Option<u8> {
    // Titles and names may have any punctuation in them, so only lines of numbers get a say.
    let has_entry = |line: &str| {
        line.contains(|c: char| c.is_ascii_digit())
            || line.split(|c: char| !c.is_alphabetic()).any(|word| truth(word).is_some())
    };
    let numeric = |line: &&str| has_entry(line) && (has_labels || !has_word(line));
    let lines = text.lines().filter(|line| !line.starts_with('#')).filter(numeric).take(100);
    let sample: Vec<String> = lines.map(without_quoted_parts).collect();
    let has = |delimiter: char| sample.iter().any(|line| line.contains(delimiter));
    let inside_a_cell = |delimiter: char, space: char| {
        sample.iter().flat_map(|line| line.split(delimiter)).any(|cell| cell.trim().contains(space))
    };
    // Between tabs, `1 200` is more likely one number than two.
    let has_spaced_number =
        || sample.iter().flat_map(|line| line.split('\t')).any(|cell| is_in_threes(cell, &[' ']));
    if has(';') {
        Some(b';')
    } else if has('|') {
        Some(b'|')
    } else if has(',') && !inside_a_cell(',', '\t') {
        Some(b',')
    } else if has('\t') && (!inside_a_cell('\t', ' ') || has_spaced_number()) {
        Some(b'\t')
    } else if inside_a_cell('\n', ' ') || has('\t') {
        None
    } else {
        Some(b',')
    }
}

fn without_quoted_parts(line: &str) -> String {
    line.split('"').enumerate().map(|(index, part)| if index % 2 == 0 { part } else { "q" }).collect()
}

pub(super) fn rows(text: &str, delimiter: Option<u8>) -> Box<dyn Iterator<Item = Row> + '_> {
    let Some(delimiter) = delimiter else {
        let lines = (1..).zip(text.lines());
        let split = |(number, line): (usize, &str)| {
            let row: Row = row(number, line.split_whitespace()).filter(|row| !is_rule(row))?;
            Some(Row { may_be_prose: line.starts_with(char::is_alphabetic), ..row })
        };
        return Box::new(lines.filter_map(split));
    };
    let mut builder: csv::ReaderBuilder = csv::ReaderBuilder::new();
    let reader = builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    // The text is UTF-8 in memory and rows may differ in length, so no record can fail.
    let rows = reader.into_records().flatten().filter_map(|record| {
        let start: &csv::Position = record.position()?;
        let breaks =
            text.as_bytes()[start.byte() as usize..].iter().take_while(|byte| b"\r\n".contains(byte));
        row(start.line() as usize + breaks.filter(|&&byte| byte == b'\n').count(), record.iter())
    });
    // A spreadsheet draws no rules, so dashes in its cells stand for missing numbers.
    Box::new(rows.filter(move |row| !is_rule(row) || (delimiter != b'|' && row.cells.len() > 1)))
}

/// A line that is drawn between the rows of a printed table.
fn is_rule(row: &Row) -> bool {
    let is_drawn = |cell: &String| cell.bytes().all(|byte| b"-=+:`".contains(&byte));
    row.cells.iter().all(is_drawn) && row.cells.iter().any(|cell| cell.len() >= 3)
}
