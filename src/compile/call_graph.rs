//! Which owners of scratch tapes call which.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::{Owner, OwnerCall};

pub struct CallGraph<'a> {
    made_by: FxHashMap<Owner, Vec<&'a OwnerCall>>,
    /// All that an owner leads to, once that has been asked.
    reached: FxHashMap<Owner, FxHashSet<Owner>>,
}

impl<'a> CallGraph<'a> {
    pub fn new(calls: &'a [OwnerCall]) -> CallGraph<'a> {
        let mut made_by: FxHashMap<Owner, Vec<&OwnerCall>> = FxHashMap::default();
        calls.iter().for_each(|call| made_by.entry(call.caller).or_default().push(call));
        CallGraph { made_by, reached: FxHashMap::default() }
    }

    pub fn made_by(&self, owner: Owner) -> &[&'a OwnerCall] {
        self.made_by.get(&owner).map_or(&[], Vec::as_slice)
    }

    /// The owners that calls from `start` can lead to, itself included.
    pub fn reached_from(&mut self, start: Owner) -> &FxHashSet<Owner> {
        if !self.reached.contains_key(&start) {
            let (mut seen, mut open) = (FxHashSet::from_iter([start]), vec![start]);
            while let Some(owner) = open.pop() {
                open.extend(
                    self.made_by(owner).iter().map(|call| call.callee).filter(|&next| seen.insert(next)),
                );
            }
            self.reached.insert(start, seen);
        }
        &self.reached[&start]
    }
}
