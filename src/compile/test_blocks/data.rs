//! A `test` block, as data for whoever runs it.

use std::ops::Range;
use std::sync::Arc;

use crate::formula::Formula;
use crate::source::SourceFile;

/// In a test's formula, 1 if the machine accepted and 0 if it rejected.
pub const ACCEPTED: &str = "accepted";

#[derive(Debug, Clone)]
pub struct Test {
    pub name: String,
    pub file: Arc<SourceFile>,
    /// Where its name is.
    pub range: Range<usize>,
    pub with: Vec<(String, String)>,
    pub oracles: Vec<String>,
    /// The names such as `T.M` that need a row of the ledger.
    pub rows: Vec<String>,
    /// Values, ranges and ties, spelled as for a sweep. The ranges come first.
    pub given: Vec<(String, String)>,
    /// The names in `given` that are no inputs.
    pub sizes: Vec<String>,
    /// Whether `given` holds more than values for inputs.
    pub is_tied: bool,
    /// Whether it stands for many inputs.
    pub has_ranges: bool,
    /// How many of those to start from, if it says.
    pub cases: Option<usize>,
    pub expectations: Vec<Expectation>,
    /// Whether it speaks of [`ACCEPTED`], so that to reject is no failure by itself.
    pub may_reject: bool,
}

#[derive(Debug, Clone)]
pub struct Expectation {
    pub range: Range<usize>,
    pub expected: Expected,
}

#[derive(Debug, Clone)]
pub enum Expected {
    /// An output's name, and its value spelled as on the command line.
    Output(String, String),
    /// A formula in the inputs and outputs alone, which holds whatever is plugged in.
    Holds(Formula),
    /// A formula that mentions steps, cells or the ledger.
    Costs(Formula),
    /// Without this, a test expects the machine to accept.
    Reject,
}
