//! Gives symbols and states names that another tool can read.

use rustc_hash::{FxHashMap, FxHashSet};

use super::export::{Export, is_printable};
use crate::formats::text::legible;
use crate::machine::{State, spare_characters};

const LONGEST_NAME: usize = 100;

impl Export {
    /// Makes every symbol one printable character, and none of `reserved`. `blank` is the tool's
    /// own, if it has one.
    pub(super) fn rename_symbols(&mut self, blank: Option<char>, reserved: &str) {
        // The tools count UTF-16 units, so a character must be just one.
        let fits =
            |c: char| is_printable(c) && c.len_utf16() == 1 && !reserved.contains(c) && Some(c) != blank;
        let kept =
            |name: &String| name.parse().ok().filter(|&c| fits(c) && (blank.is_none() || !c.is_whitespace()));
        let mut names: Vec<Option<char>> = self.machine.alphabet.iter().map(kept).collect();
        names[0] = blank.or(names[0]);
        let taken: FxHashSet<char> = names.iter().flatten().copied().collect();
        let mut spare = spare_characters().filter(|&c| fits(c) && !taken.contains(&c));
        let names = names.iter().map(|name| name.or_else(|| spare.next()).expect("there are spare letters"));
        self.set_symbols(names.map(String::from).collect());
    }

    pub(super) fn set_symbols(&mut self, names: Vec<String>) {
        let pairs = self.machine.alphabet.iter().zip(&names).enumerate().filter(|(_, (old, new))| old != new);
        let change = |(index, (old, new)): (usize, (&String, &String))| match index {
            0 => format!("the blank is `{new}`"),
            _ => format!("`{}` is `{new}`", legible(old)),
        };
        let changes: Vec<String> = pairs.map(change).collect();
        if !changes.is_empty() {
            self.note(format!("for {}, {}", self.tool, changes.join(", ")));
        }
        self.machine.alphabet = names;
    }

    /// Gives each state a name of its own, made by `fit` from its old one, with `_` in place of
    /// whitespace and of the `reserved` characters. Halting states choose first.
    pub(super) fn rename_states(&mut self, reserved: &str, fit: impl Fn(usize, &State, String) -> String) {
        let states: &mut [State] = &mut self.machine.states;
        let mut order: Vec<usize> = (0..states.len()).collect();
        order.sort_by_key(|&index| states[index].halt.is_none());
        let clean = |c: char| if !is_printable(c) || reserved.contains(c) { '_' } else { c };
        let clean = |c: char| if c.is_whitespace() && reserved.contains(' ') { '_' } else { clean(c) };
        let mut taken: FxHashSet<String> = FxHashSet::default();
        let mut counts: FxHashMap<String, usize> = FxHashMap::default();
        for index in order {
            let name: String = states[index].name.chars().take(LONGEST_NAME).map(clean).collect();
            let wish: String =
                fit(index, &states[index], if name.is_empty() { "q".to_owned() } else { name });
            let mut name: String = wish.clone();
            while !taken.insert(name.clone()) {
                let count: &mut usize = counts.entry(wish.clone()).or_insert(1);
                *count += 1;
                name = format!("{wish}_{count}");
            }
            states[index].name = name;
        }
    }
}
