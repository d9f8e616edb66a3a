//! `tmc new`.

use std::path::PathBuf;

use super::exit::Exit;
use super::{console, files, shell};
use crate::compile::Program;
use crate::error::{Diagnostic, Result};

const TEMPLATE: &str = include_str!("new.tm");
const MAX_NAME_LENGTH: usize = 64;

const EXAMPLES: &str = "\
Examples:
  tmc new cube
  tmc new drafts/cube.tm";

/// Starts a program: a small reduction with a black box, an example and tests
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The name of the machine, which goes into NAME.tm. That file must not exist yet
    #[arg(value_name = "NAME")]
    name: String,
}

impl Args {
    pub(super) fn execute(self) -> Result<Exit> {
        let stem: &str = self.name.strip_suffix(".tm").unwrap_or(&self.name);
        let name: &str = stem.rsplit(std::path::is_separator).next().unwrap_or(stem);
        let path: PathBuf = PathBuf::from(format!("{stem}.tm"));
        files::create(&path, &source(name)?)?;

        // A leading dash would read as a flag.
        let shown: String = format!("{}{stem}.tm", if stem.starts_with('-') { "./" } else { "" });
        let file: String = shell::quoted(&shown);
        console::print(&format!(
            "Wrote {shown}, which cubes a number by two multiplications. Try:\n\n  \
             tmc run {file} x=1000\n  \
             tmc test {file}\n  \
             tmc trace {file} x=3\n  \
             tmc sweep {file} n=16..512 x=random:n\n\n\
             `tmc examples` lists the bundled programs and the library.\n"
        ))?;
        Ok(Exit::Success)
    }
}

fn source(name: &str) -> Result<String> {
    let refuse =
        |hint: String| Diagnostic::error(format!("`{name}` cannot be the name of a machine")).hint(hint);
    let allowed = |c: char| c.is_ascii_alphanumeric() || c == '_';
    if !name.starts_with(|c: char| !c.is_ascii_digit()) || !name.chars().all(allowed) {
        let hint: &str = "use letters, digits and `_`, and no digit first, as in `my_reduction`";
        return Err(refuse(hint.to_owned()).into());
    }
    if name.len() > MAX_NAME_LENGTH {
        return Err(refuse(format!("use at most {MAX_NAME_LENGTH} characters")).into());
    }
    let text: String = TEMPLATE.replace("NAME", name);
    Program::from_source(&text).map_err(|_| refuse("it is a keyword of the language".to_owned()))?;
    Ok(text)
}
