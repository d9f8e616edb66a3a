//! What the compiler makes of an open file. After an edit, the imports that have not changed are kept.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::workspace::Workspace;
use crate::compile::{Analysis, CompileOptions, Files, Module, ModuleId, Program, Test};
use crate::error::Diagnostic;
use crate::source::SourceFile;

pub struct Analysed {
    /// It may also hold modules that the file used to import. Of those that were kept, it has no warnings.
    pub analysis: Analysis,
    pub main: ModuleId,
    tests: Vec<Test>,
    /// How many modules, from the first, are known to have no error.
    sound: usize,
    /// Where an import was looked for in vain.
    missed: BTreeSet<PathBuf>,
}

impl Analysed {
    pub fn new(workspace: &Workspace, file: &SourceFile) -> Analysed {
        let nothing = Analysis::new(Arc::new(workspace.sources()));
        Analysed::on_top_of(nothing, BTreeSet::new(), workspace, file)
    }

    /// `None` if neither the file nor anything that it imports has changed.
    pub fn again(&self, workspace: &Workspace, file: &SourceFile) -> Option<Analysed> {
        let sources = workspace.sources();
        if !self.missed.iter().all(|path| matches!(sources.read(path), Ok(None))) {
            return Some(Analysed::new(workspace, file));
        }
        let modules = self.analysis.modules();
        let has_changed = |id: &ModuleId| match &modules[*id] {
            module if *id == self.main => module.file.text != file.text,
            Module { root: None, .. } => false,
            Module { file, .. } => {
                sources.read(Path::new(&file.name)).ok().flatten().as_ref() != Some(&file.text)
            }
        };
        let mut kept = self.analysis.clone();
        kept.keep(modules.ids().find(has_changed)?.index().min(self.sound));
        let next = Analysed::on_top_of(kept, self.missed.clone(), workspace, file);
        // Its imports decide which folder a module's program is in, and that decides what theirs mean.
        Some(if next.module().root == self.module().root { next } else { Analysed::new(workspace, file) })
    }

    fn on_top_of(
        mut analysis: Analysis,
        mut missed: BTreeSet<PathBuf>,
        workspace: &Workspace,
        file: &SourceFile,
    ) -> Analysed {
        let kept = analysis.modules().ids().count();
        let sources = Arc::new(workspace.sources());
        analysis.loader.files = sources.clone();
        let bundled = workspace.bundled_name(file);
        let main = analysis.add(|loader, problems| {
            let embedded = bundled.and_then(|name| loader.add_named(None, &name, problems).ok()?);
            embedded.unwrap_or_else(|| loader.add_file(Path::new(&file.name), file.text.clone(), problems))
        });
        let tests = analysis.tests(main);
        missed.extend(sources.missed());
        let modules = analysis.modules();
        let first_faulty = modules.ids().skip(kept).find(|&id| may_be_faulty(&analysis, &modules[id]));
        let sound = first_faulty.unwrap_or(main).min(main).index();
        Analysed { analysis, main, tests, sound, missed }
    }

    pub fn module(&self) -> &Module {
        &self.analysis.modules()[self.main]
    }

    pub fn file(&self) -> &Arc<SourceFile> {
        &self.module().file
    }

    /// How to build the table, if there is one to build. A parameter with no default takes a test's choice.
    pub fn options(&self) -> Option<CompileOptions> {
        let mut options = CompileOptions::default();
        for generic in
            self.module().ast.machine()?.generics.iter().filter(|generic| generic.default.is_none())
        {
            let mut choices = self.tests.iter().flat_map(|test| &test.with);
            options.with.push(choices.find(|(name, _)| *name == generic.name.text)?.clone());
        }
        Some(options)
    }

    /// `None` if there is an error.
    pub fn program(&self) -> Option<Program> {
        Program::of(self.analysis.clone(), self.main, self.tests.clone()).ok()
    }
}

fn may_be_faulty(analysis: &Analysis, module: &Module) -> bool {
    let is_its =
        |error: &Diagnostic| error.labels.first().is_none_or(|label| label.file.name == module.file.name);
    let problems = &analysis.problems;
    module.root.is_some() && (problems.is_full() || problems.errors.iter().any(is_its))
}
