//! The fast engine. It starts as the plain one does, counts which rules it uses, and spends effort
//! only on those: first looking for sweeps, then generating code.

use std::time::Instant;

use super::blocks::Blocks;
use super::configuration::Configuration;
use super::guard::Guardian;
use super::native::{Code, Duties, Exit, Planner, WIDTH};
use super::notes::Notes;
use super::plain;
use super::race::Race;
use super::rule::{RuleId, TapeSet};
use super::sweep::find::Sweeps;
use super::sweep::portable;
use super::table::Table;
use super::tally::Tally;
use super::watchers::Watchers;
use crate::machine::{StateId, TapeId};

/// So many steps of a sweep take the interpreter as long as one rule does.
const SWEPT_A_VISIT: u64 = 4;
/// The interpreter leaves a long sweep after so many steps, as by then there may be code for it.
const LONGEST_SWEEP: u64 = 1 << 10;
/// A state joins a hot one that leads to it once it has this fraction of the heat.
const WARM_SHARE: u32 = 8;
/// Adding code takes two system calls, so a hot state waits for others, this many times its own heat.
const BATCH_DELAY: u64 = 32;

/// Which techniques the fast engine may use, and how soon. None of it changes a result.
#[derive(Debug, Clone, Copy)]
pub struct Tuning {
    /// Generated code, if the processor and the system allow it.
    pub native: bool,
    /// Vector instructions in that code, if the processor has them.
    pub vectors: bool,
    /// The cache of blocks, for machines of one tape.
    pub blocks: bool,
    /// Remembered calls, with the most bytes that they may take. 0 is for none.
    pub recall: usize,
    /// Whether to stop remembering the calls for which it does not pay.
    pub thrifty: bool,
    /// Look for a rule's sweep once the rule has been used this often.
    pub warm: u32,
    /// Generate code for a state once it has been interpreted this often. Generating it costs
    /// about as much as that has.
    pub hot: u32,
}

impl Default for Tuning {
    fn default() -> Tuning {
        Tuning {
            native: true,
            vectors: true,
            blocks: true,
            recall: 64 << 20,
            thrifty: true,
            warm: 8,
            hot: 64,
        }
    }
}

/// The steps taken by each technique. Those with vectors are also in generated code.
#[derive(Debug, Clone, Copy, Default)]
#[cfg_attr(not(test), allow(dead_code))]
pub struct Techniques {
    pub portable: u64,
    pub generated: u64,
    pub vectors: u64,
    pub blocks: u64,
}

/// A sweep, and a state's number there.
#[derive(Debug, Clone, Copy)]
struct Start {
    sweep: u32,
    phase: u8,
}

/// Good for one table with one set of hooks.
pub struct Fast {
    pub notes: Notes,
    tuning: Tuning,
    duties: Duties,
    /// For each rule: how often the interpreter has come to it, and the sweep that it may start.
    visits: Vec<u32>,
    starts: Vec<Option<Start>>,
    /// For each state: the time that the interpreter has spent there, in rules.
    heat: Vec<u32>,
    /// The hot states that have no code yet, and the time that the first has waited.
    waiting: Vec<StateId>,
    delay: u64,
    sweeps: Sweeps,
    code: Option<Code>,
    /// The cache of blocks suits some runs, and sweeps and generated code suit others.
    blocks: Option<Box<(Blocks, Race)>>,
    techniques: Techniques,
}

impl Fast {
    /// With less than this it may stop before a sweep, which then waits for more fuel, and so for vectors.
    pub const LEAST_FUEL: u64 = WIDTH as u64;

    /// Every run must be given the watchers that these duties call for.
    pub fn new(table: &Table, tuning: Tuning, duties: Duties) -> Fast {
        let counts: bool = matches!(duties, Duties::Count(_));
        // A block does not say where its steps were taken.
        let blocks = tuning.blocks && !counts && table.machine.tapes.len() == 1;
        Fast {
            notes: Notes::new(table.rule_count()),
            tuning,
            duties,
            visits: vec![0; table.rule_count()],
            starts: vec![None; table.rule_count()],
            heat: vec![0; table.machine.states.len()],
            sweeps: Sweeps::new(counts),
            waiting: Vec::new(),
            delay: 0,
            code: None,
            blocks: blocks.then(Box::default),
            techniques: Techniques::default(),
        }
    }

    #[cfg(test)]
    pub fn techniques(&self) -> Techniques {
        Techniques { vectors: self.notes.words[super::notes::VECTOR_STEPS], ..self.techniques }
    }

    /// As [`plain::run`], but it may also stop before a call or a return, or a little short of `end`.
    #[inline(always)]
    pub fn run(&mut self, table: &mut Table, now: &mut Configuration, end: u64, watchers: &mut Watchers) {
        if self.blocks.is_some() {
            self.race(table, now, end, watchers);
        } else if self.run_code(now, end, watchers) == Exit::Uncovered {
            self.interpret(table, now, end, watchers);
        }
    }

    fn race(&mut self, table: &mut Table, now: &mut Configuration, end: u64, watchers: &mut Watchers) {
        let (before, started) = (now.steps, Instant::now());
        match self.blocks.as_deref_mut() {
            Some((blocks, race)) if race.is_first() => {
                blocks.run(table, now, end);
                self.notes.touch(TapeSet::of([TapeId(0)]));
                self.techniques.blocks += now.steps - before;
            }
            _ => self.interpret(table, now, end, watchers),
        }
        if let Some((_, race)) = self.blocks.as_deref_mut() {
            race.record(now.steps - before, started.elapsed());
        }
    }

    #[inline(always)]
    fn run_code(&mut self, now: &mut Configuration, end: u64, watchers: &mut Watchers) -> Exit {
        let Some(code) = &self.code else { return Exit::Uncovered };
        let before = now.steps;
        let exit = code.run(now, end - before, &mut self.notes, watchers);
        self.techniques.generated += now.steps - before;
        exit
    }

    /// Takes the steps that have no code, and goes back to the code whenever it can.
    fn interpret(&mut self, table: &mut Table, now: &mut Configuration, end: u64, watchers: &mut Watchers) {
        while now.steps < end {
            let state = now.state;
            let Some(rule) = table.find(state, now.tapes()) else { return };
            let visits = self.visits[rule.index()];
            self.visits[rule.index()] = visits.saturating_add(1);
            if !table.is_ordinary(rule) {
                return self.warm_up(table, state, 1, watchers);
            }
            if visits == self.tuning.warm {
                self.study(table, state, rule);
            }
            if end - now.steps < Fast::LEAST_FUEL
                && self.code.is_some()
                && self.starts[rule.index()].is_some()
            {
                return;
            }
            let swept = self.sweep(rule, now, end, watchers.tally.as_deref_mut());
            if swept == 0 {
                plain::step(table, now, rule, watchers.tally.as_deref_mut());
                self.notes.touch(table.touched(rule));
            }
            self.warm_up(table, state, 1 + (swept / SWEPT_A_VISIT) as u32, watchers);
            if self.run_code(now, end, watchers) == Exit::Stopped {
                return;
            }
        }
    }

    /// Runs the sweep that the rule starts, if it does, and says for how many steps.
    #[inline(always)]
    fn sweep(&mut self, rule: RuleId, now: &mut Configuration, end: u64, tally: Option<&mut Tally>) -> u64 {
        let Some(start) = self.starts[rule.index()] else { return 0 };
        let sweep = &mut self.sweeps.all[start.sweep as usize];
        let steps =
            portable::run(sweep, now, LONGEST_SWEEP.min(end - now.steps), usize::from(start.phase), tally);
        sweep.runs += 1;
        sweep.steps += steps;
        self.notes.touch(sweep.touched);
        self.techniques.portable += steps;
        steps
    }

    #[cold]
    fn study(&mut self, table: &Table, state: StateId, rule: RuleId) {
        self.starts[rule.index()] = self.sweeps.find(table, state, rule).and_then(|index| {
            let sweep = &self.sweeps.all[index];
            sweep.number_of(table.rule(rule).next)?;
            Some(Start { sweep: index as u32, phase: sweep.number_of(state)? as u8 })
        });
    }

    #[inline(always)]
    fn warm_up(&mut self, table: &Table, state: StateId, more: u32, watchers: &mut Watchers) {
        let heat = &mut self.heat[state.index()];
        let was_hot = *heat >= self.tuning.hot;
        *heat = heat.saturating_add(more);
        if !was_hot && *heat >= self.tuning.hot && self.tuning.native {
            self.waiting.push(state);
        }
        if !self.waiting.is_empty() {
            self.delay += u64::from(more);
            if self.delay >= u64::from(self.tuning.hot) * BATCH_DELAY {
                self.generate(table, watchers);
            }
        }
    }

    #[cold]
    fn generate(&mut self, table: &Table, watchers: &mut Watchers) {
        let Tuning { vectors, hot, .. } = self.tuning;
        let is_warm = |state: StateId| self.heat[state.index()] > hot / WARM_SHARE;
        let guardian = watchers.guardian.as_mut().map(|guardian| &mut **guardian as &mut dyn Guardian);
        let mut planner = Planner {
            table,
            sweeps: &mut self.sweeps,
            visits: &self.visits,
            is_warm: &is_warm,
            vectors,
            guardian,
        };
        let code = self.code.take().or_else(|| Code::new(table, self.duties, vectors));
        self.code = code.and_then(|code| code.with(&mut planner, &self.waiting));
        // Where code cannot be generated or run, the interpreter carries on.
        self.tuning.native = self.code.is_some();
        self.waiting.clear();
        self.delay = 0;
    }
}
