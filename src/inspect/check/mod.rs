//! A checked run: the fast engine between probes, and a look at the tapes at each.
//!
//! The machine should be compiled with `CompileOptions::checked`. Any other has no probes, so
//! only its black boxes and its limits are watched.

mod black_boxes;
mod blame;
mod broken;
mod endless;
mod findings;
mod loops;
mod probes;
mod procedures;
mod whole;

use super::backtrace::{self, Backtrace};
use super::failure::Failure;
use super::show;
use crate::error::{Diagnostic, Result};
use crate::machine::{Event, Machine, Probe, Rule, SiteId, Symbol, TapeId};
use crate::run::{Inputs, Outcome, RunOptions, Session, Status, Stop, Stuck};
use black_boxes::BlackBoxes;
pub use blame::Touch;
use endless::Watch;
pub(super) use endless::cut_short;
pub use findings::{Findings, Share};
use probes::Probes;

/// Where a checked run stops unless it is given a limit, so that an endless loop is reported.
pub const DEFAULT_MAX_STEPS: u64 = 1_000_000_000;

/// A run that can be made again, since a machine is deterministic.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub machine: &'a Machine,
    pub inputs: &'a Inputs,
    pub options: &'a RunOptions,
}

pub enum Checked {
    /// It accepted or rejected, by a step at this place.
    Halted(Outcome, Backtrace, Findings),
    Failed(Failure),
}

impl<'a> Run<'a> {
    /// At the start, keeping the call stack.
    pub(super) fn session(&self) -> Result<Session<'a>> {
        Ok(Session::new(self.machine, self.inputs, self.options)?.with_call_stack())
    }

    /// Runs to the end or to the first check that fails.
    pub fn checked(&self) -> Result<Checked> {
        let mut session: Session = self.session()?;
        let mut probes: Probes = Probes::new(*self);
        let mut black_boxes: BlackBoxes = BlackBoxes::new(*self);
        let mut watch: Watch = Watch::new(self.options.max_steps);
        let mut findings: Findings = Findings::default();
        let mut last: Backtrace = Backtrace::default();
        let halts = |rule: &Rule| self.machine.state(rule.next).halt.is_some();
        session.set_hooks(|rule| probes.matter(rule) || BlackBoxes::matter(rule) || halts(rule));

        let failure: Failure = loop {
            let checked: Result<(), Box<Failure>> = match session.advance(watch.next_sample())? {
                Stop::Reached => {
                    watch.sample(&session);
                    continue;
                }
                Stop::Hook(rule) => {
                    if halts(rule) {
                        last = Backtrace::now(&session);
                    }
                    let passed = probes.pass(&rule.probes, &mut session, &mut findings).and_then(|()| {
                        match &rule.event {
                            Some(Event::Call { from, black_box: Some(call) }) => {
                                let is_vouched = probes.is_vouched(black_boxes.is_oracle(call));
                                black_boxes.call(call, *from, is_vouched, &mut session, &mut findings)
                            }
                            Some(Event::Return { black_box: true }) => {
                                black_boxes.finish(&session, &mut findings)
                            }
                            _ => Ok(()),
                        }
                    });
                    passed.and_then(|()| {
                        if halts(rule) { black_boxes.halt(rule, &last, &session) } else { Ok(()) }
                    })
                }
                Stop::End(Status::Halted | Status::Rejected) => {
                    findings.shares = probes.shares();
                    let outcome: Outcome = session.finish()?;
                    match whole::judge(*self, &outcome, &mut findings) {
                        Ok(()) => return Ok(Checked::Halted(outcome, last, findings)),
                        Err(failure) => break *failure,
                    }
                }
                Stop::End(Status::Stuck) => {
                    let seen: Stuck = session.stuck().expect("a stuck machine has no rule");
                    let passed: &[Probe] = seen.gap.as_ref().map_or(&[], |gap| &gap.probes);
                    probes
                        .pass(passed, &mut session, &mut findings)
                        .and_then(|()| Err(stuck(&session, &seen).into()))
                }
                Stop::End(status) => break watch.explain(&session, status, self.options),
            };
            if let Err(failure) = checked {
                break *failure;
            }
        };
        Ok(Checked::Failed(findings.add_context(black_boxes.add_context(failure))))
    }
}

/// A failure at the innermost place of a backtrace. If that is in the library, the call that led
/// there from the user's own file is marked too.
pub(super) fn located(machine: &Machine, title: String, backtrace: &Backtrace, text: &str) -> Diagnostic {
    let mut message: Diagnostic = Diagnostic::error(title);
    let (first, own): (Option<SiteId>, Option<SiteId>) =
        (backtrace.sites.first().copied(), backtrace.own_site(&machine.places));
    if let Some(site) = first {
        message = backtrace::label(message, &machine.places, site, text);
    }
    match own.filter(|_| own != first) {
        Some(site) => backtrace::label(message, &machine.places, site, "inside this call"),
        None => message,
    }
}

fn failed(message: Diagnostic, backtrace: &Backtrace, session: &Session) -> Failure {
    Failure::from(message).at(session.machine(), backtrace, session.tapes(), session.steps())
}

pub(super) fn stuck(session: &Session, seen: &Stuck) -> Failure {
    let backtrace: Backtrace = Backtrace::now(session);
    failed(located(session.machine(), why_stuck(session, seen), &backtrace, ""), &backtrace, session)
}

/// The reason that the source gives, or else what the state has no rule for.
pub(super) fn why_stuck(session: &Session, seen: &Stuck) -> String {
    if let Some(gap) = &seen.gap {
        return show::plain(&gap.reason);
    }
    let (machine, backtrace): (&Machine, Backtrace) = (session.machine(), Backtrace::now(session));
    let reading = |&(tape, symbol): &(TapeId, Symbol)| {
        format!("`{}` is `{}`", backtrace.tape_name(machine, tape), show::symbol(machine, symbol))
    };
    let read: String = seen.read.iter().map(reading).collect::<Vec<String>>().join(" and ");
    let when: &str = if read.is_empty() { "" } else { " when " };
    let text: String = format!("the state `{}` has no rule{when}{read}", machine.state(session.state()).name);
    show::plain(&text)
}
