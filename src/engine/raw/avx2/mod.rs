//! Runs a sweep 32 cells at a time.
//!
//! One function does it for every sweep. The common shapes get a copy of it with the shape as a
//! constant, in which the loops over tapes and states are unrolled and the tables stay in registers.
//!
//! Every function here requires what [`is_available`] checks, and those given tapes require room
//! for `limit` steps on them.
#![allow(unsafe_op_in_unsafe_fn)] // Nearly every line is an intrinsic.

mod vectors;

use std::arch::x86_64::*;

use super::{Routine, under_heads};
use crate::engine::Tape;
use crate::engine::sweep::{Bank, GOES_ON, KEEP, MOST_LANES, NEXT, Sweep, Swept};
use vectors::{bit_of_each, load, look_up, not_taken, spread, store};

const WIDTH: u64 = 32;
const _: () = assert!(WIDTH as usize <= Tape::PADDING);

/// All the tapes read or written move right; or all left, in a sweep of one state; or anything.
const RIGHT: i8 = 1;
const LEFT: i8 = -1;
const MIXED: i8 = 0;

#[derive(Clone, Copy)]
struct Shape {
    reads: usize,
    writes: usize,
    /// 1, 2 or 4.
    states: usize,
    heading: i8,
    /// No table has more than sixteen entries, and no case inverts a bit of the state.
    simple: bool,
}

pub fn is_available() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

pub fn routine(sweep: &Sweep) -> Routine {
    let lanes = || sweep.reads.as_slice().iter().chain(sweep.writes.as_slice());
    let all = |shift: i8| lanes().all(|lane| lane.shift == shift);
    let simple: bool =
        (!sweep.flips || sweep.tangled) && sweep.cases <= 16 && lanes().all(|lane| lane.top < 16);
    match sweep.states.len() {
        1 | 2 if !simple => by_lanes::<2, MIXED, false>(sweep),
        _ if !simple => general,
        1 if all(RIGHT) => by_lanes::<1, RIGHT, true>(sweep),
        1 if all(LEFT) => by_lanes::<1, LEFT, true>(sweep),
        1 => by_lanes::<1, MIXED, true>(sweep),
        2 if all(RIGHT) => by_lanes::<2, RIGHT, true>(sweep),
        2 => by_lanes::<2, MIXED, true>(sweep),
        _ => by_lanes::<4, MIXED, true>(sweep),
    }
}

fn by_lanes<const STATES: usize, const HEADING: i8, const SIMPLE: bool>(sweep: &Sweep) -> Routine {
    match (sweep.reads.count, sweep.writes.count) {
        (1, 0) => special::<1, 0, STATES, HEADING, SIMPLE>,
        (1, 1) => special::<1, 1, STATES, HEADING, SIMPLE>,
        (1, 2) => special::<1, 2, STATES, HEADING, SIMPLE>,
        (2, 0) => special::<2, 0, STATES, HEADING, SIMPLE>,
        (2, 1) => special::<2, 1, STATES, HEADING, SIMPLE>,
        (2, 2) => special::<2, 2, STATES, HEADING, SIMPLE>,
        (3, 1) => special::<3, 1, STATES, HEADING, SIMPLE>,
        (3, 2) => special::<3, 2, STATES, HEADING, SIMPLE>,
        (3, 3) => special::<3, 3, STATES, HEADING, SIMPLE>,
        (3, 4) => special::<3, 4, STATES, HEADING, SIMPLE>,
        (4, 1) => special::<4, 1, STATES, HEADING, SIMPLE>,
        (4, 2) => special::<4, 2, STATES, HEADING, SIMPLE>,
        (4, 3) => special::<4, 3, STATES, HEADING, SIMPLE>,
        _ => general,
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
unsafe extern "C" fn special<
    const READS: usize,
    const WRITES: usize,
    const STATES: usize,
    const HEADING: i8,
    const SIMPLE: bool,
>(
    sweep: &Sweep,
    tapes: *mut Tape,
    limit: u64,
    state: usize,
) -> u64 {
    let shape: Shape =
        Shape { reads: READS, writes: WRITES, states: STATES, heading: HEADING, simple: SIMPLE };
    run(sweep, shape, tapes, limit, state, &mut []).pack()
}

unsafe extern "C" fn general(sweep: &Sweep, tapes: *mut Tape, limit: u64, state: usize) -> u64 {
    any(sweep, tapes, limit, state, &mut []).pack()
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub unsafe fn any(sweep: &Sweep, tapes: *mut Tape, limit: u64, state: usize, counts: &mut [u64]) -> Swept {
    let (reads, writes): (usize, usize) = (sweep.reads.count, sweep.writes.count);
    let states: usize = sweep.states.len().next_power_of_two();
    run(sweep, Shape { reads, writes, states, heading: MIXED, simple: false }, tapes, limit, state, counts)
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
    let sources: [*mut u8; MOST_LANES] = under_heads(tapes, &sweep.reads.all[..shape.reads]);
    let targets: [*mut u8; MOST_LANES] = under_heads(tapes, &sweep.writes.all[..shape.writes]);
    let mut steps: u64 = 0;
    loop {
        let mut cases: __m256i = _mm256_setzero_si256();
        for (index, &lane) in sweep.reads.all[..shape.reads].iter().enumerate() {
            let cells: __m256i = load(sources[index], steps, lane, shape);
            let cells: __m256i = _mm256_min_epu8(cells, _mm256_set1_epi8(lane.top as i8));
            let class: __m256i =
                look_up(sweep, shape, usize::from(lane.top), cells, |bank| &bank.classes[index]);
            cases = if index == 0 { class } else { _mm256_adds_epu8(cases, class) };
        }
        let flow: __m256i = look_up(sweep, shape, sweep.cases - 1, cases, |bank| &bank.flow);
        let bits: [u64; 2] = if shape.states > 2 && sweep.tangled {
            follow(look_up(sweep, shape, sweep.cases - 1, cases, |bank| &bank.next), state)
        } else {
            [
                if shape.states > 1 { state_bits(flow, NEXT[0], state & 1, shape) } else { 0 },
                if shape.states > 2 { state_bits(flow, NEXT[1], state >> 1, shape) } else { 0 },
            ]
        };
        let mut going: u32 = 0;
        for (state, &place) in GOES_ON[..shape.states].iter().enumerate() {
            going |= bit_of_each(flow, place) & in_state(bits, state);
        }

        // A branch, so that the next load need not wait for this count.
        let last: bool = going != u32::MAX || limit - steps <= WIDTH;
        let run: u32 = if shape.heading == LEFT { going.leading_ones() } else { going.trailing_ones() };
        let chunk: Chunk = Chunk { cases, bits, offset: steps };
        if last {
            let taken: u64 = u64::from(run).min(limit - steps);
            chunk.finish(sweep, shape, &targets, Some(taken), counts);
            return Swept { steps: steps + taken, state: state_after(bits, taken) };
        }
        chunk.finish(sweep, shape, &targets, None, counts);
        state = state_after(bits, WIDTH);
        steps += WIDTH;
    }
}

/// The next 32 steps, were the sweep to go on that long.
struct Chunk {
    cases: __m256i,
    /// Each bit of the state before each step, and after the last.
    bits: [u64; 2],
    offset: u64,
}

impl Chunk {
    /// Writes and counts so many of the steps, or all.
    #[inline(always)]
    unsafe fn finish(
        &self,
        sweep: &Sweep,
        shape: Shape,
        targets: &[*mut u8],
        taken: Option<u64>,
        counts: &mut [u64],
    ) {
        for (index, &lane) in sweep.writes.all[..shape.writes].iter().enumerate() {
            let symbols: __m256i = self.by_state(sweep, shape, |bank, state| &bank.symbols[state][index]);
            let mut keep: __m256i = _mm256_cmpeq_epi8(symbols, _mm256_set1_epi8(KEEP as i8));
            if let Some(taken) = taken {
                keep = _mm256_or_si256(keep, not_taken(taken, shape));
            }
            let old: __m256i = load(targets[index], self.offset, lane, shape);
            store(targets[index], self.offset, lane, shape, _mm256_blendv_epi8(symbols, old, keep));
        }
        if !counts.is_empty() {
            let counters: __m256i = self.by_state(sweep, shape, |bank, state| &bank.counters[state]);
            for (index, count) in counts.iter_mut().enumerate() {
                let hits: u32 = bit_of_each(_mm256_cmpeq_epi8(counters, _mm256_set1_epi8(index as i8)), 7);
                *count += u64::from(_bzhi_u32(hits, taken.unwrap_or(WIDTH) as u32).count_ones());
            }
        }
    }

    /// Looks each step's case up in the table of the state that it is taken in.
    #[inline(always)]
    unsafe fn by_state(
        &self,
        sweep: &Sweep,
        shape: Shape,
        pick: impl Fn(&Bank, usize) -> &[u8; 16],
    ) -> __m256i {
        let mut entries: __m256i = look_up(sweep, shape, sweep.cases - 1, self.cases, |bank| pick(bank, 0));
        for state in 1..shape.states {
            let others: __m256i =
                look_up(sweep, shape, sweep.cases - 1, self.cases, |bank| pick(bank, state));
            entries = _mm256_blendv_epi8(entries, others, spread(in_state(self.bits, state)));
        }
        entries
    }
}

/// One bit of the state before each step. A step sets, clears or keeps it just as a column of a
/// sum does the carry, so one addition finds them all. Inversions are first taken out as a running parity.
#[inline(always)]
unsafe fn state_bits(flow: __m256i, places: [u32; 2], first: usize, shape: Shape) -> u64 {
    let mut from_zero: u32 = bit_of_each(flow, places[0]);
    let mut from_one: u32 = bit_of_each(flow, places[1]);
    let mut parity: u32 = 0;
    if !shape.simple {
        let passes: u32 = from_zero ^ from_one;
        parity =
            [1, 2, 4, 8, 16].into_iter().fold(from_zero & passes, |parity, shift| parity ^ parity << shift);
        from_zero = (from_zero ^ parity) & !passes;
        from_one = from_zero | passes;
    }
    let sum: u64 = u64::from(from_zero) + u64::from(from_one) + first as u64;
    sum ^ u64::from(from_zero ^ from_one) ^ u64::from(parity) << 1
}

/// Both bits of the state before each step, for a tangled sweep. It is followed from step to step.
#[inline(always)]
unsafe fn follow(next: __m256i, first: usize) -> [u64; 2] {
    let mut steps: [u8; 32] = [0; 32];
    _mm256_storeu_si256(steps.as_mut_ptr().cast(), next);
    let mut doubled: u64 = 2 * first as u64;
    let mut after: u64 = 0;
    for step in steps {
        doubled = (2 * u64::from(step)) >> doubled & 6;
        after = (after | doubled >> 1).rotate_right(2);
    }
    const EVEN: u64 = 0x5555_5555_5555_5555;
    [_pext_u64(after, EVEN) << 1 | first as u64 & 1, _pext_u64(after, !EVEN) << 1 | first as u64 >> 1]
}

#[inline(always)]
fn in_state(bits: [u64; 2], state: usize) -> u32 {
    let agrees = |bit: usize| if state >> bit & 1 == 1 { bits[bit] } else { !bits[bit] };
    (agrees(0) & agrees(1)) as u32
}

#[inline(always)]
fn state_after(bits: [u64; 2], steps: u64) -> usize {
    (bits[0] >> steps & 1 | (bits[1] >> steps & 1) << 1) as usize
}
