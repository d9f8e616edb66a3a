//! Refuses a source that is too large, or whose brackets are too deep or do not pair, before the
//! parser recurses into it.

use std::sync::Arc;

use super::ast::Span;
use super::tokens::{Token, code};
use crate::error::{Diagnostic, Result};
use crate::source::SourceFile;

const MAX_SOURCE_BYTES: usize = 4 << 20;
const MAX_NESTING: usize = 64;

/// A bracket that has no partner.
pub struct Unpaired {
    pub error: Diagnostic,
    pub bracket: Span,
}

pub fn check(file: &Arc<SourceFile>) -> Result<()> {
    check_size(file)?;
    let all = Span { start: 0, end: file.text.len() };
    match unpaired(file, &file.text, all)? {
        Some(Unpaired { error, .. }) => Err(error.into()),
        None => check_conditions(file, &file.text, all),
    }
}

pub fn check_size(file: &SourceFile) -> Result<()> {
    if file.text.len() > MAX_SOURCE_BYTES {
        let title: String = format!(
            "{} is larger than the limit of {} MiB for a source file",
            file.name,
            MAX_SOURCE_BYTES >> 20
        );
        return Err(Diagnostic::error(title).hint("split it into modules").into_limit());
    }
    Ok(())
}

/// In `if if c { a } else { b } { ... }` the parser recurses with no bracket open.
pub fn check_conditions(file: &Arc<SourceFile>, text: &str, within: Span) -> Result<()> {
    let mut unfinished: usize = 0;
    let mut previous: &str = "";
    for (_, span) in code(text, within) {
        let word: &str = &text[span.range()];
        match word {
            "if" if unfinished == MAX_NESTING => {
                return Err(Diagnostic::error(format!(
                    "conditions nest deeper than the limit of {MAX_NESTING}"
                ))
                .label(file, span.range(), "")
                .hint("name the inner part with `let`")
                .into_limit());
            }
            "if" => unfinished += 1,
            "{" if previous != "else" => unfinished = unfinished.saturating_sub(1),
            ";" => unfinished = 0,
            _ => {}
        }
        previous = word;
    }
    Ok(())
}

/// The first fault of the brackets in a stretch of `text`, which is the file's text with parts blanked out.
pub fn unpaired(file: &Arc<SourceFile>, text: &str, within: Span) -> Result<Option<Unpaired>> {
    let mut open: Vec<Span> = Vec::new();
    // The first pair of braces whose indentation differs is the best guess at where one is missing.
    let mut suspect: Option<Span> = None;
    for (token, span) in code(text, within) {
        let found: &str = &text[span.range()];
        match token {
            Token::Open if open.len() == MAX_NESTING => {
                return Err(Diagnostic::error(format!(
                    "brackets nest deeper than the limit of {MAX_NESTING}"
                ))
                .label(file, span.range(), "")
                .hint("move the inner part into a procedure")
                .into_limit());
            }
            Token::Open => open.push(span),
            Token::Close => {
                let Some(opener) = open.pop().filter(|&opener| found == "}" || closer(file, opener) != "}")
                else {
                    let error = Diagnostic::error(format!("this `{found}` closes nothing"));
                    let error = error.label(file, span.range(), "").hint("remove it");
                    return Ok(Some(Unpaired { error, bracket: span }));
                };
                if found != closer(file, opener) {
                    let error = unclosed(file, opener).label(file, span.range(), "before this");
                    return Ok(Some(Unpaired { error, bracket: opener }));
                }
                if suspect.is_none() && found == "}" && indentation(file, opener) != indentation(file, span) {
                    suspect = Some(opener);
                }
            }
            _ => {}
        }
    }
    let last = open.pop().map(|last| suspect.filter(|_| closer(file, last) == "}").unwrap_or(last));
    Ok(last.map(|bracket| Unpaired { error: unclosed(file, bracket), bracket }))
}

fn closer(file: &SourceFile, opener: Span) -> &'static str {
    match &file.text[opener.range()] {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}

fn unclosed(file: &Arc<SourceFile>, opener: Span) -> Diagnostic {
    Diagnostic::error(format!("this `{}` is never closed", &file.text[opener.range()]))
        .label(file, opener.range(), "opened here")
        .hint(format!("add the missing `{}`", closer(file, opener)))
}

fn indentation(file: &SourceFile, span: Span) -> usize {
    let start: usize = file.line_start(file.line_of(span.start));
    file.text[start..].bytes().take(200).take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}
