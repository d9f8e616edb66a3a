//! Runs to the end, and notices a machine that goes round in a circle.
//!
//! Whenever the number of steps has doubled, the run is followed for a few single steps, to see
//! whether it comes back to just where it was. Those are a tiny share of all steps, and in time they
//! outnumber the steps of any circle.

use super::advance::{Session, Stop};
use crate::engine::Tape;
use crate::error::Result;
use crate::machine::{Event, StateId, Symbol};
use crate::run::outcome::{Limit, Outcome, Status};

const FIRST_LOOK: u64 = 1 << 16;
/// A look takes this fraction of the steps before it, but no fewer than the least.
const SHARE: u64 = 1 << 16;
const LEAST_STEPS: u64 = 1 << 8;
/// The most cells of all tapes that a look copies.
const MOST_CELLS: u64 = 1 << 24;

/// A tape's head, and all the cells that it can come to in a look.
struct Surroundings {
    head: i64,
    reach: i64,
    /// Those that have been used, from the cell `first` on. The others are blank.
    first: i64,
    cells: Vec<u8>,
}

impl Session<'_> {
    /// Runs to the end, past any hooks. Without a limit on its steps, a run that repeats a
    /// configuration ends too.
    pub fn run_to_end(&mut self) -> Result<Status> {
        let mut look = if self.max_steps == u64::MAX { self.steps().max(FIRST_LOOK) } else { u64::MAX };
        loop {
            match self.advance(look)? {
                Stop::End(status) => return Ok(status),
                Stop::Hook(_) => {}
                Stop::Reached => {
                    if let Some(period) = self.period((look / SHARE).max(LEAST_STEPS))? {
                        self.ended = Some(Status::Limit(Limit::Repeats { period }));
                    }
                    look = look.saturating_mul(2);
                }
            }
        }
    }

    /// As [`Self::run_to_end`].
    pub fn finish(mut self) -> Result<Outcome> {
        let status = self.run_to_end()?;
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

    /// Takes up to so many steps, and stops if the state, the heads and the tapes are as they were.
    fn period(&mut self, steps: u64) -> Result<Option<u64>> {
        let steps = steps.min(MOST_CELLS / 2 / self.tapes().len().max(1) as u64);
        let (started, state): (u64, StateId) = (self.steps(), self.state());
        let before: Vec<Surroundings> =
            self.tapes().iter().map(|tape| Surroundings::of(tape, steps)).collect();
        // A head that only returns to its place may have changed cells far away, which takes a while to see.
        let mut comparisons = 16 * steps;
        for _ in 0..steps {
            let event = self.upcoming().ok().and_then(|id| self.table.rule(id).event.as_ref());
            if self.step()?.is_some() {
                break;
            }
            if let Some(Event::Call { black_box: Some(call), .. }) = event
                && call.tapes.iter().any(|&tape| before[tape.index()].is_outgrown(self.tape(tape)))
            {
                break;
            }
            let pairs = || before.iter().zip(self.tapes());
            if self.state() != state
                || self.steps() == started
                || pairs().any(|(old, tape)| old.head != tape.head())
            {
                continue;
            }
            if pairs().all(|(old, tape)| old.is_same(tape, &mut comparisons)) {
                return Ok(Some(self.steps() - started));
            }
            if comparisons == 0 {
                break;
            }
        }
        Ok(None)
    }
}

impl Surroundings {
    fn of(tape: &Tape, steps: u64) -> Surroundings {
        let (head, reach): (i64, i64) = (tape.head(), steps as i64);
        let (first, cells): (i64, &[u8]) = tape.used_around_head(reach);
        Surroundings { head, reach, first, cells: cells.to_vec() }
    }

    fn symbol(&self, cell: i64) -> Symbol {
        let known: Option<&u8> =
            usize::try_from(cell - self.first).ok().and_then(|index| self.cells.get(index));
        known.map_or(Symbol::BLANK, |&symbol| Symbol(symbol))
    }

    /// Whether an oracle may have written past the copy, which would make the copy no proof.
    fn is_outgrown(&self, tape: &Tape) -> bool {
        (tape.head()..=self.head + self.reach).all(|cell| tape.symbol(cell) != Symbol::BLANK)
    }

    /// Compares from the head outwards, as that is where changes are likeliest.
    fn is_same(&self, tape: &Tape, comparisons: &mut u64) -> bool {
        let differs = |cell: i64| self.symbol(cell) != tape.symbol(cell);
        let found = (0..=self.reach).find(|&away| differs(self.head - away) || differs(self.head + away));
        *comparisons = comparisons.saturating_sub(found.map_or(self.reach as u64 / 8, |away| away as u64));
        found.is_none()
    }
}
