//! Holds each call of a black box to its interface.
//!
//! The caller owes operands of the right types, and blank tapes for the results. The callee owes
//! those results and nothing else: it must return, and leave all other cells as they were. Each
//! message says which of the two is at fault.

use super::findings::Findings;
use super::messages::{failed, located};
use super::probes::is_blank_from;
use super::run::Run;
use crate::engine::guard::{Guard, Op};
use crate::error::Diagnostic;
use crate::inspect::backtrace::{self, Backtrace};
use crate::inspect::failure::Failure;
use crate::inspect::{show, typed};
use crate::machine::{BlackBox, BoxCall, Machine, SiteId, TapeId, Verdict, When};
use crate::run::spec::{Breach, Credit, Examiner, Gauge, Judged, Mark, NOT_REWOUND, Plan, Purpose};
use crate::run::{Session, Tape};

pub struct BlackBoxes<'a> {
    run: Run<'a>,
    examiner: Examiner<'a>,
    rows: Vec<Row<'a>>,
    /// The calls that have not returned, innermost last.
    open: Vec<Open<'a>>,
}

struct Row<'a> {
    black_box: &'a BlackBox,
    plan: Plan<'a>,
    is_oracle: bool,
    /// Whether a wrong call only gets a warning. One that computes numbers from numbers always fails.
    is_lenient: bool,
    /// For each tape, whether it may be left with another word. Empty if it does not say what it computes.
    changes: Vec<bool>,
    has_told: bool,
}

struct Open<'a> {
    call: &'a BoxCall,
    mark: Mark,
    /// Whether it was called rightly, and so owes anything.
    is_judged: bool,
    started: u64,
    /// The steps inside further black boxes.
    nested: u64,
    /// Its tapes as they were given, if it says what it computes.
    given: Vec<Snapshot>,
}

struct Snapshot {
    head: i64,
    /// The cells of the word under the head.
    len: usize,
    /// As [`Tape::content`] gives them.
    first: i64,
    cells: Vec<u8>,
}

impl<'a> BlackBoxes<'a> {
    pub fn new(run: Run<'a>) -> BlackBoxes<'a> {
        let row = |(index, black_box): (usize, &'a BlackBox)| {
            let contract = &black_box.contract;
            let specified = (0..contract.tapes.len()).filter(|_| contract.is_specified());
            Row {
                black_box,
                plan: Plan::new(
                    run.machine,
                    contract,
                    if run.is_oracle(index) { Purpose::Admit } else { Purpose::Check },
                ),
                is_oracle: run.is_oracle(index),
                is_lenient: contract.is_bundled && contract.as_arithmetic().is_none(),
                changes: specified.map(|tape| contract.changes(tape)).collect(),
                has_told: false,
            }
        };
        let rows = run.machine.signature.black_boxes.iter().enumerate().map(row).collect();
        BlackBoxes { run, examiner: Examiner::new(run.machine, run.options), rows, open: Vec::new() }
    }

    pub fn is_oracle(&self, call: &BoxCall) -> bool {
        self.rows[call.row].is_oracle
    }

    /// Before the first step of a call.
    pub fn call(
        &mut self,
        call: &'a BoxCall,
        from: SiteId,
        is_vouched: bool,
        session: &mut Session,
        findings: &mut Findings,
    ) -> Result<(), Box<Failure>> {
        let row = &mut self.rows[call.row];
        let mark = self.examiner.open(&row.plan);
        // To the left of a local's head lie the words of outer levels.
        let mut is_free = |id: TapeId| {
            if self.run.machine.is_local(id) {
                is_blank_from(session.tape(id), session.tape(id).head() - 1)
            } else {
                session.is_blank(id)
            }
        };
        let taken: Option<(usize, TapeId)> = row.results(call).find(|&(_, id)| !is_free(id));
        let entered = match taken {
            Some((tape, _)) => Err(Breach::on_tape(tape, "the tape for its result must be blank")),
            None => self
                .examiner
                .call(&row.plan, mark, session.tapes(), &call.tapes)
                .enter(&mut { Credit::UNLIMITED }),
        };
        if row.is_oracle {
            self.examiner.close(mark);
        } else {
            let given =
                call.tapes.iter().take(row.changes.len()).map(|&id| Snapshot::of(session.tape(id))).collect();
            self.open.push(Open {
                call,
                mark,
                is_judged: entered.is_ok(),
                started: session.steps(),
                nested: 0,
                given,
            });
        }
        let Err(breach) = entered else { return Ok(()) };
        if row.is_lenient && (is_vouched || std::mem::replace(&mut row.has_told, true)) {
            return Ok(());
        }
        let (row, is_open) = (&self.rows[call.row], !self.rows[call.row].is_oracle);
        let reported = findings.report(row.is_lenient, || self.called_wrongly(call, from, &breach, session));
        // The failure is not inside this call.
        reported.inspect_err(|_| self.open.truncate(self.open.len() - usize::from(is_open)))
    }

    /// What [`Self::call`] checks of a call to an oracle, if a guard can. It uses the open record.
    pub fn oracle_guard(&self, call: &BoxCall) -> Option<Guard> {
        let row: &Row = Some(&self.rows[call.row]).filter(|row| row.is_oracle)?;
        let mut guard: Guard = self.examiner.guarded(&row.plan, &call.tapes, 0).start()?;
        for (_, id) in row.results(call) {
            guard.push(Some(Op::Blank(id.0)).filter(|_| !self.run.machine.is_local(id))?);
        }
        Some(guard)
    }

    fn called_wrongly(&self, call: &BoxCall, from: SiteId, breach: &Breach, session: &Session) -> Failure {
        let (machine, black_box) = (self.run.machine, self.rows[call.row].black_box);
        let (backtrace, fault) = (Backtrace::at(session, from), &breach.fault);
        let Some(tape) = breach.tape else {
            let message =
                located(machine, format!("`{}` is called wrongly: {fault}", black_box.name), &backtrace, "");
            return failed(breach.explain(message), &backtrace, session);
        };
        let id = call.tapes[tape];
        let (name, own): (&str, &str) = (&black_box.parameters[tape], backtrace.tape_name(machine, id));
        let title =
            format!("`{}` is called wrongly: its `{name}` is given `{own}`, but {fault}", black_box.name);
        let mut message = located(
            machine,
            title,
            &backtrace,
            &format!("`{own}` is {}", show::operand(machine, session.tape(id))),
        );
        if black_box.contract.as_arithmetic().is_some() {
            message = message
                .hint("a black box that `computes` is owed natural numbers, and a blank tape for its result");
        } else if let Some(kind) = black_box.contract.kind(tape, When::Before) {
            message = message.hint(format!("its interface declares `{name}: {kind}`"));
        }
        if fault == NOT_REWOUND {
            message = self.run.with_last_move(message, id, session.steps());
        }
        failed(message, &backtrace, session)
    }

    /// Before the last step of a call, which touches only the control tape.
    pub fn finish(&mut self, session: &Session, findings: &mut Findings) -> Result<(), Box<Failure>> {
        let Some(open) = self.open.pop() else { return Ok(()) };
        let taken = session.steps() + 1 - open.started;
        if let Some(outer) = self.open.last_mut() {
            outer.nested += taken;
        }
        let judged =
            if open.is_judged { self.judge(&open, taken - open.nested, session.tapes()) } else { Ok(()) };
        self.examiner.close(open.mark);
        let Err(breach) = judged else { return Ok(()) };
        let row = &mut self.rows[open.call.row];
        let is_lenient = row.is_lenient && (breach.is_limit || !row.plan.contract.is_specified());
        if is_lenient && std::mem::replace(&mut row.has_told, true) {
            return Ok(());
        }
        findings.report(is_lenient, || self.wrong(&open, &breach, session))
    }

    fn judge(&mut self, open: &Open, steps: u64, tapes: &[Tape]) -> Judged {
        let row = &self.rows[open.call.row];
        let contract = row.plan.contract;
        let fixed = || {
            let given = open.given.iter().zip(&open.call.tapes).enumerate();
            given
                .filter(|&(tape, _)| !contract.tapes[tape].moving)
                .map(|(tape, (given, id))| (tape, given, &tapes[id.index()]))
        };
        for (tape, given, now) in fixed() {
            let name = &contract.tapes[tape].name;
            if now.head() != given.head {
                let offset = show::offset(now.head() - given.head);
                return Err(Breach::new(format!(
                    "it leaves the head of `{name}` {offset} of where it found it"
                )));
            }
            if !row.changes[tape] && now.content() != (given.first, given.cells.as_slice()) {
                return Err(Breach::new(format!("it changes its operand `{name}`")));
            }
        }
        let mut call = self.examiner.call(&row.plan, open.mark, tapes, &open.call.tapes);
        call.look(When::After, &mut { Credit::UNLIMITED })?;
        if let Some((tape, ..)) =
            fixed().find(|&(tape, given, now)| row.changes[tape] && !given.differs_only_in_word(now))
        {
            return Err(Breach::new(format!(
                "it leaves more than its result on `{}`",
                contract.tapes[tape].name
            )));
        }
        call.judge()?;
        (0..contract.costs.len()).try_for_each(|nth| call.charge(nth, steps, &mut Gauge::default()))
    }

    fn wrong(&self, open: &Open, breach: &Breach, session: &Session) -> Failure {
        let (machine, backtrace): (&Machine, Backtrace) = (self.run.machine, Backtrace::now(session));
        let black_box = self.rows[open.call.row].black_box;
        let fault = match breach.tape {
            Some(tape) => format!("it returns `{}`, but {}", black_box.parameters[tape], breach.fault),
            None => breach.fault.clone(),
        };
        let verdict = if breach.is_limit { "cannot be judged" } else { "is wrong" };
        let mut message = Diagnostic::error(format!(
            "`{}`, plugged in as `{}`, {verdict}: {fault}",
            black_box.choice, black_box.name
        ));
        if let Some(&site) = backtrace.sites.first() {
            let header: SiteId = machine.places.frame(machine.places.site(site).frame).header;
            let operands = self.operands(open).map(|operands| format!("called with {operands}"));
            message = backtrace::label(message, &machine.places, header, &operands.unwrap_or_default());
        }
        if black_box.contract.is_specified() {
            let zeros = if black_box.contract.as_arithmetic().is_some() { " with no high zeros" } else { "" };
            let promise = machine.spell_claims(&black_box.contract);
            let promise =
                if black_box.contract.reference.is_some() { promise } else { format!("`{promise}`") };
            message = message
                .hint(format!("it must compute {promise}{zeros}, and leave its operands as they were"));
        }
        let mut failure = failed(message, &backtrace, session);
        failure.is_limit = breach.is_limit;
        failure
    }

    /// Before a rule that halts the machine, at `last`. A black box that halts would never be judged.
    pub fn halt(
        &mut self,
        verdict: Verdict,
        last: &Backtrace,
        session: &Session,
    ) -> Result<(), Box<Failure>> {
        let Some(open) = self.open.pop() else { return Ok(()) };
        let (machine, black_box) = (self.run.machine, self.rows[open.call.row].black_box);
        let verb = if verdict == Verdict::Reject { "rejects" } else { "accepts" };
        let title = format!(
            "`{}`, plugged in as `{}`, halts the machine and never returns",
            black_box.choice, black_box.name
        );
        let mut message = located(machine, title, last, &format!("it {verb} here"))
            .hint("a black box must return to its caller, or its steps could hide the rest of the work");
        message.hints.extend(self.operands(&open).map(|operands| format!("it was called with {operands}")));
        Err(failed(message, last, session).into())
    }

    /// Says which call of a black box a failure happened in, if any.
    pub fn add_context(&self, mut failure: Failure) -> Failure {
        if let Some(open) = self.open.last() {
            let black_box = self.rows[open.call.row].black_box;
            let with = self.operands(open).map(|operands| format!(", with {operands}")).unwrap_or_default();
            failure.message.hints.push(format!(
                "this is inside `{}`, plugged in as `{}`{with}",
                black_box.choice, black_box.name
            ));
        }
        failure
    }

    /// Such as `x = 3, y = 5`.
    fn operands(&self, open: &Open) -> Option<String> {
        let words = open.given.iter().map(Snapshot::word);
        let shown = typed::operands(self.run.machine, &self.rows[open.call.row].black_box.contract, words);
        (!shown.is_empty()).then(|| shown.join(", "))
    }
}

impl Row<'_> {
    /// The tapes that must be blank at a call, each with its place in the contract.
    fn results(&self, call: &BoxCall) -> impl Iterator<Item = (usize, TapeId)> {
        let tapes = call.tapes.iter().copied().enumerate().take(self.changes.len());
        tapes.filter(|&(tape, _)| self.plan.contract.tapes[tape].is_out())
    }
}

impl Snapshot {
    fn of(tape: &Tape) -> Snapshot {
        let (first, cells) = tape.content();
        Snapshot { head: tape.head(), len: tape.word().len(), first, cells: cells.to_vec() }
    }

    fn word(&self) -> &[u8] {
        if self.len == 0 { &[] } else { &self.cells[(self.head - self.first) as usize..][..self.len] }
    }

    /// Whether all is as it was, but for the word under the head.
    fn differs_only_in_word(&self, now: &Tape) -> bool {
        let others = |first: i64, cells: &'_ [u8], len: usize| -> Vec<(i64, u8)> {
            let word = self.head..self.head + len as i64;
            (first..)
                .zip(cells.iter().copied())
                .filter(|&(at, cell)| cell != 0 && !word.contains(&at))
                .collect()
        };
        let (first, cells) = now.content();
        others(self.first, &self.cells, self.len) == others(first, cells, now.word().len())
    }
}
