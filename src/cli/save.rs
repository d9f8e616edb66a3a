//! Saves an output as a table, JSON or a picture, in a form that `@FILE` reads back.

use std::path::PathBuf;

use super::{console, files};
use crate::error::{Diagnostic, Error, Result, did_you_mean};
use crate::machine::Port;
use crate::values::{Binding, FileKind, Saver, Value};

/// An output and the file for it, checked before the run.
pub struct Target {
    pub name: String,
    pub path: PathBuf,
    saver: Saver,
}

impl Target {
    pub fn new(text: &str, binding: &Binding) -> Result<Target> {
        let ports: &[Port] = &binding.machine().signature.outputs;
        let named = text.split_once('=').filter(|(name, _)| !name.contains(['/', '\\', '.']));
        let (name, file): (&str, &str) = match (named, ports) {
            (Some(named), _) => named,
            (None, [only]) => (&only.name, text),
            (None, []) => return Err(Error::invalid("the machine declares no output to save")),
            (None, _) => {
                let hint: String = did_you_mean("", ports.iter().map(|port| port.name.as_str()));
                return Err(Diagnostic::error(format!("say which output to save: `-o NAME={text}`"))
                    .hint(hint)
                    .into());
            }
        };
        let path: PathBuf = PathBuf::from(file);
        let saver = binding.saver(name, files::format_of(&path, &FileKind::BY_EXTENSION)?)?;
        files::check_writable(&path)?;
        Ok(Target { name: name.to_owned(), path, saver })
    }

    /// Writes the file, if its output is among these.
    pub fn save(&self, outputs: &[(String, Value)]) -> Result<()> {
        let Some((_, value)) = outputs.iter().find(|(name, _)| *name == self.name) else { return Ok(()) };
        let bytes = self.saver.bytes(value)?;
        if bytes.len() as u64 > files::MAX_TEXT_BYTES {
            console::note(format!("{} is past tmc's own limit for reading a value", self.path.display()));
        }
        files::write(&self.path, bytes)
    }
}
