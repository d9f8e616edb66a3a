//! What a name means at a place. The compiler has said so for all that parses, and the rest is looked up
//! in the scopes that it found.

use super::cursor;
use crate::compile::{Analysis, ItemId, LocalKind, Meaning, Module, ModuleId, Names, methods, parts};
use crate::syntax::ast::{self, ItemKind, Span};

#[derive(Clone, Copy)]
pub struct Lookup<'a> {
    pub analysis: &'a Analysis,
    pub id: ModuleId,
}

pub type Named<'a> = (&'a str, Meaning);

impl<'a> Lookup<'a> {
    pub fn module(self) -> &'a Module {
        &self.analysis.modules()[self.id]
    }

    pub fn text(self) -> &'a str {
        &self.module().file.text
    }

    fn names(self) -> &'a Names {
        &self.analysis.names[self.id]
    }

    /// The name that touches `offset`, and what it means.
    pub fn at(self, offset: usize) -> Option<(Span, Meaning)> {
        let word = cursor::word_at(self.text(), offset)?;
        Some((word, self.meaning(word)?))
    }

    /// What a word stands for, or declares.
    pub fn meaning(self, word: Span) -> Option<Meaning> {
        let used = self.names().uses.get(&word.start).map(|&(_, meaning)| meaning);
        let found = used.or_else(|| self.declared(word));
        let found = found.or_else(|| self.is_unresolved(word).then(|| self.as_written(word))?);
        found.filter(|&meaning| meaning != Meaning::Unknown)
    }

    /// What a word would mean, with the names that lead up to it.
    pub fn as_written(self, word: Span) -> Option<Meaning> {
        let mut path = cursor::owners(self.text(), word.start);
        path.push(&self.text()[word.range()]);
        self.path(&path, word.start)
    }

    pub fn path(self, path: &[&str], offset: usize) -> Option<Meaning> {
        let find = |all: Vec<Named>, wanted: &str| Some(all.iter().find(|(name, _)| *name == wanted)?.1);
        let (first, rest) = path.split_first()?;
        let top = || Some(self.names().top.get(*first)?.0);
        let mut meaning = find(self.inner_names(offset), first).or_else(top)?;
        for name in rest {
            meaning = find(self.members(meaning), name)?;
        }
        Some(meaning)
    }

    /// The names that can be used at `offset`. One that hides another comes before it.
    pub fn in_scope(self, offset: usize) -> Vec<Named<'a>> {
        let mut top: Vec<Named> =
            self.names().top.iter().map(|(name, found)| (name.as_str(), found.0)).collect();
        top.sort_by_key(|&(name, _)| name);
        [self.inner_names(offset), top].concat()
    }

    /// What may follow a name and a dot.
    pub fn members(self, owner: Meaning) -> Vec<Named<'a>> {
        let (modules, names) = (self.analysis.modules(), &self.analysis.names);
        let record = match owner {
            Meaning::Module(module) => {
                let items = modules[module].ast.items.iter().enumerate().filter(|(_, item)| item.public);
                return items
                    .map(|(index, item)| (item.name.text.as_str(), Meaning::Item(ItemId { module, index })))
                    .collect();
            }
            Meaning::Local(place) => match names[place.module].locals[&place.span.start].kind {
                LocalKind::Record(record) => Some(record),
                _ => None,
            },
            Meaning::Part(record, index) => parts(modules, record)[index]
                .before()
                .and_then(|kind| names[record.module].record(modules, kind)),
            Meaning::Receiver(record) => Some(record),
            _ => None,
        };
        record.map_or(Vec::new(), |record| self.of_record(record))
    }

    fn of_record(self, record: ItemId) -> Vec<Named<'a>> {
        let modules = self.analysis.modules();
        let mut members = Vec::new();
        for (index, part) in parts(modules, record).iter().enumerate() {
            members.push((part.name.text.as_str(), Meaning::Part(record, index)));
        }
        for (index, (header, is_public)) in methods(modules, record).into_iter().enumerate() {
            if is_public || record.module == self.id {
                members.push((header.name.text.as_str(), Meaning::Method(record, index)));
            }
        }
        members
    }

    /// Those in scope that are not of the top level.
    fn inner_names(self, offset: usize) -> Vec<Named<'a>> {
        let offset = self.for_test(offset).unwrap_or(offset);
        let Some((id, item)) = self.item_at(offset) else { return Vec::new() };
        let locals = self.names().locals.range(item.span.start..offset).map(|(_, local)| local);
        let mut names: Vec<Named> = locals
            .filter(|local| offset < local.scope.end)
            .map(|local| (&self.text()[local.name.range()], Meaning::Local(self.id.at(local.name))))
            .collect();
        if let ItemKind::Record(_) = item.kind {
            names.extend(self.of_record(id));
            names.push(("self", Meaning::Receiver(id)));
        }
        names
    }

    /// A test has the names of the place where the machine's signature ends.
    fn for_test(self, offset: usize) -> Option<usize> {
        let machine = self.module().ast.machine().filter(|_| self.item_at(offset).is_none())?;
        let signature_end =
            machine.body.statements.first().map_or(machine.body.span.end - 1, |it| it.span.start);
        let declaration = &self.text()[cursor::declaration_so_far(self.text(), offset).range()];
        declaration.starts_with("test").then_some(signature_end)
    }

    fn item_at(self, offset: usize) -> Option<(ItemId, &'a ast::Item)> {
        let items = &self.module().ast.items;
        let index = items.partition_point(|item| item.span.end <= offset);
        let item = items.get(index).filter(|item| item.span.start <= offset)?;
        Some((ItemId { module: self.id, index }, item))
    }

    fn declared(self, word: Span) -> Option<Meaning> {
        if self.names().locals.contains_key(&word.start) {
            return Some(Meaning::Local(self.id.at(word)));
        }
        let (item, _) = self.item_at(word.start)?;
        let namesakes =
            self.of_record(item).into_iter().filter(|(name, _)| *name == &self.text()[word.range()]);
        let mut all = namesakes.map(|(_, meaning)| meaning).chain([Meaning::Item(item)]);
        all.find(|meaning| meaning.declaration(self.analysis.modules()) == Some(self.id.at(word)))
    }

    /// Whether it did not parse, or is in a choice after `with`, which is only read when its test is run.
    fn is_unresolved(self, word: Span) -> bool {
        let tests = &self.module().ast.tests;
        let test = tests[..tests.partition_point(|test| test.name.span.start < word.start)].last();
        let mut choices = test.into_iter().flat_map(|test| &test.with);
        self.module().is_damaged(word)
            || choices.any(|it| it.name.span.end < word.start && it.span.contains(word))
    }
}
