//! Divides a run into phases, with no help from the program.
//!
//! From the machine's body, it follows any one call that takes most of the run. The statements of
//! the procedure where that ends are the phases. A table with no program has its states instead.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde_json::{Value as Json, json};

use super::catalog::Catalog;
use super::sample::{MOST_COLUMNS, Sample};
use crate::inspect::backtrace;
use crate::machine::{Machine, SiteId};
use crate::run::Place;
use crate::source::cut;

/// As many as the page has colours.
const MOST_PHASES: usize = 10;
/// The percentage of the run above which a call is opened up.
const DOMINANT: usize = 70;

pub struct Phases {
    /// The calls that were followed, outermost first. `None` if phases are states.
    spine: Option<Vec<SiteId>>,
    /// The largest, in the order in which they first occur.
    places: Vec<Place>,
}

impl Phases {
    pub fn find(machine: &Machine, samples: &[Sample]) -> Phases {
        let mut phases: Phases = Phases {
            spine: backtrace::is_compiled(&machine.places).then(|| spine(samples)),
            places: Vec::new(),
        };
        // The count of each place, and its first sample.
        let mut seen: BTreeMap<Place, (usize, usize)> = BTreeMap::new();
        for (index, sample) in samples.iter().enumerate() {
            seen.entry(phases.place(sample)).or_insert((0, index)).0 += 1;
        }
        let mut ranked: Vec<(Place, (usize, usize))> = seen.into_iter().collect();
        ranked.sort_by_key(|&(_, (count, first))| (Reverse(count), first));
        ranked.truncate(MOST_PHASES);
        // A sliver would take a colour and not be seen.
        ranked.retain(|&(_, (count, _))| count * MOST_COLUMNS >= samples.len());
        ranked.sort_by_key(|&(_, (_, first))| first);
        phases.places = ranked.into_iter().map(|(place, _)| place).collect();
        phases
    }

    /// The number of a sample's phase, unless that is one of the small ones.
    pub fn of(&self, sample: &Sample) -> Option<usize> {
        let place: Place = self.place(sample);
        self.places.iter().position(|&known| known == place)
    }

    fn place(&self, sample: &Sample) -> Place {
        let site: Option<&SiteId> = self.spine.as_ref().and_then(|spine| {
            let shared: usize =
                spine.iter().zip(&sample.path).take_while(|(ours, theirs)| ours == theirs).count();
            sample.path.get(shared).or(sample.path.last())
        });
        site.map_or(Place::State(sample.state), |&site| Place::Site(site))
    }

    pub fn to_json(&self, machine: &Machine, samples: &[Sample], catalog: &mut Catalog) -> Json {
        let phase = |&place: &Place| {
            let own = || samples.iter().filter(move |sample| self.place(sample) == place);
            let share: f64 = own().count() as f64 / samples.len() as f64;
            match place {
                Place::State(state) => {
                    json!({"name": format!("state {}", cut(&machine.state(state).name, 60)), "share": share})
                }
                Place::Site(site) => {
                    let callee =
                        own().find_map(|sample| sample.path.iter().skip_while(|&&each| each != site).nth(1));
                    let name: String = match callee {
                        Some(&inside) => cut(backtrace::procedure(&machine.places, inside), 60),
                        None => format!("line {}", machine.places.site(site).line),
                    };
                    json!({"name": name, "share": share, "site": catalog.site(site)})
                }
            }
        };
        self.places.iter().map(phase).collect()
    }
}

fn spine(samples: &[Sample]) -> Vec<SiteId> {
    let mut spine: Vec<SiteId> = Vec::new();
    let mut inside: Vec<&Sample> = samples.iter().collect();
    loop {
        let depth: usize = spine.len();
        inside.retain(|sample| sample.path.len() > depth + 1);
        let Some(call) = most_common(inside.iter().map(|sample| sample.path[depth])) else { return spine };
        inside.retain(|sample| sample.path[depth] == call);
        if inside.len() * 100 <= samples.len() * DOMINANT {
            return spine;
        }
        spine.push(call);
    }
}

pub fn most_common<T: Ord>(items: impl Iterator<Item = T>) -> Option<T> {
    let mut counts: BTreeMap<T, usize> = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(item, _)| item)
}
