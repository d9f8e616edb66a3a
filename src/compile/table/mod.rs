//! From the flow graph to the table.
//!
//! A state is a point just after a step, with the values of the variables that are still needed.
//! Its rules are the ways from there to the next step.

mod describe;
mod explore;

mod limits;
mod liveness;
mod minimise;
mod rules;
mod tree;
mod walk;

use rustc_hash::FxHashMap;

use super::flow::Flow;
use super::modules::Modules;
use super::options::CompileOptions;
use crate::error::Result;
use crate::machine::{Machine, State, StateId, Verdict};
use explore::{Explorer, Point};
use tree::Tree;

pub fn build(
    mut flow: Flow,
    tapes: Vec<String>,
    modules: &Modules,
    options: &CompileOptions,
) -> Result<Machine> {
    let live: Vec<Vec<u128>> = flow.instances.iter_mut().map(liveness::live_slots).collect();
    let mut explorer: Explorer<'_> = Explorer::new(&flow, &live, modules, options);
    let trees: Vec<Tree> = explorer.explore()?;
    let kept: Vec<(StateId, Tree)> = minimise::minimise(&trees);
    drop(trees);

    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    let mut states: Vec<State> = Vec::new();
    let mut rules_left: usize = explorer.rule_limit.most;
    for (original, tree) in &kept {
        let point: &Point = &explorer.points[original.index()];
        let mut state: State = rules::state(tree, &explorer.actions, &explorer.gaps, &mut rules_left)
            .ok_or_else(|| explorer.too_many_rules(point))?;
        state.name = match point {
            Point::Halted(Verdict::Accept) => "accept".to_owned(),
            Point::Halted(Verdict::Reject) => "reject".to_owned(),
            _ => {
                let (line, values): (String, String) = explorer.name(point);
                let count: &mut usize = uses.entry(format!("{line}{values}")).or_default();
                *count += 1;
                if *count == 1 { format!("{line}{values}") } else { format!("{line}.{count}{values}") }
            }
        };
        states.push(state);
    }
    let alphabet: Vec<String> = flow.alphabet.clone().spellings(explorer.most_labels() + 1);
    let Flow { name, signature, places, .. } = flow;
    Ok(Machine {
        name,
        alphabet,
        tapes,
        start: StateId(0),
        states,
        signature,
        places,
        references: Vec::new(),
    })
}
