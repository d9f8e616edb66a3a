//! Counts steps by the place that they are charged to.

use crate::machine::{Machine, SiteId, StateId};

/// What a step is charged to: its rule's site, or its state if the rule has none.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    Site(SiteId),
    State(StateId),
}

/// The counters under one fine flag, and under one coarse flag.
const FINE: usize = 4;
const COARSE: usize = 256;

/// One counter for each site, then one for each state.
///
/// Draining must cost little more than counting did. So counting also raises two flags of a byte
/// each, which generated code can do without a branch.
#[derive(Debug)]
pub struct Tally {
    sites: usize,
    counters: usize,
    /// The counters, then the fine flags, then the coarse flags.
    words: Box<[u64]>,
}

impl Tally {
    pub fn new(machine: &Machine) -> Tally {
        let sites = machine.places.sites.len();
        let counters = (sites + machine.states.len()).next_multiple_of(8 * COARSE);
        Tally { sites, counters, words: vec![0; counters + (counters / FINE + counters / COARSE) / 8].into() }
    }

    pub fn counters(&self) -> usize {
        self.counters
    }

    pub(super) fn words(&mut self) -> &mut [u64] {
        &mut self.words
    }

    /// Where a counter's two flags are, in bytes from the first word of a tally of so many counters.
    #[inline]
    pub(super) fn flags(counters: usize, counter: usize) -> [usize; 2] {
        [8 * counters + counter / FINE, 8 * counters + counters / FINE + counter / COARSE]
    }

    #[inline]
    pub(super) fn add(&mut self, counter: u32, steps: u64) {
        self.words[counter as usize] += steps;
        for byte in Tally::flags(self.counters, counter as usize) {
            self.words[byte / 8] |= 1 << (byte % 8 * 8);
        }
    }

    /// Hands over the steps counted since the last time.
    pub fn drain(&mut self, mut take: impl FnMut(Place, u64)) {
        let (counts, flags) = self.words.split_at_mut(self.counters);
        let (fine, coarse) = flags.split_at_mut(self.counters / FINE / 8);
        const WORDS: usize = COARSE / FINE / 8;
        lower_flags(coarse, |group| {
            lower_flags(&mut fine[group * WORDS..][..WORDS], |flag| {
                let first = group * COARSE + flag * FINE;
                for (counter, count) in (first..).zip(&mut counts[first..first + FINE]) {
                    if *count > 0 {
                        let place = match counter.checked_sub(self.sites) {
                            None => Place::Site(SiteId(counter as u32)),
                            Some(state) => Place::State(StateId::new(state)),
                        };
                        take(place, std::mem::take(count));
                    }
                }
            });
        });
    }
}

/// Gives the index of each flag that was raised.
#[inline(always)]
fn lower_flags(words: &mut [u64], mut each: impl FnMut(usize)) {
    for (index, word) in words.iter_mut().enumerate() {
        while *word != 0 {
            each(8 * index + word.trailing_zeros() as usize / 8);
            *word &= *word - 1;
        }
    }
}
