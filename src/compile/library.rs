//! The programs and library modules that are embedded in the binary.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use include_dir::{Dir, include_dir};

static PROGRAMS: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/programs");

static FILES: LazyLock<BTreeMap<&'static str, &'static str>> = LazyLock::new(|| {
    let mut found: BTreeMap<&'static str, &'static str> = BTreeMap::new();
    let mut folders: Vec<&'static Dir<'static>> = vec![&PROGRAMS];
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        found.extend(folder.files().filter_map(|file| Some((file.path().to_str()?, file.contents_utf8()?))));
    }
    found.retain(|name, _| name.ends_with(".tm"));
    found
});

/// Every bundled file as its name, such as `std/word.tm`, and its text, sorted by name.
pub fn files() -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES.iter().map(|(&name, &text)| (name, text))
}

/// Every bundled file under the name that `use` gives it, such as `std.word`, and its text.
pub fn modules() -> impl Iterator<Item = (String, &'static str)> {
    files().map(|(file, text)| (dotted(file), text))
}

pub fn dotted(file: &str) -> String {
    file.strip_suffix(".tm").unwrap_or(file).replace(['/', '\\'], ".")
}

/// The text of the bundled file with this name.
pub fn text(name: &str) -> Option<&'static str> {
    FILES.get(name).copied()
}

/// The names of the programs that can be run, without `.tm`.
pub fn programs() -> impl Iterator<Item = &'static str> {
    files().filter_map(|(name, _)| name.strip_suffix(".tm")).filter(|name| !name.contains('/'))
}

#[cfg(test)]
mod tests {
    use std::path::Path;
    use std::sync::Arc;

    use crate::compile::load::NoFiles;
    use crate::{CompileOptions, Program, compile};

    /// The compiler trusts the library, so this is where it is checked as a user's file would be.
    #[test]
    fn every_bundled_file_is_free_of_errors_and_warnings() {
        let mut messages = String::new();
        for (name, text) in super::files() {
            let outcome =
                Program::load(Path::new(name), text.to_owned(), Arc::new(NoFiles)).and_then(|program| {
                    messages.extend(program.warnings().iter().map(|warning| warning.render(false)));
                    program.has_machine().then(|| compile(&program, &CompileOptions::default())).transpose()
                });
            if let Err(error) = outcome {
                messages += &format!("{error}\n");
            }
        }
        assert!(messages.is_empty(), "{messages}");
    }
}
