//! The one error type, and the messages that it carries.

mod problems;
mod render;
mod suggest;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::source::SourceFile;

pub use problems::Problems;
pub use suggest::{closest, did_you_mean};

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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

/// One message, such as a warning.
///
/// `Display` gives it as plain text, with source lines and carets where there are any.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) title: String,
    /// The first is the main one.
    pub(crate) labels: Vec<Label>,
    pub(crate) hints: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Label {
    pub file: Arc<SourceFile>,
    pub range: Range<usize>,
    pub message: String,
}

impl Diagnostic {
    /// What it says, without the place.
    pub fn title(&self) -> &str {
        &self.title
    }

    pub(crate) fn error(title: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Error, title: title.into(), labels: Vec::new(), hints: Vec::new() }
    }

    pub(crate) fn warning(title: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(title) }
    }

    pub(crate) fn note(title: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Note, ..Diagnostic::error(title) }
    }

    pub(crate) fn label(
        mut self,
        file: &Arc<SourceFile>,
        range: Range<usize>,
        message: impl Into<String>,
    ) -> Diagnostic {
        self.labels.push(Label { file: file.clone(), range, message: message.into() });
        self
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Diagnostic {
        self.hints.push(hint.into());
        self
    }

    /// This message as the refusal of something too large.
    pub(crate) fn into_limit(self) -> Error {
        Error::new(ErrorKind::Limit, vec![self])
    }
}
