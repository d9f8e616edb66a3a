//! Words how a call of a procedure breaks its contract.

use super::messages::{failed, located};
use super::run::Run;
use crate::error::Diagnostic;
use crate::inspect::backtrace::{self, Backtrace};
use crate::inspect::failure::Failure;
use crate::inspect::{show, typed};
use crate::machine::{Contract, Frame, FrameId, SiteId, TapeState, When};
use crate::run::Session;
use crate::run::spec::{Breach, NOT_REWOUND};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stage {
    Entry,
    Result,
    Cost,
}

pub struct Broken {
    pub frame: FrameId,
    pub stage: Stage,
    pub breach: Box<Breach>,
    /// The step of the call's first probe.
    pub started: u64,
    pub is_bundled: bool,
}

impl Broken {
    /// The caller is at fault.
    pub fn on_entry(&self, run: Run, session: &Session) -> Failure {
        let (machine, frame) = (run.machine, run.machine.places.frame(self.frame));
        let mut caller = Backtrace::at(session, frame.header);
        caller.sites.remove(0);
        let (procedure, fault) = (&frame.procedure, &self.breach.fault);
        let Some((tape, contract)) = self.breach.tape.zip(frame.contract.as_deref()) else {
            let verdict = if self.breach.is_limit { "cannot be judged" } else { "is called wrongly" };
            let message = located(
                machine,
                format!("`{procedure}` {verdict}: {fault}"),
                &caller,
                &called_with(frame, session),
            );
            return self.finish(message, &caller, session);
        };
        let id = frame.parameters[tape].tape;
        let (name, declared) = (caller.tape_name(machine, id), declaration(contract, tape, When::Before));
        let title =
            format!("`{procedure}` is called wrongly: its `{declared}` is given `{name}`, but {fault}");
        let mut message = located(
            machine,
            title,
            &caller,
            &format!("`{name}` is {}", show::operand(machine, session.tape(id))),
        );
        if fault == NOT_REWOUND {
            message = run.with_last_move(message, id, session.steps());
        }
        self.finish(message, &caller, session)
    }

    /// The procedure is at fault, which returns at `site`.
    pub fn on_return(&self, run: Run, session: &Session, site: SiteId) -> Failure {
        let (places, frame) = (&run.machine.places, run.machine.places.frame(self.frame));
        let (procedure, fault) = (&frame.procedure, &self.breach.fault);
        let title = match self.breach.tape.zip(frame.contract.as_deref()) {
            Some((tape, contract)) => {
                format!("`{procedure}` returns `{}`, but {fault}", declaration(contract, tape, When::After))
            }
            None if self.breach.is_limit => format!("`{procedure}` cannot be judged: {fault}"),
            None if self.stage == Stage::Cost => format!("`{procedure}` breaks its bound: {fault}"),
            None => format!("`{procedure}` is wrong: {fault}"),
        };
        let operands = run.at_entry(self.frame, self.started).map(|entry| called_with(frame, &entry));
        let mut message =
            backtrace::label(Diagnostic::error(title), places, frame.header, &operands.unwrap_or_default());
        let backtrace = Backtrace::at(session, site);
        if let Some(own) = backtrace.call_into_library(places) {
            message = backtrace::label(message, places, backtrace.sites[own], "inside this call");
        }
        self.finish(message, &backtrace, session)
    }

    fn finish(&self, message: Diagnostic, backtrace: &Backtrace, session: &Session) -> Failure {
        let mut failure = failed(self.breach.explain(message), backtrace, session);
        failure.is_limit = self.breach.is_limit;
        failure
    }
}

fn called_with(frame: &Frame, session: &Session) -> String {
    let shown = typed::parameters(session, frame, When::Before);
    if shown.is_empty() { String::new() } else { format!("called with {}", shown.join(", ")) }
}

/// Such as `x: nat`, `out z` or `x -> start`.
fn declaration(contract: &Contract, tape: usize, when: When) -> String {
    let name = &contract.tapes[tape].name;
    let state = match (contract.kind(tape, when), contract.state(tape, when)) {
        (Some(kind), _) => return format!("{name}: {kind}"),
        (_, TapeState::Blank) if when == When::Before => return format!("out {name}"),
        (_, TapeState::Blank) => "blank",
        (_, TapeState::Inside) => "inside",
        (_, TapeState::End) => "end",
        _ => "start",
    };
    if when == When::Before { format!("{name}: {state}") } else { format!("{name} -> {state}") }
}
