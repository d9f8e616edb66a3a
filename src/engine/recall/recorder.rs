//! Looks calls up, and records those that are not found while the engine makes them.

use std::time::Instant;

use super::site::{Reach, Site};
use super::store::{Call, Start, Store, Window};
use crate::engine::configuration::Configuration;
use crate::engine::notes::Notes;
use crate::engine::rule::{RuleId, TapeSet};
use crate::engine::tape::{Span, Visit};
use crate::machine::Rule;

/// A call that is about to be made.
#[derive(Debug, Clone, Copy)]
pub struct Key {
    start: Start,
    hash: u64,
}

/// A call that has been replayed.
pub struct Replayed<'a, T> {
    pub items: &'a [T],
    /// Whether it used cells that had not been used before.
    pub grew: bool,
}

/// Each call is stored with some items of the caller's, such as what it adds to a ledger.
pub struct Recall<T> {
    /// For each rule.
    sites: Vec<Option<Box<Site>>>,
    store: Store<T>,
    most_bytes: usize,
    thrifty: bool,
    /// The calls being recorded, innermost last, with their copies of the tapes.
    open: Vec<Recording>,
    copies: Vec<Copied>,
    cells: Vec<u8>,
}

struct Recording {
    key: Key,
    started: u64,
    clock: Instant,
    /// The tapes that it has copies of, and those touched before it began.
    copied: TapeSet,
    touched_before: TapeSet,
    first_copy: usize,
    first_cell: usize,
}

/// The cells around one head as a call began. There are none if there was no memory for them.
struct Copied {
    reach: Reach,
    head: i64,
    cells: Option<usize>,
    outer: Visit,
}

impl<T> Recall<T> {
    pub fn new(rules: usize, most_bytes: usize, thrifty: bool) -> Recall<T> {
        Recall {
            sites: std::iter::repeat_with(|| None).take(rules).collect(),
            store: Store::new(),
            // The store counts in 32 bits.
            most_bytes: most_bytes.min(1 << 30),
            thrifty,
            open: Vec::new(),
            copies: Vec::new(),
            cells: Vec::new(),
        }
    }

    /// `None` if this rule's calls are not worth looking up for now.
    #[inline]
    pub fn key(&mut self, rule: RuleId, context: u32, now: &Configuration, notes: &mut Notes) -> Option<Key> {
        if notes.naps(rule) {
            return None;
        }
        let site = self.sites[rule.index()].get_or_insert_with(|| Box::new(Site::new()));
        if self.thrifty {
            notes.set_nap(rule, site.nap());
        }
        let hash = site.hash((rule.index() as u64) << 32 | u64::from(context), now.tapes());
        Some(Key { start: Start { rule, context }, hash })
    }

    /// Makes the whole call at once, if it is remembered and `fits` allows its steps, the cells that
    /// it would use for the first time, and its items.
    #[inline]
    pub fn replay(
        &mut self,
        key: Key,
        now: &mut Configuration,
        notes: &mut Notes,
        fits: impl FnOnce(&Configuration, u64, u64, &[T]) -> bool,
    ) -> Option<Replayed<'_, T>> {
        let call = self.store.find(key.hash, key.start, now)?;
        let (growth, items) = (self.store.growth(call, now), self.store.items_of(call));
        if !fits(now, call.steps, growth, items) {
            return None;
        }
        self.store.replay(call, now);
        notes.touch(call.touched);
        self.sites[key.start.rule.index()].as_mut()?.replayed(call.steps);
        Some(Replayed { items, grew: growth > 0 })
    }

    /// Before the first step of a call, which is by this rule.
    pub fn begin(&mut self, key: Key, rule: &Rule, now: &mut Configuration, notes: &mut Notes) {
        let site = self.sites[key.start.rule.index()].as_ref().expect("a key has a site");
        self.open.push(Recording {
            key,
            started: now.steps,
            clock: Instant::now(),
            copied: site.tapes,
            // What the rule's state read is no part of the call, as the key names the rule.
            touched_before: std::mem::replace(&mut notes.touched, TapeSet::changed_by(rule)),
            first_copy: self.copies.len(),
            first_cell: self.cells.len(),
        });
        for &reach in &site.reaches {
            now.change(usize::from(reach.tape), |tape| {
                let (head, mut cells) = (tape.head(), None);
                if tape.reserve(reach.left as usize, reach.right as usize).is_ok() {
                    cells = Some(self.cells.len());
                    let span =
                        Span { first: head - i64::from(reach.left), last: head + i64::from(reach.right) };
                    self.cells.extend_from_slice(tape.slice(span));
                }
                self.copies.push(Copied { reach, head, cells, outer: tape.mark() });
            });
        }
    }

    /// After the last step of the innermost call begun. Without items it is not stored.
    pub fn end(
        &mut self,
        items: Option<impl Iterator<Item = T>>,
        now: &mut Configuration,
        notes: &mut Notes,
    ) {
        let recording = self.open.pop().expect("a call has begun");
        let site = self.sites[recording.key.start.rule.index()].as_mut().expect("a key has a site");
        let (touched, steps) = (notes.touched, now.steps - recording.started);
        notes.touch(recording.touched_before);
        if self.store.bytes() > self.most_bytes {
            self.store = Store::new();
        }
        let store = &mut self.store;
        let (first_window, first_cell) = (store.windows.len(), store.cells.len());

        let mut whole = recording.copied.with(touched) == recording.copied;
        if !whole {
            site.add_tapes(touched, now.tapes().len());
        }
        for (index, copy) in self.copies.drain(recording.first_copy..).enumerate() {
            let Copied { reach, head, cells, outer } = copy;
            let Visit { used, seen } = now.change(usize::from(reach.tape), |tape| tape.unmark(outer));
            let span = Span { first: used.first, last: used.last.max(seen) };
            let (left, right) = (head.abs_diff(span.first), head.abs_diff(span.last));
            if left > u64::from(reach.left) || right > u64::from(reach.right) || cells.is_none() {
                site.stretch(index, left, right);
                whole = false;
            }
            if let Some(cells) = cells.filter(|_| whole && touched.contains(usize::from(reach.tape))) {
                let tape = &now.tapes()[usize::from(reach.tape)];
                let after = tape.slice(span);
                let before = &self.cells[cells + (reach.left as usize - left as usize)..][..after.len()];
                let [first, used, last, head] =
                    [span.first, used.last, span.last, tape.head()].map(|cell| (cell - head) as i32);
                let (changes, cells) = (before != after, store.cells.len() as u32);
                store.windows.push(Window { tape: reach.tape, changes, first, used, last, head, cells });
                store.cells.extend_from_slice(before);
                if changes {
                    store.cells.extend_from_slice(after);
                }
            }
        }
        site.recorded(steps, recording.clock.elapsed(), self.cells.len() - recording.first_cell);
        self.cells.truncate(recording.first_cell);

        let Some(items) = items.filter(|_| whole) else {
            store.windows.truncate(first_window);
            return store.cells.truncate(first_cell);
        };
        site.stored(store.cells.len() - first_cell);
        let first_item = store.items.len() as u32;
        store.items.extend(items);
        let (windows, items) =
            (first_window as u32..store.windows.len() as u32, first_item..store.items.len() as u32);
        let Key { start, hash } = recording.key;
        store.insert(hash, Call { start, next: now.state, steps, touched, windows, items });
    }
}
