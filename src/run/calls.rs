//! The calls of shared procedures that have not yet returned.

use super::profile::{Profile, Profiler};
use crate::engine::Tally;
use crate::machine::{FrameId, Machine, Rule, SiteId};

/// A call to a shared procedure. Inline procedures are in [`Places`](crate::machine::Places) instead.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ActiveCall {
    /// The statement in the caller.
    pub from: SiteId,
    /// The frame that the call's first step is charged to.
    pub callee: Option<FrameId>,
    /// The row of the ledger, if the call goes through a procedure parameter.
    pub row: Option<usize>,
    /// The steps taken before the call's first.
    pub started: u64,
}

impl ActiveCall {
    pub(super) fn new(
        machine: &Machine,
        rule: &Rule,
        from: SiteId,
        row: Option<usize>,
        started: u64,
    ) -> Self {
        ActiveCall { from, callee: rule.site.map(|site| machine.places.site(site).frame), row, started }
    }
}

/// The call stack, and the profile that hangs on it if there is one.
#[derive(Debug, Default)]
pub(super) struct Calls {
    /// If not, no call is entered here.
    pub wanted: bool,
    pub stack: Vec<ActiveCall>,
    pub profiler: Option<Profiler>,
}

impl Calls {
    pub fn enter(&mut self, call: ActiveCall) {
        self.stack.push(call);
        if let Some(profiler) = &mut self.profiler {
            profiler.enter(&call);
        }
    }

    pub fn leave(&mut self) {
        self.stack.pop();
        if let Some(profiler) = &mut self.profiler {
            profiler.leave();
        }
    }

    pub fn tally(&mut self) -> Option<&mut Tally> {
        self.profiler.as_mut().map(|profiler| &mut profiler.tally)
    }

    pub fn profile(&mut self) -> Option<Profile> {
        self.profiler.as_mut().map(Profiler::profile)
    }
}
