//! Counts steps by the place that they are charged to.

use crate::machine::{Machine, SiteId, StateId};

/// What a step is charged to: its rule's site, or its state if the rule has none.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    Site(SiteId),
    State(StateId),
}

/// One counter for each site, then one for each state.
#[derive(Debug)]
pub struct Tally {
    sites: usize,
    counts: Vec<u64>,
    /// The counters that are not zero, so that draining costs no more than counting did.
    touched: Vec<u32>,
}

impl Tally {
    pub fn new(machine: &Machine) -> Tally {
        let sites: usize = machine.places.sites.len();
        Tally { sites, counts: vec![0; sites + machine.states.len()], touched: Vec::new() }
    }

    #[inline]
    pub(super) fn add(&mut self, counter: u32, steps: u64) {
        let count: &mut u64 = &mut self.counts[counter as usize];
        if *count == 0 && steps > 0 {
            self.touched.push(counter);
        }
        *count += steps;
    }

    /// Hands over the steps counted since the last time.
    pub fn drain(&mut self, mut take: impl FnMut(Place, u64)) {
        for counter in self.touched.drain(..) {
            let place: Place = match (counter as usize).checked_sub(self.sites) {
                None => Place::Site(SiteId(counter)),
                Some(state) => Place::State(StateId::new(state)),
            };
            take(place, std::mem::take(&mut self.counts[counter as usize]));
        }
    }
}
