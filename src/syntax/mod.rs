//! From the text of a `.tm` file to its syntax tree.

pub mod ast;
mod declarations;
mod errors;
mod expressions;
mod format;
mod guard;
mod pairs;
mod statements;
pub mod tokens;

use std::sync::Arc;

use pest::Parser;

use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::source::SourceFile;
pub use format::format;
use pairs::{Builder, Pair, Parts};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/tm.pest"]
struct Grammar;

/// After this many, later errors are more likely to be echoes than news.
const MAX_SYNTAX_ERRORS: usize = 8;

/// Parses a whole file. A declaration with an error is set aside, so that the others are checked.
pub fn parse(file: &Arc<SourceFile>) -> Result<ast::File> {
    guard::check(file)?;
    let mut text: String = file.text.clone();
    let mut found: Vec<Diagnostic> = Vec::new();
    while found.len() < MAX_SYNTAX_ERRORS {
        let error: pest::error::Error<Rule> = match Grammar::parse(Rule::file, &text) {
            Ok(pairs) if found.is_empty() => return Builder { file }.file(Parts::of(pairs).pop()),
            Ok(_) => break,
            Err(error) => error,
        };
        found.push(errors::describe(file, &error));
        if !errors::set_aside(&mut text, &error) {
            break;
        }
    }
    Err(Error::new(ErrorKind::Invalid, found))
}

/// Parses the choice for a compile-time parameter, such as `karatsuba[16]`.
pub fn parse_choice(file: &Arc<SourceFile>) -> Result<ast::Expr> {
    guard::check(file)?;
    let choice: Pair<'_> = match Grammar::parse(Rule::choice, &file.text) {
        Ok(pairs) => Parts::of(pairs).pop(),
        Err(error) => return Err(errors::describe(file, &error).into()),
    };
    Builder { file }.expression(Parts::inside(choice).pop())
}

/// The `///` lines just above the line that holds `offset`, without their slashes.
pub fn doc_comment(file: &SourceFile, offset: usize) -> String {
    let above = (1..file.line_of(offset)).rev().filter_map(|line| file.line_range(line));
    let mut lines: Vec<&str> = above.map_while(|range| file.text[range].strip_prefix("///")).collect();
    lines.reverse();
    lines.iter().map(|line| line.strip_prefix(' ').unwrap_or(line)).collect::<Vec<&str>>().join("\n")
}
