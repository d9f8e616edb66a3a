//! Gives each distinct value a small number.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Values numbered in the order of their first appearance.
pub struct Numbered<T> {
    pub list: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T> Default for Numbered<T> {
    fn default() -> Numbered<T> {
        Numbered { list: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Numbered<T> {
    pub fn number(&mut self, value: T) -> usize {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.list.push(value.clone());
            self.list.len() - 1
        })
    }

    /// The value's number, and whether it is new.
    pub fn enter(&mut self, value: T) -> (usize, bool) {
        let known: usize = self.list.len();
        let number: usize = self.number(value);
        (number, number == known)
    }
}
