//! How a call falls short of its contract.

use crate::error::Diagnostic;
use crate::formula::EvalError;
use crate::machine::Clause;

pub type Judged<T = ()> = Result<T, Box<Breach>>;

#[derive(Debug, Clone, Default)]
pub struct Breach {
    /// Such as `the number has a high zero`, or `it gives z = 5, but x * y = 6`.
    pub fault: String,
    /// The tape of the contract that does not hold what it should, if that is the fault.
    pub tape: Option<usize>,
    pub clause: Option<Clause>,
    /// The values of the clause's names, such as `len(x) = 3`.
    pub measures: String,
    /// Whether the call could not be judged, as that is too much work.
    pub is_limit: bool,
}

impl Breach {
    #[cold]
    pub fn new(fault: impl Into<String>) -> Box<Breach> {
        Box::new(Breach { fault: fault.into(), ..Breach::default() })
    }

    #[cold]
    pub fn on_tape(tape: usize, fault: impl Into<String>) -> Box<Breach> {
        Box::new(Breach { fault: fault.into(), tape: Some(tape), ..Breach::default() })
    }

    #[cold]
    pub(super) fn undefined(formula: &str, error: &EvalError) -> Box<Breach> {
        let fault = format!("`{formula}` has no value, as {error}");
        Box::new(Breach { fault, is_limit: error.is_limit(), ..Breach::default() })
    }

    /// Points a message at the clause, and gives the values that it was judged on.
    pub fn explain(&self, mut message: Diagnostic) -> Diagnostic {
        if let Some((file, range)) = self.clause.as_ref().and_then(|clause| clause.source.as_ref()) {
            message = message.label(file, range.clone(), "declared here");
        }
        if !self.measures.is_empty() {
            message = message.hint(format!("here {}", self.measures));
        }
        message
    }
}
