//! Runs the procedures that contracts name after `computes by`. Their steps count for nothing.

use super::breach::{Breach, Judged};
use crate::engine::{Configuration, Duties, Fast, Table, Tape, Watchers, plain};
use crate::machine::{Machine, Symbol, Verdict};
use crate::run::options::{Progress, RunOptions};
use crate::run::stuck::Stuck;

/// A reference may take this many steps on one call, or as many as the run itself may. Plain procedures
/// are often quadratic, so it may also take four times the square of the cells that it is given.
const MAX_STEPS: u64 = 1_000_000_000;
const STEPS_A_POLL: u64 = 1 << 24;

pub(super) struct References<'m> {
    host: &'m Machine,
    options: RunOptions,
    /// Each is made at its first call, and keeps what the engine has learned.
    engines: Vec<Option<(Table<'m>, Fast)>>,
}

/// What a reference leaves on one tape, in the host's symbols.
pub(super) struct Left {
    pub moved: i64,
    /// The word where the head began.
    pub from_start: Vec<u8>,
    pub from_head: Vec<u8>,
}

impl<'m> References<'m> {
    pub fn new(host: &'m Machine, options: &RunOptions) -> References<'m> {
        References { host, options: options.clone(), engines: host.references.iter().map(|_| None).collect() }
    }

    pub fn run(&mut self, index: usize, words: &[Vec<u8>]) -> Judged<Vec<Left>> {
        let (host, machine) = (self.host, &self.host.references[index]);
        let (inwards, outwards) = (Translation::new(host, machine), Translation::new(machine, host));
        let mut tapes: Vec<Tape> = Vec::new();
        for tape in 0..machine.tapes.len() {
            let word = inwards.apply(words.get(tape).into_iter().flatten().copied())?;
            let word: Vec<Symbol> = word.into_iter().map(Symbol).collect();
            tapes.push(Tape::new(&word, 0).map_err(|_| limit(machine, "runs out of memory"))?);
        }
        let mut now = Configuration::new(machine.start, tapes);
        self.finish(index, &mut now)?;
        let left = |tape: &Tape| {
            let from = |start: i64| {
                outwards.apply((start..).map(|cell| tape.symbol(cell).0).take_while(|&cell| cell != 0))
            };
            Ok(Left { moved: tape.head(), from_start: from(0)?, from_head: from(tape.head())? })
        };
        now.tapes()[..words.len()].iter().map(left).collect()
    }

    fn finish(&mut self, index: usize, now: &mut Configuration) -> Judged {
        let (machine, options) = (&self.host.references[index], &self.options);
        let (table, fast) = self.engines[index].get_or_insert_with(|| {
            let table = Table::new(machine);
            let fast = Fast::new(&table, options.tuning, Duties::None);
            (table, fast)
        });
        let quadratic = now.cells().saturating_pow(2).saturating_mul(4);
        let max_steps = options.max_steps.unwrap_or(0).max(MAX_STEPS).max(quadratic);
        let mut poll_at = STEPS_A_POLL;
        while let Some(rule) = table.find(now.state, now.tapes()) {
            let steps = now.steps;
            if steps >= max_steps {
                return Err(limit(machine, &format!("has not finished after {max_steps} steps")));
            }
            let room = now.make_room().ok().filter(|_| now.cells() <= options.max_memory);
            let end = steps + room.ok_or_else(|| limit(machine, "runs out of memory"))?;
            if steps >= poll_at {
                poll_at = steps + STEPS_A_POLL;
                let progress = Progress { steps, procedure: &machine.name };
                if options.progress.as_ref().is_some_and(|callback| callback(&progress).is_break()) {
                    return Err(limit(machine, "was interrupted"));
                }
            }
            plain::step(table, now, rule, None);
            fast.run(table, now, end, &mut Watchers::default());
            drop(fast.notes.take_calls());
        }
        let why = match machine.state(now.state).halt {
            Some(Verdict::Accept) => return Ok(()),
            Some(Verdict::Reject) => "rejects".to_owned(),
            None => match Stuck::new(machine.state(now.state), now.tapes()).gap {
                Some(gap) => format!("is stuck at {}: {}", machine.places.describe(gap.site), gap.reason),
                None => "is stuck".to_owned(),
            },
        };
        Err(Breach::new(format!("the reference `{}` {why}", machine.name)))
    }
}

fn limit(reference: &Machine, what: &str) -> Box<Breach> {
    let fault = format!("the reference `{}` {what}", reference.name);
    Box::new(Breach { fault, is_limit: true, ..Breach::default() })
}

/// From one machine's symbols to another's with the same spellings.
struct Translation<'m> {
    from: &'m Machine,
    to: &'m Machine,
    symbols: Vec<Option<Symbol>>,
}

impl<'m> Translation<'m> {
    fn new(from: &'m Machine, to: &'m Machine) -> Translation<'m> {
        Translation { from, to, symbols: from.alphabet.iter().map(|name| to.symbol(name)).collect() }
    }

    fn apply(&self, cells: impl Iterator<Item = u8>) -> Judged<Vec<u8>> {
        let translate = |cell: usize| {
            let lacks = || {
                Breach::new(format!(
                    "`{}` has no symbol `{}`",
                    self.to.name,
                    self.from.alphabet[cell].escape_debug()
                ))
            };
            self.symbols[cell].map(|symbol| symbol.0).ok_or_else(lacks)
        };
        cells.map(usize::from).map(translate).collect()
    }
}
