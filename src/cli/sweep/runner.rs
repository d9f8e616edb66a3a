//! Runs the points that have no result yet, several at once.

use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::iter::{ParallelBridge, ParallelIterator};

use super::journal::Journal;
use super::verify;
use crate::cli::exit::Exit;
use crate::cli::progress::{Watch, is_interrupted};
use crate::cli::{console, watched};
use crate::error::{Error, Result};
use crate::inspect::Failure;
use crate::measure::layout::{counted, grouped, plain};
use crate::measure::sweep::{Plan, Point, Record};
use crate::run::{RunOptions, Status};

/// The results in the plan's order, and the worst way in which a point ended.
pub fn run(plan: &Plan, journal: &Journal, jobs: Option<u16>) -> Result<(Vec<Record>, Exit)> {
    let stored = |point: &Point| journal.earlier.iter().rfind(|record| point.is_answered_by(record)).cloned();
    let mut results: Vec<Option<Record>> = plan.points.iter().map(stored).collect();
    let total: usize = results.len();
    let reused: usize = results.iter().flatten().inspect(|record| journal.add(record)).count();
    if reused > 0 {
        console::note(format!("{reused} of {} had a result already", counted(total as u64, "point")));
    }

    // Small points first, so that a sweep that is stopped early has the start of every curve.
    let mut waiting: Vec<usize> = (0..total).filter(|&index| results[index].is_none()).collect();
    waiting.sort_by_key(|&index| plan.points[index].size());
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.map_or(0, usize::from)).build();
    let pool: rayon::ThreadPool =
        pool.map_err(|error| Error::invalid(format!("cannot start the threads: {error}")))?;
    let watch: Watch = Watch::start();
    let done: Arc<AtomicUsize> = Arc::new(AtomicUsize::new(reused));
    let told = Told::default();
    let measure = |index: usize| {
        let (name, count): (String, Arc<AtomicUsize>) = (plain(&plan.points[index].describe()), done.clone());
        let progress = watch.callback(move |progress, _| {
            let (count, steps) = (count.load(Ordering::Relaxed), grouped(progress.steps));
            format!("{count} of {total} points done; {name} is at {steps} steps")
        });
        let mut messages: Vec<Failure> = Vec::new();
        let (record, error) = plan.points[index].record(|binding, variant| {
            let options = RunOptions { progress: Some(progress), ..variant.options.clone() };
            let ending;
            (ending, messages) = verify::run(binding, &options, variant.checked)?;
            Ok(ending)
        });
        if record.status == Status::Interrupted.name() {
            return None;
        }
        done.fetch_add(1, Ordering::Relaxed);
        watch.suspend(|| {
            error.iter().flat_map(|error| &error.diagnostics).for_each(console::tell);
            told.tell(&plan.points[index], &record, messages);
            journal.add(&record);
        });
        Some((index, record))
    };
    let started = waiting.into_iter().take_while(|_| !is_interrupted());
    let finished: Vec<(usize, Record)> = pool.install(|| started.par_bridge().filter_map(measure).collect());
    drop(watch);
    finished.into_iter().for_each(|(index, record)| results[index] = Some(record));

    let records: Vec<Record> = results.into_iter().flatten().collect();
    let exit: Exit = conclude(&records, total);
    Ok((records, exit))
}

/// The kinds of message that have been shown. What is amiss at many points is shown at the first.
#[derive(Default)]
struct Told(Mutex<HashSet<String>>);

impl Told {
    fn tell(&self, point: &Point, record: &Record, messages: Vec<Failure>) {
        for mut failure in messages {
            let place = failure.message.labels.first().map(|label| (&label.file.name, &label.range));
            let kind = format!("{} {:?} {place:?}", record.status, failure.message.severity);
            if self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(kind) {
                failure.message.title.insert_str(0, &format!("at {}: ", plain(&point.describe())));
                watched::tell(&failure);
            }
        }
    }
}

/// Counts the points that went wrong, whether they were run now or collected.
pub fn faults(records: &[Record]) -> Exit {
    let mut exit = Exit::Success;
    for (status, words, worst) in [
        ("wrong", "the machine went wrong", Exit::Failed),
        ("malformed", "an output is malformed", Exit::Invalid),
    ] {
        let count = records.iter().filter(|record| record.status == status).count() as u64;
        if count > 0 {
            console::note(format!("{words} at {}, which the fit leaves out", counted(count, "point")));
            exit = worst;
        }
    }
    exit
}

fn conclude(records: &[Record], total: usize) -> Exit {
    let count = |status: &str| records.iter().filter(|record| record.status == status).count() as u64;
    if count("limit") > 0 {
        console::note(format!(
            "{} reached a limit: see `--max-steps` and `--max-memory`",
            counted(count("limit"), "point")
        ));
    }
    if count("stuck") > 0 {
        console::note(format!(
            "the machine was stuck at {}: `tmc run` shows where",
            counted(count("stuck"), "point")
        ));
    }
    if records.len() < total {
        console::note(format!(
            "interrupted with {} of {total} points done. A sweep with `-o FILE.jsonl` resumes from there",
            records.len()
        ));
        return Exit::Interrupted;
    }
    let exits: [(&str, Exit); 4] = [
        ("limit", Exit::Limit),
        ("error", Exit::Invalid),
        ("stuck", Exit::Failed),
        ("rejected", Exit::Failed),
    ];
    exits.into_iter().find(|(status, _)| count(status) > 0).map_or(Exit::Success, |(_, exit)| exit)
}
