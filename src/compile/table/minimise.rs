//! Merges the states that cannot be told apart, by partition refinement.
//!
//! An action includes the source line that it is charged to, so states from different lines stay
//! apart even if they act alike. That keeps profiles exact. Only the states before a changed one are
//! looked at again, which keeps a long chain of counter values from costing quadratic time.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::tree::Tree;
use crate::machine::StateId;
use crate::numbered::Numbered;

/// One state of each class that can be reached from state 0, with its tree over the new numbers.
/// They are numbered in the order that a breadth-first search meets them.
pub fn minimise(trees: &[Tree]) -> Vec<(StateId, Tree)> {
    let classes: Vec<StateId> = classes(trees);
    let mut numbers: FxHashMap<StateId, StateId> = FxHashMap::from_iter([(classes[0], StateId(0))]);
    let mut originals: Vec<StateId> = vec![StateId(0)];
    let mut kept: Vec<(StateId, Tree)> = Vec::new();
    while let Some(&original) = originals.get(kept.len()) {
        let tree: Tree = trees[original.index()].renamed(&mut |state| {
            *numbers.entry(classes[state.index()]).or_insert_with(|| {
                originals.push(state);
                StateId::new(originals.len() - 1)
            })
        });
        kept.push((original, tree));
    }
    kept
}

fn classes(trees: &[Tree]) -> Vec<StateId> {
    // States that are alike have the same actions, and the last of those sets most states apart at once.
    let mut lasts: Numbered<Option<usize>> = Numbered::default();
    let mut classes: Vec<StateId> = Vec::new();
    for tree in trees {
        let mut last: Option<usize> = None;
        tree.steps(&mut |action, _| last = last.max(Some(action)));
        classes.push(StateId::new(lasts.insert_full(last).0));
    }
    let mut sizes: Vec<usize> = vec![0; lasts.len()];
    classes.iter().for_each(|class| sizes[class.index()] += 1);

    let mut suspects: Vec<usize> =
        (0..trees.len()).filter(|&state| sizes[classes[state].index()] > 1).collect();
    let mut before: Vec<Vec<usize>> = vec![Vec::new(); trees.len()];
    for &state in &suspects {
        trees[state].steps(&mut |_, after| before[after.index()].push(state));
    }
    while !suspects.is_empty() {
        let mut alike: FxHashMap<(StateId, Tree), Vec<usize>> = FxHashMap::default();
        // A state that is alone in its class has nothing to be told apart from.
        for &state in suspects.iter().filter(|&&state| sizes[classes[state].index()] > 1) {
            let behaviour: Tree = trees[state].renamed(&mut |next| classes[next.index()]);
            alike.entry((classes[state], behaviour)).or_default().push(state);
        }
        let mut parts_of: BTreeMap<StateId, Vec<Vec<usize>>> = BTreeMap::new();
        for ((class, _), part) in alike {
            parts_of.entry(class).or_default().push(part);
        }
        suspects.clear();
        for (class, mut parts) in parts_of {
            // A suspect leads to a new class, so it differs from any member that is not one. If all
            // are suspects, the largest part keeps the name.
            parts.sort_by_key(Vec::len);
            if parts.iter().map(Vec::len).sum::<usize>() == sizes[class.index()] {
                parts.pop();
            }
            for part in parts {
                sizes[class.index()] -= part.len();
                for &state in &part {
                    classes[state] = StateId::new(sizes.len());
                    suspects.extend(&before[state]);
                }
                sizes.push(part.len());
            }
        }
        suspects.sort_unstable();
        suspects.dedup();
    }
    classes
}
