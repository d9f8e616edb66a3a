//! What the compiler says about wrong programs, and the shape of what it makes of right ones.

mod diagnostics;
mod tables;
mod warnings;

use std::path::Path;
use std::sync::Arc;

use crate::error::Result;
use crate::{CompileOptions, Files, Machine, Program, compile};

struct Folder(Vec<(String, String)>);

impl Files for Folder {
    fn read(&self, path: &Path) -> Result<Option<String>> {
        Ok(self.0.iter().find(|(name, _)| Path::new(name) == path).map(|(_, text)| text.clone()))
    }
}

fn load(sources: &str) -> Result<Program> {
    load_file(sources, "main.tm")
}

/// The sources start with `main.tm`, and a line such as `--- other.tm` starts another file.
fn load_file(sources: &str, name: &str) -> Result<Program> {
    let mut files = vec![("main.tm".to_owned(), String::new())];
    for line in sources.trim_start_matches('\n').lines() {
        match line.strip_prefix("--- ") {
            Some(name) => files.push((name.to_owned(), String::new())),
            None => files.last_mut().unwrap().1 += &format!("{line}\n"),
        }
    }
    let (folder, path) = (Folder(files), Path::new(name));
    Program::load(path, folder.read(path)?.unwrap(), Arc::new(folder))
}

fn build(program: &Program, with: &[(&str, &str)]) -> Result<Machine> {
    let with = with.iter().map(|&(name, choice)| (name.to_owned(), choice.to_owned())).collect();
    compile(program, &CompileOptions { with, max_states: 2_000, ..CompileOptions::default() })
}
