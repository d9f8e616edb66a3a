//! A program: a file and all that it imports, parsed and checked.

use std::path::Path;
use std::sync::Arc;

use super::analysis::Analysis;
use super::library;
use super::load::{Files, Loader, NoFiles};
use super::modules::ModuleId;
use super::stack::on_deep_stack;
use super::test_blocks::Test;
use crate::error::{Diagnostic, Problems, Result, did_you_mean};

/// A `.tm` file and all that it imports, parsed and checked, ready to [`compile`](crate::compile).
#[derive(Clone)]
pub struct Program {
    pub(super) analysis: Analysis,
    pub(super) main: ModuleId,
    tests: Vec<Test>,
}

impl Program {
    /// The program with this text, which came from `path`. Its imports are looked for in the same
    /// folder through `files`, and then in the bundled library.
    pub fn load(path: &Path, text: String, files: Arc<dyn Files>) -> Result<Program> {
        Program::new(files, |loader, problems| Ok(loader.add_file(path, text, problems)))
    }

    /// The program with this text. It can import only the bundled library.
    pub fn from_source(text: &str) -> Result<Program> {
        Program::load(Path::new("program.tm"), text.to_owned(), Arc::new(NoFiles))
    }

    /// One of the bundled programs, such as `transpose_via_mul`.
    pub fn bundled(name: &str) -> Result<Program> {
        Program::bundled_with(name, Arc::new(NoFiles))
    }

    /// A bundled program whose compile-time parameters may be filled from `files`.
    pub(crate) fn bundled_with(name: &str, files: Arc<dyn Files>) -> Result<Program> {
        let name: &str = name.strip_suffix(".tm").unwrap_or(name);
        Program::new(files, |loader, problems| {
            loader.add_named(None, &format!("{name}.tm"), problems)?.ok_or_else(|| {
                let error = Diagnostic::error(format!("there is no bundled program `{name}`"));
                error.hint(did_you_mean(name, library::programs())).into()
            })
        })
    }

    fn new(
        files: Arc<dyn Files>,
        add: impl FnOnce(&mut Loader, &mut Problems) -> Result<ModuleId> + Send,
    ) -> Result<Program> {
        on_deep_stack(|| {
            let mut analysis = Analysis::new(files);
            let main: ModuleId = analysis.add(add)?;
            let tests: Vec<Test> = analysis.tests(main);
            Program::of(analysis, main, tests)
        })
    }

    pub(crate) fn of(analysis: Analysis, main: ModuleId, tests: Vec<Test>) -> Result<Program> {
        analysis.problems.verdict().map(|()| Program { analysis, main, tests })
    }

    /// Whether there is a machine to compile. A library module has none.
    pub(crate) fn has_machine(&self) -> bool {
        self.analysis.modules().machine(self.main).is_some()
    }

    /// What `tmc check` warns of, in this file and in its imports.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.analysis.problems.warnings
    }

    pub(crate) fn files(&self) -> &dyn Files {
        &*self.analysis.loader.files
    }

    pub(crate) fn tests(&self) -> &[Test] {
        &self.tests
    }
}

impl std::fmt::Debug for Program {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Program").field(&self.analysis.modules()[self.main].file.name).finish()
    }
}
