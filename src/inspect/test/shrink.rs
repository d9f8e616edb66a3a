//! Makes a failing input smaller, for as long as it fails.

use std::collections::HashSet;

use fastrand::Rng;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::edges::Fill;
use super::space::{Case, Point, Space};

/// Where a piece is cut out of an input that moves to a smaller point: its end, its start, or between.
const CUTS: [f64; 5] = [1.0, 0.0, 0.5, 0.25, 0.75];

/// Even a change that leads to nothing new takes time, on a long input.
const MOST_ATTEMPTS: usize = 50_000;

/// `fails` gives `None` once it will run no more.
pub fn shrink(space: &Space, case: Case, fails: impl FnMut(&Case) -> Option<bool>) -> Case {
    let mut shrinker = Shrinker {
        space,
        seen: HashSet::from([case.fingerprint()]),
        best: case,
        attempts: MOST_ATTEMPTS,
        fails,
    };
    // Every change makes the point or an entry smaller, so this ends.
    while shrinker.round() == Some(true) {}
    shrinker.best
}

/// Its methods give `None` when the runs are used up.
struct Shrinker<'a, F> {
    space: &'a Space<'a>,
    best: Case,
    seen: HashSet<u64>,
    attempts: usize,
    fails: F,
}

impl<F: FnMut(&Case) -> Option<bool>> Shrinker<'_, F> {
    /// Whether anything got smaller.
    fn round(&mut self) -> Option<bool> {
        let before = self.best.fingerprint();
        self.sizes()?;
        self.number(
            |case| case.open.iter().flat_map(|open| open.entries()).map(BigInt::bits).max(),
            &|_, _, _| true,
        )?;
        for input in 0..self.best.open.len() {
            self.clear_entries(input)?;
        }
        for input in 0..self.best.open.len() {
            for index in 0..self.best.open[input].entries().len() {
                self.entry(input, index)?;
            }
        }
        Some(self.best.fingerprint() != before)
    }

    fn attempt(&mut self, case: Case) -> Option<bool> {
        self.attempts = self.attempts.checked_sub(1)?;
        let fails = self.seen.insert(case.fingerprint()) && (self.fails)(&case)?;
        if fails {
            self.best = case;
        }
        Some(fails)
    }

    /// Lowers all the ranges together, which keeps them equal if they are, and then each alone.
    fn sizes(&mut self) -> Option<()> {
        let axes = self.best.point.len();
        for only in std::iter::once(None).chain((0..axes).map(Some)) {
            let mut by = self.best.point.iter().copied().max().unwrap_or(0);
            while by > 0 {
                let lower = |(axis, &index): (usize, &usize)| match only {
                    Some(only) if only != axis => index,
                    _ => index.saturating_sub(by),
                };
                let point: Point = self.best.point.iter().enumerate().map(lower).collect();
                if point == self.best.point || !self.move_to(&point)? {
                    by /= 2;
                }
            }
        }
        Some(())
    }

    fn move_to(&mut self, point: &Point) -> Option<bool> {
        for cut in CUTS {
            if let Some(case) = self.space.moved(&self.best, point, cut)
                && self.attempt(case)?
            {
                return Some(true);
            }
        }
        // Values that have already been made simple may be too simple to fail there.
        for fill in [Fill::Random, Fill::AllOnes] {
            let Ok(mut case) = self.space.case(point, 0) else { break };
            case.open.iter_mut().for_each(|open| fill.apply(open, None, &mut Rng::with_seed(0)));
            if self.attempt(case)? {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Sets ever shorter stretches of entries to zero.
    fn clear_entries(&mut self, input: usize) -> Option<()> {
        let count = self.best.open[input].entries().len();
        for (start, length) in stretches(count as u64) {
            let stretch = start as usize..(start + length) as usize;
            if self.best.open[input].entries()[stretch.clone()].iter().any(|entry| !entry.is_zero()) {
                let mut case = self.best.clone();
                case.open[input].edit(|entries| entries[stretch].fill(BigInt::ZERO));
                self.attempt(case)?;
            }
        }
        Some(())
    }

    /// Makes one entry smaller: first together with all that equal it, and then alone.
    fn entry(&mut self, input: usize, index: usize) -> Option<()> {
        let value = |case: &Case| case.open[input].entries()[index].clone();
        if value(&self.best).is_zero() {
            return Some(());
        }
        let bits = |case: &Case| Some(value(case).bits());
        self.number(bits, &|case, at, position| case.open[at].entries()[position] == value(case))?;
        self.number(bits, &|_, at, position| (at, position) == (input, index))
    }

    /// Makes the chosen entries smaller, each in the same way. `bits` is the length of the longest.
    fn number(
        &mut self,
        bits: impl Fn(&Case) -> Option<u64>,
        is_chosen: &dyn Fn(&Case, usize, usize) -> bool,
    ) -> Option<()> {
        self.change(is_chosen, |entry| entry.signum())?;
        self.change(is_chosen, |entry| entry.abs())?;
        for cuts_out in [true, false] {
            for (start, length) in stretches(bits(&self.best).unwrap_or(0)) {
                if Some(start) < bits(&self.best) {
                    self.change(is_chosen, |entry| without(entry, start, length, cuts_out))?;
                }
            }
        }
        self.change(is_chosen, |entry| entry - entry.signum()).map(drop)
    }

    fn change(
        &mut self,
        is_chosen: &dyn Fn(&Case, usize, usize) -> bool,
        smaller: impl Fn(&BigInt) -> BigInt,
    ) -> Option<bool> {
        let mut case = self.best.clone();
        for (input, open) in case.open.iter_mut().enumerate() {
            open.edit(|entries| {
                let chosen =
                    entries.iter_mut().enumerate().filter(|(index, _)| is_chosen(&self.best, input, *index));
                chosen.for_each(|(_, entry)| *entry = smaller(entry));
            });
        }
        self.attempt(case)
    }
}

/// The start and length of the whole, its halves, its quarters and so on, each from the far end.
fn stretches(total: u64) -> impl Iterator<Item = (u64, u64)> {
    let lengths = std::iter::successors(Some(total), |&length| (length > 1).then(|| length.div_ceil(2)));
    lengths.filter(|&length| length > 0).flat_map(move |length| {
        (0..total.div_ceil(length))
            .rev()
            .map(move |index| (index * length, length.min(total - index * length)))
    })
}

/// The number with a stretch of its bits cut out, or else set to zero.
fn without(number: &BigInt, start: u64, length: u64, cuts_out: bool) -> BigInt {
    let magnitude = number.abs();
    let low = &magnitude & ((BigInt::one() << start) - 1);
    let high = magnitude >> (start + length) << if cuts_out { start } else { start + length };
    (high | low) * number.signum()
}
