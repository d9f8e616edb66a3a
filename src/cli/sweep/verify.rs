//! Runs one point of a sweep, and looks at what it left before its counts are believed.

use crate::cli::progress::is_interrupted;
use crate::cli::report;
use crate::error::{Diagnostic, ErrorKind, Result};
use crate::inspect::{Checked, Failure, Run};
use crate::measure::counts::{Count, Counts};
use crate::measure::sweep::Ending;
use crate::run::{Finished, Outcome, RunOptions, Status};
use crate::values::Binding;

/// How the point ended, and what the user should be told of it.
pub fn run(binding: &Binding, options: &RunOptions, checked: bool) -> Result<(Ending, Vec<Failure>)> {
    if !checked {
        return Ok(judge(binding, &binding.run(options)?, Some(options)));
    }
    match (Run { machine: binding.machine(), inputs: binding.inputs(), options }).checked()? {
        Checked::Halted(outcome, _, findings) => {
            let (ending, told) = judge(binding, &outcome, None);
            Ok((ending, [findings.warnings, told].concat()))
        }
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

/// With `unjudged`, the outputs have yet to be held to what the machine computes, under those options.
fn judge(binding: &Binding, outcome: &Outcome, unjudged: Option<&RunOptions>) -> (Ending, Vec<Failure>) {
    let counts = Counts::of(outcome);
    let mut told: Vec<Failure> = Vec::from_iter(report::ended_inside(outcome).map(Failure::from));
    if outcome.status != Status::Halted {
        return (Ending::new(outcome.status.name(), counts), told);
    }
    let wrong = binding.outputs(outcome).and_then(|_| match unjudged {
        Some(options) => Finished::new(binding.machine(), binding.inputs(), &outcome.tapes).judge(options),
        None => Ok(None),
    });
    match wrong {
        Ok(None) => {}
        Ok(Some(wrong)) => return faulty("wrong", counts, wrong.into()),
        Err(_) if is_interrupted() => return (Ending::new("interrupted", counts), Vec::new()),
        Err(error) if error.kind() == ErrorKind::Limit => {
            told.push(
                Diagnostic::note(format!("the outputs are taken on trust: {}", error.diagnostics[0].title))
                    .into(),
            );
        }
        Err(mut error) => return faulty("malformed", counts, error.diagnostics.remove(0).into()),
    }
    (Ending::new(outcome.status.name(), counts), told)
}

fn faulty(status: &'static str, counts: Counts, failure: Failure) -> (Ending, Vec<Failure>) {
    (Ending { status, counts, error: Some(failure.message.title.clone()) }, vec![failure])
}
