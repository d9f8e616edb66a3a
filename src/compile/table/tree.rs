//! What a state does, as a decision tree over the symbols under the heads.

use crate::compile::symbols::SymbolSet;
use crate::machine::{StateId, TapeId, Verdict};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Tree {
    /// An action, by its index, and the states that it mentions.
    Step {
        action: usize,
        next: StateId,
        resume: Option<StateId>,
    },
    /// No rule, for the reason with this index.
    Gap(usize),
    /// No rule, as it cannot happen.
    Missing,
    Halt(Verdict),
    /// The sets do not meet.
    Read(TapeId, Vec<(SymbolSet, Tree)>),
}

impl Tree {
    /// A choice on one tape, with equal cases merged. If all are equal, the tape is not read.
    pub fn read(tape: TapeId, cases: impl IntoIterator<Item = (SymbolSet, Tree)>) -> Tree {
        let mut merged: Vec<(SymbolSet, Tree)> = Vec::new();
        for (set, tree) in cases {
            match merged.iter_mut().find(|(_, known)| *known == tree) {
                Some((known, _)) => *known = known.union(set),
                None => merged.push((set, tree)),
            }
        }
        merged.sort_by_key(|(set, _)| set.first());
        if merged.len() == 1 { merged.remove(0).1 } else { Tree::Read(tape, merged) }
    }

    /// The same choices with no tape read twice on one path, so that paths can become rules. Each
    /// node made takes one from `budget`; it is `None` when that runs out.
    pub fn ordered(self, all: SymbolSet, budget: &mut usize) -> Option<Tree> {
        *budget = budget.checked_sub(1)?;
        let Tree::Read(tape, cases) = self else { return Some(self) };
        // Most choices are on a tape that is read only once, and then they stand as they are.
        if !cases.iter().any(|(_, inner)| inner.reads(tape)) {
            let cases = cases.into_iter().map(|(set, inner)| Some((set, inner.ordered(all, budget)?)));
            return Some(Tree::read(tape, cases.collect::<Option<Vec<(SymbolSet, Tree)>>>()?));
        }
        let whole = Tree::Read(tape, cases);
        let mut classes: Vec<SymbolSet> = vec![all];
        whole.split(tape, &mut classes);
        let mut cases: Vec<(SymbolSet, Tree)> = Vec::new();
        for class in classes {
            cases.push((class, whole.given(tape, class, budget)?.ordered(all, budget)?));
        }
        Some(Tree::read(tape, cases))
    }

    fn reads(&self, tape: TapeId) -> bool {
        matches!(self, Tree::Read(read, cases) if *read == tape || cases.iter().any(|(_, inner)| inner.reads(tape)))
    }

    /// Splits `classes` until the tree treats all symbols of each alike on `tape`.
    fn split(&self, tape: TapeId, classes: &mut Vec<SymbolSet>) {
        let Tree::Read(read, cases) = self else { return };
        for (set, inner) in cases {
            if *read == tape {
                let halves = classes.iter().flat_map(|class| [class.intersection(*set), class.without(*set)]);
                *classes = halves.filter(|half| !half.is_empty()).collect();
            }
            inner.split(tape, classes);
        }
    }

    /// What is left to decide once `tape` is known to hold a symbol of `class`.
    fn given(&self, tape: TapeId, class: SymbolSet, budget: &mut usize) -> Option<Tree> {
        *budget = budget.checked_sub(1)?;
        match self {
            Tree::Read(read, cases) if *read == tape => {
                let case = cases.iter().find(|(set, _)| !set.intersection(class).is_empty());
                case.map_or(Some(Tree::Missing), |(_, inner)| inner.given(tape, class, budget))
            }
            Tree::Read(read, cases) => {
                let cases = cases.iter().map(|(set, inner)| Some((*set, inner.given(tape, class, budget)?)));
                Some(Tree::Read(*read, cases.collect::<Option<Vec<(SymbolSet, Tree)>>>()?))
            }
            leaf => Some(leaf.clone()),
        }
    }

    /// The tree with its states renamed, and the choices dropped that no longer matter.
    pub fn renamed(&self, rename: &mut impl FnMut(StateId) -> StateId) -> Tree {
        match self {
            Tree::Step { action, next, resume } => {
                Tree::Step { action: *action, next: rename(*next), resume: resume.map(rename) }
            }
            Tree::Read(tape, cases) => {
                Tree::read(*tape, cases.iter().map(|(set, inner)| (*set, inner.renamed(rename))))
            }
            leaf => leaf.clone(),
        }
    }

    /// Gives each action with each state that it mentions.
    pub fn steps(&self, visit: &mut impl FnMut(usize, StateId)) {
        match self {
            Tree::Read(_, cases) => cases.iter().for_each(|(_, inner)| inner.steps(visit)),
            Tree::Step { action, next, resume } => {
                resume.iter().chain([next]).for_each(|&state| visit(*action, state))
            }
            Tree::Gap(_) | Tree::Missing | Tree::Halt(_) => {}
        }
    }

    /// Whether every case has a rule.
    pub fn is_total(&self) -> bool {
        match self {
            Tree::Read(_, cases) => cases.iter().all(|(_, inner)| inner.is_total()),
            leaf => matches!(leaf, Tree::Step { .. }),
        }
    }
}
