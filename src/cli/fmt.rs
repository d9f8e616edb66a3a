//! `tmc fmt`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::exit::Exit;
use super::{console, files};
use crate::error::{Diagnostic, Result};
use crate::formats;
use crate::source::SourceFile;
use crate::syntax;

const EXAMPLES: &str = "\
A file that changes is saved as UTF-8 with Unix line endings. One with a syntax error is left alone.

Examples:
  tmc fmt mine.tm
  tmc fmt --check programs
  tmc fmt - < mine.tm";

/// Rewrites .tm files in the standard layout, and keeps their comments
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files, folders to search for .tm files, or `-` to format standard input to standard output
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Change nothing: name each file that would change, and exit with status 1 if there is any
    #[arg(long)]
    check: bool,
}

impl Args {
    pub(super) fn execute(self) -> Result<Exit> {
        let mut exit: Exit = Exit::Success;
        for path in &self.paths {
            let found: Vec<PathBuf> = files::sources(path).unwrap_or_else(|error| {
                exit = exit.max(Exit::after(&error));
                Vec::new()
            });
            for path in found {
                exit = exit.max(self.format(&path).unwrap_or_else(|error| Exit::after(&error)));
            }
        }
        Ok(exit)
    }

    fn format(&self, path: &Path) -> Result<Exit> {
        let file: Arc<SourceFile> =
            SourceFile::new(files::name(path), files::read(path, files::MAX_TEXT_BYTES)?);
        let text: String = syntax::format(&file).map_err(|error| match formats::detect(&file.text) {
            Some(_) => Diagnostic::error(format!("{} is a machine file, not a .tm source", file.name)).into(),
            None => error,
        })?;
        let changed: bool = text != file.text;
        if self.check && changed {
            let same = file.text.bytes().zip(text.bytes()).take_while(|(old, new)| old == new);
            console::print(&format!("{}:{}: not formatted\n", file.name, file.line_of(same.count())))?;
            return Ok(Exit::Failed);
        }
        if path == Path::new("-") && !self.check {
            console::print(&text)?;
        } else if changed {
            files::write(path, text)?;
            console::note(format!("formatted {}", file.name));
        }
        Ok(Exit::Success)
    }
}
