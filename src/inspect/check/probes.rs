//! Checks that procedures put their heads back and keep their contracts, and that scratch tapes end up blank.

use super::blame::{Leftover, Touch};
use super::board::{self, DEPTH, HEADS, NONE, STARTED, VOUCHED};
use super::findings::{Findings, Share};
use super::messages::{failed, located};
use super::procedures::Procedures;
use super::run::Run;
use super::script::{Callee, Check, Scene, Script};
use crate::engine::guard::Board;
use crate::error::Diagnostic;
use crate::inspect::backtrace::{self, Backtrace};
use crate::inspect::failure::Failure;
use crate::inspect::show;
use crate::machine::{Frame, FrameId, FrameTape, Move, Places, Probe, SiteId, Symbol, TapeId};
use crate::run::{Session, Tape};

pub struct Probes<'a> {
    run: Run<'a>,
    /// Where the heads were that must be put back, for each call that has not returned.
    heads: Vec<Head>,
    /// For each tape of locals, the first cell of each level that has it now. Further left are outer levels.
    floors: Vec<Vec<i64>>,
    pub procedures: Procedures<'a>,
    pub board: Board,
}

#[derive(Clone, Copy)]
struct Head {
    cell: i64,
    step: u64,
}

impl<'a> Probes<'a> {
    pub fn new(run: Run<'a>) -> Probes<'a> {
        Probes {
            run,
            heads: Vec::new(),
            floors: vec![Vec::new(); run.machine.tapes.len()],
            procedures: Procedures::new(run.machine, run.options),
            board: board::new(),
        }
    }

    /// Whether the call that comes next has an `as` argument. An oracle's call ends with that.
    pub fn is_vouched(&mut self, is_oracle: bool) -> bool {
        let is_vouched: bool = self.board[VOUCHED] != 0;
        self.board[VOUCHED] = (is_vouched && !is_oracle).into();
        is_vouched
    }

    pub fn shares(&self) -> Vec<Share> {
        self.procedures.shares(&self.board)
    }

    #[inline]
    pub fn pass(
        &mut self,
        script: &Script,
        scene: &Scene,
        session: &mut Session,
        findings: &mut Findings,
    ) -> Result<(), Box<Failure>> {
        let step = session.steps();
        for &check in script.checks(scene) {
            match check {
                Check::Enter(callee) => {
                    if !callee.has_contract {
                        self.board[VOUCHED] = 0;
                    } else if let Err(broken) =
                        self.procedures.enter(callee.frame, session.tapes(), step, &mut self.board)
                    {
                        findings.report(broken.is_bundled, || broken.on_entry(self.run, session))?;
                    }
                    let heads = script.kept(callee).iter().map(|&tape| session.tape(tape).head());
                    if self.hand_over(callee, heads.clone(), step).is_none() {
                        self.heads.extend(heads.map(|cell| Head { cell, step }));
                    }
                    self.board[DEPTH] += 1;
                }
                Check::Leave(callee, site) => {
                    let kept: &[TapeId] = script.kept(callee);
                    self.board[DEPTH] -= 1;
                    self.adopt(callee, kept.len());
                    let first: usize = self.heads.len() - kept.len();
                    for (&tape, &head) in kept.iter().zip(&self.heads[first..]) {
                        if session.tape(tape).head() != head.cell {
                            return Err(self.moved(site, tape, head, session).into());
                        }
                    }
                    self.heads.truncate(first);
                    if callee.has_contract
                        && let Err(broken) = self.procedures.leave(session.tapes(), step, &mut self.board)
                    {
                        findings.report(broken.is_bundled, || broken.on_return(self.run, session, site))?;
                    }
                }
                Check::Other(Probe::Blank(tape, site)) if !session.is_blank(tape) => {
                    return Err(self.dirty(site, tape, i64::MIN, session).into());
                }
                Check::Occupy(tape) => {
                    let floors = &mut self.floors[tape.index()];
                    let is_outermost = floors.is_empty() && session.is_blank(tape);
                    floors.push(if is_outermost { i64::MIN } else { session.tape(tape).head() - 1 });
                }
                Check::Release(tape) => drop(self.floors[tape.index()].pop()),
                Check::Other(Probe::Vacant(tape, site)) => {
                    let floor = self.floors[tape.index()].last().copied().unwrap_or(i64::MIN);
                    let is_clean = if floor == i64::MIN {
                        session.is_blank(tape)
                    } else {
                        is_blank_from(session.tape(tape), floor)
                    };
                    if !is_clean {
                        return Err(self.dirty(site, tape, floor, session).into());
                    }
                }
                Check::Other(Probe::Through(given)) => self.procedures.through(given, step, &mut self.board),
                Check::Other(Probe::Back) => self.procedures.back(step, &mut self.board),
                Check::Other(Probe::Vouched) => self.board[VOUCHED] = 1,
                Check::Other(_) => {}
            }
        }
        Ok(())
    }

    /// Keeps a call that has been entered in its record, as a guard would have, if that can be done.
    /// Otherwise no guard could check its end. A rule's guards stop at the first that gives up, so the
    /// start of a call that follows at once would come here too, and so on.
    #[inline]
    fn hand_over(
        &mut self,
        callee: Callee,
        heads: impl ExactSizeIterator<Item = i64>,
        step: u64,
    ) -> Option<()> {
        let record = self.board.record(self.board[DEPTH] as usize)?;
        record[STARTED] = NONE;
        let (kept, slots): (&mut [i64], &mut [i64]) = record[HEADS..].split_at_mut_checked(heads.len())?;
        if callee.has_contract {
            self.procedures.hand_over(slots)?;
        }
        kept.iter_mut().zip(heads).for_each(|(field, cell)| *field = cell);
        record[STARTED] = step as i64;
        Some(())
    }

    /// Takes over a call that is about to return, if it is kept in its record.
    #[inline]
    fn adopt(&mut self, callee: Callee, kept: usize) {
        let Some(record) = self.board.record(self.board[DEPTH] as usize) else { return };
        let Ok(step) = u64::try_from(record[STARTED]) else { return };
        let (heads, slots): (&[i64], &[i64]) = record[HEADS..].split_at(kept);
        self.heads.extend(heads.iter().map(|&cell| Head { cell, step }));
        if callee.has_contract {
            self.procedures.adopt(callee.frame, step, slots);
        }
    }

    fn frame_of(&self, site: SiteId) -> FrameId {
        self.run.machine.places.site(site).frame
    }

    #[cold]
    fn moved(&self, site: SiteId, tape: TapeId, before: Head, session: &Session) -> Failure {
        let (places, backtrace): (&Places, Backtrace) =
            (&self.run.machine.places, Backtrace::at(session, site));
        let was_rewound = || {
            self.run
                .at_entry(self.frame_of(site), before.step)
                .is_none_or(|entry| entry.tape(tape).is_rewound())
        };
        if let Some(own) = backtrace.call_into_library(places).filter(|_| !was_rewound()) {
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
            if self.run.machine.is_local(id) { "local" } else { "scratch tape" },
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

pub fn is_blank_from(tape: &Tape, first: i64) -> bool {
    (first..tape.head()).all(|cell| tape.symbol(cell) == Symbol::BLANK)
        && tape.ahead().iter().fold(0, |all, cell| all | cell) == 0
}
