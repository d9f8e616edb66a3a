//! Finds the loop that a run was going round when it reached a limit.
//!
//! The last step is no guide, as it may be deep in a procedure that the loop calls. So the call
//! stack is sampled over the second half of the run and at each of the last steps. The loop is in
//! the innermost call that all those samples share.

use std::collections::{BTreeSet, VecDeque};

use super::loops;
use super::messages::{failed, located};
use super::run::Run;
use crate::error::{Diagnostic, Label};
use crate::inspect::backtrace::{self, Backtrace, Level};
use crate::inspect::failure::Failure;
use crate::inspect::show;
use crate::machine::{Machine, Places, SiteId, TapeId};
use crate::run::{Limit, RunOptions, Session, Status, Stop, Tape};

/// Where a checked run stops unless it is given a limit, so that an endless loop is reported.
pub const DEFAULT_MAX_STEPS: u64 = 1_000_000_000;
/// After so many steps with checks, the run is tried without them.
const LOOK_AHEAD_AT: u64 = 1 << 24;
/// The steps before the limit that are each sampled.
const LAST_STEPS: u64 = 1 << 16;
/// A sample keeps this many of the outermost calls of shared procedures.
const MOST_CALLS: usize = 64;

pub struct Watch {
    next: u64,
    /// From this step on, every step is sampled.
    dense_from: u64,
    /// The samples of the second half so far, each with its step.
    sparse: VecDeque<(u64, Vec<Level>)>,
    dense: Option<Shared>,
    /// Whether the run is still to be tried without checks.
    may_look_ahead: bool,
}

/// What some samples have in common.
#[derive(Clone)]
struct Shared {
    /// Outermost first. All but the last are the same in every sample, and the last is in the same call.
    levels: Vec<Level>,
    /// The places in that call where the samples were.
    sites: BTreeSet<SiteId>,
}

impl Watch {
    pub fn new(max_steps: Option<u64>) -> Watch {
        let limit: u64 = max_steps.unwrap_or(u64::MAX);
        Watch {
            next: 0,
            dense_from: limit - LAST_STEPS.min(limit / 2),
            sparse: VecDeque::new(),
            dense: None,
            may_look_ahead: (2 * LOOK_AHEAD_AT..=DEFAULT_MAX_STEPS).contains(&limit),
        }
    }

    pub fn next_sample(&self) -> u64 {
        self.next
    }

    pub fn sample(&mut self, session: &Session) {
        let (step, levels): (u64, Vec<Level>) =
            (session.steps(), backtrace::from_outside(session, MOST_CALLS));
        if step >= self.dense_from {
            self.next = step + 1;
            self.dense = Some(Shared::with(self.dense.take(), &levels, &session.machine().places));
        } else {
            self.next = (step + step / 128 + 1).min(self.dense_from);
            while self.sparse.pop_front_if(|(earlier, _)| *earlier < step / 2).is_some() {}
            self.sparse.push_back((step, levels));
        }
    }

    /// Checks that have no guards can take ten times as long as steps do. So a long run is made once without
    /// any, and fails at once if it would only end at a limit. Whoever raises the limit expects a long run.
    pub fn look_ahead(&mut self, run: Run, checked: u64) -> Option<Failure> {
        if checked < LOOK_AHEAD_AT || !std::mem::take(&mut self.may_look_ahead) {
            return None;
        }
        // Any other end is for the checks to explain, when they come to it.
        let (mut session, mut watch) = (run.session().ok()?, Watch::new(run.options.max_steps));
        let status = loop {
            match session.advance(watch.next_sample()).ok()? {
                Stop::End(status @ (Status::Limit(_) | Status::Interrupted)) => break status,
                Stop::End(_) => return None,
                _ => watch.sample(&session),
            }
        };
        let mut failure = watch.explain(&session, status, run.options);
        let checked = show::counted(checked, "step");
        failure.message.hints.push(format!(
            "the first {checked} passed their checks; with a limit above 1e9, all are checked"
        ));
        Some(failure)
    }

    /// As [`cut_short`], at the loop.
    pub fn explain(&self, session: &Session, status: Status, options: &RunOptions) -> Failure {
        let places: &Places = &session.machine().places;
        let mut shared: Shared =
            Shared::with(self.dense.clone(), &backtrace::from_outside(session, MOST_CALLS), places);
        for (_, levels) in &self.sparse {
            shared = Shared::with(Some(shared), levels, places);
        }
        // A recursion that never ends has no loop, and its innermost calls say more than its outermost.
        let recursing: bool = session.call_stack().len() > MOST_CALLS && shared.sites.len() == 1;
        let found: Option<Label> = if recursing { None } else { shared.find_loop(places) };
        let backtrace: Backtrace = match recursing {
            true => Backtrace::now(session),
            false => {
                Backtrace { sites: shared.levels.iter().rev().map(|&(site, _)| site).collect(), omitted: 0 }
            }
        };

        let mut failure: Failure = cut_short(session, status, options, &backtrace);
        let message: &mut Diagnostic = &mut failure.message;
        if recursing {
            let depth: String = show::grouped(session.call_stack().len() as u64);
            message.hints.insert(
                0,
                format!("{depth} calls have not returned: does the recursion reach its base case?"),
            );
        } else if let (Some(found), Some(first)) = (found, message.labels.first_mut()) {
            *first = found;
        }
        failure
    }
}

/// Words a run that ended at a limit, or was interrupted, at a given place.
pub fn cut_short(session: &Session, status: Status, options: &RunOptions, backtrace: &Backtrace) -> Failure {
    let machine: &Machine = session.machine();
    let steps: String = show::counted(session.steps(), "step");
    let (title, flag): (String, &str) = match status {
        Status::Limit(Limit::Steps) => (format!("still running at the limit of {steps}"), "--max-steps"),
        Status::Limit(Limit::Memory) => (
            format!("the tapes outgrew the limit of {}", show::counted(options.max_memory, "cell")),
            "--max-memory",
        ),
        Status::Limit(Limit::SystemMemory) => ("the system has no more memory for the tapes".to_owned(), ""),
        Status::Limit(Limit::CallDepth) => (
            format!("calls are nested past the limit of {}", show::grouped(Limit::MAX_CALL_DEPTH as u64)),
            "",
        ),
        _ => (format!("interrupted after {steps}"), ""),
    };
    let mut message: Diagnostic = located(machine, title, backtrace, "it was here");
    // In a deep recursion it is the control tape that grows.
    message.hints.extend(runaway(session, backtrace).filter(|_| session.call_stack().len() <= MOST_CALLS));
    if !backtrace::is_compiled(&machine.places) {
        message
            .hints
            .push(format!("it is in the state `{}`", show::plain(&machine.state(session.state()).name)));
    }
    if !flag.is_empty() {
        message.hints.push(format!("if the run is only long, `{flag}` raises the limit"));
    }
    let mut failure: Failure = failed(message, backtrace, session);
    failure.is_limit = true;
    failure
}

impl Shared {
    /// Goes outwards to the level that has a loop around its samples. The loop may be in a caller
    /// whose every step is taken by one inline call.
    fn find_loop(&mut self, places: &Places) -> Option<Label> {
        let innermost: Level = *self.levels.last()?;
        let callers = self.levels.iter().rev().skip(1).take_while(|&&(_, started)| started == innermost.1);
        let sites =
            std::iter::once(self.sites.clone()).chain(callers.map(|&(site, _)| BTreeSet::from([site])));
        let (outwards, label): (usize, Label) = sites
            .enumerate()
            .find_map(|(outwards, sites)| Some((outwards, loops::around(places, &sites)?)))?;
        self.levels.truncate(self.levels.len() - outwards);
        Some(label)
    }

    fn with(earlier: Option<Shared>, sample: &[Level], places: &Places) -> Shared {
        let Some(mut shared) = earlier.filter(|shared| !shared.levels.is_empty()) else {
            return Shared {
                levels: sample.to_vec(),
                sites: sample.last().iter().map(|level| level.0).collect(),
            };
        };
        let call = |&(site, started): &Level| (places.site(site).frame, started);
        let pairs = || shared.levels.iter().zip(sample);
        let same_calls: usize = pairs().take_while(|(ours, theirs)| call(ours) == call(theirs)).count();
        let same_sites: usize = pairs().take_while(|(ours, theirs)| ours == theirs).count();
        let Some(last) = same_calls.min(same_sites + 1).checked_sub(1) else { return shared };
        if last + 1 < shared.levels.len() {
            shared.levels.truncate(last + 1);
            shared.sites = BTreeSet::from([shared.levels[last].0]);
        }
        shared.sites.insert(sample[last].0);
        shared
    }
}

/// Names a head that has spent a good part of the run going one way.
fn runaway(session: &Session, backtrace: &Backtrace) -> Option<String> {
    let (index, tape): (usize, &Tape) =
        session.tapes().iter().enumerate().max_by_key(|(_, tape)| tape.head().unsigned_abs())?;
    let distance: u64 = tape.head().unsigned_abs();
    let name: &str = backtrace.tape_name(session.machine(), TapeId::new(index));
    (distance > 1000 && distance >= session.steps() / 64)
        .then(|| format!("the head of `{}` has run away, {}", show::plain(name), show::offset(tape.head())))
}
