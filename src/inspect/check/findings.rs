//! What a checked run finds, short of a failure.

use crate::error::Severity;
use crate::inspect::failure::Failure;
use crate::machine::Clause;
use crate::run::spec::{Gauge, Use};

/// Wording a warning may take another run, and later ones mostly follow from the first.
const MOST_WARNINGS: usize = 20;

#[derive(Debug, Clone, Default)]
pub struct Findings {
    /// Breaches of what the bundled library declares, one for each place.
    pub warnings: Vec<Failure>,
    /// One for each cost bound that was judged.
    pub shares: Vec<Share>,
    /// How often the run left the engine to make checks.
    #[cfg(test)]
    pub stops: u64,
}

/// How much of one bound was used, over all calls of its procedure.
#[derive(Debug, Clone)]
pub struct Share {
    pub procedure: String,
    pub clause: Clause,
    pub is_bundled: bool,
    /// Whether it is a bound of the machine itself.
    pub is_machine: bool,
    pub calls: u64,
    /// The call that used the largest share.
    pub most: Use,
    /// The same, among the calls whose bound is within a factor of two of the largest.
    pub at_largest: Use,
}

impl Share {
    pub(super) fn new(procedure: &str, clause: &Clause, is_bundled: bool, gauge: Gauge) -> Share {
        let Gauge { calls, most, at_largest } = gauge;
        Share {
            procedure: procedure.to_owned(),
            clause: clause.clone(),
            is_bundled,
            is_machine: false,
            calls,
            most,
            at_largest,
        }
    }
}

impl Findings {
    /// Older programs call the library, and must go on passing. So a breach of what it declares is
    /// a warning, and any other is a failure.
    #[cold]
    pub(super) fn report(
        &mut self,
        is_bundled: bool,
        word: impl FnOnce() -> Failure,
    ) -> Result<(), Box<Failure>> {
        if !is_bundled {
            return Err(word().into());
        }
        if self.warnings.len() < MOST_WARNINGS {
            let mut warning = word();
            warning.message.severity = Severity::Warning;
            let places = |failure: &Failure| -> Vec<_> {
                failure
                    .message
                    .labels
                    .iter()
                    .map(|label| (label.file.name.clone(), label.range.clone()))
                    .collect()
            };
            if self.warnings.iter().all(|earlier| places(earlier) != places(&warning)) {
                self.warnings.push(warning);
            }
        }
        Ok(())
    }

    /// The first warning may well be the cause of a failure.
    pub(super) fn add_context(&self, mut failure: Failure) -> Failure {
        if let Some(first) = self.warnings.first() {
            let place =
                first.message.labels.first().map(|label| {
                    format!(", at {}:{}", label.file.name, label.file.line_of(label.range.start))
                });
            failure.message.hints.push(format!(
                "before that{}, {}",
                place.unwrap_or_default(),
                first.message.title
            ));
        }
        failure
    }
}
