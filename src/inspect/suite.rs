//! Runs a program's tests for the public interface and for an editor.

use std::fmt;
use std::path::Path;

use super::check::DEFAULT_MAX_STEPS;
use super::test::{Effort, Report, check_size, run_test};
use crate::compile::{CompileOptions, Program, Test, compile};
use crate::error::{Diagnostic, Error, Result};
use crate::machine::Machine;
use crate::measure::sweep::Ties;
use crate::run::RunOptions;
use crate::source::cut;
use crate::wording::counted;

/// A longer value of the input that refutes a test is cut short.
const LONGEST_VALUE: usize = 200;

/// What came of one `test` block.
///
/// `Display` gives one line, such as `ok: three ones (17 steps)`, and below it any failures and warnings.
pub struct TestResult {
    name: String,
    oracles: Vec<String>,
    report: Report,
}

impl Program {
    /// Runs the `test` blocks of the program's own file in order, with the checks of `tmc test`. A run stops
    /// after 10⁹ steps, unless `options` has a limit of its own.
    ///
    /// ```
    /// let source = r#"machine mark { output x: nat; step x <- 1; } test "one" { expect x = 1; }"#;
    /// let results = tmc::Program::from_source(source)?.run_tests(&tmc::RunOptions::default());
    /// assert!(results[0].passed());
    /// assert_eq!(results[0].to_string(), "ok: one (2 steps)");
    /// # Ok::<(), tmc::Error>(())
    /// ```
    pub fn run_tests(&self, options: &RunOptions) -> Vec<TestResult> {
        self.run_tests_if(|_| true, options)
    }

    /// `is_chosen` is asked of each name when its turn comes.
    pub(crate) fn run_tests_if(
        &self,
        is_chosen: impl Fn(&str) -> bool,
        options: &RunOptions,
    ) -> Vec<TestResult> {
        let mut options = options.clone();
        options.max_steps.get_or_insert(DEFAULT_MAX_STEPS);
        let mut compiled: Option<(&Test, Result<Machine>)> = None;
        let mut results = Vec::new();
        for test in self.tests().iter().filter(|test| is_chosen(&test.name)) {
            compiled = compiled.filter(|(last, _)| (&last.with, &last.rows) == (&test.with, &test.rows));
            let (_, machine) = compiled.get_or_insert_with(|| {
                let (with, rows) = (test.with.clone(), test.rows.clone());
                (
                    test,
                    compile(self, &CompileOptions { with, rows, checked: true, ..CompileOptions::default() }),
                )
            });
            let report = machine
                .as_ref()
                .map_err(Error::clone)
                .and_then(|machine| self.run_on(machine, test, &options));
            let report = report.unwrap_or_else(|error| Report::refused(test, error));
            let oracles = test.oracles.iter().chain(&options.oracles).cloned().collect();
            results.push(TestResult { name: test.name.clone(), oracles, report });
        }
        results
    }

    fn run_on(&self, machine: &Machine, test: &Test, options: &RunOptions) -> Result<Report> {
        check_size(test)?;
        let read = |path: &str| {
            let text = self.files().read(Path::new(path))?;
            text.ok_or_else(|| Error::invalid(format!("cannot read {path}: there is no such file")))
        };
        let ties = test.is_tied.then(|| Ties::parse(&test.given, &[machine], read)).transpose()?;
        // Further oracles change the counts.
        run_test(test, machine, ties.as_ref(), options, options.oracles.is_empty(), Effort::default())
    }
}

impl TestResult {
    /// The text after `test`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it ran to its end, and every check and expectation held.
    pub fn passed(&self) -> bool {
        self.report.failures.is_empty()
            && self.report.search.as_ref().is_none_or(|search| !search.is_interrupted)
    }

    /// Why it failed. For a test with ranges, each message has the input as a hint.
    pub fn failures(&self) -> Vec<Diagnostic> {
        let mut messages: Vec<_> =
            self.report.failures.iter().map(|failure| failure.message.clone()).collect();
        messages.iter_mut().for_each(|message| message.hints.extend(self.refutation()));
        messages
    }

    fn refutation(&self) -> Option<String> {
        let input = self.report.search.as_ref()?.refutation.as_ref()?;
        let pairs: Vec<_> =
            input.iter().map(|(name, value)| format!("{name} = {}", cut(value, LONGEST_VALUE))).collect();
        Some(format!("refuted by {}", pairs.join(", ")))
    }

    pub(crate) fn headline(&self) -> String {
        let count = match &self.report.search {
            Some(search) => self.refutation().or_else(|| Some(counted(search.tried, "input"))),
            None => self.report.steps.map(|steps| counted(steps, "step")),
        };
        let mut facts = Vec::from_iter(count);
        if !self.oracles.is_empty() {
            facts.push(format!("oracle for {}", self.oracles.join(" and ")));
        }
        let facts = if facts.is_empty() { String::new() } else { format!(" ({})", facts.join(", ")) };
        format!("{}: {}{facts}", if self.passed() { "ok" } else { "FAILED" }, self.name)
    }
}

impl fmt::Display for TestResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.headline())?;
        let mut details = self.report.failures.iter().chain(&self.report.warnings);
        details.try_for_each(|detail| write!(f, "\n{}", detail.render(false).trim_end()))
    }
}

impl fmt::Debug for TestResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TestResult").field(&self.headline()).finish()
    }
}
