//! How to run a machine.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::engine::Tuning;

/// The options of a run. Start from the default and set what you need.
#[derive(Clone)]
#[non_exhaustive]
pub struct RunOptions {
    /// The engines differ in speed only.
    pub engine: Engine,
    /// Stop after this many steps.
    pub max_steps: Option<u64>,
    /// Stop once the tapes hold more than this many bytes, at one byte a cell. The default is 1 GiB.
    pub max_memory: u64,
    /// The procedure parameters whose calls are answered at once, in no steps.
    pub oracles: Vec<String>,
    /// Procedure parameters, each with a formula in the operand size `m` to charge a call.
    pub costs: Vec<(String, String)>,
    /// Called about ten times a second.
    pub progress: Option<OnProgress>,
    /// For this crate's tests and benchmark, and no part of its interface.
    #[doc(hidden)]
    pub tuning: Tuning,
}

/// Hears how a run is going. `Break` ends it as [`Interrupted`](super::Status::Interrupted).
pub type OnProgress = Arc<dyn Fn(&Progress) -> ControlFlow<()> + Send + Sync>;

/// Which engine applies the rules.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Engine {
    /// Takes many steps at a time where the table's structure allows.
    #[default]
    Fast,
    /// The reference: one rule at a time.
    Plain,
}

/// Where a run has got to.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The steps so far.
    pub steps: u64,
    /// The procedure that is running, or the state if the machine has no source.
    pub procedure: &'a str,
}

impl Default for RunOptions {
    fn default() -> RunOptions {
        RunOptions {
            engine: Engine::Fast,
            max_steps: None,
            max_memory: 1 << 30,
            oracles: Vec::new(),
            costs: Vec::new(),
            progress: None,
            tuning: Tuning::default(),
        }
    }
}

impl fmt::Debug for RunOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RunOptions")
            .field("engine", &self.engine)
            .field("max_steps", &self.max_steps)
            .field("max_memory", &self.max_memory)
            .field("oracles", &self.oracles)
            .field("costs", &self.costs)
            .finish_non_exhaustive()
    }
}
