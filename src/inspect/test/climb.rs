//! Looks near an input for one that uses more of a bound.

use std::collections::HashSet;

use fastrand::Rng;

use super::edges::{Fill, nudge};
use super::space::{Case, Space};

/// A climb ends when this many changes in a row lead to inputs that have been tried.
const PATIENCE: usize = 32;

/// Tries up to `runs` neighbours, and moves to each that is no further from the bound. `share` runs an
/// input, and gives `None` to stop. `planned` has the fingerprints of those that need no run.
pub fn climb(
    space: &Space,
    start: (Case, f64),
    planned: &HashSet<u64>,
    runs: usize,
    rng: &mut Rng,
    mut share: impl FnMut(&Case) -> Option<f64>,
) {
    let (mut best, mut height) = start;
    let mut seen = HashSet::new();
    let mut is_new = |case: &Case| !planned.contains(&case.fingerprint()) && seen.insert(case.fingerprint());
    for _ in 0..runs {
        let Some(case) = (0..PATIENCE).find_map(|_| neighbour(space, &best, rng).filter(&mut is_new)) else {
            return;
        };
        let Some(reached) = share(&case) else { return };
        if reached >= height {
            (best, height) = (case, reached);
        }
    }
}

fn neighbour(space: &Space, case: &Case, rng: &mut Rng) -> Option<Case> {
    let extents = space.extents();
    if case.open.is_empty() || rng.u8(..4) == 0 {
        let axis = rng.choice(0..extents.len())?;
        let stride = rng.usize(1..=extents[axis].div_ceil(4));
        let mut point = case.point.clone();
        point[axis] = match rng.bool() {
            true => (point[axis] + stride).min(extents[axis] - 1),
            false => point[axis].saturating_sub(stride),
        };
        return space.moved(case, &point, 1.0);
    }
    let mut case = case.clone();
    let input = rng.usize(..case.open.len());
    let (earlier, rest) = case.open.split_at_mut(input);
    match rng.u8(..8) {
        0 => Fill::any(&rest[0], rng).apply(&mut rest[0], earlier.last(), rng),
        _ => nudge(&mut rest[0], rng),
    }
    Some(case)
}
