//! Finds what a PROGRAM argument means: a source file, a machine file or a bundled name.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::console;
use super::files::{self, Disk};
use super::flags::CompileFlags;
use crate::compile::{CompileOptions, Program, compile, library};
use crate::error::{Diagnostic, Error, Result, closest, did_you_mean};
use crate::formats::{self, Format, Imported};
use crate::machine::Machine;

#[derive(Debug, Clone, clap::Args)]
pub struct ProgramFlags {
    /// A .tm file, a bundled program's name, or a machine file in any format
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub program: PathBuf,
    /// The format of a machine file, if its content does not show it
    #[arg(long, value_name = "FORMAT", hide_possible_values = true)]
    pub from: Option<Format>,
    #[command(flatten)]
    pub compile: CompileFlags,
}

impl ProgramFlags {
    pub fn load(&self) -> Result<Loaded> {
        load(&self.program, self.from)
    }

    /// Refuses to write a file over the program.
    pub fn check_not_program(&self, output: &Path) -> Result<()> {
        if self.program.is_file() && files::is_same(&self.program, output) {
            let name = files::name(output);
            return Err(Error::invalid(format!(
                "writing {name} would replace the program that it comes from"
            )));
        }
        Ok(())
    }

    pub fn machine(&self) -> Result<Machine> {
        self.load()?.into_machine(&self.compile.options())
    }
}

#[derive(Clone)]
pub enum Loaded {
    Source(Program),
    Table(Box<Machine>),
}

impl Loaded {
    pub fn into_machine(self, options: &CompileOptions) -> Result<Machine> {
        match self {
            Loaded::Source(program) => compile(&program, options),
            Loaded::Table(machine) if options.with.is_empty() => Ok(*machine),
            Loaded::Table(_) => {
                Err(Diagnostic::error("`--with` cannot change a machine that is already compiled")
                    .hint("give the .tm program instead")
                    .into())
            }
        }
    }
}

/// Loads a program or a machine, and prints its warnings.
pub fn load(path: &Path, from: Option<Format>) -> Result<Loaded> {
    let name: String = path.to_string_lossy().into_owned();
    let is_bundled: bool = library::programs().any(|bundled| bundled == name);
    let beside: PathBuf = PathBuf::from(format!("{name}.tm"));
    if name == "-" || (path.exists() && !path.is_dir()) {
        from_text(path, files::read(path, files::MAX_PROGRAM_BYTES)?, from)
    } else if beside.is_file() {
        if is_bundled {
            console::note(format!("using ./{name}.tm, not the bundled program of that name"));
        }
        load(&beside, from)
    } else if is_bundled {
        Program::bundled_with(&name, Arc::new(Disk)).map(Loaded::Source)
    } else if !name.contains(['.', '/'])
        && from.or_else(|| formats::detect(&name)) == Some(Format::Bbchallenge)
    {
        from_text(path, name, Some(Format::Bbchallenge))
    } else {
        Err(not_found(path, &name))
    }
}

fn from_text(path: &Path, text: String, from: Option<Format>) -> Result<Loaded> {
    let Some(format) = from.or_else(|| formats::detect(&text)) else {
        let program: Program = Program::load(path, text, Arc::new(Disk))?;
        program.warnings().iter().for_each(console::tell);
        return Ok(Loaded::Source(program));
    };
    let Imported { machine, warnings } = formats::read(&files::name(path), text, format)?;
    warnings.iter().for_each(console::tell);
    Ok(Loaded::Table(Box::new(machine)))
}

fn not_found(path: &Path, name: &str) -> Error {
    if path.is_dir() {
        return Error::invalid(format!("{name} is a folder, not a program"));
    }
    if !name.contains(['.', '/', '\\']) {
        let title: String = format!("there is no file or bundled program `{name}`");
        return Diagnostic::error(title).hint(did_you_mean(name, library::programs())).into();
    }
    let stem: String = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let near: Option<String> = closest(&stem, library::programs())
        .map(|near| format!("`{near}`, without a folder or `.tm`, is a bundled program"));
    near.into_iter()
        .fold(Diagnostic::error(format!("cannot read {name}: there is no such file")), Diagnostic::hint)
        .into()
}
