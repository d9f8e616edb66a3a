//! Spells a sparse table out, as rules that name a symbol on every tape and never overlap.

use std::collections::BTreeSet;

use super::export::Export;
use crate::error::{Diagnostic, Error, Result};
use crate::machine::{Move, Rule, State, StateId, Symbol, TapeId};

/// The most rules in an exported file, which is far more than the other tools can show.
const MAX_CASES: usize = 500_000;
/// The most rules times tapes.
const MAX_CELLS: usize = 4_000_000;
const MAX_COMPARISONS: usize = 200_000_000;

pub struct Case<'a> {
    pub state: StateId,
    /// For each tape. `None` only on a tape that the state does not test, for a tool with wildcards.
    pub read: Vec<Option<Symbol>>,
    pub rule: &'a Rule,
}

impl Case<'_> {
    /// The symbol that a tape holds afterwards, if that is known.
    pub fn write(&self, tape: usize) -> Option<Symbol> {
        self.rule.written(TapeId::new(tape)).or(self.read[tape])
    }

    pub fn shift(&self, tape: usize) -> Option<Move> {
        self.rule.movement(TapeId::new(tape))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wildcards {
    None,
    OnUntestedTapes,
}

struct Speller<'a> {
    alphabets: Vec<BTreeSet<Symbol>>,
    wildcards: Wildcards,
    most: usize,
    comparisons: usize,
    cases: Vec<Case<'a>>,
}

impl Export {
    /// The cases of all states, in the order of the states. Each tape has only the symbols that
    /// can be on it.
    pub(super) fn cases(&self, wildcards: Wildcards) -> Result<Vec<Case<'_>>> {
        let tapes: usize = self.machine.tapes.len();
        let most: usize = MAX_CASES.min(MAX_CELLS / tapes);
        let mut alphabets: Vec<BTreeSet<Symbol>> = self.machine.tape_alphabets();
        if tapes == 1 {
            alphabets[0].extend((0..self.machine.alphabet.len()).map(Symbol::new));
        }
        let mut speller: Speller = Speller { alphabets, wildcards, most, comparisons: 0, cases: Vec::new() };
        for (index, state) in self.machine.states.iter().enumerate() {
            speller.state(StateId::new(index), state).ok_or_else(|| self.too_many(most))?;
        }
        Ok(speller.cases)
    }

    fn too_many(&self, most: usize) -> Error {
        let title: String = format!(
            "with its wildcards spelled out for {}, the machine has more than {most} rules",
            self.tool
        );
        let hint: &str = match self.machine.tapes.len() {
            1 => "`--format morphett` keeps wildcards",
            _ => "each further tape multiplies the rules, so `--tapes 1` may need fewer",
        };
        Diagnostic::error(title).hint(hint).into_limit()
    }
}

impl<'a> Speller<'a> {
    /// `None` past a limit.
    fn state(&mut self, id: StateId, state: &'a State) -> Option<()> {
        let is_possible = |rule: &&Rule| {
            let mut tests = state.reads.iter().zip(&rule.read);
            tests.all(|(tape, read)| read.is_none_or(|symbol| self.alphabets[tape.index()].contains(&symbol)))
        };
        let rules: Vec<&Rule> = state.rules.iter().filter(is_possible).collect();
        let tested = |slot: &usize| rules.iter().any(|rule| rule.read[*slot].is_some());
        let slot =
            |tape: usize| state.reads.iter().position(|&read| read == TapeId::new(tape)).filter(tested);
        let slots: Vec<Option<usize>> = (0..self.alphabets.len()).map(slot).collect();
        self.split(id, &slots, &mut Vec::new(), &rules)
    }

    /// Adds the cases that start with `read`, which `rules` are those that match so far.
    fn split(
        &mut self,
        state: StateId,
        slots: &[Option<usize>],
        read: &mut Vec<Option<Symbol>>,
        rules: &[&'a Rule],
    ) -> Option<()> {
        let Some(&rule) = rules.first() else { return Some(()) };
        let Some(&slot) = slots.get(read.len()) else {
            self.cases.push(Case { state, read: read.clone(), rule });
            return (self.cases.len() <= self.most).then_some(());
        };
        let symbols: Vec<Option<Symbol>> = match (slot, self.wildcards) {
            (None, Wildcards::OnUntestedTapes) => vec![None],
            _ => self.alphabets[read.len()].iter().copied().map(Some).collect(),
        };
        for symbol in symbols {
            self.comparisons = Some(self.comparisons + rules.len()).filter(|&all| all <= MAX_COMPARISONS)?;
            let matches =
                |rule: &&Rule| slot.is_none_or(|slot| rule.read[slot].is_none() || rule.read[slot] == symbol);
            let rest: Vec<&Rule> = rules.iter().copied().filter(matches).collect();
            read.push(symbol);
            self.split(state, slots, read, &rest)?;
            read.pop();
        }
        Some(())
    }
}
