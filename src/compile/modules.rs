//! The parsed files of a program, and places in them.

use std::ops::Index;
use std::path::PathBuf;
use std::sync::Arc;

use crate::error::Diagnostic;
use crate::source::SourceFile;
use crate::syntax::ast::{self, Span};
use crate::syntax::tokens::code;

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
    /// The folder that its imports start from. An embedded module has none.
    pub root: Option<PathBuf>,
    /// The module of each import, unless it could not be loaded.
    pub imports: Vec<Option<ModuleId>>,
    /// Whether its text is that of the embedded file with its name.
    pub is_bundled: bool,
}

/// Each module comes after those that it imports.
#[derive(Clone, Default)]
pub struct Modules(Vec<Arc<Module>>);

impl ModuleId {
    pub fn index(self) -> usize {
        self.0
    }

    pub fn at(self, span: Span) -> Place {
        Place { module: self, span }
    }
}

impl Modules {
    pub fn ids(&self) -> impl Iterator<Item = ModuleId> + use<> {
        (0..self.0.len()).map(ModuleId)
    }

    pub fn push(&mut self, module: Module) -> ModuleId {
        self.0.push(Arc::new(module));
        ModuleId(self.0.len() - 1)
    }

    pub fn keep(&mut self, count: usize) {
        self.0.truncate(count);
    }

    pub fn item(&self, id: ItemId) -> &ast::Item {
        &self[id.module].ast.items[id.index]
    }

    pub fn name(&self, id: ItemId) -> &str {
        &self.item(id).name.text
    }

    pub fn machine(&self, module: ModuleId) -> Option<ItemId> {
        self[module].ast.machines().next().map(|(index, _)| ItemId { module, index })
    }

    pub fn text(&self, place: Place) -> &str {
        &self[place.module].file.text[place.span.range()]
    }

    /// The source at `place`, cut short if it would swamp a message.
    pub fn quote(&self, place: Place) -> String {
        let text: &str = self.text(place);
        let start: String = text.chars().take_while(|c| !['\n', '\r'].contains(c)).take(60).collect();
        if start.len() < text.len() { format!("{start}...") } else { start }
    }

    pub fn error(&self, title: impl Into<String>, place: Place, label: &str) -> Diagnostic {
        self.label(Diagnostic::error(title), place, label)
    }

    pub fn warning(&self, title: impl Into<String>, place: Place, label: &str) -> Diagnostic {
        self.label(Diagnostic::warning(title), place, label)
    }

    pub fn label(&self, diagnostic: Diagnostic, place: Place, label: &str) -> Diagnostic {
        diagnostic.label(&self[place.module].file, place.span.range(), label)
    }
}

impl Index<ModuleId> for Modules {
    type Output = Module;

    fn index(&self, id: ModuleId) -> &Module {
        &self.0[id.0]
    }
}

impl Module {
    /// Such as `word` for `std/word.tm`.
    pub fn short_name(&self) -> &str {
        let file: &str = self.name.rsplit('/').next().unwrap_or(&self.name);
        file.strip_suffix(".tm").unwrap_or(file)
    }

    /// Whether a syntax error cost this stretch any of its text.
    pub fn is_damaged(&self, span: Span) -> bool {
        self.ast.skipped.iter().any(|skipped| skipped.start < span.end && span.start < skipped.end)
    }

    /// Whether text that did not parse may have declared this name: at the top level, or in the item that holds `near`.
    pub fn may_have_lost(&self, name: &str, near: Option<Span>) -> bool {
        let declares = |&skipped: &Span| {
            let words: Vec<&str> =
                code(&self.file.text, skipped).map(|(_, span)| &self.file.text[span.range()]).collect();
            // A top-level declaration has its name before any bracket, and an import may have several.
            let header: usize =
                words.iter().position(|word| ["(", "[", "="].contains(word)).unwrap_or(words.len());
            match self.ast.items.iter().find(|item| item.span.contains(skipped)) {
                Some(item) => near.is_some_and(|near| item.span.contains(near)) && words.contains(&name),
                None => words[..header].contains(&name),
            }
        };
        self.ast.skipped.iter().any(declares)
    }
}
