//! Turns rules that act on all tapes at once into errands that concern one track each.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{MAX_STATES, too_large};
use crate::error::Result;
use crate::machine::{Machine, Move, Rule, StateId, Symbol, TapeId, Verdict};

/// The most rules that the search for matching ones may look at and keep.
const MAX_COMPARISONS: usize = 50_000_000;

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
    /// Within one state: by the rules that may still match, and the tapes looked at.
    decisions: FxHashMap<(Vec<usize>, Vec<bool>), ErrandId>,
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
        let all: Vec<usize> = (0..self.source.state(id).rules.len()).collect();
        let first: ErrandId = self.decide(id, all, vec![false; self.source.state(id).reads.len()])?;
        // A rule that does nothing may lead to a state that is still to come.
        let idle = || Errand::Visit(TapeId(0), vec![always(None, first)]);
        self.errands[id.index()].0 = Some(self.errands[first].0.clone().unwrap_or_else(idle));
        Ok(())
    }

    /// Looks at one tape after another, until it is known which of the `live` rules applies.
    fn decide(&mut self, id: StateId, mut live: Vec<usize>, seen: Vec<bool>) -> Result<ErrandId> {
        let (reads, rules): (&[TapeId], &[Rule]) =
            (&self.source.state(id).reads, &self.source.state(id).rules);
        self.comparisons += (1 + live.len()) * seen.len().max(4);
        if self.errands.len() > MAX_STATES || self.comparisons > MAX_COMPARISONS {
            return Err(too_large());
        }
        let untested =
            |rule: usize| (0..reads.len()).find(|&slot| rules[rule].read[slot].is_some() && !seen[slot]);
        if let Some(certain) = live.iter().position(|&rule| untested(rule).is_none()) {
            live.truncate(certain + 1);
        }
        let key: (Vec<usize>, Vec<bool>) = (live.clone(), seen.clone());
        if let Some(&known) = self.decisions.get(&key) {
            return Ok(known);
        }
        let errand: ErrandId = match live.first().map(|&first| (first, untested(first))) {
            None => self.stop(id),
            Some((first, None)) => self.apply(&rules[first]),
            Some((_, Some(slot))) => {
                let mut seen: Vec<bool> = seen.clone();
                seen[slot] = true;
                let named: BTreeSet<Symbol> =
                    live.iter().filter_map(|&rule| rules[rule].read[slot]).collect();
                let mut arms: Vec<Arm> = Vec::new();
                for read in named.into_iter().map(Some).chain([None]) {
                    let matches =
                        |&rule: &usize| rules[rule].read[slot].is_none() || rules[rule].read[slot] == read;
                    let then: ErrandId =
                        self.decide(id, live.iter().copied().filter(matches).collect(), seen.clone())?;
                    arms.push(self.arm(reads[slot], read, then));
                }
                self.add(Errand::Visit(reads[slot], arms))
            }
        };
        self.decisions.insert(key, errand);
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
