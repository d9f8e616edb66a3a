//! The machine file: a table and all that is known about it, as JSON.

mod check;
mod locate;
mod read;
mod read_contract;
mod read_signature;
mod schema;
mod write;
mod write_contract;

pub use read::read;
pub use write::write;

use super::Format;
use crate::error::Result;
use crate::machine::Machine;

impl Machine {
    /// The machine file: the same bytes on every run and platform.
    pub fn to_json(&self) -> String {
        write(self)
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
        Ok(super::read("machine.json", text.trim_start_matches('\u{feff}').to_owned(), Format::Json)?.machine)
    }
}
