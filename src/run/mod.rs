//! Runs a machine: inputs, limits, oracles, the ledger and the profile, on either engine.
//!
//! [`run`] goes to the end. A [`Session`] can stop and go on, for tools that watch a run.

mod bits;
mod calls;
mod inputs;
mod ledger;
mod nests;
mod options;
mod oracle;
mod outcome;
mod profile;
mod session;
pub mod spec;
mod stuck;
#[cfg(test)]
mod tests;

pub use bits::read_bits;
pub use inputs::Inputs;
pub use ledger::{Charge, Ledger, LedgerRow};
pub use options::{Engine, OnProgress, Progress, RunOptions};
pub use outcome::{Limit, Outcome, Status};
pub use profile::{ActiveCall, Profile};
pub use session::Session;
pub use spec::Finished;
pub use stuck::Stuck;
pub use {crate::engine::Place, profile::Context, session::Stop};

pub use crate::engine::Tape;
use crate::error::Result;
use crate::machine::Machine;

/// Runs a machine until it halts, is stuck, reaches a limit or is interrupted.
///
/// All of those are an [`Outcome`]. An error means a bad option, or a call that an oracle cannot answer.
///
/// ```
/// let program = tmc::Program::bundled("multiply")?;
/// let machine = tmc::compile(&program, &Default::default())?;
/// let binding = tmc::Arguments::new().set("x", 6).set("y", 7).bind(&machine)?;
///
/// let outcome = tmc::run(binding.machine(), binding.inputs(), &Default::default())?;
/// assert_eq!(outcome.status, tmc::Status::Halted);
/// assert_eq!(binding.output("z", &outcome)?.to_string(), "42");
/// assert_eq!(outcome.steps, outcome.steps_outside + outcome.ledger[0].steps);
/// # Ok::<(), tmc::Error>(())
/// ```
pub fn run(machine: &Machine, inputs: &Inputs, options: &RunOptions) -> Result<Outcome> {
    Session::new(machine, inputs, options)?.finish()
}
