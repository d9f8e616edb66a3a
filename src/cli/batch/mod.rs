//! `tmc run --each` and `--all`: many runs at once, reported in order.

mod ordered;
mod trial;

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use self::trial::{Columns, Line, Report, Trial};
use super::exit::Exit;
use super::flags::{InputFlags, RunFlags, is_standard_input, pair};
use super::program::{Machines, ProgramFlags};
use super::progress::{Watch, is_interrupted};
use super::{console, files};
use crate::compile::CompileOptions;
use crate::error::{Diagnostic, Error, Result, Severity, did_you_mean};
use crate::inspect::DEFAULT_MAX_STEPS;
use crate::machine::{Machine, Type};
use crate::measure::layout::{counted, grouped, oracle_notice};
use crate::run::RunOptions;
use crate::values::raw_tape;

pub use trial::Manner;

/// Past this many, a list's warnings and notes would bury its errors.
const MOST_REMARKS: usize = 20;

// No doc comment, which clap would take for a subcommand's own.
#[derive(clap::Args)]
pub struct BatchFlags {
    /// Runs once for each line of FILE, with the line as the value of NAME
    #[arg(long, value_name = "NAME=@FILE", value_parser = named_file, help_heading = "Many runs")]
    #[arg(conflicts_with_all = ["output", "histogram"])]
    each: Option<(String, String)>,
    /// Runs each machine of a list in bbchallenge's notation, one on a line
    #[arg(long, conflicts_with_all = ["output", "histogram"], help_heading = "Many runs")]
    all: bool,
    /// How many runs to make at once [default: one for each core]
    #[arg(short, long, value_name = "N", help_heading = "Many runs")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

fn named_file(text: &str) -> Result<(String, String), String> {
    let (name, value) = pair(text)?;
    let file = value.strip_prefix('@').ok_or("expected `@` before the file, as in input=@words.txt")?;
    Ok((name, file.to_owned()))
}

/// The file of `--each`.
struct Values {
    name: String,
    file: String,
    text: String,
    /// Then each line is taken as it stands, and an empty one is the empty word.
    are_words: bool,
}

impl BatchFlags {
    pub fn is_asked_for(&self) -> bool {
        self.all || self.each.is_some()
    }

    pub(super) fn execute(
        &self,
        program: &ProgramFlags,
        compile: &CompileOptions,
        inputs: &InputFlags,
        run: &RunFlags,
        manner: Manner,
    ) -> Result<Exit> {
        let machines = match self.all {
            true => program.load_all(compile)?,
            false => Machines::One(Box::new(program.load()?.into_machine(compile)?)),
        };
        let values =
            self.each.as_ref().map(|(name, file)| Values::read(name, file, &machines, program, inputs));
        let values: Option<Values> = values.transpose()?;
        let lines: Vec<Line> = values.as_ref().map_or(Ok(Vec::new()), Values::lines)?;
        let machine_count = match &machines {
            Machines::List(list) if list.lines.is_empty() => {
                return Err(Error::invalid("the list holds no machine"));
            }
            Machines::List(list) => list.lines.len(),
            Machines::One(_) => 1,
        };

        let arguments = inputs.arguments()?;
        let watch = Watch::start();
        let mut options: RunOptions = watch.options(run.options());
        if manner.checked {
            options.max_steps.get_or_insert(DEFAULT_MAX_STEPS);
        }
        let columns = Columns::new(&machines, &lines, manner);
        let per_machine = lines.len().max(1);
        let trial = |index: usize| Trial {
            machines: &machines,
            position: index / per_machine,
            start: program.start_state.as_deref(),
            line: lines.get(index % per_machine),
            arguments: &arguments,
            options: &options,
            manner,
        };
        let mut tally = Tally { total: machine_count * per_machine, ..Tally::default() };
        if !manner.json {
            let notice = oracle_notice(run.oracle.iter().map(String::as_str));
            console::print_styled(&notice.map_or(String::new(), |notice| console::bold(&notice) + "\n"))?;
            console::print_styled(&columns.heading())?;
        }
        let work = |index: usize| trial(index).report(&columns);
        ordered::for_each(tally.total, self.jobs, work, |report| watch.suspend(|| tally.add(report)))?;
        drop(watch);
        Ok(tally.conclude())
    }
}

impl Values {
    fn read(
        name: &str,
        file: &str,
        machines: &Machines,
        program: &ProgramFlags,
        inputs: &InputFlags,
    ) -> Result<Values> {
        if inputs.values.iter().any(|(given, _)| given == name) {
            return Err(Error::invalid(format!("`{name}` is given twice")));
        }
        if file == "-"
            && (program.program == Path::new("-")
                || inputs.values.iter().any(|(_, value)| is_standard_input(value)))
        {
            return Err(Error::invalid("only one thing can come from standard input"));
        }
        let are_words = match machines {
            Machines::One(machine) => takes_words(machine, name)?,
            Machines::List(_) if name == "input" => true,
            Machines::List(_) => return Err(no_input(name, vec!["input"])),
        };
        let text = files::read(Path::new(file), files::MAX_TEXT_BYTES)?;
        Ok(Values { name: name.to_owned(), file: files::name(Path::new(file)), text, are_words })
    }

    fn lines(&self) -> Result<Vec<Line<'_>>> {
        const MAX_LINES: usize = 8_000_000;
        if self.text.lines().nth(MAX_LINES).is_some() {
            return Err(Diagnostic::error(format!("{} is past the limit of {MAX_LINES} lines", self.file))
                .into_limit());
        }
        let numbered = (1..)
            .zip(self.text.lines().map(str::trim))
            .filter(|(_, text)| self.are_words || !text.is_empty());
        let line = |(number, text)| Line {
            name: &self.name,
            file: &self.file,
            number,
            text,
            is_word: self.are_words,
        };
        let lines: Vec<Line> = numbered.map(line).collect();
        if lines.is_empty() {
            return Err(Error::invalid(format!("{} has no lines to run", self.file)));
        }
        Ok(lines)
    }
}

fn takes_words(machine: &Machine, name: &str) -> Result<bool> {
    let ports = &machine.signature.inputs;
    match ports.iter().find(|port| port.name == name) {
        Some(port) => Ok(matches!(port.kind, Type::Word(_))),
        None if raw_tape(machine, name).is_some() => Ok(true),
        None if ports.is_empty() => Err(no_input(name, vec!["input"])),
        None => Err(no_input(name, ports.iter().map(|port| port.name.as_str()).collect())),
    }
}

fn no_input(name: &str, inputs: Vec<&str>) -> Error {
    Diagnostic::error(format!("the machine has no input `{name}`")).hint(did_you_mean(name, inputs)).into()
}

/// Prints the reports, and sums them up.
#[derive(Default)]
struct Tally {
    total: usize,
    done: usize,
    results: BTreeMap<&'static str, u64>,
    worst: Option<Exit>,
    remarks: HashSet<String>,
}

impl Tally {
    fn add(&mut self, report: Report) -> Result<()> {
        if console::unread() > 0 {
            // Not every run has been judged, so no verdict can be given.
            std::process::exit(Exit::Unread as i32);
        }
        for message in &report.messages {
            let is_new = |remarks: &mut HashSet<String>| {
                remarks.len() < MOST_REMARKS && remarks.insert(message.title.clone())
            };
            if message.severity == Severity::Error || is_new(&mut self.remarks) {
                console::tell(message);
            }
        }
        self.done += 1;
        *self.results.entry(report.result).or_default() += 1;
        self.worst = self.worst.max(Some(report.exit));
        console::print(&report.text)
    }

    fn conclude(&self) -> Exit {
        let each = self.results.iter().map(|(result, &count)| format!("{} {result}", grouped(count)));
        let undone =
            (self.done < self.total).then(|| format!("{} not run", grouped((self.total - self.done) as u64)));
        let summary: Vec<String> = each.chain(undone).collect();
        console::note(format!("{}: {}", counted(self.total as u64, "run"), summary.join(", ")));
        if is_interrupted() { Exit::Interrupted } else { self.worst.unwrap_or(Exit::Success) }
    }
}
