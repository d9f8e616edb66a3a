//! What the fast engine writes down for its caller, and what the caller leaves for it.
//!
//! It is one array of words, so that generated code finds each at a fixed distance.

use super::product::{ACCOUNTS, SIZES};
use super::rule::{RuleId, TapeSet};
use crate::machine::TapeId;

/// The number of calls listed, and the most that may be.
pub(super) const DEPTH: usize = 0;
pub(super) const CAPACITY: usize = 1;
/// The step at which the fuel of generated code runs out.
pub(super) const END: usize = 2;
/// The steps that generated code has taken with vectors. Only tests count them.
pub(super) const VECTOR_STEPS: usize = 3;
/// Room for one vector.
pub(super) const SCRATCH: usize = 4;
/// A bit for each account that has products, and for each account a bit for each size.
pub(super) const HAS_PRODUCTS: usize = 8;
pub(super) const HAS_SIZES: usize = 9;
/// For each account and each size of the longer factor, the products worked out.
pub(super) const PRODUCTS: usize = HAS_SIZES + ACCOUNTS;
/// For each call listed, its rule's index and the steps taken with its first. There is room for
/// any depth that fits in a byte.
pub(super) const CALLS: usize = PRODUCTS + ACCOUNTS * SIZES;
/// For each rule that calls, how many more times the engine applies it without stopping.
pub(super) const NAPS: usize = CALLS + 2 * 256;

pub struct Notes {
    pub(super) words: Box<[u64]>,
    /// The tapes that steps have read or changed. The engine only adds to them.
    pub(super) touched: TapeSet,
}

impl Notes {
    pub(super) fn new(rules: usize) -> Notes {
        let mut notes = Notes { words: vec![0; NAPS + rules].into(), touched: TapeSet::default() };
        notes.allow_calls(usize::MAX);
        notes
    }

    /// Has the engine stop before a call that would leave more than so many listed.
    pub fn allow_calls(&mut self, most: usize) {
        self.words[CAPACITY] = most.min(usize::from(u8::MAX)) as u64;
    }

    #[inline]
    pub fn has_calls(&self) -> bool {
        self.words[DEPTH] != 0
    }

    /// Hands over the calls that have not returned, outermost first, each with the steps before it.
    /// The engine will stop before their returns.
    pub fn take_calls(&mut self) -> impl ExactSizeIterator<Item = (RuleId, u64)> {
        let depth = std::mem::take(&mut self.words[DEPTH]) as usize;
        let calls = self.words[CALLS..NAPS].as_chunks::<2>().0;
        calls[..depth].iter().map(|&[rule, steps]| (RuleId::new(rule as u32), steps - 1))
    }

    /// Hands over the products worked out since the last time: an account, a size and how many.
    #[inline(always)]
    pub fn take_products(&mut self, mut take: impl FnMut(usize, usize, u64)) {
        let bits = |word: &mut u64| {
            let rest =
                std::iter::successors(Some(std::mem::take(word)), |rest| Some(rest & rest.wrapping_sub(1)));
            rest.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
        };
        for account in bits(&mut self.words[HAS_PRODUCTS]) {
            for size in bits(&mut self.words[HAS_SIZES + account]) {
                take(account, size, std::mem::take(&mut self.words[PRODUCTS + account * SIZES + size]));
            }
        }
    }

    #[inline]
    pub fn touch(&mut self, tapes: TapeSet) {
        self.touched = self.touched.with(tapes);
    }

    #[inline]
    pub fn touch_tape(&mut self, tape: TapeId) {
        self.touch(TapeSet::of([tape]));
    }

    /// Counts one call by this rule, as generated code does, and says whether it falls in a nap.
    #[inline]
    pub(super) fn naps(&mut self, rule: RuleId) -> bool {
        let left = &mut self.words[NAPS + rule.index()];
        *left = left.wrapping_sub(1);
        left.cast_signed() >= 0
    }

    pub(super) fn set_nap(&mut self, rule: RuleId, calls: u64) {
        self.words[NAPS + rule.index()] = calls;
    }
}
