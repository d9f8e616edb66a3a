//! The names that a formula may mention, and what sort of value each has.

use std::fmt;
use std::ops::Range;

use super::errors::FormulaError;
use crate::error::did_you_mean;

/// A hint lists no more names than this.
const MOST_CHOICES: usize = 24;

#[derive(Debug, Clone, PartialEq)]
pub enum Sort {
    /// An integer. A condition is 1 or 0, and a symbol is its [`symbol_number`].
    Number,
    Complex,
    /// So many axes of such entries. A list or a word has one.
    Array(usize, Box<Sort>),
}

#[derive(Debug, Clone, Default)]
pub struct Scope {
    pub(super) names: Vec<(String, Sort)>,
    /// Names that have no value here, each with the reason.
    pub(super) barred: Vec<(String, String)>,
    /// The indices of a definition such as `t[j, i] = ...`.
    pub(super) indices: Vec<String>,
}

impl Sort {
    pub fn array(axes: usize, entry: Sort) -> Sort {
        Sort::Array(axes, Box::new(entry))
    }

    pub fn word() -> Sort {
        Sort::array(1, Sort::Number)
    }

    /// The sort that both can be taken as. A number is also a complex number.
    pub(super) fn common(&self, other: &Sort) -> Option<Sort> {
        match (self, other) {
            (Sort::Number, Sort::Complex) | (Sort::Complex, Sort::Number) => Some(Sort::Complex),
            _ => (self == other).then(|| self.clone()),
        }
    }

    /// For a part of a formula that is of this sort.
    pub(super) fn mismatch(&self, wanted: &Sort, text: &str, range: Range<usize>) -> FormulaError {
        let part = &text[range.clone()];
        let hint = match (self, wanted) {
            (Sort::Complex, Sort::Number) => Some(format!("its parts are `re({part})` and `im({part})`")),
            (Sort::Array(..), Sort::Number | Sort::Complex) => {
                Some(format!("write `{part}[...]` for an entry, or give the tape a type such as `nat`"))
            }
            _ => None,
        };
        FormulaError::new(format!("`{part}` is {self}, but {wanted} is needed here"), range, hint)
    }
}

impl Scope {
    pub fn of_numbers(names: &[&str]) -> Scope {
        let names = names.iter().map(|&name| (name.to_owned(), Sort::Number));
        Scope { names: names.collect(), ..Scope::default() }
    }

    /// A measure such as `len(x)` is added under just that spelling.
    pub fn add(&mut self, name: impl Into<String>, sort: Sort) {
        self.names.push((name.into(), sort));
    }

    /// Gives the hint for a name that a user may well try.
    pub fn bar(&mut self, name: impl Into<String>, reason: impl Into<String>) {
        self.barred.push((name.into(), reason.into()));
    }

    pub fn set_indices(&mut self, indices: &[String]) {
        self.indices = indices.to_vec();
    }

    pub(super) fn sort(&self, name: &str) -> Option<&Sort> {
        self.names.iter().find(|(known, _)| known == name).map(|(_, sort)| sort)
    }

    /// A hint for an unknown name. Of many choices, it offers those of the same form, such as `len(...)`.
    pub(super) fn suggest(&self, name: &str) -> String {
        let is_alike = |known: &&str| {
            self.names.len() <= MOST_CHOICES
                || known.rsplit_once('(').map(|form| form.0) == name.rsplit_once('(').map(|form| form.0)
        };
        did_you_mean(name, self.indices.iter().map(String::as_str).chain(self.names()).filter(is_alike))
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(|(name, _)| name.as_str())
    }
}

/// What a symbol is in a formula: a digit is its value, and any other its code point.
pub fn symbol_number(symbol: char) -> u32 {
    symbol.to_digit(10).unwrap_or(symbol.into())
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sort::Number => f.write_str("a number"),
            Sort::Complex => f.write_str("a complex number"),
            Sort::Array(1, entry) => match **entry {
                Sort::Number => f.write_str("a word or list"),
                Sort::Complex => f.write_str("a list of complex numbers"),
                Sort::Array(..) => f.write_str("a list of words"),
            },
            Sort::Array(axes, entry) if **entry == Sort::Complex => {
                write!(f, "a complex array with {axes} axes")
            }
            Sort::Array(axes, _) => write!(f, "an array with {axes} axes"),
        }
    }
}
