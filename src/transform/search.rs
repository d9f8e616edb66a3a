//! Finds the rule that applies in a state by looking at one tape after another.

use std::collections::BTreeSet;

use crate::machine::{Rule, State, Symbol, TapeId};

/// The most states in a lowered machine.
pub const MAX_STATES: usize = 1_000_000;
/// The most that the [`Search::cost`] of all a machine's searches may come to.
pub const MAX_COST: usize = 50_000_000;

/// What is known after looking at some of a state's tapes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Search {
    /// The rules that may still be the first to match.
    live: Vec<usize>,
    /// For each of the state's `reads`.
    seen: Vec<bool>,
}

pub enum Next<'a> {
    NoRule,
    Apply(&'a Rule),
    /// The search goes on according to this tape's symbol. `None` comes last, and is any other.
    Look(TapeId, Vec<(Option<Symbol>, Search)>),
}

impl Search {
    pub fn start(state: &State) -> Search {
        Search::among(state, (0..state.rules.len()).collect(), vec![false; state.reads.len()])
    }

    /// No rule after one that is sure to match can apply.
    fn among(state: &State, live: Vec<usize>, seen: Vec<bool>) -> Search {
        let mut search = Search { live, seen };
        if let Some(sure) = search.live.iter().position(|&rule| search.untested(&state.rules[rule]).is_none())
        {
            search.live.truncate(sure + 1);
        }
        search
    }

    fn untested(&self, rule: &Rule) -> Option<usize> {
        (0..self.seen.len()).find(|&slot| rule.read[slot].is_some() && !self.seen[slot])
    }

    /// About the time and memory that it takes.
    pub fn cost(&self) -> usize {
        (1 + self.live.len()) * self.seen.len().max(4)
    }

    pub fn tapes_seen(&self, state: &State) -> BTreeSet<TapeId> {
        state.reads.iter().zip(&self.seen).filter(|&(_, &seen)| seen).map(|(&tape, _)| tape).collect()
    }

    pub fn next<'a>(&self, state: &'a State) -> Next<'a> {
        let Some(first) = self.live.first().map(|&rule| &state.rules[rule]) else { return Next::NoRule };
        let Some(slot) = self.untested(first) else { return Next::Apply(first) };
        let mut seen = self.seen.clone();
        seen[slot] = true;
        let wanted = |rule: usize| state.rules[rule].read[slot];
        let named: BTreeSet<Symbol> = self.live.iter().filter_map(|&rule| wanted(rule)).collect();
        let case = |read: Option<Symbol>| {
            let live =
                self.live.iter().copied().filter(|&rule| wanted(rule).is_none() || wanted(rule) == read);
            (read, Search::among(state, live.collect(), seen.clone()))
        };
        Next::Look(state.reads[slot], named.into_iter().map(Some).chain([None]).map(case).collect())
    }
}
