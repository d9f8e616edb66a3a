//! A checked run: the fast engine between probes, and a look at the tapes at each.
//!
//! The machine should be compiled with `CompileOptions::checked`. Any other has no probes, so
//! only its black boxes and its limits are watched.

mod black_boxes;
mod blame;
mod board;
mod broken;
mod checked;
mod endless;
mod findings;
mod given;
mod guards;
mod loops;
mod messages;
mod probes;
mod procedures;
mod run;
mod script;
#[cfg(test)]
mod tests;
mod whole;

pub use blame::Touch;
pub use checked::Checked;
pub use endless::DEFAULT_MAX_STEPS;
pub(super) use endless::cut_short;
pub use findings::Share;
pub(super) use messages::{located, stuck, why_stuck};
pub use run::Run;
