//! The calls that are remembered, in a bounded number of bytes.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::engine::configuration::Configuration;
use crate::engine::rule::{RuleId, TapeSet};
use crate::engine::tape::Span;
use crate::machine::StateId;

/// What must be the same for a call to be the same, besides its windows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Start {
    pub rule: RuleId,
    /// The caller's own.
    pub context: u32,
}

#[derive(Debug, Clone)]
pub struct Call {
    pub start: Start,
    pub next: StateId,
    pub steps: u64,
    pub touched: TapeSet,
    pub windows: Range<u32>,
    pub items: Range<u32>,
}

/// The cells of one tape that a call depended on. Places are counted from where the head started.
#[derive(Debug, Clone, Copy)]
pub struct Window {
    pub tape: u16,
    /// Whether the cells as they were before are followed by the cells as they were after.
    pub changes: bool,
    pub first: i32,
    /// The last cell used, and the last seen, which is no less.
    pub used: i32,
    pub last: i32,
    pub head: i32,
    /// An index into [`Store::cells`].
    pub cells: u32,
}

pub struct Store<T> {
    by_hash: FxHashMap<u64, u32>,
    calls: Vec<Call>,
    pub windows: Vec<Window>,
    pub cells: Vec<u8>,
    /// What the caller has stored with the calls.
    pub items: Vec<T>,
}

impl<T> Store<T> {
    pub fn new() -> Store<T> {
        let by_hash = FxHashMap::default();
        Store { by_hash, calls: Vec::new(), windows: Vec::new(), cells: Vec::new(), items: Vec::new() }
    }

    pub fn bytes(&self) -> usize {
        // While the map grows, it holds its old table too.
        let map = 2 * self.by_hash.capacity() * size_of::<(u64, u32)>();
        map + size_of_val(&*self.calls)
            + size_of_val(&*self.windows)
            + self.cells.len()
            + size_of_val(&*self.items)
    }

    /// In place of any other with this hash.
    pub fn insert(&mut self, hash: u64, call: Call) {
        self.by_hash.insert(hash, self.calls.len() as u32);
        self.calls.push(call);
    }

    /// A call that would go just as this one is about to.
    #[inline]
    pub fn find(&self, hash: u64, start: Start, now: &mut Configuration) -> Option<&Call> {
        let call = &self.calls[*self.by_hash.get(&hash)? as usize];
        let matches = |window: &Window| {
            now.change(usize::from(window.tape), |tape| {
                let span = Span {
                    first: tape.head() + i64::from(window.first),
                    last: tape.head() + i64::from(window.last),
                };
                tape.reserve(-window.first as usize, window.last as usize).is_ok()
                    && tape.slice(span) == &self.cells[window.cells as usize..][..window.length()]
            })
        };
        (call.start == start && self.windows_of(call).iter().all(matches)).then_some(call)
    }

    /// The cells that a call would use for the first time.
    #[inline]
    pub fn growth(&self, call: &Call, now: &Configuration) -> u64 {
        let growth = |window: &Window| {
            let tape = &now.tapes()[usize::from(window.tape)];
            let (first, last) = (tape.head() + i64::from(window.first), tape.head() + i64::from(window.used));
            (tape.used().start() - first).max(0) + (last - tape.used().end()).max(0)
        };
        self.windows_of(call).iter().map(growth).sum::<i64>() as u64
    }

    /// Makes a call that has just been found.
    #[inline]
    pub fn replay(&self, call: &Call, now: &mut Configuration) {
        for window in self.windows_of(call) {
            now.change(usize::from(window.tape), |tape| {
                if window.changes {
                    let (first, length) = (tape.index() - -window.first as usize, window.length());
                    let after = &self.cells[window.cells as usize + length..][..length];
                    tape.buffer_mut()[first..first + length].copy_from_slice(after);
                }
                tape.see(window.last as usize);
                tape.travel(window.first as isize, window.used as isize, window.head as isize);
            });
        }
        now.state = call.next;
        now.steps += call.steps;
    }

    pub fn items_of(&self, call: &Call) -> &[T] {
        &self.items[call.items.start as usize..call.items.end as usize]
    }

    fn windows_of(&self, call: &Call) -> &[Window] {
        &self.windows[call.windows.start as usize..call.windows.end as usize]
    }
}

impl Window {
    pub fn length(&self) -> usize {
        (self.last - self.first) as usize + 1
    }
}
