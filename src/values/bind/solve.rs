//! Finds the least value of a size that fits what is known of the arrays.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::One;

use crate::formula::Formula;
use crate::machine::Condition;
use crate::values::sizes::Sizes;
use crate::values::spelling::entries;

/// Every value up to here is tried.
const SMALL: u64 = 1 << 10;
/// How many values to try from the first that could fit.
const NEARBY: u64 = 64;

/// Something that a value shows about the sizes.
#[derive(Debug, Clone)]
pub(super) struct Constraint<'a> {
    /// The input that shows it.
    pub port: &'a str,
    pub factors: &'a [Formula],
    pub relation: Relation,
    pub target: u64,
}

/// What the product of a constraint's factors has to do with its target.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Relation {
    /// It is the length of the axis at this depth of the nesting.
    Axis(usize),
    /// It is the length, 1, of an axis that was left out.
    LeftOut,
    /// It is the number of entries in a flat array.
    Count,
    /// It is at least the width of the widest entry.
    Width,
}

impl<'a> Constraint<'a> {
    /// The name that is missing, if there is just one.
    pub fn only_unknown(&self, sizes: &Sizes) -> Option<&'a str> {
        let mut missing = self.factors.iter().flat_map(|factor| sizes.missing(factor));
        missing.next().filter(|&first| missing.all(|other| other == first))
    }

    /// How the product compares with the target. A width that is enough counts as equal.
    pub fn compare(&self, value_of: &impl Fn(&str) -> Option<BigInt>) -> Option<Ordering> {
        let mut factors = self.factors.iter().map(|factor| factor.exact(value_of).ok());
        let order: Ordering = factors
            .try_fold(BigInt::one(), |product, factor| Some(product * factor?))?
            .cmp(&self.target.into());
        Some(if self.relation == Relation::Width { order.min(Ordering::Equal) } else { order })
    }

    /// Such as "`a` has 2 entries on axis 1".
    pub fn observation(&self) -> String {
        let (port, entries): (&str, String) = (self.port, entries(self.target as usize));
        match self.relation {
            Relation::Axis(0) => format!("`{port}` has length {}", self.target),
            Relation::Axis(1) => format!("the rows of `{port}` have {entries}"),
            Relation::Axis(depth) => format!("the lists {depth} deep in `{port}` have {entries}"),
            Relation::LeftOut => format!("`{port}` is written without this axis, which means length 1"),
            Relation::Count => format!("`{port}` has {entries}"),
            Relation::Width => format!("the widest entry of `{port}` needs {} bits", self.target),
        }
    }
}

/// The least `name` that meets the constraints, and the requirements too if any value can.
pub(super) fn least(
    name: &str,
    constraints: &[&Constraint],
    requirements: &[Condition],
    sizes: &Sizes,
) -> Option<u64> {
    let at = |value: u64| {
        move |other: &str| if other == name { Some(value.into()) } else { sizes.get(other).cloned() }
    };
    let compare = |constraint: &Constraint, value: u64| constraint.compare(&at(value));
    let fits = |&value: &u64| constraints.iter().all(|each| compare(each, value) == Some(Ordering::Equal));
    let decided = |formula: &&Formula| sizes.missing(formula).eq([name]);
    let required: Vec<&Formula> = requirements.iter().map(|each| &each.formula).filter(decided).collect();

    // Between two powers of two the logarithms are constant, and what is left of a size formula
    // is monotone, even where the whole, like m / lg(m), is not.
    let octaves = (SMALL.ilog2()..40).flat_map(|power| {
        let (low, high): (u64, u64) = ((1 << power) + 1, 2 << power);
        let crossings = constraints.iter().map(|each| crossing(low, high, |value| compare(each, value)));
        let start: u64 = crossings.max().unwrap_or(low);
        (start..high.min(start + NEARBY)).chain([high])
    });
    let mut fitting = (0..=SMALL).chain(octaves).filter(fits).peekable();
    let first: u64 = *fitting.peek()?;
    fitting.find(|&value| required.iter().all(|formula| formula.holds(at(value)) == Ok(true))).or(Some(first))
}

/// The first value in `low..=high` at which a monotone quantity has reached its target, or `high`.
fn crossing(mut low: u64, mut high: u64, compare: impl Fn(u64) -> Option<Ordering>) -> u64 {
    let side: Option<Ordering> = compare(low);
    if side == Some(Ordering::Equal) {
        return low;
    }
    while low + 1 < high {
        let middle: u64 = low.midpoint(high);
        *(if compare(middle) == side { &mut low } else { &mut high }) = middle;
    }
    high
}
