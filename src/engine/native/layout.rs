//! Puts the code of states and sweeps one after another, so that the likeliest path has no jumps.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::decide::decide;
use super::emit::{Emitter, FUEL, STOPPED};
use super::guard;
use super::multiply;
use super::plan::{Branch, Passage, Plan, Planner, Way};
use super::vector::{self, Loop};
use super::write;
use super::x86::{Alu, BELOW, Label};
use crate::engine::rule::Moves;
use crate::engine::sweep::shape::Sweep;
use crate::machine::StateId;

/// A vector costs about as much as this many single steps. A sweep that has been shorter on
/// average takes its first steps singly, and the rest with vectors.
const SHORT_SWEEP: u64 = 2;
const SINGLE_ROUNDS: u8 = 3;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Block {
    /// A state, and how many rounds of a short sweep it has gone.
    State(StateId, u8),
    Sweep(usize),
}

/// A plan whose tests have been emitted.
struct Fork {
    plan: Plan,
    rounds: u8,
    /// The moves of the sweep that it comes after, if any.
    after: Moves,
    exits: Exits,
}

/// Each leaves the code in a plan's state: for the interpreter, for the engine's caller, and
/// for the caller after giving back a step's fuel.
#[derive(Clone, Copy)]
struct Exits {
    leave: Label,
    stop: Label,
    refund: Label,
}

/// Code that has yet to be emitted.
enum Later {
    State(StateId),
    Branch(Label, Rc<Fork>, usize),
    Loop(usize, Loop),
}

pub struct Layout {
    pub out: Emitter,
    labels: FxHashMap<Block, Label>,
    emitted: FxHashSet<Block>,
    /// Branches that the interpreter has never taken, and the loops of long sweeps, wait until the end.
    used: Vec<Later>,
    unused: Vec<Later>,
    entries: Vec<(StateId, Label)>,
}

impl Layout {
    pub fn new(out: Emitter) -> Layout {
        let (labels, emitted) = Default::default();
        Layout { out, labels, emitted, used: Vec::new(), unused: Vec::new(), entries: Vec::new() }
    }

    /// Emits these states and the warm ones that they lead to. Gives where each starts.
    pub fn extend(&mut self, planner: &mut Planner, states: &[StateId]) -> Vec<(StateId, Label)> {
        self.used.extend(states.iter().rev().map(|&state| Later::State(state)));
        while let Some(later) = self.used.pop().or_else(|| self.unused.pop()) {
            match later {
                Later::State(state) => {
                    let block = Some(Block::State(state, 0)).filter(|block| !self.emitted.contains(block));
                    self.go_to(planner, block);
                }
                Later::Branch(label, fork, index) => {
                    self.out.x86.bind(label);
                    let next = self.branch(planner, &fork, &fork.plan.branches[index]);
                    self.go_to(planner, next);
                }
                Later::Loop(sweep, places) => {
                    vector::repeat(&mut self.out, &planner.sweeps.all[sweep], places)
                }
            }
        }
        std::mem::take(&mut self.entries)
    }

    /// Emits blocks along the likeliest path, until it has to jump.
    fn go_to(&mut self, planner: &mut Planner, mut next: Option<Block>) {
        while let Some(block) = next {
            let label = *self.labels.entry(block).or_insert_with(|| self.out.x86.label());
            if self.emitted.contains(&block) {
                return self.out.x86.jump(label);
            }
            let (plan, rounds, after) = match block {
                Block::State(state, rounds) => {
                    let wanted = rounds > 0 || (planner.is_warm)(state);
                    let Some(plan) = wanted.then(|| planner.plan_state(state)).flatten() else {
                        return self.jump_out(label, state);
                    };
                    self.out.x86.bind(label);
                    self.entries.extend((rounds == 0).then_some((state, label)));
                    (Some(plan), rounds, Moves::new())
                }
                Block::Sweep(index) => {
                    self.out.x86.bind(label);
                    let places = vector::begin(&mut self.out, &planner.sweeps.all[index]);
                    self.unused.push(Later::Loop(index, places));
                    // There are no branches after a sweep that only the fuel can end.
                    let plan = planner.plan_exit(index).filter(|plan| !plan.branches.is_empty());
                    if plan.is_none() {
                        self.out.exit(&results(&planner.sweeps.all[index].states, 0));
                    }
                    (plan, 0, planner.sweeps.all[index].moves.clone())
                }
            };
            self.emitted.insert(block);
            next = plan.and_then(|plan| self.fork(planner, plan, rounds, after));
        }
    }

    /// Jumps to a state that has no code yet.
    fn jump_out(&mut self, label: Label, state: StateId) {
        self.out.x86.jump(label);
        if self.out.x86.place_of(label).is_none() {
            self.out.aside(|out| {
                out.x86.bind_for_now(label);
                out.exit(&results(&[state], 0));
            });
        }
    }

    /// Emits a plan's tests and its likeliest branch. Gives where that goes on.
    fn fork(&mut self, planner: &Planner, plan: Plan, rounds: u8, after: Moves) -> Option<Block> {
        let [leave, stop, refund] = [(); 3].map(|()| self.out.x86.label());
        self.out.aside(|out| {
            out.x86.bind(refund);
            out.x86.alu_constant(Alu::Add, FUEL, 1);
            out.x86.bind(stop);
            out.exit(&results(&plan.states, STOPPED));
            out.x86.bind(leave);
            out.exit(&results(&plan.states, 0));
        });
        let label = |branch: &Branch| if branch.is_bare_stop() { stop } else { self.out.x86.label() };
        let labels: Vec<Label> = plan.branches.iter().map(label).collect();
        let falls_through = decide(&mut self.out, &plan, &labels);

        let fork = Rc::new(Fork { plan, rounds, after, exits: Exits { leave, stop, refund } });
        let branches = &fork.plan.branches;
        for (index, branch) in branches.iter().enumerate().skip(usize::from(falls_through)).rev() {
            if !branch.is_bare_stop() {
                let later = if branch.visits > 0 { &mut self.used } else { &mut self.unused };
                later.push(Later::Branch(labels[index], Rc::clone(&fork), index));
            }
        }
        if !falls_through {
            return None;
        }
        if !branches[0].is_bare_stop() {
            self.out.x86.bind(labels[0]);
        }
        self.branch(planner, &fork, &branches[0])
    }

    /// Gives where the branch goes on, unless it has left the code.
    fn branch(&mut self, planner: &Planner, fork: &Fork, branch: &Branch) -> Option<Block> {
        let mut exits: Exits = fork.exits;
        if let Some(guards) = &branch.guards {
            guard::emit(&mut self.out, &guards.list, exits.stop);
            let [leave, stop, refund] = [exits.leave, exits.stop, exits.refund]
                .map(|exit| guard::after(&mut self.out, guards.list.len(), exit));
            exits = Exits { leave, stop, refund };
        }
        match &branch.way {
            Way::Stop => {
                self.out.x86.jump(exits.stop);
                None
            }
            Way::Step { moves, next, counter, passage } => {
                self.step(fork, exits, branch, moves, *counter, *passage).then_some(Block::State(*next, 0))
            }
            Way::Product(product) => {
                multiply::emit(&mut self.out, product, exits.stop);
                self.out.touch(branch.touched);
                Some(Block::State(product.next, 0))
            }
            &Way::Sweep(index) => {
                let sweep = &planner.sweeps.all[index];
                if is_short(sweep) && fork.rounds < SINGLE_ROUNDS {
                    let rounds = if fork.plan.states == sweep.states { fork.rounds + 1 } else { 0 };
                    let next = Block::State(sweep.states[0], rounds);
                    return self
                        .step(fork, exits, branch, &sweep.moves, sweep.counters[0], None)
                        .then_some(next);
                }
                self.out.x86.alu_constant(Alu::Cmp, FUEL, vector::WIDTH);
                self.out.x86.jump_if(BELOW, exits.leave);
                self.out.touch(branch.touched.with(sweep.touched));
                if sweep.states.len() > 1 {
                    write::set_phase(&mut self.out, &fork.plan, branch);
                }
                Some(Block::Sweep(index))
            }
        }
    }

    /// Emits one step, or leaves it to the interpreter and says no.
    fn step(
        &mut self,
        fork: &Fork,
        exits: Exits,
        branch: &Branch,
        moves: &[(u16, i8)],
        counter: u32,
        passage: Option<Passage>,
    ) -> bool {
        let Some(writes) = write::writes(&fork.plan, branch) else {
            self.out.x86.jump(exits.leave);
            return false;
        };
        self.out.x86.alu_constant(Alu::Sub, FUEL, 1);
        self.out.x86.jump_if(BELOW, exits.refund);
        match passage {
            Some(Passage::Call(rule)) => self.out.call(rule, exits.refund),
            Some(Passage::Return) => self.out.end_call(exits.refund),
            None => {}
        }
        write::emit(&mut self.out, &fork.plan, &writes);
        self.out.advance(moves, None, &fork.after);
        self.out.touch(branch.touched);
        self.out.count(counter, None);
        true
    }
}

/// A sweep of several states would branch on its data at every single step.
fn is_short(sweep: &Sweep) -> bool {
    sweep.states.len() == 1 && sweep.counters.len() == 1 && sweep.steps <= SHORT_SWEEP * sweep.runs
}

fn results(states: &[StateId], flag: u64) -> Vec<u64> {
    states.iter().map(|state| u64::from(state.0) | flag).collect()
}
