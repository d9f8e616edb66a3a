//! The one error type.

use std::fmt;

use super::diagnostic::Diagnostic;

/// Why an operation failed: one or more messages, each naming a cause and a place.
///
/// `Display` gives them as plain text, with source lines and carets where there are any.
#[derive(Debug, Clone)]
pub struct Error {
    kind: ErrorKind,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

/// Whether the request was wrong, or only too large.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A bad program, machine file, option or input.
    Invalid,
    /// A stated limit was reached.
    Limit,
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, diagnostics: Vec<Diagnostic>) -> Error {
        Error { kind, diagnostics }
    }

    pub(crate) fn invalid(title: impl Into<String>) -> Error {
        Diagnostic::error(title).into()
    }

    /// Whether the request was wrong, or only too large.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error::new(ErrorKind::Invalid, vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let texts: Vec<String> = self.diagnostics.iter().map(|d| d.render(false)).collect();
        f.write_str(texts.join("\n").trim_end())
    }
}

impl std::error::Error for Error {}

impl Diagnostic {
    /// This message as the refusal of something too large.
    pub(crate) fn into_limit(self) -> Error {
        Error::new(ErrorKind::Limit, vec![self])
    }
}
