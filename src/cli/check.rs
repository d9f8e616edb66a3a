//! `tmc check`.

use std::path::{Path, PathBuf};

use super::exit::Exit;
use super::flags::CompileFlags;
use super::program::{self, Loaded};
use super::{console, files, report};
use crate::error::{Error, Result};
use crate::formats::Format;
use crate::machine::Machine;
use crate::values::Arguments;

const EXAMPLES: &str = "\
Examples:
  tmc check mine.tm
  tmc check programs/*.tm
  tmc check transpose_via_mul --with M=karatsuba";

/// Compiles programs without running them, and shows what they take and give
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// .tm files, names of bundled programs, or machine files
    #[arg(value_name = "PROGRAM", required = true)]
    programs: Vec<PathBuf>,
    /// The format of a machine file, if its content does not show it
    #[arg(long, value_name = "FORMAT", hide_possible_values = true)]
    from: Option<Format>,
    #[command(flatten)]
    compile: CompileFlags,
}

impl Args {
    pub(super) fn execute(self) -> Result<Exit> {
        let mut exit: Exit = Exit::Success;
        for path in &self.programs {
            match self.check(path) {
                Ok(text) => console::print_styled(&text)?,
                Err(error) => exit = exit.max(Exit::after(&error)),
            }
        }
        Ok(exit)
    }

    fn check(&self, path: &Path) -> Result<String> {
        let name: String = files::name(path);
        let loaded: Loaded = program::load(path, self.from)?;
        if matches!(&loaded, Loaded::Source(program) if !program.has_machine()) {
            return Ok(format!("{name}: ok, a module with no machine\n"));
        }
        let machine: Machine = loaded.into_machine(&self.compile.options())?;
        if !machine.signature.example.is_empty() {
            Arguments::new().bind(&machine).map_err(|mut error: Error| {
                error.diagnostics[0].title.insert_str(0, &format!("in the example of {name}: "));
                error
            })?;
        }
        let signature: String =
            if self.programs.len() == 1 { report::signature(&machine) } else { String::new() };
        Ok(format!("{name}: ok, {}\n{signature}", report::size(&machine)))
    }
}
