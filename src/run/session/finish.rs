//! Runs to the end.

use super::advance::{Session, Stop};
use crate::error::Result;
use crate::run::outcome::Outcome;

impl Session<'_> {
    /// Runs to the end, past any hooks.
    pub fn finish(mut self) -> Result<Outcome> {
        let status = loop {
            if let Stop::End(status) = self.advance(u64::MAX)? {
                break status;
            }
        };
        Ok(Outcome {
            status,
            state: self.machine.state(self.now.state).name.clone(),
            steps: self.now.steps,
            steps_outside: self.accounts.steps_outside(self.now.steps),
            cells: self.cells(),
            ledger: self.ledger(),
            state_id: self.now.state,
            site: self.site(),
            stuck: self.stuck(),
            tapes: self.now.into_tapes(),
        })
    }
}
