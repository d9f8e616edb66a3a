//! Checks that procedures put their heads back and keep their contracts, and that scratch tapes end up blank.

use super::blame::{Leftover, Touch};
use super::findings::{Findings, Share};
use super::messages::{failed, located};
use super::procedures::Procedures;
use super::run::Run;
use crate::error::Diagnostic;
use crate::inspect::backtrace::{self, Backtrace};
use crate::inspect::failure::Failure;
use crate::inspect::show;
use crate::machine::{Frame, FrameId, FrameTape, Move, Places, Probe, Rule, SiteId, TapeId};
use crate::run::{Session, Tape};

pub struct Probes<'a> {
    run: Run<'a>,
    /// For each frame, the tapes whose heads it must put back.
    kept: Vec<Vec<TapeId>>,
    /// Where those heads were, for each call that has not returned.
    heads: Vec<Head>,
    procedures: Procedures<'a>,
}

#[derive(Clone, Copy)]
struct Head {
    cell: i64,
    step: u64,
    is_rewound: bool,
}

impl<'a> Probes<'a> {
    pub fn new(run: Run<'a>) -> Probes<'a> {
        let kept = |frame: &Frame| {
            frame.parameters.iter().filter(|tape| !tape.moving).map(|tape| tape.tape).collect()
        };
        let kept = run.machine.places.frames.iter().map(kept).collect();
        Probes { run, kept, heads: Vec::new(), procedures: Procedures::new(run.machine, run.options) }
    }

    /// Whether there is anything to check before a rule. A procedure such as `rewind` promises nothing.
    pub fn matter(&self, rule: &Rule) -> bool {
        let promises =
            |frame: FrameId| !self.kept[frame.index()].is_empty() || self.procedures.is_watched(frame);
        rule.probes.iter().any(|probe| match *probe {
            Probe::Enter(frame) => promises(frame),
            Probe::Leave(site) => promises(self.frame_of(site)),
            Probe::Blank(..) | Probe::Vacant(..) | Probe::Vouched | Probe::Through(_) | Probe::Back => true,
        })
    }

    /// Whether the call that comes next has an `as` argument. An oracle's call ends with that.
    pub fn is_vouched(&mut self, is_oracle: bool) -> bool {
        let is_vouched = self.procedures.is_vouched;
        self.procedures.is_vouched &= !is_oracle;
        is_vouched
    }

    pub fn shares(&self) -> Vec<Share> {
        self.procedures.shares()
    }

    pub fn pass(
        &mut self,
        probes: &[Probe],
        session: &mut Session,
        findings: &mut Findings,
    ) -> Result<(), Box<Failure>> {
        for probe in probes {
            match *probe {
                Probe::Enter(frame) => {
                    let head = |tape: &Tape| Head {
                        cell: tape.head(),
                        step: session.steps(),
                        is_rewound: tape.is_rewound(),
                    };
                    self.heads.extend(self.kept[frame.index()].iter().map(|&tape| head(session.tape(tape))));
                    if let Err(broken) = self.procedures.enter(frame, session.tapes(), session.steps()) {
                        findings.report(broken.is_bundled, || broken.on_entry(self.run, session))?;
                    }
                }
                Probe::Leave(site) => {
                    let kept: &[TapeId] = &self.kept[self.frame_of(site).index()];
                    let first: usize = self.heads.len() - kept.len();
                    for (&tape, &head) in kept.iter().zip(&self.heads[first..]) {
                        if session.tape(tape).head() != head.cell {
                            return Err(self.moved(site, tape, head, session).into());
                        }
                    }
                    self.heads.truncate(first);
                    if let Err(broken) =
                        self.procedures.leave(self.frame_of(site), session.tapes(), session.steps())
                    {
                        findings.report(broken.is_bundled, || broken.on_return(self.run, session, site))?;
                    }
                }
                Probe::Blank(tape, site) if !session.is_blank(tape) => {
                    return Err(self.dirty(site, tape, i64::MIN, session).into());
                }
                Probe::Vacant(id, site) => {
                    let tape: &Tape = session.tape(id);
                    if !is_vacant(tape) {
                        return Err(self.dirty(site, id, tape.head() - 1, session).into());
                    }
                }
                Probe::Through(given) => self.procedures.through(given, session.steps()),
                Probe::Back => self.procedures.back(session.steps()),
                Probe::Vouched => self.procedures.is_vouched = true,
                Probe::Blank(..) => {}
            }
        }
        Ok(())
    }

    fn frame_of(&self, site: SiteId) -> FrameId {
        self.run.machine.places.site(site).frame
    }

    #[cold]
    fn moved(&self, site: SiteId, tape: TapeId, before: Head, session: &Session) -> Failure {
        let (places, backtrace): (&Places, Backtrace) =
            (&self.run.machine.places, Backtrace::at(session, site));
        if let Some(own) = backtrace.call_into_library(places).filter(|_| !before.is_rewound) {
            return self.not_rewound(&backtrace, own, tape, before, session);
        }
        let frame: &Frame = places.frame(self.frame_of(site));
        let parameter: Option<&FrameTape> = frame.parameters.iter().find(|parameter| parameter.tape == tape);
        let name: &str = parameter.map_or("", |parameter| &parameter.name);
        let offset: String = show::offset(session.tape(tape).head() - before.cell);
        let title: String =
            format!("`{}` leaves the head of `{name}` {offset} of where it found it", frame.procedure);

        let mut message: Diagnostic = located(self.run.machine, title, &backtrace, "it returns here");
        if let Some(mover) = self.run.last(Touch::Move, tape, session.steps()) {
            let inside =
                mover.sites.iter().copied().find(|&other| self.frame_of(other) == self.frame_of(site));
            if let Some(site) = inside.or(mover.own_site(places)) {
                message = backtrace::label(message, places, site, "the head last moved here");
            }
        }
        let hint: String = match name.contains('.') {
            true => format!("put it back, as `word.rewind({name})` does"),
            false => format!(
                "put it back, as `word.rewind({name})` does, or declare the parameter `moving {name}`"
            ),
        };
        failed(message.hint(hint), &backtrace, session)
    }

    /// The library rewinds to the start of a word, so the fault is with a caller that was not there.
    fn not_rewound(
        &self,
        backtrace: &Backtrace,
        own: usize,
        tape: TapeId,
        before: Head,
        session: &Session,
    ) -> Failure {
        let places: &Places = &self.run.machine.places;
        let caller: Backtrace = Backtrace { sites: backtrace.sites[own..].to_vec(), ..backtrace.clone() };
        let (callee, name): (&str, &str) = (
            backtrace::procedure(places, backtrace.sites[own - 1]),
            caller.tape_name(self.run.machine, tape),
        );
        let title: String =
            format!("`{callee}` is given `{name}`, but the head is not on the first cell of the word");
        let message: Diagnostic =
            located(self.run.machine, title, &caller, &format!("it is on cell {}", before.cell));
        let message: Diagnostic = self.run.with_last_move(message, tape, before.step);
        failed(message.hint(format!("is `word.rewind({name})` missing before the call?")), backtrace, session)
    }

    /// The tape should be blank from the cell `from` on.
    #[cold]
    fn dirty(&self, site: SiteId, id: TapeId, from: i64, session: &Session) -> Failure {
        let (places, backtrace): (&Places, Backtrace) =
            (&self.run.machine.places, Backtrace::at(session, site));
        let tape: &Tape = session.tape(id);
        let (first, cells): (i64, &[u8]) = tape.content();
        let left = (first..).zip(cells).filter(|&(at, &cell)| at >= from && cell != 0).map(|(cell, _)| cell);
        let nearest: i64 = left.clone().min_by_key(|cell| cell.abs_diff(tape.head())).unwrap_or(first);
        let title: String = format!(
            "the {} `{}` is left dirty: clearing it misses {}",
            if from == i64::MIN { "scratch tape" } else { "local" },
            backtrace.tape_name(self.run.machine, id),
            show::counted(left.count() as u64, "cell"),
        );
        let mut message: Diagnostic =
            located(self.run.machine, title, &backtrace, "it is cleared when its block ends");
        let side: Move = if tape.head() < nearest { Move::Left } else { Move::Right };
        let Leftover { written, cut_off } =
            self.run.leftover(id, nearest, side, site, session.steps()).unwrap_or_default();
        for (step, text) in [
            (written, "what is left was written here"),
            (cut_off, "and here a blank came between that and the head"),
        ] {
            if let Some(site) = step.and_then(|step| step.own_site(places)) {
                message = backtrace::label(message, places, site, text);
            }
        }
        let hint: &str =
            "leave one word with no blank in it, and the head on that word or on the blank after it";
        failed(message.hint(hint), &backtrace, session)
    }
}

/// Whether the cell before the head is blank, and all from the head on.
pub fn is_vacant(tape: &Tape) -> bool {
    tape.is_rewound() && tape.ahead().iter().fold(0, |all, cell| all | cell) == 0
}
