//! Tries to refute a test with ranges: on planned inputs, and then near those that came closest to a bound.
//!
//! The inputs are ranked, and the first that fails is the one reported. So the result depends on the seed
//! alone, and not on the threads.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fastrand::Rng;
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::climb::climb;
use super::judge::Trial;
use super::plan::{Recipe, USUAL_CASES, recipes};
use super::report::{Report, Search, Use};
use super::shrink::shrink;
use super::space::{Case, Space};
use super::tally::Tally;
use crate::compile::Expected;
use crate::error::{Diagnostic, Error, ErrorKind, Result, Severity};
use crate::inspect::failure::Failure;
use crate::run::{Progress, RunOptions};

/// The most bounds of one test that are climbed towards.
const MOST_CLIMBED: usize = 8;
/// Shrinking ends after this many runs, or this many steps unless that is less than ten failing runs.
const SHRINKING: (u64, u64) = (2000, 100_000_000);

/// How hard to try.
#[derive(Debug, Clone, Copy, Default)]
pub struct Effort {
    pub seed: u64,
    /// In place of the test's own number.
    pub cases: Option<usize>,
}

pub fn search(trial: Trial, space: &Space, effort: Effort) -> Result<Report> {
    let mut rng = Rng::with_seed(effort.seed);
    // A range that leads past the limits on inputs is refused before any time is spent.
    let largest = space.extents().iter().map(|extent| extent - 1).collect();
    if let Err(error) = space.case(&largest, 0)
        && error.kind() == ErrorKind::Limit
    {
        return Err(error);
    }
    let cases = effort.cases.or(trial.test.cases);
    let mut plan = recipes(space, cases, &mut rng);
    let searcher = Searcher {
        trial,
        space,
        found: Mutex::default(),
        first_failed: Arc::new(AtomicUsize::new(usize::MAX)),
        steps: AtomicU64::new(0),
        is_interrupted: AtomicBool::new(false),
    };
    let mut planned = searcher.follow(&plan);
    let runs = plan.len();
    // A few inputs may all be such as the machine excludes.
    if cases.is_some_and(|cases| cases < USUAL_CASES.0) && !searcher.is_over(runs) && searcher.is_empty() {
        plan = recipes(space, None, &mut rng);
        planned = searcher.follow(&plan);
    }
    if !searcher.is_over(plan.len()) {
        searcher.climb(plan.len(), runs, &planned, &mut rng);
    }
    searcher.conclude()
}

struct Searcher<'a> {
    trial: Trial<'a>,
    space: &'a Space<'a>,
    found: Mutex<Found>,
    /// The rank of the first input that has failed. Later ones need not be run.
    first_failed: Arc<AtomicUsize>,
    /// Of all runs, for the progress line.
    steps: AtomicU64,
    is_interrupted: AtomicBool,
}

#[derive(Default)]
struct Found {
    tally: Tally,
    counted: HashSet<u64>,
    /// The first that failed, or that could not be made.
    failed: Option<Result<(Case, Report)>>,
    /// Why an input was refused, if one was.
    refusal: Option<Error>,
}

enum Tried {
    /// With whether the input meets the machine's assumptions.
    Ran(Report, bool),
    Refused(Error),
    Interrupted,
}

impl Searcher<'_> {
    /// Gives the fingerprints of the inputs.
    fn follow(&self, recipes: &[Recipe]) -> HashSet<u64> {
        let mut seen: HashSet<u64> = HashSet::new();
        let waiting = recipes.iter().enumerate().take_while(|&(rank, _)| !self.is_over(rank));
        let cases = waiting
            .map(|(rank, recipe)| (rank, recipe.make(self.space)))
            .filter(|(_, case)| case.as_ref().map_or(true, |case| seen.insert(case.fingerprint())));
        cases.par_bridge().for_each(|(rank, case)| match case {
            Ok(case) => drop(self.count(case, rank, rank >= recipes.len() * 3 / 4)),
            Err(error) => self.fail(rank, Err(error)),
        });
        seen
    }

    /// The climbs share `runs`, and rank after the `planned` inputs.
    fn climb(&self, planned: usize, runs: usize, seen: &HashSet<u64>, rng: &mut Rng) {
        let starts = self.found().tally.starts(MOST_CLIMBED);
        let runs = runs / starts.len().max(1);
        let climbs = starts.into_iter().enumerate().map(|(index, start)| (index, start, rng.fork()));
        climbs.par_bridge().for_each(|(index, start, mut rng)| {
            let mut ranks = planned + index * runs..;
            climb(self.space, ((*start.case).clone(), start.used.share), seen, runs, &mut rng, |case| {
                let rank = ranks.next().filter(|&rank| !self.is_over(rank))?;
                let uses = self.count(case.clone(), rank, false);
                Some(uses.iter().find(|used| used.bound == start.used.bound).map_or(-1.0, |used| used.share))
            });
        });
    }

    /// Runs an input and takes note of how it went. Gives what it used of each bound, if it passed.
    fn count(&self, case: Case, rank: usize, is_large: bool) -> Vec<Use> {
        let (first_failed, outer) = (self.first_failed.clone(), self.trial.options.progress.clone());
        let progress = move |progress: &Progress| match &outer {
            _ if first_failed.load(Relaxed) < rank => ControlFlow::Break(()),
            Some(outer) => outer(progress),
            None => ControlFlow::Continue(()),
        };
        let options = RunOptions { progress: Some(Arc::new(progress)), ..self.trial.options.clone() };
        let tried = self.run(&case, &options);
        // Two climbs may come to the same input.
        let fresh = u64::from(self.found().counted.insert(case.fingerprint()));
        match tried {
            Tried::Ran(report, is_assumed) if report.failures.is_empty() => {
                let tally = &mut self.found().tally;
                tally.search.tried += fresh;
                tally.search.unassumed += if is_assumed { 0 } else { fresh };
                tally.add(&Arc::new(case), rank, is_large, report.steps.unwrap_or(0), &report.uses);
                return report.uses;
            }
            Tried::Ran(report, _) => self.fail(rank, Ok((case, report))),
            Tried::Refused(error) => {
                let mut found = self.found();
                found.tally.search.refused += fresh;
                if rank == 0 || found.refusal.is_none() {
                    found.refusal = Some(error);
                }
            }
            Tried::Interrupted => {}
        }
        Vec::new()
    }

    fn run(&self, case: &Case, options: &RunOptions) -> Tried {
        let tried = match case.arguments().bind(self.space.machine) {
            Ok(binding) => {
                let costs = self.trial.costs && binding.is_assumed;
                let mut report = Trial { options, costs, ..self.trial }.run(&binding, &case.numbers);
                for mut warning in report.warnings.drain(..) {
                    warning.message.severity = Severity::Error;
                    report.failures.push(warning);
                }
                self.steps.fetch_add(steps_taken(&report), Relaxed);
                Tried::Ran(report, binding.is_assumed)
            }
            Err(error) => Tried::Refused(error),
        };
        let progress = Progress { steps: self.steps.load(Relaxed), procedure: &self.trial.test.name };
        if self.trial.options.progress.as_ref().is_some_and(|tell| tell(&progress).is_break()) {
            self.is_interrupted.store(true, Relaxed);
            if matches!(&tried, Tried::Ran(report, _) if report.is_limit()) {
                return Tried::Interrupted;
            }
        }
        tried
    }

    fn fail(&self, rank: usize, failed: Result<(Case, Report)>) {
        let mut found = self.found();
        if self.first_failed.fetch_min(rank, Relaxed) > rank {
            found.failed = Some(failed);
        }
    }

    fn is_over(&self, rank: usize) -> bool {
        self.first_failed.load(Relaxed) < rank || self.is_interrupted.load(Relaxed)
    }

    /// Whether no input so far has been held to all that the test expects.
    fn is_empty(&self) -> bool {
        let mut expected = self.trial.test.expectations.iter().map(|expectation| &expectation.expected);
        let has_bounds = self.trial.costs && expected.any(|expected| matches!(expected, Expected::Costs(_)));
        let search = &self.found().tally.search;
        search.tried == if has_bounds { search.unassumed } else { 0 }
    }

    fn found(&self) -> MutexGuard<'_, Found> {
        self.found.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn conclude(&self) -> Result<Report> {
        let is_empty = self.is_empty();
        let Found { tally, failed, refusal, .. } = std::mem::take(&mut *self.found());
        if let Some(failed) = failed {
            let (first, mut report) = failed?;
            // Each run that fails by reaching a limit would take as long as that limit.
            let case =
                if report.is_limit() { first.clone() } else { self.shrink(first.clone(), &mut report) };
            let search =
                Search { refutation: Some(case.pairs()), is_shrunk: case != first, ..Search::default() };
            return Ok(Report { search: Some(search), ..report });
        }
        let search = Search { is_interrupted: self.is_interrupted.load(Relaxed), ..tally.finish() };
        match refusal {
            _ if search.is_interrupted => {}
            Some(mut refusal) if search.tried == 0 => {
                refusal.diagnostics[0].title.insert_str(0, "the machine takes none of the test's inputs: ");
                return Err(refusal);
            }
            // With no range left, this is one input that is being run again.
            _ if is_empty && !self.space.extents().is_empty() => {
                return Err(Diagnostic::error("every input of the test breaks an `assume` of the machine")
                    .hint("formulas about counts are not checked on such an input, so these never were")
                    .into());
            }
            _ => {}
        }
        Ok(Report { search: Some(search), ..Report::default() })
    }

    /// Keeps to inputs that fail at the same place, and leaves the report of the last in `report`.
    fn shrink(&self, case: Case, report: &mut Report) -> Case {
        let place = |failure: &Failure| failure.places().into_iter().next();
        let wanted = place(&report.failures[0]);
        let mut options: RunOptions = self.trial.options.clone();
        let ample = steps_taken(report).saturating_mul(4).max(1_000_000);
        options.max_steps = Some(options.max_steps.map_or(ample, |limit| limit.min(ample)));
        let (mut runs, mut steps) = (SHRINKING.0, SHRINKING.1.max(steps_taken(report).saturating_mul(10)));
        shrink(self.space, case, |case| {
            runs = runs.checked_sub(1).filter(|_| steps > 0 && !self.is_interrupted.load(Relaxed))?;
            let Tried::Ran(smaller, _) = self.run(case, &options) else { return Some(false) };
            steps = steps.saturating_sub(steps_taken(&smaller));
            let fails =
                !smaller.is_limit() && smaller.failures.iter().any(|failure| place(failure) == wanted);
            if fails {
                *report = smaller;
            }
            Some(fails)
        })
    }
}

fn steps_taken(report: &Report) -> u64 {
    report.steps.or_else(|| report.failures.first()?.step).unwrap_or(0)
}
