//! The modules that a file could import.

use std::collections::BTreeSet;
use std::path::Path;

use lsp_types::{Position, Range, TextEdit};

use super::cursor::is_name_part;
use super::host::{Entry, Host};
use super::lookup::Lookup;
use super::workspace::is_source;
use crate::compile::{Analysis, ModuleId, library};

/// The modules and folders that may follow `use`, these names and a dot.
pub fn below(host: &dyn Host, lookup: Lookup, path: &[&str]) -> BTreeSet<String> {
    let prefix: String = path.iter().map(|name| format!("{name}.")).collect();
    let next = |module: &str| Some(module.strip_prefix(&prefix)?.split('.').next()?.to_owned());
    let mut names: BTreeSet<String> = library::modules().filter_map(|(module, _)| next(&module)).collect();
    let own = Path::new(&lookup.module().file.name);
    for folder in folders(lookup) {
        for entry in host.list(&folder.join(path.join("/"))) {
            let found = match &entry {
                Entry::Folder(folder) => folder.file_name(),
                Entry::File(file) => file.file_stem().filter(|_| is_source(file) && file != own),
            };
            names.extend(found.and_then(|name| name.to_str()).map(str::to_owned));
        }
    }
    names.retain(|name| name.chars().all(is_name_part));
    names
}

/// The analysis with the module of this path in it, whether or not the file imports that yet.
pub fn load(lookup: Lookup, path: &[&str]) -> Option<(Analysis, ModuleId)> {
    let mut analysis = lookup.analysis.clone();
    let name = format!("{}.tm", path.join("/"));
    let beside = lookup.module().name.rsplit_once('/').map(|(folder, _)| format!("{folder}/{name}"));
    let root = lookup.module().root.as_deref();
    let module = analysis.add(|loader, problems| {
        beside.iter().chain([&name]).find_map(|name| loader.add_named(root, name, problems).ok()?)
    })?;
    Some((analysis, module))
}

/// The edit that imports a module: above the other imports, or else below the file's own comment.
pub fn edit(lookup: Lookup, path: &[&str]) -> TextEdit {
    let module = lookup.module();
    let statement = format!("use {};\n", path.join("."));
    let comment = module.file.text.lines().take_while(|line| line.starts_with("//!")).count();
    let (line, text) = match module.ast.imports.first() {
        Some(first) => (module.file.line_of(first.module.span.start) - 1, statement),
        None if comment > 0 => (comment, format!("\n{statement}")),
        None => (0, format!("{statement}\n")),
    };
    let start = Position::new(line as u32, 0);
    TextEdit::new(Range::new(start, start), text)
}

fn folders(lookup: Lookup<'_>) -> impl Iterator<Item = &Path> {
    let module = lookup.module();
    module
        .root
        .iter()
        .flat_map(|root| Path::new(&module.file.name).parent().into_iter().chain([root.as_path()]))
}
