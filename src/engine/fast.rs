//! The fast engine. It starts as the plain one does, counts which rules it uses, and spends effort
//! only on those: first looking for sweeps, then generating code.

use std::time::Instant;

use super::blocks::Blocks;
use super::native::Generator;
use super::race::Race;
use super::raw::{Code, Exit};
use super::sweep::{Sweep, Sweeps};
use super::{Configuration, RuleId, Table, Tally, plain};
use crate::machine::StateId;

/// Even with nothing interpreted, the regions of generated code are looked at this often.
const STEPS_A_REVIEW: u64 = 1 << 24;

/// Which techniques the fast engine may use, and how soon. None of it changes a result.
#[derive(Debug, Clone, Copy)]
pub struct Tuning {
    /// Vector instructions, if the processor has them.
    pub vectors: bool,
    /// Generated code, if the processor and the system allow it.
    pub native: bool,
    /// The cache of blocks, for machines of one tape.
    pub blocks: bool,
    /// Look for a rule's sweep once the rule has been used this often.
    pub warm: u32,
    /// Generate code for a state once it has been interpreted this often. Generating it costs
    /// about as much as that has.
    pub hot: u32,
    /// Choose afresh what to do after interpreting this many rules and sweeps.
    pub epoch: u64,
}

impl Default for Tuning {
    fn default() -> Tuning {
        Tuning { vectors: true, native: true, blocks: true, warm: 64, hot: 6000, epoch: 1 << 19 }
    }
}

/// What is known of one rule.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Usage {
    /// The times that the interpreter has come to it, and the steps that it took from there.
    pub visits: u32,
    pub steps: u64,
    /// The sweep that it may start, and its state's number there.
    sweep: Option<(u32, u8)>,
}

pub struct Fast {
    tuning: Tuning,
    /// Made at the first run, when it is known whether that keeps a tally.
    learned: Option<Learned>,
}

struct Learned {
    tuning: Tuning,
    usage: Vec<Usage>,
    /// Declared before the sweeps, whose addresses it holds.
    code: Option<Code>,
    sweeps: Sweeps,
    /// Rules and sweeps interpreted in this epoch.
    work: u64,
    review_at: u64,
    /// A count for each counter of a sweep.
    counts: Vec<u64>,
    /// The cache of blocks suits some runs, and sweeps and generated code suit others.
    blocks: Option<(Blocks, Race)>,
}

impl Fast {
    pub fn new(tuning: Tuning) -> Fast {
        Fast { tuning, learned: None }
    }

    /// To be called when the hooks have changed, or a tally is added.
    pub fn forget(&mut self) {
        self.learned = None;
    }

    /// As [`plain::run`].
    pub fn run(&mut self, table: &mut Table, now: &mut Configuration, end: u64, tally: Option<&mut Tally>) {
        let learned: &mut Learned =
            self.learned.get_or_insert_with(|| Learned::new(table, self.tuning, tally.is_some()));
        let before: u64 = now.steps;
        let started: Option<Instant> = learned.blocks.is_some().then(Instant::now);
        match &mut learned.blocks {
            Some((blocks, race)) if race.is_first() => blocks.run(table, now, end),
            _ => learned.interpret(table, now, end, tally),
        }
        if let (Some((_, race)), Some(started)) = (&mut learned.blocks, started) {
            race.record(now.steps - before, started.elapsed());
        }
        if learned.work >= self.tuning.epoch || now.steps >= learned.review_at {
            learned.review_at = now.steps.saturating_add(STEPS_A_REVIEW);
            learned.generate(table);
        }
    }
}

impl Learned {
    fn new(table: &Table, tuning: Tuning, counting: bool) -> Learned {
        Learned {
            // Neither generated code nor a block says where its steps were taken.
            tuning: Tuning { native: tuning.native && !counting, ..tuning },
            blocks: (tuning.blocks && !counting && table.machine.tapes.len() == 1).then(Default::default),
            usage: vec![Usage::default(); table.machine.rule_count()],
            code: None,
            sweeps: Sweeps::new(tuning.vectors, counting),
            work: 0,
            review_at: STEPS_A_REVIEW,
            counts: Vec::new(),
        }
    }

    fn interpret(
        &mut self,
        table: &mut Table,
        now: &mut Configuration,
        end: u64,
        mut tally: Option<&mut Tally>,
    ) {
        loop {
            let exit: Option<Exit> = self.code.as_mut().map(|code| code.run(now, end - now.steps));
            if exit == Some(Exit::Stopped) || now.steps == end {
                return;
            }
            let Some(rule) = table.find(now.state, &now.tapes) else { return };
            if table.is_hooked(rule) {
                return;
            }
            let before: u64 = now.steps;
            if !self.sweep(rule, now, end, tally.as_deref_mut()) {
                if self.usage[rule.index()].visits == self.tuning.warm {
                    self.study(table, now.state, rule);
                }
                plain::step(table, now, rule, tally.as_deref_mut());
            }
            let usage: &mut Usage = &mut self.usage[rule.index()];
            usage.visits = usage.visits.saturating_add(1);
            usage.steps += now.steps - before;
            self.work += 1;
        }
    }

    /// Runs the sweep that the rule starts, if it does.
    #[inline(always)]
    fn sweep(&mut self, rule: RuleId, now: &mut Configuration, end: u64, tally: Option<&mut Tally>) -> bool {
        let Some((index, state)) = self.usage[rule.index()].sweep else { return false };
        let (kernel, state, fuel) = (&self.sweeps.all[index as usize], usize::from(state), end - now.steps);
        match (tally, kernel.sweep().counters.as_slice()) {
            (None, _) => kernel.run(now, fuel, state, &mut []) > 0,
            (Some(tally), &[only]) => {
                let steps: u64 = kernel.run(now, fuel, state, &mut []);
                tally.add(only, steps);
                steps > 0
            }
            (Some(tally), counters) => {
                self.counts.clear();
                self.counts.resize(counters.len(), 0);
                let steps: u64 = kernel.run(now, fuel, state, &mut self.counts);
                counters.iter().zip(&self.counts).for_each(|(&counter, &steps)| tally.add(counter, steps));
                steps > 0
            }
        }
    }

    #[cold]
    fn study(&mut self, table: &Table, state: StateId, rule: RuleId) {
        self.usage[rule.index()].sweep = self.sweeps.find(table, state, rule).and_then(|index| {
            let sweep: &Sweep = self.sweeps.all[index].sweep();
            sweep.number_of(table.rule(rule).next)?;
            Some((index as u32, sweep.number_of(state)? as u8))
        });
    }

    #[cold]
    fn generate(&mut self, table: &Table) {
        if !self.tuning.native {
            self.work = 0;
            return;
        }
        let mut generator: Generator = Generator { table, sweeps: &mut self.sweeps, usage: &self.usage };
        let hot: u64 = u64::from(self.tuning.hot);
        // The search reads every rule, so it waits until as many have been interpreted.
        let mut states: Vec<StateId> = Vec::new();
        if self.work >= self.tuning.epoch.min(self.usage.len() as u64) {
            self.work = 0;
            states = generator.hot_states(self.code.as_ref(), hot);
        }
        // Where code cannot be generated or run, the interpreter carries on.
        self.tuning.native = generator.extend(&mut self.code, states, hot).is_some();
    }
}
