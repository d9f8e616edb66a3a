//! Saves an output as CSV or JSON, in a form that `@FILE` reads back.

use std::path::PathBuf;

use super::files;
use crate::error::{Diagnostic, Error, Result, did_you_mean};
use crate::machine::Port;
use crate::values::{Binding, Value, word};

/// An output and the file for it, checked before the run.
pub struct Target {
    pub name: String,
    pub path: PathBuf,
    /// `None` for JSON.
    delimiter: Option<u8>,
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
        let depth: usize = binding.output_depth(name)?;
        let path: PathBuf = PathBuf::from(file);
        let formats: [(&str, Option<u8>); 3] = [("csv", Some(b',')), ("tsv", Some(b'\t')), ("json", None)];
        let delimiter: Option<u8> = files::format_of(&path, &formats)?;
        if delimiter.is_some() && depth > 2 {
            let title: String =
                format!("`{name}` has lists {depth} deep, and a table has only rows and columns");
            return Err(Diagnostic::error(title).hint("save it as .json").into());
        }
        files::check_writable(&path)?;
        Ok(Target { name: name.to_owned(), path, delimiter })
    }

    /// Writes the file, if its output is among these.
    pub fn save(&self, outputs: &[(String, Value)]) -> Result<()> {
        let Some((_, value)) = outputs.iter().find(|(name, _)| *name == self.name) else { return Ok(()) };
        let Some(delimiter) = self.delimiter else {
            return files::write(&self.path, format!("{}\n", value.to_json(false)));
        };
        let cell = |value: &Value| {
            if let Value::Word(word) = value { word::to_cell(word) } else { value.to_string() }
        };
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
        for row in items(value) {
            writer.write_record(items(row).iter().map(cell)).expect("rows of one length go to memory");
        }
        files::write(&self.path, writer.into_inner().expect("rows go to memory"))
    }
}

fn items(value: &Value) -> &[Value] {
    value.items().unwrap_or(std::slice::from_ref(value))
}
