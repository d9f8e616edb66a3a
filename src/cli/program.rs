//! Finds what a PROGRAM argument means: a source file, a machine file or a bundled name.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::console;
use super::files::{self, Disk};
use super::flags::CompileFlags;
use crate::compile::{CompileOptions, Program, compile, library};
use crate::error::{Diagnostic, Error, Result, closest, did_you_mean};
use crate::formats::{self, Format, Imported, List};
use crate::machine::{Machine, StateId};
use crate::measure::layout::plain;

#[derive(Debug, Clone, clap::Args)]
pub struct ProgramFlags {
    /// A .tm file, a bundled program's name, or a machine file in any format
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub program: PathBuf,
    /// The format of a machine file, if its content does not show it
    #[arg(long, value_name = "FORMAT", hide_possible_values = true)]
    pub from: Option<Format>,
    /// Starts a machine file in this state, in place of its own first one
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    pub start_state: Option<String>,
    #[command(flatten)]
    pub compile: CompileFlags,
}

impl ProgramFlags {
    pub fn load(&self) -> Result<Loaded> {
        find(&self.program, self.from)?.load(self.start_state.as_deref())
    }

    /// Each machine of a list, or else the only one.
    pub fn load_all(&self, options: &CompileOptions) -> Result<Machines> {
        match find(&self.program, self.from)? {
            Found::Text(path, text, Some(Format::Bbchallenge)) if options.with.is_empty() => {
                Ok(Machines::List(List::new(&files::name(&path), text)?))
            }
            found => {
                Ok(Machines::One(Box::new(found.load(self.start_state.as_deref())?.into_machine(options)?)))
            }
        }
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

pub enum Machines {
    One(Box<Machine>),
    List(List),
}

#[derive(Clone)]
pub enum Loaded {
    Source(Box<Program>),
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
    find(path, from)?.load(None)
}

enum Found {
    Bundled(String),
    /// With no format, it is a source.
    Text(PathBuf, String, Option<Format>),
}

fn find(path: &Path, from: Option<Format>) -> Result<Found> {
    let name: String = path.to_string_lossy().into_owned();
    let is_bundled: bool = library::programs().any(|bundled| bundled == name);
    let beside: PathBuf = PathBuf::from(format!("{name}.tm"));
    if name == "-" || (path.exists() && !path.is_dir()) {
        let text = files::read(path, files::MAX_PROGRAM_BYTES)?;
        let format = from.or_else(|| formats::detect(&text));
        Ok(Found::Text(path.to_owned(), text, format))
    } else if beside.is_file() {
        if is_bundled {
            console::note(format!("using ./{name}.tm, not the bundled program of that name"));
        }
        find(&beside, from)
    } else if is_bundled {
        Ok(Found::Bundled(name))
    } else if !name.replace("...", "").contains(['.', '/'])
        && from.or_else(|| formats::detect(&name)) == Some(Format::Bbchallenge)
    {
        // The name is shown without what looks like an extension.
        Ok(Found::Text(name.replace("...", "---").into(), name, Some(Format::Bbchallenge)))
    } else {
        Err(not_found(path, &name))
    }
}

impl Found {
    fn load(self, start: Option<&str>) -> Result<Loaded> {
        match self {
            Found::Text(path, text, Some(format)) => {
                let imported = formats::read(&files::name(&path), text, format)?;
                let (machine, warnings) = started(imported, start)?;
                warnings.iter().for_each(console::tell);
                Ok(Loaded::Table(Box::new(machine)))
            }
            _ if start.is_some() => {
                let error = Diagnostic::error("`--start-state` is for machine files");
                Err(error.hint("a .tm program starts at the top of its `machine` block").into())
            }
            Found::Bundled(name) => {
                Program::bundled_with(&name, Arc::new(Disk)).map(Box::new).map(Loaded::Source)
            }
            Found::Text(path, text, None) => {
                let program: Program = Program::load(&path, text, Arc::new(Disk))?;
                program.warnings().iter().for_each(console::tell);
                Ok(Loaded::Source(Box::new(program)))
            }
        }
    }
}

/// A machine that starts in the first state of this name, if one is given, and its warnings.
pub fn started(imported: Imported, start: Option<&str>) -> Result<(Machine, Vec<Diagnostic>)> {
    const MOST_LISTED: usize = 30;
    let Imported { mut machine, mut warnings, guessed_start } = imported;
    let Some(start) = start else {
        warnings.extend(guessed_start);
        return Ok((machine, warnings));
    };
    let Some(index) = machine.states.iter().position(|state| state.name == start) else {
        let names =
            || machine.states.iter().filter(|state| !state.is_dead_end()).map(|state| state.name.as_str());
        let hint = match closest(start, names()) {
            Some(near) => format!("did you mean `{near}`?"),
            None if machine.states.len() <= MOST_LISTED => did_you_mean(start, names()),
            None => "`tmc build --format text` lists the states".to_owned(),
        };
        return Err(Diagnostic::error(format!("the machine has no state `{}`", plain(start)))
            .hint(plain(&hint))
            .into());
    };
    machine.start = StateId::new(index);
    Ok((machine, warnings))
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
