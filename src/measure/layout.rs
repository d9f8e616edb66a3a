//! Numbers and tables as plain text.

use crate::source::is_showable;
pub use crate::wording::{counted, grouped};

/// A real number to four significant digits, or to the unit if it has more.
pub fn approximate(number: f64) -> String {
    match number.abs() {
        size if !size.is_finite() => "undefined".to_owned(),
        size if size >= 1e18 || (size < 1e-3 && size > 0.0) => format!("{number:.3e}"),
        size if size >= 1000.0 || size.fract() == 0.0 => {
            format!("{}{}", if number < 0.0 { "-" } else { "" }, grouped(size.round() as u64))
        }
        size => format!("{number:.*}", (3.0 - size.log10().floor()) as usize),
    }
}

/// Such as `12.5%`.
pub fn share(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole.max(1) as f64)
}

/// A user's text with its control characters spelled out, so that it stays on its line and can
/// go into XML.
pub fn plain(text: &str) -> String {
    let mut shown: String = String::with_capacity(text.len());
    for character in text.chars() {
        if is_showable(character) { shown.push(character) } else { shown.extend(character.escape_debug()) }
    }
    shown
}

/// The sentence that goes with every count from a run with oracles.
pub fn oracle_notice<'a>(names: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let names: Vec<&str> = names.into_iter().collect();
    let names: String = plain(&names.join(" and "));
    (!names.is_empty()).then(|| format!("An oracle answered the calls to {names}: they took no steps."))
}

/// Columns of text, aligned on the right unless their heading starts with `<`.
pub struct Table {
    left: Vec<bool>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A longer cell pushes its own row along, and widens no other.
    const WIDEST: usize = 64;

    pub fn new(headings: &[&str]) -> Table {
        let names: Vec<String> =
            headings.iter().map(|heading| plain(heading.trim_start_matches('<'))).collect();
        Table { left: headings.iter().map(|heading| heading.starts_with('<')).collect(), rows: vec![names] }
    }

    /// Adds a row, which may be short.
    pub fn push(&mut self, cells: Vec<String>) {
        self.rows.push(cells.iter().map(|cell| plain(cell)).collect());
    }

    pub fn render(&self, indent: &str) -> String {
        let width =
            |column: usize| self.rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max();
        let widths: Vec<usize> =
            (0..self.left.len()).map(|column| width(column).unwrap_or(0).min(Table::WIDEST)).collect();
        let line = |row: &Vec<String>| {
            let cells = row.iter().zip(&widths).zip(&self.left);
            let padded = cells.map(
                |((cell, &width), &left)| {
                    if left { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
                },
            );
            format!("{indent}{}\n", padded.collect::<Vec<String>>().join("  ").trim_end())
        };
        self.rows.iter().map(line).collect()
    }
}
