//! Machines on two symbols and on one-way tapes, against the originals.

use fastrand::Rng;

use super::{run_one_way, to_two_symbols};
use crate::formats::tests::{outcome, random_machine, random_word};
use crate::machine::*;
use crate::run::{Inputs, RunOptions};

/// A word in blocks of `width` cells, worked out apart from `Code`.
fn in_blocks(word: &[Symbol], width: usize) -> Vec<Symbol> {
    let digits =
        word.iter().flat_map(|symbol| format!("{:0width$b}", symbol.0).into_bytes().into_iter().rev());
    digits.map(|digit| Symbol(digit - b'0')).collect()
}

#[test]
fn two_symbols_give_the_same_ends_tapes_and_heads_within_the_stated_cost() {
    let mut rng = Rng::with_seed(9);
    let mut compared = 0;
    for round in 0..900 {
        let (tapes, stays) = if round % 3 == 0 { (1, false) } else { (rng.usize(1..4), true) };
        let small = random_machine(&mut rng, tapes, stays);
        let (symbols, width) = [(4, 2), (5, 3), (8, 3), (17, 5), (256, 8)][round % 5];
        let mut machine = small.clone();
        machine.alphabet.extend((small.alphabet.len()..symbols).map(|index| format!("s{index}")));
        // The highest symbol takes the place of the first, so that every cell of a block is used.
        let raise =
            |symbol: &mut Symbol| *symbol = if symbol.0 == 1 { Symbol::new(symbols - 1) } else { *symbol };
        for rule in machine.states.iter_mut().flat_map(|state| &mut state.rules) {
            rule.read
                .iter_mut()
                .flatten()
                .chain(rule.write.iter_mut().map(|(_, symbol)| symbol))
                .for_each(raise);
        }
        machine.signature.conventions.accepting = (round % 4 == 0).then(|| vec![StateId(0)]);
        let mut words: Vec<_> = (0..tapes).map(|_| random_word(&mut rng, &small)).collect();
        words.iter_mut().flatten().for_each(raise);
        let before = outcome(&machine, &words, 40);
        if before.status.name() == "limit" {
            continue;
        }

        let lowered = to_two_symbols(&machine).unwrap();
        assert_eq!(lowered.alphabet, ["0", "1"]);
        assert_eq!(Machine::from_json(&lowered.to_json()).unwrap(), lowered);
        assert!(
            stays || lowered.states.iter().flat_map(|state| &state.rules).all(|rule| rule.moves.len() == 1)
        );
        let words: Vec<_> = words.iter().map(|word| in_blocks(word, width)).collect();
        let after = outcome(&lowered, &words, 1_000_000);
        assert_eq!((after.status, &after.state), (before.status, &before.state));
        assert!(after.steps <= (before.steps + 1) * ((tapes + 2) * width) as u64);
        for (old, new) in before.tapes.iter().zip(&after.tapes) {
            let (cells, width_i) = (Vec::from_iter((-45..50).map(|cell| old.symbol(cell))), width as i64);
            assert_eq!(
                Vec::from_iter((-45 * width_i..50 * width_i).map(|cell| new.symbol(cell))),
                in_blocks(&cells, width)
            );
            assert_eq!(new.head(), old.head() * width_i);
        }
        compared += 1;
    }
    assert!(compared > 300, "{compared}");
}

#[test]
fn one_way_tapes_agree_with_a_direct_simulation() {
    const STEPS: u64 = 30;
    let mut rng = Rng::with_seed(10);
    let mut blocked = 0;
    for round in 0..300 {
        let machine = random_machine(&mut rng, 1 + round % 3, true);
        let mut inputs = Inputs::default();
        let (mut tapes, mut heads) = (Vec::new(), Vec::new());
        for tape in (0..machine.tapes.len()).map(TapeId::new) {
            let mut word = random_word(&mut rng, &machine);
            heads.push(rng.usize(..=word.len()));
            inputs.set(tape, word.clone());
            inputs.set_head(tape, heads[tape.index()]);
            word.resize(40, Symbol::BLANK);
            tapes.push(word);
        }
        let (mut state, mut steps) = (machine.state(machine.start), 0);
        while steps < STEPS {
            let read = state.reads.iter().map(|tape| tapes[tape.index()][heads[tape.index()]]);
            let matches =
                |rule: &&Rule| rule.read.iter().zip(read.clone()).all(|(a, b)| a.is_none_or(|a| a == b));
            let Some(rule) = state.rules.iter().find(matches) else { break };
            rule.write.iter().for_each(|&(tape, symbol)| tapes[tape.index()][heads[tape.index()]] = symbol);
            for &(tape, way) in &rule.moves {
                let head = &mut heads[tape.index()];
                blocked += usize::from(*head == 0 && way == Move::Left);
                *head = head.saturating_add_signed(if way == Move::Left { -1 } else { 1 });
            }
            (state, steps) = (machine.state(rule.next), steps + 1);
        }

        let options = RunOptions { max_steps: Some(STEPS), ..RunOptions::default() };
        let end = run_one_way(&machine, &inputs, &options).unwrap();
        assert_eq!((end.steps, &end.state, end.tapes.len()), (steps, &state.name, tapes.len()));
        for ((tape, cells), head) in end.tapes.iter().zip(tapes).zip(heads) {
            assert_eq!(
                (Vec::from_iter((0..40).map(|cell| tape.symbol(cell))), tape.head()),
                (cells, head as i64)
            );
        }
    }
    assert!(blocked > 300, "{blocked}");
}
