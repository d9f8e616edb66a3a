//! Tools that watch a run: checked runs and tests, traces, and the page that shows a run.
//!
//! They see a machine through its places and a [`Session`](crate::run::Session), and return text.

mod backtrace;
mod check;
mod failure;
mod marks;
mod show;
mod start;
mod suite;
mod test;
mod trace;
mod typed;
mod view;

pub use backtrace::{Backtrace, label};
pub use check::{Checked, DEFAULT_MAX_STEPS, Run, Share};
pub use failure::Failure;
pub use start::Start;
pub use suite::TestResult;
pub use test::{Effort, MAX_CASES, Owner, Pairs, Report, Search, Use, check_size, only_input, run_test};
pub use trace::{Detail, End, Trace};
pub use view::{Page, View};
