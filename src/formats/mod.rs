//! Machines as files: tmc's own machine file, the formats of other simulators, and pictures.

mod detect;
pub mod dot;
mod format;
mod json;
mod read;
mod size;
mod snapshot;
#[cfg(test)]
pub mod tests;
pub mod text;
mod write;

use std::sync::Arc;

pub use detect::detect;
pub use format::{Format, Imported, Written};
pub use write::turingmachine_io::document as turingmachine_io_document;

use self::write::export::Export;
use crate::error::{Diagnostic, Result};
use crate::machine::{Machine, Symbol};
use crate::source::SourceFile;

/// Reads a machine from the text of a file, which messages call `name`.
pub fn read(name: &str, text: String, format: Format) -> Result<Imported> {
    size::check(name, &text, format)?;
    let file: &Arc<SourceFile> = &SourceFile::new(name, text);
    Ok(match format {
        Format::Json => Imported { machine: json::read(file)?, warnings: Vec::new(), guessed_start: None },
        Format::Bbchallenge => read::bbchallenge::read(file)?,
        Format::Morphett => read::morphett::read(file)?,
        Format::TuringMachineIo => read::turingmachine_io::read(file)?,
        Format::TuringMachineSimulator => read::turingmachinesimulator::read(file)?,
        Format::Jflap => read::jflap::read(file)?,
    })
}

/// A file with a machine on each line, in bbchallenge's notation.
pub struct List {
    file: Arc<SourceFile>,
    /// The lines that should hold a machine, counted from 1.
    pub lines: Vec<usize>,
}

impl List {
    pub fn new(name: &str, text: String) -> Result<List> {
        size::check(name, &text, Format::Bbchallenge)?;
        let file = SourceFile::new(name, text);
        Ok(List { lines: read::bbchallenge::lines(&file).collect(), file })
    }

    pub fn text(&self, line: usize) -> &str {
        self.file.line_range(line).map_or("", |range| &self.file.text[range])
    }

    pub fn read(&self, line: usize) -> Result<Imported> {
        read::bbchallenge::read_line(&self.file, line)
    }
}

/// Refuses a machine that may come to a choice between rules, which only a machine file can keep.
pub fn require_deterministic(machine: &Machine) -> Result<()> {
    if machine.signature.conventions.accepting.is_none() {
        return Ok(());
    }
    let mut is_reached = vec![false; machine.states.len()];
    let mut waiting = vec![machine.start];
    while let Some(id) = waiting.pop() {
        if std::mem::replace(&mut is_reached[id.index()], true) {
            continue;
        }
        let state = machine.state(id);
        if let Some(gap) = state.gaps.first() {
            let title = format!("in state `{}`, {}", text::legible(&state.name), gap.reason);
            return Err(Diagnostic::error(title).hint("only `json` and `text` can hold this machine").into());
        }
        waiting.extend(state.rules.iter().map(|rule| rule.next));
    }
    Ok(())
}

/// Writes a machine in a format. `example` is a word for the first tape, which goes into the file
/// if the format can hold an input.
pub fn write(machine: &Machine, format: Format, example: &[Symbol]) -> Result<Written> {
    let mut written: Written = write_any_size(machine, format, example)?;
    let is_foreign_and_large: bool =
        format != Format::Json && machine.state_count() + machine.rule_count() > read::builder::MAX_SIZE;
    if is_foreign_and_large || size::check("", &written.text, format).is_err() {
        written.notes.push(Diagnostic::note("the file is past tmc's own limits for reading this format"));
    }
    Ok(written)
}

fn write_any_size(machine: &Machine, format: Format, example: &[Symbol]) -> Result<Written> {
    let (tool, writer): (&str, fn(&mut Export) -> Result<String>) = match format {
        Format::Json => return Ok(Written { text: json::write(machine), notes: Vec::new() }),
        Format::Bbchallenge => ("bbchallenge", write::bbchallenge::write),
        Format::Morphett => ("Morphett's simulator", write::morphett::write),
        Format::TuringMachineIo => ("turingmachine.io", write::turingmachine_io::write),
        Format::TuringMachineSimulator => {
            ("turingmachinesimulator.com", write::turingmachinesimulator::write)
        }
        Format::Jflap => ("JFLAP", write::jflap::write),
    };
    let mut export: Export = Export::new(machine, tool, example);
    let text = writer(&mut export)?;
    export.note_size(&text, matches!(format, Format::TuringMachineIo | Format::Jflap));
    Ok(Written { text, notes: export.notes })
}

impl Machine {
    /// The machine file: the same bytes on every run and platform.
    pub fn to_json(&self) -> String {
        json::write(self)
    }

    /// Reads a machine file, and checks every index in it.
    ///
    /// ```
    /// let machine = tmc::Machine::from_json(
    ///     r#"{"format": "tmc-machine", "version": 1, "alphabet": ["_", "1"], "tapes": ["x"], "start": 0,
    ///         "states": [
    ///           {"name": "mark", "reads": [], "rules": [{"read": [], "write": [[0, "1"]], "move": [], "next": 1}]},
    ///           {"name": "done", "halt": "accept"}]}"#,
    /// )?;
    /// assert_eq!(machine.state_count(), 2);
    /// assert_eq!(tmc::Machine::from_json(&machine.to_json())?, machine);
    /// # Ok::<(), tmc::Error>(())
    /// ```
    pub fn from_json(text: &str) -> Result<Machine> {
        Ok(read("machine.json", text.trim_start_matches('\u{feff}').to_owned(), Format::Json)?.machine)
    }
}
