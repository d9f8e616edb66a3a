//! Runs `test` blocks.
//!
//! `judge` holds one checked run to what a test expects. A test with ranges stands for a `space` of inputs:
//! `search` tries those of a `plan`, has `climb` look for worse ones, and has `shrink` make a failing one small.

mod climb;
mod edges;
mod judge;
mod open;
mod plan;
mod report;
mod search;
mod shrink;
mod space;
mod tally;

pub use report::{Owner, Pairs, Report, Search, Use};
pub use search::Effort;

use crate::compile::Test;
use crate::error::{Diagnostic, Result};
use crate::machine::Machine;
use crate::measure::sweep::{Tied, Ties, range};
use crate::run::RunOptions;
use crate::values::Arguments;
use judge::Trial;
use space::Space;

/// The most inputs that a test may start from.
pub const MAX_CASES: usize = 100_000;

/// Refuses a test whose ranges or number of cases are wrong or past a limit. It needs no machine.
pub fn check_size(test: &Test) -> Result<()> {
    let place = |message: Diagnostic| message.label(&test.file, test.range.clone(), "in this test");
    for (name, text) in test.given.iter().filter(|(_, text)| test.has_ranges && range::is_range(text)) {
        if let Err(mut error) = range::values(name, text) {
            error.diagnostics = error.diagnostics.into_iter().map(place).collect();
            return Err(error);
        }
    }
    match test.cases.filter(|&cases| cases > MAX_CASES) {
        Some(_) => {
            Err(place(Diagnostic::error(format!("`cases` is past the limit of {MAX_CASES}"))).into_limit())
        }
        None => Ok(()),
    }
}

/// Runs a test on its machine, which was compiled checked and with the test's `with`. `ties` is its `given`,
/// if that is more than values. Without `costs`, formulas about its counts are passed over.
pub fn run_test(
    test: &Test,
    machine: &Machine,
    ties: Option<&Ties>,
    options: &RunOptions,
    costs: bool,
    effort: Effort,
) -> Result<Report> {
    let mut options = options.clone();
    options.oracles.extend(test.oracles.iter().cloned());
    let trial = Trial { test, options: &options, costs };
    if let Some(ties) = ties.filter(|_| test.has_ranges) {
        return search::search(trial, &Space { machine, ties }, effort);
    }
    let Tied { arguments, numbers, .. } = only_input(test, machine, ties)?;
    Ok(trial.run(&arguments.bind(machine)?, &numbers))
}

/// The input of a test that has no range left to choose from.
pub fn only_input(test: &Test, machine: &Machine, ties: Option<&Ties>) -> Result<Tied> {
    if let Some(ties) = ties {
        if let Some((name, values)) = ties.variables.first() {
            return Err(Diagnostic::error(format!(
                "the test stands for many inputs, as `{name}` has a range"
            ))
            .hint(format!("choose one by giving each range a value, as in `{name}={}`", values[0]))
            .into());
        }
        return ties.at(&[], machine);
    }
    let arguments = test.given.iter().fold(Arguments::new(), |all, (name, value)| all.set(name, value));
    Ok(Tied { arguments, ..Tied::default() })
}
