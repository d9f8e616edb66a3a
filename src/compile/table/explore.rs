//! Finds every state that can be reached, and pairs calls with their returns.
//!
//! A call writes a label on the control tape and moves past it. The label stands for the call and
//! the caller's live variables. A return steps back onto it, and then erases it while going where
//! it says.

use rustc_hash::FxHashMap;

use super::limits::Limit;
use super::tree::Tree;
use crate::compile::flow::{Call, Flow, Op};
use crate::compile::modules::Modules;
use crate::compile::options::CompileOptions;
use crate::compile::symbols::SymbolSet;
use crate::error::Result;
use crate::machine::{Event, Gap, MAX_SYMBOLS, Rule, SiteId, StateId, Symbol, Verdict};
use crate::numbered::Numbered;

/// A node of an instance, with the values of its live variables in the order of their slots.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Position {
    pub instance: usize,
    pub node: usize,
    pub values: Box<[i64]>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Point {
    At(Position),
    /// The control tape's head is on the label of a call that is ending.
    Returning {
        instance: usize,
        result: i64,
        site: SiteId,
    },
    Halted(Verdict),
}

/// The calls to one instance, and the results that it has been seen to give.
#[derive(Default)]
struct Linkage {
    /// Each is at a call's node, with the values that are live after it.
    labels: Numbered<Position>,
    results: Vec<i64>,
}

pub struct Explorer<'a> {
    pub flow: &'a Flow,
    pub live: &'a [Vec<u128>],
    pub modules: &'a Modules,
    pub state_limit: Limit,
    pub rule_limit: Limit,
    pub all_symbols: SymbolSet,
    pub points: Vec<Point>,
    ids: FxHashMap<Point, StateId>,
    /// Rules with nothing to read and no next state.
    pub actions: Numbered<Rule>,
    pub gaps: Numbered<Gap>,
    linkage: Vec<Linkage>,
    /// The leaves that all trees may still have, and the nodes that all walks may still visit.
    pub leaves_left: usize,
    pub work_left: usize,
}

impl<'a> Explorer<'a> {
    pub fn new(
        flow: &'a Flow,
        live: &'a [Vec<u128>],
        modules: &'a Modules,
        options: &CompileOptions,
    ) -> Explorer<'a> {
        let rule_limit = Limit::of_rules(options);
        Explorer {
            flow,
            live,
            modules,
            state_limit: Limit::of_states(options),
            rule_limit,
            all_symbols: flow.alphabet.all(),
            points: Vec::new(),
            ids: FxHashMap::default(),
            actions: Numbered::default(),
            gaps: Numbered::default(),
            linkage: flow.instances.iter().map(|_| Linkage::default()).collect(),
            leaves_left: rule_limit.most,
            work_left: options.max_rules.saturating_mul(100).max(1_000_000),
        }
    }

    /// The tree of each state. The start is state 0.
    pub fn explore(&mut self) -> Result<Vec<Tree>> {
        self.state_at(0, 0, &[])?;
        let mut trees: Vec<Tree> = Vec::new();
        while let Some(point) = self.points.get(trees.len()).cloned() {
            trees.push(match point {
                Point::At(position) => self.walk_from(&position)?,
                Point::Halted(verdict) => Tree::Halt(verdict),
                // Its labels are not all known yet.
                Point::Returning { .. } => Tree::Missing,
            });
        }
        for (index, tree) in trees.iter_mut().enumerate() {
            if let Point::Returning { instance, result, site } = self.points[index] {
                *tree = self.dispatch(instance, result, site)?;
            }
        }
        Ok(trees)
    }

    pub fn state(&mut self, point: Point) -> Result<StateId> {
        if let Some(&known) = self.ids.get(&point) {
            return Ok(known);
        }
        if self.points.len() >= self.state_limit.most {
            return Err(self.too_many_states());
        }
        let id: StateId = StateId::new(self.points.len());
        self.points.push(point.clone());
        self.ids.insert(point, id);
        Ok(id)
    }

    /// The state at a node, given the value in every slot.
    pub fn state_at(&mut self, instance: usize, mut node: usize, slots: &[i64]) -> Result<StateId> {
        // Following jumps makes a loop's later rounds the same state as its first. A few hops do, and
        // a bound keeps `loop {}` for the walk to report.
        for _ in 0..8 {
            if let Op::Jump { target } = self.flow.instances[instance].nodes[node].op {
                node = target;
            }
        }
        let values: Box<[i64]> =
            slots_in(self.live[instance][node]).map(|slot| slots.get(slot).copied().unwrap_or(0)).collect();
        self.state(Point::At(Position { instance, node, values }))
    }

    /// The label for a call made at this node, with these values in the slots.
    pub fn label(&mut self, instance: usize, node: usize, call: &Call, slots: &[i64]) -> Result<Symbol> {
        let values: Box<[i64]> =
            slots_in(self.kept_across(instance, node, call)).map(|slot| slots[slot]).collect();
        let caller: Position = Position { instance, node, values };
        let linkage: &mut Linkage = &mut self.linkage[call.instance];
        let (label, is_new): (usize, bool) = linkage.labels.insert_full(caller.clone());
        if label + 1 == MAX_SYMBOLS {
            return Err(self.too_many_labels(&self.linkage[call.instance].labels));
        }
        if is_new {
            for result in linkage.results.clone() {
                self.after_call(&caller, result)?;
            }
        }
        Ok(Symbol::new(label + 1))
    }

    /// The state that reads the label once `instance` has given `result`.
    pub fn returning(&mut self, instance: usize, result: i64, site: SiteId) -> Result<StateId> {
        let known: usize = self.points.len();
        let state: StateId = self.state(Point::Returning { instance, result, site })?;
        if state.index() == known {
            self.linkage[instance].results.push(result);
            for caller in self.linkage[instance].labels.clone() {
                self.after_call(&caller, result)?;
            }
        }
        Ok(state)
    }

    pub fn call_at(&self, caller: &Position) -> &'a Call {
        match &self.flow.instances[caller.instance].nodes[caller.node].op {
            Op::Call(call) => call,
            _ => unreachable!("a label stands for a call"),
        }
    }

    pub fn kept_across(&self, instance: usize, node: usize, call: &Call) -> u128 {
        self.live[instance][node + 1] & !call.result.map_or(0, |slot| 1 << slot)
    }

    fn after_call(&mut self, caller: &Position, result: i64) -> Result<StateId> {
        let call: &Call = self.call_at(caller);
        let mut slots: Vec<i64> =
            spread(self.kept_across(caller.instance, caller.node, call), &caller.values);
        if let Some(slot) = call.result {
            store(&mut slots, slot, result);
        }
        self.state_at(caller.instance, caller.node + 1, &slots)
    }

    fn dispatch(&mut self, instance: usize, result: i64, site: SiteId) -> Result<Tree> {
        let Some(control) = self.flow.control else { return Ok(Tree::Missing) };
        let mut cases: Vec<(SymbolSet, Tree)> = vec![(SymbolSet::only(Symbol::BLANK), Tree::Missing)];
        for (label, caller) in self.linkage[instance].labels.clone().iter().enumerate() {
            let mut rule: Rule =
                Rule::new(Vec::new(), vec![(control, Symbol::BLANK)], Vec::new(), StateId(0));
            rule.site = Some(site);
            rule.event = Some(Event::Return { black_box: self.call_at(caller).black_box.is_some() });
            let step: Tree = Tree::Step {
                action: self.actions.insert_full(rule).0,
                next: self.after_call(caller, result)?,
                resume: None,
            };
            cases.push((SymbolSet::only(Symbol::new(label + 1)), step));
            self.leaves_left = self
                .leaves_left
                .checked_sub(1)
                .ok_or_else(|| self.too_many_rules(&Point::At(caller.clone())))?;
        }
        Ok(Tree::Read(control, cases))
    }

    pub fn most_labels(&self) -> usize {
        self.linkage.iter().map(|linkage| linkage.labels.len()).max().unwrap_or(0)
    }
}

pub fn slots_in(mut mask: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        (mask != 0).then(|| mask.trailing_zeros() as usize).inspect(|_| mask &= mask - 1)
    })
}

/// The values of the slots in `mask`, each put in its slot.
pub fn spread(mask: u128, values: &[i64]) -> Vec<i64> {
    let mut slots: Vec<i64> = Vec::new();
    slots_in(mask).zip(values).for_each(|(slot, &value)| store(&mut slots, slot, value));
    slots
}

pub fn store(slots: &mut Vec<i64>, slot: usize, value: i64) {
    slots.resize(slots.len().max(slot + 1), 0);
    slots[slot] = value;
}
