//! Reads text files within a limit, and replaces files atomically.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::{console, text};
use crate::compile::Files;
use crate::error::{Diagnostic, Error, Result};
use crate::formats;
use crate::values::{Dropped, binary_as_text};

/// For a matrix, an imported module, or sweep results.
pub const MAX_TEXT_BYTES: u64 = 64 << 20;
/// For a PROGRAM, which may be the machine file of a large table.
pub const MAX_PROGRAM_BYTES: u64 = 256 << 20;

/// The file system, as the compiler sees it.
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> Result<Option<String>> {
        path.is_file().then(|| read(path, MAX_TEXT_BYTES)).transpose()
    }
}

/// What messages call a path. `-` is standard input.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

/// Whether both paths exist and lead to one place.
pub fn is_same(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

/// The decoded text of a file, or of standard input for `-`.
pub fn read(path: &Path, limit: u64) -> Result<String> {
    decoded(path, read_bytes(path, limit)?)
}

fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let name: String = name(path);
    let mut bytes: Vec<u8> = Vec::new();
    let length: io::Result<u64> = match path == Path::new("-") {
        true => io::stdin().take(limit + 1).read_to_end(&mut bytes).map(|length| length as u64),
        false => File::open(path).and_then(|file| match file.metadata()?.len() {
            length if length > limit => Ok(length),
            _ => file.take(limit + 1).read_to_end(&mut bytes).map(|length| length as u64),
        }),
    };
    if length.map_err(|error| failure("read", &name, &error))? > limit {
        let title: String = format!("{name} is past the limit of {} MiB for such a file", limit >> 20);
        return Err(Diagnostic::error(title).into_limit());
    }
    Ok(bytes)
}

fn decoded(path: &Path, bytes: Vec<u8>) -> Result<String> {
    let (text, note): (String, Option<Diagnostic>) = text::decode(&name(path), bytes)?;
    note.iter().for_each(console::tell);
    Ok(text)
}

/// The text for a value that is given as `@FILE`. A binary matrix or picture is turned into text.
pub fn read_value(file: &str) -> Result<String> {
    let path = Path::new(Dropped::split(file).0);
    let bytes = read_bytes(path, MAX_TEXT_BYTES)?;
    binary_as_text(&name(path), &bytes)?.map_or_else(|| decoded(path, bytes), Ok)
}

/// Replaces a file with `content`, or leaves it as it was. `-` is standard output.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    if path == Path::new("-") {
        return console::print(&String::from_utf8_lossy(content.as_ref()));
    }
    replace(path, content.as_ref()).map_err(|error| failure("write", &name(path), &error))
}

/// Writes a file that does not exist yet.
pub fn create(path: &Path, content: &str) -> Result<()> {
    let attempt: io::Result<()> = File::create_new(path)
        .and_then(|mut file| file.write_all(content.as_bytes()).inspect_err(|_| drop(fs::remove_file(path))));
    attempt.map_err(|error| failure("write", &name(path), &error))
}

/// The .tm files below a folder, in order, or else the path itself. Hidden entries and links to
/// folders are passed over.
pub fn sources(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut found: Vec<PathBuf> = Vec::new();
    let mut folders: Vec<PathBuf> = vec![path.to_owned()];
    while let Some(folder) = folders.pop() {
        let entries: io::Result<Vec<fs::DirEntry>> = fs::read_dir(&folder).and_then(Iterator::collect);
        for entry in entries.map_err(|error| failure("read", &name(&folder), &error))? {
            match entry.path() {
                _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
                path if entry.file_type().is_ok_and(|kind| kind.is_dir()) => folders.push(path),
                path if path.extension() == Some("tm".as_ref()) && path.is_file() => found.push(path),
                _ => {}
            }
        }
    }
    if found.is_empty() {
        return Err(Error::invalid(format!("there is no .tm file in {}", name(path))));
    }
    found.sort();
    Ok(found)
}

/// Fails as [`write`] would for want of a folder or of permission, before any long work is done.
/// A result never replaces a source.
pub fn check_writable(path: &Path) -> Result<()> {
    if is_source(path) {
        return Err(Error::invalid(format!("writing {} would replace a .tm source", name(path))));
    }
    let attempt: io::Result<()> = match fs::metadata(path) {
        _ if path == Path::new("-") => Ok(()),
        Ok(old) if old.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(old) if !old.is_file() => Ok(()),
        _ => draft(&target(path)).map(drop),
    };
    attempt.map_err(|error| failure("write", &name(path), &error))
}

/// Other tools call their tables .tm too, so the content counts as well as the name.
fn is_source(path: &Path) -> bool {
    let is_named =
        |path: &Path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tm"));
    let is_table = || read(path, MAX_PROGRAM_BYTES).is_ok_and(|text| formats::detect(&text).is_some());
    path.is_file() && (is_named(path) || is_named(&target(path))) && !is_table()
}

/// What a file's extension says to write in it, among `formats`.
pub fn format_of<F: Copy>(path: &Path, formats: &[(&str, F)]) -> Result<F> {
    let is_its =
        |extension: &str| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension));
    formats.iter().find(|(extension, _)| is_its(extension)).map(|&(_, format)| format).ok_or_else(|| {
        let choices: Vec<String> = formats.iter().map(|(extension, _)| format!(".{extension}")).collect();
        let title: String = format!("the name {} does not say what to write in it", path.display());
        Diagnostic::error(title).hint(format!("end it in one of {}", choices.join(", "))).into()
    })
}

/// Each file with its format, checked before any long work is done.
pub fn targets<'a, F: Copy>(paths: &'a [PathBuf], formats: &[(&str, F)]) -> Result<Vec<(&'a Path, F)>> {
    let target = |path: &'a PathBuf| {
        let format: F = format_of(path, formats)?;
        check_writable(path).map(|()| (path.as_path(), format))
    };
    paths.iter().map(target).collect()
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    // A device or a pipe, such as /dev/stdout, cannot be replaced.
    if fs::metadata(path).is_ok_and(|old| !old.is_file()) {
        return fs::write(path, content);
    }
    let path: PathBuf = target(path);
    let mut draft: tempfile::NamedTempFile = draft(&path)?;
    draft.as_file_mut().write_all(content)?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}

/// The file behind a symbolic link, so that the link stays one.
fn target(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// An empty file beside `path`, with the permissions that `path` has or would get.
fn draft(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    let old: Option<fs::Permissions> = fs::metadata(path).ok().map(|old| old.permissions());
    if old.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let folder: &Path =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let draft = tempfile::Builder::new().prefix(".tmc-").make_in(folder, |path| File::create_new(path))?;
    old.map_or(Ok(()), |permissions| draft.as_file().set_permissions(permissions))?;
    Ok(draft)
}

pub fn failure(verb: &str, name: &str, error: &io::Error) -> Error {
    let reason: String = match error.kind() {
        io::ErrorKind::NotFound if verb == "read" => "there is no such file".to_owned(),
        io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
        io::ErrorKind::AlreadyExists => "it already exists".to_owned(),
        io::ErrorKind::IsADirectory => "it is a folder".to_owned(),
        _ => error.to_string(),
    };
    Error::invalid(format!("cannot {verb} {name}: {reason}"))
}
