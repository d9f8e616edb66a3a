//! Reads typed tapes for someone to look at.

use super::call::{Credit, Examiner};
use super::plan::{Plan, Purpose, Slot};
use crate::engine::Tape;
use crate::formula::Datum;
use crate::machine::{Contract, Machine, Measure, TapeId, Term, When};
use crate::run::options::RunOptions;

/// The value on one of a contract's tapes, by its type at that time. `None` if it holds no such value.
/// Its sizes are read off the tapes as they are now.
pub fn value_on(
    machine: &Machine,
    contract: &Contract,
    tape: usize,
    when: When,
    tapes: &[Tape],
    ids: &[TapeId],
) -> Option<Datum> {
    let mut plan = Plan::new(machine, contract, Purpose::Show);
    let slot = plan.add(Slot::Term(Term::Of(Measure::Value, tape, when)));
    let (mut examiner, mut credit) = (Examiner::new(machine, &RunOptions::default()), Credit::UNLIMITED);
    let mark = examiner.open(&plan);
    let mut call = examiner.call(&plan, mark, tapes, ids);
    call.look(When::Before, &mut credit).ok()?;
    call.look(When::After, &mut credit).ok()?;
    call.datum(slot).ok()
}
