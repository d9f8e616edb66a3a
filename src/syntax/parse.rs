//! Parses a file or a choice.

use std::sync::Arc;

use pest::Parser;

use super::ast::{self, Span};
use super::errors::{self, Failure};
use super::grammar::{Grammar, Rule};
use super::pairs::{Builder, Pair, Parts};
use super::recover::{Mended, mend};
use super::{guard, tokens};
use crate::error::{Problems, Result};
use crate::source::SourceFile;

/// The tree of a file that has no syntax errors.
pub fn parse(file: &Arc<SourceFile>) -> Result<ast::File> {
    let mut problems = Problems::default();
    let tree: ast::File = parse_leniently(file, &mut problems);
    problems.verdict().map(|()| tree)
}

/// The tree of any file. What does not parse is reported and left out: a statement if that is
/// enough, and otherwise its declaration.
pub fn parse_leniently(file: &Arc<SourceFile>, problems: &mut Problems) -> ast::File {
    let is_safe: bool = guard::check(file).is_ok();
    if let Some(Ok(pairs)) = is_safe.then(|| Grammar::parse(Rule::file, &file.text)) {
        return build(file, Parts::of(pairs).pop(), Vec::new(), problems);
    }
    let everything =
        ast::File { skipped: vec![Span { start: 0, end: file.text.len() }], ..Default::default() };
    let Some(Mended { text, skipped }) = mend(file, problems) else { return everything };
    match Grammar::parse(Rule::file, &text) {
        Ok(pairs) => build(file, Parts::of(pairs).pop(), skipped, problems),
        Err(error) => {
            problems.error(describe(file, Failure::new(error, 0)));
            everything
        }
    }
}

fn build(file: &Arc<SourceFile>, pair: Pair<'_>, skipped: Vec<Span>, problems: &mut Problems) -> ast::File {
    let builder = Builder::new(file);
    let mut tree = ast::File { skipped, ..builder.file(pair) };
    for (span, error) in builder.skipped.into_inner() {
        tree.skipped.push(span);
        problems.add(error);
    }
    tree
}

/// Parses the choice for a compile-time parameter, such as `karatsuba[16]`.
pub fn parse_choice(file: &Arc<SourceFile>) -> Result<ast::Expr> {
    guard::check(file)?;
    let pairs =
        Grammar::parse(Rule::choice, &file.text).map_err(|error| describe(file, Failure::new(error, 0)))?;
    Builder::new(file).expression(Parts::inside(Parts::of(pairs).pop()).pop())
}

fn describe(file: &Arc<SourceFile>, failure: Failure) -> crate::error::Diagnostic {
    let all = Span { start: 0, end: file.text.len() };
    let code: Vec<Span> = tokens::code(&file.text, all).map(|(_, span)| span).collect();
    errors::describe(file, &failure, &code)
}
