//! What there is to see between two steps.

use super::advance::Session;
use crate::engine::{RuleId, Tape};
use crate::machine::{Machine, Rule, SiteId, State, StateId, TapeId};
use crate::run::ledger::Ledger;
use crate::run::outcome::Status;
use crate::run::profile::{ActiveCall, Profile};
use crate::run::stuck::Stuck;

impl<'m> Session<'m> {
    pub fn machine(&self) -> &'m Machine {
        self.machine
    }

    pub fn state(&self) -> StateId {
        self.now.state
    }

    pub fn steps(&self) -> u64 {
        self.now.steps
    }

    /// The cells used on all tapes.
    pub fn cells(&self) -> u64 {
        self.now.cells()
    }

    pub fn tapes(&self) -> &[Tape] {
        self.now.tapes()
    }

    pub fn tape(&self, tape: TapeId) -> &Tape {
        &self.now.tapes()[tape.index()]
    }

    /// Whether a tape is blank all over. It is cheap enough to ask at every step.
    pub fn is_blank(&mut self, tape: TapeId) -> bool {
        self.now.is_blank(tape.index())
    }

    /// Why the run has ended, if it has.
    pub fn status(&mut self) -> Option<Status> {
        self.upcoming().err()
    }

    /// After a stop at a hook, the place of its rule among all of the machine's.
    #[inline]
    pub fn hooked_rule(&self) -> usize {
        self.announced.expect("the run has stopped at a hook").index()
    }

    /// The rule that matches, even if a limit keeps it from being applied.
    pub fn next_rule(&self) -> Option<&'m Rule> {
        let id: RuleId = self.table.first_match(self.now.state, |tape| self.tapes()[tape].read())?;
        Some(self.table.rule(id))
    }

    /// What the machine sees, if it is stuck.
    pub fn stuck(&self) -> Option<Stuck> {
        let state: &State = self.machine.state(self.now.state);
        (self.verdict().is_none() && self.next_rule().is_none()).then(|| Stuck::new(state, self.tapes()))
    }

    /// The place of the next rule, or of the gap that the machine is stuck in, or else of the state.
    pub fn site(&self) -> Option<SiteId> {
        let any = || self.machine.state(self.now.state).rules.iter().find_map(|rule| rule.site);
        self.next_rule().and_then(|rule| rule.site).or_else(|| Some(self.stuck()?.gap?.site)).or_else(any)
    }

    /// The procedure that is running, or the state if that is not known.
    pub fn procedure(&self) -> &'m str {
        match self.site() {
            Some(site) => &self.machine.places.frame(self.machine.places.site(site).frame).procedure,
            None => &self.machine.state(self.now.state).name,
        }
    }

    /// Outermost first. Empty without [`Self::with_call_stack`].
    pub fn call_stack(&self) -> &[ActiveCall] {
        &self.calls.stack
    }

    /// The row of the ledger that a step would be charged to.
    pub fn row(&self) -> Option<usize> {
        self.accounts.innermost()
    }

    /// The ledger so far.
    pub fn ledger(&self) -> Ledger {
        self.accounts.ledger(self.now.steps)
    }

    /// The counts so far. `None` without [`Self::with_profile`].
    pub fn profile(&mut self) -> Option<Profile> {
        self.calls.profile()
    }

    /// The steps that the fast engine has taken by each technique, and those of the calls replayed.
    #[cfg(test)]
    pub fn techniques(&self) -> (crate::engine::Techniques, u64) {
        let techniques = self.fast.as_ref().map(crate::engine::Fast::techniques).unwrap_or_default();
        (techniques, self.memory.as_ref().map_or(0, |memory| memory.replayed))
    }
}
