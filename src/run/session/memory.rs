//! Remembers whole calls together with what they add to the ledger.

use crate::engine::{Configuration, Key, Notes, Recall, RuleId, Tuning};
use crate::machine::{BoxCall, Rule};
use crate::run::ledger::Accounts;
use crate::run::outcome::Limit;

/// Calls nested deeper in others that are being recorded are not recorded themselves.
const MOST_OPEN: usize = 64;
/// Nor is a call stored whose calls to black boxes have more sizes than this.
const MOST_SIZES: usize = 128;

#[derive(Debug, Clone, Copy)]
enum Item {
    Calls(Calls),
    Steps { nest: u32, steps: u64 },
}

/// So many calls of one size to one black box.
#[derive(Debug, Clone, Copy)]
struct Calls {
    row: u32,
    size: u32,
    count: u64,
}

/// A call that is being recorded.
struct Open {
    /// The calls around it, and those of them that are to black boxes.
    depth: u64,
    boxes: usize,
    /// Where its part of [`Memory::calls`] starts.
    first: usize,
    /// The nests that there were before it.
    nests: usize,
    spoiled: bool,
}

/// What a replayed call must stay within.
pub struct Bounds {
    /// It must end before this step.
    pub steps: u64,
    pub cells: u64,
}

pub struct Memory {
    recall: Recall<Item>,
    /// The calls that have not returned.
    depth: u64,
    open: Vec<Open>,
    /// For each open call in turn: its calls to black boxes so far, and the steps in each nest before it.
    calls: Vec<Calls>,
    spent: Vec<u64>,
    /// The steps of all calls replayed.
    pub replayed: u64,
}

/// The parts of a session that a call changes.
pub struct Run<'a, 'm> {
    pub now: &'a mut Configuration,
    pub notes: &'a mut Notes,
    pub accounts: &'a mut Accounts<'m>,
}

impl Memory {
    pub fn new(rules: usize, tuning: Tuning) -> Memory {
        let recall = Recall::new(rules, tuning.recall, tuning.thrifty);
        Memory { recall, depth: 0, open: Vec::new(), calls: Vec::new(), spent: Vec::new(), replayed: 0 }
    }

    /// Before a rule that calls. If the whole call is replayed, says whether it took new cells.
    #[inline]
    pub fn call(&mut self, id: RuleId, rule: &Rule, bounds: Bounds, mut run: Run) -> Option<bool> {
        // The steps outside the call's own black boxes go to the nest around it.
        let context = run.accounts.nests.current() as u32;
        if let Some(key) = self.recall.key(id, context, run.now, run.notes) {
            if let Some(grew) = self.replay(key, bounds, &mut run) {
                return Some(grew);
            }
            if self.open.len() < MOST_OPEN {
                self.recall.begin(key, rule, run.now, run.notes);
                let (boxes, first) = (run.accounts.depth(), self.calls.len());
                let totals = run.accounts.nests.totals(run.now.steps);
                self.open.push(Open { depth: self.depth, boxes, first, nests: totals.len(), spoiled: false });
                self.spent.extend(totals);
            }
        }
        self.depth += 1;
        None
    }

    fn replay(&mut self, key: Key, bounds: Bounds, run: &mut Run) -> Option<bool> {
        let (before, spare_depth) = (run.now.steps, (Limit::MAX_CALL_DEPTH - run.accounts.depth()) as u64);
        let fits = |now: &Configuration, steps: u64, growth: u64, items: &[Item]| {
            let calls = |item: &Item| if let Item::Calls(calls) = item { calls.count } else { 0 };
            steps < bounds.steps - before
                && (growth == 0 || now.cells() + growth <= bounds.cells)
                && items.iter().map(calls).sum::<u64>() < spare_depth
        };
        let replayed = self.recall.replay(key, run.now, run.notes, fits)?;
        run.accounts.nests.skip(before, run.now.steps);
        for &item in replayed.items {
            match item {
                Item::Steps { nest, steps } => run.accounts.nests.add(nest as usize, steps),
                Item::Calls(calls) => {
                    run.accounts.add_calls(calls.row as usize, calls.size as usize, calls.count);
                    add(&mut self.open, &mut self.calls, calls);
                }
            }
        }
        self.replayed += run.now.steps - before;
        Some(replayed.grew)
    }

    /// The engine has made calls by itself.
    #[inline]
    pub fn descend(&mut self, calls: usize) {
        self.depth += calls as u64;
    }

    /// The ledger has counted a call, for which the host read its tapes this far.
    #[inline]
    pub fn black_box(&mut self, call: &BoxCall, size: usize, now: &mut Configuration, notes: &mut Notes) {
        if self.open.is_empty() {
            return;
        }
        for &tape in &call.tapes {
            notes.touch_tape(tape);
            now.see(tape.index(), size);
        }
        self.count(call.row, size, 1);
    }

    /// The ledger has counted so many calls of one size.
    #[inline]
    pub fn count(&mut self, row: usize, size: usize, count: u64) {
        // A size that does not fit is far past any window, so its call is never stored.
        add(&mut self.open, &mut self.calls, Calls { row: row as u32, size: size as u32, count });
    }

    /// After a rule that returns.
    #[inline]
    pub fn leave(&mut self, run: Run) {
        self.depth = self.depth.saturating_sub(1);
        if self.open.last().is_some_and(|open| open.depth == self.depth) {
            self.store(run);
        }
    }

    /// Before a rule that returns from a black box. Only a table written by hand can end one
    /// inside a call that did not begin it.
    #[inline]
    pub fn close_box(&mut self, accounts: &Accounts) {
        if let Some(open) = self.open.last_mut() {
            open.spoiled |= accounts.depth() <= open.boxes;
        }
    }

    fn store(&mut self, run: Run) {
        let Some(Open { boxes, first, nests, spoiled, .. }) = self.open.pop() else { return };
        let balanced = run.accounts.depth() == boxes;
        let spent = run.accounts.nests.totals(run.now.steps);
        let earlier = self.spent.drain(self.spent.len() - nests..).chain(std::iter::repeat(0));
        let steps = (0..).zip(spent.zip(earlier)).filter(|(_, (now, earlier))| now > earlier);
        let steps = steps.map(|(nest, (now, earlier))| Item::Steps { nest, steps: now - earlier });
        let items = self.calls[first..].iter().copied().map(Item::Calls).chain(steps);
        self.recall.end((balanced && !spoiled).then_some(items), run.now, run.notes);

        // They are calls of the one around it too.
        let Some(outer) = self.open.last_mut() else { return self.calls.clear() };
        let mut index = first;
        while let Some(&inner) = self.calls.get(index) {
            match self.calls[outer.first..first].iter_mut().find(|known| known.is_like(inner)) {
                Some(known) => {
                    known.count += inner.count;
                    self.calls.swap_remove(index);
                }
                None => index += 1,
            }
        }
        outer.spoiled |= spoiled || !balanced || self.calls.len() > outer.first + MOST_SIZES;
        if outer.spoiled {
            self.calls.truncate(outer.first);
        }
    }
}

/// Counts calls in the innermost recording.
#[inline]
fn add(open: &mut [Open], all: &mut Vec<Calls>, calls: Calls) {
    let Some(open) = open.last_mut().filter(|open| !open.spoiled) else { return };
    match all[open.first..].iter_mut().find(|known| known.is_like(calls)) {
        Some(known) => known.count += calls.count,
        None => {
            all.push(calls);
            open.spoiled = all.len() > open.first + MOST_SIZES;
        }
    }
}

impl Calls {
    fn is_like(&self, other: Calls) -> bool {
        (self.row, self.size) == (other.row, other.size)
    }
}
