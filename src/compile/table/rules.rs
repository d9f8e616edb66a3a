//! Spells a decision tree out as rules, of which the first that matches applies.

use super::tree::Tree;
use crate::compile::symbols::SymbolSet;
use crate::machine::{Event, Gap, Rule, State, Symbol, TapeId};
use crate::numbered::Numbered;

/// The state for a tree, or `None` if it needs more rules than are left. `actions` and `gaps` are
/// what its leaves refer to, with no symbols to read yet.
pub fn state(
    tree: &Tree,
    actions: &Numbered<Rule>,
    gaps: &Numbered<Gap>,
    rules_left: &mut usize,
) -> Option<State> {
    let mut state: State = State::default();
    note_reads(tree, &mut state.reads);
    let read: Vec<Option<Symbol>> = vec![None; state.reads.len()];
    let mut writer: Writer<'_> = Writer { state, read, actions, gaps, rules_left };
    writer.write(tree)?;
    Some(writer.state)
}

fn note_reads(tree: &Tree, reads: &mut Vec<TapeId>) {
    if let Tree::Read(tape, cases) = tree {
        if !reads.contains(tape) {
            reads.push(*tape);
        }
        cases.iter().for_each(|(_, inner)| note_reads(inner, reads));
    }
}

struct Writer<'a> {
    state: State,
    /// The symbols chosen on the way to the current node.
    read: Vec<Option<Symbol>>,
    actions: &'a Numbered<Rule>,
    gaps: &'a Numbered<Gap>,
    rules_left: &'a mut usize,
}

impl Writer<'_> {
    fn write(&mut self, tree: &Tree) -> Option<()> {
        if let Tree::Step { .. } | Tree::Gap(_) = tree {
            // A wide rule weighs as several, so that the limit bounds memory too.
            *self.rules_left = self.rules_left.checked_sub(1 + self.read.len() / 32)?;
        }
        match tree {
            Tree::Step { action, next, resume } => {
                let mut rule: Rule =
                    Rule { read: self.read.clone(), next: *next, ..self.actions[*action].clone() };
                if let Some(Event::Call { black_box: Some(call), .. }) = &mut rule.event {
                    call.resume = *resume;
                }
                self.state.rules.push(rule);
            }
            Tree::Gap(gap) => {
                self.state.gaps.push(Gap { read: self.read.clone(), ..self.gaps[*gap].clone() })
            }
            Tree::Missing => {}
            Tree::Halt(verdict) => self.state.halt = Some(*verdict),
            Tree::Read(tape, cases) => self.write_cases(*tape, cases)?,
        }
        Some(())
    }

    /// The largest case goes last, as a wildcard, unless that would also catch another case's gaps.
    fn write_cases(&mut self, tape: TapeId, cases: &[(SymbolSet, Tree)]) -> Option<()> {
        let column: usize = self.state.reads.iter().position(|&read| read == tape)?;
        let largest: usize = (0..cases.len()).max_by_key(|&index| cases[index].0.len())?;
        let others =
            || cases.iter().enumerate().filter(move |&(index, _)| index != largest).map(|(_, case)| case);
        let (last_set, last): &(SymbolSet, Tree) = &cases[largest];
        let only_gaps: bool = matches!(last, Tree::Gap(_) | Tree::Missing);
        let wildcard: bool = only_gaps || (last_set.len() > 1 && others().all(|(_, inner)| inner.is_total()));
        for (set, inner) in others().chain((!wildcard).then_some(&cases[largest])) {
            for symbol in set.iter() {
                self.read[column] = Some(symbol);
                self.write(inner)?;
            }
        }
        self.read[column] = None;
        if wildcard { self.write(last) } else { Some(()) }
    }
}
