//! Finds every mention of a declaration, in all the files that could have one.

use std::path::{Path, PathBuf};

use super::lookup::Lookup;
use super::workspace::Workspace;
use crate::compile::{Analysis, Meaning, ModuleId, Place, library, methods};
use crate::error::{Diagnostic, Problems};
use crate::syntax::ast::ItemKind;
use crate::syntax::tokens::{Token, tokens};

pub struct Mentions {
    pub analysis: Analysis,
    /// The files that were read for them, the one that was asked about first.
    pub paths: Vec<PathBuf>,
    /// In the order of modules and of their text, with the declaration among them.
    pub places: Vec<Place>,
}

pub fn everywhere(workspace: &Workspace, lookup: Lookup, name: &str, meaning: Meaning) -> Mentions {
    let mut analysis = lookup.analysis.clone();
    let home = shared_meaning(&analysis, meaning).declaration(analysis.modules()).map(|place| place.module);
    let root = lookup.module().root.as_deref();
    let mut paths: Vec<PathBuf> =
        root.map(|_| PathBuf::from(&lookup.module().file.name)).into_iter().collect();
    if is_visible_elsewhere(&analysis, meaning) {
        let mentions = |text: &str| text.contains(name);
        let files = analysis.loader.files.clone();
        let others = workspace.source_paths(root).into_iter();
        paths.extend(
            others.filter(|path| files.read(path).ok().flatten().is_some_and(|text| mentions(&text))),
        );
        add_files(&mut analysis, &paths);
        // The library's own mentions are of interest only to someone who is reading it.
        for (file, _) in library::files().filter(|(_, text)| root.is_none() && mentions(text)) {
            analysis.add(|loader, problems| drop(loader.add_named(None, file, problems)));
        }
    }
    let modules = analysis.modules();
    let is_searched = |&id: &ModuleId| modules[id].root.is_some() || root.is_none() || Some(id) == home;
    let lookups = modules.ids().filter(is_searched).map(|id| Lookup { analysis: &analysis, id });
    let places = lookups.flat_map(|lookup| in_module(lookup, name, meaning)).collect();
    Mentions { analysis, paths, places }
}

pub fn in_module(lookup: Lookup, name: &str, meaning: Meaning) -> Vec<Place> {
    let text = lookup.text();
    let wanted = Some(shared_meaning(lookup.analysis, meaning));
    let words = tokens(text).filter(|&(token, span)| token == Token::Word && &text[span.range()] == name);
    words
        .filter(|&(_, word)| {
            lookup.meaning(word).map(|found| shared_meaning(lookup.analysis, found)) == wanted
        })
        .map(|(_, word)| lookup.id.at(word))
        .collect()
}

/// Adds each file that is not there yet, and gives their errors.
pub fn add_files(analysis: &mut Analysis, paths: &[PathBuf]) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for path in paths {
        // The errors of one file must not count against the limit for the next.
        analysis.problems = Problems::default();
        add_file(analysis, path);
        errors.append(&mut analysis.problems.errors);
    }
    errors
}

fn add_file(analysis: &mut Analysis, path: &Path) {
    if let Ok(Some(text)) = analysis.loader.files.read(path) {
        let module = analysis.add(|loader, problems| loader.add_file(path, text, problems));
        analysis.tests(module);
    }
}

/// A procedure of a record is one with that of the interface which the record says it has.
pub fn shared_meaning(analysis: &Analysis, meaning: Meaning) -> Meaning {
    let modules = analysis.modules();
    if let Meaning::Method(item, index) = meaning
        && let ItemKind::Record(record) = &modules.item(item).kind
        && let Some(path) = &record.conforms
        && let Meaning::Item(interface) = analysis.names[item.module].meaning(path)
    {
        let name = &record.methods[index].header.name.text;
        let found = methods(modules, interface).iter().position(|(header, _)| header.name.text == *name);
        return found.map_or(meaning, |index| Meaning::Method(interface, index));
    }
    meaning
}

fn is_visible_elsewhere(analysis: &Analysis, meaning: Meaning) -> bool {
    match meaning {
        Meaning::Item(item) => analysis.modules().item(item).public,
        Meaning::Module(_) | Meaning::Part(..) | Meaning::Method(..) => true,
        _ => false,
    }
}
