//! What the commands that watch a run share: `test`, `trace`, `view` and `run --checked`.

use std::io::Write;
use std::path::Path;

use super::exit::Exit;
use super::flags::{CompileFlags, InputFlags, RunFlags, count};
use super::program::{Loaded, ProgramFlags};
use super::progress::{self, Watch};
use super::{console, files};
use crate::compile::{CompileOptions, Test};
use crate::error::{Diagnostic, Error, Result, did_you_mean};
use crate::inspect::{self, Checked, Failure, Run, Share, Start};
use crate::machine::Machine;
use crate::measure::sweep::{Ties, range};
use crate::run::{Outcome, RunOptions};
use crate::values::{Binding, json_integer};

/// Where a trace or a view stops unless it is given a limit. It is well past that of a test, so
/// that they reach whatever a test has failed at.
pub const DEFAULT_MAX_STEPS: u64 = 10 * inspect::DEFAULT_MAX_STEPS;

// No doc comment, which clap would take for a subcommand's own.
#[derive(clap::Args)]
pub struct WatchFlags {
    #[command(flatten)]
    program: ProgramFlags,
    #[command(flatten)]
    inputs: InputFlags,
    /// Takes the inputs, `with` and oracles of the program's test of this name. Values replace its own
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    test: Option<String>,
    /// Starts after this many steps
    #[arg(long, value_name = "STEP", value_parser = count, default_value = "0")]
    start: u64,
    /// Starts at a call of a procedure or a black box: the first, or the Kth, from --start on
    #[arg(long, value_name = "PROC[:K]", value_parser = nth_call)]
    call: Option<(String, u64)>,
    #[command(flatten)]
    run: RunFlags,
}

impl WatchFlags {
    pub fn program(&self) -> &Path {
        &self.program.program
    }

    pub fn start(&self) -> Start {
        Start { step: self.start, call: self.call.clone() }
    }

    /// Compiles the program checked, binds its inputs, and hands the run to `tool`.
    pub fn with_run(&self, tool: impl FnOnce(Run, &Binding, &Watch) -> Result<Exit>) -> Result<Exit> {
        let loaded: Loaded = self.program.load()?;
        let test: Option<Test> = self.test.as_ref().map(|name| find_test(&loaded, name)).transpose()?;
        let test = test.map(|test| narrowed(&test, &self.inputs.values));
        let machine: Machine =
            loaded.into_machine(&checked_options(&self.program.compile, &self.run, test.as_ref()))?;
        let binding: Binding = match &test {
            Some(test) => {
                let input = inspect::only_input(test, &machine, ties(test, &machine)?.as_ref())?;
                input.arguments.seed(if test.has_ranges { self.inputs.seed } else { 0 }).bind(&machine)?
            }
            None => self.inputs.bind(&machine)?,
        };
        let watch: Watch = Watch::start();
        let mut options: RunOptions = watch.options(self.run.options());
        options.max_steps.get_or_insert(DEFAULT_MAX_STEPS.saturating_add(self.start));
        options.oracles.extend(test.into_iter().flat_map(|test| test.oracles));
        let run: Run = Run { machine: binding.machine(), inputs: binding.inputs(), options: &options };
        let exit: Result<Exit> = tool(run, &binding, &watch);
        drop(watch);
        let exit: Exit = exit.unwrap_or_else(|error| Exit::after(&error));
        Ok(if progress::is_interrupted() { Exit::Interrupted } else { exit })
    }
}

/// The options for a checked table. A choice on the command line takes the place of the test's own.
pub fn checked_options(flags: &CompileFlags, run: &RunFlags, test: Option<&Test>) -> CompileOptions {
    let mut options: CompileOptions = CompileOptions { checked: true, ..flags.options_for(run) };
    options.rows.extend(test.iter().flat_map(|test| test.rows.iter().cloned()));
    let own = test.iter().flat_map(|test| &test.with);
    options.with.extend(own.filter(|(name, _)| flags.with.iter().all(|(given, _)| given != name)).cloned());
    options
}

/// A test with these values, ranges or ties in its `given`, in place of any of the same names.
pub fn narrowed(test: &Test, values: &[(String, String)]) -> Test {
    let mut test = test.clone();
    for (name, text) in values {
        match test.given.iter_mut().find(|(known, _)| known == name) {
            Some((_, own)) => own.clone_from(text),
            None => test.given.push((name.clone(), text.clone())),
        }
        test.is_tied = true;
        test.has_ranges |= range::is_range(text);
    }
    test
}

/// A test's `given`, if that is more than values.
pub fn ties(test: &Test, machine: &Machine) -> Result<Option<Ties>> {
    if !test.is_tied {
        return Ok(None);
    }
    let known =
        || machine.signature.inputs.iter().map(|port| &port.name).chain(&test.sizes).map(String::as_str);
    if let Some((name, _)) = test.given.iter().find(|(name, _)| known().all(|known| known != name)) {
        let title = format!("`{name}` is neither an input nor a name in the test's `given`");
        return Err(Diagnostic::error(title).hint(did_you_mean(name, known())).into());
    }
    Ties::parse(&test.given, &[machine], |path| files::read(Path::new(path), files::MAX_TEXT_BYTES)).map(Some)
}

/// The run of `tmc run --checked`. If a check fails, that is reported, and the exit status given.
pub fn checked_run(
    binding: &Binding,
    flags: &RunFlags,
    json: bool,
) -> Result<Result<(Outcome, Vec<Share>), Exit>> {
    if binding.machine().places.files.iter().any(|file| file.source.is_none()) {
        console::note(
            "only black boxes and its own claims are checked in a machine file; the other checks need the .tm program",
        );
    }
    let watch: Watch = Watch::start();
    let mut options: RunOptions = watch.options(flags.options());
    options.max_steps.get_or_insert(inspect::DEFAULT_MAX_STEPS);
    let failure: Failure =
        match (Run { machine: binding.machine(), inputs: binding.inputs(), options: &options }).checked()? {
            Checked::Halted(outcome, _, findings) => {
                drop(watch);
                findings.warnings.iter().for_each(tell);
                return Ok(Ok((outcome, findings.shares)));
            }
            Checked::Failed(failure) => failure,
        };
    drop(watch);
    let (status, exit): (&str, Exit) = match failure.is_limit {
        _ if progress::is_interrupted() => ("interrupted", Exit::Interrupted),
        true => ("limit", Exit::Limit),
        false => ("stuck", Exit::Failed),
    };
    tell(&failure);
    if json {
        let line = serde_json::json!({"status": status, "verdict": null, "steps": failure.step.map(json_integer), "error": failure.message.title});
        console::print(&format!("{line}\n"))?;
    }
    Ok(Err(exit))
}

pub fn tell(failure: &Failure) {
    // The stream drops colours if they are not wanted. There is nowhere to report a failure of this.
    let _ = anstream::stderr().write_all(failure.render(true).as_bytes());
}

/// The test with this name, or else the only one that has it in its name.
fn find_test(loaded: &Loaded, name: &str) -> Result<Test> {
    let Loaded::Source(program) = loaded else { return Err(Error::invalid("a machine file holds no tests")) };
    let tests = || program.tests().iter();
    let partial: Vec<&Test> = tests().filter(|test| test.name.contains(name)).collect();
    let found: Option<&Test> = tests()
        .find(|test| test.name == name)
        .or_else(|| partial.first().copied().filter(|_| partial.len() == 1));
    found.cloned().ok_or_else(|| {
        let hint: String = did_you_mean(name, tests().map(|test| test.name.as_str()));
        Diagnostic::error(format!("the program has no test called `{name}`")).hint(hint).into()
    })
}

fn nth_call(text: &str) -> Result<(String, u64), String> {
    let (name, nth): (&str, &str) = text.split_once(':').unwrap_or((text, "1"));
    match count(nth) {
        Ok(nth) if nth > 0 && !name.is_empty() => Ok((name.to_owned(), nth)),
        _ => {
            Err("expected a procedure, perhaps with `:` and a number from 1 up, such as nat.add:3".to_owned())
        }
    }
}
