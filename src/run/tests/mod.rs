//! Tests of whole runs, on tables made here.

mod books;
mod engines;
mod limits;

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

/// The fast engine, using these techniques from the first steps on.
fn eager(vectors: bool, native: bool, blocks: bool) -> RunOptions {
    let tuning = Tuning { vectors, native, blocks, warm: 0, hot: 1, epoch: 8 };
    RunOptions { tuning, ..RunOptions::default() }
}

fn all_engines() -> [RunOptions; 3] {
    [plain(), RunOptions::default(), eager(true, true, true)]
}
