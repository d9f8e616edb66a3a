//! Finds, parses and links the modules of a program.

mod imports;
mod plugs;

use std::ops::Index;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::{Diagnostic, Result};
use crate::source::SourceFile;
use crate::syntax::ast::{self, Span};
pub use plugs::{Plug, plugs};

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

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ModuleId(usize);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct ItemId {
    pub module: ModuleId,
    pub index: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub module: ModuleId,
    pub span: Span,
}

pub struct Module {
    /// The same wherever the program is compiled, such as `std/word.tm`.
    pub name: String,
    pub file: Arc<SourceFile>,
    pub ast: ast::File,
    /// The folder that its imports start from. A bundled module has none.
    pub root: Option<PathBuf>,
    /// What its top-level names mean, and where each was declared or imported.
    pub names: FxHashMap<String, (Definition, Span)>,
}

#[derive(Debug, Clone, Copy)]
pub enum Definition {
    Module(ModuleId),
    Item(ItemId),
}

/// Each module comes after those that it imports.
#[derive(Clone)]
pub struct Modules {
    list: Vec<Arc<Module>>,
    /// By the names of their source files.
    known: FxHashMap<(bool, String), ModuleId>,
    /// The chain of imports being followed.
    loading: Vec<(bool, String)>,
    files: Arc<dyn Files>,
}

impl Modules {
    pub fn new(files: Arc<dyn Files>) -> Modules {
        Modules { list: Vec::new(), known: FxHashMap::default(), loading: Vec::new(), files }
    }

    pub fn ids(&self) -> impl Iterator<Item = ModuleId> + use<> {
        (0..self.list.len()).map(ModuleId)
    }

    pub fn item(&self, id: ItemId) -> &ast::Item {
        &self[id.module].ast.items[id.index]
    }

    pub fn text(&self, place: Place) -> &str {
        &self[place.module].file.text[place.span.range()]
    }

    pub fn error(&self, title: impl Into<String>, place: Place, label: &str) -> Diagnostic {
        self.label(Diagnostic::error(title), place, label)
    }

    pub fn label(&self, diagnostic: Diagnostic, place: Place, label: &str) -> Diagnostic {
        diagnostic.label(&self[place.module].file, place.span.range(), label)
    }

    fn push(&mut self, module: Module) -> ModuleId {
        self.list.push(Arc::new(module));
        ModuleId(self.list.len() - 1)
    }
}

impl Index<ModuleId> for Modules {
    type Output = Module;

    fn index(&self, id: ModuleId) -> &Module {
        &self.list[id.0]
    }
}

impl Module {
    /// Such as `word` for `std/word.tm`.
    pub fn short_name(&self) -> &str {
        let file: &str = self.name.rsplit('/').next().unwrap_or(&self.name);
        file.strip_suffix(".tm").unwrap_or(file)
    }

    /// One of its own items, not an import.
    pub fn item(&self, name: &str) -> Option<ItemId> {
        match self.names.get(name)? {
            (Definition::Item(id), span) if self.ast.items.get(id.index)?.name.span == *span => Some(*id),
            _ => None,
        }
    }

    pub fn public_names(&self) -> impl Iterator<Item = &str> {
        self.ast.items.iter().filter(|item| item.public).map(|item| item.name.text.as_str())
    }
}
