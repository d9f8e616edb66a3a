//! Takes a run forward: the engine between the rules that need the host, and the host at those.

use std::time::{Duration, Instant};

use super::memory::{Bounds, Memory, Run};
use super::products::product;
use crate::engine::guard::Guardian;
use crate::engine::{Configuration, Duties, Fast, RuleId, Table, Tuning, Watchers, plain};
use crate::error::Result;
use crate::machine::{BoxCall, Event, Machine, Rule, SiteId, Verdict};
use crate::run::calls::Calls;
use crate::run::inputs::Inputs;
use crate::run::ledger::Accounts;
use crate::run::options::{Engine, OnProgress, Progress, RunOptions};
use crate::run::oracle::Refusal;
use crate::run::outcome::{Limit, Status};
use crate::run::profile::{ActiveCall, Profiler};

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// The clock is read whenever room is made for the heads. It is also read after a call with an
/// operand this long, which takes the host time but no steps.
const LONG_OPERAND: usize = 1 << 12;

/// Why [`Session::advance`] came back.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stop<'m> {
    /// At the step that was asked for.
    Reached,
    /// Before this hooked rule. Going on applies it.
    Hook(&'m Rule),
    /// For good.
    End(Status),
}

pub struct Session<'m> {
    pub(super) machine: &'m Machine,
    pub(super) table: Table<'m>,
    pub(super) now: Configuration,
    pub(super) accounts: Accounts<'m>,
    pub(super) calls: Calls,
    /// There unless the plain engine was chosen.
    tuning: Option<Tuning>,
    pub(super) fast: Option<Fast>,
    /// There with the fast engine, unless someone watches what happens inside calls.
    pub(super) memory: Option<Box<Memory>>,
    /// For each rule, whether the caller wants to stop before it. Empty for none.
    hooks: Vec<bool>,
    /// Whether those have guards.
    is_guarded: bool,
    /// The next rule, if the caller has been told of its hook.
    pub(super) announced: Option<RuleId>,
    pub(super) max_steps: u64,
    max_cells: u64,
    /// Before this step no limit can be passed, and the heads have room.
    clear_until: u64,
    /// Before this step the cells need not be counted.
    within_memory: u64,
    progress: Option<(OnProgress, Instant)>,
    pub(super) ended: Option<Status>,
}

impl<'m> Session<'m> {
    pub fn new(machine: &'m Machine, inputs: &Inputs, options: &RunOptions) -> Result<Session<'m>> {
        let mut session = Session {
            machine,
            accounts: Accounts::new(machine, options)?,
            table: Table::new(machine),
            now: Configuration::new(machine.start, inputs.tapes(machine)?),
            calls: Calls::default(),
            tuning: (options.engine == Engine::Fast).then_some(options.tuning),
            fast: None,
            memory: None,
            hooks: Vec::new(),
            is_guarded: false,
            announced: None,
            max_steps: options.max_steps.unwrap_or(u64::MAX),
            max_cells: options.max_memory,
            clear_until: 0,
            within_memory: 0,
            progress: options.progress.clone().map(|callback| (callback, Instant::now())),
            ended: None,
        };
        session.prepare();
        Ok(session)
    }

    /// Keeps [`Self::call_stack`]. Ask before the first step.
    pub fn with_call_stack(mut self) -> Session<'m> {
        self.calls.wanted = true;
        self.prepare();
        self
    }

    /// Keeps [`Self::profile`], and the call stack. Ask before the first step.
    pub fn with_profile(mut self) -> Session<'m> {
        self.calls.profiler = Some(Profiler::new(self.machine));
        self.with_call_stack()
    }

    /// From now on, [`Self::advance`] stops before these rules and no others. The fast engine
    /// studies the table afresh, so do not call this at every stop.
    pub fn set_hooks(&mut self, hooked: impl FnMut(&Rule) -> bool) {
        self.hooks = self.machine.states.iter().flat_map(|state| &state.rules).map(hooked).collect();
        self.prepare();
    }

    /// As [`Self::set_hooks`], where the caller goes on only by [`Self::advance_guarded`].
    pub fn set_guarded_hooks(&mut self, hooked: impl FnMut(&Rule) -> bool) {
        self.is_guarded = true;
        self.set_hooks(hooked);
    }

    /// Chooses the rules that the engine stops before, and starts it afresh.
    fn prepare(&mut self) {
        // The fast engine can list its calls, but a profile must hear of each at once.
        let every_call = self.calls.wanted && (self.tuning.is_none() || self.calls.profiler.is_some());
        self.table.set_hooks(|id, rule| {
            let watched = rule.borders_black_box() || (every_call && rule.event.is_some());
            watched || self.hooks.get(id.index()) == Some(&true)
        });
        let Some(tuning) = self.tuning else { return };
        // Any of these needs the host to see each call.
        let unwatched = (self.hooks.is_empty() || self.is_guarded)
            && self.calls.profiler.is_none()
            && self.accounts.can_repeat();
        self.table.set_products(|rule| match &rule.event {
            Some(Event::Call { black_box: Some(call), .. })
                if unwatched && self.accounts.is_oracle(call.row) =>
            {
                product(self.machine, call)
            }
            _ => None,
        });
        let recalls = unwatched && !self.is_guarded && !self.calls.wanted && tuning.recall > 0;
        self.memory = recalls.then(|| Box::new(Memory::new(self.machine.rule_count(), tuning)));
        let duties: Duties = match self.calls.tally() {
            Some(tally) => Duties::Count(tally.counters()),
            None if recalls => Duties::Recall,
            None if self.is_guarded => Duties::Guard,
            None => Duties::None,
        };
        self.fast = Some(Fast::new(&self.table, tuning, duties));
    }

    /// Runs until `until` steps have been taken in all, the next rule is hooked, or the run ends.
    pub fn advance(&mut self, until: u64) -> Result<Stop<'m>> {
        self.advance_guarded(until, None)
    }

    /// As [`Self::advance`], but it may go on past a hook whose guards pass.
    pub fn advance_guarded(
        &mut self,
        until: u64,
        mut guardian: Option<&mut dyn Guardian>,
    ) -> Result<Stop<'m>> {
        loop {
            let id = match self.upcoming() {
                Ok(id) => id,
                Err(status) => return Ok(Stop::End(status)),
            };
            if self.now.steps >= until {
                return Ok(Stop::Reached);
            }
            if self.announced.is_none() && self.hooks.get(id.index()) == Some(&true) {
                self.announced = Some(id);
                return Ok(Stop::Hook(self.table.rule(id)));
            }
            self.take(id, until)?;
            let end = self.clear_until.min(until);
            if self.ended.is_none() && self.now.steps < end {
                self.run_engine(end, &mut guardian);
            }
        }
    }

    /// Goes on to step `end`, unless the engine stops before it.
    #[inline(always)]
    fn run_engine(&mut self, end: u64, guardian: &mut Option<&mut dyn Guardian>) {
        let Some(fast) = &mut self.fast else {
            return plain::run(&mut self.table, &mut self.now, end, self.calls.tally());
        };
        if self.calls.wanted {
            fast.notes.allow_calls(Limit::MAX_CALL_DEPTH - self.calls.stack.len().max(self.accounts.depth()));
        } else if self.accounts.depth() >= Limit::MAX_CALL_DEPTH {
            return;
        }
        let guardian = guardian.as_mut().map(|guardian| &mut **guardian as &mut dyn Guardian);
        fast.run(&mut self.table, &mut self.now, end, &mut Watchers { tally: self.calls.tally(), guardian });
        fast.notes.take_products(|row, size, calls| {
            self.accounts.add_calls(row, size, calls);
            if let Some(memory) = &mut self.memory {
                memory.count(row, size, calls);
            }
        });
        if !fast.notes.has_calls() {
            return;
        }
        let calls = fast.notes.take_calls();
        if let Some(memory) = &mut self.memory {
            memory.descend(calls.len());
        } else if self.calls.wanted {
            for (id, started) in calls {
                let rule = self.table.rule(id);
                if let Some(Event::Call { from, .. }) = rule.event {
                    self.calls.enter(ActiveCall::new(self.machine, rule, from, None, started));
                }
            }
        }
    }

    /// Applies the next rule, hooked or not, or has an oracle answer its call in no steps.
    /// Gives the status if the run has ended, by then or before.
    pub fn step(&mut self) -> Result<Option<Status>> {
        if let Ok(id) = self.upcoming() {
            self.take(id, self.now.steps + 1)?;
        }
        Ok(self.upcoming().err())
    }

    /// The rule that comes next, or why none does.
    #[inline(always)]
    pub(super) fn upcoming(&mut self) -> Result<RuleId, Status> {
        if let Some(status) = self.ended {
            return Err(status);
        }
        let next = if self.announced.is_some() {
            self.announced
        } else {
            self.table.find(self.now.state, self.now.tapes())
        };
        let found = match next {
            Some(id) if self.now.steps + Fast::LEAST_FUEL < self.clear_until => Ok(id),
            Some(id) => self.check_limits(id).map(|()| id),
            None => Err(match self.verdict() {
                Some(Verdict::Accept) => Status::Halted,
                Some(Verdict::Reject) => Status::Rejected,
                None => Status::Stuck,
            }),
        };
        self.ended = found.err();
        found
    }

    pub(super) fn verdict(&self) -> Option<Verdict> {
        self.machine.verdict_reading(self.now.state, |tape| self.now.tapes()[tape.index()].read())
    }

    /// Finds how far the engines may go unwatched. That is never past the first step that exceeds
    /// a limit, so both stop at the same one.
    #[cold]
    fn check_limits(&mut self, next: RuleId) -> Result<(), Status> {
        if self.now.steps >= self.within_memory {
            let spare = self.max_cells.checked_sub(self.now.cells()).ok_or(Status::Limit(Limit::Memory))?;
            let steps = (spare / self.machine.tapes.len().max(1) as u64).max(1);
            self.within_memory = self.now.steps.saturating_add(steps);
        }
        if self.now.steps >= self.max_steps && self.oracle_call(self.table.rule(next)).is_none() {
            return Err(Status::Limit(Limit::Steps));
        }
        self.poll()?;
        let room = self.now.make_room().map_err(|_| Status::Limit(Limit::SystemMemory))?;
        self.clear_until = self.now.steps.saturating_add(room).min(self.within_memory).min(self.max_steps);
        Ok(())
    }

    fn poll(&mut self) -> Result<(), Status> {
        let callback: OnProgress = match &mut self.progress {
            Some((callback, last)) if last.elapsed() >= POLL_INTERVAL => {
                *last = Instant::now();
                callback.clone()
            }
            _ => return Ok(()),
        };
        let progress: Progress = Progress { steps: self.now.steps, procedure: self.procedure() };
        if callback(&progress).is_break() { Err(Status::Interrupted) } else { Ok(()) }
    }

    fn oracle_call(&self, rule: &'m Rule) -> Option<&'m BoxCall> {
        match &rule.event {
            Some(Event::Call { black_box: Some(call), .. }) if self.accounts.is_oracle(call.row) => {
                Some(call)
            }
            _ => None,
        }
    }

    /// Applies one rule and keeps the books for it. A call that ends before step `until` may be
    /// made whole, from memory.
    #[inline(always)]
    fn take(&mut self, id: RuleId, until: u64) -> Result<()> {
        self.announced = None;
        let rule: &'m Rule = self.table.rule(id);
        if let Some(fast) = &mut self.fast {
            fast.notes.touch(self.table.touched(id));
        }
        match &rule.event {
            None => plain::step(&self.table, &mut self.now, id, self.calls.tally()),
            Some(Event::Call { from, black_box }) => return self.call(id, *from, black_box.as_ref(), until),
            &Some(Event::Return { black_box }) => self.end_call(id, black_box),
        }
        Ok(())
    }

    fn call(&mut self, id: RuleId, from: SiteId, black_box: Option<&BoxCall>, until: u64) -> Result<()> {
        let rule: &'m Rule = self.table.rule(id);
        if self.calls.stack.len().max(self.accounts.depth()) >= Limit::MAX_CALL_DEPTH {
            self.ended = Some(Status::Limit(Limit::CallDepth));
            return Ok(());
        }
        let active =
            || ActiveCall::new(self.machine, rule, from, black_box.map(|call| call.row), self.now.steps);
        if let Some(call) = self.oracle_call(rule) {
            if let Some(profiler) = &mut self.calls.profiler {
                profiler.count_call(&active());
            }
            return self.ask_oracle(call, from);
        }
        if self.calls.wanted {
            self.calls.enter(active());
        }
        if let (Some(memory), Some(fast)) = (&mut self.memory, &mut self.fast) {
            let bounds = Bounds { steps: until.min(self.max_steps), cells: self.max_cells };
            let run = Run { now: &mut self.now, notes: &mut fast.notes, accounts: &mut self.accounts };
            if let Some(grew) = memory.call(id, rule, bounds, run) {
                if grew {
                    (self.clear_until, self.within_memory) = (0, 0);
                }
                return Ok(());
            }
        }
        if let Some(call) = black_box {
            let size = self.accounts.enter(call, &self.now);
            self.counted(call, size);
        }
        plain::step(&self.table, &mut self.now, id, self.calls.tally());
        Ok(())
    }

    fn end_call(&mut self, id: RuleId, black_box: bool) {
        plain::step(&self.table, &mut self.now, id, self.calls.tally());
        if black_box {
            if let Some(memory) = &mut self.memory {
                memory.close_box(&self.accounts);
            }
            self.accounts.leave(self.now.steps);
        }
        self.calls.leave();
        if let (Some(memory), Some(fast)) = (&mut self.memory, &mut self.fast) {
            memory.leave(Run { now: &mut self.now, notes: &mut fast.notes, accounts: &mut self.accounts });
        }
    }

    fn ask_oracle(&mut self, call: &BoxCall, from: SiteId) -> Result<()> {
        match self.accounts.answer(call, &mut self.now) {
            Ok(size) => self.counted(call, size),
            Err(Refusal::OutOfMemory) => self.ended = Some(Status::Limit(Limit::SystemMemory)),
            Err(Refusal::BadCall(reason)) => return Err(Refusal::error(self.machine, call, from, &reason)),
        }
        Ok(())
    }

    /// After the ledger has counted a call of this size, which may have taken new cells.
    #[inline(always)]
    fn counted(&mut self, call: &BoxCall, size: usize) {
        if self.now.has_grown() {
            (self.clear_until, self.within_memory) = (0, 0);
        } else if size > LONG_OPERAND {
            self.clear_until = 0;
        }
        if let (Some(memory), Some(fast)) = (&mut self.memory, &mut self.fast) {
            memory.black_box(call, size, &mut self.now, &mut fast.notes);
        }
    }
}
