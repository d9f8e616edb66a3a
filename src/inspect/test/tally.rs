//! What the inputs that passed have shown. It is the same in whatever order they finish.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::report::{Bound, Owner, Search, Use};
use super::space::Case;

/// The input that has come closest to a bound.
#[derive(Clone)]
pub struct Closest {
    pub used: Use,
    pub case: Arc<Case>,
    /// Its place among the inputs. The earlier wins a tie.
    rank: usize,
}

#[derive(Default)]
pub struct Tally {
    pub search: Search,
    closest: BTreeMap<Bound, Closest>,
    /// The same among the largest inputs alone, where a bound's constant terms no longer hide its growth.
    closest_large: BTreeMap<Bound, Closest>,
}

impl Tally {
    pub fn add(&mut self, case: &Arc<Case>, rank: usize, is_large: bool, steps: u64, uses: &[Use]) {
        let (fewest, most) = self.search.steps.unwrap_or((steps, steps));
        self.search.steps = Some((fewest.min(steps), most.max(steps)));
        for all in
            [Some(&mut self.closest), is_large.then_some(&mut self.closest_large)].into_iter().flatten()
        {
            for used in uses {
                let is_closer = |old: &Closest| (used.share, old.rank) > (old.used.share, rank);
                if all.get(&used.bound).is_none_or(is_closer) {
                    all.insert(used.bound.clone(), Closest { used: used.clone(), case: case.clone(), rank });
                }
            }
        }
    }

    /// Where to start looking for worse inputs, for at most so many of the user's own bounds.
    pub fn starts(&self, bounds: usize) -> Vec<Closest> {
        let own = self.closest.iter().filter(|(bound, _)| !matches!(bound.owner, Owner::Library(_)));
        let mut starts: Vec<Closest> = Vec::new();
        for (bound, closest) in own.take(bounds) {
            starts.push(closest.clone());
            starts.extend(self.closest_large.get(bound).filter(|large| large.rank != closest.rank).cloned());
        }
        starts
    }

    pub fn finish(self) -> Search {
        let closest = self.closest.into_values().map(|closest| (closest.used, closest.case.pairs()));
        Search { closest: closest.collect(), ..self.search }
    }
}
