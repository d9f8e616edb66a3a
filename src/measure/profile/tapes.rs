//! What the source calls each scratch tape. One tape serves many declarations in turn.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::machine::{Machine, SiteId};
use crate::run::{Place, Profile};

/// For each tape, names such as `size in nat.add`. The one that was in scope for most steps comes first.
pub fn source_names(machine: &Machine, profile: &Profile) -> Vec<Vec<String>> {
    let mut at_sites: BTreeMap<SiteId, u64> = BTreeMap::new();
    let mut totals: Vec<u64> = vec![0; profile.contexts.len()];
    // A context comes after its parent.
    for (index, context) in profile.contexts.iter().enumerate().rev() {
        for (place, &steps) in &context.steps {
            totals[index] += steps;
            if let Place::Site(site) = place {
                *at_sites.entry(*site).or_default() += steps;
            }
        }
        if let Some((parent, from)) = context.parent {
            totals[parent] += totals[index];
            *at_sites.entry(from).or_default() += totals[index];
        }
    }
    let places = &machine.places;
    let mut in_scope: Vec<BTreeMap<(&str, &str), u64>> = vec![BTreeMap::new(); machine.tapes.len()];
    for (&innermost, &steps) in &at_sites {
        for site in places.inline_chain(innermost).map(|site| places.site(site)) {
            for (name, tape) in &site.scratch {
                *in_scope[tape.index()].entry((name, &places.frame(site.frame).procedure)).or_default() +=
                    steps;
            }
        }
    }
    let names = |steps: BTreeMap<(&str, &str), u64>| {
        let mut names = Vec::from_iter(steps);
        names.sort_by_key(|&(_, steps)| Reverse(steps));
        names.into_iter().map(|((name, procedure), _)| format!("{name} in {procedure}")).collect()
    };
    in_scope.into_iter().map(names).collect()
}
