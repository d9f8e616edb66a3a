//! A run that can stop and go on.

mod observe;

use std::time::{Duration, Instant};

use super::calls::Calls;
use super::ledger::Accounts;
use super::oracle::Refusal;
use super::profile::Profiler;
use super::{ActiveCall, Inputs, Limit, OnProgress, Outcome, Progress, RunOptions};
use super::{Engine, Status};
use crate::engine::{Configuration, Fast, RuleId, Table, Tally, plain};
use crate::error::Result;
use crate::machine::{BoxCall, Event, Machine, Rule, SiteId, Verdict};

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// The clock is read at least this often, in steps.
const LONGEST_UNWATCHED: u64 = 1 << 20;
/// It is also read after a call with an operand this long, which takes the host time but no steps.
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
    machine: &'m Machine,
    table: Table<'m>,
    /// There unless the plain engine was chosen.
    fast: Option<Fast>,
    now: Configuration,
    accounts: Accounts<'m>,
    calls: Calls,
    /// For each rule, whether the caller wants to stop before it. Empty for none.
    hooks: Vec<bool>,
    /// Whether the caller has been told of the hook on the next rule.
    announced: bool,
    max_steps: u64,
    max_cells: u64,
    /// Before this step no limit can be passed.
    clear_until: u64,
    progress: Option<(OnProgress, Instant)>,
    ended: Option<Status>,
}

impl<'m> Session<'m> {
    pub fn new(machine: &'m Machine, inputs: &Inputs, options: &RunOptions) -> Result<Session<'m>> {
        let mut session: Session = Session {
            machine,
            accounts: Accounts::new(machine, options)?,
            table: Table::new(machine),
            fast: (options.engine == Engine::Fast).then(|| Fast::new(options.tuning)),
            now: Configuration::new(machine.start, inputs.tapes(machine)?),
            calls: Calls::default(),
            hooks: Vec::new(),
            announced: false,
            max_steps: options.max_steps.unwrap_or(u64::MAX),
            max_cells: options.max_memory,
            clear_until: 0,
            progress: options.progress.clone().map(|callback| (callback, Instant::now())),
            ended: None,
        };
        session.install_hooks();
        Ok(session)
    }

    /// Keeps [`Self::call_stack`]. Ask before the first step.
    pub fn with_call_stack(mut self) -> Session<'m> {
        self.calls.wanted = true;
        self.install_hooks();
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
        self.install_hooks();
    }

    fn install_hooks(&mut self) {
        self.fast.iter_mut().for_each(Fast::forget);
        self.table.set_hooks(|id, rule| {
            let watched: bool = match &rule.event {
                Some(Event::Call { black_box: Some(_), .. } | Event::Return { black_box: true }) => true,
                Some(_) => self.calls.wanted,
                None => false,
            };
            watched || self.hooks.get(id.index()) == Some(&true)
        });
    }

    /// Runs until `until` steps have been taken in all, the next rule is hooked, or the run ends.
    pub fn advance(&mut self, until: u64) -> Result<Stop<'m>> {
        loop {
            let id: RuleId = match self.upcoming() {
                Ok(id) => id,
                Err(status) => return Ok(Stop::End(status)),
            };
            if self.now.steps >= until {
                return Ok(Stop::Reached);
            }
            if !self.announced && self.hooks.get(id.index()) == Some(&true) {
                self.announced = true;
                return Ok(Stop::Hook(self.table.rule(id)));
            }
            self.take(id)?;
            self.run_engine(self.clear_until.min(until));
        }
    }

    /// Goes on to step `end`, unless the engine stops before it.
    fn run_engine(&mut self, end: u64) {
        while self.ended.is_none() && self.now.steps < end {
            if self.now.room() == 0 && self.now.make_room().is_err() {
                return;
            }
            let until: u64 = end.min(self.now.steps + self.now.room());
            let tally: Option<&mut Tally> = self.calls.tally();
            match &mut self.fast {
                Some(fast) => fast.run(&mut self.table, &mut self.now, until, tally),
                None => plain::run(&mut self.table, &mut self.now, until, tally),
            }
            if self.now.steps < until {
                return;
            }
        }
    }

    /// Applies the next rule, hooked or not, or has an oracle answer its call in no steps.
    /// Gives the status if the run has ended, by then or before.
    pub fn step(&mut self) -> Result<Option<Status>> {
        if let Ok(id) = self.upcoming() {
            self.take(id)?;
        }
        Ok(self.status())
    }

    /// Runs to the end, past any hooks.
    pub fn finish(mut self) -> Result<Outcome> {
        let status: Status = loop {
            if let Stop::End(status) = self.advance(u64::MAX)? {
                break status;
            }
        };
        Ok(Outcome {
            status,
            state: self.machine.state(self.now.state).name.clone(),
            steps: self.now.steps,
            steps_outside: self.accounts.steps_outside(self.now.steps),
            cells: self.cells(),
            ledger: self.ledger(),
            state_id: self.now.state,
            site: self.site(),
            stuck: self.stuck(),
            tapes: self.now.into_tapes(),
        })
    }

    /// The rule that comes next, or why none does.
    fn upcoming(&mut self) -> Result<RuleId, Status> {
        if let Some(status) = self.ended {
            return Err(status);
        }
        let found: Result<RuleId, Status> = match self.table.find(self.now.state, self.now.tapes()) {
            Some(id) if self.now.steps < self.clear_until && self.now.room() > 0 => Ok(id),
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

    fn verdict(&self) -> Option<Verdict> {
        self.machine.verdict_reading(self.now.state, |tape| self.tape(tape).read())
    }

    /// Finds how far the engines may go unwatched. That is never past the first step that exceeds
    /// a limit, so both stop at the same one.
    fn check_limits(&mut self, next: RuleId) -> Result<(), Status> {
        let spare: u64 = self.max_cells.checked_sub(self.cells()).ok_or(Status::Limit(Limit::Memory))?;
        if self.now.steps >= self.max_steps && self.oracle_call(self.table.rule(next)).is_none() {
            return Err(Status::Limit(Limit::Steps));
        }
        self.poll()?;
        self.now.make_room().map_err(|_| Status::Limit(Limit::SystemMemory))?;
        let within_memory: u64 = (spare / self.machine.tapes.len().max(1) as u64).max(1);
        let fuel: u64 = LONGEST_UNWATCHED.min(within_memory).min(self.max_steps - self.now.steps);
        self.clear_until = self.now.steps + fuel;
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

    /// Applies one rule and keeps the books for it.
    fn take(&mut self, id: RuleId) -> Result<()> {
        self.announced = false;
        let rule: &'m Rule = self.table.rule(id);
        if let Some(Event::Call { from, black_box }) = &rule.event {
            if self.call_stack().len().max(self.accounts.depth()) >= Limit::MAX_CALL_DEPTH {
                self.ended = Some(Status::Limit(Limit::CallDepth));
                return Ok(());
            }
            if self.calls.wanted {
                let row: Option<usize> = black_box.as_ref().map(|call| call.row);
                self.calls.enter(ActiveCall::new(self.machine, rule, *from, row, self.now.steps));
            }
            if let Some(call) = self.oracle_call(rule) {
                return self.ask_oracle(call, *from);
            }
            if let Some(call) = black_box
                && self.accounts.enter(call, &self.now) > LONG_OPERAND
            {
                self.clear_until = 0;
            }
        }
        plain::step(&self.table, &mut self.now, id, self.calls.tally());
        if let Some(Event::Return { black_box }) = rule.event {
            if black_box {
                self.accounts.leave(self.now.steps);
            }
            self.calls.leave();
        }
        Ok(())
    }

    fn ask_oracle(&mut self, call: &BoxCall, from: SiteId) -> Result<()> {
        self.calls.leave();
        match self.accounts.answer(call, &mut self.now) {
            Ok((size, grew)) if grew || size > LONG_OPERAND => self.clear_until = 0,
            Ok(_) => {}
            Err(Refusal::OutOfMemory) => self.ended = Some(Status::Limit(Limit::SystemMemory)),
            Err(Refusal::BadCall(reason)) => return Err(Refusal::error(self.machine, call, from, &reason)),
        }
        Ok(())
    }
}
