//! `tmc test`.

mod explain;
mod listing;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, OnceLock};

use rayon::iter::{ParallelBridge, ParallelIterator};

use super::exit::Exit;
use super::flags::{self, CompileFlags, RunFlags};
use super::program::{self, Loaded};
use super::progress::{self, Watch};
use super::{console, files, watched};
use crate::compile::{CompileOptions, Program, Test, compile};
use crate::error::{Diagnostic, Error, Result, did_you_mean};
use crate::inspect::{DEFAULT_MAX_STEPS, Effort, MAX_CASES, Pairs, Report, check_size, run_test};
use crate::machine::Machine;
use crate::measure::layout::plain;
use crate::run::RunOptions;
use explain::Invocation;

const EXAMPLES: &str = "\
A run stops after 1e9 steps, unless --max-steps says otherwise.

A test whose `given` has a range is tried on many inputs. That can refute a claim, and never proves it.

Examples:
  tmc test mine.tm
  tmc test                                 every .tm file below this folder
  tmc test programs -k zero                the tests with `zero` in their names
  tmc test multiply --with M=mine.tm       a bundled program's tests, on your multiplier
  tmc test mine.tm --seed 7 --cases 5000   other inputs, and more of them
  tmc test mine.tm --test linear n=1..4096 one test, with another value or range in its `given`";

/// Runs `test` blocks, checking assertions, heads, scratch tapes and black boxes
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// .tm files, folders, or names of bundled programs [default: .]; with --test, also NAME=VALUE
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Runs only the tests that have this text in their names
    #[arg(short = 'k', long, value_name = "TEXT")]
    filter: Option<String>,
    /// Runs only the test of just this name
    #[arg(long, value_name = "NAME", conflicts_with = "filter", allow_hyphen_values = true)]
    test: Option<String>,
    /// Chooses the inputs of tests with ranges
    #[arg(long, value_name = "N", value_parser = flags::count, default_value = "0")]
    seed: u64,
    /// How many inputs a test with ranges starts from, up to 100000 [default: its own `cases`, or 200 to 2000]
    #[arg(long, value_name = "N", value_parser = flags::count)]
    cases: Option<u64>,
    /// Also lists how much of each of the library's cost bounds was used
    #[arg(long)]
    bounds: bool,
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

/// A test that is to be run, with the values of the command line in its `given`.
struct Job<'a> {
    suite: &'a Suite,
    test: Test,
}

/// A suite's name, the choices for its parameters and its further rows. Tests with the same key share a machine.
type Key<'a> = (&'a str, Vec<(String, String)>, Vec<String>);

/// Compiled by the first test that needs it, and freed by the last.
type Compiled = Arc<OnceLock<Result<Machine>>>;

impl Args {
    pub(super) fn execute(self) -> Result<Exit> {
        let effort = self.effort()?;
        let (paths, values) = self.items();
        let (suites, mut exit) = load(&paths)?;
        let all =
            || suites.iter().flat_map(|suite| suite.program.tests().iter().map(move |test| (suite, test)));
        let jobs: Vec<Job> = all()
            .filter(|(_, test)| self.is_chosen(test))
            .map(|(suite, test)| Job { suite, test: watched::narrowed(test, &values) })
            .collect();
        if jobs.is_empty() {
            let names = all().map(|(_, test)| test.name.as_str()).collect();
            return if exit == Exit::Success { Err(self.nothing_to_run(names).into()) } else { Ok(exit) };
        }
        jobs.iter().try_for_each(|job| check_size(&job.test))?;
        if !self.holds_to_costs() {
            console::note("formulas about counts are not checked, as `--with` and `--oracle` change those");
        }

        let watch: Watch = Watch::start();
        let mut options: RunOptions = watch.options(self.run.options());
        options.max_steps.get_or_insert(DEFAULT_MAX_STEPS);
        let (sender, receiver) = mpsc::channel();
        let reports: Vec<Report> = std::thread::scope(|scope| {
            scope.spawn(|| self.run_all(&jobs, &options, effort, sender));
            self.list(&jobs, receiver, &watch)
        })?;
        drop(watch);

        let invocation = Invocation { compile: &self.compile, run: &self.run, effort, values: &values };
        for (job, report) in jobs.iter().zip(&reports).filter(|(_, report)| !report.failures.is_empty()) {
            console::print_styled(&invocation.explain(&job.suite.name, &job.test, report))?;
            exit = exit.max(if report.is_limit() { Exit::Limit } else { Exit::Failed });
        }
        console::print(&summary(&reports, all().count()))?;
        Ok(if progress::is_interrupted() { Exit::Interrupted } else { exit })
    }

    fn effort(&self) -> Result<Effort> {
        match self.cases {
            Some(0) => Err(Error::invalid("`--cases` must be at least 1")),
            Some(cases) if cases > MAX_CASES as u64 => {
                Err(Diagnostic::error(format!("`--cases {cases}` is past the limit of {MAX_CASES}"))
                    .hint("for more inputs, run again with another `--seed`")
                    .into_limit())
            }
            cases => Ok(Effort { seed: self.seed, cases: cases.map(|cases| cases as usize) }),
        }
    }

    /// The paths, and the values for the `given` of the test that `--test` names.
    fn items(&self) -> (Vec<&Path>, Pairs) {
        let (mut paths, mut values): (Vec<&Path>, Pairs) = (Vec::new(), Vec::new());
        for path in &self.paths {
            match path.to_str().and_then(|text| flags::pair(text).ok()) {
                Some(pair) if self.test.is_some() && !pair.0.contains(['/', '\\']) && !path.exists() => {
                    values.push(pair)
                }
                _ => paths.push(path),
            }
        }
        if paths.is_empty() {
            paths.push(Path::new("."));
        }
        (paths, values)
    }

    fn is_chosen(&self, test: &Test) -> bool {
        self.filter.as_ref().is_none_or(|text| test.name.contains(text))
            && self.test.as_ref().is_none_or(|name| test.name == *name)
    }

    fn nothing_to_run(&self, names: Vec<&str>) -> Diagnostic {
        let hint = |text: &str| did_you_mean(text, names.iter().take(20).copied());
        match (&self.filter, &self.test) {
            (Some(text), _) if !names.is_empty() => {
                Diagnostic::error(format!("no test has `{text}` in its name")).hint(hint(text))
            }
            (_, Some(name)) if !names.is_empty() => {
                Diagnostic::error(format!("no test is called `{name}`")).hint(hint(name))
            }
            _ => Diagnostic::error("there are no tests to run")
                .hint("add one below the machine, such as `test \"small\" { given x = 3; expect z = 9; }`")
                .hint("`tmc run --checked` makes the same checks on any input"),
        }
    }

    fn holds_to_costs(&self) -> bool {
        self.compile.with.is_empty() && self.run.oracle.is_empty()
    }

    fn run_all(&self, jobs: &[Job], options: &RunOptions, effort: Effort, sender: Sender<(usize, Report)>) {
        let mut machines: BTreeMap<Key, Compiled> = BTreeMap::new();
        let mut waiting: Vec<(&Job, CompileOptions, Compiled)> = Vec::new();
        for job in jobs {
            let choices = watched::checked_options(&self.compile, &self.run, Some(&job.test));
            let key: Key = (&job.suite.name, choices.with.clone(), choices.rows.clone());
            waiting.push((job, choices, machines.entry(key).or_default().clone()));
        }
        drop(machines);
        let started = waiting.into_iter().enumerate().take_while(|_| !progress::is_interrupted());
        started.par_bridge().for_each(|(index, (Job { suite, test }, choices, compiled))| {
            let machine = compiled.get_or_init(|| compile(&suite.program, &choices));
            let report = machine.as_ref().map_err(Error::clone).and_then(|machine| {
                let ties = watched::ties(test, machine)?;
                run_test(test, machine, ties.as_ref(), options, self.holds_to_costs(), effort)
            });
            // The receiver is gone only if standard output has failed.
            let _ = sender.send((index, report.unwrap_or_else(|error| Report::refused(test, error))));
        });
    }

    /// Prints a line for each test, in the order of the files, as soon as those before it are done.
    fn list(&self, jobs: &[Job], receiver: Receiver<(usize, Report)>, watch: &Watch) -> Result<Vec<Report>> {
        let mut waiting: BTreeMap<usize, Report> = BTreeMap::new();
        let mut reports: Vec<Report> = Vec::new();
        let mut warned: HashSet<Vec<(String, usize)>> = HashSet::new();
        for (index, report) in receiver {
            waiting.insert(index, report);
            while let Some(report) = waiting.remove(&reports.len()) {
                let (earlier, job) = (&jobs[..reports.len()], &jobs[reports.len()]);
                let is_first = earlier.last().is_none_or(|before| !std::ptr::eq(before.suite, job.suite));
                let heading =
                    if is_first { console::bold(&plain(&job.suite.name)) + "\n" } else { String::new() };
                let lines = listing::lines(&job.test, &report, &self.run.oracle, self.bounds);
                watch.suspend(|| {
                    let printed = console::print_styled(&(heading + &lines));
                    report
                        .warnings
                        .iter()
                        .filter(|warning| warned.insert(warning.places()))
                        .for_each(watched::tell);
                    printed
                })?;
                reports.push(report);
            }
        }
        Ok(reports)
    }
}

/// A file that does not load is reported, and the others are still tested.
fn load(paths: &[&Path]) -> Result<(Vec<Suite>, Exit)> {
    let (mut suites, mut exit): (Vec<Suite>, Exit) = (Vec::new(), Exit::Success);
    for given in paths {
        for path in files::sources(given)? {
            let path: &Path = path.strip_prefix(".").unwrap_or(&path);
            match program::load(path, None) {
                Ok(Loaded::Source(program)) => {
                    suites.push(Suite { name: path.display().to_string(), program: *program })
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

fn summary(reports: &[Report], all: usize) -> String {
    let failed = reports.iter().filter(|report| !report.failures.is_empty()).count();
    let is_cut_short = |report: &&Report| report.search.as_ref().is_some_and(|search| search.is_interrupted);
    let cut_short = reports.iter().filter(is_cut_short).count();
    let mut text = format!("\n{} passed, {failed} failed", reports.len() - failed - cut_short);
    for (count, words) in [(cut_short, "interrupted"), (all - reports.len(), "not run")] {
        if count > 0 {
            text += &format!(", {count} {words}");
        }
    }
    text + "\n"
}
