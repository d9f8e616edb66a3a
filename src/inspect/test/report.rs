//! What came of a test.

use crate::compile::Test;
use crate::error::{Diagnostic, Error, ErrorKind};
use crate::inspect::failure::Failure;

/// An input, as the `NAME=VALUE` pairs that narrow its test down to it.
pub type Pairs = Vec<(String, String)>;

#[derive(Default)]
pub struct Report {
    /// The steps of a run that halted.
    pub steps: Option<u64>,
    /// Empty if the test passed.
    pub failures: Vec<Failure>,
    /// The declarations of the library that the run broke.
    pub warnings: Vec<Failure>,
    /// Whether a trace of its calls would have anything in it.
    pub has_calls: bool,
    pub uses: Vec<Use>,
    /// For a test with ranges. The rest is then of the input that refutes it, if one does.
    pub search: Option<Search>,
}

#[derive(Default)]
pub struct Search {
    /// The inputs that were run, not counting those of shrinking.
    pub tried: u64,
    /// Those of them that break an `assume`, and so were held to no bound of the test or the machine.
    pub unassumed: u64,
    /// The inputs that break a `require`, and so were not run.
    pub refused: u64,
    /// The fewest and the most steps of a run.
    pub steps: Option<(u64, u64)>,
    /// For each bound, its largest use.
    pub closest: Vec<(Use, Pairs)>,
    pub refutation: Option<Pairs>,
    /// Whether that is smaller than the input that failed first.
    pub is_shrunk: bool,
    pub is_interrupted: bool,
}

/// How much of a bound one run used.
#[derive(Debug, Clone)]
pub struct Use {
    pub bound: Bound,
    /// Such as `90 of 120`.
    pub amounts: String,
    pub share: f64,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bound {
    pub owner: Owner,
    pub text: String,
}

/// Who states a bound, in the order that they are listed.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Owner {
    /// The expectation that starts at this byte.
    Test(usize),
    Machine,
    Procedure(String),
    Library(String),
}

impl Report {
    /// Of a test that could not be run, such as one whose inputs do not fit the machine.
    pub fn refused(test: &Test, error: Error) -> Report {
        let is_limit = error.kind() == ErrorKind::Limit;
        let failure = |message: Diagnostic| {
            let mut failure: Failure = match message.labels.is_empty() {
                true => message.label(&test.file, test.range.clone(), "in this test").into(),
                false => message.into(),
            };
            failure.is_limit = is_limit;
            failure
        };
        Report { failures: error.diagnostics.into_iter().map(failure).collect(), ..Report::default() }
    }

    pub fn is_limit(&self) -> bool {
        self.failures.iter().any(|failure| failure.is_limit)
    }
}
