//! The calls of shared procedures that have not yet returned.

use super::profile::{ActiveCall, Profile, Profiler};
use crate::engine::Tally;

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
