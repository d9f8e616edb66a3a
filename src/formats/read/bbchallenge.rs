//! The one-line format of the busy beaver community, such as `1RB1LB_1LA1RZ`, and its older spellings.

use std::sync::Arc;

use super::builder::{Action, Builder, DeadEnd, line_span, numbered};
use super::pieces::quoted;
use crate::error::{Diagnostic, Error, Result};
use crate::formats::format::{Imported, machine_name};
use crate::machine::{Move, StateId, Symbol, Verdict};
use crate::source::SourceFile;
use crate::wording::counted;

const MAX_ROWS: usize = 26;
const MAX_COLUMNS: usize = 10;

struct Cell<'a> {
    text: &'a str,
    /// What stands between the cell before and this one.
    gap: &'a str,
    /// The digit written, the move and the next state's letter. `None` for `---`, `...` and `1R-`.
    action: Option<(u8, Move, char)>,
}

/// The first machine of a file.
pub fn read(file: &Arc<SourceFile>) -> Result<Imported> {
    let at = |message: Diagnostic, line: usize| message.label(file, line_span(file, line), "");
    let mut lines = lines(file);
    let line = lines.next().ok_or_else(|| at(Diagnostic::error("the file holds no machine"), 1))?;
    let mut imported = read_line(file, line)?;
    imported.machine.name = machine_name(file);
    if let Some(other) = lines.next() {
        let warning = at(Diagnostic::warning("only the machine on the first line is read"), other);
        imported.warnings.insert(0, warning.hint("`tmc run --all` runs each machine of a list"));
    }
    Ok(imported)
}

/// The lines that should hold a machine: all but remarks, and the names above the columns of a list.
pub fn lines(file: &SourceFile) -> impl Iterator<Item = usize> {
    let is_remark = |text: &str| text.is_empty() || text.starts_with(['#', ';']) || text.starts_with("//");
    let lines =
        || numbered(file).map(|(line, text)| (line, text.trim())).filter(move |(_, text)| !is_remark(text));
    let is_heading = |(_, text): (usize, &str)| {
        !text.starts_with(|c: char| c.is_ascii_digit()) && !resembles_cell(text) && !holds_cell(text)
    };
    let has_heading = lines().nth(1).is_some() && lines().next().is_some_and(is_heading);
    lines().skip(usize::from(has_heading)).map(|(line, _)| line)
}

/// A line from its machine on, if there is one. Lists put numbers and names before it.
pub fn after_columns(line: &str) -> Option<&str> {
    let mut words = line.split(|c: char| !c.is_alphanumeric() && !"_-.".contains(c));
    let word = words.find(|word| holds_cell(word))?;
    let (before, machine) = line.split_at(word.as_ptr().addr() - line.as_ptr().addr());
    // Before a lone cell, any word may be a mistyped cell.
    (word.len() >= 6 || !before.contains(|c: char| c.is_alphabetic() || "-.?".contains(c))).then_some(machine)
}

fn holds_cell(text: &str) -> bool {
    text.as_bytes().windows(3).any(|cell| matches!(cell, [b'0'..=b'9', b'L' | b'R', b'A'..=b'Z']))
}

/// The machine on a line, named by its own text.
pub fn read_line(file: &Arc<SourceFile>, line: usize) -> Result<Imported> {
    let mut builder: Builder = Builder::new(file, '0');
    builder.conventions.open_alphabet = false;
    builder.conventions.no_verdicts = true;
    let text = file.text[line_span(file, line)].trim_start_matches('\u{feff}');
    let text = after_columns(text).filter(|_| !text.starts_with("---")).unwrap_or(text);

    let cells: Vec<Cell> = cells(file, text)?;
    let rows: Vec<&[Cell]> = rows(&cells);
    let columns: usize = rows.first().map_or(0, |row| row.len());
    if let Some((index, row)) = rows.iter().enumerate().find(|(_, row)| row.len() != columns) {
        let title: String = format!("the rows differ in length: row {} has {}", index + 1, count(row.len()));
        return Err(fault(file, row[0].text, title).hint(format!("the first has {}", count(columns))).into());
    }
    if !(1..=MAX_ROWS).contains(&rows.len()) || columns > MAX_COLUMNS {
        let title: String = format!("a machine has 1 to {MAX_ROWS} rows of at most {MAX_COLUMNS} cells");
        return Err(builder.error(line, title).into());
    }

    let row_texts = rows.iter().map(|row| row.iter().map(|cell| cell.text).collect::<String>());
    builder.name = row_texts.collect::<Vec<String>>().join("_");
    for digit in ('0'..='9').take(columns) {
        builder.symbol(digit, line)?;
    }
    for letter in ('A'..='Z').take(rows.len()) {
        builder.state(&letter.to_string(), line)?;
    }
    for (index, row) in rows.iter().enumerate() {
        for (column, cell) in row.iter().enumerate() {
            add(&mut builder, StateId::new(index), Symbol::new(column), cell, line)?;
        }
    }
    Ok(builder.finish(StateId(0)))
}

fn count(cells: usize) -> String {
    counted(cells as u64, "cell")
}

/// An error at a piece of the file's own text.
fn fault(file: &Arc<SourceFile>, piece: &str, title: String) -> Diagnostic {
    let start: usize = piece.as_ptr().addr() - file.text.as_ptr().addr();
    Diagnostic::error(title).label(file, start..start + piece.len(), "")
}

/// The cells of a line, up to any remarks such as `Halt 107 13`.
fn cells<'a>(file: &Arc<SourceFile>, mut rest: &'a str) -> Result<Vec<Cell<'a>>> {
    let mut cells: Vec<Cell> = Vec::new();
    while cells.len() <= MAX_ROWS * MAX_COLUMNS {
        let after: &str = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '_' || c == ';');
        let gap: &str = &rest[..rest.len() - after.len()];
        let text: &str = &after[..after.char_indices().nth(3).map_or(after.len(), |(end, _)| end)];
        let action: Option<(u8, Move, char)> = match *text.as_bytes() {
            [digit @ b'0'..=b'9', direction @ (b'L' | b'R'), letter @ b'A'..=b'Z'] => {
                Some((digit - b'0', if direction == b'L' { Move::Left } else { Move::Right }, letter.into()))
            }
            [] => break,
            _ if starts_remark(&cells, gap, after) => break,
            [b'-', b'-', b'-'] | [b'.', b'.', b'.'] | [b'0'..=b'9', b'L' | b'R', b'-'] => None,
            _ => {
                let hint: &str =
                    "a cell is a digit, `L` or `R`, and a capital letter, such as `1RB`; or `---`";
                return Err(fault(file, text, format!("{} is not a cell", quoted(text))).hint(hint).into());
            }
        };
        cells.push(Cell { text, gap, action });
        rest = &after[text.len()..];
    }
    Ok(cells)
}

/// Whether the machine ends before `rest`. A word that has a cell after it is no remark.
fn starts_remark(cells: &[Cell], gap: &str, rest: &str) -> bool {
    let mut words = rest.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty());
    let (word, next) = (words.next().unwrap_or(""), words.next().unwrap_or(""));
    let is_cell = |word: &str| word.len() == 3 && (holds_cell(word) || word == "---");
    let cells_touch = cells.get(1).is_some_and(|cell| cell.gap.is_empty());
    let is_set_off = match rest.as_bytes() {
        [b',', ..] => !is_cell(word),
        [b'|' | b'"' | b'&', ..] => true,
        [b'.', b'.', b'.', ..] => gap.ends_with(char::is_whitespace) && cells_touch && !holds_cell(word),
        _ => gap.ends_with(char::is_whitespace) && !resembles_cell(word),
    };
    is_set_off && !is_cell(next)
}

/// Whether a text is more likely a mistyped cell than the start of a remark.
fn resembles_cell(text: &str) -> bool {
    match *text.as_bytes() {
        [b'0'..=b'9', second, ..] if second.is_ascii_alphabetic() => true,
        [b'-', b'-', ..] | [_, b'L' | b'R', ..] | [b'L' | b'R', b'A'..=b'Z', ..] => true,
        _ => false,
    }
}

fn rows<'a>(cells: &'a [Cell<'a>]) -> Vec<&'a [Cell<'a>]> {
    let marked = |cell: &Cell| cell.gap.contains(['_', ';']);
    let narrow: &str = cells.get(1).map_or("", |cell| cell.gap);
    if cells.iter().any(marked) {
        cells.chunk_by(|_, next| !marked(next)).collect()
    } else if cells.iter().skip(1).any(|cell| cell.gap != narrow) {
        cells.chunk_by(|_, next| next.gap == narrow).collect()
    } else {
        // With nothing to mark the rows, there are two symbols unless a higher one is written.
        let highest: u8 = cells.iter().filter_map(|cell| Some(cell.action?.0)).max().unwrap_or(1);
        cells.chunks(usize::from(highest.max(1)) + 1).collect()
    }
}

fn add(builder: &mut Builder, state: StateId, read: Symbol, cell: &Cell, line: usize) -> Result<()> {
    let Some((digit, direction, letter)) = cell.action else {
        let name: String = builder.states[state.index()].name.clone();
        let reason: String = format!(
            "the cell for {name}{} is `{}`. Reaching it is a step, and scores that read it as `1RZ` may have one more mark",
            read.0, cell.text
        );
        return builder.dead_end(state, Some(read), DeadEnd { name: &name, reason }, line);
    };
    let symbols: usize = builder.alphabet().len();
    if usize::from(digit) >= symbols {
        let title: String = format!("`{}` writes {digit}, but a row has only {}", cell.text, count(symbols));
        return Err(Error::from(fault(&builder.file, cell.text, title)));
    }
    let name: String = letter.to_string();
    let halts: bool = builder.find_state(&name).is_none();
    let next: StateId = builder.state(&name, line)?;
    if halts {
        builder.states[next.index()].halt = Some(Verdict::Accept);
        if !matches!(letter, 'H' | 'Z') {
            builder.warn(builder.warning(line, format!("there is no row for `{letter}`, so it halts")));
        }
    }
    let action: Action = Action { read: Some(read), write: Some(Symbol(digit)), shift: Some(direction) };
    builder.rule(state, &[action], next, line)
}
