//! No file of the source imports another that leads back to it, so a reader can start at the bottom.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

type Module = Vec<String>;

/// The text of each module, without its tests.
fn modules(folder: &Path, path: &Module, found: &mut BTreeMap<Module, String>) {
    for file in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = file.file_stem().unwrap().to_str().unwrap().to_owned();
        let inner = [path.clone(), vec![name.clone()]].concat();
        if file.is_dir() && name != "tests" {
            modules(&file, &inner, found);
        } else if file.extension().is_some_and(|it| it == "rs") && name != "tests" {
            let text = std::fs::read_to_string(&file).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned();
            found.insert(if ["mod", "lib"].contains(&name.as_str()) { path.clone() } else { inner }, code);
        }
    }
}

/// Each path in a `use` tree such as `a::{b, c::d}`.
fn paths(tree: &str) -> Vec<Module> {
    let (mut found, mut open, mut path) = (Vec::new(), Vec::new(), Module::new());
    let mut previous = "";
    for piece in tree
        .replace("::", " ")
        .replace('{', " { ")
        .replace('}', " , } ")
        .replace(',', " , ")
        .split_whitespace()
        .chain([","])
    {
        match piece {
            "{" => open.push(path.len()),
            "}" => path.truncate(open.pop().unwrap()),
            "," => {
                let shared = open.last().copied().unwrap_or(0);
                found.extend((![",", "}"].contains(&previous)).then(|| path.clone()));
                path.truncate(shared);
            }
            name => path.push(name.to_owned()),
        }
        previous = piece;
    }
    found
}

/// The modules that one imports from. A name that a folder passes on counts as the folder's.
fn imports(module: &Module, all: &BTreeMap<Module, String>) -> BTreeSet<Module> {
    let starts = |line: &str| {
        line.trim_start_matches("pub(crate) ")
            .trim_start_matches("pub(super) ")
            .trim_start_matches("pub ")
            .starts_with("use ")
    };
    let code: String = all[module]
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .collect::<Vec<_>>()
        .join("\n");
    let statements = code.split(';').filter_map(|statement| {
        let line = statement.lines().position(starts)?;
        Some(statement.lines().skip(line).collect::<String>().split_once("use ")?.1.to_owned())
    });
    let mut found = BTreeSet::new();
    for path in statements.flat_map(|tree| paths(&tree)) {
        let mut target = if path[0] == "crate" { Module::new() } else { module.clone() };
        for name in path.iter().filter(|name| !["crate", "self"].contains(&name.as_str())) {
            let inner = [target.clone(), vec![name.clone()]].concat();
            match name.as_str() {
                "super" => drop(target.pop()),
                _ if all.contains_key(&inner) => target = inner,
                _ => break,
            }
        }
        found.insert(target);
    }
    found.remove(module);
    found
}

/// Each module that imports itself, however indirectly.
fn in_rings() -> Vec<String> {
    let mut all = BTreeMap::new();
    modules(&PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("src"), &Module::new(), &mut all);
    let graph: BTreeMap<&Module, BTreeSet<Module>> =
        all.keys().map(|module| (module, imports(module, &all))).collect();
    assert!(graph.values().map(BTreeSet::len).sum::<usize>() > 500, "the imports were not found");
    let leads_back = |start: &Module| {
        let (mut seen, mut open) = (BTreeSet::new(), vec![start]);
        while let Some(module) = open.pop() {
            open.extend(graph[module].iter().filter(|next| seen.insert(*next)));
        }
        seen.contains(start)
    };
    all.keys().filter(|module| leads_back(module)).map(|module| module.join("::")).collect()
}

#[test]
fn no_two_files_import_each_other() {
    assert_eq!(in_rings(), [""; 0]);
}
