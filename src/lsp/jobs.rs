//! The work that can take long, and so is done beside the server: building a table, and running tests.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lsp_server::RequestId;

use super::protocol::{Answer, guarded};
use crate::compile::{CompileOptions, Program, compile};
use crate::error::Diagnostic;
use crate::inspect::TestResult;
use crate::run::RunOptions;
use crate::values::Arguments;

/// Says whether a job is still wanted.
#[derive(Clone, Default)]
pub struct Ticket(Arc<AtomicBool>);

impl Ticket {
    pub fn withdraw(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_withdrawn(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

pub struct Job {
    pub(super) path: PathBuf,
    pub(super) program: Program,
    /// Withdrawn when the file or one of its imports changes.
    pub(super) revision: Ticket,
    pub(super) task: Task,
}

pub enum Task {
    Compile(CompileOptions),
    Test(TestRun),
}

pub struct TestRun {
    pub request: RequestId,
    pub ticket: Ticket,
    /// Without this, all are run.
    pub name: Option<String>,
}

pub struct Finished {
    pub(super) path: PathBuf,
    pub(super) revision: Ticket,
    pub(super) outcome: Outcome,
}

pub enum Outcome {
    Compiled(Vec<Diagnostic>),
    Tested(TestRun, Answer<Vec<TestResult>>),
}

impl Job {
    pub fn run(self) -> Finished {
        let Job { path, program, revision, task } = self;
        let outcome = match task {
            Task::Test(run) => {
                let results = guarded(|| Ok(test(&program, &run)));
                Outcome::Tested(run, results)
            }
            Task::Compile(_) if revision.is_withdrawn() => Outcome::Compiled(Vec::new()),
            Task::Compile(options) => {
                Outcome::Compiled(guarded(|| Ok(check(&program, &options))).unwrap_or_default())
            }
        };
        Finished { path, revision, outcome }
    }
}

/// The errors of `tmc check` that take a table to find.
fn check(program: &Program, options: &CompileOptions) -> Vec<Diagnostic> {
    let checked = compile(program, options).and_then(|machine| {
        if machine.signature.example.is_empty() {
            return Ok(());
        }
        Arguments::new().bind(&machine).map(drop).map_err(|mut error| {
            error.diagnostics[0].title.insert_str(0, "in the example: ");
            error
        })
    });
    checked.err().map_or(Vec::new(), |error| error.diagnostics)
}

fn test(program: &Program, run: &TestRun) -> Vec<TestResult> {
    let ticket = run.ticket.clone();
    let options = RunOptions {
        progress: Some(Arc::new(move |_| match ticket.is_withdrawn() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        })),
        ..RunOptions::default()
    };
    let is_chosen =
        |name: &str| !run.ticket.is_withdrawn() && run.name.as_ref().is_none_or(|wanted| wanted == name);
    program.run_tests_if(is_chosen, &options)
}
