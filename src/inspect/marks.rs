//! Where calls begin and end, for shared and inline procedures alike.
//!
//! A shared call is marked by the events of its first and last step, which every compiled table has.
//! An inline call is marked by probes, which only a checked one has.

use crate::machine::{Event, FrameId, Gap, Machine, Places, Probe, Rule, SiteId};
use crate::run::Session;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Mark {
    /// Before the step.
    Enter(Call),
    /// Before the step, an inline call ends.
    Leave(Call),
    /// With the step, the innermost shared call ends.
    Return,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Call {
    pub frame: FrameId,
    /// The statement in the caller.
    pub from: SiteId,
    /// The row of the ledger, for a call through a parameter of the machine.
    pub row: Option<usize>,
    pub is_shared: bool,
}

/// Whether any rule has a mark.
pub fn any(machine: &Machine) -> bool {
    machine
        .states
        .iter()
        .flat_map(|state| &state.rules)
        .any(|rule| of_rule(&machine.places, rule).next().is_some())
}

/// The marks of a rule, in order.
pub fn of_rule<'m>(places: &'m Places, rule: &'m Rule) -> impl Iterator<Item = Mark> + 'm {
    let event: Option<Mark> = match &rule.event {
        Some(Event::Call { from, black_box }) => rule.site.map(|site| {
            let row: Option<usize> = black_box.as_ref().map(|call| call.row);
            Mark::Enter(Call { frame: places.site(site).frame, from: *from, row, is_shared: true })
        }),
        Some(Event::Return { .. }) => Some(Mark::Return),
        None => None,
    };
    of_probes(places, &rule.probes).chain(event)
}

/// The marks of the next step, or those passed on the way to getting stuck.
pub fn upcoming(session: &Session, marks: &mut Vec<Mark>) {
    let places: &Places = &session.machine().places;
    marks.clear();
    match session.next_rule() {
        Some(rule) => marks.extend(of_rule(places, rule)),
        None => {
            let gap: Option<Gap> = session.stuck().and_then(|stuck| stuck.gap);
            marks.extend(gap.iter().flat_map(|gap| of_probes(places, &gap.probes)));
        }
    }
}

fn of_probes<'m>(places: &'m Places, probes: &'m [Probe]) -> impl Iterator<Item = Mark> + 'm {
    let inline = |frame: FrameId| {
        Some(Call { frame, from: places.frame(frame).inlined_at?, row: None, is_shared: false })
    };
    probes.iter().filter_map(move |probe| match *probe {
        Probe::Enter(frame) => inline(frame).map(Mark::Enter),
        Probe::Leave(site) => inline(places.site(site).frame).map(Mark::Leave),
        _ => None,
    })
}
