//! Sorts the cases of a state into as few branches as can be.
//!
//! A branch on a bit of data is mispredicted half of the time, which costs more than several steps.
//! So cases that differ only in what they write share a branch, as do those that start one sweep.
//! The step after a sweep is planned for all its states together, so that writing out a last
//! carry takes no branch either.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::Generator;
use crate::engine::RuleId;
use crate::engine::sweep::Sweep;
use crate::engine::table::Moves;
use crate::machine::{StateId, Symbol};

/// How to take one step from any of a few states.
pub struct Plan {
    pub states: Vec<StateId>,
    pub columns: Vec<Column>,
    pub cases: usize,
    /// The most used first. Cases that cannot arise are in none.
    pub branches: Vec<Branch>,
}

/// A digit of the number of a case.
pub struct Column {
    /// `None` stands for the index into [`Plan::states`].
    pub tape: Option<u16>,
    /// Later symbols count as this one.
    pub top: u8,
    pub weight: usize,
}

pub struct Branch {
    pub way: Way,
    /// The cases that go this way, in order, each with its rule's writes.
    pub cases: Vec<(usize, Vec<(u16, u8)>)>,
    pub visits: u32,
}

#[derive(PartialEq)]
pub enum Way {
    /// No rule, or a hooked one.
    Stop,
    Step {
        moves: Moves,
        next: StateId,
    },
    /// A sweep whose first step is just what the rule does.
    Sweep(Entry),
}

/// The index of a sweep, and the number of one of its states.
pub type Entry = (usize, usize);

impl Column {
    pub fn value(&self, case: usize) -> u8 {
        (case / self.weight % (usize::from(self.top) + 1)) as u8
    }
}

impl Plan {
    /// The symbols that can be under a head in one case.
    fn symbols(&self, case: usize, tape: u16) -> RangeInclusive<u8> {
        match self.columns.iter().find(|column| column.tape == Some(tape)) {
            Some(column) if column.value(case) < column.top => column.value(case)..=column.value(case),
            Some(column) => column.top..=u8::MAX,
            None => 0..=u8::MAX,
        }
    }

    /// The symbol under a head, if the case leaves only one.
    pub fn symbol(&self, case: usize, tape: u16) -> Option<u8> {
        let (first, last): (u8, u8) = self.symbols(case, tape).into_inner();
        (first == last).then_some(first)
    }

    /// An index into `states`, which is the last column.
    fn state(&self, case: usize) -> usize {
        case / (self.cases / self.states.len())
    }

    /// The cases of a sweep that one of these can be.
    fn cases_in(&self, sweep: &Sweep, case: usize) -> Vec<usize> {
        let mut sums: Vec<usize> = vec![0];
        for (position, lane) in sweep.reads.as_slice().iter().enumerate() {
            let (first, last): (u8, u8) = self.symbols(case, lane.tape).into_inner();
            let classes =
                || (first..=last.min(lane.top.max(first))).map(|symbol| sweep.class(position, symbol));
            sums = sums.iter().flat_map(|sum| classes().map(move |class| sum + class)).collect();
            sums.sort_unstable();
            sums.dedup();
        }
        sums
    }
}

impl Generator<'_, '_> {
    /// `None` if the state has too many cases.
    pub(super) fn plan_state(&mut self, state: StateId) -> Option<Plan> {
        let plan: Plan = self.outline(vec![state])?;
        let cases: Vec<usize> = (0..plan.cases).collect();
        Some(self.sort_cases(plan, &cases))
    }

    /// The step after a sweep that has ended with fuel to spare.
    pub(super) fn plan_exit(&mut self, index: usize) -> Option<Plan> {
        let sweep: &Sweep = self.sweeps.all[index].sweep();
        let plan: Plan = self.outline(sweep.states.clone())?;
        let ends = |&case: &usize| {
            plan.cases_in(sweep, case).iter().any(|&inner| sweep.next(plan.state(case), inner).is_none())
        };
        let cases: Vec<usize> = (0..plan.cases).filter(ends).collect();
        Some(self.sort_cases(plan, &cases))
    }

    fn outline(&self, states: Vec<StateId>) -> Option<Plan> {
        let mut columns: Vec<Column> = Vec::new();
        for &state in &states {
            for digit in self.table.digits(state)? {
                match columns.iter_mut().find(|column| column.tape == Some(digit.tape)) {
                    Some(column) => column.top = column.top.max(digit.top),
                    None => columns.push(Column { tape: Some(digit.tape), top: digit.top, weight: 0 }),
                }
            }
        }
        columns.extend((states.len() > 1).then(|| Column {
            tape: None,
            top: states.len() as u8 - 1,
            weight: 0,
        }));
        let mut cases: usize = 1;
        for column in &mut columns {
            column.weight = cases;
            cases *= usize::from(column.top) + 1;
        }
        Some(Plan { states, columns, cases, branches: Vec::new() })
    }

    fn sort_cases(&mut self, mut plan: Plan, cases: &[usize]) -> Plan {
        let rule = |&case: &usize| {
            let read = |tape: usize| Symbol(*plan.symbols(case, tape as u16).start());
            self.table
                .first_match(plan.states[plan.state(case)], read)
                .filter(|&rule| !self.table.is_hooked(rule))
        };
        let rules: Vec<Option<RuleId>> = cases.iter().map(rule).collect();
        let entries = |(&case, rule): (&usize, &Option<RuleId>)| {
            rule.map_or(Vec::new(), |rule| self.entries(&plan, case, rule))
        };
        let entries: Vec<Vec<Entry>> = cases.iter().zip(&rules).map(entries).collect();
        let mut popularity: FxHashMap<Entry, usize> = FxHashMap::default();
        entries.iter().flatten().for_each(|&entry| *popularity.entry(entry).or_default() += 1);

        for ((&case, rule), entries) in cases.iter().zip(rules).zip(entries) {
            let way: Way = match (rule, entries.into_iter().max_by_key(|entry| popularity[entry])) {
                (None, _) => Way::Stop,
                (Some(_), Some(entry)) => Way::Sweep(entry),
                (Some(rule), None) => {
                    Way::Step { moves: self.table.moves(rule), next: self.table.rule(rule).next }
                }
            };
            let position: usize =
                plan.branches.iter().position(|branch| branch.way == way).unwrap_or_else(|| {
                    plan.branches.push(Branch { way, cases: Vec::new(), visits: 0 });
                    plan.branches.len() - 1
                });
            let branch: &mut Branch = &mut plan.branches[position];
            branch.cases.push((case, rule.map_or(Vec::new(), |rule| self.table.changes(rule).collect())));
            branch.visits = branch.visits.max(rule.map_or(0, |rule| self.usage[rule.index()].visits));
        }
        plan.branches.sort_by_key(|branch| std::cmp::Reverse(branch.visits));
        plan
    }

    /// The ways into a sweep that would take this rule's step as their first. A loop's first
    /// round is often a rule of the state before it.
    fn entries(&mut self, plan: &Plan, case: usize, rule: RuleId) -> Vec<Entry> {
        let next: StateId = self.table.rule(rule).next;
        let Some(index) = self.sweeps.find(self.table, next, rule) else { return Vec::new() };
        let sweep: &Sweep = self.sweeps.all[index].sweep();
        let changes: Vec<(u16, u8)> = self.table.changes(rule).collect();
        if !changes.iter().all(|&(tape, _)| sweep.writes.as_slice().iter().any(|lane| lane.tape == tape)) {
            return Vec::new();
        }
        let agrees = |state: usize, inner: usize| {
            sweep.next(state, inner).is_some_and(|number| sweep.states[number] == next)
                && sweep.writes.as_slice().iter().enumerate().all(|(position, lane)| {
                    let old: Option<u8> = plan.symbol(case, lane.tape);
                    let change: Option<&(u16, u8)> = changes.iter().find(|&&(tape, _)| tape == lane.tape);
                    sweep.written(state, inner, position).or(old) == change.map(|&(_, symbol)| symbol).or(old)
                })
        };
        let possible: Vec<usize> = plan.cases_in(sweep, case);
        let states =
            (0..sweep.states.len()).filter(|&state| possible.iter().all(|&inner| agrees(state, inner)));
        states.map(|state| (index, state)).collect()
    }
}
