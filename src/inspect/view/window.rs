//! Records a stretch of a run, so that the page can play it both ways: the cells that the heads
//! come near, and then the rule of each step.

use serde_json::{Value as Json, json};

use super::catalog::Catalog;
use super::values::Values;
use crate::error::Result;
use crate::inspect::backtrace::Backtrace;
use crate::inspect::check::Run;
use crate::machine::{Rule, TapeId};
use crate::run::{Session, Status, Tape};

/// The cells kept beyond those that a head visits. The page shows no more than these.
const MARGIN: i64 = 64;
/// The window ends early once it takes about this many bytes.
const MOST_BYTES: usize = 3_000_000;

pub struct Window {
    first_step: u64,
    last_step: u64,
    tapes: Vec<Stretch>,
    /// For each moment, its numbers in the catalog. There is one before each step, and one at the end.
    cases: Vec<usize>,
    stacks: Vec<usize>,
    /// The moments at which an oracle writes words from the heads on, in place of a step.
    answers: Vec<(usize, TapeId, Stretch)>,
    values: Values,
    /// How the run ends, if it does so here.
    status: Option<Status>,
    pub is_cut: bool,
}

/// Some cells of a tape, with blanks all around them.
struct Stretch {
    head: i64,
    first: i64,
    cells: Vec<u8>,
}

impl Window {
    pub fn record(run: Run, session: &mut Session, count: u64, catalog: &mut Catalog) -> Result<Window> {
        let reach: i64 = count as i64 + MARGIN;
        let mut window: Window = Window {
            first_step: session.steps(),
            last_step: session.steps(),
            tapes: session.tapes().iter().map(|tape| Stretch::around(tape, reach)).collect(),
            cases: Vec::new(),
            stacks: Vec::new(),
            answers: Vec::new(),
            values: Values::new(run.machine),
            status: None,
            is_cut: false,
        };
        let mut visited: Vec<(i64, i64)> =
            session.tapes().iter().map(|tape| (tape.head(), tape.head())).collect();
        let (mut bytes, mut place): (usize, Backtrace) = (0, Backtrace::default());
        loop {
            let rule: Option<&Rule> = session.next_rule();
            // A halting state is nowhere in the source, so the place stays that of the last step.
            place = Some(Backtrace::now(session)).filter(|now| !now.sites.is_empty()).unwrap_or(place);
            let moment: usize = window.cases.len();
            window.cases.push(catalog.case(session.state(), rule));
            let stack = catalog.stack(place.sites.iter().copied());
            if window.stacks.last() != Some(&stack) || rule.is_none() {
                window.values.observe(moment, session, &place);
            }
            window.stacks.push(stack);
            window.status = session.status();
            let Some(rule) = rule.filter(|_| window.status.is_none() && (moment as u64) < count) else {
                break;
            };
            if bytes + catalog.weight + window.values.weight > MOST_BYTES {
                window.is_cut = true;
                break;
            }

            let results = run.oracle_results(rule).into_iter();
            let results: Vec<(TapeId, usize)> =
                results.map(|tape| (tape, session.tape(tape).word().len())).collect();
            session.step()?;
            bytes += 8;
            rule.write.iter().for_each(|&(tape, _)| window.values.forget(moment + 1, tape));
            for (id, old_length) in results {
                window.values.forget(moment + 1, id);
                // Blanks stand for what it has erased.
                let tape: &Tape = session.tape(id);
                let length = tape.word().len().max(old_length).min(reach as usize);
                let (head, cells) = (tape.head(), tape.ahead()[..length].to_vec());
                bytes += 20 + 2 * length;
                window.answers.push((moment, id, Stretch { head, first: head, cells }));
            }
            for &(tape, _) in &rule.moves {
                let ((low, high), head): (&mut (i64, i64), i64) =
                    (&mut visited[tape.index()], session.tape(tape).head());
                bytes += if (*low..=*high).contains(&head) { 0 } else { 2 };
                (*low, *high) = (head.min(*low), head.max(*high));
            }
        }
        window.last_step = session.steps();
        for (tape, &(low, high)) in window.tapes.iter_mut().zip(&visited) {
            tape.keep(low - MARGIN, high + MARGIN);
        }
        for (_, tape, word) in &mut window.answers {
            word.keep(word.first, visited[tape.index()].1 + MARGIN);
        }
        Ok(window)
    }

    pub fn steps(&self) -> (u64, u64) {
        (self.first_step, self.last_step)
    }

    pub fn to_json(&self) -> Json {
        let tapes = self
            .tapes
            .iter()
            .map(|tape| json!({"head": tape.head, "first": tape.first, "cells": tape.cells}));
        let answers = self.answers.iter().map(|(moment, tape, word)| json!([moment, tape.0, word.cells]));
        json!({
            "firstStep": self.first_step,
            "lastStep": self.last_step,
            "margin": MARGIN,
            "status": self.status.map(Status::name),
            "tapes": tapes.collect::<Json>(),
            "cases": self.cases,
            "stacks": self.stacks,
            "values": self.values.to_json(),
            "answers": answers.collect::<Json>(),
        })
    }
}

impl Stretch {
    fn around(tape: &Tape, reach: i64) -> Stretch {
        let (head, (first, cells)): (i64, (i64, &[u8])) = (tape.head(), tape.content());
        let (first, cells): (i64, &[u8]) = between(first, cells, head - reach, head + reach);
        Stretch { head, first, cells: cells.to_vec() }
    }

    fn keep(&mut self, low: i64, high: i64) {
        let (first, cells): (i64, &[u8]) = between(self.first, &self.cells, low, high);
        (self.first, self.cells) = (first, cells.to_vec());
    }
}

/// Of some cells that start at `first`, those from `low` to `high`.
fn between(first: i64, cells: &[u8], low: i64, high: i64) -> (i64, &[u8]) {
    let index = |cell: i64| (cell - first).clamp(0, cells.len() as i64);
    (first + index(low), &cells[index(low) as usize..index(high + 1) as usize])
}
