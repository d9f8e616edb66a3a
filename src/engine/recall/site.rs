//! What is learned about the calls that one rule makes: where they reach, and whether remembering pays.
//!
//! Costs are in nanoseconds. A step of generated code takes about one, but a long sweep is ten times
//! faster, so what a step is worth is learned by timing the calls that are recorded.

use std::time::Duration;

use crate::engine::rule::TapeSet;
use crate::engine::tape::Tape;

/// A call is remembered only if its windows have no more cells than this.
pub const MOST_CELLS: usize = 1 << 16;
/// The start of a longer word stands for all of it in a hash.
const MOST_HASHED: usize = 1 << 11;
const LEAST_REACH: u32 = 4;

/// The cost of looking a call up, and that of recording it, for each tape.
const LOOKUP: i64 = 16;
const RECORDING: i64 = 48;
const CELLS_A_NANOSECOND: usize = 4;
/// A call that is not found may waste this fraction of its time.
const WASTE: u64 = 32;
/// What a site may waste before its first nap, and after any other. It can save up the most.
const FIRST_CREDIT: i64 = 40_000;
const FRESH_CREDIT: i64 = 20_000;
const MOST_CREDIT: i64 = 1_000_000;
/// Each nap in a row is twice as long as the last, so many times.
const MOST_DOUBLINGS: u32 = 5;

/// How many cells to each side of a head are copied before a call, in case it visits them.
#[derive(Debug, Clone, Copy)]
pub struct Reach {
    pub tape: u16,
    pub left: u32,
    pub right: u32,
}

#[derive(Debug)]
pub struct Site {
    /// The tapes that its calls have touched, and a reach for each.
    pub tapes: TapeSet,
    pub reaches: Vec<Reach>,
    credit: i64,
    doublings: u32,
    /// Running means of the steps in a call, and of its time.
    steps: u64,
    time: u64,
}

impl Site {
    pub fn new() -> Site {
        Site {
            tapes: TapeSet::default(),
            reaches: Vec::new(),
            credit: FIRST_CREDIT,
            doublings: 0,
            steps: 0,
            time: 0,
        }
    }

    /// Hashes the word under the head of each of its tapes, which is all that most calls read.
    #[inline]
    pub fn hash(&mut self, seed: u64, tapes: &[Tape]) -> u64 {
        const ONES: u64 = u64::from_ne_bytes([1; 8]);
        let (mut hash, mut hashed) = (mix(0, seed), 0);
        for reach in &self.reaches {
            let tape = &tapes[usize::from(reach.tape)];
            for &eight in tape.buffer()[tape.index()..].as_chunks::<8>().0.iter().take(MOST_HASHED / 8) {
                let cells = u64::from_le_bytes(eight);
                // The lowest bit set is in the first blank.
                let blanks = cells.wrapping_sub(ONES) & !cells & (0x80 * ONES);
                hash = mix(hash, cells & (blanks ^ blanks.wrapping_sub(1)));
                hashed += 8;
                if blanks != 0 {
                    break;
                }
            }
        }
        self.credit -= LOOKUP * (2 + self.reaches.len() as i64) + (hashed / CELLS_A_NANOSECOND) as i64;
        hash
    }

    pub fn replayed(&mut self, steps: u64) {
        let saved: u64 = steps.saturating_mul(self.time) / self.steps.max(1);
        self.credit = self.credit.saturating_add_unsigned(saved).min(MOST_CREDIT);
        if self.credit > 2 * FIRST_CREDIT {
            self.doublings = 0;
        }
    }

    /// After a call that was not found, and for which so many cells were copied.
    pub fn recorded(&mut self, steps: u64, time: Duration, cells: usize) {
        // Any more went to warming up, to recording, or to another process.
        let time: u64 = time.as_nanos().min(steps.into()) as u64;
        let is_first: bool = self.steps == 0;
        let mean = |so_far: u64, next: u64| if is_first { next } else { so_far - so_far / 8 + next / 8 };
        (self.steps, self.time) = (mean(self.steps, steps), mean(self.time, time));
        self.credit -= RECORDING * (2 + self.reaches.len() as i64) + (cells / CELLS_A_NANOSECOND) as i64;
        self.credit = self.credit.saturating_add_unsigned(time / WASTE).min(MOST_CREDIT);
        // Its calls have become much smaller.
        if (cells / CELLS_A_NANOSECOND) as u64 > steps {
            for reach in &mut self.reaches {
                reach.left = LEAST_REACH.max(reach.left - reach.left / 8);
                reach.right = LEAST_REACH.max(reach.right - reach.right / 8);
            }
        }
    }

    /// A cell that is stored takes fresh memory, which the system is slow to supply.
    pub fn stored(&mut self, cells: usize) {
        self.credit -= cells as i64;
    }

    /// The calls to let pass, if it is out of credit. They take long enough to pay for the next try.
    pub fn nap(&mut self) -> u64 {
        if self.credit >= 0 {
            return 0;
        }
        let calls = (FRESH_CREDIT.abs_diff(self.credit) * WASTE / self.time.max(8)) << self.doublings;
        (self.credit, self.doublings) = (FRESH_CREDIT, MOST_DOUBLINGS.min(self.doublings + 1));
        calls
    }

    pub fn add_tapes(&mut self, tapes: TapeSet, count: usize) {
        let new = (0..count).filter(|&tape| tapes.contains(tape) && !self.tapes.contains(tape));
        self.reaches.extend(new.map(|tape| Reach {
            tape: tape as u16,
            left: LEAST_REACH,
            right: 16 * LEAST_REACH,
        }));
        self.tapes = self.tapes.with(tapes);
    }

    /// Makes a reach cover a visit that went further, with half as much to spare.
    pub fn stretch(&mut self, index: usize, left: u64, right: u64) {
        let all: u64 = self.reaches.iter().map(|reach| u64::from(reach.left + reach.right)).sum();
        let reach = &mut self.reaches[index];
        let [left, right] = [(left, reach.left), (right, reach.right)]
            .map(|(needed, now)| if needed > u64::from(now) { needed + needed / 2 } else { u64::from(now) });
        if all + left + right - u64::from(reach.left + reach.right) <= MOST_CELLS as u64 {
            (reach.left, reach.right) = (left as u32, right as u32);
        }
    }
}

#[inline(always)]
fn mix(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}
