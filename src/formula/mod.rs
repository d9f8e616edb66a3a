//! Arithmetic over named sizes: array shapes, requirements, oracles, costs and growth curves.
//!
//! A formula has one tree and two readings: exact, in integers, and approximate, in `f64`. A
//! comparison is 1 or 0. A measure of a name, such as `len(x)` or `calls(M)`, is itself a name,
//! spelled just so, which the caller's environment resolves like any other.

mod exact;
mod parse;
mod real;
mod sides;
mod small;
#[cfg(test)]
mod tests;
mod token;
mod tree;

use std::ops::Range;

use num_bigint::BigInt;
use num_traits::Zero;

use crate::error::Diagnostic;
use crate::source::SourceFile;
use tree::{Node, Operator};

/// A parsed formula such as `n1 * n2 * b <= m`.
#[derive(Debug, Clone, PartialEq)]
pub struct Formula {
    text: String,
    /// In order of first mention. The tree refers to them by index.
    names: Vec<String>,
    root: Node,
}

/// Why a text is not a formula.
#[derive(Debug, Clone)]
pub struct FormulaError {
    pub message: String,
    /// The bytes of the formula's text that are at fault.
    pub range: Range<usize>,
    pub hint: Option<String>,
}

/// Why a formula has no exact value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum EvalError {
    /// The environment has no value for this name.
    Unknown(String),
    /// Such as a division by zero.
    Undefined(&'static str),
    /// A number on the way would be unreasonably long.
    TooLarge,
}

impl Formula {
    /// Parses `text`, which may mention only the names in `known`. A measure such as `calls(M)`
    /// must be in `known` under that spelling.
    pub fn parse(text: &str, known: &[&str]) -> Result<Formula, FormulaError> {
        let (root, names): (Node, Vec<String>) = parse::parse(text, known)?;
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

    /// The exact value. `/`, `sqrt` and `log2` round down, or up inside `ceil`.
    pub fn exact(&self, value_of: impl Fn(&str) -> Option<BigInt>) -> Result<BigInt, EvalError> {
        let lookup = |name: &String| value_of(name).ok_or_else(|| EvalError::Unknown(name.clone()));
        let values: Vec<BigInt> = self.names.iter().map(lookup).collect::<Result<_, _>>()?;
        exact::evaluate(&self.root, &values)
    }

    /// Whether the exact value is other than zero.
    pub fn holds(&self, value_of: impl Fn(&str) -> Option<BigInt>) -> Result<bool, EvalError> {
        Ok(!self.exact(value_of)?.is_zero())
    }

    /// The exact value without allocating, given the value at each index of [`Self::names`].
    /// `None` means only that [`Self::exact`] must be asked instead.
    #[inline]
    pub fn exact_small(&self, value_at: impl Fn(usize) -> i128) -> Option<i128> {
        small::evaluate(&self.root, &value_at)
    }

    /// The value in real arithmetic, where only `floor`, `ceil`, `lg` and `lgstar` round. It is
    /// not finite if it is undefined or a name has no value.
    pub fn real(&self, value_of: impl Fn(&str) -> Option<f64>) -> f64 {
        let values: Option<Vec<f64>> = self.names.iter().map(|name| value_of(name)).collect();
        values.map_or(f64::NAN, |values| real::evaluate(&self.root, &values))
    }
}

impl From<FormulaError> for Diagnostic {
    fn from(error: FormulaError) -> Diagnostic {
        error.hint.into_iter().fold(Diagnostic::error(error.message), Diagnostic::hint)
    }
}

impl std::fmt::Display for EvalError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            EvalError::Unknown(name) => write!(f, "`{name}` has no value"),
            EvalError::Undefined(reason) => f.write_str(reason),
            EvalError::TooLarge => f.write_str("a number in it is too large to compute"),
        }
    }
}
