//! Runs one `test` block, checked, and holds the run to what the block expects.

use num_bigint::BigInt;

use super::backtrace::{self, Backtrace};
use super::check::{Checked, Run, Touch, located};
use super::failure::Failure;
use super::{marks, show};
use crate::compile::{Expectation, Expected, Test};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::formula::Formula;
use crate::machine::{Machine, Port, TapeId};
use crate::run::{LedgerRow, Outcome, RunOptions, Status, Tape};
use crate::values::{Arguments, Binding, Value};

const LONGEST_VALUE: usize = 200;

pub struct Report {
    /// The steps of a run that halted.
    pub steps: Option<u64>,
    /// Empty if the test passed.
    pub failures: Vec<Failure>,
    /// Whether a trace of its calls would have anything in it.
    pub has_calls: bool,
}

/// Runs a test on its machine, which was compiled checked and with the test's `with`. Without
/// `costs`, formulas about its counts are passed over.
pub fn run_test(test: &Test, machine: &Machine, options: &RunOptions, costs: bool) -> Report {
    try_test(test, machine, options, costs).unwrap_or_else(|error| Report::refused(test, error))
}

/// The inputs that a test gives.
pub fn arguments(test: &Test) -> Arguments {
    test.given.iter().fold(Arguments::new(), |all, (name, value)| all.set(name, value))
}

impl Report {
    /// Of a test that could not be run, such as one whose inputs do not fit the machine.
    pub fn refused(test: &Test, error: Error) -> Report {
        let is_limit: bool = error.kind() == ErrorKind::Limit;
        let failure = |message: Diagnostic| {
            let mut failure: Failure = match message.labels.is_empty() {
                true => message.label(&test.file, test.range.clone(), "in this test").into(),
                false => message.into(),
            };
            failure.is_limit = is_limit;
            failure
        };
        Report {
            steps: None,
            has_calls: false,
            failures: error.diagnostics.into_iter().map(failure).collect(),
        }
    }
}

fn try_test(test: &Test, machine: &Machine, options: &RunOptions, costs: bool) -> Result<Report> {
    let binding: Binding = arguments(test).bind(machine)?;
    let mut options: RunOptions = options.clone();
    options.oracles.extend(test.oracles.iter().cloned());
    let run: Run = Run { machine: binding.machine(), inputs: binding.inputs(), options: &options };
    let has_calls: bool = marks::any(machine);
    let (outcome, last): (Outcome, Backtrace) = match run.checked()? {
        Checked::Halted(outcome, last, _) => (outcome, last),
        Checked::Failed(failure) => return Ok(Report { steps: None, failures: vec![failure], has_calls }),
    };

    let judge: Judge = Judge { test, run, binding: &binding, outcome: &outcome };
    let failures: Vec<Failure> = match judge.verdict(&last) {
        Some(failure) => vec![failure],
        None => {
            let unmet = test.expectations.iter().filter_map(|expectation| match &expectation.expected {
                Expected::Output(name, spelling) => judge.output(expectation, name, spelling),
                Expected::Costs(_) if !costs => None,
                Expected::Holds(formula) | Expected::Costs(formula) => {
                    judge.formula(expectation, formula).map(Failure::from)
                }
                Expected::Reject => None,
            });
            unmet.collect()
        }
    };
    Ok(Report { steps: Some(outcome.steps), failures, has_calls })
}

/// A test and its run, which halted. Each method gives what is wrong, if anything is.
struct Judge<'a> {
    test: &'a Test,
    run: Run<'a>,
    binding: &'a Binding<'a>,
    outcome: &'a Outcome,
}

impl Judge<'_> {
    fn verdict(&self, last: &Backtrace) -> Option<Failure> {
        let machine: &Machine = self.run.machine;
        let reject: Option<&Expectation> = self
            .test
            .expectations
            .iter()
            .find(|expectation| matches!(expectation.expected, Expected::Reject));
        let message: Diagnostic = match (self.outcome.status, reject) {
            (Status::Rejected, None) => located(machine, "the machine rejected".to_owned(), last, "here")
                .hint("a test expects it to accept, unless it says `expect reject;`"),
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

    fn formula(&self, expectation: &Expectation, formula: &Formula) -> Option<Diagnostic> {
        let values = formula.names().iter().map(|name| Ok((name.as_str(), self.measure(name)?)));
        let values: Vec<(&str, BigInt)> = match values.collect::<Result<_>>() {
            Ok(values) => values,
            Err(mut error) => {
                let cause: Diagnostic = error.diagnostics.remove(0);
                return Some(cause.label(
                    &self.test.file,
                    expectation.range.clone(),
                    "the test expects this",
                ));
            }
        };
        let measure =
            |name: &str| values.iter().find(|(known, _)| *known == name).map(|(_, value)| value.clone());
        let (title, text): (String, String) = match formula.holds(measure) {
            Ok(true) => return None,
            Ok(false) => {
                let data: Vec<_> = values.iter().map(|(_, value)| value.clone().into()).collect();
                let sides = formula.refutation(&data).ok().flatten().filter(|sides| !sides.is_empty());
                let sides = sides.map(|sides| format!("this is {sides}"));
                (format!("`{}` does not hold", formula.text()), sides.unwrap_or_default())
            }
            Err(error) => (format!("`{}` has no value: {error}", formula.text()), String::new()),
        };
        let mut message: Diagnostic =
            Diagnostic::error(title).label(&self.test.file, expectation.range.clone(), text);
        let known = values.iter().map(|(name, value)| format!("{name} = {}", show::brief(value)));
        let known: String = known.collect::<Vec<String>>().join(", ");
        message.hints.extend((!known.is_empty()).then(|| format!("in this run {known}")));
        Some(message)
    }

    /// The value of a name in a test's formula. Only a malformed output has none.
    fn measure(&self, name: &str) -> Result<BigInt> {
        let row = |row: &str| self.outcome.ledger.iter().find(|known| known.name == row);
        let call: Option<(&str, &LedgerRow)> = name
            .strip_suffix(')')
            .and_then(|call| call.split_once('('))
            .and_then(|(what, name)| Some((what, row(name)?)));
        Ok(BigInt::from(match (name, call) {
            ("steps", _) => self.outcome.steps,
            ("steps_outside", _) => self.outcome.steps_outside,
            ("cells", _) => self.outcome.cells,
            (_, Some(("calls", row))) => row.calls,
            (_, Some(("steps", row))) => row.steps,
            (_, Some(("max_bits", row))) => row.max_bits,
            _ => return self.binding.size(name).map_or_else(|| self.port_value(name), Ok),
        }))
    }

    /// An input or output that is a number, or the length of an output.
    fn port_value(&self, name: &str) -> Result<BigInt> {
        let inside = |function: &str| name.strip_prefix(function)?.strip_prefix('(')?.strip_suffix(')');
        let outputs: &[Port] = &self.run.machine.signature.outputs;
        if let Some(port) = outputs.iter().find(|port| inside("len") == Some(&port.name)) {
            return Ok(self.outcome.tapes[port.tape.index()].word().len().into());
        }
        let output = || self.binding.output(inside("output").unwrap_or(name), self.outcome);
        match self.binding.input(name).cloned().map_or_else(output, Ok)? {
            Value::Integer(number) => Ok(number),
            _ => Err(Error::invalid(format!("`{name}` is not a single number"))),
        }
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
