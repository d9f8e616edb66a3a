//! What went wrong in a run: a message, the call stack, and the tapes around the heads.

use std::collections::BTreeSet;

use super::backtrace::{self, Backtrace};
use super::show::{self, Strip};
use crate::error::Diagnostic;
use crate::machine::{Machine, Places, SiteId, TapeId};
use crate::run::Tape;

const REACH: usize = 32;
const MOST_TAPES: usize = 16;
const MOST_LINES_OF_STACK: usize = 24;

#[derive(Debug, Clone)]
pub struct Failure {
    pub message: Diagnostic,
    /// Whether the run only reached a limit, rather than doing something wrong.
    pub is_limit: bool,
    /// The steps taken until then, if the machine itself went wrong.
    pub step: Option<u64>,
    /// If it went wrong in the library, how many calls deep the last one that the user wrote is.
    pub own_depth: Option<usize>,
    /// A heading and its lines, for each part below the message.
    sections: Vec<(String, Vec<String>)>,
}

impl From<Diagnostic> for Failure {
    fn from(message: Diagnostic) -> Failure {
        Failure { message, is_limit: false, step: None, own_depth: None, sections: Vec::new() }
    }
}

impl Failure {
    /// Adds the call stack and the tapes in scope, after so many steps.
    pub fn at(self, machine: &Machine, backtrace: &Backtrace, tapes: &[Tape], step: u64) -> Failure {
        let mut failure: Failure = Failure { step: Some(step), ..self };
        if !backtrace.sites.is_empty() && backtrace::is_compiled(&machine.places) {
            failure
                .sections
                .push(("call stack, innermost first".to_owned(), stack(&machine.places, backtrace)));
        }
        let mut named: Vec<(&str, TapeId)> = backtrace.tapes(machine);
        if let Some(own) = backtrace.call_into_library(&machine.places) {
            failure.own_depth = Some(backtrace.sites.len() - own);
            // The user knows the tapes by the names in their own file.
            let known: Vec<(&str, TapeId)> =
                backtrace::tapes_in_scope(&machine.places, backtrace.sites[own]).collect();
            named.retain(|(_, tape)| known.iter().all(|(_, other)| other != tape));
            named.splice(..0, known);
        }
        failure.with_tapes(machine, &named, tapes, step)
    }

    pub fn with_tapes(
        mut self,
        machine: &Machine,
        named: &[(&str, TapeId)],
        tapes: &[Tape],
        step: u64,
    ) -> Failure {
        let row = |&(name, tape): &(&str, TapeId)| {
            let tape: &Tape = &tapes[tape.index()];
            let Strip { before, from_head } = Strip::new(machine, tape, REACH);
            [show::excerpt(name, 40), before, from_head, format!("head at {}", tape.head())]
        };
        // Those that the message names are shown whatever else is left out.
        let is_named = |name: &str| self.message.title.contains(&format!("`{name}`"));
        let shown =
            named.iter().enumerate().filter(|&(index, (name, _))| index < MOST_TAPES || is_named(name));
        let rows: Vec<[String; 4]> = shown.map(|(_, tape)| row(tape)).collect();
        let mut lines: Vec<String> = show::columns(&rows, ["", "  ", "", "  "], &[1]);
        lines.extend((named.len() > rows.len()).then(|| format!("and {} more", named.len() - rows.len())));
        if !lines.is_empty() {
            self.sections.push((format!("tapes after {}", show::counted(step, "step")), lines));
        }
        self
    }

    /// The file and the byte of each place that it marks. Two failures with the same places are of one kind.
    pub fn places(&self) -> Vec<(String, usize)> {
        self.message.labels.iter().map(|label| (label.file.name.clone(), label.range.start)).collect()
    }

    pub fn render(&self, colour: bool) -> String {
        let mut text: String = self.message.render(colour);
        for (heading, lines) in &self.sections {
            text += &format!("\n  {heading}:\n");
            text.extend(lines.iter().map(|line| format!("    {line}\n")));
        }
        text
    }
}

/// A line for each call. A recursion shows each of its places once.
fn stack(places: &Places, backtrace: &Backtrace) -> Vec<String> {
    let mut seen: BTreeSet<SiteId> = BTreeSet::new();
    let distinct = backtrace.sites.iter().copied().filter(|&site| seen.insert(site));
    let row = |site: SiteId| {
        let (name, text): (&str, &str) =
            (backtrace::procedure(places, site), backtrace::source_text(places, site));
        [show::excerpt(name, 60), show::plain(&places.describe(site)), show::excerpt(text, 70)]
    };
    let rows: Vec<[String; 3]> = distinct.take(MOST_LINES_OF_STACK).map(row).collect();
    let mut lines: Vec<String> = show::columns(&rows, ["", "  ", "  "], &[]);
    let hidden: usize = backtrace.sites.len() - rows.len() + backtrace.omitted;
    lines.extend((hidden > 0).then(|| format!("and {}", show::counted(hidden as u64, "more call"))));
    lines
}
