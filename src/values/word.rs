//! Spells words of symbols as text, and reads them back.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::spelling::{excerpt, extension, unquoted};
use crate::error::{Diagnostic, Error, Result};
use crate::machine::{Conventions, MAX_SYMBOLS, Machine, Symbol};

/// The symbols side by side, or with spaces between them if any is longer than a character.
pub fn spell(machine: &Machine, cells: &[u8]) -> String {
    let is_long: Vec<bool> = machine.alphabet.iter().map(|name| name.chars().count() != 1).collect();
    let gap: &str = if cells.iter().any(|&cell| is_long[usize::from(cell)]) { " " } else { "" };
    let mut text: String = String::with_capacity(cells.len());
    for (index, &cell) in cells.iter().enumerate() {
        text.push_str(if index == 0 { "" } else { gap });
        text.push_str(&machine.alphabet[usize::from(cell)]);
    }
    text
}

/// Whether a spreadsheet would run a cell with this text.
pub fn is_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@'])
}

/// A word's own apostrophe is guarded too, so that the guard can be told from it.
fn needs_guard(word: &str) -> bool {
    is_formula(word) || word.starts_with('\'')
}

/// A word as a cell of a table, where an apostrophe keeps it text.
pub fn to_cell(word: &str) -> String {
    format!("{}{word}", if needs_guard(word) { "'" } else { "" })
}

/// The word in a file, without the quoting that the file's type puts around it.
pub(super) fn from_file<'a>(file: &str, text: &'a str) -> Cow<'a, str> {
    let text: &str = text.trim_start_matches('\u{feff}').trim();
    let inside: Option<&str> = unquoted(text);
    match extension(file).as_str() {
        "json" => serde_json::from_str(text).map_or(Cow::Borrowed(text), Cow::Owned),
        "csv" | "tsv" => {
            let cell: String = inside.map_or_else(|| text.to_owned(), |inside| inside.replace("\"\"", "\""));
            let guarded: Option<&str> = cell.strip_prefix('\'').filter(|word| needs_guard(word));
            Cow::Owned(guarded.unwrap_or(&cell).to_owned())
        }
        _ => Cow::Borrowed(inside.unwrap_or(text)),
    }
}

/// An input word, and the cell that its head starts on.
#[derive(Debug, Clone, Default)]
pub(super) struct Word {
    pub cells: Vec<Symbol>,
    pub head: usize,
}

/// Reads the word for the input `name`. A machine with an open alphabet gains the symbols it lacks.
pub(super) fn read(
    machine: &mut Cow<Machine>,
    name: &str,
    text: &str,
    allowed: Option<&[Symbol]>,
) -> Result<Word> {
    let conventions: Conventions = machine.signature.conventions.clone();
    let names = machine.alphabet.iter().cloned().zip((0..).map(Symbol::new).take(machine.alphabet.len()));
    let mut symbols: FxHashMap<String, Symbol> = names.collect();
    let spaced: bool = symbols.keys().any(|name| name.chars().count() > 1)
        && !symbols.contains_key(" ")
        && text.split(' ').all(|piece| symbols.contains_key(piece));
    let pieces: Box<dyn Iterator<Item = &str>> =
        if spaced { Box::new(text.split(' ')) } else { Box::new(text.split_inclusive(|_| true)) };

    let mut word: Word = Word::default();
    let mut head: Option<usize> = None;
    for (position, piece) in (1..).zip(pieces) {
        let is = |special: Option<char>| special.is_some_and(|special| piece.chars().eq([special]));
        let symbol: Option<Symbol> = match symbols.get(piece) {
            _ if is(conventions.head_marker) => {
                head.get_or_insert(word.cells.len());
                continue;
            }
            _ if is(conventions.blank_alias) => Some(Symbol::BLANK),
            None if conventions.open_alphabet => {
                symbols.insert(piece.to_owned(), add_symbol(machine, piece)?);
                Some(symbols[piece])
            }
            known => known.copied(),
        };
        match symbol.filter(|symbol| allowed.is_none_or(|allowed| allowed.contains(symbol))) {
            Some(symbol) => word.cells.push(symbol),
            None => return Err(not_allowed(machine, name, piece, position, allowed)),
        }
    }
    Ok(Word { head: head.unwrap_or(0), ..word })
}

fn add_symbol(machine: &mut Cow<Machine>, spelling: &str) -> Result<Symbol> {
    let index: usize = machine.alphabet.len();
    if index == MAX_SYMBOLS {
        let title: String = format!("the input takes the alphabet past the limit of {MAX_SYMBOLS} symbols");
        return Err(Diagnostic::error(title).into_limit());
    }
    machine.to_mut().alphabet.push(spelling.to_owned());
    Ok(Symbol::new(index))
}

fn not_allowed(
    machine: &Machine,
    name: &str,
    piece: &str,
    position: usize,
    allowed: Option<&[Symbol]>,
) -> Error {
    let indices =
        (0..machine.alphabet.len()).filter(|&i| allowed.is_none_or(|a| a.contains(&Symbol::new(i))));
    let choices: Vec<String> =
        indices.map(|index| format!("`{}`", excerpt(&machine.alphabet[index]))).collect();
    Diagnostic::error(format!(
        "symbol {position} of `{name}` is `{}`, which is not allowed there",
        excerpt(piece)
    ))
    .hint(format!("`{name}` is a word of the symbols {}", choices.join(", ")))
    .into()
}

/// The symbol that a type's layout needs.
pub(super) fn symbol(machine: &Machine, spelling: &str) -> Result<Symbol> {
    let found: Option<Symbol> = machine.symbol(spelling).filter(|&symbol| symbol != Symbol::BLANK);
    found.ok_or_else(|| {
        Error::invalid(format!("the machine's values need the symbol `{spelling}`, which its alphabet lacks"))
    })
}
