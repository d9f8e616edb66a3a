//! What can be wrong with a formula.

use std::ops::Range;

use crate::error::Diagnostic;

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
    /// An index is out of range, as this says.
    Outside(String),
    /// Its quantifiers would take too long.
    TooMuchWork,
}

impl FormulaError {
    pub fn new(message: impl Into<String>, range: Range<usize>, hint: Option<String>) -> FormulaError {
        FormulaError { message: message.into(), range, hint }
    }
}

impl EvalError {
    /// Whether the formula may well have a value, which is out of reach.
    pub fn is_limit(&self) -> bool {
        matches!(self, EvalError::TooLarge | EvalError::TooMuchWork)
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
            EvalError::Outside(reason) => f.write_str(reason),
            EvalError::TooMuchWork => f.write_str("it is too much work to compute at this size"),
        }
    }
}
