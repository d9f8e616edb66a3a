//! Runs a sweep one cell at a time, on any processor.
//!
//! As with vectors, the common shapes get a copy of one function with the shape as a constant.
//! Every function given tapes requires room for `limit` steps on them.
#![allow(unsafe_op_in_unsafe_fn)]

use super::{Routine, under_heads};
use crate::engine::Tape;
use crate::engine::sweep::{Bank, GOES_ON, KEEP, Lane, MOST_LANES, MOST_STATES, Sweep, Swept};

#[derive(Clone, Copy)]
struct Shape {
    reads: usize,
    writes: usize,
    one_state: bool,
    /// No table has more than sixteen entries.
    simple: bool,
}

pub fn routine(sweep: &Sweep) -> Routine {
    match sweep.states.len() {
        _ if !sweep.rest.is_empty() => general,
        1 => by_lanes::<true>(sweep),
        _ => by_lanes::<false>(sweep),
    }
}

fn by_lanes<const ONE_STATE: bool>(sweep: &Sweep) -> Routine {
    match (sweep.reads.count, sweep.writes.count) {
        (1, 0) => special::<1, 0, ONE_STATE>,
        (1, 1) => special::<1, 1, ONE_STATE>,
        (2, 0) => special::<2, 0, ONE_STATE>,
        (2, 1) => special::<2, 1, ONE_STATE>,
        (2, 2) => special::<2, 2, ONE_STATE>,
        (3, 1) => special::<3, 1, ONE_STATE>,
        _ => general,
    }
}

unsafe extern "C" fn special<const READS: usize, const WRITES: usize, const ONE_STATE: bool>(
    sweep: &Sweep,
    tapes: *mut Tape,
    limit: u64,
    state: usize,
) -> u64 {
    let shape: Shape = Shape { reads: READS, writes: WRITES, one_state: ONE_STATE, simple: true };
    run(sweep, shape, tapes, limit, state, &mut []).pack()
}

unsafe extern "C" fn general(sweep: &Sweep, tapes: *mut Tape, limit: u64, state: usize) -> u64 {
    any(sweep, tapes, limit, state, &mut []).pack()
}

pub unsafe fn any(sweep: &Sweep, tapes: *mut Tape, limit: u64, state: usize, counts: &mut [u64]) -> Swept {
    let shape: Shape =
        Shape { reads: sweep.reads.count, writes: sweep.writes.count, one_state: false, simple: false };
    run(sweep, shape, tapes, limit, state, counts)
}

#[inline(always)]
unsafe fn run(
    sweep: &Sweep,
    shape: Shape,
    tapes: *mut Tape,
    limit: u64,
    mut state: usize,
    counts: &mut [u64],
) -> Swept {
    let (reads, writes): (&[Lane], &[Lane]) =
        (&sweep.reads.all[..shape.reads], &sweep.writes.all[..shape.writes]);
    let sources: [*mut u8; MOST_LANES] = under_heads(tapes, reads);
    let targets: [*mut u8; MOST_LANES] = under_heads(tapes, writes);
    let bank = |index: usize| -> &Bank { if shape.simple { &sweep.first } else { sweep.bank(index / 16) } };
    for steps in 0..limit {
        let cell = |head: *mut u8, lane: &Lane| head.offset(steps as isize * isize::from(lane.shift));
        state = if shape.one_state { 0 } else { state % MOST_STATES };
        let mut case: usize = 0;
        for (index, lane) in reads.iter().enumerate() {
            let symbol: usize = usize::from(lane.top.min(*cell(sources[index], lane)));
            case += usize::from(bank(symbol).classes[index][symbol % 16]);
        }
        if case >= sweep.cases || bank(case).flow[case % 16] >> GOES_ON[state] & 1 == 0 {
            return Swept { steps, state };
        }
        for (index, lane) in writes.iter().enumerate() {
            let symbol: u8 = bank(case).symbols[state][index][case % 16];
            let cell: *mut u8 = cell(targets[index], lane);
            *cell = std::hint::select_unpredictable(symbol == KEEP, *cell, symbol);
        }
        if !counts.is_empty() {
            counts[usize::from(bank(case).counters[state][case % 16])] += 1;
        }
        state = usize::from(bank(case).next[case % 16] >> (2 * state) & 3);
    }
    Swept { steps: limit, state }
}
