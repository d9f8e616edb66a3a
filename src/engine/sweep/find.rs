//! Finds the states that make up a sweep, from the table's structure alone.

use rustc_hash::FxHashMap;

use super::shape::{MOST_STATES, Sweep};
use super::tables;
use crate::engine::rule::{Moves, RuleId};
use crate::engine::table::Table;
use crate::machine::StateId;

/// The search for a cycle gives up after this many states.
const MOST_EXPLORED: usize = 12;

/// The sweeps found so far. They are looked for one at a time, where a run spends its steps.
pub struct Sweeps {
    pub all: Vec<Sweep>,
    /// The sweep from a state with certain moves, once it has been looked for.
    known: FxHashMap<(StateId, Moves), Option<usize>>,
    /// Whether steps are to be told apart by their counters.
    counting: bool,
}

impl Sweeps {
    pub fn new(counting: bool) -> Sweeps {
        Sweeps { all: Vec::new(), known: FxHashMap::default(), counting }
    }

    /// What a rule's steps are counted under. Without a tally that is the same for all.
    pub fn counter(&self, table: &Table, rule: RuleId) -> u32 {
        if self.counting { table.counter(rule) } else { 0 }
    }

    /// The index of a sweep that includes `state` and moves the heads as `rule` does.
    pub fn find(&mut self, table: &Table, state: StateId, rule: RuleId) -> Option<usize> {
        let moves: Moves = table.moves(rule);
        if moves.is_empty() {
            return None;
        }
        if let Some(&known) = self.known.get(&(state, moves.clone())) {
            return known;
        }
        let found: Option<usize> = candidates(table, state, &moves).into_iter().find_map(|states| {
            self.all.push(tables::build(table, &states, &moves, self.counting)?);
            for member in states {
                self.known.entry((member, moves.clone())).or_insert(Some(self.all.len() - 1));
            }
            Some(self.all.len() - 1)
        });
        self.known.insert((state, moves), found);
        found
    }
}

/// Sets of states that may form a sweep with `start`, best first.
fn candidates(table: &Table, start: StateId, moves: &[(u16, i8)]) -> Vec<Vec<StateId>> {
    let mut states: Vec<StateId> = vec![start];
    // For each state, a bit for each that it reaches by such moves in one step or more.
    let mut reaches: Vec<u32> = Vec::new();
    while let Some(&state) = states.get(reaches.len()) {
        let mut targets: u32 = 0;
        for rule in table.rules_of(state).filter(|&rule| tables::may_repeat(table, rule, moves)) {
            let next: StateId = table.rule(rule).next;
            if !states.contains(&next) && states.len() < MOST_EXPLORED {
                states.push(next);
            }
            targets |= states.iter().position(|&known| known == next).map_or(0, |index| 1 << index);
        }
        reaches.push(targets);
    }
    let repeats_alone: bool = reaches[0] & 1 == 1;
    let successors: u32 = reaches[0];
    for via in 0..states.len() {
        for from in 0..states.len() {
            reaches[from] |= if reaches[from] >> via & 1 == 1 { reaches[via] } else { 0 };
        }
    }
    if reaches[0] & 1 == 0 {
        return Vec::new();
    }

    let returns = |index: usize| reaches[index] & 1 == 1;
    // A later phase of the same loop, as when a comparison has met its first difference.
    let carries_on = |index: usize| {
        let alike: bool = table.machine.state(states[index]).reads == table.machine.state(start).reads;
        alike && (successors & reaches[index]) >> index & 1 == 1
    };
    let those = |wanted: &dyn Fn(usize) -> bool| -> Vec<StateId> {
        (0..states.len()).filter(|&index| wanted(index)).map(|index| states[index]).collect()
    };
    let mut sets: Vec<Vec<StateId>> =
        vec![those(&|index| returns(index) || carries_on(index)), those(&returns)];
    sets.extend(repeats_alone.then(|| vec![start]));
    sets.retain(|set| set.len() <= MOST_STATES);
    sets.dedup();
    sets
}
