//! Runs a machine on tapes that end at cell 0, where a head that should move left stays put.
//!
//! The engines know only two-way tapes. So each tape gets a shadow, whose head moves with its own and
//! which is marked at cell 0, and each rule that moves left gets a twin for the mark. No step is added.

use std::collections::BTreeSet;

use crate::error::{Diagnostic, Result};
use crate::machine::{Machine, Move, Rule, State, Symbol, TapeId};
use crate::run::{Inputs, Outcome, RunOptions, Stuck, Tape, run};

/// Any symbol but the blank will do.
const EDGE: Symbol = Symbol(1);
/// The most rules that the twins may add, times their tapes.
const MAX_ADDED: usize = 8_000_000;

pub fn run_one_way(machine: &Machine, inputs: &Inputs, options: &RunOptions) -> Result<Outcome> {
    let tapes = machine.tapes.len();
    let mut shadowed = machine.clone();
    shadowed.tapes.extend_from_within(..);
    if shadowed.alphabet.len() == 1 {
        shadowed.add_symbol("");
    }
    let mut room = MAX_ADDED;
    for state in &mut shadowed.states {
        add_twins(state, tapes, &mut room)?;
    }
    let mut inputs = inputs.clone();
    for tape in (0..tapes).map(TapeId::new) {
        inputs.set(shadow(tape, tapes), vec![EDGE]);
        inputs.set_head(shadow(tape, tapes), inputs.head(tape));
    }
    let options = RunOptions { max_memory: options.max_memory.saturating_mul(2), ..options.clone() };

    let mut outcome = run(&shadowed, &inputs, &options)?;
    outcome.tapes.truncate(tapes);
    outcome.cells = outcome.tapes.iter().map(Tape::cells).sum();
    outcome.stuck = outcome.stuck.map(|_| Stuck::new(machine.state(outcome.state_id), &outcome.tapes));
    Ok(outcome)
}

fn shadow(tape: TapeId, tapes: usize) -> TapeId {
    TapeId::new(tapes + tape.index())
}

fn leftwards(rule: &Rule) -> impl Iterator<Item = TapeId> {
    rule.moves.iter().filter(|&&(_, way)| way == Move::Left).map(|&(tape, _)| tape)
}

fn add_twins(state: &mut State, tapes: usize, room: &mut usize) -> Result<()> {
    let watched: BTreeSet<TapeId> = state.rules.iter().flat_map(leftwards).collect();
    state.reads.extend(watched.iter().map(|&tape| shadow(tape, tapes)));
    state.gaps.iter_mut().for_each(|gap| gap.read.resize(state.reads.len(), None));
    for rule in std::mem::take(&mut state.rules) {
        let mut twins = vec![rule.clone()];
        for &tape in &watched {
            let mut at_edge: Vec<Rule> = Vec::new();
            if rule.movement(tape) == Some(Move::Left) {
                *room = room.checked_sub(twins.len() * state.reads.len().max(4)).ok_or_else(|| {
                    Diagnostic::error("too many heads move left at once for `--one-way`").into_limit()
                })?;
                at_edge = twins.clone();
            }
            for twin in &mut at_edge {
                twin.read.push(Some(EDGE));
                twin.moves.retain(|&(moved, _)| moved != tape);
            }
            twins.iter_mut().for_each(|twin| twin.read.push(None));
            twins.splice(0..0, at_edge);
        }
        for twin in &mut twins {
            twin.moves.extend(twin.moves.clone().into_iter().map(|(tape, way)| (shadow(tape, tapes), way)));
        }
        state.rules.extend(twins);
    }
    Ok(())
}
