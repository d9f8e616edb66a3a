//! A message, with the places that it points at.

use std::ops::Range;
use std::sync::Arc;

use crate::source::SourceFile;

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
}
