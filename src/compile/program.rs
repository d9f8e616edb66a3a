//! A program: a file and all that it imports, parsed and checked.

use std::path::Path;
use std::sync::Arc;

use super::load::{Files, ModuleId, Modules, NoFiles};
use super::test_blocks::{self, Test};
use super::{library, lower, on_deep_stack};
use crate::error::{Diagnostic, Result, did_you_mean};

/// A `.tm` file and all that it imports, parsed and checked, ready to [`compile`](crate::compile).
#[derive(Clone)]
pub struct Program {
    pub(super) modules: Modules,
    pub(super) main: ModuleId,
    warnings: Vec<Diagnostic>,
    tests: Vec<Test>,
}

impl Program {
    /// The program with this text, which came from `path`. Its imports are looked for in the same
    /// folder through `files`, and then in the bundled library.
    pub fn load(path: &Path, text: String, files: Arc<dyn Files>) -> Result<Program> {
        Program::new(files, |modules| modules.add_file(path, text))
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
        let file: String = format!("{name}.tm");
        let text: &str = library::text(&file).ok_or_else(|| {
            Diagnostic::error(format!("there is no bundled program `{name}`"))
                .hint(did_you_mean(name, library::programs()))
        })?;
        Program::new(files, |modules| modules.add_bundled(&file, text))
    }

    fn new(
        files: Arc<dyn Files>,
        add: impl FnOnce(&mut Modules) -> Result<ModuleId> + Send,
    ) -> Result<Program> {
        on_deep_stack(|| {
            let mut modules: Modules = Modules::new(files);
            let main: ModuleId = add(&mut modules)?;
            let warnings: Vec<Diagnostic> = lower::check(&modules, 0)?;
            let tests: Vec<Test> = test_blocks::read(&modules[main])?;
            Ok(Program { modules, main, warnings, tests })
        })
    }

    /// Whether there is a machine to compile. A library module has none.
    pub(crate) fn has_machine(&self) -> bool {
        !self.modules[self.main].ast.machines.is_empty()
    }

    pub(crate) fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(crate) fn tests(&self) -> &[Test] {
        &self.tests
    }
}

impl std::fmt::Debug for Program {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Program").field(&self.modules[self.main].file.name).finish()
    }
}
