//! The plain engine against the definition of a step, and the fast engine against the plain one.

use std::collections::HashMap;

use fastrand::Rng;

use super::{EVERYTHING, SCALAR, SWEEPS, VECTORS, plain, tuned};
use crate::engine::{Techniques, Tuning, has_vectors, random};
use crate::machine::{Machine, Move, Rule, Symbol, TapeId};
use crate::run::{Inputs, RunOptions, Session, Stop, run};

fn random_run(seed: u64) -> (Machine, Inputs) {
    let (machine, words) = random::loops(seed);
    let mut inputs = Inputs::default();
    for (tape, word) in (0..).map(TapeId).zip(words) {
        inputs.set_head(tape, word.len() / 2);
        inputs.set(tape, word);
    }
    (machine, inputs)
}

#[test]
fn the_plain_engine_follows_the_definition() {
    for seed in 0..100 {
        let (machine, inputs) = random_run(seed);
        let tapes = || (0..machine.tapes.len()).map(TapeId::new);
        let mut cells: Vec<HashMap<i64, Symbol>> =
            tapes().map(|tape| (0..).zip(inputs.word(tape).iter().copied()).collect()).collect();
        let mut heads: Vec<i64> = tapes().map(|tape| inputs.head(tape) as i64).collect();
        let (mut state, mut steps) = (machine.state(machine.start), 0);
        loop {
            let mut read = |tape: usize| *cells[tape].entry(heads[tape]).or_insert(Symbol::BLANK);
            let seen: Vec<Symbol> = (0..heads.len()).map(&mut read).collect();
            let matches = |rule: &&Rule| {
                rule.read
                    .iter()
                    .zip(&state.reads)
                    .all(|(want, tape)| want.is_none_or(|s| s == seen[tape.index()]))
            };
            let Some(rule) = state.rules.iter().find(matches).filter(|_| steps < 2000) else { break };
            rule.write
                .iter()
                .for_each(|&(tape, symbol)| _ = cells[tape.index()].insert(heads[tape.index()], symbol));
            rule.moves
                .iter()
                .for_each(|&(tape, way)| heads[tape.index()] += if way == Move::Left { -1 } else { 1 });
            (state, steps) = (machine.state(rule.next), steps + 1);
        }

        let outcome = run(&machine, &inputs, &RunOptions { max_steps: Some(2000), ..plain() }).unwrap();
        assert_eq!((&outcome.state, outcome.steps), (&state.name, steps), "seed {seed}");
        for ((tape, cells), head) in outcome.tapes.iter().zip(&cells).zip(heads) {
            assert_eq!((tape.head(), tape.cells()), (head, cells.len() as u64), "seed {seed}");
            assert!(cells.iter().all(|(&cell, &symbol)| tape.symbol(cell) == symbol), "seed {seed}");
        }
    }
}

/// Whether this processor must run generated code.
const NATIVE: bool = cfg!(target_arch = "x86_64");

/// The steps of some runs: in all, by each technique, and in calls that were replayed.
#[derive(Debug, Default)]
pub struct Shares {
    pub steps: u64,
    pub by: Techniques,
    pub replayed: u64,
}

/// Stops two sessions at the same random steps, and compares all that there is to see.
pub fn compare(mut expected: Session, mut actual: Session, strides: &[u64], seed: u64, shares: &mut Shares) {
    let mut rng = Rng::with_seed(seed);
    loop {
        let stride = strides[rng.usize(..strides.len())];
        let until = expected.steps() + rng.u64(1..=stride);
        let stop = expected.advance(until).unwrap();
        assert_eq!(actual.advance(until).unwrap(), stop, "seed {seed}");
        assert_eq!((actual.steps(), actual.state()), (expected.steps(), expected.state()), "seed {seed}");
        assert!(actual.tapes() == expected.tapes(), "seed {seed}, step {until}");
        assert_eq!(actual.ledger(), expected.ledger(), "seed {seed}, step {until}");
        assert!(actual.call_stack() == expected.call_stack(), "seed {seed}, step {until}");
        if matches!(stop, Stop::End(_)) {
            break;
        }
    }
    let (by, replayed) = actual.techniques();
    shares.steps += actual.steps();
    shares.replayed += replayed;
    shares.by.portable += by.portable;
    shares.by.generated += by.generated;
    shares.by.vectors += by.vectors;
    shares.by.blocks += by.blocks;

    let profile = actual.profile();
    assert_eq!(profile, expected.profile(), "seed {seed}");
    let outcome = actual.finish().unwrap();
    assert!(outcome == expected.finish().unwrap(), "seed {seed}");
    assert_eq!(
        outcome.steps_outside + outcome.ledger.iter().map(|row| row.steps).sum::<u64>(),
        outcome.steps
    );
    if let Some(profile) = profile {
        assert_eq!(
            profile.contexts.iter().flat_map(|context| context.steps.values()).sum::<u64>(),
            outcome.steps
        );
    }
}

/// Compares the engines on random tables. Most stops are in the middle of a sweep.
fn agree(seeds: impl Iterator<Item = u64>, tuning: Tuning, prepare: fn(Session) -> Session) -> Shares {
    let mut shares = Shares::default();
    for seed in seeds {
        let (machine, inputs) = random_run(seed);
        let max_steps = Some(Rng::with_seed(seed).u64(5_000..20_000));
        let start =
            |options| prepare(Session::new(&machine, &inputs, &RunOptions { max_steps, ..options }).unwrap());
        compare(start(plain()), start(tuned(tuning)), &[3, 40, 300, 3000], seed, &mut shares);
    }
    shares
}

#[test]
fn portable_sweeps_are_exact() {
    let shares = agree(0..400, SWEEPS, |session| session);
    assert!(shares.by.portable > shares.steps / 4 && shares.by.generated == 0, "{shares:?}");
}

#[test]
fn generated_code_is_exact() {
    let shares = agree(0..400, SCALAR, |session| session);
    assert!(!NATIVE || shares.by.generated > shares.steps * 3 / 4 && shares.by.vectors == 0, "{shares:?}");
}

#[test]
fn vector_sweeps_are_exact() {
    let shares = agree(0..600, VECTORS, |session| session);
    assert!(!has_vectors() || shares.by.vectors > shares.steps / 4, "{shares:?}");
}

/// Random tables seldom have the wide shapes.
#[test]
fn sweeps_of_every_shape_are_exact() {
    let mut rng = Rng::with_seed(0);
    let lanes = (1..=4).flat_map(|reads| (0..=4).map(move |writes| (reads, writes)));
    for shape in lanes.flat_map(|(reads, writes)| [1, 2, 4].map(|states| [states, reads, writes])) {
        for (moves, flips) in [("RRRR", false), ("LLLL", false), ("RLLR", false), ("LRRL", true)].repeat(3) {
            let machine = random::shaped(&mut rng, shape, moves, flips);
            let mut inputs = Inputs::default();
            for tape in (0..4).map(TapeId) {
                inputs.set(tape, (0..500).map(|_| Symbol(rng.u8(1..3))).collect::<Vec<_>>());
                inputs.set_head(tape, rng.usize(200..300));
            }
            let max_steps = Some(rng.u64(130..350));
            let start =
                |options| Session::new(&machine, &inputs, &RunOptions { max_steps, ..options }).unwrap();
            // The interpreter takes single steps until there is code, as it looks for no sweep.
            let (mut shares, tuning) = (Shares::default(), Tuning { warm: u32::MAX, hot: 1, ..VECTORS });
            compare(start(plain()), start(tuned(tuning)), &[u64::from(u32::MAX)], 0, &mut shares);
            assert!(shares.steps >= 130, "{shape:?} {moves}");
            assert!(
                !has_vectors() || shape[0] > 1 || shares.by.vectors >= 32,
                "{shape:?} {moves} {shares:?}"
            );
        }
    }
}

#[test]
fn cached_blocks_are_exact() {
    let one_tape = (0..1000).filter(|&seed| random::loops(seed).0.tapes.len() == 1);
    let shares = agree(one_tape, Tuning { blocks: true, ..SWEEPS }, |session| session);
    assert!(shares.by.blocks > shares.steps / 16, "{shares:?}");
}

/// The calls of random tables need not be nested, or ever return.
#[test]
fn remembered_calls_are_exact() {
    for tuning in [EVERYTHING, Tuning { recall: 4000, ..SWEEPS }] {
        let shares = agree(0..600, tuning, |session| session);
        assert!(shares.replayed > 1000, "{shares:?}");
    }
}

#[test]
fn profiles_are_exact() {
    let shares = agree(0..300, EVERYTHING, |session| session.with_profile());
    assert!(!has_vectors() || shares.by.vectors > shares.steps / 4, "{shares:?}");
    let shares = agree(300..400, SWEEPS, |session| session.with_profile());
    assert!(shares.by.portable > shares.steps / 4, "{shares:?}");
}

#[test]
fn hooks_stop_both_engines_at_the_same_steps() {
    let shares = agree(0..100, EVERYTHING, |session| {
        let (mut session, mut count) = (session.with_call_stack(), 0);
        session.set_hooks(|_| (count += 1, count % 17 == 0).1);
        session
    });
    assert!(!NATIVE || shares.by.generated > shares.steps / 4, "{shares:?}");
}

#[test]
fn busy_beavers_take_their_published_steps() {
    let four = "_ 1 R 1; 1 1 L 1 \n _ 1 L 0; 1 _ L 2 \n _ 1 R 4; 1 1 L 3 \n _ 1 R 3; 1 _ R 0";
    let five =
        "_ 1 R 1; 1 1 L 2 \n _ 1 R 2; 1 1 R 1 \n _ 1 R 3; 1 _ L 4 \n _ 1 L 0; 1 1 L 3 \n _ 1 R 5; 1 _ L 0";
    for (text, steps, ones) in [(four, 107, 13), (five, 47_176_870, 4098)] {
        let outcome = run(&random::table(text), &Inputs::default(), &RunOptions::default()).unwrap();
        assert_eq!(outcome.steps, steps);
        assert_eq!(outcome.tapes[0].content().1.iter().filter(|&&cell| cell != 0).count(), ones);
    }
}
