//! Refuses a source that is too large, or whose brackets are too deep or do not pair, before the
//! parser recurses into it.

use std::sync::Arc;

use super::ast::Span;
use super::tokens::{Token, tokens};
use crate::error::{Diagnostic, Result};
use crate::source::SourceFile;

const MAX_SOURCE_BYTES: usize = 4 << 20;
const MAX_NESTING: usize = 64;

pub fn check(file: &Arc<SourceFile>) -> Result<()> {
    if file.text.len() > MAX_SOURCE_BYTES {
        let title: String = format!(
            "{} is larger than the limit of {} MiB for a source file",
            file.name,
            MAX_SOURCE_BYTES >> 20
        );
        return Err(Diagnostic::error(title).hint("split it into modules").into_limit());
    }
    check_brackets(file)?;
    check_conditions(file)
}

/// In `if if c { a } else { b } { ... }` the parser recurses with no bracket open.
fn check_conditions(file: &Arc<SourceFile>) -> Result<()> {
    let mut unfinished: usize = 0;
    let mut previous: &str = "";
    for (_, span) in tokens(&file.text).filter(|&(token, _)| token != Token::Comment) {
        let text: &str = &file.text[span.range()];
        match text {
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
        previous = text;
    }
    Ok(())
}

fn check_brackets(file: &Arc<SourceFile>) -> Result<()> {
    let mut open: Vec<Span> = Vec::new();
    // The first pair of braces whose indentation differs is the best guess at where one is missing.
    let mut suspect: Option<Span> = None;
    for (token, span) in tokens(&file.text) {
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
                let found: &str = &file.text[span.range()];
                let Some(opener) = open.pop() else {
                    let title: String = format!("this `{found}` closes nothing");
                    return Err(Diagnostic::error(title)
                        .label(file, span.range(), "")
                        .hint("remove it")
                        .into());
                };
                if found != closer(file, opener) {
                    return Err(unclosed(file, opener).label(file, span.range(), "before this").into());
                }
                if suspect.is_none() && found == "}" && indentation(file, opener) != indentation(file, span) {
                    suspect = Some(opener);
                }
            }
            _ => {}
        }
    }
    open.pop().map_or(Ok(()), |opener| Err(unclosed(file, suspect.unwrap_or(opener)).into()))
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
