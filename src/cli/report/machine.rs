//! Says what a machine is.

use crate::cli::console::bold;
use crate::formats::text::{self, legible};
use crate::machine::{Condition, Machine, Port, Signature, Type};
use crate::measure::layout::{counted, plain};
use crate::run::Outcome;

/// Such as `12 states, 3 tapes and 40 rules`.
pub fn size(machine: &Machine) -> String {
    let count = |number: usize, noun: &str| counted(number as u64, noun);
    let (states, tapes): (String, String) =
        (count(machine.state_count(), "state"), count(machine.tape_count(), "tape"));
    format!("{states}, {tapes} and {}", count(machine.rule_count(), "rule"))
}

/// The machine's name, purpose and size, and what its parameters were in a run.
pub fn heading(machine: &Machine, outcome: &Outcome) -> String {
    let signature: &Signature = &machine.signature;
    let summary: String =
        if signature.summary.is_empty() { String::new() } else { format!(": {}", plain(&signature.summary)) };
    let mut text: String =
        format!("{}{summary}\nA Turing machine with {}", bold(&plain(&machine.name)), size(machine));
    let boxes = signature.black_boxes.iter().zip(&outcome.ledger).map(|(black_box, row)| match row.oracle {
        true => format!("{} = an oracle", black_box.name),
        false => format!("{} = {}", black_box.name, black_box.choice),
    });
    let parameters: Vec<String> =
        boxes.chain(signature.numbers.iter().map(|(name, value)| format!("{name} = {value}"))).collect();
    if !parameters.is_empty() {
        text += &format!(", for {}", plain(&parameters.join(", ")));
    }
    text += ".\n";
    let mut computing: Vec<(String, Vec<&str>)> = Vec::new();
    for black_box in signature.black_boxes.iter().filter(|black_box| black_box.contract.is_specified()) {
        let equation: String = machine.spell_claims(&black_box.contract);
        match computing.last_mut().filter(|(last, _)| *last == equation) {
            Some((_, names)) => names.push(&black_box.name),
            None => computing.push((equation, vec![&black_box.name])),
        }
    }
    for (equation, names) in computing {
        let verb: &str =
            if names.len() == 1 { "is a black box that computes" } else { "are black boxes that compute" };
        text += &(plain(&format!("{} {verb} {equation}.", names.join(" and "))) + "\n");
    }
    text
}

/// The parameters, inputs, outputs and conditions, a line each, much as the source declares them.
pub fn signature(machine: &Machine) -> String {
    let signature: &Signature = &machine.signature;
    let port = |port: &Port| {
        let default: String =
            port.default.as_ref().map_or_else(String::new, |default| format!(" = {}", default.text()));
        format!("{}: {}{default}", port.name, type_text(&machine.for_values(), &port.kind))
    };
    let condition = |condition: &Condition| condition.formula.text().to_owned();
    let sections: [(&str, Vec<String>); 6] = [
        (
            "with",
            signature.black_boxes.iter().map(|each| format!("{} = {}", each.name, each.choice)).collect(),
        ),
        ("with", signature.numbers.iter().map(|(name, value)| format!("{name} = {value}")).collect()),
        ("input", signature.inputs.iter().map(port).collect()),
        ("output", signature.outputs.iter().map(port).collect()),
        ("require", signature.requirements.iter().map(condition).collect()),
        ("assume", signature.assumptions.iter().map(condition).collect()),
    ];
    let lines = sections
        .iter()
        .flat_map(|(word, lines)| lines.iter().map(move |line| format!("  {word:<8}{}\n", plain(line))));
    lines.collect()
}

fn type_text(machine: &Machine, kind: &Type) -> String {
    let Type::Word(Some(symbols)) = kind else { return text::kind(kind) };
    let names: Vec<String> =
        symbols.iter().map(|symbol| legible(&machine.alphabet[symbol.index()])).collect();
    format!("word of {}", names.join(" | "))
}
