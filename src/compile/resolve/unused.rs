//! Warns of names that are never used.

use super::names::Meaning;
use super::resolver::Resolver;
use crate::syntax::ast::{self, ItemKind, Span};

impl Resolver<'_> {
    pub fn warn_of_unused(&mut self) {
        let module = &self.modules[self.module];
        // The library's own tests look after it, and text that did not parse may have used anything.
        if module.root.is_none() || !module.ast.skipped.is_empty() {
            return;
        }
        let locals = self.names.locals.values().filter_map(|local| Some((local.name, local.role?)));
        let top = self.names.top.values().filter_map(|&(meaning, span)| Some((span, self.role(meaning)?)));
        let mut unused: Vec<(Span, &str)> =
            locals.chain(top).filter(|(span, _)| !self.used.contains(&span.start)).collect();
        unused.sort_unstable();
        for (span, role) in unused {
            let name: &str = self.modules.text(self.module.at(span));
            if !name.starts_with('_') {
                let title: String = format!("the {role} `{name}` is never used");
                let hint = if role == "import" {
                    "remove it".into()
                } else {
                    format!("remove it, or call it `_{name}`")
                };
                self.problems.warn(self.modules.warning(title, self.module.at(span), "").hint(hint));
            }
        }
    }

    /// What a warning calls a top-level name. `None` if it need not be used.
    fn role(&self, meaning: Meaning) -> Option<&'static str> {
        match meaning {
            Meaning::Unknown => None,
            Meaning::Item(item) if item.module == self.module => match self.modules.item(item) {
                ast::Item { public: true, .. } => None,
                // `--with` can choose one that declares an interface.
                ast::Item { kind: ItemKind::Proc(procedure), .. } => {
                    procedure.conforms.is_none().then_some("procedure")
                }
                _ => Some("declaration"),
            },
            _ => Some("import"),
        }
    }
}
