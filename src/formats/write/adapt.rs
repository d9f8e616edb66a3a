//! Changes to a table for tools that stop, or move, in another way.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::export::Export;
use crate::machine::{Machine, Move, Rule, State, StateId, Symbol, TapeId, Verdict};

/// What a tool does when no rule matches.
#[derive(Clone, Copy, PartialEq)]
pub enum NoRule {
    CountsAStep,
    Stops,
    Rejects,
}

impl Export {
    /// Leaves a missing rule to the tool, and says how it will differ there.
    pub(super) fn adapt_missing_rules(&mut self, there: NoRule) {
        let counted_here: bool = remove_dead_ends(&mut self.machine);
        if !has_missing_rules(&self.machine) {
            return;
        }
        let rejects_here: bool = self.machine.signature.conventions.accepting.is_some();
        let count: Option<&str> = match (counted_here, there == NoRule::CountsAStep) {
            (false, true) => Some("counts one more step"),
            (true, false) => Some("counts one step fewer"),
            _ => None,
        };
        let verdict: Option<&str> = match (rejects_here, there == NoRule::Rejects) {
            (false, true) => Some("rejects"),
            (true, false) => Some("stops without rejecting"),
            _ => None,
        };
        let differences: Vec<&str> = verdict.into_iter().chain(count).collect();
        if !differences.is_empty() {
            self.note(format!(
                "if a run ends for want of a rule, {} {}",
                self.tool,
                differences.join(" and ")
            ));
        }
    }

    /// Where having no rule accepts, adds a step to a state that halts.
    pub(super) fn make_accepting_states_halt(&mut self) {
        let machine: &mut Machine = &mut self.machine;
        let accepting: Vec<StateId> =
            machine.signature.conventions.accepting.as_mut().map_or(Vec::new(), std::mem::take);
        for &id in &accepting {
            let end: StateId = StateId::new(machine.states.len());
            let state: &mut State = &mut machine.states[id.index()];
            if state.halt.is_none() {
                state.rules.push(Rule::new(vec![None; state.reads.len()], Vec::new(), Vec::new(), end));
                let name: String = state.name.clone();
                machine.states.push(State { name, halt: Some(Verdict::Accept), ..State::default() });
            }
        }
        if !accepting.is_empty() {
            self.note("accepting in a state that has rules takes one more step, into a state that halts");
        }
    }

    /// On one tape, turns each rule that stays into a move to the right and one back.
    pub(super) fn remove_stays(&mut self) {
        let states: &mut Vec<State> = &mut self.machine.states;
        let first_new: usize = states.len();
        let mut targets: Vec<StateId> = Vec::new();
        let mut detours: FxHashMap<StateId, StateId> = FxHashMap::default();
        for rule in states.iter_mut().flat_map(|state| &mut state.rules).filter(|rule| rule.moves.is_empty())
        {
            rule.moves.push((TapeId(0), Move::Right));
            rule.next = *detours.entry(rule.next).or_insert_with(|| {
                targets.push(rule.next);
                StateId::new(first_new + targets.len() - 1)
            });
        }
        for &target in &targets {
            let back: Rule = Rule::new(Vec::new(), Vec::new(), vec![(TapeId(0), Move::Left)], target);
            let name: String = format!("back_to_{}", states[target.index()].name);
            states.push(State { name, rules: vec![back], ..State::default() });
        }
        if !targets.is_empty() {
            self.note(format!(
                "{} has no stay, so each step that stays is two there: right, then left",
                self.tool
            ));
        }
    }

    /// Says so if the tool cannot follow a wildcard to a symbol that the machine never names.
    pub(super) fn note_closed_alphabet(&mut self) {
        let rules = self.machine.states.iter().flat_map(|state| &state.rules);
        if self.machine.signature.conventions.open_alphabet
            && rules.flat_map(|rule| &rule.read).any(Option::is_none)
        {
            self.note("wildcards are spelled out, so they no longer match input symbols that no rule names");
        }
    }
}

/// Whether some state may find no rule.
fn has_missing_rules(machine: &Machine) -> bool {
    let alphabets: Vec<BTreeSet<Symbol>> = machine.tape_alphabets();
    let is_complete = |state: &State| {
        let cases =
            state.reads.iter().try_fold(1_usize, |all, tape| all.checked_mul(alphabets[tape.index()].len()));
        let exact: BTreeSet<&[Option<Symbol>]> = state.rules.iter().map(|rule| &*rule.read).collect();
        let listed: bool = cases == Some(exact.len()) && !machine.signature.conventions.open_alphabet;
        listed || exact.iter().any(|read| read.iter().all(Option::is_none))
    };
    !machine.states.iter().all(|state| state.halt.is_some() || is_complete(state))
}

/// Removes the steps that only stand for another tool's counting of a missing rule, and the states
/// that they lead to. Tells whether there were any.
fn remove_dead_ends(machine: &mut Machine) -> bool {
    if machine.tapes.len() > 1 || machine.signature.conventions.accepting.is_some() {
        return false;
    }
    let sinks: Vec<bool> = machine.states.iter().map(State::is_dead_end).collect();
    let mut orphans: Vec<bool> = vec![false; sinks.len()];
    for state in &mut machine.states {
        // A rule can go only if no later one would take over its case.
        let mut later: BTreeSet<Option<Symbol>> = BTreeSet::new();
        state.rules.reverse();
        state.rules.retain(|rule| {
            let read: Option<Symbol> = rule.read.first().copied().flatten();
            let hides: bool =
                later.contains(&read) || later.contains(&None) || read.is_none() && !later.is_empty();
            let goes: bool =
                sinks[rule.next.index()] && rule.write.is_empty() && rule.moves.is_empty() && !hides;
            orphans[rule.next.index()] |= goes;
            later.extend((!goes).then_some(read));
            !goes
        });
        state.rules.reverse();
    }
    let removed: bool = orphans.contains(&true);
    let targets = machine.states.iter().flat_map(|state| &state.rules).map(|rule| rule.next);
    targets.chain([machine.start]).for_each(|state| orphans[state.index()] = false);
    remove_states(machine, &orphans);
    removed
}

fn remove_states(machine: &mut Machine, goes: &[bool]) {
    let count =
        |kept: &mut u32, &goes: &bool| Some(StateId(std::mem::replace(kept, *kept + u32::from(!goes))));
    let ids: Vec<StateId> = goes.iter().scan(0, count).collect();
    let mut goes = goes.iter();
    machine.states.retain(|_| goes.next() == Some(&false));
    machine.start = ids[machine.start.index()];
    for rule in machine.states.iter_mut().flat_map(|state| &mut state.rules) {
        rule.next = ids[rule.next.index()];
    }
}
