//! Where a run is in the source: the chain of calls, and the names that the tapes have there.

use std::ops::Range;
use std::sync::Arc;

use crate::error::Diagnostic;
use crate::machine::{Event, Machine, Places, Site, SiteId, TapeId};
use crate::measure::layout::plain;
use crate::run::{ActiveCall, Session};
use crate::source::SourceFile;

/// The most calls of shared procedures that a backtrace keeps. Recursion may go millions deep.
const MOST_CALLS: usize = 32;

/// A place and the calls that led to it, inline ones included. A block counts as part of the
/// procedure that it is written in. It is empty for a machine that has no places.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Backtrace {
    /// Innermost first.
    pub sites: Vec<SiteId>,
    /// The outermost calls of shared procedures that were left out.
    pub omitted: usize,
}

impl Backtrace {
    /// At the step that comes next.
    pub fn now(session: &Session) -> Backtrace {
        next_site(session).map(|site| Backtrace::at(session, site)).unwrap_or_default()
    }

    /// At a site of the shared procedure that is running.
    pub fn at(session: &Session, site: SiteId) -> Backtrace {
        let (places, calls): (&Places, &[ActiveCall]) = (&session.machine().places, session.call_stack());
        let callers = calls.iter().rev().take(MOST_CALLS).map(|call| call.from);
        Backtrace {
            sites: std::iter::once(site).chain(callers).flat_map(|site| places.inline_chain(site)).collect(),
            omitted: calls.len().saturating_sub(MOST_CALLS),
        }
    }

    /// The innermost place outside the bundled library, which is what a user can change.
    pub fn own_site(&self, places: &Places) -> Option<SiteId> {
        let is_own = |&site: &SiteId| !places.files[places.site(site).file].name.starts_with("std/");
        self.sites.iter().copied().find(is_own).or(self.sites.first().copied())
    }

    /// The index of that place among the sites, if the innermost one is in the library.
    pub fn call_into_library(&self, places: &Places) -> Option<usize> {
        let own: SiteId = self.own_site(places)?;
        self.sites.iter().position(|&site| site == own).filter(|&index| index > 0)
    }

    /// The tapes in scope at the innermost place, or all of them if the machine has no scopes.
    pub fn tapes<'m>(&self, machine: &'m Machine) -> Vec<(&'m str, TapeId)> {
        match self.sites.first().filter(|_| is_compiled(&machine.places)) {
            Some(&site) => tapes_in_scope(&machine.places, site).collect(),
            None => {
                machine.tapes.iter().enumerate().map(|(id, name)| (name.as_str(), TapeId::new(id))).collect()
            }
        }
    }

    /// What the innermost place that knows a tape calls it.
    pub fn tape_name<'m>(&self, machine: &'m Machine, tape: TapeId) -> &'m str {
        let mut named = self.sites.iter().flat_map(|&site| tapes_in_scope(&machine.places, site));
        named.find(|&(_, known)| known == tape).map_or(&machine.tapes[tape.index()], |(name, _)| name)
    }
}

/// A place, and the step at which the shared procedure around it was called.
pub type Level = (SiteId, u64);

/// The way from the machine's body towards the next step, through at most so many shared procedures.
pub fn from_outside(session: &Session, most: usize) -> Vec<Level> {
    let calls = session.call_stack().iter();
    let sites = calls.clone().map(|call| call.from).chain(next_site(session));
    let starts = std::iter::once(0).chain(calls.map(|call| call.started));
    let mut levels: Vec<Level> = Vec::new();
    for (site, started) in sites.zip(starts).take(most) {
        let first: usize = levels.len();
        levels.extend(session.machine().places.inline_chain(site).map(|site| (site, started)));
        levels[first..].reverse();
    }
    levels
}

/// Whether the places are those of a program. A table from another simulator has lines at most.
pub fn is_compiled(places: &Places) -> bool {
    places.frames.len() > 1 || places.frames.iter().any(|frame| !frame.parameters.is_empty())
}

/// The place of the next step. The step that makes a call is charged to the callee, but the call
/// stack does not hold the callee until it is taken, so here its place is the statement that calls.
fn next_site(session: &Session) -> Option<SiteId> {
    match session.next_rule().and_then(|rule| rule.event.as_ref()) {
        Some(Event::Call { from, .. }) => Some(*from),
        _ => session.site(),
    }
}

/// The parameters of a site's procedure, then its scratch tapes.
pub fn tapes_in_scope(places: &Places, id: SiteId) -> impl Iterator<Item = (&str, TapeId)> {
    let site: &Site = places.site(id);
    let parameters = places.frame(site.frame).parameters.iter().map(|tape| (tape.name.as_str(), tape.tape));
    parameters.chain(site.scratch.iter().map(|(name, tape)| (name.as_str(), *tape)))
}

pub fn procedure(places: &Places, site: SiteId) -> &str {
    &places.frame(places.site(site).frame).procedure
}

/// The file of a site and the bytes of its line, if the text is at hand.
pub fn source_line(places: &Places, id: SiteId) -> Option<(&Arc<SourceFile>, Range<usize>)> {
    let site: &Site = places.site(id);
    let file: &Arc<SourceFile> = places.files[site.file].source.as_ref()?;
    Some((file, file.line_range(site.line as usize)?))
}

/// The text of a site's line, or nothing.
pub fn source_text(places: &Places, site: SiteId) -> &str {
    source_line(places, site).map_or("", |(file, range)| &file.text[range])
}

/// Points a message at a site's line, or names the line if there is no text to quote.
pub fn label(message: Diagnostic, places: &Places, site: SiteId, text: &str) -> Diagnostic {
    match source_line(places, site) {
        Some((file, range)) => message.label(file, range, text),
        None if text.is_empty() => message,
        None => message.hint(format!("{}: {text}", plain(&places.describe(site)))),
    }
}
