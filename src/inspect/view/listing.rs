//! The transition table as lines of text, which stand in for a source that a machine does not have.

use std::collections::{BTreeMap, BTreeSet};

use crate::formats::text::{actions, legible, tests};
use crate::inspect::backtrace::is_compiled;
use crate::machine::{Machine, Rule, State, StateId, Verdict};
use crate::numbered::Numbered;
use crate::source::cut;

/// A table with no more lines is listed whole. Of any other, only the rules that the window uses.
const MOST_LINES_IN_WHOLE: usize = 2000;

/// A state, and the index of its rule that applies, if any does.
pub type Case = (StateId, Option<usize>);

pub struct Listing {
    /// Each with its number.
    pub lines: Vec<(usize, String)>,
    numbers: BTreeMap<Case, usize>,
}

impl Listing {
    /// `None` if there is a program's text, or that of a table which is not all on one line.
    pub fn unless_source(machine: &Machine, used: &Numbered<Case>) -> Option<Listing> {
        let has_text: bool = machine.places.files.iter().all(|file| file.source.is_some());
        let lines: BTreeSet<u32> = machine.places.sites.iter().map(|site| site.line).collect();
        if has_text && (lines.len() > 1 || is_compiled(&machine.places)) {
            return None;
        }
        let mut cases: BTreeSet<Case> = used.iter().flat_map(|&case| [(case.0, None), case]).collect();
        if machine.rule_count() + machine.state_count() <= MOST_LINES_IN_WHOLE {
            for (id, state) in (0..).map(StateId).zip(&machine.states) {
                cases.extend((0..state.rules.len()).map(Some).chain([None]).map(|rule| (id, rule)));
            }
        }
        let lines = (1..).zip(&cases).map(|(number, &case)| (number, cut(&line(machine, case), 300)));
        Some(Listing { lines: lines.collect(), numbers: cases.iter().copied().zip(1..).collect() })
    }

    pub fn line_of(&self, case: Case) -> usize {
        self.numbers[&case]
    }
}

/// A state's heading, or one of its rules.
fn line(machine: &Machine, (id, index): Case) -> String {
    let state: &State = machine.state(id);
    let Some(index) = index else {
        let verdict: &str = match state.halt {
            Some(Verdict::Accept) if machine.signature.conventions.no_verdicts => " halts",
            Some(Verdict::Accept) => " accepts",
            Some(Verdict::Reject) => " rejects",
            None => "",
        };
        return format!("state {}{verdict}", legible(&state.name));
    };
    let rule: &Rule = &state.rules[index];
    let read: String = tests(machine, state, &rule.read);
    let read: &str = if read.is_empty() { "any" } else { &read };
    format!("    {read}:  {}  → {}", actions(machine, rule), legible(&machine.state(rule.next).name))
}
