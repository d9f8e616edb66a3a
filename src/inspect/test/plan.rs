//! Chooses the inputs that a test with ranges tries.

use std::collections::HashSet;

use fastrand::Rng;

use super::edges::Fill;
use super::space::{Case, Point, Space};
use crate::error::Result;

/// The fewest and the most inputs for a test that does not say. Between them it takes two for each point.
pub const USUAL_CASES: (usize, usize) = (200, 2000);

/// The edge values that are always tried, and at the largest point. Open inputs take the two fills in turn.
const FIRST_EDGES: [[Fill; 2]; 8] = [
    [Fill::AllOnes, Fill::AllOnes],
    [Fill::Zero, Fill::Zero],
    [Fill::AllOnes, Fill::One],
    [Fill::One, Fill::AllOnes],
    [Fill::OneBit, Fill::OneBit],
    [Fill::Random, Fill::Same],
    [Fill::Zero, Fill::Random],
    [Fill::Random, Fill::Zero],
];

/// An input that has yet to be made.
pub struct Recipe {
    pub point: Point,
    /// Without them, each open input takes any.
    fills: Option<[Fill; 2]>,
    seed: u64,
}

impl Recipe {
    pub fn make(&self, space: &Space) -> Result<Case> {
        let mut case = space.case(&self.point, self.seed)?;
        let mut rng = Rng::with_seed(self.seed);
        for index in 0..case.open.len() {
            let (earlier, rest) = case.open.split_at_mut(index);
            let fill = self.fills.map_or_else(|| Fill::any(&rest[0], &mut rng), |fills| fills[index % 2]);
            fill.apply(&mut rest[0], earlier.last(), &mut rng);
        }
        Ok(case)
    }
}

/// The smallest come first, so that a fault is met early and on a small input.
///
/// Up to half give random values to one point each. The rest are mostly edge values, and go on through
/// the points from there.
pub fn recipes(space: &Space, cases: Option<usize>, rng: &mut Rng) -> Vec<Recipe> {
    let extents = space.extents();
    let total = extents.iter().fold(1, |product: usize, &extent| product.saturating_mul(extent));
    let count = cases.unwrap_or(total.saturating_mul(2).clamp(USUAL_CASES.0, USUAL_CASES.1));
    let points = points(&extents, total.min(count), rng);
    let random = match space.ties.has_random() {
        true => total.min(count.div_ceil(2)),
        false => points.len(),
    };
    let rest = if space.ties.has_random() { count - random } else { 0 };

    let mut next = points.iter().cycle();
    let mut recipes: Vec<Recipe> = Vec::new();
    let mut add = |point: Option<&Point>, fills| {
        recipes.extend(point.map(|point| Recipe { point: point.clone(), fills, seed: rng.u64(..) }));
    };
    (0..random).for_each(|_| add(next.next(), Some([Fill::Random; 2])));
    // In a short test the largest point must not take all the time.
    let first = FIRST_EDGES.len().min(rest.div_ceil(4));
    FIRST_EDGES[..first].iter().for_each(|&fills| add(points.first(), Some(fills)));
    for index in 0..rest - first {
        let fills = match index % 4 {
            0 => Some(FIRST_EDGES[(first + index / 4) % FIRST_EDGES.len()]),
            3 => Some([Fill::Random; 2]),
            _ => None,
        };
        add(next.next(), fills);
    }
    let size = |recipe: &Recipe| {
        space.values(&recipe.point).iter().map(|&value| value as f64 + 1.0).product::<f64>()
    };
    recipes.sort_by(|a, b| size(a).total_cmp(&size(b)));
    recipes
}

/// So many different points: the largest, the smallest, those that are large or small in one range only,
/// and then others at random.
fn points(extents: &[usize], count: usize, rng: &mut Rng) -> Vec<Point> {
    let corner = |is_large: &dyn Fn(usize) -> bool| -> Point {
        extents.iter().enumerate().map(|(axis, extent)| if is_large(axis) { extent - 1 } else { 0 }).collect()
    };
    let mut corners = vec![corner(&|_| true), corner(&|_| false)];
    corners.extend((0..extents.len()).map(|only| corner(&|axis| axis == only)));
    corners.extend((0..extents.len()).map(|only| corner(&|axis| axis != only)));
    let others = std::iter::repeat_with(|| extents.iter().map(|&extent| rng.usize(..extent)).collect());
    let mut seen: HashSet<Point> = HashSet::new();
    corners.into_iter().chain(others).filter(|point| seen.insert(point.clone())).take(count).collect()
}
