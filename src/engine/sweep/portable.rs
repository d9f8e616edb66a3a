//! Runs a sweep on any processor. It takes a batch of steps one tape at a time, so that every loop
//! is small and only the state is carried from cell to cell.

use super::shape::{KEEP, MOST_LANES, Source, Sweep};
use crate::engine::configuration::Configuration;
use crate::engine::tally::Tally;
use crate::engine::tape::Tape;

/// Most sweeps are short, so the batches start small and double.
const FIRST_BATCH: usize = 8;
const LAST_BATCH: usize = 128;

/// Takes at most `fuel` steps from the sweep's state number `state`, and says how many.
pub fn run(
    sweep: &Sweep,
    now: &mut Configuration,
    fuel: u64,
    mut state: usize,
    mut tally: Option<&mut Tally>,
) -> u64 {
    let mut symbols = [[KEEP; MOST_LANES]; LAST_BATCH];
    let (mut steps, mut batch) = (0, FIRST_BATCH);
    loop {
        let cases = &mut [0; LAST_BATCH][..batch.min((fuel - steps) as usize)];
        for source in &sweep.reads {
            add_classes(source, &now.tapes()[usize::from(source.lane.tape)], cases);
        }
        let mut taken = 0;
        for (&case, symbols) in cases.iter().zip(&mut symbols) {
            let Some(step) = sweep.step(state, usize::from(case)) else { break };
            *symbols = step.symbols;
            // As a branch, so that a sweep of one state need not wait for the last step's lookup.
            if sweep.states.len() > 1 {
                state = usize::from(step.next);
            }
            if let Some(tally) = &mut tally {
                tally.add(step.counter, 1);
            }
            taken += 1;
        }
        for (index, lane) in sweep.writes.iter().enumerate() {
            let symbols = symbols[..taken].iter().map(|symbols| symbols[index % MOST_LANES]);
            now.change(usize::from(lane.tape), |tape| write(tape, lane.shift, symbols));
        }
        for &(tape, shift) in &sweep.moves {
            now.change(usize::from(tape), |tape| tape.shift(isize::from(shift) * taken as isize));
        }
        steps += taken as u64;
        if taken < batch {
            now.state = sweep.states[state];
            now.steps += steps;
            return steps;
        }
        batch = LAST_BATCH.min(2 * batch);
    }
}

fn add_classes(source: &Source, tape: &Tape, cases: &mut [u8]) {
    let add = |(case, &cell): (&mut u8, &u8)| *case = case.saturating_add(source.classes[usize::from(cell)]);
    let (cells, head) = (tape.buffer(), tape.index());
    match source.lane.shift {
        0 => cases.iter_mut().zip(std::iter::repeat(&cells[head])).for_each(add),
        1 => cases.iter_mut().zip(&cells[head..]).for_each(add),
        _ => cases.iter_mut().zip(cells[..=head].iter().rev()).for_each(add),
    }
}

fn write(tape: &mut Tape, shift: i8, symbols: impl Iterator<Item = u8>) {
    let put = |(symbol, cell): (u8, &mut u8)| {
        *cell = std::hint::select_unpredictable(symbol == KEEP, *cell, symbol)
    };
    let head = tape.index();
    match shift {
        1 => symbols.zip(&mut tape.buffer_mut()[head..]).for_each(put),
        _ => symbols.zip(tape.buffer_mut()[..=head].iter_mut().rev()).for_each(put),
    }
}
