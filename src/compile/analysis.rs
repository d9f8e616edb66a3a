//! A program as far as it can be understood, with all that is wrong with it.

use std::sync::Arc;

use super::load::{Files, Loader};
use super::modules::{ModuleId, Modules};
use super::resolve::{self, Resolution};
use super::tree::Trees;
use super::{check, test_blocks};
use crate::error::Problems;

/// Each module has a syntax tree and resolved names, whatever its errors. What has an error is missing
/// only from `trees`.
#[derive(Clone)]
pub struct Analysis {
    pub loader: Loader,
    pub names: Resolution,
    pub trees: Trees,
    pub problems: Problems,
}

impl Analysis {
    pub fn new(files: Arc<dyn Files>) -> Analysis {
        let (names, trees, problems) = Default::default();
        Analysis { loader: Loader::new(files), names, trees, problems }
    }

    pub fn modules(&self) -> &Modules {
        &self.loader.modules
    }

    /// Has `load` add modules, and then resolves and checks those.
    pub fn add<T>(&mut self, load: impl FnOnce(&mut Loader, &mut Problems) -> T) -> T {
        let added: T = load(&mut self.loader, &mut self.problems);
        let modules: &Modules = &self.loader.modules;
        for id in modules.ids().skip(self.trees.definitions.len()) {
            self.names.push(resolve::module(modules, &self.names, id, &mut self.problems));
            check::module(modules, &self.names, &mut self.trees, id, &mut self.problems);
        }
        self.problems.sort();
        added
    }

    /// Forgets every message, and all modules but the first `count`. Those import no later one.
    pub fn keep(&mut self, count: usize) {
        self.loader.keep(count);
        self.names.keep(count);
        self.trees.declarations.truncate(count);
        self.trees.definitions.truncate(count);
        self.problems = Problems::default();
    }

    /// The tests of a module, but for those with errors.
    pub fn tests(&mut self, module: ModuleId) -> Vec<test_blocks::Test> {
        let tests =
            test_blocks::read(&self.loader.modules, &self.names, &self.trees, module, &mut self.problems);
        self.problems.sort();
        tests
    }
}
