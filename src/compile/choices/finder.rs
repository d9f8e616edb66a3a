//! Finds what the names in a choice mean: in the program, in the library, or in a file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::compile::analysis::Analysis;
use crate::compile::library;
use crate::compile::modules::{ItemId, ModuleId};
use crate::compile::resolve::Meaning;
use crate::compile::tree::{Generic, Header};
use crate::error::{Diagnostic, Error, Result, did_you_mean};
use crate::source::SourceFile;
use crate::syntax::{self, ast};

pub struct Finder<'a> {
    pub analysis: &'a mut Analysis,
    pub machine: ItemId,
    /// The machine's parameters that the choice may mention.
    pub earlier: &'a [Generic],
    /// The parameter that it is for, and its interface unless it is a number.
    pub name: &'a str,
    pub interface: Option<ItemId>,
}

impl Finder<'_> {
    /// The choice as a source, its syntax tree, and what each name before a dot in it means.
    pub fn read(&mut self, choice: &str) -> Result<(Arc<SourceFile>, ast::Expr, FxHashMap<String, Meaning>)> {
        let mut known: FxHashMap<String, Meaning> = self
            .earlier
            .iter()
            .map(|generic| (generic.name.clone(), Meaning::Local(generic.place)))
            .collect();
        let mut text: String = choice.to_owned();
        if let Some((stem, rest)) = choice.rsplit_once(".tm") {
            let (name, statics) = rest.split_at(rest.find('[').unwrap_or(rest.len()));
            let item: ItemId = self.in_file(&format!("{stem}.tm"), name.trim_start_matches(':'))?;
            let name: &str = self.analysis.modules().name(item);
            text = format!("{name}{statics}");
            known.insert(name.to_owned(), Meaning::Item(item));
        } else {
            self.refuse_machine_file(choice)?;
        }
        let file: Arc<SourceFile> = SourceFile::new(format!("the choice for {}", self.name), text);
        let expr: ast::Expr = syntax::parse_choice(&file)?;
        let mut open: Vec<&ast::Expr> = vec![&expr];
        while let Some(part) = open.pop() {
            open.extend(part.operands());
            let ast::ExprKind::Reference(ast::Reference { path, .. }) = &part.kind else { continue };
            let name: &str = &path.names[0].text;
            // A later parameter of the machine is left to be reported as not declared.
            let is_parameter =
                self.analysis.trees.generics(self.machine.into()).iter().any(|other| other.name == name);
            if !known.contains_key(name) && !is_parameter {
                known.insert(name.to_owned(), self.named(name, path.names.len() > 1)?);
            }
        }
        Ok((file, expr, known))
    }

    fn refuse_machine_file(&self, choice: &str) -> Result<()> {
        let is_there = |path: &PathBuf| !matches!(self.analysis.loader.files.read(path), Ok(None));
        if !choice.contains('.') || !self.places_of(choice).iter().any(is_there) {
            return Ok(());
        }
        Err(Diagnostic::error(format!("{choice} cannot be plugged in as `{}`, since it is not a .tm program", self.name))
            .hint("a machine file is a finished table: its tapes and symbols are fixed, and it halts where a procedure must return")
            .hint(format!("plug in the program that it was built from, as in `{}=FILE.tm`", self.name))
            .into())
    }

    /// A file is looked for as it is named, and then beside the program.
    fn places_of(&self, path: &str) -> [PathBuf; 2] {
        [PathBuf::from(path), self.root().unwrap_or_default().join(path)]
    }

    fn root(&self) -> Option<PathBuf> {
        self.analysis.modules()[self.machine.module].root.clone()
    }

    fn add_named(&mut self, root: Option<&Path>, name: &str) -> Result<Option<ModuleId>> {
        let added = self.analysis.add(|loader, problems| loader.add_named(root, name, problems))?;
        self.analysis.problems.verdict().map(|()| added)
    }

    /// A bare name: one that the program knows, a procedure of the library, or a file. Before a dot,
    /// a file stands for its module, and otherwise for the procedure that it offers.
    fn named(&mut self, name: &str, before_dot: bool) -> Result<Meaning> {
        let known: Option<Meaning> =
            self.analysis.names[self.machine.module].top.get(name).map(|&(meaning, _)| meaning);
        let is_constant =
            |item: ItemId| matches!(self.analysis.modules().item(item).kind, ast::ItemKind::Constant(_));
        let interface: ItemId = match (self.interface, known) {
            (Some(_), Some(item @ Meaning::Item(_))) => return Ok(item),
            (Some(interface), _) => interface,
            (None, Some(Meaning::Item(item))) if is_constant(item) => return Ok(Meaning::Item(item)),
            (None, Some(module @ Meaning::Module(_))) if before_dot => return Ok(module),
            (None, _) => {
                return Err(Error::invalid(format!("`{}` is a number, and `{name}` is not one", self.name)));
            }
        };
        let offered: Vec<ItemId> = self.in_library(&format!("pub proc {name}"))?;
        if let Some(item) = offered.into_iter().find(|&item| self.analysis.modules().name(item) == name) {
            return Ok(Meaning::Item(item));
        }
        if let Some(module) = known {
            return Ok(module);
        }
        if let Some(module) = self.add_named(Some(&self.root().unwrap_or_default()), &format!("{name}.tm"))? {
            return if before_dot {
                Ok(Meaning::Module(module))
            } else {
                self.only_choice(module).map(Meaning::Item)
            };
        }
        let mut choices: Vec<ItemId> =
            self.in_library(&format!("is {}", self.analysis.modules().name(interface)))?;
        choices.extend(self.procedures(self.machine.module));
        choices.retain(|&item| self.conforms(item));
        let mut choices: Vec<&str> = choices.iter().map(|&item| self.analysis.modules().name(item)).collect();
        choices.sort_unstable();
        choices.dedup();
        let parameter: &str = self.name;
        Err(Diagnostic::error(format!("there is no procedure `{name}` to use as `{parameter}`"))
            .hint(did_you_mean(name, choices))
            .hint(format!("for one of your own, write `{parameter}=FILE.tm` or `{parameter}=FILE.tm:NAME`"))
            .into())
    }

    /// The library's procedures that declare an interface, in the modules whose text has `needle`.
    fn in_library(&mut self, needle: &str) -> Result<Vec<ItemId>> {
        let mut found: Vec<ItemId> = Vec::new();
        for (name, _) in library::files().filter(|(_, text)| text.contains(needle)) {
            let Some(module) = self.add_named(self.root().as_deref(), name)? else { continue };
            let is_offered = |&item: &ItemId| {
                self.header(item).is_some_and(|header| header.is_public && header.conforms.is_some())
            };
            found.extend(self.procedures(module).into_iter().filter(is_offered));
        }
        Ok(found)
    }

    fn in_file(&mut self, path: &str, name: &str) -> Result<ItemId> {
        for path in self.places_of(path) {
            let Some(text) = self.analysis.loader.files.read(&path)? else { continue };
            let id: ModuleId = self.analysis.add(|loader, problems| loader.add_file(&path, text, problems));
            self.analysis.problems.verdict()?;
            if name.is_empty() {
                return self.only_choice(id);
            }
            let modules = self.analysis.modules();
            return self.analysis.names[id].item(modules, id, name).ok_or_else(|| {
                let hint: String =
                    did_you_mean(name, modules[id].ast.items.iter().map(|item| item.name.text.as_str()));
                Diagnostic::error(format!("{} has no procedure `{name}`", modules[id].file.name))
                    .hint(hint)
                    .into()
            });
        }
        Err(Error::invalid(format!("there is no file {path}")))
    }

    /// What a file offers. By preference: its own procedure that declares the interface, its only public
    /// one, its machine, its only procedure, or one that it imports and that declares the interface.
    fn only_choice(&self, id: ModuleId) -> Result<ItemId> {
        let (modules, trees) = (self.analysis.modules(), &self.analysis.trees);
        let wanted: Option<&Header> = self.interface.and_then(|interface| self.header(interface));
        let machine: Option<ItemId> = modules.machine(id);
        let fits = |&item: &ItemId| {
            trees.ports(item).zip(wanted).is_some_and(|(ports, wanted)| trees.wiring(ports, wanted).is_some())
        };
        let arity = |header: Option<&Header>| header.map(|header| header.parameters.len());
        // The helpers of a program are not on offer, unless they could be meant.
        let is_own = |item: ItemId| {
            item.module == id && (machine.is_none() || arity(self.header(item)) == arity(wanted))
        };
        let those = |test: &dyn Fn(ItemId) -> bool| {
            self.procedures(id).into_iter().filter(|&item| test(item)).collect()
        };
        let offers: [Vec<ItemId>; 6] = [
            those(&|item| is_own(item) && self.conforms(item)),
            those(&|item| is_own(item) && modules.item(item).public),
            machine.filter(fits).into_iter().collect(),
            those(&is_own),
            those(&|item| self.conforms(item)),
            machine.into_iter().collect(),
        ];
        let file: &str = &modules[id].file.name;
        match offers.iter().find(|offer| !offer.is_empty()).map(Vec::as_slice) {
            Some(&[only]) => Ok(only),
            Some(&[first, ..]) => {
                Err(Diagnostic::error(format!("{file} has more than one procedure to choose from"))
                    .hint(format!("name one, as in `{file}:{}`", modules.name(first)))
                    .into())
            }
            _ => Err(Error::invalid(format!("{file} has no procedure to choose"))),
        }
    }

    fn header(&self, item: ItemId) -> Option<&Header> {
        self.analysis.trees.header(item.into())
    }

    /// By name, as a file beside the program may have a copy of the library.
    fn conforms(&self, item: ItemId) -> bool {
        let name =
            |interface: Option<ItemId>| interface.map(|interface| self.analysis.modules().name(interface));
        name(self.header(item).and_then(|header| header.conforms))
            .is_some_and(|own| Some(own) == name(self.interface))
    }

    /// Those that a module declares or imports by name, in the order of its text.
    fn procedures(&self, module: ModuleId) -> Vec<ItemId> {
        let mut named: Vec<(Meaning, ast::Span)> =
            self.analysis.names[module].top.values().copied().collect();
        named.sort_by_key(|&(_, span)| span);
        let procedure = |(meaning, _): (Meaning, ast::Span)| match meaning {
            Meaning::Item(item)
                if matches!(self.analysis.modules().item(item).kind, ast::ItemKind::Proc(_)) =>
            {
                Some(item)
            }
            _ => None,
        };
        named.into_iter().filter_map(procedure).collect()
    }
}
