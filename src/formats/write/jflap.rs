//! Writes a JFLAP `.jff` file. No two transitions overlap, so versions 7.0 and 7.1 run it alike.

use super::adapt::NoRule;
use super::cases::{Case, Wildcards};
use super::export::Export;
use crate::error::Result;
use crate::formats::format::{JFLAP_BLANK, JFLAP_MAX_TAPES};
use crate::machine::{Machine, Move, Symbol, Verdict};

/// The distance between states in the drawing, which is a square grid.
const SPACING: usize = 160;

pub fn write(export: &mut Export) -> Result<String> {
    export.require_tapes(JFLAP_MAX_TAPES)?;
    export.make_accepting_states_halt();
    export.adapt_missing_rules(NoRule::Rejects);
    export.note_closed_alphabet();
    export.rename_symbols(Some(JFLAP_BLANK), "~!}");
    export.rename_states("", |_, _, name| name);

    let machine: &Machine = &export.machine;
    let mut out: String =
        "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?>\n<structure>\n".to_owned();
    out += "\t<type>turing</type>\n";
    if machine.tapes.len() > 1 {
        out += &format!("\t<tapes>{}</tapes>\n", machine.tapes.len());
    }
    out += "\t<automaton>\n";
    let side: usize = machine.states.len().isqrt() + 1;
    for (id, state) in machine.states.iter().enumerate() {
        let (x, y): (usize, usize) = (SPACING * (1 + id % side), SPACING * (1 + id / side));
        let initial: &str = if id == machine.start.index() { "<initial/>" } else { "" };
        let accepts: &str = if state.halt == Some(Verdict::Accept) { "<final/>" } else { "" };
        let name: String = escape(&state.name);
        out += &format!(
            "\t\t<state id=\"{id}\" name=\"{name}\"><x>{x}.0</x><y>{y}.0</y>{initial}{accepts}</state>\n"
        );
    }
    out.extend(export.cases(Wildcards::OnUntestedTapes)?.iter().map(|case| transition(machine, case)));
    out += &format!(
        "\t\t<note><text>{}</text><x>20.0</x><y>20.0</y></note>\n",
        escape(&export.remarks().join("\n"))
    );
    Ok(out + "\t</automaton>\n</structure>\n")
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn transition(machine: &Machine, case: &Case) -> String {
    let spell = |symbol: Option<Symbol>| match symbol {
        None => "~".to_owned(),
        Some(Symbol::BLANK) => String::new(),
        Some(symbol) => escape(&machine.alphabet[symbol.index()]),
    };
    let mut out: String =
        format!("\t\t<transition><from>{}</from><to>{}</to>", case.state.0, case.rule.next.0);
    for tape in 0..machine.tapes.len() {
        let direction: &str = match case.shift(tape) {
            Some(Move::Left) => "L",
            Some(Move::Right) => "R",
            None => "S",
        };
        let on: String =
            if machine.tapes.len() > 1 { format!(" tape=\"{}\"", tape + 1) } else { String::new() };
        for (name, text) in
            [("read", &*spell(case.read[tape])), ("write", &spell(case.write(tape))), ("move", direction)]
        {
            out += &if text.is_empty() {
                format!("<{name}{on}/>")
            } else {
                format!("<{name}{on}>{text}</{name}>")
            };
        }
    }
    out + "</transition>\n"
}
