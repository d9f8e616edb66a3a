//! Generates machine code for the hot states of a table, with Cranelift.
//!
//! A state becomes a few comparisons and jumps, so the processor's branch prediction follows the
//! machine where an interpreter would wait for one table lookup after another.

mod decide;
mod emit;
mod plan;
mod write;

use cranelift_codegen::ir::Function;

use super::Table;
use super::fast::Usage;
use super::raw::{Code, Region};
use super::sweep::Sweeps;
use crate::machine::StateId;

/// Cranelift's time grows faster than the size of a function.
const LARGEST_REGION: usize = 2000;
/// A state joins hot ones once it has this fraction of their visits.
const WARM_SHARE: u64 = 8;
/// A jump between regions counts as this fraction of a visit, since it costs much less.
const CROSSING_SHARE: u64 = 8;

pub struct Generator<'a, 'm> {
    pub table: &'a Table<'m>,
    pub sweeps: &'a mut Sweeps,
    pub usage: &'a [Usage],
}

impl Generator<'_, '_> {
    /// The states without code that have been interpreted `hot` times, if there are any, with those
    /// that are on their way to it.
    pub fn hot_states(&self, code: Option<&Code>, hot: u64) -> Vec<StateId> {
        let uncovered = |&state: &StateId| code.is_none_or(|code| !code.covers(state));
        let all = (0..self.table.machine.states.len()).map(StateId::new);
        let mut states: Vec<StateId> =
            all.filter(uncovered).filter(|&state| self.visits(state) > hot / WARM_SHARE).collect();
        states.retain(|&state| self.table.digits(state).is_some());
        if states.iter().all(|&state| self.visits(state) < hot) {
            states.clear();
        }
        states
    }

    /// Compiles these states. `None` if the code could not be made.
    pub fn extend(&mut self, code: &mut Option<Code>, mut states: Vec<StateId>, hot: u64) -> Option<()> {
        if let Some(code) = code {
            merge_busy_regions(code, &mut states, hot);
        }
        for region in states.chunks(LARGEST_REGION) {
            let code: &mut Code = match code {
                Some(code) => code,
                None => code.insert(Code::new(self.table.machine)?),
            };

            let function: Function = emit::region(code, region, self)?;
            code.add(region, function)?;
        }
        Some(())
    }

    /// Scaled down for a state of many rules, which costs more to compile.
    fn visits(&self, state: StateId) -> u64 {
        let all: u64 =
            self.table.rules_of(state).map(|rule| u64::from(self.usage[rule.index()].visits)).sum();
        all / (1 + self.table.machine.state(state).rules.len() as u64 / 32)
    }
}

/// Adds the states of regions that have cost more in jumps from others than compiling them again
/// will. An inner loop gets hot before the loop around it, so the two start out apart.
fn merge_busy_regions(code: &mut Code, states: &mut Vec<StateId>, hot: u64) {
    let mut size: usize = states.len();
    let is_busy = |region: &&mut Region| {
        let fits: bool = !region.states.is_empty() && size + region.states.len() <= LARGEST_REGION;
        let busy: bool = fits && region.crossings / CROSSING_SHARE >= hot * region.states.len() as u64;
        size += if busy { region.states.len() } else { 0 };
        busy
    };
    let busy: Vec<&mut Region> = code.regions.iter_mut().filter(is_busy).collect();
    if busy.len() + usize::from(!states.is_empty()) >= 2 {
        busy.into_iter().for_each(|region| states.append(&mut region.states));
    }
}
