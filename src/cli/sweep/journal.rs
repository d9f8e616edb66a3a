//! Keeps each result as soon as there is one, so that an interrupted sweep loses nothing.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::cli::{console, files};
use crate::error::{Diagnostic, Error, Result};
use crate::measure::sweep::{Record, read_records};

pub struct Journal {
    /// The results that the file had before.
    pub earlier: Vec<Record>,
    state: Mutex<State>,
    prints: bool,
}

#[derive(Default)]
struct State {
    file: Option<(String, File)>,
    lines: HashSet<String>,
    /// Whether the file ends in a line that was cut short.
    torn: bool,
    /// The sweep goes on after a failed write, since its results can still be printed.
    failure: Option<Error>,
}

impl Journal {
    /// Appends to the file, if there is one, and to standard output if `prints`.
    pub fn open(paths: &[&Path], prints: bool) -> Result<Journal> {
        let mut state: State = State::default();
        let mut earlier: Vec<Record> = Vec::new();
        if paths.len() > 1 {
            return Err(Error::invalid("a sweep keeps its results in one .jsonl file"));
        }
        if let Some(path) = paths.first() {
            let name: String = files::name(path);
            let text: String =
                if path.is_file() { files::read(path, files::MAX_PROGRAM_BYTES)? } else { String::new() };
            let mut notes: Vec<Diagnostic> = Vec::new();
            earlier = read_records(&name, &text, &mut notes)?;
            notes.iter().for_each(console::tell);
            let file: io::Result<File> = File::options().create(true).append(true).open(path);
            state.file = Some((name.clone(), file.map_err(|error| files::failure("write", &name, &error))?));
            state.lines = earlier.iter().map(Record::line).collect();
            state.torn = !text.is_empty() && !text.ends_with('\n');
        }
        Ok(Journal { earlier, state: Mutex::new(state), prints })
    }

    pub fn add(&self, record: &Record) {
        let line: String = record.line();
        let mut guard: MutexGuard<State> = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let state: &mut State = &mut guard;
        if let Some((name, file)) = &mut state.file
            && state.lines.insert(line.clone())
        {
            // One write a line, so that several processes can share the file.
            let text: String = format!("{}{line}", if state.torn { "\n" } else { "" });
            let written: io::Result<()> = file.write_all(text.as_bytes());
            state.torn = written.is_err();
            state.failure =
                state.failure.take().or(written.err().map(|error| files::failure("write", name, &error)));
        }
        if self.prints {
            state.failure = state.failure.take().or(console::print(&line).err());
        }
    }

    /// Reports the first write that failed.
    pub fn close(self) -> Result<()> {
        self.state.into_inner().unwrap_or_else(PoisonError::into_inner).failure.map_or(Ok(()), Err)
    }
}
