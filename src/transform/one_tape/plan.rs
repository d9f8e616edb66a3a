//! Turns rules that act on all tapes at once into errands that concern one track each.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::error::{Diagnostic, Error, Result};
use crate::machine::{Machine, Move, Rule, StateId, Symbol, TapeId, Verdict};
use crate::transform::search::{MAX_COST, MAX_STATES, Next, Search};

/// An input or output: its tape, and the symbols that it may hold.
pub struct Word {
    pub tape: TapeId,
    pub symbols: BTreeSet<Symbol>,
}

pub type ErrandId = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Errand {
    /// Go to a track's head, and take the first arm that matches the symbol there.
    Visit(TapeId, Vec<Arm>),
    /// Move a track's head.
    Shift(TapeId, Move, ErrandId),
    /// Erase the first symbol that is left of the input, and go on according to what it was.
    Fetch(Vec<(Symbol, ErrandId)>),
    /// Make the tracks one cell longer on the right, so that no head can run into the output.
    Pad(ErrandId),
    /// Add a symbol to the output, which grows to the right of the tracks.
    Append(Symbol, ErrandId),
    /// Erase the tracks, and stop on the output as in this state of the original.
    Erase(StateId),
    /// Stop as in this state of the original.
    Stop(StateId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Arm {
    pub read: Option<Symbol>,
    pub write: Option<Symbol>,
    pub then: ErrandId,
}

pub struct Plan {
    /// Each with the name of what it is part of.
    pub errands: Vec<(Errand, Part)>,
    pub first: ErrandId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Input,
    State(StateId),
    Output,
}

struct Planner<'a> {
    source: &'a Machine,
    outputs: &'a [Word],
    separator: Option<Symbol>,
    /// `None` is a place kept for an errand that others already lead to.
    errands: Vec<(Option<Errand>, Part)>,
    known: FxHashMap<Errand, ErrandId>,
    /// Within one state.
    decisions: FxHashMap<Search, ErrandId>,
    part: Part,
    comparisons: usize,
}

pub fn plan(source: &Machine, inputs: &[Word], outputs: &[Word], separator: Option<Symbol>) -> Result<Plan> {
    // The errand that starts a state has that state's index.
    let errands = (0..source.states.len()).map(|index| (None, Part::State(StateId::new(index)))).collect();
    let (known, decisions) = Default::default();
    let mut planner: Planner =
        Planner { source, outputs, separator, errands, known, decisions, part: Part::Input, comparisons: 0 };
    let first: ErrandId = planner.load(inputs);
    for index in 0..source.states.len() {
        planner.state(StateId::new(index))?;
    }
    let filled = |(errand, part): (Option<Errand>, Part)| (errand.expect("every place kept is filled"), part);
    Ok(Plan { errands: planner.errands.into_iter().map(filled).collect(), first })
}

pub fn too_large() -> Error {
    Diagnostic::error(format!("on one tape, the machine would have more than {MAX_STATES} states"))
        .hint("each move of a head takes two states for every tape of the original")
        .into_limit()
}

fn always(write: Option<Symbol>, then: ErrandId) -> Arm {
    Arm { read: None, write, then }
}

fn on(symbol: Symbol, then: ErrandId) -> Arm {
    Arm { read: Some(symbol), write: None, then }
}

impl Planner<'_> {
    /// Equal errands are one, so rules that end alike share their states.
    fn add(&mut self, errand: Errand) -> ErrandId {
        *self.known.entry(errand).or_insert_with_key(|errand| {
            self.errands.push((Some(errand.clone()), self.part));
            self.errands.len() - 1
        })
    }

    /// An errand that may lead back to itself.
    fn add_loop(&mut self, body: impl FnOnce(&mut Self, ErrandId) -> Errand) -> ErrandId {
        let id: ErrandId = self.errands.len();
        self.errands.push((None, self.part));
        self.errands[id].0 = Some(body(self, id));
        id
    }

    /// Carries the input to the tracks a symbol at a time, then rewinds their heads.
    fn load(&mut self, inputs: &[Word]) -> ErrandId {
        let mut rewind: ErrandId = self.source.start.index();
        for word in inputs {
            let done: ErrandId = self.add(Errand::Shift(word.tape, Move::Right, rewind));
            rewind = self.add_loop(|planner, again| {
                let look: Errand =
                    Errand::Visit(word.tape, vec![on(Symbol::BLANK, done), always(None, again)]);
                Errand::Shift(word.tape, Move::Left, planner.add(look))
            });
        }
        let mut next: Option<ErrandId> = None;
        for word in inputs.iter().rev() {
            next = Some(self.add_loop(|planner, again| {
                let advance: ErrandId = planner.add(Errand::Shift(word.tape, Move::Right, again));
                let ends = [(Symbol::BLANK, rewind)].into_iter().chain(planner.separator.zip(next));
                let store = |&symbol: &Symbol| {
                    (symbol, planner.add(Errand::Visit(word.tape, vec![always(Some(symbol), advance)])))
                };
                Errand::Fetch(word.symbols.iter().map(store).chain(ends).collect())
            }));
        }
        next.expect("there is at least one input")
    }

    /// Copies the outputs off the tracks, if the machine accepts and has any.
    fn stop(&mut self, state: StateId) -> ErrandId {
        if self.outputs.is_empty() || self.source.verdict(state) != Some(Verdict::Accept) {
            return self.add(Errand::Stop(state));
        }
        let stop: Errand = Errand::Erase(state);
        let part: Part = std::mem::replace(&mut self.part, Part::Output);
        let mut next: ErrandId = self.add(stop);
        for (index, word) in self.outputs.iter().enumerate().rev() {
            next = self.add_loop(|planner, again| {
                let advance: ErrandId = planner.add(Errand::Shift(word.tape, Move::Right, again));
                let copy = |&symbol: &Symbol| on(symbol, planner.add(Errand::Append(symbol, advance)));
                Errand::Visit(
                    word.tape,
                    word.symbols.iter().map(copy).chain([on(Symbol::BLANK, next)]).collect(),
                )
            });
            if let Some(separator) = self.separator.filter(|_| index > 0) {
                next = self.add(Errand::Append(separator, next));
            }
        }
        next = self.add(Errand::Pad(next));
        self.part = part;
        next
    }

    fn state(&mut self, id: StateId) -> Result<()> {
        self.part = Part::State(id);
        self.decisions = FxHashMap::default();
        let first: ErrandId = self.decide(id, Search::start(self.source.state(id)))?;
        // A rule that does nothing may lead to a state that is still to come.
        let idle = || Errand::Visit(TapeId(0), vec![always(None, first)]);
        self.errands[id.index()].0 = Some(self.errands[first].0.clone().unwrap_or_else(idle));
        Ok(())
    }

    fn decide(&mut self, id: StateId, search: Search) -> Result<ErrandId> {
        self.comparisons += search.cost();
        if self.errands.len() > MAX_STATES || self.comparisons > MAX_COST {
            return Err(too_large());
        }
        if let Some(&known) = self.decisions.get(&search) {
            return Ok(known);
        }
        let errand: ErrandId = match search.next(self.source.state(id)) {
            Next::NoRule => self.stop(id),
            Next::Apply(rule) => self.apply(rule),
            Next::Look(tape, cases) => {
                let mut arms: Vec<Arm> = Vec::new();
                for (read, rest) in cases {
                    let then: ErrandId = self.decide(id, rest)?;
                    arms.push(self.arm(tape, read, then));
                }
                self.add(Errand::Visit(tape, arms))
            }
        };
        self.decisions.insert(search, errand);
        Ok(errand)
    }

    /// A write to the cell that has just been read needs no second visit.
    fn arm(&self, tape: TapeId, read: Option<Symbol>, then: ErrandId) -> Arm {
        match &self.errands[then].0 {
            Some(Errand::Visit(same, arms)) if *same == tape && arms[0].read.is_none() => {
                Arm { read, ..arms[0] }
            }
            _ => Arm { read, write: None, then },
        }
    }

    /// Track by track, the write and then the move.
    fn apply(&mut self, rule: &Rule) -> ErrandId {
        let written = rule.write.iter().map(|&(tape, _)| tape);
        let tapes: BTreeSet<TapeId> = written.chain(rule.moves.iter().map(|&(tape, _)| tape)).collect();
        let mut then: ErrandId = rule.next.index();
        for tape in tapes {
            if let Some(direction) = rule.movement(tape) {
                then = self.add(Errand::Shift(tape, direction, then));
            }
            if let Some(symbol) = rule.written(tape) {
                then = self.add(Errand::Visit(tape, vec![always(Some(symbol), then)]));
            }
        }
        then
    }
}
