//! The editor's folders and open files.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{Location, Uri};

use super::host::{Entry, Host, Sources};
use super::positions::Lines;
use super::uris;
use crate::compile::{Modules, Place, library};
use crate::error::{Error, Result};
use crate::source::SourceFile;

/// A search of folders sees this many entries, nearest first, as one of them may be a whole home folder.
const MOST_ENTRIES: usize = 50_000;

pub struct Workspace {
    pub host: Arc<dyn Host>,
    pub folders: Vec<PathBuf>,
    pub documents: BTreeMap<PathBuf, Document>,
}

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    /// Named by its path, and with the line breaks that a file gets when it is read.
    pub file: Arc<SourceFile>,
    pub has_crlf: bool,
}

impl Document {
    pub fn new(path: &Path, uri: Uri, version: i32, text: &str) -> Document {
        let mut plain = text.replace("\r\n", "\n").replace('\r', "\n");
        // A space for a byte-order mark keeps the columns of the first line.
        if plain.starts_with('\u{feff}') {
            plain.replace_range(..'\u{feff}'.len_utf8(), " ");
        }
        Document {
            uri,
            version,
            file: SourceFile::new(path.to_string_lossy(), plain),
            has_crlf: text.contains("\r\n"),
        }
    }
}

impl Workspace {
    pub fn sources(&self) -> Sources {
        Sources::new(self.host.clone(), self.documents.values().map(|document| document.file.clone()))
    }

    /// The name of the bundled file that this is the copy of.
    pub fn bundled_name(&self, file: &SourceFile) -> Option<String> {
        let inside = Path::new(&file.name).strip_prefix(self.host.library_folder()).ok()?;
        let name = inside.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
        (library::text(&name) == Some(&file.text)).then_some(name)
    }

    pub fn uri(&self, file: &SourceFile) -> Result<Uri> {
        let mut path = PathBuf::from(&file.name);
        if library::text(&file.name).is_some() {
            self.host.copy_library()?;
            path = self.host.library_folder().join(path);
        }
        let open = self.documents.get(&path).map(|document| document.uri.clone());
        let uri = open.or_else(|| uris::of_path(&path).filter(|_| path.has_root()));
        uri.ok_or_else(|| Error::invalid(format!("{} is no file that can be opened", file.name)))
    }

    /// Those of one module must be together.
    pub fn locations(&self, modules: &Modules, places: &[Place]) -> Result<Vec<Location>> {
        let mut locations = Vec::new();
        for group in places.chunk_by(|a, b| a.module == b.module) {
            let file = &modules[group[0].module].file;
            let (uri, lines) = (self.uri(file)?, Lines::new(file));
            locations.extend(
                group.iter().map(|place| Location::new(uri.clone(), lines.range(place.span.range()))),
            );
        }
        Ok(locations)
    }

    /// The sources that are open, or below `also` or the editor's folders. Those nearer the top come first.
    pub fn source_paths(&self, also: Option<&Path>) -> Vec<PathBuf> {
        let mut found: BTreeSet<PathBuf> = self.documents.keys().cloned().collect();
        let mut waiting: VecDeque<PathBuf> =
            also.map(Path::to_owned).into_iter().chain(self.folders.clone()).collect();
        let mut listed = BTreeSet::new();
        let mut entries = 0;
        while let Some(folder) = waiting.pop_front().filter(|_| entries < MOST_ENTRIES) {
            if !listed.insert(folder.clone()) {
                continue;
            }
            for entry in self.host.list(&folder) {
                entries += 1;
                match entry {
                    Entry::Folder(inner) => waiting.push_back(inner),
                    Entry::File(path) => found.extend(is_source(&path).then_some(path)),
                }
            }
        }
        let mut paths: Vec<PathBuf> =
            found.into_iter().filter(|path| !path.starts_with(self.host.library_folder())).collect();
        paths.sort_by_key(|path| path.components().count());
        paths
    }
}

pub fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "tm")
}
