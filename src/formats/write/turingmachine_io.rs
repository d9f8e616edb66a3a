//! Writes the YAML that goes into the editor of turingmachine.io.

use super::adapt::NoRule;
use super::cases::{Case, Wildcards};
use super::export::{Export, is_printable};
use crate::error::Result;
use crate::formats::format::{YAML_REJECTS, YAML_STUCK};
use crate::machine::{Machine, Move, State, Symbol, Verdict};

/// YAML allows a key no more than 1024 characters.
const SYMBOLS_IN_A_KEY: usize = 32;

pub fn write(export: &mut Export) -> Result<String> {
    export.require_tapes(1)?;
    export.make_accepting_states_halt();
    export.adapt_missing_rules(NoRule::Stops);
    export.remove_stays();
    export.note_closed_alphabet();
    export.rename_symbols(None, "");
    // `<<` is YAML's key for merging maps.
    export.rename_states("<", |_, _, name| name);

    let machine: &Machine = &export.machine;
    let mut out: String = export.remarks().iter().map(|remark| format!("# {remark}\n")).collect();
    if !export.example.is_empty() {
        out += &format!("input: {}\n", quote(&export.example()));
    }
    out += &format!("blank: {}\n", quote(&machine.alphabet[0]));
    out += &format!("start state: {}\n", quote(&machine.state(machine.start).name));
    out += &list(machine, YAML_REJECTS, |state| state.halt == Some(Verdict::Reject));
    out += &list(machine, YAML_STUCK, |state| state.halt.is_none() && state.rules.is_empty());
    out += "table:\n";
    let cases: Vec<Case> = export.cases(Wildcards::None)?;
    let mut cases = cases.iter().peekable();
    for (index, state) in machine.states.iter().enumerate() {
        out += &format!("  {}:\n", quote(&state.name));
        out += &rules(machine, std::iter::from_fn(|| cases.next_if(|case| case.state.index() == index)));
    }
    Ok(out)
}

/// The editor's text inside a document, which is what the site's "Import" takes.
pub fn document(name: &str, text: &str) -> String {
    let name = name.replace(|c: char| !is_printable(c), " ");
    let indented: String = text.lines().map(|line| format!("  {line}\n")).collect();
    format!("name: {}\nsource code: |\n{indented}", quote(&name))
}

/// Always in quotes, so that nothing is taken for a number, a null or syntax.
fn quote(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

fn list(machine: &Machine, key: &str, belongs: impl Fn(&&State) -> bool) -> String {
    let names: Vec<String> = machine.states.iter().filter(belongs).map(|state| quote(&state.name)).collect();
    if names.is_empty() { String::new() } else { format!("{key}: [{}]\n", names.join(", ")) }
}

/// One state's cases, with the symbols that share an instruction in one key.
fn rules<'a>(machine: &Machine, cases: impl Iterator<Item = &'a Case<'a>>) -> String {
    let spell = |symbol: Option<Symbol>| {
        quote(&machine.alphabet[symbol.expect("every symbol is spelled out").index()])
    };
    let mut groups: Vec<(String, Vec<String>)> = Vec::new();
    for case in cases {
        let direction: char = if case.shift(0) == Some(Move::Left) { 'L' } else { 'R' };
        let next: String = quote(&machine.state(case.rule.next).name);
        let instruction: String = match (case.write(0) == case.read[0], case.rule.next == case.state) {
            (true, true) => direction.to_string(),
            (true, false) => format!("{{{direction}: {next}}}"),
            (false, _) => format!("{{write: {}, {direction}: {next}}}", spell(case.write(0))),
        };
        match groups.iter_mut().find(|(same, keys)| *same == instruction && keys.len() < SYMBOLS_IN_A_KEY) {
            Some((_, keys)) => keys.push(spell(case.read[0])),
            None => groups.push((instruction, vec![spell(case.read[0])])),
        }
    }
    let line = |(instruction, keys): &(String, Vec<String>)| match &keys[..] {
        [key] => format!("    {key}: {instruction}\n"),
        _ => format!("    [{}]: {instruction}\n", keys.join(", ")),
    };
    groups.iter().map(line).collect()
}
