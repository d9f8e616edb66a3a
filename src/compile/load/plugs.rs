//! Finds what the names in a `--with` choice mean.
//!
//! A choice becomes a tiny module of its own that imports what it mentions, so that the rest of the
//! compiler treats it as any other compile-time argument.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Definition, ItemId, Module, ModuleId, Modules};
use crate::compile::library;
use crate::error::{Diagnostic, Error, Result, did_you_mean};
use crate::source::SourceFile;
use crate::syntax::{self, ast};

/// The choice for one compile-time parameter of the machine.
pub struct Plug {
    pub parameter: String,
    pub module: ModuleId,
    pub choice: ast::Expr,
}

pub fn plugs(modules: &mut Modules, main: ModuleId, with: &[(String, String)]) -> Result<Vec<Plug>> {
    let program: Arc<Module> = modules.list[main.0].clone();
    let generics: &[ast::Generic] = program.ast.machines.first().map_or(&[], |machine| &machine.generics);
    let parameters: Vec<&str> = generics.iter().map(|generic| generic.name.text.as_str()).collect();
    let mut plugs: Vec<Plug> = Vec::new();
    for (parameter, choice) in with {
        let Some(generic) = generics.iter().find(|generic| generic.name.text == *parameter) else {
            let title: String = format!("{} has no compile-time parameter `{parameter}`", program.name);
            return Err(Diagnostic::error(title).hint(did_you_mean(parameter, parameters)).into());
        };
        if plugs.iter().any(|plug| plug.parameter == *parameter) {
            return Err(Error::invalid(format!("`{parameter}` is given two choices")));
        }
        let interface: Option<&str> = match &generic.kind {
            ast::GenericKind::Proc(path) => Some(&path.last().text),
            ast::GenericKind::Number { .. } => None,
        };
        let mut finder: Finder<'_> =
            Finder { modules, program: &program, parameters: &parameters, interface };
        plugs.push(finder.plug(parameter, choice)?);
    }
    Ok(plugs)
}

struct Finder<'a> {
    modules: &'a mut Modules,
    program: &'a Module,
    parameters: &'a [&'a str],
    /// The name of the interface wanted, unless it is a number.
    interface: Option<&'a str>,
}

impl Finder<'_> {
    fn plug(&mut self, parameter: &str, choice: &str) -> Result<Plug> {
        let mut names: FxHashMap<String, (Definition, ast::Span)> = FxHashMap::default();
        let nowhere: ast::Span = ast::Span { start: 0, end: 0 };
        let mut text: String = choice.to_owned();
        if let Some((stem, rest)) = choice.rsplit_once(".tm") {
            let (name, statics): (&str, &str) = rest.split_at(rest.find('[').unwrap_or(rest.len()));
            let item: ItemId = self.in_file(&format!("{stem}.tm"), name.trim_start_matches(':'))?;
            let name: &str = &self.modules.item(item).name.text;
            text = format!("{name}{statics}");
            names.insert(name.to_owned(), (Definition::Item(item), nowhere));
        }
        let file: Arc<SourceFile> = SourceFile::new(format!("the choice for {parameter}"), text);
        let choice: ast::Expr = syntax::parse_choice(&file)?;

        let mut open: Vec<&ast::Expr> = vec![&choice];
        while let Some(expr) = open.pop() {
            let ast::ExprKind::Reference(reference) = &expr.kind else { continue };
            open.extend(&reference.statics);
            let name: &str = &reference.path.names[0].text;
            if !names.contains_key(name) && !self.parameters.contains(&name) {
                names.insert(
                    name.to_owned(),
                    (self.named(parameter, name, reference.path.names.len() > 1)?, nowhere),
                );
            }
        }
        let module: Module =
            Module { name: file.name.clone(), file, ast: ast::File::default(), root: None, names };
        Ok(Plug { parameter: parameter.to_owned(), module: self.modules.push(module), choice })
    }

    /// A bare name: one that the program knows, a procedure of the library, or a file. Before a dot,
    /// a file stands for its module, and otherwise for the procedure that it offers.
    fn named(&mut self, parameter: &str, name: &str, before_dot: bool) -> Result<Definition> {
        let Some(interface) = self.interface else {
            return Err(Error::invalid(format!("`{parameter}` is a number, and `{name}` is not one")));
        };
        let known: Option<Definition> = self.program.names.get(name).map(|&(definition, _)| definition);
        if let Some(item @ Definition::Item(_)) = known {
            return Ok(item);
        }
        let declaration: String = format!("pub proc {name}");
        if let Some(item) = self.in_library(&declaration)?.into_iter().find(|&id| self.name(id) == name) {
            return Ok(Definition::Item(item));
        }
        if let Some(module) = known {
            return Ok(module);
        }
        let root: PathBuf = self.program.root.clone().unwrap_or_default();
        if let Some(module) = self.modules.add_named(Some(&root), &format!("{name}.tm"))? {
            return if before_dot {
                Ok(Definition::Module(module))
            } else {
                self.only_choice(module).map(Definition::Item)
            };
        }
        let mut choices: Vec<ItemId> = self.in_library(&format!("is {interface}"))?;
        choices.extend(items(self.program));
        choices.retain(|&id| self.conforms(id));
        let mut choices: Vec<&str> = choices.iter().map(|&id| self.name(id)).collect();
        choices.sort_unstable();
        choices.dedup();
        Err(Diagnostic::error(format!("there is no procedure `{name}` to use as `{parameter}`"))
            .hint(did_you_mean(name, choices))
            .hint(format!("for one of your own, write `{parameter}=FILE.tm` or `{parameter}=FILE.tm:NAME`"))
            .into())
    }

    /// The library's procedures that declare an interface, in the modules whose text has `needle`.
    fn in_library(&mut self, needle: &str) -> Result<Vec<ItemId>> {
        let mut found: Vec<ItemId> = Vec::new();
        for (name, _) in library::files().filter(|(_, text)| text.contains(needle)) {
            let Some(module) = self.modules.add_named(self.program.root.as_deref(), name)? else { continue };
            let public = items(&self.modules[module]).into_iter().filter(|&id| self.modules.item(id).public);
            found.extend(public.filter(|&id| self.procedure(id).is_some_and(|proc| proc.conforms.is_some())));
        }
        Ok(found)
    }

    fn in_file(&mut self, path: &str, name: &str) -> Result<ItemId> {
        let beside: PathBuf = self.program.root.clone().unwrap_or_default().join(path);
        for path in [Path::new(path), &beside] {
            let Some(text) = self.modules.files.read(path)? else { continue };
            let id: ModuleId = self.modules.add_file(path, text)?;
            if name.is_empty() {
                return self.only_choice(id);
            }
            let module: &Module = &self.modules[id];
            let names = module.ast.items.iter().map(|item| item.name.text.as_str());
            let title: String = format!("{} has no procedure `{name}`", module.file.name);
            return module
                .item(name)
                .ok_or_else(|| Diagnostic::error(title).hint(did_you_mean(name, names)).into());
        }
        Err(Error::invalid(format!("there is no file {path}")))
    }

    /// The procedure that a file offers: the one that declares the interface, by preference its
    /// own, or else its only public procedure, or its only procedure.
    fn only_choice(&self, id: ModuleId) -> Result<ItemId> {
        let module: &Module = &self.modules[id];
        let procedures: Vec<ItemId> =
            items(module).into_iter().filter(|&id| self.procedure(id).is_some()).collect();
        let tests: [&dyn Fn(ItemId) -> bool; 4] = [
            &|item| item.module == id && self.conforms(item),
            &|item| item.module == id && self.modules.item(item).public,
            &|item| item.module == id,
            &|item| self.conforms(item),
        ];
        let matching = tests.iter().map(|test| procedures.iter().copied().filter(|&id| test(id)).collect());
        let candidates: Vec<ItemId> =
            matching.into_iter().find(|found: &Vec<ItemId>| !found.is_empty()).unwrap_or_default();
        let file: &str = &module.file.name;
        match candidates[..] {
            [only] => Ok(only),
            [] => Err(Error::invalid(format!("{file} has no procedure to choose"))),
            [first, ..] => {
                Err(Diagnostic::error(format!("{file} has more than one procedure to choose from"))
                    .hint(format!("name one, as in `{file}:{}`", self.name(first)))
                    .into())
            }
        }
    }

    fn name(&self, id: ItemId) -> &str {
        &self.modules.item(id).name.text
    }

    fn procedure(&self, id: ItemId) -> Option<&ast::Proc> {
        match &self.modules.item(id).kind {
            ast::ItemKind::Proc(procedure) => Some(procedure),
            _ => None,
        }
    }

    fn conforms(&self, id: ItemId) -> bool {
        let declared: Option<&ast::Path> =
            self.procedure(id).and_then(|procedure| procedure.conforms.as_ref());
        declared.is_some_and(|path| Some(path.last().text.as_str()) == self.interface)
    }
}

/// The items that a module declares or imports by name, in the order of its text.
fn items(module: &Module) -> Vec<ItemId> {
    let mut named: Vec<(Definition, ast::Span)> = module.names.values().copied().collect();
    named.sort_by_key(|&(_, span)| span);
    let item = |(definition, _): (Definition, ast::Span)| match definition {
        Definition::Item(id) => Some(id),
        Definition::Module(_) => None,
    };
    named.into_iter().filter_map(item).collect()
}
