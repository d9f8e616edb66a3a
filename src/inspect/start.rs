//! Takes a run, on the fast engine, to where a trace or a view is to begin.

use std::collections::BTreeSet;

use super::marks::{self, Call, Mark};
use super::show::{counted, grouped};
use crate::error::{Diagnostic, Error, Result, closest, did_you_mean};
use crate::machine::{FrameId, Machine, Places};
use crate::run::{Limit, Session, Status, Stop};

/// The most procedures that a hint lists.
const MOST_LISTED: usize = 30;

#[derive(Debug, Clone, Default)]
pub struct Start {
    /// The steps to pass over.
    pub step: u64,
    /// A procedure or black box, and which of its calls from that step on, counted from 1.
    pub call: Option<(String, u64)>,
}

/// The calls that a name means.
struct Wanted {
    frames: BTreeSet<FrameId>,
    row: Option<usize>,
}

impl Start {
    /// Gives the number of the next step's marks that come before the start. It leaves no hooks.
    pub(super) fn reach(&self, session: &mut Session) -> Result<usize> {
        let machine: &Machine = session.machine();
        let wanted: Option<Wanted> =
            self.call.as_ref().map(|(name, _)| Wanted::new(machine, name)).transpose()?;
        if let Stop::End(status) = session.advance(self.step)?
            && session.steps() < self.step
        {
            return Err(missed(session, status, &format!("before step {}", grouped(self.step))));
        }
        let (Some(wanted), Some((name, nth))) = (wanted, &self.call) else { return Ok(0) };

        session.set_hooks(|rule| marks::of_rule(&machine.places, rule).any(|mark| wanted.is(mark)));
        let (mut seen, mut marks): (u64, Vec<Mark>) = (0, Vec::new());
        loop {
            let stop: Stop = session.advance(u64::MAX)?;
            marks::upcoming(session, &mut marks);
            for index in (0..marks.len()).filter(|&index| wanted.is(marks[index])) {
                seen += 1;
                if seen == *nth {
                    session.set_hooks(|_| false);
                    return Ok(index);
                }
            }
            if let Stop::End(status) = stop {
                let since: String = if self.step == 0 {
                    String::new()
                } else {
                    format!(" since step {}", grouped(self.step))
                };
                let what: String =
                    format!("with {} of `{name}`{since}, not {}", counted(seen, "call"), grouped(*nth));
                return Err(missed(session, status, &what));
            }
        }
    }
}

impl Wanted {
    /// `copy` means `word.copy`, unless some procedure is called just `copy`.
    fn new(machine: &Machine, name: &str) -> Result<Wanted> {
        let places: &Places = &machine.places;
        let boxes = || machine.signature.black_boxes.iter().map(|black_box| black_box.name.as_str());
        if let Some(row) = boxes().position(|known| known == name) {
            return Ok(Wanted { frames: BTreeSet::new(), row: Some(row) });
        }
        let rules = machine.states.iter().flat_map(|state| &state.rules);
        let mut called: BTreeSet<FrameId> = BTreeSet::new();
        called.extend(rules.flat_map(|rule| marks::of_rule(places, rule)).filter_map(|mark| match mark {
            Mark::Enter(call) => Some(call.frame),
            _ => None,
        }));
        let procedure = |frame: FrameId| places.frame(frame).procedure.as_str();
        let known: BTreeSet<&str> = called.iter().map(|&frame| procedure(frame)).collect();
        let meant: Vec<&str> = match known.get(name) {
            Some(exact) => vec![exact],
            None => known.iter().copied().filter(|known| short(known) == name).collect(),
        };
        if let [only] = meant[..] {
            called.retain(|&frame| procedure(frame) == only);
            return Ok(Wanted { frames: called, row: None });
        }

        let is_inline: bool = places.frames.iter().any(|frame| {
            frame.inlined_at.is_some() && (frame.procedure == name || short(&frame.procedure) == name)
        });
        let choices = || boxes().chain(known.iter().copied());
        let near: Option<&str> = closest(name, choices()).or_else(|| closest(name, choices().map(short)));
        let (title, hint): (String, String) = match near {
            _ if !meant.is_empty() => {
                (format!("several procedures are called `{name}`"), did_you_mean("", meant))
            }
            _ if places.frames.len() <= 1 => {
                ("this machine has no procedures".to_owned(), "`--start` begins at a step".to_owned())
            }
            _ if is_inline && places.files.iter().all(|file| file.source.is_none()) => (
                format!("`{name}` is inline, and a machine file does not mark such calls"),
                "give the .tm program instead".to_owned(),
            ),
            Some(near) => (format!("the machine never calls `{name}`"), format!("did you mean `{near}`?")),
            None if known.len() > MOST_LISTED => (
                format!("the machine never calls `{name}`"),
                "`tmc trace --calls` shows what it calls".to_owned(),
            ),
            None => (format!("the machine never calls `{name}`"), did_you_mean(name, choices())),
        };
        Err(Diagnostic::error(title).hint(hint).into())
    }

    fn is(&self, mark: Mark) -> bool {
        let Mark::Enter(Call { frame, row, .. }) = mark else { return false };
        self.frames.contains(&frame) || (row.is_some() && row == self.row)
    }
}

fn short(procedure: &str) -> &str {
    procedure.rsplit('.').next().unwrap_or(procedure)
}

fn missed(session: &Session, status: Status, what: &str) -> Error {
    let after: String = format!("after {}, {what}", counted(session.steps(), "step"));
    let limit = |name: &str| Diagnostic::error(format!("the run reaches {name} {after}"));
    match status {
        Status::Limit(Limit::Steps) => limit("the step limit").hint("`--max-steps` raises it").into_limit(),
        Status::Limit(Limit::Memory) => {
            limit("the memory limit").hint("`--max-memory` raises it").into_limit()
        }
        Status::Limit(_) => limit("a limit on memory or calls").into_limit(),
        Status::Interrupted => Error::invalid(format!("the run was interrupted {after}")),
        _ => Error::invalid(format!("the run ends {after}")),
    }
}
