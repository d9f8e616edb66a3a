//! Renames a declaration in every file, unless that would change what the program means.

use std::sync::Arc;

use super::lookup::Lookup;
use super::references::{self, Mentions, add_files, shared_meaning};
use super::workspace::Workspace;
use crate::compile::{Analysis, Meaning, Place};
use crate::error::{Diagnostic, Error, Result};
use crate::source::SourceFile;
use crate::syntax::ast::{ExprKind, Span};
use crate::syntax::parse_choice;

/// The name at `offset`, if it is one that can be changed.
pub fn subject(lookup: Lookup, offset: usize) -> Result<(Span, Meaning)> {
    let Some((word, meaning)) = lookup.at(offset) else {
        return Err(Error::invalid("there is no declared name here"));
    };
    let modules = lookup.analysis.modules();
    let reason = match (meaning, shared_meaning(lookup.analysis, meaning).declaration(modules)) {
        (Meaning::Module(_), _) => "is a module, which has the name of its file",
        (Meaning::Receiver(_), _) | (_, None) => "is built in",
        (_, Some(place)) if modules[place.module].root.is_none() => "belongs to the bundled library",
        _ => return Ok((word, meaning)),
    };
    Err(Error::invalid(format!("`{}` {reason}", &lookup.text()[word.range()])))
}

/// The places to write `new` at.
pub fn rename(workspace: &Workspace, lookup: Lookup, offset: usize, new: &str) -> Result<Mentions> {
    let (word, meaning) = subject(lookup, offset)?;
    let parsed = parse_choice(&SourceFile::new("", new)).map(|expression| expression.kind);
    if !matches!(parsed, Ok(ExprKind::Reference(reference)) if reference.path.last().text == new) {
        return Err(Error::invalid(format!("`{new}` cannot be a name")));
    }
    let old = &lookup.text()[word.range()];
    let mentions = references::everywhere(workspace, lookup, old, meaning);
    let (_, errors_before) = with_name(workspace, &mentions, old);
    let (after, errors_after) = with_name(workspace, &mentions, new);
    let refusal = |reason: &str| Error::invalid(format!("`{old}` cannot be called `{new}`: {reason}"));
    let is_new = |error: &&Diagnostic| errors_before.iter().all(|before| line(before) != line(error));
    if let Some(error) = errors_after.iter().find(is_new) {
        let place = line(error).map_or(String::new(), |(file, line)| format!(", at {file}:{line}"));
        return Err(refusal(&format!("{}{place}", error.title)));
    }
    if count_again(&mentions, &after, new) != mentions.places.len() {
        return Err(refusal("one of the two names would hide the other"));
    }
    Ok(mentions)
}

/// A new name moves no error to another line.
fn line(error: &Diagnostic) -> Option<(&str, usize)> {
    error.labels.first().map(|label| (label.file.name.as_str(), label.file.line_of(label.range.start)))
}

/// The analysis of the files with this name at each mention, and their errors.
fn with_name(workspace: &Workspace, mentions: &Mentions, name: &str) -> (Analysis, Vec<Diagnostic>) {
    let mut files = Vec::new();
    for group in mentions.places.chunk_by(|a, b| a.module == b.module) {
        let file = &mentions.analysis.modules()[group[0].module].file;
        let (mut text, mut copied) = (String::new(), 0);
        for Place { span, .. } in group {
            text.extend([&file.text[copied..span.start], name]);
            copied = span.end;
        }
        files.push(SourceFile::new(&file.name, text + &file.text[copied..]));
    }
    let mut analysis = mentions.analysis.clone();
    analysis.keep(mentions.places.first().map_or(0, |first| first.module.index()));
    analysis.loader.files = Arc::new(workspace.sources().with(&files));
    let errors = add_files(&mut analysis, &mentions.paths);
    (analysis, errors)
}

/// How often the declaration is mentioned under its new name.
fn count_again(mentions: &Mentions, after: &Analysis, new: &str) -> usize {
    let Some(first) = mentions.places.first() else { return 0 };
    let file = &mentions.analysis.modules()[first.module].file.name;
    let lookups = || after.modules().ids().map(|id| Lookup { analysis: after, id });
    // The first mention has not moved.
    let found =
        lookups().find(|lookup| lookup.module().file.name == *file).and_then(|it| it.at(first.span.start));
    found.map_or(0, |(_, meaning)| {
        lookups().map(|lookup| references::in_module(lookup, new, meaning).len()).sum()
    })
}
