//! Writes the format of Martin Ugarte's turingmachinesimulator.com.

use super::adapt::NoRule;
use super::cases::{Case, Wildcards};
use super::export::{Export, is_printable};
use crate::error::{Error, Result};
use crate::machine::{Machine, Move, State, StateId, Symbol, Verdict};

/// With two symbols on each of these tapes, one rule already spells out to more than any limit.
const MAX_TAPES: usize = 256;

pub fn write(export: &mut Export) -> Result<String> {
    export.require_tapes(MAX_TAPES)?;
    export.adapt_missing_rules(NoRule::Rejects);
    export.note_closed_alphabet();
    export.take_inputs_on_first_tape()?;
    if accepting(&export.machine).next().is_none() {
        // The site insists on one.
        let name: String = "accept".to_owned();
        export.machine.states.push(State { name, halt: Some(Verdict::Accept), ..State::default() });
    }
    export.rename_symbols(Some('_'), ",");
    export.rename_states(" ,:/", |_, _, name| name);

    let machine: &Machine = &export.machine;
    let cases: Vec<Case> = export.cases(Wildcards::None)?;
    if cases.is_empty() {
        return Err(Error::invalid("the machine has no rules, and turingmachinesimulator.com needs one"));
    }
    let mut out: String = export.remarks().iter().map(|remark| format!("// {remark}\n")).collect();
    out += &format!("name: {}\n", machine.name.replace(|c: char| !is_printable(c) || c == '/', " ").trim());
    out += &format!("init: {}\n", machine.state(machine.start).name);
    out += &format!("accept: {}\n", accepting(machine).collect::<Vec<&str>>().join(","));
    out.extend(cases.iter().map(|case| rule(machine, case)));
    Ok(out)
}

fn accepting(machine: &Machine) -> impl Iterator<Item = &str> {
    let states = (0..machine.states.len()).map(StateId::new);
    states
        .filter(|&id| machine.verdict(id) == Some(Verdict::Accept))
        .map(|id| machine.state(id).name.as_str())
}

fn rule(machine: &Machine, case: &Case) -> String {
    let spell = |symbol: Option<Symbol>| {
        machine.alphabet[symbol.expect("every symbol is spelled out").index()].as_str()
    };
    let arrow = |tape: usize| match case.shift(tape) {
        Some(Move::Left) => "<",
        Some(Move::Right) => ">",
        None => "-",
    };
    let tapes = || 0..machine.tapes.len();
    let reads: Vec<&str> = case.read.iter().copied().map(spell).collect();
    let effects: Vec<&str> = tapes().map(|tape| spell(case.write(tape))).chain(tapes().map(arrow)).collect();
    let (state, next): (&State, &State) = (machine.state(case.state), machine.state(case.rule.next));
    format!("\n{},{}\n{},{}\n", state.name, reads.join(","), next.name, effects.join(","))
}
