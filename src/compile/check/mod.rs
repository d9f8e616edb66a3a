//! Checks every declaration by itself, so that a mistake is found whether or not it is used, and
//! gives the checked tree. It knows no compile-time argument.

mod calls;
mod constants;
mod contracts;
mod definitions;
mod entity;
mod expressions;
mod formulas;
mod generics;
mod headers;
mod machine;
mod operands;
mod shapes;
mod state;
mod statements;
mod tapes;
mod types;

use std::sync::Arc;

use super::modules::{ModuleId, Modules};
use super::resolve::Resolution;
use super::tree::{Generic, Static, Trees};
use crate::error::Problems;
use crate::syntax::ast;
pub use formulas::formula;
pub use machine::formula_names;
use state::Checker;

/// Adds a module's tree to those of the modules before it.
pub fn module(
    modules: &Modules,
    names: &Resolution,
    trees: &mut Trees,
    id: ModuleId,
    problems: &mut Problems,
) {
    let declarations = Checker::new(modules, names, trees, id, problems).declarations();
    trees.declarations.push(declarations.into());
    let definitions = Checker::new(modules, names, trees, id, problems).definitions();
    trees.definitions.push(Arc::new(definitions));
    // The library's own tests look after it.
    if modules[id].root.is_some() {
        tapes::warn(modules, trees, id, problems);
    }
}

/// Checks the choice for `generic`, which is the text of module `id`. It may mention the machine's
/// `earlier` parameters, and takes any of those that it leaves out.
pub fn choice(
    (modules, names, trees): (&Modules, &Resolution, &Trees),
    (id, choice): (ModuleId, &ast::Expr),
    (generic, earlier): (&Generic, &[Generic]),
    problems: &mut Problems,
) -> Option<Static> {
    let mut checker = Checker::new(modules, names, trees, id, problems);
    checker.declare_generics(earlier);
    checker.static_argument(choice, generic, earlier).ok()
}
