//! Draws a message with its source lines and carets.

use std::fmt;

use codespan_reporting::diagnostic as report;
use codespan_reporting::files::SimpleFiles;
use codespan_reporting::term::{self, termcolor::Buffer};

use super::diagnostic::{Diagnostic, Label, Severity};

/// A longer line, such as a minified file, would bury the message.
const LONGEST_QUOTED_LINE: usize = 400;

impl Diagnostic {
    /// The message as lines of text, with terminal colours if asked.
    pub(crate) fn render(&self, colour: bool) -> String {
        let mut files: SimpleFiles<&str, &str> = SimpleFiles::new();
        let mut names: Vec<&str> = Vec::new();
        let mut message: report::Diagnostic<usize> = report::Diagnostic::new(match self.severity {
            Severity::Error => report::Severity::Error,
            Severity::Warning => report::Severity::Warning,
            Severity::Note => report::Severity::Note,
        })
        .with_message(&self.title);

        for (index, label) in self.labels.iter().enumerate() {
            if !is_quotable(label) {
                let line: usize = label.file.line_of(label.range.start);
                message.notes.push(format!("at {}:{line} {}", label.file.name, label.message));
                continue;
            }
            let known: Option<usize> = names.iter().position(|&name| name == label.file.name);
            let file: usize = known.unwrap_or_else(|| {
                names.push(&label.file.name);
                files.add(&label.file.name, &label.file.text)
            });
            let style: report::LabelStyle =
                if index == 0 { report::LabelStyle::Primary } else { report::LabelStyle::Secondary };
            message
                .labels
                .push(report::Label::new(style, file, label.range.clone()).with_message(&label.message));
        }
        message.notes.extend(self.hints.iter().map(|hint| format!("hint: {hint}")));

        let mut buffer: Buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
        match term::emit_to_write_style(&mut buffer, &term::Config::default(), &files, &message) {
            Ok(()) => format!("{}\n", String::from_utf8_lossy(buffer.as_slice()).trim_end()),
            Err(_) => format!("error: {}\n", self.title),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(false).trim_end())
    }
}

fn is_quotable(label: &Label) -> bool {
    let line: usize = label.file.line_of(label.range.start);
    label.file.line_range(line).is_some_and(|range| range.len() <= LONGEST_QUOTED_LINE)
}
