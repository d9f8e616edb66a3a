//! Turns the numbers and names of a machine file into indices that are in range.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::locate::Step;
use crate::formula::{Formula, FormulaError};
use crate::machine::{SiteId, StateId, Symbol, TapeId};

/// Formulas look names up in a list, so the lists must stay short.
const MAX_NAMES: usize = 1024;

/// What is wrong, and the way to it from the top of the file.
pub struct Fault {
    pub message: String,
    pub path: Vec<Step>,
}

pub type Checked<T> = Result<T, Fault>;

pub fn fault<T>(message: impl Into<String>) -> Checked<T> {
    Err(Fault { message: message.into(), path: Vec::new() })
}

/// Places a fault under a key.
pub fn at<T>(key: &'static str, result: Checked<T>) -> Checked<T> {
    result.map_err(|fault| under(Step::Key(key), fault))
}

fn under(step: Step, mut fault: Fault) -> Fault {
    fault.path.insert(0, step);
    fault
}

/// Converts the items of the array under a key.
pub fn each<A, B>(
    key: &'static str,
    items: impl IntoIterator<Item = A>,
    mut convert: impl FnMut(A) -> Checked<B>,
) -> Checked<Vec<B>> {
    let items = items.into_iter();
    let mut converted: Vec<B> = Vec::with_capacity(items.size_hint().0);
    for (index, item) in items.enumerate() {
        converted.push(at(key, convert(item).map_err(|fault| under(Step::Index(index), fault)))?);
    }
    Ok(converted)
}

/// Refuses the second of two equal items in the array under a key.
pub fn distinct<T: Hash + Eq + Copy>(
    key: &'static str,
    items: impl IntoIterator<Item = T>,
    describe: impl Fn(T) -> String,
) -> Checked<()> {
    let mut seen: FxHashSet<T> = FxHashSet::default();
    let first_time =
        |item: T| if seen.insert(item) { Ok(()) } else { fault(format!("{} appears twice", describe(item))) };
    each(key, items, first_time).map(drop)
}

pub fn few(key: &'static str, count: usize) -> Checked<()> {
    match count {
        0..=MAX_NAMES => Ok(()),
        _ => at(key, fault(format!("`{key}` has {count} entries: the most is {MAX_NAMES}"))),
    }
}

pub fn parsed(formula: Result<Formula, FormulaError>) -> Checked<Formula> {
    formula.or_else(|error| fault(format!("a formula is wrong: {}", error.message)))
}

pub fn in_range(what: &str, index: usize, count: usize) -> Checked<usize> {
    match count {
        _ if index < count => Ok(index),
        0 => fault(format!("there is no {what} {index}: the file has none")),
        _ => fault(format!("there is no {what} {index}: they are numbered 0 to {}", count - 1)),
    }
}

/// How many of each thing the file has.
pub struct Bounds<'a> {
    pub symbols: FxHashMap<&'a str, Symbol>,
    pub tapes: usize,
    pub states: usize,
    pub sites: usize,
}

impl Bounds<'_> {
    pub fn symbol(&self, name: &str) -> Checked<Symbol> {
        match self.symbols.get(name) {
            Some(&symbol) => Ok(symbol),
            None => fault(format!("the symbol {name:?} is not in the alphabet")),
        }
    }

    pub fn tape(&self, index: usize) -> Checked<TapeId> {
        in_range("tape", index, self.tapes).map(TapeId::new)
    }

    pub fn state(&self, index: usize) -> Checked<StateId> {
        in_range("state", index, self.states).map(StateId::new)
    }

    pub fn site(&self, index: usize) -> Checked<SiteId> {
        in_range("site", index, self.sites).map(SiteId::new)
    }
}
