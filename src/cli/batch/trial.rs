//! One run among many, as a row of a table or a line of JSON.

use serde_json::{Map, Value as Json};

use crate::cli::exit::Exit;
use crate::cli::program::{Machines, started};
use crate::cli::{console, report};
use crate::error::{Diagnostic, Result, Severity};
use crate::inspect::{Checked, Run};
use crate::machine::Machine;
use crate::measure::layout::{grouped, plain};
use crate::run::{Outcome, RunOptions, Status, run};
use crate::source::cut;
use crate::transform::run_one_way;
use crate::values::{Arguments, Binding, Value, json_integer, unquoted};

/// An input or a machine is only echoed, so a longer one is cut.
const WIDEST: usize = 48;

/// The flags of `tmc run` that concern each run.
#[derive(Clone, Copy)]
pub struct Manner {
    pub checked: bool,
    pub one_way: bool,
    pub json: bool,
    pub show_tapes: bool,
}

/// A line of the file of `--each`.
pub struct Line<'a> {
    pub name: &'a str,
    pub file: &'a str,
    pub number: usize,
    pub text: &'a str,
    pub is_word: bool,
}

pub struct Trial<'a> {
    pub machines: &'a Machines,
    /// Which machine of a list.
    pub position: usize,
    pub start: Option<&'a str>,
    pub line: Option<&'a Line<'a>>,
    pub arguments: &'a Arguments,
    pub options: &'a RunOptions,
    pub manner: Manner,
}

pub struct Report {
    /// For standard output.
    pub text: String,
    /// For standard error.
    pub messages: Vec<Diagnostic>,
    /// The verdict, or else how the run ended.
    pub result: &'static str,
    pub exit: Exit,
}

/// A run that has no outcome to show.
struct Fault {
    status: &'static str,
    steps: Option<u64>,
    exit: Exit,
    messages: Vec<Diagnostic>,
}

impl From<crate::Error> for Fault {
    fn from(error: crate::Error) -> Fault {
        Fault { status: "error", steps: None, exit: Exit::of_error(&error), messages: error.diagnostics }
    }
}

impl Trial<'_> {
    pub fn report(&self, columns: &Columns) -> Report {
        let mut name = String::new();
        let mut report =
            self.attempt(columns, &mut name).unwrap_or_else(|fault| self.failed(columns, &name, fault));
        for message in report.messages.iter_mut().filter(|message| message.severity == Severity::Error) {
            if let Machines::List(list) = self.machines {
                message.title =
                    format!("the machine on line {}: {}", list.lines[self.position], message.title);
            }
            if let Some(line) = self.line {
                message.title = format!("line {} of {}: {}", line.number, line.file, message.title);
            }
        }
        report
    }

    /// `name` is set to that of a list's machine, as far as it can be read.
    fn attempt(&self, columns: &Columns, name: &mut String) -> Result<Report, Fault> {
        let listed: Machine;
        let mut messages: Vec<Diagnostic> = Vec::new();
        let machine: &Machine = match self.machines {
            Machines::One(machine) => machine,
            Machines::List(list) => {
                list.text(list.lines[self.position]).clone_into(name);
                (listed, messages) = started(list.read(list.lines[self.position])?, self.start)?;
                name.clone_from(&listed.name);
                &listed
            }
        };
        let arguments = match self.line {
            // In quotes, so that a word such as `ones` means only its own symbols.
            Some(line) if line.is_word => self
                .arguments
                .clone()
                .set(line.name, format!("\"{}\"", unquoted(line.text).unwrap_or(line.text))),
            Some(line) => self.arguments.clone().set(line.name, line.text),
            None => self.arguments.clone(),
        };
        let binding = arguments.bind(machine)?;
        let outcome = self.run(&binding, &mut messages)?;
        messages.extend(binding.notes.iter().cloned());
        let stop = report::why_stopped(binding.machine(), &outcome, self.options);
        // A row says enough about a limit or a missing rule, and a list of busy beavers has many.
        let is_limit = matches!(outcome.status, Status::Limit(_));
        messages.extend(stop.filter(|stop| stop.severity != Severity::Note && !is_limit));

        let outputs = report::outputs_of(&binding, &outcome, self.manner.json);
        let values: &[(String, Value)] = outputs.as_deref().unwrap_or_default();
        let mut result = report::result(binding.machine(), &outcome);
        let mut exit = Exit::of_run(machine, outcome.status);
        let mut keys = self.keys(name);
        if let Err(error) = &outputs {
            keys.push(("error", error.diagnostics[0].title.as_str().into()));
            result = "error";
        }
        let fitting = if self.manner.json { report::Fitting::of(values) } else { Default::default() };
        for error in outputs.as_ref().err().into_iter().chain(&fitting.too_long) {
            exit = exit.max(Exit::of_error(error));
            messages.extend(error.diagnostics.iter().cloned());
        }
        let show_tapes = self.manner.show_tapes || machine.signature.outputs.is_empty();
        let text = if self.manner.json {
            report::json(&binding, &outcome, &fitting, show_tapes, keys)
        } else {
            let mut cells = vec![result.to_owned(), grouped(outcome.steps)];
            if columns.has_state {
                cells.extend([outcome.state.clone(), grouped(report::marks(&outcome.tapes[0]))]);
            }
            let outputs = values.iter().map(|(name, value)| format!("{name} = {value}"));
            let show_tapes = self.manner.show_tapes || columns.has_state;
            let tapes = outcome
                .tapes
                .iter()
                .filter(|_| show_tapes)
                .map(|tape| report::brief(binding.machine(), tape));
            cells.push(outputs.chain(tapes).collect::<Vec<String>>().join(" | "));
            columns.row(self.labels(name), cells)
        };
        Ok(Report { text, messages, result, exit })
    }

    fn run(&self, binding: &Binding, warnings: &mut Vec<Diagnostic>) -> Result<Outcome, Fault> {
        let (machine, inputs, options) = (binding.machine(), binding.inputs(), self.options);
        if !self.manner.checked {
            let engine = if self.manner.one_way { run_one_way } else { run };
            return Ok(engine(machine, inputs, options)?);
        }
        match (Run { machine, inputs, options }).checked()? {
            Checked::Halted(outcome, _, findings) => {
                warnings.extend(findings.warnings.into_iter().map(|warning| warning.message));
                Ok(outcome)
            }
            Checked::Failed(failure) => {
                let (status, exit) =
                    if failure.is_limit { ("limit", Exit::Limit) } else { ("stuck", Exit::Failed) };
                Err(Fault { status, steps: failure.step, exit, messages: vec![failure.message] })
            }
        }
    }

    fn failed(&self, columns: &Columns, name: &str, fault: Fault) -> Report {
        let Fault { status, steps, exit, messages } = fault;
        let text = if self.manner.json {
            let keys = [
                ("status", status.into()),
                ("verdict", Json::Null),
                ("steps", steps.map(json_integer).into()),
                ("error", messages[0].title.as_str().into()),
            ];
            let keys = keys.into_iter().chain(self.keys(name)).map(|(key, value)| (key.to_owned(), value));
            format!("{}\n", Json::Object(keys.collect::<Map<String, Json>>()))
        } else {
            columns.row(self.labels(name), vec![status.to_owned(), steps.map_or(String::new(), grouped)])
        };
        Report { text, messages, result: status, exit }
    }

    /// The keys that say which run this is.
    fn keys(&self, name: &str) -> Vec<(&'static str, Json)> {
        let mut keys: Vec<(&str, Json)> = Vec::new();
        if let Machines::List(list) = self.machines {
            keys.extend([("machine_line", list.lines[self.position].into()), ("name", name.into())]);
        }
        if let Some(line) = self.line {
            keys.extend([("line", line.number.into()), ("value", line.text.into())]);
        }
        keys
    }

    /// The cells that say which run this is.
    fn labels(&self, name: &str) -> Vec<String> {
        let text = |(_, value): (&str, Json)| {
            value.as_str().map_or_else(|| value.to_string(), |text| cut(text, WIDEST))
        };
        self.keys(name).into_iter().map(text).collect()
    }
}

/// The widths are settled before any run, so that each row can be printed as soon as its turn comes.
pub struct Columns {
    all: Vec<Column>,
    /// A table with no signature has only its last state and its tapes to show.
    has_state: bool,
}

struct Column {
    heading: String,
    width: usize,
    is_number: bool,
}

impl Columns {
    pub fn new(machines: &Machines, lines: &[Line], manner: Manner) -> Columns {
        let width = |text: &str| text.chars().count().min(WIDEST + 1);
        let digits = |number: Option<usize>| number.unwrap_or(0).to_string().len();
        let mut all: Vec<Column> = Vec::new();
        let mut add = |heading: &str, widest: Option<usize>, is_number: bool| {
            all.push(Column {
                heading: heading.to_owned(),
                width: widest.unwrap_or(0).max(width(heading)),
                is_number,
            });
        };
        if let Machines::List(list) = machines {
            add("line", Some(digits(list.lines.last().copied())), true);
            add("machine", list.lines.iter().map(|&line| width(list.text(line))).max(), false);
        }
        if let Some(last) = lines.last() {
            add("line", Some(digits(Some(last.number))), true);
            add(last.name, lines.iter().map(|line| width(line.text)).max(), false);
        }
        add("result", None, false);
        add("steps", Some("999,999,999".len()), true);
        let state = match machines {
            Machines::One(machine)
                if !machine.signature.inputs.is_empty() || !machine.signature.outputs.is_empty() =>
            {
                None
            }
            Machines::One(machine) => machine.states.iter().map(|state| width(&state.name).min(20)).max(),
            Machines::List(_) => Some(1),
        };
        if state.is_some() {
            add("state", state, false);
            add("marks", None, true);
            add("tapes", None, false);
        } else if manner.show_tapes {
            add("outputs and tapes", None, false);
        } else if matches!(machines, Machines::One(machine) if !machine.signature.outputs.is_empty()) {
            add("outputs", None, false);
        }
        Columns { all, has_state: state.is_some() }
    }

    pub fn heading(&self) -> String {
        let headings = self.all.iter().map(|column| column.heading.clone()).collect();
        console::bold(self.row(headings, Vec::new()).trim_end()) + "\n"
    }

    fn row(&self, labels: Vec<String>, cells: Vec<String>) -> String {
        let padded =
            labels.iter().chain(&cells).zip(&self.all).map(|(cell, &Column { width, is_number, .. })| {
                if is_number {
                    format!("{:>width$}", plain(cell))
                } else {
                    format!("{:<width$}", plain(cell))
                }
            });
        padded.collect::<Vec<String>>().join("  ").trim_end().to_owned() + "\n"
    }
}
