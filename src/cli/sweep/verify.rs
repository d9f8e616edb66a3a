//! Runs one point of a sweep, and looks at what it left before its counts are believed.

use crate::cli::progress::is_interrupted;
use crate::cli::report;
use crate::error::{Diagnostic, ErrorKind, Result};
use crate::inspect::{Checked, Failure, Run};
use crate::measure::counts::{Count, Counts};
use crate::measure::sweep::Ending;
use crate::run::{Outcome, RunOptions, Status};
use crate::values::Binding;

/// How the point ended, and what the user should be told of it.
pub fn run(binding: &Binding, options: &RunOptions, checked: bool) -> Result<(Ending, Vec<Failure>)> {
    if !checked {
        return Ok(judge(binding, &binding.run(options)?));
    }
    match (Run { machine: binding.machine(), inputs: binding.inputs(), options }).checked()? {
        Checked::Halted(outcome, ..) => Ok(judge(binding, &outcome)),
        Checked::Failed(failure) => {
            let counts = Counts { steps: Count(failure.step.unwrap_or(0)), ..Counts::default() };
            Ok(match failure.is_limit {
                true if is_interrupted() => (Ending::new("interrupted", counts), Vec::new()),
                true => (Ending::new("limit", counts), Vec::new()),
                false => faulty("wrong", counts, failure),
            })
        }
    }
}

fn judge(binding: &Binding, outcome: &Outcome) -> (Ending, Vec<Failure>) {
    let counts = Counts::of(outcome);
    let mut told: Vec<Failure> = report::ended_inside(outcome).map(Failure::from).into_iter().collect();
    if outcome.status == Status::Halted
        && let Err(mut error) = binding.outputs(outcome)
    {
        let cause = error.diagnostics.remove(0);
        if error.kind() != ErrorKind::Limit {
            return faulty("malformed", counts, cause.into());
        }
        told.push(Diagnostic::note(format!("{}, so it is not looked at", cause.title)).into());
    }
    (Ending::new(outcome.status.name(), counts), told)
}

fn faulty(status: &'static str, counts: Counts, failure: Failure) -> (Ending, Vec<Failure>) {
    (Ending { status, counts, error: Some(failure.message.title.clone()) }, vec![failure])
}
