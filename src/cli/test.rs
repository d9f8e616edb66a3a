//! `tmc test`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, OnceLock};

use anstyle::{AnsiColor, Style};
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::flags::{CompileFlags, RunFlags};
use super::program::{self, Loaded};
use super::progress::{self, Watch};
use super::watched::{self, quoted};
use super::{Exit, console, files};
use crate::compile::{CompileOptions, Program, Test, compile};
use crate::error::{Diagnostic, Result, did_you_mean};
use crate::inspect::{DEFAULT_MAX_STEPS, Report, run_test};
use crate::machine::Machine;
use crate::measure::layout::{counted, plain};
use crate::run::RunOptions;

const EXAMPLES: &str = "\
A test stops after 1e9 steps, unless --max-steps says otherwise.

Examples:
  tmc test mine.tm
  tmc test                                 every .tm file below this folder
  tmc test programs -k zero                the tests with `zero` in their names
  tmc test multiply --with M=mine.tm       a bundled program's tests, on your multiplier";

/// How many steps before a failure the suggested trace starts.
const LEAD_IN: u64 = 20;

/// Runs `test` blocks, checking assertions, heads, scratch tapes and black boxes
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// .tm files, folders, or names of bundled programs
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Runs only the tests that have this text in their names
    #[arg(short = 'k', long, value_name = "TEXT")]
    filter: Option<String>,
    #[command(flatten)]
    compile: CompileFlags,
    #[command(flatten)]
    run: RunFlags,
}

struct Suite {
    /// As the user would type it.
    name: String,
    program: Program,
}

#[derive(Clone, Copy)]
struct Case<'a> {
    suite: &'a Suite,
    test: &'a Test,
}

/// A suite's name and the choices for its parameters. Tests with the same key share a machine.
type Key<'a> = (&'a str, Vec<(String, String)>);

/// Compiled by the first test that needs it, and freed by the last.
type Compiled = Arc<OnceLock<Result<Machine>>>;

impl Args {
    pub(super) fn execute(self) -> Result<Exit> {
        let (suites, mut exit): (Vec<Suite>, Exit) = self.load()?;
        let all = || {
            suites.iter().flat_map(|suite| suite.program.tests().iter().map(move |test| Case { suite, test }))
        };
        let is_chosen = |case: &Case| self.filter.as_ref().is_none_or(|text| case.test.name.contains(text));
        let cases: Vec<Case> = all().filter(is_chosen).collect();
        if cases.is_empty() {
            return if exit == Exit::Success {
                Err(self.nothing_to_run(all().collect()).into())
            } else {
                Ok(exit)
            };
        }
        if !self.holds_to_costs() {
            console::note("formulas about counts are not checked, as `--with` and `--oracle` change those");
        }

        let watch: Watch = Watch::start();
        let mut options: RunOptions = watch.options(self.run.options());
        options.max_steps.get_or_insert(DEFAULT_MAX_STEPS);
        let (sender, receiver) = mpsc::channel();
        let reports: Vec<Report> = std::thread::scope(|scope| {
            scope.spawn(|| self.run_all(&cases, &options, sender));
            self.list(&cases, receiver, &watch)
        })?;
        drop(watch);

        let failed = || cases.iter().zip(&reports).filter(|(_, report)| !report.failures.is_empty());
        for (case, report) in failed() {
            console::print_styled(&self.explain(case, report))?;
            exit = exit.max(if report.failures.iter().any(|failure| failure.is_limit) {
                Exit::Limit
            } else {
                Exit::Failed
            });
        }
        let failures: usize = failed().count();
        let mut summary: String = format!("\n{} passed, {failures} failed", reports.len() - failures);
        let left_out: usize = all().count() - reports.len();
        summary.extend((left_out > 0).then(|| format!(", {left_out} not run")));
        console::print(&format!("{summary}\n"))?;
        Ok(if progress::is_interrupted() { Exit::Interrupted } else { exit })
    }

    /// A file that does not load is reported, and the others are still tested.
    fn load(&self) -> Result<(Vec<Suite>, Exit)> {
        let (mut suites, mut exit): (Vec<Suite>, Exit) = (Vec::new(), Exit::Success);
        for given in &self.paths {
            for path in files::sources(given)? {
                let path: &Path = path.strip_prefix(".").unwrap_or(&path);
                match program::load(path, None) {
                    Ok(Loaded::Source(program)) => {
                        suites.push(Suite { name: path.display().to_string(), program })
                    }
                    // Other simulators end their files in .tm too.
                    Ok(Loaded::Table(_)) if given.is_dir() => {}
                    Ok(Loaded::Table(_)) => {
                        let title: String =
                            format!("{} is a machine file, which holds no tests", files::name(path));
                        exit = exit.max(Exit::after(
                            &Diagnostic::error(title).hint("give the .tm program instead").into(),
                        ));
                    }
                    Err(error) => exit = exit.max(Exit::after(&error)),
                }
            }
        }
        Ok((suites, exit))
    }

    fn nothing_to_run(&self, all: Vec<Case>) -> Diagnostic {
        match &self.filter {
            Some(text) if !all.is_empty() => Diagnostic::error(format!("no test has `{text}` in its name"))
                .hint(did_you_mean(text, all.iter().take(20).map(|case| case.test.name.as_str()))),
            _ => Diagnostic::error("there are no tests to run")
                .hint("add one below the machine, such as `test \"small\" { given x = 3; expect z = 9; }`")
                .hint("`tmc run --checked` makes the same checks on any input"),
        }
    }

    fn holds_to_costs(&self) -> bool {
        self.compile.with.is_empty() && self.run.oracle.is_empty()
    }

    fn run_all(&self, cases: &[Case], options: &RunOptions, sender: Sender<(usize, Report)>) {
        let mut machines: BTreeMap<Key, Compiled> = BTreeMap::new();
        let mut jobs: Vec<(&Case, CompileOptions, Compiled)> = Vec::new();
        for case in cases {
            let choices: CompileOptions = watched::checked_options(&self.compile, Some(case.test));
            let compiled: Compiled =
                machines.entry((&case.suite.name, choices.with.clone())).or_default().clone();
            jobs.push((case, choices, compiled));
        }
        drop(machines);
        let jobs = jobs.into_iter().enumerate().take_while(|_| !progress::is_interrupted());
        jobs.par_bridge().for_each(|(index, (case, choices, compiled))| {
            let report: Report = match compiled.get_or_init(|| compile(&case.suite.program, &choices)) {
                Ok(machine) => run_test(case.test, machine, options, self.holds_to_costs()),
                Err(error) => Report::refused(case.test, error.clone()),
            };
            // The receiver is gone only if standard output has failed.
            let _ = sender.send((index, report));
        });
    }

    /// Prints a line for each test, in the order of the files, as soon as those before it are done.
    fn list(
        &self,
        cases: &[Case],
        receiver: Receiver<(usize, Report)>,
        watch: &Watch,
    ) -> Result<Vec<Report>> {
        let mut waiting: BTreeMap<usize, Report> = BTreeMap::new();
        let mut reports: Vec<Report> = Vec::new();
        for (index, report) in receiver {
            waiting.insert(index, report);
            while let Some(report) = waiting.remove(&reports.len()) {
                let (earlier, case): (&[Case], &Case) = (&cases[..reports.len()], &cases[reports.len()]);
                let is_first: bool =
                    earlier.last().is_none_or(|before| !std::ptr::eq(before.suite, case.suite));
                let heading: String =
                    if is_first { console::bold(&plain(&case.suite.name)) + "\n" } else { String::new() };
                watch.suspend(|| console::print_styled(&(heading + &self.line(case.test, &report))))?;
                reports.push(report);
            }
        }
        Ok(reports)
    }

    fn line(&self, test: &Test, report: &Report) -> String {
        let (colour, verdict): (AnsiColor, &str) = if report.failures.is_empty() {
            (AnsiColor::Green, "ok    ")
        } else {
            (AnsiColor::Red, "FAILED")
        };
        let oracles: Vec<&str> = test.oracles.iter().chain(&self.run.oracle).map(String::as_str).collect();
        let oracles: String = if oracles.is_empty() {
            String::new()
        } else {
            format!(", oracle for {}", oracles.join(" and "))
        };
        let steps: String =
            report.steps.map(|steps| format!(" ({}{oracles})", counted(steps, "step"))).unwrap_or_default();
        let verdict: String = console::styled(Style::new().fg_color(Some(colour.into())), verdict);
        format!("  {verdict} {}{}\n", plain(&test.name), console::dim(&steps))
    }

    /// The failures of a test, and a command that looks closer.
    fn explain(&self, case: &Case, report: &Report) -> String {
        let heading: String =
            console::bold(&plain(&format!("---- {}: {} ----", case.suite.name, case.test.name)));
        let failures: Vec<String> = report.failures.iter().map(|failure| failure.render(true)).collect();
        let window: Option<String> = match (report.failures[0].step, report.steps) {
            (Some(step), _) => Some(format!("--start {} --count {LEAD_IN}", step.saturating_sub(LEAD_IN))),
            (None, Some(_)) if report.has_calls => Some("--calls --depth 1".to_owned()),
            (None, Some(steps)) => Some(format!("--count {}", steps.min(5 * LEAD_IN))),
            (None, None) => None,
        };
        let with = self
            .compile
            .with
            .iter()
            .map(|(name, choice)| format!(" --with {}", quoted(&format!("{name}={choice}"))));
        let oracles = self.run.oracle.iter().map(|name| format!(" --oracle {}", quoted(name)));
        let limit: Option<String> = self
            .run
            .max_steps
            .filter(|&steps| steps > watched::DEFAULT_MAX_STEPS)
            .map(|steps| format!(" --max-steps {steps}"));
        let flags: String = with.chain(oracles).chain(limit).collect();
        let (program, test): (String, String) = (quoted(&case.suite.name), quoted(&case.test.name));
        let calls: Option<String> =
            report.failures[0].own_depth.map(|depth| format!("--calls --depth {depth}"));
        let command = |part: String| format!("    tmc trace {program} --test {test}{flags} {part}\n");
        let commands: String = calls.into_iter().chain(window).map(command).collect();
        let closer: &str = if commands.is_empty() { "" } else { "\n  to look closer:\n" };
        format!("\n{heading}\n{}{closer}{commands}", failures.join("\n"))
    }
}
