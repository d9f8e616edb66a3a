//! Finds the steps that left a tape as it is, by making the run again.
//!
//! Keeping this up to date would slow every run, and only one that fails needs it.

use super::run::Run;
use crate::error::Diagnostic;
use crate::inspect::backtrace::{self, Backtrace};
use crate::machine::{FrameId, Move, Probe, Rule, SiteId, Symbol, TapeId};
use crate::run::{Session, Stop, Tape};

/// How far back to look, since each step that touches the tape stops the engine.
const FURTHEST: u64 = 1 << 23;

#[derive(Debug, Clone, Copy)]
pub enum Touch {
    Move,
    Write,
}

/// How a symbol came to be out of the reach of clearing.
#[derive(Default)]
pub struct Leftover {
    pub written: Option<Backtrace>,
    /// The step that put a blank between it and the head.
    pub cut_off: Option<Backtrace>,
}

impl Run<'_> {
    /// Where the last step to touch a tape so was, among the first `steps`.
    pub fn last(&self, touch: Touch, tape: TapeId, steps: u64) -> Option<Backtrace> {
        let touches = |rule: &Rule| match touch {
            Touch::Move => rule.movement(tape).is_some(),
            Touch::Write => rule.written(tape).is_some() || self.oracle_results(rule).contains(&tape),
        };
        let mut last: Option<Backtrace> = None;
        self.again(steps, touches, |session, _| last = Some(Backtrace::now(session)))?;
        last
    }

    /// Points a message at the user's line that last moved a head.
    pub fn with_last_move(&self, message: Diagnostic, tape: TapeId, steps: u64) -> Diagnostic {
        match self.last(Touch::Move, tape, steps).and_then(|last| last.own_site(&self.machine.places)) {
            Some(site) => backtrace::label(message, &self.machine.places, site, "the head last moved here"),
            None => message,
        }
    }

    /// Explains a cell that the steps at `clearing` missed. The head has ended up to one side of it.
    pub fn leftover(
        &self,
        id: TapeId,
        cell: i64,
        side: Move,
        clearing: SiteId,
        steps: u64,
    ) -> Option<Leftover> {
        let (gap, beyond) = if side == Move::Left { (cell - 1, cell - 2) } else { (cell + 1, cell + 2) };
        let (mut found, mut last_move): (Leftover, Option<Backtrace>) = (Leftover::default(), None);
        let touches = |rule: &Rule| {
            let is_used: bool = rule.movement(id).is_some() || rule.written(id).is_some();
            (is_used && rule.site != Some(clearing)) || self.oracle_results(rule).contains(&id)
        };
        self.again(steps, touches, |session, rule| {
            let tape: &Tape = session.tape(id);
            let is_blank: bool = rule.written(id).unwrap_or(tape.read()) == Symbol::BLANK;
            let splits_word = tape.read() != Symbol::BLANK && tape.symbol(beyond) != Symbol::BLANK;
            // An oracle writes a whole word from the head on.
            let is_answer: bool = self.oracle_results(rule).contains(&id) && tape.head() <= cell;
            if is_answer || (tape.head() == cell && tape.read() == Symbol::BLANK && !is_blank) {
                found = Leftover { written: Some(Backtrace::now(session)), cut_off: None };
            } else if tape.head() == gap && !is_blank {
                found.cut_off = None;
            } else if tape.head() == gap && (rule.movement(id) == Some(side) || splits_word) {
                found.cut_off.get_or_insert_with(|| Backtrace::now(session));
            } else if tape.head() == beyond && is_blank && rule.movement(id).is_some_and(|way| way != side) {
                // The head comes back, and has left nothing on the far side.
                found.cut_off = None;
            }
            if tape.head() == cell && rule.movement(id) == Some(side) {
                last_move = Some(Backtrace::now(session));
            }
        })?;
        // If the head never crossed the blank, it was left standing on it.
        Some(Leftover { cut_off: found.cut_off.or(last_move), ..found })
    }

    /// Calls `visit` before each chosen rule, near the end of the first `steps`. `None` if interrupted.
    fn again(
        &self,
        steps: u64,
        chosen: impl Fn(&Rule) -> bool,
        mut visit: impl FnMut(&Session, &Rule),
    ) -> Option<()> {
        let mut session: Session = self.session().ok()?;
        session.advance(steps.saturating_sub(FURTHEST)).ok()?;
        session.set_hooks(chosen);
        while let Stop::Hook(rule) = session.advance(steps).ok()? {
            visit(&session, rule);
        }
        (session.steps() == steps).then_some(())
    }

    /// The run just as a call of a procedure began, at this step. `None` if interrupted.
    pub fn at_entry(&self, frame: FrameId, step: u64) -> Option<Session<'_>> {
        let mut session: Session = self.session().ok()?;
        session.advance(step).ok()?;
        // An oracle may have its turn first, as it takes no step.
        while session.steps() == step
            && session.status().is_none()
            && !session.next_rule()?.probes.contains(&Probe::Enter(frame))
        {
            session.step().ok()?;
        }
        (session.steps() == step).then_some(session)
    }
}
