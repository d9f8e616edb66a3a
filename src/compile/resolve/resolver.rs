//! The names in scope, and looking one up.

use rustc_hash::{FxHashMap, FxHashSet};

use super::hints;
use super::names::{Local, LocalKind, Meaning, Names, Resolution, methods, parts};
use crate::compile::modules::{ItemId, ModuleId, Modules};
use crate::error::{Diagnostic, Problems, did_you_mean};
use crate::syntax::ast::{self, Name, ParameterKind, Span};

pub struct Resolver<'a> {
    pub modules: &'a Modules,
    pub problems: &'a mut Problems,
    pub module: ModuleId,
    pub names: Names,
    /// The declarations and imports that have been used, by where their names start.
    pub used: FxHashSet<usize>,
    /// The record whose procedures are in scope.
    pub receiver: Option<ItemId>,
    earlier: &'a Resolution,
    /// Names do not shadow one another, so each has one meaning. It comes with its declaration.
    scope: FxHashMap<&'a str, (Meaning, Span)>,
    /// The same names, in the order of their declaration.
    order: Vec<&'a str>,
}

impl<'a> Resolver<'a> {
    pub fn new(
        modules: &'a Modules,
        earlier: &'a Resolution,
        module: ModuleId,
        problems: &'a mut Problems,
    ) -> Self {
        let (names, used, scope, order) = Default::default();
        Resolver { modules, problems, module, names, used, receiver: None, earlier, scope, order }
    }

    /// Runs `walk`, and then forgets the names that it declared.
    pub fn scoped(&mut self, walk: impl FnOnce(&mut Self)) {
        let kept: usize = self.order.len();
        walk(self);
        for name in self.order.drain(kept..) {
            self.scope.remove(name);
        }
    }

    /// Brings a local name into scope, up to the offset `until`.
    pub fn declare(&mut self, name: &'a Name, kind: LocalKind, until: usize, role: Option<&'static str>) {
        let scope = Span { start: name.span.start, end: until };
        self.names.locals.insert(name.span.start, Local { name: name.span, kind, scope, role });
        self.bind(name, Meaning::Local(self.module.at(name.span)));
    }

    pub fn bind(&mut self, name: &'a Name, meaning: Meaning) {
        if let Some(&(_, first)) = self.scope.get(name.text.as_str()) {
            self.problems.error(self.declared_twice(name, first).hint("give one another name"));
            self.used.extend([first.start, name.span.start]);
            return;
        }
        self.scope.insert(&name.text, (meaning, name.span));
        self.order.push(&name.text);
    }

    pub fn declared_twice(&self, name: &Name, first: Span) -> Diagnostic {
        let error = self.error(format!("`{}` is declared twice", name.text), name.span);
        self.modules.label(error, self.module.at(first), "first here")
    }

    pub fn error(&self, title: String, span: Span) -> Diagnostic {
        self.modules.error(title, self.module.at(span), "")
    }

    pub fn note(&mut self, name: &Name, meaning: Meaning) -> Meaning {
        self.names.uses.insert(name.span.start, (name.span, meaning));
        meaning
    }

    pub fn path(&mut self, path: &ast::Path) -> Meaning {
        let first: &Name = &path.names[0];
        let mut meaning: Meaning = self.look_up(first).unwrap_or_else(|| self.undeclared(first));
        for pair in path.names.windows(2) {
            meaning = self.member(meaning, &pair[0], &pair[1]).unwrap_or_else(|error| {
                self.problems.error(error);
                Meaning::Unknown
            });
            self.note(&pair[1], meaning);
        }
        meaning
    }

    /// As far as it means anything. Formulas have names of their own, and report what is wrong with any.
    pub fn path_in_formula(&mut self, path: &ast::Path) {
        let Some(mut meaning) = self.look_up(&path.names[0]) else { return };
        for pair in path.names.windows(2) {
            let Ok(member) = self.member(meaning, &pair[0], &pair[1]) else { return };
            meaning = self.note(&pair[1], member);
        }
    }

    pub fn local(&self, name: &str) -> Option<Meaning> {
        self.scope.get(name).map(|&(meaning, _)| meaning)
    }

    pub fn look_up(&mut self, name: &Name) -> Option<Meaning> {
        let text: &str = &name.text;
        let top: Option<(Meaning, Span)> = self.names.top.get(text).copied();
        let (meaning, declared) = match self.scope.get(text) {
            Some(&local) => local,
            None if text == "bit" && top.is_none() => return Some(self.note(name, Meaning::Bit)),
            None => match self.of_receiver(text) {
                Some(meaning) => return Some(self.note(name, meaning)),
                None => top?,
            },
        };
        self.used.insert(declared.start);
        Some(self.note(name, meaning))
    }

    fn of_receiver(&self, name: &str) -> Option<Meaning> {
        let record: ItemId = self.receiver?;
        if name == "self" {
            return Some(Meaning::Receiver(record));
        }
        let index = methods(self.modules, record).iter().position(|(header, _)| header.name.text == name)?;
        Some(Meaning::Method(record, index))
    }

    fn undeclared(&mut self, name: &Name) -> Meaning {
        let module = &self.modules[self.module];
        if !self.problems.is_full() && !module.may_have_lost(&name.text, Some(name.span)) {
            let in_scope = self.order.iter().copied().chain(self.names.top.keys().map(String::as_str));
            let hint: String = hints::undeclared(&name.text, &module.file.text[name.span.end..], in_scope);
            self.problems.error(self.error(format!("`{}` is not declared", name.text), name.span).hint(hint));
        }
        Meaning::Unknown
    }

    pub fn names_of(&self, module: ModuleId) -> &Names {
        if module == self.module { &self.names } else { &self.earlier[module] }
    }

    /// What kind of thing a local name, a part or `self` is.
    pub fn kind(&self, meaning: Meaning) -> Option<LocalKind> {
        match meaning {
            Meaning::Local(place) => Some(self.names_of(place.module).locals[&place.span.start].kind),
            Meaning::Part(record, index) => {
                Some(self.parameter_kind(record.module, &parts(self.modules, record)[index]))
            }
            Meaning::Receiver(record) => Some(LocalKind::Record(record)),
            Meaning::Unknown => Some(LocalKind::Unknown),
            _ => None,
        }
    }

    pub fn parameter_kind(&self, module: ModuleId, parameter: &ast::Parameter) -> LocalKind {
        match &parameter.kind {
            ParameterKind::Tapes(kind) => self.tapes_kind(module, kind.as_ref()),
            ParameterKind::Finite(_) => LocalKind::Value,
            ParameterKind::Block(_) => LocalKind::Block,
        }
    }

    pub fn tapes_kind(&self, module: ModuleId, kind: Option<&ast::Type>) -> LocalKind {
        let names: &Names = self.names_of(module);
        match kind.map(|kind| (names.record(self.modules, kind), &kind.kind)) {
            Some((Some(record), _)) => LocalKind::Record(record),
            Some((None, ast::TypeKind::Named(path, _))) if !names.is_built_in(path) => LocalKind::Unknown,
            _ => LocalKind::Tape,
        }
    }

    fn member(&self, owner: Meaning, parent: &Name, name: &Name) -> Result<Meaning, Diagnostic> {
        let what: &str = match (owner, self.kind(owner)) {
            (Meaning::Module(module), _) => return self.public_item(module, name),
            (_, Some(LocalKind::Record(record))) => return self.record_member(record, name),
            (_, Some(LocalKind::Unknown)) => return Ok(Meaning::Unknown),
            (_, Some(LocalKind::Tape)) => "a tape",
            (_, Some(LocalKind::Value)) | (Meaning::Bit, _) => "a finite value",
            (_, Some(LocalKind::Variable)) => "a finite variable",
            (_, Some(LocalKind::Block)) => "a block",
            (Meaning::Item(item), _) => self.modules.item(item).kind.in_words(),
            _ => "a procedure",
        };
        let title: String = format!("`{}` is {what}, so it has no `{}`", parent.text, name.text);
        Err(self.error(title, parent.span.to(name.span)).hint("only modules and records have parts"))
    }

    fn record_member(&self, record: ItemId, name: &Name) -> Result<Meaning, Diagnostic> {
        let (parts, methods) = (parts(self.modules, record), methods(self.modules, record));
        if let Some(index) = parts.iter().position(|part| part.name.text == name.text) {
            return Ok(Meaning::Part(record, index));
        }
        let owner: &str = self.modules.name(record);
        match methods.iter().position(|(header, _)| header.name.text == name.text) {
            Some(index) if methods[index].1 || record.module == self.module => {
                Ok(Meaning::Method(record, index))
            }
            Some(_) => {
                let title: String = format!("`{}` is private to `{owner}`", name.text);
                Err(self.error(title, name.span).hint("mark it `pub` there"))
            }
            None if self.modules[record.module]
                .may_have_lost(&name.text, Some(self.modules.item(record).span)) =>
            {
                Ok(Meaning::Unknown)
            }
            None => {
                let names =
                    parts.iter().map(|part| &part.name).chain(methods.iter().map(|(header, _)| &header.name));
                let hint: String = did_you_mean(&name.text, names.map(|name| name.text.as_str()));
                Err(self.error(format!("`{owner}` has no `{}`", name.text), name.span).hint(hint))
            }
        }
    }

    /// The item of another module that `name` refers to.
    pub fn public_item(&self, module: ModuleId, name: &Name) -> Result<Meaning, Diagnostic> {
        let owner = &self.modules[module];
        let (title, hint): (String, String) =
            match self.names_of(module).item(self.modules, module, &name.text) {
                Some(item) if self.modules.item(item).public => return Ok(Meaning::Item(item)),
                Some(_) => {
                    (format!("`{}` is private to {}", name.text, owner.name), "mark it `pub` there".into())
                }
                None if owner.may_have_lost(&name.text, None) => return Ok(Meaning::Unknown),
                None => {
                    let public =
                        owner.ast.items.iter().filter(|item| item.public).map(|item| item.name.text.as_str());
                    (format!("{} has no `{}`", owner.name, name.text), did_you_mean(&name.text, public))
                }
            };
        Err(self.error(title, name.span).hint(hint))
    }
}
