//! The formatter. Only blank lines and comments survive from the layout that a source came with.
//!
//! `words` lists the tokens and comments, `layout` says where lines may break between them, and
//! `print` chooses among those places.

mod layout;
mod pieces;
mod print;
#[cfg(test)]
mod tests;
mod words;

use std::sync::Arc;

use pest::Parser;

use super::grammar::{Grammar, Rule};
use super::pairs::{Pair, Parts};
use super::{guard, parse};
use crate::error::{Diagnostic, Error, Result};
use crate::source::SourceFile;
use words::Words;

/// The file in the standard layout.
pub fn format(file: &Arc<SourceFile>) -> Result<String> {
    let tree: Pair<'_> = tree(file)?;
    let words: Words<'_> = Words::of(tree.clone(), &file.text);
    let text: String = print::print(&layout::pieces(tree, &words));
    if text != file.text {
        verify(&words, &SourceFile::new(format!("{} once formatted", file.name), text.as_str()))?;
    }
    Ok(text)
}

fn tree(file: &Arc<SourceFile>) -> Result<Pair<'_>> {
    guard::check(file)?;
    match Grammar::parse(Rule::file, &file.text) {
        Ok(pairs) => Ok(Parts::of(pairs).pop()),
        Err(error) => Err(parse::parse(file).err().unwrap_or_else(|| Error::invalid(error.to_string()))),
    }
}

/// Parses the result again, so that no mistake of the formatter can reach a user's file.
fn verify(before: &Words<'_>, after: &Arc<SourceFile>) -> Result<()> {
    guard::check(after)?;
    if tree(after).is_ok_and(|tree| Words::of(tree, &after.text).say_the_same(before)) {
        return Ok(());
    }
    Err(Diagnostic::error(format!("{} would not be the same program", after.name))
        .hint("this is a bug in tmc, and the file is left as it was")
        .into())
}
