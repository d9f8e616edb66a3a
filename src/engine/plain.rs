//! The reference engine: one rule at a time.

use super::memo::{Reader, Step};
use super::table::distance;
use super::{Configuration, RuleId, Table, Tally, Tape};
use crate::machine::Rule;

/// Goes on to step `end`, for which there must be room. Stops early before a hooked rule, or where
/// there is no rule.
pub fn run(table: &mut Table, now: &mut Configuration, end: u64, mut tally: Option<&mut Tally>) {
    while now.steps < end {
        let Some(rule) = table.find(now.state, &now.tapes).filter(|&rule| !table.is_hooked(rule)) else {
            return;
        };
        step(table, now, rule, tally.as_deref_mut());
        if tally.is_none() {
            repeat_known_steps(table, now, end);
        }
    }
}

/// The definition of a step, by the rule that matches.
#[inline]
pub fn step(table: &Table, now: &mut Configuration, id: RuleId, tally: Option<&mut Tally>) {
    let rule: &Rule = table.rule(id);
    for &(tape, symbol) in &rule.write {
        now.tapes[tape.index()].write(symbol.0);
    }
    for &(tape, way) in &rule.moves {
        now.tapes[tape.index()].shift(isize::from(distance(way)));
    }
    now.state = rule.next;
    now.steps += 1;
    if let Some(tally) = tally {
        tally.add(table.counter(id), 1);
    }
}

/// The tight loop, for as long as every case has been met before.
fn repeat_known_steps(table: &Table, now: &mut Configuration, end: u64) {
    let tapes: &mut [Tape] = &mut now.tapes;
    let mut reader: &Reader = table.memo.reader(now.state);
    while now.steps < end {
        let step: &Step = table.memo.look_up(reader, tapes);
        if !step.ready {
            return;
        }
        step.apply(tapes);
        (reader, now.state) = (&step.reader, step.next);
        now.steps += 1;
    }
}
