//! Holds every call of a procedure to its contract: types, `require`, `computes` and `cost`.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::board::{VOID, VOUCHED};
use super::broken::{Broken, Stage};
use super::findings::Share;
use super::given::{Counted, Detours};
use crate::engine::guard::{Board, Cell, Guard, Number, Op};
use crate::machine::{Contract, Frame, FrameId, Given, Machine, Spent, TapeId, Term, When};
use crate::run::spec::{Breach, Credit, Examiner, Gauge, Mark, Plan, Purpose, Thresholds};
use crate::run::{RunOptions, Tape};

/// The steps of a shared call that lie outside its probes.
const CALL_STEPS: u64 = 3;

pub struct Procedures<'a> {
    machine: &'a Machine,
    examiner: Examiner<'a>,
    /// For each frame, an index into `watched`. Most are never entered, so they are prepared at their first call.
    frames: Vec<Option<u32>>,
    watched: Vec<Watched>,
    /// The tapes of all of those, side by side.
    ids: Vec<TapeId>,
    planned: Vec<Planned<'a>>,
    /// An index into `planned` for each contract, by its address.
    known: FxHashMap<usize, usize>,
    /// The calls that have not returned, innermost last.
    open: Vec<Open>,
    detours: Detours,
}

struct Planned<'a> {
    procedure: &'a str,
    plan: Plan<'a>,
    gauges: Vec<Gauge>,
    /// One for each gauge, once a guard needs them.
    thresholds: Vec<Thresholds>,
}

struct Watched {
    frame: FrameId,
    planned: usize,
    ids: Range<usize>,
    is_bundled: bool,
    overhead: u64,
    /// What it is given to call, if it has costs.
    given: Box<[Counted]>,
    /// The costs that cannot be judged.
    unclear: Box<[usize]>,
    credit: Credit,
    /// The cells of credit that sixteen of its steps earn.
    earns: u64,
    /// The steps of its calls that have yet to earn any.
    unpaid: Cell,
    /// Whether a guard can check its start.
    has_guard: bool,
    /// For each [`Stage`], whether a breach has been reported, so that the library warns only once.
    has_told: [bool; 3],
}

struct Open {
    watched: usize,
    mark: Mark,
    started: u64,
    standing: Standing,
}

#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Judged,
    /// It was given something wrong.
    Void,
    /// It is the library's, inside such a call.
    Excused,
}

impl<'a> Procedures<'a> {
    pub fn new(machine: &'a Machine, options: &RunOptions) -> Procedures<'a> {
        Procedures {
            machine,
            examiner: Examiner::new(machine, options),
            frames: vec![None; machine.places.frames.len()],
            watched: Vec::new(),
            ids: Vec::new(),
            planned: Vec::new(),
            known: FxHashMap::default(),
            open: Vec::new(),
            detours: Detours::default(),
        }
    }

    /// For a frame that has a contract.
    #[inline]
    pub fn enter(
        &mut self,
        frame: FrameId,
        tapes: &[Tape],
        steps: u64,
        board: &mut Board,
    ) -> Result<(), Box<Broken>> {
        let is_vouched: bool = std::mem::take(&mut board[VOUCHED]) != 0;
        let index: usize = self.watch(frame, board);
        let watched = &mut self.watched[index];
        watched.earn(0, board);
        let (plan, ids) = (&self.planned[watched.planned].plan, &self.ids[watched.ids.clone()]);
        let mark = self.examiner.open(plan);
        let mut open = Open { watched: index, mark, started: steps, standing: Standing::Judged };
        let mut outcome = Ok(());
        if board[VOID] > 0 && watched.is_bundled {
            open.standing = Standing::Excused;
        } else if let Err(breach) = self.examiner.call(plan, mark, tapes, ids).enter(&mut watched.credit) {
            open.standing = Standing::Void;
            board[VOID] += 1;
            if !is_vouched {
                outcome = watched.tell(Stage::Entry, breach, steps);
            }
        } else if !watched.given.is_empty() {
            self.detours.enter(mark, &watched.given, &mut self.examiner, board);
        }
        self.open.push(open);
        outcome
    }

    /// Leaves the call that has just been entered to guards, in these fields, if they could have entered it.
    #[inline]
    pub fn hand_over(&mut self, fields: &mut [i64]) -> Option<()> {
        let open: &Open = self.open.last().filter(|open| open.standing == Standing::Judged)?;
        let watched: &Watched = Some(&self.watched[open.watched]).filter(|watched| watched.has_guard)?;
        self.examiner.hand_over(&self.planned[watched.planned].plan, open.mark, fields)?;
        self.open.pop().map(drop)
    }

    /// Opens a call whose start has been checked by [`Self::start_guard`], which left these fields.
    pub fn adopt(&mut self, frame: FrameId, started: u64, fields: &[i64]) {
        let watched = self.frames[frame.index()].expect("a frame with a guard is watched") as usize;
        let mark: Mark = self.examiner.adopt(&self.planned[self.watched[watched].planned].plan, fields);
        self.open.push(Open { watched, mark, started, standing: Standing::Judged });
    }

    #[inline]
    pub fn leave(&mut self, tapes: &[Tape], steps: u64, board: &mut Board) -> Result<(), Box<Broken>> {
        let open = self.open.pop().expect("a procedure is left only after it is entered");
        let outcome =
            if open.standing == Standing::Judged { self.judge(&open, tapes, steps, board) } else { Ok(()) };
        board[VOID] -= i64::from(open.standing == Standing::Void);
        self.examiner.close(open.mark);
        outcome
    }

    #[inline]
    fn judge(
        &mut self,
        open: &Open,
        tapes: &[Tape],
        steps: u64,
        board: &mut Board,
    ) -> Result<(), Box<Broken>> {
        let watched = &mut self.watched[open.watched];
        let Planned { plan, gauges, thresholds, .. } = &mut self.planned[watched.planned];
        let taken = steps - open.started + watched.overhead;
        let left_out = if watched.given.is_empty() {
            0
        } else {
            self.detours.leave(&watched.given, &mut self.examiner, board)
        };
        watched.earn(taken, board);
        let mut call = self.examiner.call(plan, open.mark, tapes, &self.ids[watched.ids.clone()]);
        if let Err(breach) = call.look(When::After, &mut watched.credit) {
            return watched.tell(Stage::Result, breach, open.started);
        }
        let mut outcome = call.judge().or_else(|breach| watched.tell(Stage::Result, breach, open.started));
        for (nth, gauge) in gauges.iter_mut().enumerate() {
            if !watched.unclear.contains(&nth)
                && let Err(breach) = call.charge(nth, taken - left_out, gauge)
            {
                outcome = outcome.and_then(|()| watched.tell(Stage::Cost, breach, open.started));
            }
        }
        thresholds.iter().zip(gauges).for_each(|(thresholds, gauge)| thresholds.set(gauge, board));
        outcome
    }

    /// What [`Self::enter`] checks, if a guard can. It uses the open record from `first_field` on.
    pub fn start_guard(&mut self, frame: FrameId, first_field: usize, board: &mut Board) -> Option<Guard> {
        let index: usize = self.watch(frame, board);
        let watched: &mut Watched =
            Some(&mut self.watched[index]).filter(|watched| watched.given.is_empty())?;
        let (plan, ids) = (&self.planned[watched.planned].plan, &self.ids[watched.ids.clone()]);
        let guard: Option<Guard> = self.examiner.guarded(plan, ids, first_field).start();
        watched.has_guard = guard.is_some();
        guard
    }

    /// What [`Self::leave`] does, for a call whose start has been checked by that guard so many steps ago.
    pub fn end_guard(
        &mut self,
        frame: FrameId,
        first_field: usize,
        steps: Number,
        board: &mut Board,
    ) -> Option<Guard> {
        let index: usize = self.watch(frame, board);
        let watched: &Watched = &self.watched[index];
        let Planned { plan, gauges, thresholds, .. } = &mut self.planned[watched.planned];
        thresholds.resize_with(gauges.len(), || Thresholds::new(board));
        let taken: Number = steps + watched.overhead as i64;
        let mut guard: Guard = self
            .examiner
            .guarded(plan, &self.ids[watched.ids.clone()], first_field)
            .end(taken.clone(), thresholds)?;
        guard.extend(plan.spends_credit().then(|| Op::increase(watched.unpaid, taken)));
        guard.extend(thresholds.iter().map(|thresholds| Op::increase(thresholds.calls, 1)));
        Some(guard)
    }

    #[inline]
    pub fn through(&mut self, given: Given, steps: u64, board: &mut Board) {
        self.detours.through(given, steps, &mut self.examiner, board);
    }

    #[inline]
    pub fn back(&mut self, steps: u64, board: &mut Board) {
        self.detours.back(steps, &mut self.examiner, board);
    }

    /// Gives an index into `watched`.
    #[inline]
    fn watch(&mut self, frame: FrameId, board: &mut Board) -> usize {
        self.frames[frame.index()].unwrap_or_else(|| self.prepare(frame, board)) as usize
    }

    #[cold]
    fn prepare(&mut self, id: FrameId, board: &mut Board) -> u32 {
        let frame: &'a Frame = self.machine.places.frame(id);
        let contract = frame.contract.as_deref().expect("only such frames are entered");
        let planned = *self.known.entry(std::ptr::from_ref(contract).addr()).or_insert_with(|| {
            let plan = Plan::new(self.machine, contract, Purpose::Check);
            self.planned.push(Planned {
                procedure: &frame.procedure,
                plan,
                gauges: vec![Gauge::default(); contract.costs.len()],
                thresholds: Vec::new(),
            });
            self.planned.len() - 1
        });
        let plan = &self.planned[planned].plan;
        let slot = |what: Spent, name: &str| {
            plan.counted().find(|&(spent, of, _)| (spent, of) == (what, name)).map(|(.., slot)| slot)
        };
        let mut given: Vec<Counted> = Vec::new();
        for (name, id) in frame.given.iter().filter(|_| !contract.costs.is_empty()) {
            if given.iter().all(|earlier| earlier.given != *id) {
                given.push(Counted {
                    given: *id,
                    calls: slot(Spent::Calls, name),
                    steps: slot(Spent::Steps, name),
                });
            }
        }
        // Where two names stand for one procedure, their calls cannot be told apart.
        let is_shared = |name: &str| {
            let own = frame.given.iter().find(|(known, _)| known == name);
            own.is_some_and(|(_, own)| frame.given.iter().any(|(other, given)| given == own && other != name))
        };
        let is_unclear = |&nth: &usize| {
            let mut names = contract.costs[nth].clause().formula.names().iter();
            names.any(|name| matches!(contract.term(name), Some(Term::Spent(_, called)) if is_shared(called)))
        };
        // The library is called far more often, and has been tested already.
        let (credit, earns) = if contract.is_bundled { (Credit(1 << 16), 2) } else { (Credit(1 << 24), 256) };
        let first = self.ids.len();
        self.ids.extend(frame.parameters.iter().map(|parameter| parameter.tape));
        self.watched.push(Watched {
            frame: id,
            planned,
            ids: first..self.ids.len(),
            is_bundled: contract.is_bundled,
            overhead: if frame.inlined_at.is_none() { CALL_STEPS } else { 0 },
            given: given.into(),
            unclear: (0..contract.costs.len()).filter(is_unclear).collect(),
            credit,
            earns,
            unpaid: board.add_cell(),
            has_guard: false,
            has_told: [false; 3],
        });
        *self.frames[id.index()].insert(self.watched.len() as u32 - 1)
    }

    /// One for each procedure and bound, over all of its compiled copies.
    pub fn shares(&self, board: &Board) -> Vec<Share> {
        let mut merged: BTreeMap<(&str, usize, &str), (&Contract, Gauge)> = BTreeMap::new();
        for Planned { procedure, plan, gauges, thresholds } in &self.planned {
            for (nth, gauge) in gauges.iter().enumerate().filter(|(_, gauge)| gauge.calls > 0) {
                let key = (*procedure, nth, plan.contract.costs[nth].clause().formula.text());
                let (_, all) = merged.entry(key).or_insert((plan.contract, Gauge::default()));
                all.merge(gauge);
                all.calls += thresholds.get(nth).map_or(0, |thresholds| board[thresholds.calls] as u64);
            }
        }
        let shares = merged.into_iter().map(|((procedure, nth, _), (contract, gauge))| {
            Share::new(procedure, contract.costs[nth].clause(), contract.is_bundled, gauge)
        });
        shares.collect()
    }
}

impl Watched {
    /// Adds to the credit for so many steps, and for those that guards have counted.
    #[inline]
    fn earn(&mut self, steps: u64, board: &mut Board) {
        let steps: u64 = steps.saturating_add(board[self.unpaid] as u64);
        self.credit.0 = self.credit.0.saturating_add_unsigned((steps / 16).saturating_mul(self.earns));
        board[self.unpaid] = (steps % 16) as i64;
    }

    #[cold]
    fn tell(&mut self, stage: Stage, breach: Box<Breach>, started: u64) -> Result<(), Box<Broken>> {
        if std::mem::replace(&mut self.has_told[stage as usize], true) {
            return Ok(());
        }
        Err(Box::new(Broken { frame: self.frame, stage, breach, started, is_bundled: self.is_bundled }))
    }
}
