//! The reference engine: one rule at a time.

use super::configuration::Configuration;
use super::memo::{Reader, Step};
use super::rule::{RuleId, distance};
use super::table::Table;
use super::tally::Tally;
use crate::machine::Rule;

/// Goes on to step `end`, for which there must be room. Stops early before a hooked rule, or where
/// there is no rule.
pub fn run(table: &mut Table, now: &mut Configuration, end: u64, mut tally: Option<&mut Tally>) {
    while now.steps < end {
        let Some(rule) = table.find(now.state, now.tapes()).filter(|&rule| !table.is_hooked(rule)) else {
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
        now.write(tape.index(), symbol.0);
    }
    for &(tape, way) in &rule.moves {
        now.change(tape.index(), |tape| tape.shift(isize::from(distance(way))));
    }
    now.state = rule.next;
    now.steps += 1;
    if let Some(tally) = tally {
        tally.add(table.counter(id), 1);
    }
}

/// The tight loop, for as long as every case has been met before.
fn repeat_known_steps(table: &Table, now: &mut Configuration, end: u64) {
    let (mut state, mut steps) = (now.state, now.steps);
    let tapes = now.tapes_mut();
    let mut reader: &Reader = table.memo.reader(state);
    while steps < end {
        let step: &Step = table.memo.look_up(reader, tapes);
        if !step.ready {
            break;
        }
        step.apply(tapes);
        (reader, state) = (&step.reader, step.next);
        steps += 1;
    }
    (now.state, now.steps) = (state, steps);
}
