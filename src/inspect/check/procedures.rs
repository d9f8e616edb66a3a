//! Holds every call of a procedure to its contract: types, `require`, `computes` and `cost`.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::broken::{Broken, Stage};
use super::findings::Share;
use crate::machine::{Contract, Frame, FrameId, Given, Machine, Spent, TapeId, Term, When};
use crate::run::spec::{Breach, Credit, Examiner, Gauge, Mark, Plan, Purpose};
use crate::run::{RunOptions, Tape};

/// The steps of a shared call that lie outside its probes.
const CALL_STEPS: u64 = 3;

pub struct Procedures<'a> {
    machine: &'a Machine,
    examiner: Examiner<'a>,
    /// For each frame. Most are never entered, so they are prepared at their first call.
    frames: Vec<Option<Box<Watched>>>,
    planned: Vec<Planned<'a>>,
    /// An index into `planned` for each contract, by its address.
    known: FxHashMap<usize, usize>,
    /// The calls that have not returned, innermost last.
    open: Vec<Open>,
    /// Those among them that have costs and are given something to call, unless that is running now.
    counting: Vec<usize>,
    /// The others of that kind, in the order that they stopped counting.
    /// Each has the slot that counts the steps of what is running.
    paused: Vec<(usize, Option<usize>)>,
    /// For each call of something given, its first step and how many were `paused` before it.
    detours: Vec<(u64, usize)>,
    /// The open calls that were given something wrong. Inside them the library promises nothing.
    void: usize,
    pub is_vouched: bool,
}

struct Planned<'a> {
    procedure: &'a str,
    plan: Plan<'a>,
    gauges: Vec<Gauge>,
}

struct Watched {
    planned: usize,
    ids: Vec<TapeId>,
    overhead: u64,
    /// What it is given to call, if it has costs.
    given: Vec<Counted>,
    /// The costs that can be judged.
    costs: Vec<usize>,
    credit: Credit,
    /// The cells of credit that each of its steps earns, in sixteenths.
    earns: u64,
    told: Told,
}

/// For each [`Stage`], whether a breach has been reported, so that the library warns only once.
#[derive(Default)]
struct Told([bool; 3]);

/// Something given, with the slots that count its calls and its steps.
struct Counted {
    given: Given,
    calls: Option<usize>,
    steps: Option<usize>,
}

struct Open {
    frame: FrameId,
    mark: Mark,
    started: u64,
    /// The steps inside what it was given to call.
    left_out: u64,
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
            frames: machine.places.frames.iter().map(|_| None).collect(),
            planned: Vec::new(),
            known: FxHashMap::default(),
            open: Vec::new(),
            counting: Vec::new(),
            paused: Vec::new(),
            detours: Vec::new(),
            void: 0,
            is_vouched: false,
        }
    }

    pub fn is_watched(&self, frame: FrameId) -> bool {
        self.machine.places.frame(frame).contract.is_some()
    }

    #[inline]
    pub fn enter(&mut self, frame: FrameId, tapes: &[Tape], steps: u64) -> Result<(), Box<Broken>> {
        let is_vouched = std::mem::take(&mut self.is_vouched);
        if self.frames[frame.index()].is_none() {
            self.prepare(frame);
        }
        let Some(watched) = &mut self.frames[frame.index()] else { return Ok(()) };
        let plan = &self.planned[watched.planned].plan;
        let mark = self.examiner.open(plan);
        let mut open = Open { frame, mark, started: steps, left_out: 0, standing: Standing::Judged };
        let mut outcome = Ok(());
        if self.void > 0 && plan.contract.is_bundled {
            open.standing = Standing::Excused;
        } else if let Err(breach) =
            self.examiner.call(plan, mark, tapes, &watched.ids).enter(&mut watched.credit)
        {
            open.standing = Standing::Void;
            self.void += 1;
            if !is_vouched {
                outcome = watched.told.tell(Stage::Entry, breach, &open, plan.contract);
            }
        } else if !watched.given.is_empty() {
            self.counting.push(self.open.len());
        }
        self.open.push(open);
        outcome
    }

    #[inline]
    pub fn leave(&mut self, frame: FrameId, tapes: &[Tape], steps: u64) -> Result<(), Box<Broken>> {
        let Some(watched) = &mut self.frames[frame.index()] else { return Ok(()) };
        let open = self.open.pop().expect("a procedure is left only after it is entered");
        let mut outcome = Ok(());
        if open.standing == Standing::Judged {
            if !watched.given.is_empty() {
                self.counting.retain(|&index| index != self.open.len());
            }
            let Planned { plan, gauges, .. } = &mut self.planned[watched.planned];
            let taken = steps - open.started + watched.overhead;
            watched.credit.0 =
                watched.credit.0.saturating_add_unsigned(taken.saturating_mul(watched.earns) / 16);
            let mut call = self.examiner.call(plan, open.mark, tapes, &watched.ids);
            if let Err(breach) = call.look(When::After, &mut watched.credit) {
                outcome = watched.told.tell(Stage::Result, breach, &open, plan.contract);
            } else {
                if let Err(breach) = call.judge() {
                    outcome = watched.told.tell(Stage::Result, breach, &open, plan.contract);
                }
                for index in 0..watched.costs.len() {
                    let nth = watched.costs[index];
                    if let Err(breach) = call.charge(nth, taken - open.left_out, &mut gauges[nth]) {
                        outcome = outcome
                            .and_then(|()| watched.told.tell(Stage::Cost, breach, &open, plan.contract));
                    }
                }
            }
        }
        self.void -= usize::from(open.standing == Standing::Void);
        self.examiner.close(open.mark);
        outcome
    }

    /// The calls that were given this stop counting their steps, and count a call of it.
    #[inline]
    pub fn through(&mut self, given: Given, steps: u64) {
        self.detours.push((steps, self.paused.len()));
        self.counting.retain(|&index| {
            let open = &self.open[index];
            let watched = self.frames[open.frame.index()].as_ref().expect("it has been entered");
            let Some(counted) = watched.given.iter().find(|counted| counted.given == given) else {
                return true;
            };
            if let Some(slot) = counted.calls {
                self.examiner.count(open.mark, slot, 1);
            }
            self.paused.push((index, counted.steps));
            false
        });
    }

    #[inline]
    pub fn back(&mut self, steps: u64) {
        let (started, earlier) = self.detours.pop().expect("a call ends only after it starts");
        for (index, slot) in self.paused.drain(earlier..) {
            if let Some(slot) = slot {
                self.examiner.count(self.open[index].mark, slot, steps - started);
            }
            self.open[index].left_out += steps - started;
            self.counting.push(index);
        }
    }

    fn prepare(&mut self, id: FrameId) {
        let frame: &'a Frame = self.machine.places.frame(id);
        let Some(contract) = frame.contract.as_deref() else { return };
        let planned = *self.known.entry(std::ptr::from_ref(contract).addr()).or_insert_with(|| {
            let plan = Plan::new(self.machine, contract, Purpose::Check);
            self.planned.push(Planned {
                procedure: &frame.procedure,
                plan,
                gauges: vec![Gauge::default(); contract.costs.len()],
            });
            self.planned.len() - 1
        });
        let plan = &self.planned[planned].plan;
        let slot = |what: Spent, name: &str| {
            plan.counted().find(|&(spent, of, _)| (spent, of) == (what, name)).map(|(.., slot)| slot)
        };
        let given = frame.given.iter().filter(|_| !contract.costs.is_empty());
        let given = given.map(|(name, given)| Counted {
            given: *given,
            calls: slot(Spent::Calls, name),
            steps: slot(Spent::Steps, name),
        });
        // Where two names stand for one procedure, their calls cannot be told apart.
        let is_shared = |name: &str| {
            let own = frame.given.iter().find(|(known, _)| known == name);
            own.is_some_and(|(_, own)| frame.given.iter().any(|(other, given)| given == own && other != name))
        };
        let is_clear = |&nth: &usize| {
            let mut names = contract.costs[nth].clause().formula.names().iter();
            !names
                .any(|name| matches!(contract.term(name), Some(Term::Spent(_, called)) if is_shared(called)))
        };
        // The library is called far more often, and has been tested already.
        let (credit, earns) = if contract.is_bundled { (Credit(1 << 16), 2) } else { (Credit(1 << 24), 256) };
        self.frames[id.index()] = Some(Box::new(Watched {
            planned,
            ids: frame.parameters.iter().map(|parameter| parameter.tape).collect(),
            overhead: if frame.inlined_at.is_none() { CALL_STEPS } else { 0 },
            given: given.collect(),
            costs: (0..contract.costs.len()).filter(is_clear).collect(),
            credit,
            earns,
            told: Told::default(),
        }));
    }

    /// One for each procedure and bound, over all of its compiled copies.
    pub fn shares(&self) -> Vec<Share> {
        let mut merged: BTreeMap<(&str, usize, &str), (&Contract, Gauge)> = BTreeMap::new();
        for Planned { procedure, plan, gauges } in &self.planned {
            for (nth, gauge) in gauges.iter().enumerate().filter(|(_, gauge)| gauge.calls > 0) {
                let key = (*procedure, nth, plan.contract.costs[nth].clause().formula.text());
                merged.entry(key).or_insert((plan.contract, Gauge::default())).1.merge(gauge);
            }
        }
        let shares = merged.into_iter().map(|((procedure, nth, _), (contract, gauge))| {
            Share::new(procedure, contract.costs[nth].clause(), contract.is_bundled, gauge)
        });
        shares.collect()
    }
}

impl Told {
    #[cold]
    fn tell(
        &mut self,
        stage: Stage,
        breach: Box<Breach>,
        open: &Open,
        contract: &Contract,
    ) -> Result<(), Box<Broken>> {
        if std::mem::replace(&mut self.0[stage as usize], true) {
            return Ok(());
        }
        Err(Box::new(Broken {
            frame: open.frame,
            stage,
            breach: *breach,
            started: open.started,
            is_bundled: contract.is_bundled,
        }))
    }
}
