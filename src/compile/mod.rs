//! From a program to its transition table.
//!
//! `load` reads the modules, `lower` checks them and instantiates a `flow` graph, `tapes` gives
//! scratch tapes their places, and `table` runs the graph on finite values to find the states.

mod flow;
pub mod library;
mod load;
mod lower;
mod program;
mod symbols;
mod table;
mod tapes;
mod test_blocks;
#[cfg(test)]
mod tests;

use crate::error::{Error, Result};
use crate::machine::Machine;
use flow::Flow;
pub use load::Files;
use load::{Modules, Plug};
pub use program::Program;
pub use test_blocks::{Expectation, Expected, Test};

/// Stages recurse over nested source, within stated limits. This much stack holds the deepest
/// program that those allow, whatever thread the caller is on.
const STACK_BYTES: usize = 64 << 20;

/// How to compile a program.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CompileOptions {
    /// Choices for the machine's compile-time parameters, such as `("M", "karatsuba")`.
    pub with: Vec<(String, String)>,
    /// Keeps assertions, and marks calls and scratch tapes for a checked run. Step counts are the same.
    pub checked: bool,
    /// The most states to build before giving up.
    pub max_states: usize,
    /// The most rules to build before giving up.
    pub max_rules: usize,
}

impl Default for CompileOptions {
    fn default() -> CompileOptions {
        CompileOptions { with: Vec::new(), checked: false, max_states: 250_000, max_rules: 1_500_000 }
    }
}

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
    on_deep_stack(|| {
        let mut modules: Modules = program.modules.clone();
        let plugs: Vec<Plug> = load::plugs(&mut modules, program.main, &options.with)?;
        lower::check(&modules, program.modules.ids().count())?;
        let mut flow: Flow = lower::instantiate(&modules, program.main, &plugs, options.checked)?;
        let tapes: Vec<String> = tapes::allocate(&mut flow, &modules)?;
        table::build(flow, tapes, &modules, options)
    })
}

pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let thread = thread.map_err(|error| Error::invalid(format!("cannot start the compiler: {error}")))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
