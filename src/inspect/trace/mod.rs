//! A run as text: each step, or each call and return.

mod calls;
mod page;
mod steps;

use super::backtrace::Backtrace;
use super::check::{self, Run};
use super::failure::Failure;
use super::start::Start;
use super::{marks, show};
use crate::error::{Diagnostic, Result};
use crate::run::{Session, Status};
use page::Emit;

pub struct Trace {
    pub start: Start,
    /// The most steps, or calls and returns, to show.
    pub count: u64,
    pub detail: Detail,
}

#[derive(Debug, Clone, Copy)]
pub enum Detail {
    Steps {
        /// The cells shown on each side of a head.
        reach: usize,
        /// Whether to show every tape in scope, however many there are.
        all_tapes: bool,
    },
    /// Down to this many levels.
    Calls { depth: usize },
}

/// Why a trace ended.
pub enum End {
    /// The count was used up, at this step.
    Count(u64),
    /// The run ended, and this says why if it did not halt.
    Run(Status, Option<Failure>),
}

impl Trace {
    /// Hands the text to `emit` a piece at a time.
    pub fn write(&self, run: Run, emit: Emit) -> Result<End> {
        if matches!(self.detail, Detail::Calls { .. }) && !marks::any(run.machine) {
            return Err(Diagnostic::error("this machine's table marks no calls")
                .hint("leave out `--calls`")
                .into());
        }
        let mut session: Session = run.session()?;
        let passed: usize = self.start.reach(&mut session)?;
        let status: Option<Status> = match self.detail {
            Detail::Steps { reach, all_tapes } => {
                steps::Steps::new(run, reach, all_tapes).write(&mut session, self.count, emit)?
            }
            Detail::Calls { depth } => {
                calls::Calls::new(run, &session, depth).write(&mut session, passed, self.count, emit)?
            }
        };
        let Some(status) = status else { return Ok(End::Count(session.steps())) };
        let steps: String = show::counted(session.steps(), "step");
        let failure: Option<Failure> = match status {
            Status::Halted if run.machine.signature.conventions.no_verdicts => {
                let state = show::plain(&run.machine.state(session.state()).name);
                emit(&format!("halted in state {state} after {steps}\n"))?;
                None
            }
            Status::Halted | Status::Rejected => {
                emit(&format!(
                    "{} after {steps}\n",
                    if status == Status::Halted { "accepted" } else { "rejected" }
                ))?;
                None
            }
            Status::Stuck => session.stuck().map(|seen| check::stuck(&session, &seen)),
            _ => Some(check::cut_short(&session, status, run.options, &Backtrace::now(&session))),
        };
        Ok(End::Run(status, failure))
    }
}
