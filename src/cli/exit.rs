//! The exit status.

use super::console;
use crate::error::{Error, ErrorKind};
use crate::machine::Machine;
use crate::run::Status;

/// How a command ended. Of several, the greatest is reported.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Success = 0,
    /// Rejected, stuck, or a failed test or check of format.
    Failed = 1,
    Invalid = 2,
    Limit = 3,
    Interrupted = 130,
    /// Runs were left undone, as nobody was reading their results.
    Unread = 141,
}

impl Exit {
    pub fn of_run(machine: &Machine, status: Status) -> Exit {
        match status {
            // Where a missing rule rejects, being stuck means that the file leaves the next step open.
            Status::Stuck if machine.signature.conventions.accepting.is_some() => Exit::Invalid,
            Status::Halted => Exit::Success,
            Status::Rejected | Status::Stuck => Exit::Failed,
            Status::Limit(_) => Exit::Limit,
            Status::Interrupted => Exit::Interrupted,
        }
    }

    pub fn of_error(error: &Error) -> Exit {
        if error.kind() == ErrorKind::Limit { Exit::Limit } else { Exit::Invalid }
    }

    /// Prints an error, and gives the status that goes with it.
    pub fn after(error: &Error) -> Exit {
        error.diagnostics.iter().for_each(console::tell);
        Exit::of_error(error)
    }
}
