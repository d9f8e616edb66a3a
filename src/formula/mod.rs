//! Arithmetic over named values: array shapes, requirements, specifications, costs and growth curves.
//!
//! A formula has one tree and two readings: exact, in integers, and approximate, in `f64`. A
//! comparison is 1 or 0. A measure of a name, such as `len(x)` or `calls(M)`, is itself a name,
//! spelled just so, which the caller's environment resolves like any other.

mod arithmetic;
mod cursor;
mod datum;
mod errors;
mod exact;
mod parse;
mod real;
mod scope;
mod sides;
mod small;
#[cfg(test)]
mod tests;
mod token;
mod translate;
mod tree;

use std::ops::Range;

use logos::Logos;
use num_bigint::BigInt;
use num_traits::Zero;

pub use datum::{Array, Datum, Difference, indices_at, subscript};
pub use errors::{EvalError, FormulaError};
pub use scope::{Scope, Sort, symbol_number};
pub use small::Small;
pub use translate::Integers;

use crate::error::Diagnostic;
use crate::source::SourceFile;
use exact::Exact;
use token::Token;
use tree::{Comparison, Node, Operator};

/// A parsed formula such as `n1 * n2 * b <= m`.
#[derive(Debug, Clone, PartialEq)]
pub struct Formula {
    text: String,
    /// In order of first mention. The tree refers to them by index.
    names: Vec<String>,
    root: Node,
}

/// The right side of a definition, ready for each of its entries. They share one limit on their work.
pub struct Entries<'a> {
    exact: Exact<'a>,
    root: &'a Node,
}

impl Formula {
    /// Parses `text`, which may mention only the numbers in `known`. A measure such as `calls(M)`
    /// must be in `known` under that spelling.
    pub fn parse(text: &str, known: &[&str]) -> Result<Formula, FormulaError> {
        Formula::parse_in(text, &Scope::of_numbers(known))
    }

    /// Parses a number or a condition.
    pub fn parse_in(text: &str, scope: &Scope) -> Result<Formula, FormulaError> {
        Formula::parse_as(text, scope, &Sort::Number)
    }

    pub fn parse_as(text: &str, scope: &Scope, wanted: &Sort) -> Result<Formula, FormulaError> {
        let (root, names, sort) = parse::parse(text, scope)?;
        if sort.common(wanted).as_ref() != Some(wanted) {
            return Err(sort.mismatch(wanted, text, 0..text.len()));
        }
        Ok(Formula { text: text.to_owned(), names, root })
    }

    /// Parses a formula that a user typed. An error quotes it under `origin`, such as `--per`.
    pub fn parse_argument(origin: &str, text: &str, known: &[&str]) -> Result<Formula, Diagnostic> {
        Formula::parse(text, known).map_err(|error| {
            let range: Range<usize> = error.range.clone();
            Diagnostic::from(error).label(&SourceFile::new(origin, text), range, "")
        })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The names that it mentions, each once.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The name, if the formula is nothing more.
    pub fn as_name(&self) -> Option<&str> {
        matches!(self.root, Node::Name(_)).then(|| self.names[0].as_str())
    }

    /// Whether its value is true or false.
    pub fn is_condition(&self) -> bool {
        self.root.is_condition()
    }

    /// The two factors, if the formula is `x * y`, `x * x` or `x ^ 2`.
    pub fn as_product(&self) -> Option<(&str, &str)> {
        let Node::Binary(operator, operands) = &self.root else { return None };
        match (operator, &**operands) {
            (Operator::Multiply, [Node::Name(x), Node::Name(y)]) => Some((&self.names[*x], &self.names[*y])),
            (Operator::Power, [Node::Name(x), Node::Integer(power)]) if *power == BigInt::from(2) => {
                Some((&self.names[*x], &self.names[*x]))
            }
            _ => None,
        }
    }

    /// Given `name == other` for this name, the formula `other`, with the names and text of the whole.
    pub fn equated_with(&self, name: &str) -> Option<Formula> {
        let Node::Compare(first, rest) = &self.root else { return None };
        let [(Comparison::Equal, second)] = &rest[..] else { return None };
        let subject = Node::Name(self.names.iter().position(|known| known == name)?);
        let other =
            [(&**first, second), (second, &**first)].into_iter().find(|(side, _)| **side == subject)?.1;
        Some(Formula { root: other.clone(), ..self.clone() })
    }

    /// With a prefix such as `ring.` before every name, also inside measures.
    pub fn prefixed(&self, prefix: &str) -> Formula {
        let is_subject = |word: &str| {
            self.names.iter().any(|name| name.trim_end_matches(')').rsplit('(').next() == Some(word))
        };
        let rewrite = |text: &str| {
            let mut rewritten = text.to_owned();
            let words: Vec<_> =
                Token::lexer(text).spanned().filter(|(token, _)| *token == Ok(Token::Name)).collect();
            for (_, range) in words.into_iter().rev() {
                if is_subject(&text[range.clone()]) && !text[range.end..].trim_start().starts_with('(') {
                    rewritten.insert_str(range.start, prefix);
                }
            }
            rewritten
        };
        let names = self.names.iter().map(|name| rewrite(name)).collect();
        Formula { text: rewrite(&self.text), names, root: self.root.clone() }
    }

    /// The exact value, where all names are numbers. `/`, `sqrt` and `log2` round down, or up inside `ceil`.
    pub fn exact(&self, value_of: impl Fn(&str) -> Option<BigInt>) -> Result<BigInt, EvalError> {
        let lookup =
            |name: &String| value_of(name).map(Datum::Number).ok_or_else(|| EvalError::Unknown(name.clone()));
        self.number(&self.names.iter().map(lookup).collect::<Result<Vec<Datum>, _>>()?)
    }

    /// Whether the exact value is other than zero.
    pub fn holds(&self, value_of: impl Fn(&str) -> Option<BigInt>) -> Result<bool, EvalError> {
        Ok(!self.exact(value_of)?.is_zero())
    }

    /// The exact value, given a datum for each of [`Self::names`].
    pub fn number(&self, data: &[Datum]) -> Result<BigInt, EvalError> {
        Exact::new(data).number(&self.root)
    }

    pub fn entries<'a>(&'a self, data: &'a [Datum]) -> Entries<'a> {
        Entries { exact: Exact::new(data), root: &self.root }
    }

    /// `None` if the condition holds. Otherwise the comparison that fails, such as `7 <= 3, at i = 2`,
    /// or nothing if there is none.
    pub fn refutation(&self, data: &[Datum]) -> Result<Option<String>, EvalError> {
        sides::refutation(&mut Exact::new(data), &self.root)
    }

    /// What is used and what is allowed, for each inequality that the whole formula needs.
    pub fn bounds(&self, data: &[Datum]) -> Vec<(BigInt, BigInt)> {
        let mut exact = Exact::new(data);
        let values =
            |[used, allowed]: [&Node; 2]| Some((exact.number(used).ok()?, exact.number(allowed).ok()?));
        self.bound_nodes().into_iter().filter_map(values).collect()
    }

    /// The reading that does not allocate. Each of [`Self::names`] has a position among its values.
    pub fn small(&self, positions: &[usize]) -> Small {
        Small::new(&self.root, positions)
    }

    /// As [`Self::bounds`], in that reading.
    pub fn small_bounds(&self, positions: &[usize]) -> Vec<[Small; 2]> {
        self.bound_nodes().into_iter().map(|sides| sides.map(|side| Small::new(side, positions))).collect()
    }

    /// The formula in other integers, given one for each of [`Self::names`]. `None` unless it is simple.
    pub fn translate<T: Integers>(&self, names: &[T]) -> Option<T> {
        translate::translate(&self.root, names)
    }

    fn bound_nodes(&self) -> Vec<[&Node; 2]> {
        let mut found = Vec::new();
        sides::bounds(&self.root, &mut found);
        found
    }

    /// The value in real arithmetic, where only `floor`, `ceil`, `lg` and `lgstar` round. It is
    /// not finite if it is undefined or a name has no value.
    pub fn real(&self, value_of: impl Fn(&str) -> Option<f64>) -> f64 {
        let values: Option<Vec<f64>> = self.names.iter().map(|name| value_of(name)).collect();
        values.map_or(f64::NAN, |values| real::evaluate(&self.root, &values))
    }
}

impl Entries<'_> {
    /// With no indices, the whole value.
    pub fn at(&mut self, indices: &[usize]) -> Result<Datum, EvalError> {
        self.exact.indices.clear();
        self.exact.indices.extend(indices);
        self.exact.value(self.root)
    }
}
