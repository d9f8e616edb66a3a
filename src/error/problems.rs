//! Collects messages, for work that goes on after an error.

use super::diagnostic::Diagnostic;
use super::failure::{Error, ErrorKind, Result};

/// More errors than this are not read, and no more warnings either.
const MOST: usize = 50;

#[derive(Debug, Clone, Default)]
pub struct Problems {
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// Errors so far, with those that were repeats or did not fit.
    pub count: usize,
    limit_reached: bool,
}

impl Problems {
    pub fn error(&mut self, error: Diagnostic) {
        if !self.is_full() && !self.errors.contains(&error) {
            self.errors.push(error);
        }
        self.count += 1;
    }

    pub fn add(&mut self, error: Error) {
        let is_limit: bool = error.kind() == ErrorKind::Limit;
        error.diagnostics.into_iter().for_each(|diagnostic| self.error(diagnostic));
        self.limit_reached |= is_limit;
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        if self.warnings.len() < MOST && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Whether further errors would be dropped.
    pub fn is_full(&self) -> bool {
        self.limit_reached || self.count >= MOST
    }

    /// Puts each file's messages in the order of its text.
    pub fn sort(&mut self) {
        for messages in [&mut self.errors, &mut self.warnings] {
            let place = |message: &Diagnostic| {
                message.labels.first().map(|label| (label.file.name.clone(), label.range.start))
            };
            let files: Vec<Option<String>> =
                messages.iter().map(|m| place(m).map(|(file, _)| file)).collect();
            messages.sort_by_cached_key(|message| {
                let (file, start) = place(message).unzip();
                (files.iter().position(|other| *other == file), start)
            });
        }
    }

    /// All the errors as one, if there are any.
    pub fn verdict(&self) -> Result<()> {
        let kind = if self.limit_reached { ErrorKind::Limit } else { ErrorKind::Invalid };
        if self.errors.is_empty() { Ok(()) } else { Err(Error::new(kind, self.errors.clone())) }
    }
}
