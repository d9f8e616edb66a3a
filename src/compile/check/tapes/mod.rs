//! Warns, without running, of a wrong type, a head that is out of place, and a result tape that is not blank.
//!
//! For each tape it follows what is certain: what it holds, where its head is, and whether the cell there
//! is blank. A call takes its effect from the callee's header, and a step that it cannot follow makes
//! things unknown. Nothing unknown is ever warned of; a checked run decides that.
//!
//! It assumes one thing, and says so when it does: that a loop can run once, and twice.

mod calls;
mod conditions;
mod facts;
mod messages;
mod summary;
mod types;
mod walk;
mod walker;

use crate::compile::modules::{ModuleId, Modules};
use crate::compile::tree::{Routine, Trees};
use crate::error::Problems;
use walker::Walker;

pub fn warn(modules: &Modules, trees: &Trees, module: ModuleId, problems: &mut Problems) {
    let mut routines: Vec<Routine> = trees.definitions(module).keys().copied().collect();
    routines.sort_unstable_by_key(|routine| (routine.item.index, routine.method));
    let mut walker = Walker::new(modules, trees, module);
    for routine in routines {
        walker.routine(routine).into_iter().for_each(|warning| problems.warn(warning));
    }
}
