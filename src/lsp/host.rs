//! What the server needs from outside, and the files as the compiler sees them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use crate::compile::Files;
use crate::error::Result;
use crate::source::SourceFile;

pub trait Host: Files {
    /// What is in a folder, or nothing if it cannot be read.
    fn list(&self, folder: &Path) -> Vec<Entry>;

    /// Where a copy of the bundled library belongs. Every editor can open a file.
    fn library_folder(&self) -> &Path;

    /// Makes that copy, unless it is there.
    fn copy_library(&self) -> Result<()>;
}

pub enum Entry {
    Folder(PathBuf),
    File(PathBuf),
}

/// The editor's texts at one moment, in front of the host's files.
pub struct Sources {
    host: Arc<dyn Host>,
    open: BTreeMap<PathBuf, Arc<SourceFile>>,
    /// Where a file was looked for in vain. One that appears there changes what an import means.
    missed: Mutex<BTreeSet<PathBuf>>,
}

impl Sources {
    pub fn new(host: Arc<dyn Host>, open: impl IntoIterator<Item = Arc<SourceFile>>) -> Sources {
        let open = open.into_iter().map(|file| (PathBuf::from(&file.name), file)).collect();
        Sources { host, open, missed: Mutex::default() }
    }

    /// The same, but for these files.
    pub fn with(&self, files: &[Arc<SourceFile>]) -> Sources {
        Sources::new(self.host.clone(), self.open.values().chain(files).cloned())
    }

    pub fn missed(&self) -> BTreeSet<PathBuf> {
        self.missed.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Files for Sources {
    fn read(&self, path: &Path) -> Result<Option<String>> {
        if let Some(file) = self.open.get(path) {
            return Ok(Some(file.text.clone()));
        }
        let text = self.host.read(path);
        if !matches!(text, Ok(Some(_))) {
            self.missed.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned());
        }
        text
    }
}
