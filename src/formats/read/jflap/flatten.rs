//! Turns JFLAP's building blocks and variables into plain states, with no extra step.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cases::{Case, Read, overlap};
use super::document::{Automaton, Transition, Vertex};
use crate::error::Result;
use crate::formats::read::builder::{Action, Builder};
use crate::formats::read::pieces::quoted;
use crate::machine::{FrameId, Move, SiteId, StateId, Symbol, Verdict};

const MAX_DEPTH: usize = 64;

/// One use of an automaton.
struct Instance {
    automaton: usize,
    frame: FrameId,
    /// The block that it is the body of.
    parent: Option<Position>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    instance: usize,
    vertex: usize,
}

/// The symbol that each variable holds.
type Variables = BTreeMap<Symbol, Symbol>;

struct Flattener<'a> {
    builder: &'a mut Builder,
    automata: &'a [Automaton],
    cases: &'a [Vec<Vec<Case<'a>>>],
    instances: Vec<Instance>,
    bodies: FxHashMap<Position, usize>,
    /// What each state of the machine stands for.
    states: Vec<(Position, Variables)>,
    ids: FxHashMap<(Position, Variables), StateId>,
}

/// Adds all states and rules, and gives the start.
pub fn flatten(builder: &mut Builder, automata: &[Automaton], cases: &[Vec<Vec<Case>>]) -> Result<StateId> {
    let instances: Vec<Instance> = vec![Instance { automaton: 0, frame: builder.frame, parent: None }];
    let (bodies, states, ids) = Default::default();
    let mut flattener: Flattener = Flattener { builder, automata, cases, instances, bodies, states, ids };
    for vertex in 0..automata[0].vertices.len() {
        flattener.enter(Position { instance: 0, vertex }, Variables::new())?;
    }
    let vertex = automata[0].initial.expect("the machine itself has an initial state");
    let start: StateId = flattener.enter(Position { instance: 0, vertex }, Variables::new())?;
    let mut done: usize = 0;
    while done < flattener.states.len() {
        flattener.add_rules(StateId::new(done))?;
        done += 1;
    }
    Ok(start)
}

impl<'a> Flattener<'a> {
    fn vertex(&self, at: Position) -> &'a Vertex {
        &self.automata[self.instances[at.instance].automaton].vertices[at.vertex]
    }

    /// Only the outermost automaton's final states count.
    fn accepts(&self, at: Position) -> bool {
        at.instance == 0 && self.vertex(at).is_final
    }

    /// A position, then the blocks that hold it, innermost first.
    fn outwards(&self, at: Position) -> Vec<Position> {
        std::iter::successors(Some(at), |at| self.instances[at.instance].parent).collect()
    }

    /// The state that a transition to this vertex leads to. For a block it is the initial state inside.
    fn enter(&mut self, mut at: Position, mut variables: Variables) -> Result<StateId> {
        while let Some(automaton) = self.vertex(at).body.filter(|_| !self.accepts(at)) {
            let Some(vertex) = self.automata[automaton].initial else { break };
            at = Position { instance: self.body(at, automaton)?, vertex };
        }
        if self.accepts(at) {
            variables.clear();
        }
        let key: (Position, Variables) = (at, variables);
        if let Some(&known) = self.ids.get(&key) {
            return Ok(known);
        }
        let vertex: &Vertex = self.vertex(at);
        self.builder.grow(key.1.len().div_ceil(4), vertex.line)?;
        let id: StateId = self.builder.new_state(&vertex.name, vertex.line)?;
        self.states.push(key.clone());
        self.ids.insert(key, id);
        Ok(id)
    }

    fn body(&mut self, block: Position, automaton: usize) -> Result<usize> {
        if let Some(&known) = self.bodies.get(&block) {
            return Ok(known);
        }
        let (line, body): (usize, &Automaton) = (self.vertex(block).line, &self.automata[automaton]);
        let holders: Vec<Position> = self.outwards(block);
        if holders.iter().any(|at| self.instances[at.instance].automaton == automaton) {
            return Err(self
                .builder
                .error(line, format!("the block {} holds itself", quoted(&body.name)))
                .into());
        }
        if holders.len() > MAX_DEPTH {
            return Err(self
                .builder
                .error(line, format!("blocks nest deeper than {MAX_DEPTH}"))
                .into_limit());
        }
        self.builder.grow(1, line)?;
        self.builder.frame = self.instances[block.instance].frame;
        let call: SiteId = self.builder.site(line);
        self.builder.open_frame(body.name.clone(), body.line, Some(call));
        self.instances.push(Instance { automaton, frame: self.builder.frame, parent: Some(block) });
        self.bodies.insert(block, self.instances.len() - 1);
        Ok(self.instances.len() - 1)
    }

    /// Where a state has no transition, those of the blocks round it are tried, in the same step.
    fn add_rules(&mut self, state: StateId) -> Result<()> {
        let (position, variables): (Position, Variables) = self.states[state.index()].clone();
        if self.accepts(position) {
            self.builder.states[state.index()].halt = Some(Verdict::Accept);
            return Ok(());
        }
        let vertex = self.vertex(position);
        if vertex.body.is_some() {
            let reason = format!("the block {} has no initial state", quoted(&vertex.name));
            self.builder.gap(state, vec![None; self.builder.tapes], reason, vertex.line);
            return Ok(());
        }
        let mut covered: FxHashSet<&[Option<Symbol>]> = FxHashSet::default();
        // Where there is a choice, no later rule may apply either.
        let mut choices: Vec<&Read> = Vec::new();
        for at in self.outwards(position) {
            for case in &self.cases[self.instances[at.instance].automaton][at.vertex] {
                self.builder.spend(1 + variables.len(), case.transition.line)?;
                if !covered.insert(&case.read) {
                    continue;
                }
                for (read, rival) in &case.rivals {
                    self.add_choice(state, at, read, [case.transition, rival])?;
                    choices.push(read);
                }
                for read in self.without(case, &choices)? {
                    self.add_rule(state, at, &read, case.transition, variables.clone())?;
                }
                if case.read.iter().all(Option::is_none) {
                    return Ok(());
                }
            }
        }
        if covered.is_empty() {
            self.builder.states[state.index()].halt = Some(Verdict::Reject);
        }
        Ok(())
    }

    /// Leaves a gap at each of the two transitions, so that a run stops there and can name both.
    fn add_choice(
        &mut self,
        state: StateId,
        from: Position,
        read: &Read,
        pair: [&Transition; 2],
    ) -> Result<()> {
        let [first, second] = pair.map(|transition| transition.line);
        let [one, other] =
            pair.map(|transition| quoted(&self.vertex(Position { vertex: transition.to, ..from }).name));
        let reason = format!(
            "the machine is nondeterministic: the rules on lines {first} and {second} both apply, and lead to \
             {one} and {other}. Searching the branches is outside tmc's model"
        );
        self.builder.grow(4, first)?;
        self.builder.frame = self.instances[from.instance].frame;
        for line in [first, second] {
            self.builder.gap(state, read.clone(), reason.clone(), line);
        }
        Ok(())
    }

    /// What a case reads, less the holes. A wildcard with a hole in it is spelled out.
    fn without(&mut self, case: &Case, holes: &[&Read]) -> Result<Vec<Read>> {
        let line = case.transition.line;
        let mut pieces = vec![case.read.clone()];
        for hole in holes {
            for mut piece in std::mem::take(&mut pieces) {
                self.builder.spend(1, line)?;
                let Some(both) = overlap(&piece, hole) else {
                    pieces.push(piece);
                    continue;
                };
                for tape in 0..piece.len() {
                    if piece[tape] == both[tape] {
                        continue;
                    }
                    for symbol in self.builder.all_symbols(line)? {
                        self.builder.spend(32, line)?;
                        piece[tape] = Some(symbol);
                        pieces.extend((piece[tape] != both[tape]).then(|| piece.clone()));
                    }
                    piece[tape] = both[tape];
                }
            }
        }
        Ok(pieces)
    }

    fn add_rule(
        &mut self,
        state: StateId,
        from: Position,
        read: &Read,
        transition: &Transition,
        mut variables: Variables,
    ) -> Result<()> {
        variables.extend(transition.variable().zip(read[0]));
        let action = |(&read, &(write, shift)): (&Option<Symbol>, &(Option<Symbol>, Option<Move>))| Action {
            read,
            write: write.map(|symbol| variables.get(&symbol).copied().unwrap_or(symbol)),
            shift,
        };
        let actions: Vec<Action> = read.iter().zip(&transition.effects).map(action).collect();
        let next: StateId =
            self.enter(Position { instance: from.instance, vertex: transition.to }, variables)?;
        self.builder.frame = self.instances[from.instance].frame;
        self.builder.rule(state, &actions, next, transition.line)
    }
}
