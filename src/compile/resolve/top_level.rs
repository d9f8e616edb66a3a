//! Gathers a module's top-level names: its imports and its own items.

use super::names::Meaning;
use super::resolver::Resolver;
use crate::compile::modules::ItemId;
use crate::syntax::ast::{ItemKind, Name};

impl Resolver<'_> {
    pub fn top_level(&mut self) {
        let module = &self.modules[self.module];
        for (import, &imported) in module.ast.imports.iter().zip(&module.imports) {
            let whole: Meaning = imported.map_or(Meaning::Unknown, Meaning::Module);
            self.note(import.module.last(), whole);
            let Some(names) = &import.names else {
                self.define(import.module.last(), whole);
                continue;
            };
            for name in names {
                let item = imported.map_or(Ok(Meaning::Unknown), |module| self.public_item(module, name));
                let meaning = item.map_err(|error| self.problems.error(error)).unwrap_or(Meaning::Unknown);
                self.note(name, meaning);
                self.define(name, meaning);
            }
        }
        // Only other files can name a machine, so it may share its name with an import or a procedure.
        for (index, item) in module.ast.items.iter().enumerate() {
            if !matches!(item.kind, ItemKind::Machine(_)) {
                self.define(&item.name, Meaning::Item(ItemId { module: self.module, index }));
            }
        }
        if let Some((_, second)) = module.ast.machines().nth(1) {
            let error = self.error("a file holds at most one machine".to_owned(), second.name.span);
            self.problems.error(error.hint("make this a `proc`, or move it"));
        }
    }

    fn define(&mut self, name: &Name, meaning: Meaning) {
        if let Some((_, first)) = self.names.top.insert(name.text.clone(), (meaning, name.span)) {
            self.problems.error(self.declared_twice(name, first));
        }
    }
}
