//! Writes a machine for another simulator. What that tool cannot hold is adapted, with a note of
//! what it does to the count, or refused with the reason.

mod adapt;
pub mod bbchallenge;
mod cases;
pub mod jflap;
mod loader;
pub mod morphett;
mod names;
pub mod turingmachine_io;
pub mod turingmachinesimulator;

use super::LEGIBLE_STATES;
use super::text::encoding;
use crate::error::{Diagnostic, Result};
use crate::machine::{Machine, Symbol, Type};

const LARGE_FILE: usize = 1_000_000;

/// A copy of a machine, on its way to another tool.
pub struct Export {
    pub machine: Machine,
    /// The tool, as messages call it.
    tool: &'static str,
    /// A word for the first tape, for tools whose files hold an input.
    example: Vec<Symbol>,
    pub notes: Vec<Diagnostic>,
}

impl Export {
    pub fn new(machine: &Machine, tool: &'static str, example: &[Symbol]) -> Export {
        Export { machine: machine.clone(), tool, example: example.to_vec(), notes: Vec::new() }
    }

    fn note(&mut self, text: impl Into<String>) {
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

    fn require_tapes(&self, most: usize) -> Result<()> {
        let tapes: usize = self.machine.tapes.len();
        if tapes <= most {
            return Ok(());
        }
        let allowed: String = if most == 1 { "one".to_owned() } else { format!("at most {most}") };
        let title: String = format!("the machine has {tapes} tapes, and {} has {allowed}", self.tool);
        Err(Diagnostic::error(title).hint("add `--tapes 1` to lower it to one tape").into())
    }

    /// Lines for the top of a file: what the machine is, and how to give it input.
    fn remarks(&self) -> Vec<String> {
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
        remarks
            .iter()
            .map(|remark| remark.replace(|c: char| !names::is_printable(c) || c == '$', " "))
            .collect()
    }

    /// The example as the tool spells it. Ask after the symbols have their final names.
    fn example(&self) -> String {
        self.example.iter().map(|symbol| self.machine.alphabet[symbol.index()].as_str()).collect()
    }
}
