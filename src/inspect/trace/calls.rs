//! A row for each call with its operands, and for each return with those that changed.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::page::{Emit, PAGE, lines};
use crate::error::Result;
use crate::inspect::check::Run;
use crate::inspect::marks::{self, Call, Mark};
use crate::inspect::{show, typed};
use crate::machine::{Frame, FrameTape, Places, SiteId, When};
use crate::run::{ActiveCall, Session, Status, Tape};

/// Deeper calls are indented no further.
const MOST_INDENTED: usize = 24;

pub struct Calls<'a> {
    run: Run<'a>,
    places: &'a Places,
    /// The levels to show.
    levels: usize,
    /// The least depth met so far, which is the first level.
    floor: usize,
    /// For each frame, the number of inline calls between it and its shared procedure.
    nesting: Vec<usize>,
    /// The depth of each shared call that has not returned. The machine's body makes calls at depth 1.
    depths: Vec<usize>,
    /// The calls begun in this trace that have not returned. `None` for one too deep to show.
    open: Vec<Option<Begun>>,
    page: Vec<[String; 3]>,
    shown: u64,
}

struct Begun {
    step: u64,
    /// A hash of each parameter's tape and head.
    tapes: Vec<u64>,
}

impl<'a> Calls<'a> {
    pub fn new(run: Run<'a>, session: &Session, levels: usize) -> Calls<'a> {
        let places: &Places = &run.machine.places;
        let mut nesting: Vec<usize> = Vec::new();
        for frame in &places.frames {
            nesting.push(frame.inlined_at.map_or(0, |site| nesting[places.site(site).frame.index()] + 1));
        }
        let (depths, open, page) = (Vec::new(), Vec::new(), Vec::new());
        let mut calls: Calls =
            Calls { run, places, levels, floor: usize::MAX, nesting, depths, open, page, shown: 0 };
        for call in session.call_stack() {
            calls.depths.push(calls.depth(call.from));
        }
        calls
    }

    /// Leaves out the first `passed` marks. Gives the status if the run ends.
    pub fn write(
        mut self,
        session: &mut Session,
        passed: usize,
        count: u64,
        emit: Emit,
    ) -> Result<Option<Status>> {
        let end: Result<Option<Status>> = self.follow(session, passed, count, emit);
        self.flush(emit).and(end)
    }

    fn follow(
        &mut self,
        session: &mut Session,
        mut passed: usize,
        count: u64,
        emit: Emit,
    ) -> Result<Option<Status>> {
        session.set_hooks(|rule| marks::of_rule(self.places, rule).next().is_some());
        let mut marks: Vec<Mark> = Vec::new();
        loop {
            // A stuck machine may still have passed marks on its way there.
            if let Some(status) = session.status().filter(|&status| status != Status::Stuck) {
                return Ok(Some(status));
            }
            marks::upcoming(session, &mut marks);
            let mut answered: Option<Call> = None;
            for &mark in marks.iter().skip(std::mem::take(&mut passed)) {
                if self.shown >= count {
                    return Ok(None);
                }
                match mark {
                    Mark::Enter(call) => {
                        self.enter(call, session);
                        answered = Some(call).filter(|call| self.is_oracle(call));
                    }
                    Mark::Leave(call) => self.leave(call, session, session.steps()),
                    Mark::Return => self.finish_shared(session),
                }
            }
            if session.status().is_some() {
                return Ok(Some(Status::Stuck));
            }
            session.step()?;
            if let Some(call) = answered {
                self.depths.pop();
                self.leave(call, session, session.steps());
            }
            if self.page.len() >= PAGE {
                self.flush(emit)?;
            }
            session.advance(u64::MAX)?;
        }
    }

    /// The depth of a call that is made from a site of the shared procedure that is running.
    fn depth(&self, from: SiteId) -> usize {
        self.depths.last().copied().unwrap_or(0) + self.nesting[self.places.site(from).frame.index()] + 1
    }

    /// The level that a call is shown at, if it is shown.
    fn level(&mut self, call: Call) -> Option<usize> {
        let depth: usize = self.depth(call.from);
        self.floor = self.floor.min(depth);
        Some(depth - self.floor).filter(|&level| level < self.levels)
    }

    fn is_oracle(&self, call: &Call) -> bool {
        call.row.is_some_and(|row| self.run.is_oracle(row))
    }

    fn enter(&mut self, call: Call, session: &Session) {
        let parameters: &[FrameTape] = &self.places.frame(call.frame).parameters;
        let begun: Option<Begun> = self.level(call).map(|level| {
            let operands = typed::parameters(session, self.places.frame(call.frame), When::Before);
            let text: String = format!("→ {}({})", self.name(call), operands.join(", "));
            self.push(session.steps(), self.places.describe(call.from), level, &text);
            let tapes = parameters.iter().map(|parameter| fingerprint(session.tape(parameter.tape)));
            Begun { step: session.steps(), tapes: tapes.collect() }
        });
        self.open.push(begun);
        if call.is_shared {
            self.depths.push(self.depth(call.from));
        }
    }

    /// Before the last step of a shared call, which touches none of its tapes.
    fn finish_shared(&mut self, session: &Session) {
        if let Some(&ActiveCall { from, callee: Some(frame), row, .. }) = session.call_stack().last() {
            self.depths.pop();
            self.leave(Call { frame, from, row, is_shared: true }, session, session.steps() + 1);
        }
    }

    fn leave(&mut self, call: Call, session: &Session, step: u64) {
        let begun: Option<Begun> = self.open.pop().flatten();
        let Some(level) = self.level(call) else { return };
        let has_changed = |&(index, parameter): &(usize, &FrameTape)| {
            begun.as_ref().is_none_or(|begun| {
                begun.tapes.get(index) != Some(&fingerprint(session.tape(parameter.tape)))
            })
        };
        let frame: &Frame = self.places.frame(call.frame);
        let changed = frame.parameters.iter().enumerate().filter(has_changed);
        let changed: Vec<String> =
            changed.map(|(index, _)| typed::parameter(session, frame, index, When::After)).collect();
        let mut text: String = format!("← {}", self.name(call));
        text.extend(
            begun.as_ref().map(|begun| format!(" after {}", show::counted(step - begun.step, "step"))),
        );
        text.extend((!changed.is_empty()).then(|| format!(": {}", changed.join(", "))));
        self.push(step, String::new(), level, &text);
    }

    fn name(&self, call: Call) -> String {
        let procedure: &str =
            if self.is_oracle(&call) { "oracle" } else { &self.places.frame(call.frame).procedure };
        match call.row {
            Some(row) => format!("{}={procedure}", self.run.machine.signature.black_boxes[row].name),
            None => procedure.to_owned(),
        }
    }

    fn push(&mut self, step: u64, place: String, level: usize, text: &str) {
        let text: String = format!("{}{}", "  ".repeat(level.min(MOST_INDENTED)), show::plain(text));
        self.page.push([step.to_string(), show::excerpt(&place, 200), text]);
        self.shown += 1;
    }

    fn flush(&mut self, emit: Emit) -> Result<()> {
        emit(&lines(show::columns(&std::mem::take(&mut self.page), ["", "  ", "  "], &[0])))
    }
}

fn fingerprint(tape: &Tape) -> u64 {
    FxBuildHasher.hash_one((tape.head(), tape.content()))
}
