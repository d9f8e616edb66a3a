//! Holds a call to its cost bounds, and remembers how near it came.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::breach::{Breach, Judged};
use super::call::Call;
use super::plan::{Bound, Reading, Slot};
use crate::formula::Small;
use crate::machine::Term;

/// How much of one bound was used, over some calls.
#[derive(Debug, Clone, Default)]
pub struct Gauge {
    pub calls: u64,
    /// The call that used the largest share.
    pub most: Use,
    /// The same, among the calls whose bound has as many bits as the largest.
    pub at_largest: Use,
}

/// A bound at one call.
#[derive(Debug, Clone, Default)]
pub struct Use {
    pub used: u64,
    pub allowed: u64,
    /// Such as `len(x) = 3`.
    pub measures: String,
}

impl Use {
    /// More than 1 if the bound is broken.
    pub fn share(&self) -> f64 {
        if self.used == 0 { 0.0 } else { self.used as f64 / self.allowed as f64 }
    }

    /// Of equal shares, that of the larger bound says more.
    #[inline]
    fn is_below(&self, used: u64, allowed: u64) -> bool {
        let ours = u128::from(self.used) * u128::from(allowed.max(1));
        let theirs = u128::from(used) * u128::from(self.allowed.max(1));
        (ours, self.allowed) < (theirs, allowed)
    }

    #[inline]
    fn is_below_at_size(&self, used: u64, allowed: u64) -> bool {
        let (ours, theirs) = (self.allowed.leading_zeros(), allowed.leading_zeros());
        theirs < ours || (theirs == ours && self.is_below(used, allowed))
    }
}

impl Gauge {
    pub fn merge(&mut self, other: &Gauge) {
        if self.calls == 0 || self.most.is_below(other.most.used, other.most.allowed) {
            self.most = other.most.clone();
        }
        if self.calls == 0
            || self.at_largest.is_below_at_size(other.at_largest.used, other.at_largest.allowed)
        {
            self.at_largest = other.at_largest.clone();
        }
        self.calls += other.calls;
    }

    #[inline]
    fn record(&mut self, used: u64, allowed: u64, measures: impl FnOnce() -> String) {
        if self.calls == 0
            || self.most.is_below(used, allowed)
            || self.at_largest.is_below_at_size(used, allowed)
        {
            let only = Use { used, allowed, measures: measures() };
            self.merge(&Gauge { calls: 0, most: only.clone(), at_largest: only });
        }
    }
}

impl Call<'_, '_> {
    /// Judges one of the contract's costs, at the end of a call that took so many steps of its own.
    #[inline]
    pub fn charge(&self, nth: usize, steps: u64, gauge: &mut Gauge) -> Judged {
        let bound = &self.plan.costs[nth];
        let (reading, clause) = (&bound.reading, || self.plan.contract.costs[nth].clause());
        if bound.is_condition {
            self.gauge_sides(bound, gauge);
            return self.condition(reading, clause);
        }
        let allowed = match reading.small.value(self.slots()) {
            Some(small) => clamp(small),
            None => {
                clamp_exact(&self.number(reading).map_err(|breach| self.citing(*breach, reading, clause()))?)
            }
        };
        gauge.record(steps, allowed, || self.measures(reading));
        gauge.calls += 1;
        if steps > allowed {
            let fault = format!("it takes {steps} steps, but `{}` is {allowed}", reading.formula.text());
            return Err(self.citing(*Breach::new(fault), reading, clause()));
        }
        Ok(())
    }

    fn gauge_sides(&self, Bound { reading, sides, .. }: &Bound, gauge: &mut Gauge) {
        for (nth, [used, allowed]) in sides.iter().enumerate() {
            let small = |side: &Small| side.value(self.slots()).map(clamp);
            let exact = || {
                let (used, allowed) =
                    reading.formula.bounds(&self.data(reading).ok()?).into_iter().nth(nth)?;
                Some((clamp_exact(&used), clamp_exact(&allowed)))
            };
            if let Some((used, allowed)) = small(used).zip(small(allowed)).or_else(exact) {
                gauge.record(used, allowed, || self.measures(reading));
                gauge.calls += u64::from(nth == 0);
            }
        }
    }

    /// Those of a formula's names that are small numbers, and not constants.
    #[cold]
    fn measures(&self, reading: &Reading) -> String {
        let is_shown = |slot: usize| {
            self.slots()[slot] != Small::UNKNOWN
                && !matches!(self.plan.slots[slot], Slot::Term(Term::Constant(_)))
        };
        let named = reading.formula.names().iter().zip(&reading.slots).filter(|&(_, &slot)| is_shown(slot));
        named.map(|(name, &slot)| format!("{name} = {}", self.slots()[slot])).collect::<Vec<_>>().join(", ")
    }
}

fn clamp(small: i128) -> u64 {
    small.clamp(0, u64::MAX.into()) as u64
}

fn clamp_exact(number: &BigInt) -> u64 {
    if number.is_negative() { 0 } else { number.to_u64().unwrap_or(u64::MAX) }
}
