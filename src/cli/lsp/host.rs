//! The file system, as the language server sees it.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::cli::files::{self, Disk};
use crate::compile::{Files, library};
use crate::error::Result;
use crate::lsp::{Entry, Host};

pub struct Computer {
    library: PathBuf,
    has_copied: AtomicBool,
}

impl Computer {
    pub fn new() -> Computer {
        let variable =
            |name: &str| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
        let cache = variable("XDG_CACHE_HOME")
            .or_else(|| variable("LOCALAPPDATA"))
            .or_else(|| Some(variable("HOME")?.join(".cache")))
            .unwrap_or_else(std::env::temp_dir);
        // Each library has a folder of its own, so two versions of tmc can run side by side.
        let mut hasher = DefaultHasher::new();
        library::files().for_each(|file| file.hash(&mut hasher));
        let library = cache.join("tmc").join(format!("library-{:08x}", hasher.finish() >> 32));
        Computer { library, has_copied: AtomicBool::new(false) }
    }
}

impl Files for Computer {
    fn read(&self, path: &Path) -> Result<Option<String>> {
        Disk.read(path)
    }
}

impl Host for Computer {
    /// Hidden entries and links to folders are passed over.
    fn list(&self, folder: &Path) -> Vec<Entry> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let shown = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        let entry = |entry: fs::DirEntry| match entry.file_type() {
            Ok(kind) if kind.is_dir() => Entry::Folder(entry.path()),
            _ => Entry::File(entry.path()),
        };
        shown.map(entry).collect()
    }

    fn library_folder(&self) -> &Path {
        &self.library
    }

    fn copy_library(&self) -> Result<()> {
        if self.has_copied.load(Ordering::Relaxed) && self.library.is_dir() {
            return Ok(());
        }
        for (name, text) in library::files() {
            let path = self.library.join(name);
            if fs::read(&path).ok().as_deref() != Some(text.as_bytes()) {
                write_read_only(&path, text)
                    .map_err(|error| files::failure("write", &files::name(&path), &error))?;
            }
        }
        self.has_copied.store(true, Ordering::Relaxed);
        Ok(())
    }
}

/// All at once, as another server may be reading it.
fn write_read_only(path: &Path, text: &str) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let mut draft = tempfile::NamedTempFile::new_in(folder)?;
    draft.write_all(text.as_bytes())?;
    let file = draft.persist(path).map_err(|failure| failure.error)?;
    let mut permissions = file.metadata()?.permissions();
    permissions.set_readonly(true);
    file.set_permissions(permissions)
}
