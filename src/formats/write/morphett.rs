//! Writes the format of Anthony Morphett's simulator.

use std::collections::BTreeSet;

use super::adapt::NoRule;
use super::export::Export;
use crate::error::{Error, Result};
use crate::formats::format::MORPHETT_REJECTS;
use crate::machine::{Machine, Move, State, Symbol, Verdict};

pub fn write(export: &mut Export) -> Result<String> {
    export.require_tapes(1)?;
    export.make_accepting_states_halt();
    export.adapt_missing_rules(NoRule::CountsAStep);
    if export.machine.state(export.machine.start).rules.is_empty() {
        return Err(Error::invalid(
            "the machine stops before its first step, which Morphett's format cannot say",
        ));
    }
    export.rename_symbols(Some('_'), ";*");
    let start: usize = export.machine.start.index();
    // A `$` could make the list of rejecting states look like another directive.
    export.rename_states(" ;$", |index, state, name| fit(index == start, state, name));

    let machine: &Machine = &export.machine;
    let mut out: String = export.remarks().iter().map(|remark| format!("; {remark}\n")).collect();
    let rejects = machine.states.iter().filter(|state| state.halt == Some(Verdict::Reject));
    let rejects: Vec<&str> = rejects.map(|state| state.name.as_str()).collect();
    if !rejects.is_empty() {
        out += &format!("; {MORPHETT_REJECTS} {}\n", rejects.join(" "));
    }
    for state in machine.states.iter().filter(|state| !state.rules.is_empty()) {
        out += &format!("\n{}", rules(machine, state));
    }
    // The simulator looks for this only on the very last line, with no line break after it.
    if !export.example.is_empty() {
        out += &format!("\n; $INITIAL_TAPE: {}", export.example());
    }
    Ok(out)
}

/// The start is `0`, and a state halts exactly if its name starts with `halt`.
fn fit(is_start: bool, state: &State, name: String) -> String {
    let looks_halting: bool = name.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("halt"));
    match state.halt {
        _ if is_start => "0".to_owned(),
        Some(_) if !looks_halting => format!("halt-{name}"),
        None if looks_halting || name == "0" || name == "*" => format!("q{name}"),
        _ => name,
    }
}

fn rules(machine: &Machine, state: &State) -> String {
    let spell = |symbol: Option<Symbol>| symbol.map_or("*", |symbol| &machine.alphabet[symbol.index()]);
    let mut out: String = String::new();
    // There a symbol beats `*` and the last rule wins, so rules that never apply must go.
    let mut covered: BTreeSet<Option<Symbol>> = BTreeSet::new();
    for rule in &state.rules {
        let read: Option<Symbol> = rule.read.first().copied().flatten();
        if covered.contains(&None) || !covered.insert(read) {
            continue;
        }
        let write: &str = spell(rule.write.first().map(|&(_, symbol)| symbol).or(read));
        let direction: char = match rule.moves.first() {
            Some((_, Move::Left)) => 'l',
            Some((_, Move::Right)) => 'r',
            None => '*',
        };
        out += &format!(
            "{} {} {write} {direction} {}\n",
            state.name,
            spell(read),
            machine.state(rule.next).name
        );
    }
    out
}
