//! A machine on its way to another tool, and the notes on what has changed in it.

use crate::error::{Diagnostic, Result};
use crate::formats::format::LEGIBLE_STATES;
use crate::formats::text::encoding;
use crate::machine::{Machine, Symbol, Type};
use crate::source::is_showable;

const LARGE_FILE: usize = 1_000_000;

/// A copy of a machine, on its way to another tool.
pub struct Export {
    pub machine: Machine,
    /// The tool, as messages call it.
    pub(super) tool: &'static str,
    /// A word for the first tape, for tools whose files hold an input.
    pub(super) example: Vec<Symbol>,
    pub notes: Vec<Diagnostic>,
}

impl Export {
    pub fn new(machine: &Machine, tool: &'static str, example: &[Symbol]) -> Export {
        Export { machine: machine.clone(), tool, example: example.to_vec(), notes: Vec::new() }
    }

    pub(super) fn note(&mut self, text: impl Into<String>) {
        self.notes.push(Diagnostic::note(text));
    }

    /// Says so if the file is far larger than what people write for the tool by hand.
    pub fn note_size(&mut self, text: &str, is_drawn: bool) {
        let (tool, states) = (self.tool, self.machine.states.len());
        if text.len() > LARGE_FILE {
            let megabytes = text.len().div_ceil(1_000_000);
            self.note(format!("a file of {megabytes} MB may be too large to open in {tool}"));
        } else if is_drawn && states > LEGIBLE_STATES {
            self.note(format!(
                "{tool} draws every state, and a machine of {states} is too large to draw legibly"
            ));
        }
    }

    pub(super) fn require_tapes(&self, most: usize) -> Result<()> {
        let tapes: usize = self.machine.tapes.len();
        if tapes <= most {
            return Ok(());
        }
        let allowed: String = if most == 1 { "one".to_owned() } else { format!("at most {most}") };
        let title: String = format!("the machine has {tapes} tapes, and {} has {allowed}", self.tool);
        Err(Diagnostic::error(title).hint("add `--tapes 1` to lower it to one tape").into())
    }

    /// Lines for the top of a file: what the machine is, and how to give it input.
    pub(super) fn remarks(&self) -> Vec<String> {
        let machine: &Machine = &self.machine.for_values();
        let mut remarks: Vec<String> = vec![format!("{}, exported by tmc.", machine.name)];
        for (role, ports) in [("Input", &machine.signature.inputs), ("Output", &machine.signature.outputs)] {
            let separator: Option<&String> =
                machine.signature.conventions.separator.map(|symbol| &machine.alphabet[symbol.index()]);
            let joined: Option<&String> = separator.filter(|_| ports.iter().all(|port| port.tape.0 == 0));
            let names = ports.iter().map(|port| match joined {
                None if machine.tapes.len() > 1 => format!("{} on tape {}", port.name, port.tape.index() + 1),
                _ => port.name.clone(),
            });
            if !ports.is_empty() {
                let list: String = names.collect::<Vec<String>>().join(joined.map_or(", ", String::as_str));
                remarks.push(format!("{role}: {list}"));
            }
        }
        let mut ports = machine.signature.inputs.iter().chain(&machine.signature.outputs);
        if ports.any(|port| !matches!(port.kind, Type::Word(_))) {
            remarks.push("Numbers are in binary, least significant bit first.".to_owned());
        }
        remarks.extend(encoding(&self.machine).map(|code| format!("On the tape, {code}.")));
        remarks.iter().map(|remark| remark.replace(|c: char| !is_printable(c) || c == '$', " ")).collect()
    }

    /// The example as the tool spells it. Ask after the symbols have their final names.
    pub(super) fn example(&self) -> String {
        self.example.iter().map(|symbol| self.machine.alphabet[symbol.index()].as_str()).collect()
    }
}

/// Whether a character is safe inside one line of XML, YAML or plain text.
pub fn is_printable(c: char) -> bool {
    is_showable(c) && !matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}')
}
