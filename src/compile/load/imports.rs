//! Follows `use`. A path names a file beside the importer, or below the program's folder, or else one
//! in the library.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Definition, ItemId, Module, ModuleId, Modules};
use crate::compile::library;
use crate::error::{Diagnostic, Error, ErrorKind, Result, closest, did_you_mean};
use crate::source::SourceFile;
use crate::syntax::{self, ast};

const MAX_IMPORT_DEPTH: usize = 100;

/// A file that has been found but not yet parsed.
struct Found {
    name: String,
    file: Arc<SourceFile>,
    root: Option<PathBuf>,
}

impl Found {
    fn key(&self) -> (bool, String) {
        (self.root.is_some(), self.file.name.clone())
    }

    /// A module that is opened by itself, such as `lib/a.tm` with `use lib.b;`, shows by its imports
    /// which folder its program would be in.
    fn move_root_up(&mut self, ast: &ast::File) {
        let Some(root) = self.root.as_ref().filter(|_| ast.machines.is_empty() && !self.name.contains('/'))
        else {
            return;
        };
        let is_imported = |folder: &&Path| {
            let mut first_names = ast.imports.iter().map(|import| import.module.names[0].text.as_str());
            first_names.any(|name| folder.file_name().is_some_and(|folder| folder == name))
        };
        let Some(top) = root.ancestors().find(is_imported).and_then(Path::parent) else { return };
        let folders = root.strip_prefix(top).into_iter().flatten();
        self.name =
            folders.map(|folder| format!("{}/", folder.to_string_lossy())).collect::<String>() + &self.name;
        self.root = Some(top.to_owned());
    }
}

impl Modules {
    /// Adds a file whose imports start from its own folder.
    pub fn add_file(&mut self, path: &Path, text: String) -> Result<ModuleId> {
        self.add(Found {
            name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            file: SourceFile::new(path.to_string_lossy(), text),
            root: Some(path.parent().unwrap_or(Path::new("")).to_owned()),
        })
    }

    pub fn add_bundled(&mut self, name: &str, text: &str) -> Result<ModuleId> {
        self.add(Found { name: name.to_owned(), file: SourceFile::new(name, text), root: None })
    }

    /// Adds the file with this name, such as `std/word.tm`, if there is one.
    pub fn add_named(&mut self, root: Option<&Path>, name: &str) -> Result<Option<ModuleId>> {
        self.find(root, name)?.map(|found| self.add(found)).transpose()
    }

    fn find_import(&self, importer: &Found, name: &str) -> Result<Option<Found>> {
        let root: Option<&Path> = importer.root.as_deref();
        if let Some((folder, _)) = importer.name.rsplit_once('/')
            && let Some(beside) = self.find(root, &format!("{folder}/{name}"))?
        {
            return Ok(Some(beside));
        }
        self.find(root, name)
    }

    fn find(&self, root: Option<&Path>, name: &str) -> Result<Option<Found>> {
        if let Some(root) = root {
            let path: PathBuf = root.join(name);
            if let Some(text) = self.files.read(&path)? {
                let file: Arc<SourceFile> = SourceFile::new(path.to_string_lossy(), text);
                return Ok(Some(Found { name: name.to_owned(), file, root: Some(root.to_owned()) }));
            }
        }
        Ok(library::text(name).map(|text| Found {
            name: name.to_owned(),
            file: SourceFile::new(name, text),
            root: None,
        }))
    }

    fn add(&mut self, mut found: Found) -> Result<ModuleId> {
        let key: (bool, String) = found.key();
        if let Some(&id) = self.known.get(&key) {
            return Ok(id);
        }
        let mut ast: ast::File = syntax::parse(&found.file)?;
        if self.loading.is_empty() {
            found.move_root_up(&ast);
        }
        ast.imports = self.spell_out(&found, ast.imports)?;
        self.loading.push(key.clone());
        let imported: Result<Vec<ModuleId>> =
            ast.imports.iter().map(|import| self.import(&found, import)).collect();
        self.loading.pop();
        let names: FxHashMap<String, (Definition, ast::Span)> = self.link(&found.file, &ast, &imported?)?;
        let id: ModuleId =
            self.push(Module { name: found.name, file: found.file, ast, root: found.root, names });
        self.known.insert(key, id);
        Ok(id)
    }

    /// Rewrites `use folder.{a, b};` as an import of each module.
    fn spell_out(&self, importer: &Found, imports: Vec<ast::Import>) -> Result<Vec<ast::Import>> {
        let exists =
            |path: &ast::Path| self.find_import(importer, &file_name(path)).map(|found| found.is_some());
        let mut spelled: Vec<ast::Import> = Vec::new();
        for import in imports {
            let inside = import.names.iter().flatten().map(|name| ast::Path {
                names: import.module.names.iter().chain([name]).cloned().collect(),
                span: name.span,
            });
            let inside: Vec<ast::Path> = inside.collect();
            if inside.iter().any(|path| exists(path).unwrap_or(true)) && !exists(&import.module)? {
                spelled.extend(inside.into_iter().map(|module| ast::Import { module, names: None }));
            } else {
                spelled.push(import);
            }
        }
        Ok(spelled)
    }

    fn import(&mut self, importer: &Found, import: &ast::Import) -> Result<ModuleId> {
        let error =
            |title: String| Diagnostic::error(title).label(&importer.file, import.module.span.range(), "");
        let name: String = file_name(&import.module);
        let Some(found) = self.find_import(importer, &name)? else {
            let title: String = format!("there is no module `{}`", import.module.join("."));
            return Err(error(title).hint(where_to_find(&import.module, &name)).into());
        };
        if let Some(start) = self.loading.iter().position(|key| *key == found.key()) {
            let chain: Vec<&str> = self.loading[start..].iter().map(|(_, name)| name.as_str()).collect();
            let title: String =
                format!("an import cycle: {} imports {}", chain.join(" imports "), found.file.name);
            return Err(error(title).hint("move what they share into a module of its own").into());
        }
        if self.loading.len() > MAX_IMPORT_DEPTH {
            return Err(
                error(format!("imports nest deeper than the limit of {MAX_IMPORT_DEPTH}")).into_limit()
            );
        }
        self.add(found)
    }

    /// The top-level names of the module that is about to be pushed.
    fn link(
        &self,
        file: &Arc<SourceFile>,
        ast: &ast::File,
        imported: &[ModuleId],
    ) -> Result<FxHashMap<String, (Definition, ast::Span)>> {
        let mut errors: Vec<Diagnostic> = Vec::new();
        let mut declared: Vec<(&ast::Name, Definition)> = Vec::new();
        for (import, &module) in ast.imports.iter().zip(imported) {
            if import.names.is_none() {
                declared.push((import.module.last(), Definition::Module(module)));
            }
            for name in import.names.iter().flatten() {
                match self.public_item(module, name, file) {
                    Ok(item) => declared.push((name, Definition::Item(item))),
                    Err(error) => errors.push(error),
                }
            }
        }
        let module: ModuleId = ModuleId(self.list.len());
        let items = ast.items.iter().enumerate();
        declared.extend(items.map(|(index, item)| (&item.name, Definition::Item(ItemId { module, index }))));

        let mut names: FxHashMap<String, (Definition, ast::Span)> = FxHashMap::default();
        for (name, definition) in declared {
            if let Some((_, first)) = names.insert(name.text.clone(), (definition, name.span)) {
                let error: Diagnostic = Diagnostic::error(format!("`{}` is declared twice", name.text));
                errors.push(error.label(file, name.span.range(), "").label(
                    file,
                    first.range(),
                    "first here",
                ));
            }
        }
        if let Some(second) = ast.machines.get(1) {
            let error: Diagnostic = Diagnostic::error("a file holds at most one machine");
            errors
                .push(error.label(file, second.name.span.range(), "").hint("make this a `proc`, or move it"));
        }
        errors.truncate(20);
        if errors.is_empty() { Ok(names) } else { Err(Error::new(ErrorKind::Invalid, errors)) }
    }

    /// The item of `module` that `name`, written in `file`, refers to.
    pub fn public_item(
        &self,
        module: ModuleId,
        name: &ast::Name,
        file: &Arc<SourceFile>,
    ) -> Result<ItemId, Diagnostic> {
        let owner: &Module = &self[module];
        let (title, hint): (String, String) = match owner.item(&name.text) {
            Some(item) if self.item(item).public => return Ok(item),
            Some(_) => {
                (format!("`{}` is private to {}", name.text, owner.name), "mark it `pub` there".to_owned())
            }
            None => (
                format!("{} has no `{}`", owner.name, name.text),
                did_you_mean(&name.text, owner.public_names()),
            ),
        };
        Err(Diagnostic::error(title).label(file, name.span.range(), "").hint(hint))
    }
}

fn file_name(module: &ast::Path) -> String {
    format!("{}.tm", module.join("/"))
}

fn where_to_find(path: &ast::Path, file: &str) -> String {
    let written: String = path.join(".");
    let bundled: Vec<String> = library::modules().map(|(name, _)| name).collect();
    let names = || bundled.iter().map(String::as_str);
    if let Some((module, item)) =
        written.rsplit_once('.').filter(|(module, _)| names().any(|name| name == *module))
    {
        return format!("to import one name, write `use {module}.{{{item}}};`");
    }
    let suffix: String = format!(".{}", path.last().text);
    match names().find(|name| name.ends_with(&suffix)).or_else(|| closest(&written, names())) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("there is no {file} beside the program, and `tmc examples` lists the library"),
    }
}
