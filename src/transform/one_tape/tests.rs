//! Lowered machines against the originals.

use fastrand::Rng;

use super::to_one_tape;
use crate::formats::tests::{SIMULATOR, import, outcome, random_machine, random_word, summary};
use crate::machine::*;
use crate::run::Status;

fn ports(rng: &mut Rng, tapes: usize, least: usize) -> Vec<Port> {
    let mut order: Vec<usize> = (0..tapes).collect();
    rng.shuffle(&mut order);
    let port = |&tape: &usize| Port {
        name: format!("p{tape}"),
        tape: TapeId::new(tape),
        kind: Type::Word(None),
        default: None,
    };
    order[..rng.usize(least..=tapes)].iter().map(port).collect()
}

/// Whether the original stopped, so that there was something to compare.
fn agrees(rng: &mut Rng, machine: &Machine, mut word: impl FnMut(&mut Rng) -> Vec<Symbol>) -> bool {
    let mut words = vec![Vec::new(); machine.tapes.len()];
    machine.signature.inputs.iter().for_each(|port| words[port.tape.index()] = word(rng));
    let before = outcome(machine, &words, 40);
    if before.status.name() == "limit" {
        return false;
    }
    let lowered = to_one_tape(machine).unwrap();
    assert_eq!(Machine::from_json(&lowered.to_json()).unwrap(), lowered);
    assert!(lowered.states.iter().flat_map(|state| &state.rules).all(|rule| rule.moves.len() == 1));
    let separator = lowered.signature.conventions.separator.unwrap_or(Symbol::BLANK);
    let inputs: Vec<_> =
        machine.signature.inputs.iter().map(|port| words[port.tape.index()].clone()).collect();
    let after = outcome(&lowered, &[inputs.join(&separator)], 10_000_000);
    assert_eq!((after.status, &after.state), (before.status, &before.state));

    let tape = &after.tapes[0];
    if before.status == Status::Halted && !machine.signature.outputs.is_empty() {
        let outputs: Vec<_> =
            machine.signature.outputs.iter().map(|port| before.tapes[port.tape.index()].word()).collect();
        assert_eq!(tape.word(), outputs.join(&separator.0));
        assert_eq!(tape.content().1, tape.word(), "nothing else is left on the tape");
        return true;
    }
    // Otherwise the tracks remain. Cell c of tape t is at n + 3 + 2(kc + t), after its mark.
    let (n, k) = (inputs.join(&separator).len() as i64, machine.tapes.len() as i64);
    for (t, original) in (0..).zip(&before.tapes) {
        let place = |cell: i64| n + 3 + 2 * (k * cell + t);
        assert!((-45..50).all(|cell| tape.symbol(place(cell)) == original.symbol(cell)));
        let mark = tape.symbol(place(original.head()) - 1);
        assert_eq!((-45..50).filter(|&cell| tape.symbol(place(cell) - 1) == mark).count(), 1);
    }
    true
}

#[test]
fn random_machines_give_the_same_outputs_verdicts_and_tapes() {
    let mut rng = Rng::with_seed(5);
    let compared = (0..1200).filter(|_| {
        let tapes = rng.usize(2..5);
        let mut machine = random_machine(&mut rng, tapes, true);
        (machine.signature.inputs, machine.signature.outputs) =
            (ports(&mut rng, tapes, 1), ports(&mut rng, tapes, 0));
        agrees(&mut rng, &machine, |rng| random_word(rng, &machine))
    });
    assert!(compared.count() > 400);
}

#[test]
fn a_full_alphabet_lends_its_own_symbols() {
    let mut rng = Rng::with_seed(6);
    let compared = (0..60).filter(|round| {
        let small = random_machine(&mut rng, 3, true);
        let mut machine = small.clone();
        machine.alphabet.extend((small.alphabet.len()..256 - round % 4).map(|index| format!("s{index}")));
        (machine.signature.inputs, machine.signature.outputs) =
            (ports(&mut rng, 3, 1), ports(&mut rng, 3, 1));
        let symbols: Vec<Symbol> = (1..small.alphabet.len()).map(Symbol::new).collect();
        machine.signature.inputs.iter_mut().for_each(|port| port.kind = Type::Word(Some(symbols.clone())));
        agrees(&mut rng, &machine, |rng| random_word(rng, &small))
    });
    assert!(compared.count() > 30);
}

#[test]
fn an_imported_machine_keeps_its_verdicts_and_shows_its_tracks() {
    let lowered = to_one_tape(&import(SIMULATOR).machine).unwrap();
    let end = summary(&lowered, "ab");
    assert!(end.starts_with("halted done ") && end.contains(" ._._.a.a.bBbA_.@"), "{end}");
    assert!(summary(&lowered, "ab#b").starts_with("rejected copy "));
}
