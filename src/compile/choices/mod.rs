//! Makes sense of the choices for a machine's compile-time parameters, as `--with` gives them.
//!
//! A choice becomes a tiny module of its own that imports what it mentions, so that the rest of the
//! compiler treats it as any other compile-time argument.

mod finder;

use std::sync::Arc;

use super::analysis::Analysis;
use super::modules::{ItemId, Module};
use super::options::CompileOptions;
use super::tree::{Choice, Generic, GenericKind, Plug, Static, StaticKind, Trees};
use super::{check, resolve};
use crate::error::{Diagnostic, Error, Result, did_you_mean};
use finder::Finder;

pub fn plugs(analysis: &mut Analysis, machine: ItemId, options: &CompileOptions) -> Result<Vec<Plug>> {
    let mut wanted: Vec<(&str, Option<&str>)> = Vec::new();
    for (name, choice) in &options.with {
        if wanted.iter().any(|(other, _)| other == name) {
            return Err(Error::invalid(format!("`{name}` is given two choices")));
        }
        wanted.push((name, Some(choice)));
    }
    for name in options.rows.iter().filter(|name| name.contains('.')) {
        wanted.extend(wanted.iter().all(|(other, _)| other != name).then_some((name.as_str(), None)));
    }
    // What `T.M` means depends on the choice for `T`.
    wanted.sort_by_key(|(name, _)| name.matches('.').count());
    let mut plugs: Vec<Plug> = Vec::new();
    for (name, choice) in wanted {
        let trees: Trees = analysis.trees.clone();
        let (generic, earlier) = parameter(analysis, &trees, machine, &plugs, name)?;
        let choice =
            choice.map(|text| checked(analysis, machine, (generic, earlier), name, text)).transpose()?;
        plugs.push(Plug { name: name.to_owned(), choice });
    }
    Ok(plugs)
}

/// The parameter with this name, which may be nested, and the machine's parameters that come before it.
fn parameter<'t>(
    analysis: &Analysis,
    trees: &'t Trees,
    machine: ItemId,
    plugs: &[Plug],
    name: &str,
) -> Result<(&'t Generic, &'t [Generic])> {
    let (mut owner, mut given): (ItemId, &[Option<Static>]) = (machine, &[]);
    let mut described: String = analysis.modules()[machine.module].name.clone();
    let mut earlier: Option<&'t [Generic]> = None;
    let mut end: usize = 0;
    loop {
        let part: &str = name[end..].split('.').next().unwrap_or("");
        end += part.len();
        let generics: &'t [Generic] = trees.generics(owner.into());
        let Some(index) = generics.iter().position(|generic| generic.name == part) else {
            let hint: String = did_you_mean(part, generics.iter().map(|generic| generic.name.as_str()));
            return Err(Diagnostic::error(format!("{described} has no compile-time parameter `{part}`"))
                .hint(hint)
                .into());
        };
        let earlier: &'t [Generic] = earlier.get_or_insert(&generics[..index]);
        if end == name.len() {
            return Ok((&generics[index], earlier));
        }
        let outer: &str = &name[..end];
        let chosen = plugs.iter().find(|plug| plug.name == outer).and_then(|plug| plug.choice.as_ref());
        let default = || trees.definition(owner.into())?.defaults[index].as_ref();
        let argument: Option<&Static> = chosen.or(given.get(index).and_then(Option::as_ref)).or_else(default);
        let Some(StaticKind::Proc(Choice::Item(item, statics))) = argument.map(|argument| &argument.kind)
        else {
            let title: String = format!("`{name}` names nothing, as `{outer}` has no parameters of its own");
            let error = Diagnostic::error(title);
            return Err(match generics[index].kind {
                GenericKind::Proc(_) => {
                    error.hint(format!("choose a procedure by name, with `--with {outer}=...`"))
                }
                GenericKind::Number { .. } => error.hint("it is a number"),
            }
            .into());
        };
        described = format!("`{}`, plugged in as `{outer}`,", analysis.modules().name(*item));
        (owner, given, end) = (*item, statics, end + 1);
    }
}

fn checked(
    analysis: &mut Analysis,
    machine: ItemId,
    (generic, earlier): (&Generic, &[Generic]),
    name: &str,
    text: &str,
) -> Result<Static> {
    let interface: Option<ItemId> =
        if let GenericKind::Proc(item) = generic.kind { Some(item) } else { None };
    let (file, expr, known) = Finder { analysis, machine, earlier, name, interface }.read(text)?;
    let Analysis { loader, names, trees, problems } = analysis;
    let (ast, root, imports) = Default::default();
    let id =
        loader.modules.push(Module { name: file.name.clone(), file, ast, root, imports, is_bundled: false });
    names.push(resolve::choice(&loader.modules, names, (id, &expr), known, problems));
    trees.declarations.push(Arc::default());
    trees.definitions.push(Arc::default());
    let choice = check::choice((&loader.modules, names, trees), (id, &expr), (generic, earlier), problems);
    problems.verdict()?;
    choice.ok_or_else(|| Error::invalid(format!("`{text}` cannot be the choice for `{name}`")))
}
