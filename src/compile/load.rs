//! Parses a file and all that it imports. A path after `use` names a file beside the importer, or below
//! the program's folder, or else one in the library.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::library;
use super::modules::{Module, ModuleId, Modules};
use crate::error::{Diagnostic, Problems, Result, closest};
use crate::source::SourceFile;
use crate::syntax::{self, ast};

const MAX_IMPORT_DEPTH: usize = 100;

/// Where the compiler gets the files that a program imports. It reads none itself.
pub trait Files: Send + Sync {
    /// The text at `path`, or `None` if there is no such file.
    fn read(&self, path: &Path) -> Result<Option<String>>;
}

pub struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _: &Path) -> Result<Option<String>> {
        Ok(None)
    }
}

/// Whether a file came through [`Files`], and its name there or in the library.
type Key = (bool, String);

#[derive(Clone)]
pub struct Loader {
    pub modules: Modules,
    pub files: Arc<dyn Files>,
    known: FxHashMap<Key, ModuleId>,
    /// The chain of imports being followed.
    loading: Vec<Key>,
}

/// A file that has been found but not yet parsed.
struct Found {
    name: String,
    file: Arc<SourceFile>,
    root: Option<PathBuf>,
}

impl Found {
    fn key(&self) -> Key {
        (self.root.is_some(), self.file.name.clone())
    }

    /// A module that is opened by itself, such as `lib/a.tm` with `use lib.b;`, shows by its imports
    /// which folder its program would be in.
    fn move_root_up(&mut self, ast: &ast::File) {
        let Some(root) = self.root.as_ref().filter(|_| ast.machine().is_none() && !self.name.contains('/'))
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

impl Loader {
    pub fn new(files: Arc<dyn Files>) -> Loader {
        Loader { modules: Modules::default(), files, known: FxHashMap::default(), loading: Vec::new() }
    }

    /// Adds a file whose imports start from its own folder.
    pub fn add_file(&mut self, path: &Path, text: String, problems: &mut Problems) -> ModuleId {
        let found = Found {
            name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            file: SourceFile::new(path.to_string_lossy(), text),
            root: Some(path.parent().unwrap_or(Path::new("")).to_owned()),
        };
        self.add(found, problems)
    }

    /// Adds the file with this name, such as `std/word.tm`, if there is one.
    pub fn add_named(
        &mut self,
        root: Option<&Path>,
        name: &str,
        problems: &mut Problems,
    ) -> Result<Option<ModuleId>> {
        Ok(self.find(root, name)?.map(|found| self.add(found, problems)))
    }

    pub fn keep(&mut self, count: usize) {
        self.modules.keep(count);
        self.known.retain(|_, id| id.index() < count);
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

    fn add(&mut self, mut found: Found, problems: &mut Problems) -> ModuleId {
        let key: Key = found.key();
        if let Some(&id) = self.known.get(&key) {
            return id;
        }
        let mut ast: ast::File = syntax::parse_leniently(&found.file, problems);
        if self.loading.is_empty() {
            found.move_root_up(&ast);
        }
        ast.imports = self.spell_out(&found, ast.imports);
        self.loading.push(key.clone());
        let mut imports: Vec<Option<ModuleId>> = Vec::new();
        for import in &ast.imports {
            let imported = self.locate(&found, import).map_err(|error| problems.add(error));
            imports.push(imported.ok().map(|imported| self.add(imported, problems)));
        }
        self.loading.pop();
        let Found { name, file, root } = found;
        let is_bundled: bool = library::text(&name) == Some(&file.text);
        let id: ModuleId = self.modules.push(Module { name, file, ast, root, imports, is_bundled });
        self.known.insert(key, id);
        id
    }

    /// Rewrites `use folder.{a, b};` as an import of each module.
    fn spell_out(&self, importer: &Found, imports: Vec<ast::Import>) -> Vec<ast::Import> {
        // A file that cannot be read is there, and `locate` says what is wrong with it.
        let exists = |path: &ast::Path| !matches!(self.find_import(importer, &file_name(path)), Ok(None));
        let mut spelled: Vec<ast::Import> = Vec::new();
        for import in imports {
            let inside = import.names.iter().flatten().map(|name| ast::Path {
                names: import.module.names.iter().chain([name]).cloned().collect(),
                span: name.span,
            });
            let inside: Vec<ast::Path> = inside.collect();
            if inside.iter().any(exists) && !exists(&import.module) {
                spelled.extend(inside.into_iter().map(|module| ast::Import { module, names: None }));
            } else {
                spelled.push(import);
            }
        }
        spelled
    }

    fn locate(&self, importer: &Found, import: &ast::Import) -> Result<Found> {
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
        Ok(found)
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
