//! Exact step counts for each place in each calling context.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::engine::{Place, Tally};
use crate::machine::{FrameId, Machine, Rule, SiteId};

/// Past this many contexts, a call from a new one is counted in its caller's.
const MOST_CONTEXTS: usize = 1 << 20;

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

/// Where the steps of a run went. They add up to its step count.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Profile {
    /// The machine's body comes first, and a context comes after its parent.
    pub contexts: Vec<Context>,
}

/// A chain of calls to shared procedures. Recursion is folded: a call to a frame that is already
/// in the chain counts as one more call of that earlier context.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Context {
    /// An index into [`Profile::contexts`], and the statement there that makes the call.
    pub parent: Option<(usize, SiteId)>,
    /// As in [`ActiveCall`].
    pub callee: Option<FrameId>,
    /// As in [`ActiveCall`].
    pub row: Option<usize>,
    /// Those that an oracle answered included.
    pub calls: u64,
    /// The steps taken in this context itself.
    pub steps: BTreeMap<Place, u64>,
}

#[derive(Debug)]
pub(super) struct Profiler {
    /// The steps since the last call or return.
    pub tally: Tally,
    contexts: Vec<Context>,
    /// The context that a call leads to from a context.
    edges: FxHashMap<(usize, SiteId, Option<FrameId>), usize>,
    steps: FxHashMap<(usize, Place), u64>,
    current: usize,
    callers: Vec<usize>,
}

impl Profiler {
    pub fn new(machine: &Machine) -> Profiler {
        Profiler {
            tally: Tally::new(machine),
            contexts: vec![Context { calls: 1, ..Context::default() }],
            edges: FxHashMap::default(),
            steps: FxHashMap::default(),
            current: 0,
            callers: Vec::new(),
        }
    }

    pub fn enter(&mut self, call: &ActiveCall) {
        self.settle();
        self.callers.push(self.current);
        self.current = self.count_call(call);
    }

    /// Gives the call's context. For a call that takes no steps, this is all there is to do.
    pub fn count_call(&mut self, call: &ActiveCall) -> usize {
        let edge = (self.current, call.from, call.callee);
        let context = match self.edges.get(&edge) {
            Some(&known) => known,
            None if self.contexts.len() >= MOST_CONTEXTS => return self.current,
            None => {
                let context = self.context_for(call);
                self.edges.insert(edge, context);
                context
            }
        };
        self.contexts[context].calls += 1;
        context
    }

    fn context_for(&mut self, call: &ActiveCall) -> usize {
        let mut chain = std::iter::successors(Some(self.current), |&id| Some(self.contexts[id].parent?.0));
        let earlier: Option<usize> = chain.find(|&id| id != 0 && self.contexts[id].callee == call.callee);
        earlier.unwrap_or_else(|| {
            let parent: Option<(usize, SiteId)> = Some((self.current, call.from));
            self.contexts.push(Context { parent, callee: call.callee, row: call.row, ..Context::default() });
            self.contexts.len() - 1
        })
    }

    pub fn leave(&mut self) {
        self.settle();
        self.current = self.callers.pop().unwrap_or(0);
    }

    fn settle(&mut self) {
        self.tally.drain(|place, steps| *self.steps.entry((self.current, place)).or_default() += steps);
    }

    pub fn profile(&mut self) -> Profile {
        self.settle();
        let mut contexts: Vec<Context> = self.contexts.clone();
        for (&(context, place), &steps) in &self.steps {
            contexts[context].steps.insert(place, steps);
        }
        Profile { contexts }
    }
}
