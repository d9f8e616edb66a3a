//! Writes the checks before a rule as guards, so that a run need not leave generated code for them.
//!
//! Each guard does to the board what its check does. Whatever a guard gives up on, [`Probes`] then checks
//! in full, so only that ever finds a fault or words it.

use std::rc::Rc;

use super::black_boxes::BlackBoxes;
use super::board::{CALLS, DEPTH, GIVEN, HEADS, NONE, SINCE, STARTED, STEPS, VOID, VOUCHED};
use super::probes::Probes;
use super::script::{Callee, Check, Scene, Script};
use crate::engine::guard::{Board, Guard, Guardian, Guards, Number, Op, Word};
use crate::machine::{BoxCall, Event, Probe, Rule, TapeId};

/// All that watches a checked run.
pub struct Checks<'a> {
    pub script: Script<'a>,
    pub probes: Probes<'a>,
    pub black_boxes: BlackBoxes<'a>,
}

impl Guardian for Checks<'_> {
    fn board(&mut self) -> &mut Board {
        &mut self.probes.board
    }

    /// One for each check, and after those one for a call to an oracle.
    fn guards(&mut self, index: usize, rule: &Rule) -> Rc<Guards> {
        let scene: Scene = self.script.scene(index, rule);
        let checks: Vec<Check> = self.script.checks(&scene).to_vec();
        let mut list: Vec<Guard> = checks.iter().map_while(|&check| self.guard(check)).collect();
        if let Some(Event::Call { black_box: Some(call), .. }) = &rule.event
            && list.len() == checks.len()
        {
            list.extend(self.oracle_call(call));
        }
        Rc::new(Guards { suffice: list.len() == checks.len() + usize::from(scene.is_eventful), list })
    }
}

impl Checks<'_> {
    fn guard(&mut self, check: Check) -> Option<Guard> {
        Some(match check {
            Check::Enter(callee) => self.enter(callee)?,
            Check::Leave(callee, _) => self.leave(callee)?,
            Check::Other(Probe::Blank(tape, _)) => vec![Op::Blank(tape.0)],
            Check::Other(Probe::Through(given)) => vec![
                Op::equal(SINCE, NONE),
                Op::equal(GIVEN, i64::from(given.0)),
                Op::set(SINCE, Number::Steps),
            ],
            Check::Other(Probe::Back) => vec![
                Op::at_most(0, SINCE),
                Op::increase(STEPS, Number::Steps - SINCE),
                Op::increase(CALLS, 1),
                Op::set(SINCE, NONE),
            ],
            Check::Other(Probe::Vouched) => vec![Op::set(VOUCHED, 1)],
            _ => return None,
        })
    }

    fn enter(&mut self, callee: Callee) -> Option<Guard> {
        let kept: &[TapeId] =
            Some(self.script.kept(callee)).filter(|kept| HEADS + kept.len() <= Board::FIELDS)?;
        let mut guard: Guard = vec![Op::Open(DEPTH.into()), Op::set(Word::Field(STARTED), Number::Steps)];
        guard.extend(
            (HEADS..).zip(kept).map(|(field, tape)| Op::set(Word::Field(field), Number::Head(tape.0))),
        );
        if callee.has_contract {
            guard.push(Op::equal(VOID, 0));
            guard.extend(self.probes.procedures.start_guard(
                callee.frame,
                HEADS + kept.len(),
                &mut self.probes.board,
            )?);
        }
        guard.extend([Op::increase(DEPTH, 1), Op::set(VOUCHED, 0)]);
        Some(guard)
    }

    fn leave(&mut self, callee: Callee) -> Option<Guard> {
        self.enter(callee)?;
        let (kept, started): (&[TapeId], Word) = (self.script.kept(callee), Word::Field(STARTED));
        let mut guard: Guard = vec![Op::Open(Number::from(DEPTH) - 1), Op::at_most(0, started)];
        guard.extend(
            (HEADS..).zip(kept).map(|(field, tape)| Op::equal(Number::Head(tape.0), Word::Field(field))),
        );
        if callee.has_contract {
            let Probes { procedures, board, .. } = &mut self.probes;
            guard.extend(procedures.end_guard(
                callee.frame,
                HEADS + kept.len(),
                Number::Steps - started,
                board,
            )?);
        }
        guard.push(Op::increase(DEPTH, -1));
        Some(guard)
    }

    fn oracle_call(&self, call: &BoxCall) -> Option<Guard> {
        let mut guard: Guard = vec![Op::Open(DEPTH.into())];
        guard.extend(self.black_boxes.oracle_guard(call)?);
        guard.push(Op::set(VOUCHED, 0));
        Some(guard)
    }
}
