//! For a tool that takes input only on its first tape: rules that deal it out to the others.

use super::export::Export;
use crate::error::{Diagnostic, Error, Result};
use crate::machine::{Machine, Move, Port, Rule, State, StateId, Symbol, TapeId};

const FIRST: TapeId = TapeId(0);

impl Export {
    /// Makes the machine take all its inputs on the first tape.
    pub(super) fn take_inputs_on_first_tape(&mut self) -> Result<()> {
        let Some(tape) = self.machine.signature.inputs.first().map(|port| port.tape) else { return Ok(()) };
        if tape != FIRST {
            swap_with_first(&mut self.machine, tape);
            self.note(format!(
                "tapes 1 and {} have changed places, so that the input is on the first",
                tape.0 + 1
            ));
        }
        if self.machine.signature.inputs.iter().all(|port| port.tape == FIRST) {
            return Ok(());
        }
        if self.machine.signature.conventions.encoded_alphabet.is_some() {
            let title = format!(
                "{} takes input only on the first tape, and two symbols cannot part the inputs",
                self.tool
            );
            return Err(Diagnostic::error(title).hint("add `--tapes 1`").into());
        }
        let separator: Symbol = add_loader(&mut self.machine)?;
        let names: Vec<&str> = self.machine.signature.inputs.iter().map(|port| port.name.as_str()).collect();
        self.note(format!(
            "{} takes input only on the first tape, so give it `{}`; dealing out its n symbols takes 2n + 2 more steps",
            self.tool,
            names.join(&self.machine.alphabet[separator.index()])
        ));
        Ok(())
    }
}

fn swap_with_first(machine: &mut Machine, other: TapeId) {
    let swap = |tape: &mut TapeId| match *tape {
        FIRST => *tape = other,
        _ if *tape == other => *tape = FIRST,
        _ => {}
    };
    machine.tapes.swap(0, other.index());
    let ports = machine.signature.inputs.iter_mut().chain(&mut machine.signature.outputs);
    ports.for_each(|port| swap(&mut port.tape));
    for state in &mut machine.states {
        state.reads.iter_mut().for_each(swap);
        for rule in &mut state.rules {
            rule.write.iter_mut().for_each(|(tape, _)| swap(tape));
            rule.moves.iter_mut().for_each(|(tape, _)| swap(tape));
        }
    }
}

/// Goes to the end of the input, then moves each word to its tape on the way back.
fn add_loader(machine: &mut Machine) -> Result<Symbol> {
    let inputs: Vec<Port> = machine.signature.inputs.clone();
    let symbols: Vec<Vec<Symbol>> =
        inputs.iter().map(|port| Vec::from_iter(machine.symbols_of(&port.kind))).collect();
    let full =
        || Error::invalid("the alphabet is full, so there is no symbol left to stand between the inputs");
    let separator: Symbol = machine.add_symbol("#|&").ok_or_else(full)?;
    let scan: StateId = StateId::new(machine.states.len());
    let deal = |input: usize| StateId::new(scan.index() + 1 + input);
    let (left, right) = ((FIRST, Move::Left), (FIRST, Move::Right));
    let on = |symbol: Symbol| vec![Some(symbol)];

    let mut states: Vec<(String, Vec<Rule>)> = vec![
        (
            "find_end".to_owned(),
            vec![
                Rule::new(on(Symbol::BLANK), vec![], vec![left], deal(inputs.len() - 1)),
                Rule::new(vec![None], vec![], vec![right], scan),
            ],
        ),
        (
            format!("rewind_{}", inputs[0].name),
            vec![Rule::new(on(Symbol::BLANK), vec![], vec![right], machine.start)],
        ),
    ];
    states[1].1.extend(symbols[0].iter().map(|&symbol| Rule::new(on(symbol), vec![], vec![left], deal(0))));
    for (index, port) in inputs.iter().enumerate().skip(1) {
        let erase: (TapeId, Symbol) = (FIRST, Symbol::BLANK);
        let copy = |&symbol: &Symbol| {
            Rule::new(
                on(symbol),
                vec![erase, (port.tape, symbol)],
                vec![left, (port.tape, Move::Left)],
                deal(index),
            )
        };
        let done: Rule =
            Rule::new(on(separator), vec![erase], vec![left, (port.tape, Move::Right)], deal(index - 1));
        states.push((format!("deal_{}", port.name), symbols[index].iter().map(copy).chain([done]).collect()));
    }
    let state =
        |(name, rules): (String, Vec<Rule>)| State { name, reads: vec![FIRST], rules, ..State::default() };
    machine.states.extend(states.into_iter().map(state));
    machine.start = scan;
    machine.signature.inputs.iter_mut().for_each(|port| port.tape = FIRST);
    machine.signature.conventions.separator = Some(separator);
    Ok(separator)
}
