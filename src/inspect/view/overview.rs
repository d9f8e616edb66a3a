//! Samples a whole run on the fast engine: where the heads are, and where in the source it is.
//!
//! The length of the run is not known beforehand. So whenever there are too many samples, every
//! other one is dropped and the time between them doubles.

use std::cmp::Reverse;

use serde_json::{Value as Json, json};

use super::catalog::Catalog;
use super::phases::{Phases, most_common};
use super::sample::{MOST_COLUMNS, Sample};
use crate::error::Result;
use crate::machine::{Machine, Type};
use crate::run::{Session, Status, Stop};

const MOST_SAMPLES: usize = 1 << 15;
/// With many tapes there are fewer samples.
const MOST_HEADS: usize = 1 << 22;
const MOST_LANES: usize = 64;

pub struct Overview {
    samples: Vec<Sample>,
    /// The steps from one sample to the next, on average.
    interval: u64,
    /// The heads at the end, which no step follows.
    last: Sample,
}

impl Overview {
    pub fn record(session: &mut Session) -> Result<(Overview, Status)> {
        let most: usize = MOST_SAMPLES.min(MOST_HEADS / session.tapes().len().max(1)).max(2) / 2 * 2;
        // Even spacing could fall in step with a loop. The seed is fixed, so a run has one page.
        let mut random: fastrand::Rng = fastrand::Rng::with_seed(0);
        let (mut samples, mut interval): (Vec<Sample>, u64) = (Vec::new(), 1);
        loop {
            let step: u64 = (samples.len() as u64 * interval).saturating_add(random.u64(..interval));
            if let Stop::End(status) = session.advance(step)? {
                return Ok((Overview { samples, interval, last: Sample::new(session) }, status));
            }
            samples.push(Sample::new(session));
            if samples.len() == most {
                samples = samples.into_iter().step_by(2).collect();
                interval *= 2;
            }
        }
    }

    pub fn to_json(&self, machine: &Machine, catalog: &mut Catalog) -> Json {
        let phases: Phases = Phases::find(machine, &self.samples);
        let count: usize = self.samples.len().min(MOST_COLUMNS);
        let bound = |column: usize| column * self.samples.len() / count;
        let columns: Vec<&[Sample]> =
            (0..count).map(|column| &self.samples[bound(column)..bound(column + 1)]).collect();
        let column = |samples: &&[Sample]| {
            let phase: Option<usize> = most_common(samples.iter().map(|sample| phases.of(sample))).flatten();
            let typical: &Sample =
                samples.iter().find(|sample| phases.of(sample) == phase).unwrap_or(&samples[0]);
            let in_row = |row: usize| {
                samples.iter().filter(|sample| sample.row == Some(row)).count() * 100 / samples.len()
            };
            json!({
                "step": samples[0].step,
                "phase": phase,
                "stack": catalog.stack(typical.path.iter().rev().copied()),
                "rows": (0..machine.signature.black_boxes.len()).map(in_row).collect::<Json>(),
            })
        };
        let described: Json = columns.iter().map(column).collect();

        let lane = |tape: usize| {
            let ends = columns.iter().copied().chain([std::slice::from_ref(&self.last)]);
            let heads = ends.map(|samples| samples.iter().map(move |sample| sample.heads[tape]));
            let (low, high): (Vec<Option<i64>>, Vec<Option<i64>>) =
                heads.map(|heads| (heads.clone().min(), heads.max())).unzip();
            json!({"tape": tape, "low": low, "high": high})
        };
        let moving: Vec<usize> = self.moving_tapes(machine);
        json!({
            "interval": self.interval,
            "columns": described,
            "lanes": moving.iter().copied().take(MOST_LANES).map(lane).collect::<Json>(),
            "movingTapes": moving.len(),
            "phases": phases.to_json(machine, &self.samples, catalog),
        })
    }

    /// The tapes whose heads were seen to move: those of the data first, then those that range widest.
    fn moving_tapes(&self, machine: &Machine) -> Vec<usize> {
        let heads =
            |tape: usize| self.samples.iter().chain([&self.last]).map(move |sample| sample.heads[tape]);
        let span = |tape: usize| heads(tape).max().unwrap_or(0) - heads(tape).min().unwrap_or(0);
        let spans: Vec<i64> = (0..machine.tapes.len()).map(span).collect();
        let mut tapes: Vec<usize> = (0..spans.len()).filter(|&tape| spans[tape] > 0).collect();
        // A number among the inputs is most often a size, which is read once.
        let ports = || machine.signature.inputs.iter().chain(&machine.signature.outputs);
        let is_data = |tape: usize| ports().any(|port| port.tape.index() == tape && port.kind != Type::Nat);
        tapes.sort_by_key(|&tape| (!is_data(tape), Reverse(spans[tape])));
        tapes
    }
}
