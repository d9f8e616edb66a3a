//! Declares names and looks them up.

use std::rc::Rc;

use super::entity::{Binding, Entity, Operand, RecordValue};
use super::{Failed, Lowered, Lowerer, Mode};
use crate::compile::flow::Kind;
use crate::compile::library;
use crate::compile::load::{Definition, ItemId, Place};
use crate::error::{Diagnostic, closest, did_you_mean};
use crate::machine::TapeId;
use crate::syntax::ast::{self, ItemKind, Name, Span};

impl<'a> Lowerer<'a> {
    /// Brings a name into scope. Unless `unused` is `None`, it is the word for it in a warning.
    pub fn declare(&mut self, name: &'a Name, entity: Entity<'a>, unused: Option<&'static str>) {
        let place: Place = self.place(name.span);
        if self.mode == Mode::Check {
            if let Some(first) = self.env.bindings.iter().find(|binding| binding.name == name.text) {
                let error: Diagnostic = self.error(format!("`{}` is declared twice", name.text), name.span);
                self.report(
                    self.modules.label(error, first.place, "first here").hint("give one another name"),
                );
            }
            self.declared.extend(unused.map(|word| (place, word)));
        }
        self.work += self.env.bindings.len() / 64;
        self.env.bindings.push(Binding { name: &name.text, entity, place, is_scratch: false });
    }

    /// Declares tapes that traces should show under this name.
    pub fn declare_scratch(&mut self, name: &'a Name, entity: Entity<'a>, unused: &'static str) {
        self.declare(name, entity, Some(unused));
        self.env.bindings.last_mut().expect("just declared").is_scratch = true;
    }

    pub fn resolve(&mut self, path: &ast::Path) -> Lowered<Entity<'a>> {
        let mut entity: Entity<'a> = self.look_up(&path.names[0])?;
        for pair in path.names.windows(2) {
            entity = self.member(entity, &pair[0], &pair[1])?;
        }
        if let Entity::Unknown = entity { Err(Failed) } else { Ok(entity) }
    }

    pub fn look_up(&mut self, name: &Name) -> Lowered<Entity<'a>> {
        if let Some(binding) = self.env.bindings.iter().rfind(|binding| binding.name == name.text) {
            self.used.insert(binding.place);
            return Ok(binding.entity.clone());
        }
        if let Some(receiver) = self.env.receiver.clone() {
            if name.text == "self" {
                return Ok(Entity::Operand(Operand::Record(receiver)));
            }
            if let Some(index) = self.method_index(receiver.item, &name.text) {
                return Ok(Entity::Method(receiver, index));
            }
        }
        let Some(&(definition, span)) = self.modules[self.env.module].names.get(&name.text) else {
            let hint: String = self.guess(name);
            return Err(self.fail(format!("`{}` is not declared", name.text), name.span, hint));
        };
        self.used.insert(self.place(span));
        Ok(match definition {
            Definition::Module(module) => Entity::Module(module),
            Definition::Item(item) => Entity::Item(item),
        })
    }

    /// Whether `path` is the built-in `bit`, which any declaration of that name hides.
    pub fn is_bit(&self, path: &ast::Path) -> bool {
        matches!(&path.names[..], [name] if name.text == "bit")
            && !self.env.bindings.iter().any(|binding| binding.name == "bit")
            && !self.modules[self.env.module].names.contains_key("bit")
    }

    fn guess(&self, name: &Name) -> String {
        let after: &str = &self.modules[self.env.module].file.text[name.span.end..];
        let name: &str = &name.text;
        // The library has no tapes or variables to offer.
        let may_be_imported: bool =
            after.starts_with(['(', '.', '[']) || name.starts_with(char::is_uppercase);

        let top_level = self.modules[self.env.module].names.keys().map(String::as_str);
        let in_scope =
            self.env.bindings.iter().map(|binding| binding.name).chain(top_level).chain(["bit", "blank"]);
        let near: Option<String> = closest(name, in_scope).map(|near| format!("did you mean `{near}`?"));
        let import: Option<String> =
            import_for(name).filter(|_| may_be_imported || (near.is_none() && !after.starts_with(" =")));
        import.or(near).unwrap_or_else(|| match name {
            "left" | "right" => format!("heads move in a step, as in `step {name}(x);`"),
            _ => format!("a new tape is declared with `scratch {name};`, and a variable with `var`"),
        })
    }

    fn member(&mut self, entity: Entity<'a>, parent: &Name, name: &Name) -> Lowered<Entity<'a>> {
        match entity {
            Entity::Unknown => Err(Failed),
            Entity::Module(module) => {
                match self.modules.public_item(module, name, &self.modules[self.env.module].file) {
                    Ok(item) => Ok(Entity::Item(item)),
                    Err(error) => Err(self.report(error)),
                }
            }
            Entity::Operand(Operand::Record(record)) => self.record_member(record, name),
            other => {
                let title: String =
                    format!("`{}` is {}, so it has no `{}`", parent.text, self.describe(&other), name.text);
                Err(self.fail(title, parent.span.to(name.span), "only modules and records have parts"))
            }
        }
    }

    fn record_member(&mut self, record: Rc<RecordValue>, name: &Name) -> Lowered<Entity<'a>> {
        if let Some(field) = record.fields.iter().find(|field| field.name == name.text) {
            return Ok(Entity::Operand(field.operand.clone()));
        }
        let owner: &str = &self.modules.item(record.item).name.text;
        let methods: Vec<(&ast::Header, bool)> = self.methods(record.item);
        let Some(index) = self.method_index(record.item, &name.text) else {
            let fields = record.fields.iter().map(|field| field.name.as_str());
            let hint: String =
                did_you_mean(&name.text, fields.chain(methods.iter().map(|(h, _)| h.name.text.as_str())));
            return Err(self.fail(format!("`{owner}` has no `{}`", name.text), name.span, hint));
        };
        if !methods[index].1 && record.item.module != self.env.module {
            return Err(self.fail(
                format!("`{}` is private to `{owner}`", name.text),
                name.span,
                "mark it `pub` there",
            ));
        }
        Ok(Entity::Method(record, index))
    }

    /// The procedures of a record or of an interface for records, and whether each is public.
    pub fn methods(&self, item: ItemId) -> Vec<(&'a ast::Header, bool)> {
        match &self.modules.item(item).kind {
            ItemKind::Record(record) => {
                record.methods.iter().map(|method| (&method.header, method.public)).collect()
            }
            ItemKind::RecordInterface(headers) => headers.iter().map(|header| (header, true)).collect(),
            _ => Vec::new(),
        }
    }

    pub fn method_index(&self, item: ItemId, name: &str) -> Option<usize> {
        self.methods(item).iter().position(|(header, _)| header.name.text == name)
    }

    pub fn tape(&mut self, path: &ast::Path) -> Lowered<TapeId> {
        match self.resolve(path)? {
            Entity::Operand(Operand::Tape(tape)) => Ok(tape),
            other => Err(self.not_a_tape(&other, path.span)),
        }
    }

    pub fn not_a_tape(&mut self, found: &Entity<'a>, span: Span) -> Failed {
        let is_number: bool = matches!(found, Entity::Value(value) if value.kind == Kind::Number);
        let hint: Option<&str> = is_number.then_some("put the number on one: `scratch n; nat.set(3, n);`");
        self.report(hint.into_iter().fold(self.unexpected("a tape", found, span), Diagnostic::hint))
    }

    pub fn mismatch(&mut self, wanted: &str, found: &Entity<'a>, span: Span) -> Failed {
        self.report(self.unexpected(wanted, found, span))
    }

    fn unexpected(&self, wanted: &str, found: &Entity<'a>, span: Span) -> Diagnostic {
        let title: String =
            format!("expected {wanted}, but `{}` is {}", self.quote(span), self.describe(found));
        self.error(title, span)
    }

    /// The source at `span`, cut short if it would swamp a message.
    pub fn quote(&self, span: Span) -> String {
        let text: &str = self.text(span);
        let start: String = text.lines().next().unwrap_or("").chars().take(60).collect();
        if start.len() < text.len() { format!("{start}...") } else { start }
    }

    fn describe(&self, entity: &Entity<'a>) -> String {
        let words: &str = match entity {
            Entity::Operand(Operand::Tape(_)) => "a tape",
            Entity::Operand(Operand::Record(record)) => {
                return format!("a `{}` record", self.modules.item(record.item).name.text);
            }
            Entity::Value(value) => kind_in_words(value.kind),
            Entity::Variable(..) => "a finite variable",
            Entity::Choice(_) => "a procedure",
            Entity::Method(..) => "a procedure of a record",
            Entity::Block(..) => "a block",
            Entity::Module(_) => "a module",
            Entity::Unknown => "unknown",
            Entity::Item(item) => match self.modules.item(*item).kind {
                ItemKind::Symbols(_) => "a symbol",
                ItemKind::Record(_) => "a record type",
                ItemKind::ProcInterface(..) => "an interface for procedures",
                ItemKind::RecordInterface(_) => "an interface for records",
                ItemKind::Proc(_) => "a procedure",
            },
        };
        words.to_owned()
    }
}

pub fn kind_in_words(kind: Kind) -> &'static str {
    match kind {
        Kind::Number => "a number",
        Kind::Bool => "a truth value",
        Kind::Symbol => "a symbol",
    }
}

/// How to import `name`, if the library has a module or a public item that is called so.
fn import_for(name: &str) -> Option<String> {
    let declares = |line: &str| -> bool {
        let mut words =
            line.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|&word| word != "inline");
        words.next() == Some("pub") && words.nth(1) == Some(name)
    };
    let whole: Option<String> =
        library::modules().map(|(module, _)| module).find(|module| module.ends_with(&format!(".{name}")));
    let part: Option<String> = library::modules()
        .find(|(_, text)| text.lines().any(declares))
        .map(|(module, _)| format!("{module}.{{{name}}}"));
    part.or(whole).filter(|_| name.len() > 2).map(|path| format!("the library has one: `use {path};`"))
}
