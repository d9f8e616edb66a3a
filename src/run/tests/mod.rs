//! Tests of whole runs, on tables made here.

mod books;
mod engines;
mod limits;
mod programs;

use super::{Engine, Inputs, RunOptions};
use crate::engine::{Tuning, random};
use crate::machine::TapeId;

fn inputs(words: &[&str]) -> Inputs {
    let mut inputs = Inputs::default();
    (0..).zip(words).for_each(|(tape, word)| inputs.set(TapeId(tape), random::word(word)));
    inputs
}

fn plain() -> RunOptions {
    RunOptions { engine: Engine::Plain, ..RunOptions::default() }
}

/// The fast engine with portable sweeps alone, looked for from the first steps on.
const SWEEPS: Tuning =
    Tuning { native: false, vectors: false, blocks: false, recall: 0, thrifty: false, warm: 0, hot: 1 };
const SCALAR: Tuning = Tuning { native: true, ..SWEEPS };
/// It waits a little, to learn which sweeps are long.
const VECTORS: Tuning = Tuning { vectors: true, hot: 3, ..SCALAR };
const EVERYTHING: Tuning = Tuning { blocks: true, recall: 1 << 20, ..VECTORS };

fn tuned(tuning: Tuning) -> RunOptions {
    RunOptions { tuning, ..RunOptions::default() }
}

fn all_engines() -> [RunOptions; 3] {
    [plain(), RunOptions::default(), tuned(EVERYTHING)]
}
