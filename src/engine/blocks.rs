//! For machines of one tape: remembers what the head does inside a block of cells.
//!
//! Such machines do in many states what others do with several heads, so they have few sweeps.
//! They do meet the same blocks in the same states again and again.

use super::configuration::Configuration;
use super::plain;
use super::table::Table;
use super::tape::Tape;
use crate::machine::StateId;

const WIDTH: usize = 16;
const _: () = assert!(WIDTH <= Tape::PADDING);
/// A visit is cut off here, as the head may never leave the block.
const LONGEST_VISIT: u64 = 1 << 10;
/// The cache starts small, and grows for as long as it fills up.
const FEWEST_SLOTS: usize = 1 << 8;
const MOST_SLOTS: usize = 1 << 16;

/// The steps from one moment until the head leaves its block.
#[derive(Debug, Clone, Copy, Default)]
struct Visit {
    before: [u8; WIDTH],
    after: [u8; WIDTH],
    /// The state and the head's place in the block, plus one. An empty slot has 0.
    start: u64,
    next: u32,
    steps: u16,
    /// Where the head ends, and the furthest that it goes, counted from the block's first cell.
    head: i8,
    low: i8,
    high: i8,
}

#[derive(Debug, Default)]
pub struct Blocks {
    /// A visit goes in the slot that it hashes to, in place of any other.
    slots: Vec<Visit>,
    stored: usize,
}

impl Blocks {
    /// As [`plain::run`].
    pub fn run(&mut self, table: &mut Table, now: &mut Configuration, end: u64) {
        loop {
            if self.stored >= self.slots.len() / 2 && self.slots.len() < MOST_SLOTS {
                self.slots = vec![Visit::default(); (self.slots.len() * 4).max(FEWEST_SLOTS)];
                self.stored = 0;
            }
            self.replay(now, end);
            let visit: Visit = record(table, now, (end - now.steps).min(LONGEST_VISIT));

            if visit.steps == 0 || now.steps == end {
                return;
            }
            let slot: usize = self.slot(&visit.before, visit.start);
            self.slots[slot] = visit;
            self.stored += 1;
        }
    }

    /// Goes on while the visits are known and end in time.
    fn replay(&self, now: &mut Configuration, end: u64) {
        let (mut state, mut steps) = (now.state.0, now.steps);
        let tape: &mut Tape = &mut now.tapes_mut()[0];
        let from = tape.index();
        let (mut head, mut low, mut high) = (from, from, from);
        let blocks: &mut [[u8; WIDTH]] = tape.buffer_mut().as_chunks_mut().0;

        loop {
            let block: &mut [u8; WIDTH] = &mut blocks[head / WIDTH];
            let start: u64 = start(state, head);
            let visit: &Visit = &self.slots[self.slot(block, start)];
            if visit.start != start || visit.before != *block || u64::from(visit.steps) > end - steps {
                break;
            }
            let first: usize = head - head % WIDTH;
            *block = visit.after;
            head = first.wrapping_add_signed(isize::from(visit.head));
            low = low.min(first.wrapping_add_signed(isize::from(visit.low)));
            high = high.max(first.wrapping_add_signed(isize::from(visit.high)));
            state = visit.next;
            steps += u64::from(visit.steps);
        }
        let offset = |index: usize| index.wrapping_sub(from) as isize;
        tape.travel(offset(low), offset(high), offset(head));
        (now.state, now.steps) = (StateId(state), steps);
    }

    #[inline]
    fn slot(&self, block: &[u8; WIDTH], start: u64) -> usize {
        let cells: u128 = u128::from_le_bytes(*block);
        let mixed: u64 = (cells as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
            ^ ((cells >> 64) as u64).wrapping_mul(0xc2b2_ae3d_27d4_eb4f)
            ^ start.wrapping_mul(0xd6e8_feb8_6659_fd93);
        (mixed >> (64 - self.slots.len().trailing_zeros())) as usize
    }
}

fn start(state: u32, head: usize) -> u64 {
    u64::from(state) * WIDTH as u64 + (head % WIDTH) as u64 + 1
}

/// Takes single steps until the head leaves its block.
fn record(table: &mut Table, now: &mut Configuration, fuel: u64) -> Visit {
    let first: usize = now.tapes()[0].index() - now.tapes()[0].index() % WIDTH;
    let block = |now: &Configuration| now.tapes()[0].buffer().as_chunks::<WIDTH>().0[first / WIDTH];
    let head: i8 = (now.tapes()[0].index() - first) as i8;
    let start: u64 = start(now.state.0, now.tapes()[0].index());
    let mut visit: Visit =
        Visit { before: block(now), start, head, low: head, high: head, ..Visit::default() };
    while u64::from(visit.steps) < fuel && (0..WIDTH as i8).contains(&visit.head) {
        let Some(rule) = table.find(now.state, now.tapes()) else { break };
        if !table.is_ordinary(rule) {
            break;
        }
        plain::step(table, now, rule, None);
        visit.steps += 1;
        visit.head = now.tapes()[0].index().wrapping_sub(first) as i8;
        (visit.low, visit.high) = (visit.low.min(visit.head), visit.high.max(visit.head));
    }
    Visit { after: block(now), next: now.state.0, ..visit }
}
