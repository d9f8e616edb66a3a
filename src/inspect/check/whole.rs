//! Holds a run that has accepted to what its machine computes, and to its costs.

use super::findings::{Findings, Share};
use super::run::Run;
use crate::error::Diagnostic;
use crate::inspect::failure::Failure;
use crate::machine::{Spent, TapeId};
use crate::run::{Finished, Outcome, Status};

pub fn judge(run: Run, outcome: &Outcome, findings: &mut Findings) -> Result<(), Box<Failure>> {
    let (machine, contract) = (run.machine, &run.machine.signature.contract);
    if outcome.status != Status::Halted || contract.tapes.is_empty() {
        return Ok(());
    }
    let fail = |message: Diagnostic, is_limit: bool| {
        let ports: Vec<(&str, TapeId)> =
            machine.signature.ports().map(|port| (port.name.as_str(), port.tape)).collect();
        let mut failure = Failure::from(message).with_tapes(machine, &ports, &outcome.tapes, outcome.steps);
        (failure.is_limit, failure.step) = (is_limit, Some(outcome.steps));
        Err(failure.into())
    };
    let finished = Finished::new(machine, run.inputs, &outcome.tapes);
    match finished.judge(run.options) {
        Ok(None) => {}
        Ok(Some(wrong)) => return fail(wrong, false),
        Err(mut limit) => return fail(limit.diagnostics.remove(0), true),
    }
    let spent = |what: Spent, name: &str| {
        let row = outcome.ledger.iter().find(|row| row.name == name);
        row.map_or(0, |row| if what == Spent::Calls { row.calls } else { row.steps })
    };
    for ((gauge, broken), cost) in
        finished.charge(outcome.steps_outside, spent).into_iter().zip(&contract.costs)
    {
        if let Some(message) = broken {
            return fail(message, false);
        }
        if gauge.calls > 0 {
            findings
                .shares
                .push(Share { is_machine: true, ..Share::new(&machine.name, cost.clause(), false, gauge) });
        }
    }
    Ok(())
}
