//! Sorts the cases of a state into as few branches as can be.
//!
//! A branch on a bit of data is mispredicted half of the time, which costs more than several steps.
//! So cases that differ only in what they write share a branch, as do those that start one sweep.
//! The step after a sweep is planned for all its states together, so that writing out a last
//! carry takes no branch either.

use std::ops::RangeInclusive;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::engine::guard::{Guardian, Guards};
use crate::engine::product::Product;
use crate::engine::rule::{Moves, RuleId, TapeSet};
use crate::engine::sweep::find::Sweeps;
use crate::engine::sweep::shape::{KEEP, Step, Sweep};
use crate::engine::table::Table;
use crate::machine::{Event, StateId, Symbol, TapeId};

/// The states of a sweep may each read other tapes, so together they can have very many cases.
const MOST_CASES: usize = 1 << 14;

/// The table, and what the interpreter has learned of the run.
pub struct Planner<'a, 'm> {
    pub table: &'a Table<'m>,
    pub sweeps: &'a mut Sweeps,
    /// For each rule, how often the interpreter has come to it.
    pub visits: &'a [u32],
    /// Whether a state is worth having code for.
    pub is_warm: &'a dyn Fn(StateId) -> bool,
    /// Whether there are vector instructions, which sweeps, products and guards take.
    pub vectors: bool,
    pub guardian: Option<&'a mut dyn Guardian>,
}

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
    /// What must pass first.
    pub guards: Option<Rc<Guards>>,
    pub way: Way,
    /// The cases that go this way, in order.
    pub cases: Vec<Case>,
    pub touched: TapeSet,
    pub visits: u32,
}

pub struct Case {
    pub number: usize,
    /// Each tape that its rule changes, with the new symbol.
    pub writes: Vec<(u16, u8)>,
    /// The number of the state that it starts a sweep in.
    pub phase: u8,
}

#[derive(PartialEq)]
pub enum Way {
    /// No rule, or one for the engine's caller.
    Stop,
    Step {
        moves: Moves,
        next: StateId,
        counter: u32,
        passage: Option<Passage>,
    },
    /// The index of a sweep whose first step is just what the rule does.
    Sweep(usize),
    Product(Product),
}

#[derive(PartialEq, Clone, Copy)]
pub enum Passage {
    Call(RuleId),
    Return,
}

/// The index of a sweep, and a bit for each of its states that would do.
#[derive(Clone, Copy)]
struct Entry {
    sweep: usize,
    phases: u8,
}

impl Column {
    pub fn value(&self, case: usize) -> u8 {
        (case / self.weight % (usize::from(self.top) + 1)) as u8
    }
}

impl Branch {
    /// Whether it stops at once, and so needs no code.
    pub fn is_bare_stop(&self) -> bool {
        self.way == Way::Stop && self.guards.is_none()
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
        for source in &sweep.reads {
            let (first, last) = self.symbols(case, source.lane.tape).into_inner();
            let symbols = usize::from(first)..=usize::from(last.min(source.lane.top.max(first)));
            let classes = || source.classes[symbols.clone()].iter().map(|&class| usize::from(class));
            sums = sums.iter().flat_map(|sum| classes().map(move |class| sum + class)).collect();
            sums.sort_unstable();
            sums.dedup();
        }
        sums
    }
}

impl Planner<'_, '_> {
    /// `None` if the state has too many cases.
    pub(super) fn plan_state(&mut self, state: StateId) -> Option<Plan> {
        let plan: Plan = self.outline(vec![state])?;
        let cases: Vec<usize> = (0..plan.cases).collect();
        Some(self.sort_cases(plan, &cases))
    }

    /// The step after a sweep that has ended.
    pub(super) fn plan_exit(&mut self, index: usize) -> Option<Plan> {
        let sweep: &Sweep = &self.sweeps.all[index];
        let plan: Plan = self.outline(sweep.states.clone())?;
        let ends = |&case: &usize| {
            plan.cases_in(sweep, case).iter().any(|&inner| sweep.step(plan.state(case), inner).is_none())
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
            cases = Some(cases * (usize::from(column.top) + 1)).filter(|&cases| cases <= MOST_CASES)?;
        }
        Some(Plan { states, columns, cases, branches: Vec::new() })
    }

    fn sort_cases(&mut self, mut plan: Plan, cases: &[usize]) -> Plan {
        let rule = |&case: &usize| {
            let read = |tape: usize| Symbol(*plan.symbols(case, tape as u16).start());
            self.table.first_match(plan.states[plan.state(case)], read)
        };
        let rules: Vec<Option<RuleId>> = cases.iter().map(rule).collect();
        let mut sweeps: Vec<usize> = Vec::new();
        for &rule in rules.iter().flatten().filter(|&&rule| self.vectors && self.table.is_ordinary(rule)) {
            let found = self.sweeps.find(self.table, self.table.rule(rule).next, rule);
            sweeps.extend(found.filter(|index| !sweeps.contains(index)));
        }
        let entries = |(&case, &rule): (&usize, &Option<RuleId>)| {
            sweeps.iter().filter_map(|&sweep| self.entry(&plan, case, rule?, sweep)).collect()
        };
        let entries: Vec<Vec<Entry>> = cases.iter().zip(&rules).map(entries).collect();
        // The sweep and the state that suit the most cases.
        let into = |sweep: usize| entries.iter().flatten().filter(move |entry| entry.sweep == sweep);
        sweeps.sort_by_cached_key(|&sweep| std::cmp::Reverse(into(sweep).count()));
        let common: Vec<u8> =
            sweeps.iter().map(|&sweep| into(sweep).fold(!0, |all, entry| all & entry.phases)).collect();

        let mut known: FxHashMap<RuleId, Option<Rc<Guards>>> = FxHashMap::default();
        for ((&case, rule), entries) in cases.iter().zip(rules).zip(&entries) {
            let entry = sweeps.iter().zip(&common).find_map(|(&sweep, &common)| {
                let entry = entries.iter().find(|entry| entry.sweep == sweep)?;
                Some((sweep, if common == 0 { entry.phases } else { common }.trailing_zeros() as u8))
            });
            let guards = rule.and_then(|rule| known.entry(rule).or_insert_with(|| self.guards(rule)).clone());
            let (way, phase) = match (rule, entry) {
                (None, _) => (Way::Stop, 0),
                (Some(_), Some((sweep, phase))) => (Way::Sweep(sweep), phase),
                (Some(rule), None) => (self.way(rule, guards.as_deref()), 0),
            };
            let guards = guards.filter(|guards| !guards.list.is_empty());
            // A rule that stops the code adds nothing to its branch.
            let rule = rule.filter(|_| way != Way::Stop || guards.is_some());
            let position = plan
                .branches
                .iter()
                .position(|branch| branch.way == way && branch.guards == guards)
                .unwrap_or_else(|| {
                    plan.branches.push(Branch {
                        guards,
                        way,
                        cases: Vec::new(),
                        touched: TapeSet::default(),
                        visits: 0,
                    });
                    plan.branches.len() - 1
                });
            let branch = &mut plan.branches[position];
            if let Way::Product(Product { factors: [x, y], result, .. }) = branch.way {
                branch.touched = branch.touched.with(TapeSet::of([x, y, result].map(TapeId)));
            }
            let writes = rule.map_or(Vec::new(), |rule| self.table.changes(rule).collect());
            branch.cases.push(Case { number: case, writes, phase });
            if let Some(rule) = rule {
                branch.touched = branch.touched.with(self.table.touched(rule));
                branch.visits = branch.visits.max(self.visits[rule.index()]);
            }
        }
        plan.branches.sort_by_key(|branch| std::cmp::Reverse(branch.visits));
        plan
    }

    fn guards(&mut self, id: RuleId) -> Option<Rc<Guards>> {
        let guardian = self.guardian.as_mut().filter(|_| self.vectors && self.table.is_hooked(id))?;
        Some(guardian.guards(id.index(), self.table.rule(id)))
    }

    /// Where a rule that starts no sweep goes, after any guards.
    fn way(&self, id: RuleId, guards: Option<&Guards>) -> Way {
        let rule = self.table.rule(id);
        if self.table.is_hooked(id) {
            match (self.table.product(id), guards.map(|guards| guards.suffice)) {
                (Some(product), None | Some(true)) if self.vectors => return Way::Product(product),
                (_, Some(true)) if !rule.borders_black_box() => {}
                _ => return Way::Stop,
            }
        }
        let passage = rule.event.as_ref().map(|event| match event {
            Event::Call { .. } => Passage::Call(id),
            Event::Return { .. } => Passage::Return,
        });
        let counter = self.sweeps.counter(self.table, id);
        Way::Step { moves: self.table.moves(id), next: rule.next, counter, passage }
    }

    /// How a sweep could take this rule's step as its first. A loop's first round is often a rule
    /// of the state before it.
    fn entry(&self, plan: &Plan, case: usize, rule: RuleId, index: usize) -> Option<Entry> {
        let (sweep, next) = (&self.sweeps.all[index], self.table.rule(rule).next);
        if !self.table.is_ordinary(rule)
            || sweep.number_of(next).is_none()
            || self.table.moves(rule) != sweep.moves
        {
            return None;
        }
        let counter = self.sweeps.counter(self.table, rule);
        let changes: Vec<(u16, u8)> = self.table.changes(rule).collect();
        if !changes.iter().all(|&(tape, _)| sweep.writes.iter().any(|lane| lane.tape == tape)) {
            return None;
        }
        let agrees = |step: &Step| {
            let writes_agree = sweep.writes.iter().zip(step.symbols).all(|(lane, symbol)| {
                let old = plan.symbol(case, lane.tape);
                let change = changes.iter().find(|change| change.0 == lane.tape).map(|change| change.1);
                Some(symbol).filter(|&symbol| symbol != KEEP).or(old) == change.or(old)
            });
            writes_agree && sweep.states[usize::from(step.next)] == next && step.counter == counter
        };
        let possible = plan.cases_in(sweep, case);
        let fits =
            |&phase: &usize| possible.iter().all(|&inner| sweep.step(phase, inner).is_some_and(agrees));
        let phases = (0..sweep.states.len()).filter(fits).fold(0, |phases, phase| phases | 1 << phase);
        (phases != 0).then_some(Entry { sweep: index, phases })
    }
}
