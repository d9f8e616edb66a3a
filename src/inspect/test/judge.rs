//! Makes one checked run of a test, and holds it to what the test expects.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::report::{Bound, Owner, Report, Use};
use crate::compile::{ACCEPTED, Expectation, Expected, Test};
use crate::error::{Diagnostic, Error, Result};
use crate::formula::{Datum, Formula};
use crate::inspect::backtrace::{self, Backtrace};
use crate::inspect::check::{Checked, Run, Share, Touch, located};
use crate::inspect::failure::Failure;
use crate::inspect::{marks, show};
use crate::machine::{Machine, TapeId};
use crate::measure::counts::Counts;
use crate::run::{Finished, Outcome, RunOptions, Status, Tape};
use crate::values::{Binding, Value};

const LONGEST_VALUE: usize = 200;

/// A test, and how it is run.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub test: &'a Test,
    pub options: &'a RunOptions,
    /// Whether formulas about counts are checked.
    pub costs: bool,
}

impl Trial<'_> {
    /// `numbers` are the values of the test's ranges and ties.
    pub fn run(&self, binding: &Binding, numbers: &[(String, BigInt)]) -> Report {
        let run = Run { machine: binding.machine(), inputs: binding.inputs(), options: self.options };
        let mut report = Report { has_calls: marks::any(run.machine), ..Report::default() };
        let (outcome, last, findings) = match run.checked() {
            Ok(Checked::Halted(outcome, last, findings)) => (outcome, last, findings),
            Ok(Checked::Failed(failure)) => return Report { failures: vec![failure], ..report },
            Err(error) => return Report::refused(self.test, error),
        };
        report.steps = Some(outcome.steps);
        report.warnings = findings.warnings;
        report.uses = findings.shares.iter().map(declared_use).collect();

        let judge = Judge { test: self.test, run, binding, numbers, outcome: &outcome };
        if let Some(failure) = judge.verdict(&last) {
            return Report { failures: vec![failure], ..report };
        }
        for expectation in &self.test.expectations {
            match &expectation.expected {
                Expected::Output(name, spelling) => {
                    report.failures.extend(judge.output(expectation, name, spelling))
                }
                Expected::Costs(_) if !self.costs => {}
                Expected::Holds(formula) | Expected::Costs(formula) => {
                    match judge.formula(expectation, formula) {
                        Ok(used) => report.uses.extend(used),
                        Err(message) => report.failures.push(message.into()),
                    }
                }
                Expected::Reject => {}
            }
        }
        report
    }
}

fn declared_use(share: &Share) -> Use {
    let owner = match share {
        Share { is_machine: true, .. } => Owner::Machine,
        Share { is_bundled: true, .. } => Owner::Library(share.procedure.clone()),
        _ => Owner::Procedure(share.procedure.clone()),
    };
    let amounts = amounts(&share.most.used.into(), &share.most.allowed.into());
    Use {
        bound: Bound { owner, text: share.clause.formula.text().to_owned() },
        amounts,
        share: share.most.share(),
    }
}

fn amounts(used: &BigInt, allowed: &BigInt) -> String {
    let spell = |number: &BigInt| {
        number.to_u64().map_or_else(|| Datum::from(number.clone()).to_string(), show::grouped)
    };
    format!("{} of {}", spell(used), spell(allowed))
}

/// Such as 0.5 for 1 of 2, however long the numbers are.
fn ratio(used: &BigInt, allowed: &BigInt) -> Option<f64> {
    let excess = allowed.bits().saturating_sub(64);
    allowed
        .is_positive()
        .then(|| Some((used >> excess).to_f64()?.max(0.0) / (allowed >> excess).to_f64()?))?
}

/// A test and its run, which halted. Each method gives what is wrong, if anything is.
struct Judge<'a> {
    test: &'a Test,
    run: Run<'a>,
    binding: &'a Binding<'a>,
    numbers: &'a [(String, BigInt)],
    outcome: &'a Outcome,
}

impl Judge<'_> {
    fn verdict(&self, last: &Backtrace) -> Option<Failure> {
        let machine: &Machine = self.run.machine;
        let reject = self
            .test
            .expectations
            .iter()
            .find(|expectation| matches!(expectation.expected, Expected::Reject));
        let message: Diagnostic = match (self.outcome.status, reject) {
            (Status::Rejected, None) if !self.test.may_reject => {
                located(machine, "the machine rejected".to_owned(), last, "here").hint(
                    "a test expects it to accept, unless it says `expect reject;` or speaks of `accepted`",
                )
            }
            (Status::Halted, Some(reject)) => {
                located(machine, "the machine accepted".to_owned(), last, "here").label(
                    &self.test.file,
                    reject.range.clone(),
                    "but the test expects this",
                )
            }
            _ => return None,
        };
        Some(Failure::from(message).at(machine, last, &self.outcome.tapes, self.outcome.steps))
    }

    fn output(&self, expectation: &Expectation, name: &str, spelling: &str) -> Option<Failure> {
        let label =
            |message: Diagnostic, text: &str| message.label(&self.test.file, expectation.range.clone(), text);
        let first = |error: Error| error.diagnostics.into_iter().next();
        let message: Diagnostic = match self.binding.output(name, self.outcome) {
            Ok(found) => match found.is_spelled(spelling) {
                Ok(true) => return None,
                Ok(false) => {
                    let title: String = format!(
                        "the output `{name}` is {}",
                        show::excerpt(&found.to_string(), LONGEST_VALUE)
                    );
                    let mut message: Diagnostic =
                        label(Diagnostic::error(title), "but the test expects this");
                    message
                        .hints
                        .extend(first_difference(&found, spelling).map(|place| format!("{name}{place}")));
                    message
                }
                Err(error) => return first(error).map(|message| label(message, "").into()),
            },
            Err(error) => label(Diagnostic::error(first(error)?.title), "the test expects this"),
        };
        Some(self.blame_output(message, name))
    }

    /// Points at what last moved an output's head, if that is astray, or else at what last wrote there.
    fn blame_output(&self, mut message: Diagnostic, name: &str) -> Failure {
        let machine: &Machine = self.run.machine;
        let ports = || machine.signature.inputs.iter().chain(&machine.signature.outputs);
        let Some(id) = ports().rfind(|port| port.name == name).map(|port| port.tape) else {
            return message.into();
        };
        let tape: &Tape = &self.outcome.tapes[id.index()];
        let is_astray: bool = !tape.is_rewound() || (tape.word().is_empty() && !tape.content().1.is_empty());
        let (touch, text): (Touch, String) = match is_astray {
            true => (Touch::Move, format!("the head of `{name}` last moved here")),
            false => (Touch::Write, format!("`{name}` was last written here")),
        };
        if let Some(site) =
            self.run.last(touch, id, self.outcome.steps).and_then(|last| last.own_site(&machine.places))
        {
            message = backtrace::label(message, &machine.places, site, &text);
        }
        if is_astray {
            message.hints = vec![format!(
                "an output is read from its head, which is not at the start of the word: is `word.rewind({name})` missing?"
            )];
        }
        let mut named: Vec<(&str, TapeId)> = Vec::new();
        for port in ports() {
            named.extend(
                named.iter().all(|&(_, known)| known != port.tape).then_some((port.name.as_str(), port.tape)),
            );
        }
        Failure::from(message).with_tapes(machine, &named, &self.outcome.tapes, self.outcome.steps)
    }

    /// If the formula holds and is a bound, how much of it was used.
    fn formula(&self, expectation: &Expectation, formula: &Formula) -> Result<Option<Use>, Diagnostic> {
        let label =
            |message: Diagnostic, text: &str| message.label(&self.test.file, expectation.range.clone(), text);
        let data: Result<Vec<Datum>, Diagnostic> =
            formula.names().iter().map(|name| self.datum(name)).collect();
        let data = data.map_err(|cause| label(cause, "the test expects this"))?;
        let (title, text) = match formula.refutation(&data) {
            Ok(None) => {
                let bounds = formula.bounds(&data).into_iter();
                let shares =
                    bounds.filter_map(|(used, allowed)| Some((ratio(&used, &allowed)?, used, allowed)));
                return Ok(shares.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(share, used, allowed)| Use {
                    bound: Bound {
                        owner: Owner::Test(expectation.range.start),
                        text: formula.text().to_owned(),
                    },
                    amounts: amounts(&used, &allowed),
                    share,
                }));
            }
            Ok(Some(why)) => {
                let text = if why.is_empty() { why } else { format!("this is {why}") };
                (format!("`{}` does not hold", formula.text()), text)
            }
            Err(error) => (format!("`{}` has no value: {error}", formula.text()), String::new()),
        };
        let mut message = label(Diagnostic::error(title), &text);
        let known: Vec<String> =
            formula.names().iter().zip(&data).map(|(name, datum)| format!("{name} = {datum}")).collect();
        if !known.is_empty() {
            message = message.hint(format!("in this run {}", known.join(", ")));
        }
        Err(message)
    }

    /// The value of a name in a test's formula. Only a malformed output has none.
    fn datum(&self, name: &str) -> Result<Datum, Diagnostic> {
        let given = self.numbers.iter().find(|(known, _)| known == name).map(|(_, number)| number.clone());
        let count = Counts::of(self.outcome).get(name).map(BigInt::from);
        if let Some(number) = count.or_else(|| self.binding.size(name)).or(given) {
            return Ok(number.into());
        }
        if name == ACCEPTED && self.test.may_reject {
            return Ok(u8::from(self.outcome.status == Status::Halted).into());
        }
        // The host's own reading of an output says best what is malformed in it.
        let output = name.strip_prefix("output(").and_then(|rest| rest.strip_suffix(')'));
        let is_output = self.run.machine.signature.outputs.iter().any(|port| port.name == name);
        if let Some(output) = output.or((is_output && self.binding.input(name).is_none()).then_some(name)) {
            self.binding.output(output, self.outcome).map_err(|mut error| error.diagnostics.remove(0))?;
        }
        let datum = Finished::new(self.run.machine, self.run.inputs, &self.outcome.tapes).datum(name);
        datum.unwrap_or_else(|| Err(format!("`{name}` has no value in this run"))).map_err(Diagnostic::error)
    }
}

/// Such as `[1][0] is 3, not 2`, for lists that are nested alike.
fn first_difference(found: &Value, spelling: &str) -> Option<String> {
    let wanted: Value = spelling.parse().ok()?;
    let (mut found, mut wanted): (&Value, &Value) = (found, &wanted);
    let mut place: String = String::new();
    while let (Some(ours), Some(theirs)) = (found.items(), wanted.items()) {
        if found.lengths().len() != wanted.lengths().len() {
            return None;
        }
        if ours.len() != theirs.len() {
            return Some(format!("{place} has length {}, not {}", ours.len(), theirs.len()));
        }
        let index: usize = ours.iter().zip(theirs).position(|(ours, theirs)| ours != theirs)?;
        (found, wanted) = (&ours[index], &theirs[index]);
        place += &format!("[{index}]");
    }
    let brief = |value: &Value| show::excerpt(&value.to_string(), 60);
    (!place.is_empty()).then(|| format!("{place} is {}, not {}", brief(found), brief(wanted)))
}
