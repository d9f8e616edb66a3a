//! From a program to its transition table.
//!
//! `load` parses the modules, `resolve` finds what each name means, and `check` makes a `tree` with
//! nothing wrong in it. `instantiate` makes a `flow` graph of that, `tapes` gives scratch tapes their
//! places, and `table` runs the graph on finite values to find the states.

mod analysis;
mod call_graph;
mod check;
mod choices;
mod faults;
mod flow;
mod instantiate;
pub mod library;
mod load;
mod modules;
mod options;
mod program;
mod resolve;
mod stack;
mod symbols;
mod table;
mod tapes;
mod test_blocks;
#[cfg(test)]
mod tests;
mod tree;

use crate::error::{Diagnostic, Result};
use crate::machine::Machine;
pub use analysis::Analysis;
use flow::Flow;
pub use load::Files;
pub use modules::{ItemId, Module, ModuleId, Modules, Place};
pub use options::CompileOptions;
pub use program::Program;
pub use resolve::{BUILT_IN_TYPES, LocalKind, Meaning, Names, methods, parts};
pub use stack::on_deep_stack;
pub use test_blocks::{ACCEPTED, Expectation, Expected, Test};

/// Compiles a program's machine to one table for every input size.
///
/// ```
/// let source = "machine flip { input x: word of bit; output x: word of bit; step x <- 1 - bit(x); }";
/// let program = tmc::Program::from_source(source)?;
/// let machine = tmc::compile(&program, &tmc::CompileOptions::default())?;
/// assert_eq!(machine.tape_count(), 1);
/// # Ok::<(), tmc::Error>(())
/// ```
pub fn compile(program: &Program, options: &CompileOptions) -> Result<Machine> {
    let Some(item) = program.analysis.modules().machine(program.main) else {
        let name: &str = &program.analysis.modules()[program.main].file.name;
        return Err(Diagnostic::error(format!("{name} has no machine to run"))
            .hint("a program needs `machine NAME { ... }`; this file can only be imported")
            .into());
    };
    on_deep_stack(|| {
        let mut analysis: Analysis = program.analysis.clone();
        let plugs: Vec<tree::Plug> = choices::plugs(&mut analysis, item, options)?;
        let (modules, trees) = (analysis.modules(), &analysis.trees);
        let build = |mut flow: Flow| {
            let tapes: Vec<String> = tapes::allocate(&mut flow, modules)?;
            table::build(flow, tapes, modules, options)
        };
        let (flow, references) = instantiate::machine(modules, trees, item, &plugs, options.checked)?;
        let mut machine: Machine = build(flow)?;
        for routine in references {
            machine.references.push(build(instantiate::reference(modules, trees, routine)?)?);
        }
        Ok(machine)
    })
}
