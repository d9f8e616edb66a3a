//! How a run ended, and what it left.

use super::ledger::Ledger;
use super::stuck::Stuck;
use crate::engine::Tape;
use crate::machine::{SiteId, StateId};

/// The end of a run.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// Why the run ended.
    pub status: Status,
    /// The name of the state that it ended in.
    pub state: String,
    /// The number of rules applied.
    pub steps: u64,
    /// The steps outside all calls to procedure parameters.
    pub steps_outside: u64,
    /// The cells used on all tapes. [`Tape::cells`] has those of each.
    pub cells: u64,
    /// The tapes, in the machine's order.
    pub tapes: Vec<Tape>,
    /// A row for each procedure parameter.
    pub ledger: Ledger,
    pub(crate) state_id: StateId,
    /// Where in the source the machine was, if that is known.
    pub(crate) site: Option<SiteId>,
    /// There when the status is `Stuck`.
    pub(crate) stuck: Option<Stuck>,
}

/// Why a run ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// In an accepting state.
    Halted,
    /// In a rejecting state.
    Rejected,
    /// No rule matches.
    Stuck,
    /// The machine could have gone on.
    Limit(Limit),
    /// The progress callback asked to stop.
    Interrupted,
}

/// The limit that a run reached.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`RunOptions::max_steps`](super::RunOptions::max_steps), or 2^64 − 1 without it.
    Steps,
    /// [`RunOptions::max_memory`](super::RunOptions::max_memory).
    Memory,
    /// The system refused memory for a tape before `max_memory` was reached.
    SystemMemory,
    /// The calls being kept track of are nested [`Limit::MAX_CALL_DEPTH`] deep.
    CallDepth,
    /// The state, the heads and the tapes are just as they were some steps ago, so the run would never
    /// end. This is looked for only without [`RunOptions::max_steps`](super::RunOptions::max_steps).
    Repeats {
        /// The steps in one round.
        period: u64,
    },
}

impl Limit {
    /// How deep calls may nest where the ledger or a tool keeps track of them.
    pub const MAX_CALL_DEPTH: usize = 1 << 22;
}

impl Status {
    /// `halted`, `rejected`, `stuck`, `limit` or `interrupted`.
    pub fn name(self) -> &'static str {
        match self {
            Status::Halted => "halted",
            Status::Rejected => "rejected",
            Status::Stuck => "stuck",
            Status::Limit(_) => "limit",
            Status::Interrupted => "interrupted",
        }
    }
}
