//! Reads nested lists: JSON, and NumPy's printed form, which has spaces for commas.

use logos::Logos;

use super::notation::starts_with_truth;
use super::number;
use crate::error::{Diagnostic, Error, Result};
use crate::source::SourceFile;
use crate::values::grid::{Grid, position};
use crate::values::limits::{MAX_NUMBERS, too_many_numbers};
use crate::values::spelling::{entries, excerpt};

/// An array has at most 32 axes, and a complex entry adds one.
const MAX_DEPTH: usize = 33;

#[derive(Logos, Debug, Clone, Copy, PartialEq)]
#[logos(skip r"\s+")]
enum Token {
    #[token("[")]
    Open,
    #[token("]")]
    Close,
    #[token("{")]
    OpenObject,
    #[token("}")]
    CloseObject,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[regex(r#""([^"\\\n]|\\.)*""#)]
    Quoted,
    #[regex(r#"[^\s\[\]{},:"]+"#)]
    Bare,
}

/// Whether a text that starts with `[` goes on as a list does, and not as a heading like `[kg]`.
pub(super) fn opens(text: &str) -> bool {
    let first = text.trim_start_matches('[').trim_start();
    !first.starts_with(char::is_alphabetic) || starts_with_truth(first) || text.starts_with("[[")
}

/// The text of the member of a JSON object that has the input's name, or else of its only member.
/// It stays text, since a number that went through an `f64` would be rounded.
pub(super) fn member<'a>(name: &str, file: &str, text: &'a str) -> Result<&'a str> {
    serde_json::from_str::<serde::de::IgnoredAny>(text).map_err(|error| not_json(file, text, &error))?;
    let members = members(text);
    let mut named = members.iter().filter(|(key, _)| *key == name || members.len() == 1);
    match (named.next(), named.next()) {
        (Some((_, value)), None) => Ok(value),
        _ => Err(Diagnostic::error(format!("{file} is a JSON object without exactly one key `{name}`"))
            .hint("save the list itself, as in `[[1, 2], [3, 4]]`")
            .into()),
    }
}

fn not_json(file: &str, text: &str, error: &serde_json::Error) -> Error {
    let source = SourceFile::new(file, text);
    let line_start = source.line_start(error.line().max(1));
    let mut at = text.floor_char_boundary(line_start + error.column().saturating_sub(1));
    let message = error.to_string();
    let mut cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    if let Some(before) =
        text[..at].trim_end().strip_suffix(',').filter(|_| text[at..].starts_with([']', '}']))
    {
        (at, cause) = (before.len(), "trailing comma");
    }
    let line = source.line_of(at);
    let column = text[source.line_start(line)..at].chars().count() + 1;
    let title = format!("{file} is not valid JSON: {cause} at line {line}, column {column}");
    Diagnostic::error(title).label(&source, at..at, "").into()
}

/// The keys of a valid JSON object, each with the text of its value.
fn members(text: &str) -> Vec<(&str, &str)> {
    let mut members: Vec<(&str, &str)> = Vec::new();
    let (mut depth, mut key, mut start): (usize, &str, Option<usize>) = (0, "", None);
    for (token, span) in Token::lexer(text).spanned() {
        let Ok(token) = token else { continue };
        match (token, depth) {
            (Token::Quoted, 1) if start.is_none() => key = &text[span.start + 1..span.end - 1],
            (Token::Colon, 1) => start = Some(span.end),
            (Token::Comma | Token::CloseObject, 1) => {
                members.extend(start.take().map(|at| (key, &text[at..span.start])))
            }
            (Token::Open | Token::OpenObject, _) => depth += 1,
            (Token::Close | Token::CloseObject, _) => depth -= 1,
            _ => {}
        }
    }
    members
}

/// Several lists, one after another, are the rows of one.
pub(super) fn read(what: &str, text: &str) -> Result<Grid> {
    let mut reader: Reader = Reader { what, open: vec![List::default()], ..Reader::default() };
    for (token, span) in Token::lexer(text).spanned() {
        let spelling: &str = &text[span];
        match token {
            Ok(Token::Open) => reader.open()?,
            Ok(Token::Close) if reader.open.len() > 1 => reader.close()?,
            Ok(Token::Comma) => reader.comma()?,
            Ok(Token::Quoted) => reader.number(spelling[1..spelling.len() - 1].trim())?,
            Ok(Token::Bare) => reader.number(spelling)?,
            _ => return Err(reader.fault(&format!("`{}` is out of place", excerpt(spelling))).into()),
        }
    }
    if reader.open.len() > 1 {
        return Err(Diagnostic::error(format!("{what}: a `[` is never closed"))
            .hint("on the command line, a value with spaces in it needs quotes")
            .into());
    }
    let outermost: Option<usize> = Some(reader.open[0].items).filter(|&items| items != 1);
    let lengths: Vec<usize> = outermost.into_iter().chain(reader.lengths.into_iter().flatten()).collect();
    Ok(Grid { lengths, ..reader.grid })
}

#[derive(Default)]
struct Reader<'a> {
    what: &'a str,
    grid: Grid,
    /// The text as a whole, then the lists that are open.
    open: Vec<List>,
    /// For each depth, the length of the first list that was closed there.
    lengths: Vec<Option<usize>>,
    lists: usize,
}

#[derive(Default)]
struct List {
    items: usize,
    commas: usize,
    after_comma: bool,
}

impl Reader<'_> {
    fn open(&mut self) -> Result<()> {
        let depth: usize = self.open.len();
        if depth > MAX_DEPTH {
            let title: String = format!("{}: lists may nest at most {MAX_DEPTH} deep", self.what);
            return Err(Diagnostic::error(title).into_limit());
        }
        if depth > self.lengths.len() {
            if !self.grid.numbers.is_empty() {
                return Err(self.fault("there is a list where the entries before are numbers").into());
            }
            self.lengths.push(None);
        }
        self.lists += 1;
        if self.lists > 2 * MAX_NUMBERS {
            return Err(too_many_numbers(self.what));
        }
        self.open.push(List::default());
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        let list: List = self.open.pop().expect("the caller has checked");
        let expected: usize = *self.lengths[self.open.len() - 1].get_or_insert(list.items);
        if list.items != expected {
            let row: String = match self.path()[..] {
                [row] => format!("row {}", row + 1),
                ref path => format!("the list at {}", position(path)),
            };
            let (what, found): (&str, String) = (self.what, entries(list.items));
            return Err(Error::invalid(format!(
                "{what} is ragged: {row} has {found}, but the first has {expected}"
            )));
        }
        self.count_item()
    }

    fn comma(&mut self) -> Result<()> {
        let list: &mut List = self.innermost();
        if list.items == 0 || list.after_comma {
            return Err(self.fault("the entry is empty").into());
        }
        (list.commas, list.after_comma) = (list.commas + 1, true);
        Ok(())
    }

    fn number(&mut self, text: &str) -> Result<()> {
        if text == "..." {
            let hint: &str = "NumPy shortens what it prints: save the array with `savetxt`";
            return Err(self.fault("`...` stands for entries that are not there").hint(hint).into());
        }
        if self.grid.numbers.len() == MAX_NUMBERS {
            return Err(too_many_numbers(self.what));
        }
        // NumPy 2 prints a scalar in a list as `np.int64(7)`.
        let scalar: Option<(&str, &str)> =
            text.strip_prefix("np.").and_then(|rest| rest.strip_suffix(')')?.split_once('('));
        let text: &str = scalar.map_or(text, |(_, number)| number);
        self.grid.numbers.push(number::entry(text).map_err(|flaw| flaw.error(text, &self.place()))?);
        if self.open.len() <= self.lengths.len() {
            return Err(self.fault("there is a number where the entries before are lists").into());
        }
        self.count_item()
    }

    fn count_item(&mut self) -> Result<()> {
        let list: &mut List = self.innermost();
        if list.commas != 0 && list.commas != list.items {
            let hint: &str = "put a comma between all the entries of a list, or between none";
            return Err(self.fault("a comma is missing at or before this entry").hint(hint).into());
        }
        (list.items, list.after_comma) = (list.items + 1, false);
        Ok(())
    }

    fn innermost(&mut self) -> &mut List {
        self.open.last_mut().expect("the text as a whole stays open")
    }

    fn path(&self) -> Vec<usize> {
        self.open.iter().map(|list| list.items).skip(usize::from(self.open[0].items == 0)).collect()
    }

    fn place(&self) -> String {
        match self.path() {
            path if path.is_empty() => self.what.to_owned(),
            path => format!("{} of {}", position(&path), self.what),
        }
    }

    fn fault(&self, message: &str) -> Diagnostic {
        Diagnostic::error(format!("{}: {message}", self.place()))
    }
}
