//! One moment of a run, as the picture of the whole run keeps it.

use crate::inspect::backtrace;
use crate::machine::{SiteId, StateId};
use crate::run::{Session, Tape};

/// A sample keeps this many of the outermost calls of shared procedures.
const MOST_CALLS: usize = 12;
/// The picture gathers its samples into this many columns at most.
pub const MOST_COLUMNS: usize = 800;

pub struct Sample {
    pub step: u64,
    pub heads: Vec<i64>,
    pub state: StateId,
    /// Outermost first.
    pub path: Vec<SiteId>,
    /// The row of the ledger that the step is charged to.
    pub row: Option<usize>,
}

impl Sample {
    pub fn new(session: &Session) -> Sample {
        Sample {
            step: session.steps(),
            heads: session.tapes().iter().map(Tape::head).collect(),
            state: session.state(),
            path: backtrace::from_outside(session, MOST_CALLS).into_iter().map(|(site, _)| site).collect(),
            row: session.row(),
        }
    }
}
