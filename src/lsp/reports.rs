//! All that is known to be wrong with each open file, from the analysis and from jobs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::analysed::Analysed;
use super::diagnostics::Presenter;
use super::jobs::Ticket;
use super::workspace::Workspace;
use crate::error::Diagnostic;
use crate::syntax::ast::Span;

/// Of one revision of a file and its imports.
pub struct Report {
    pub analysed: Analysed,
    pub revision: Ticket,
    /// What building the table found.
    pub compiled: Vec<Diagnostic>,
    /// Why tests failed, by their names.
    pub failures: BTreeMap<String, Vec<Diagnostic>>,
}

impl Report {
    pub fn new(analysed: Analysed) -> Report {
        Report { analysed, revision: Ticket::default(), compiled: Vec::new(), failures: BTreeMap::new() }
    }
}

impl Drop for Report {
    fn drop(&mut self) {
        self.revision.withdraw();
    }
}

pub fn diagnostics(
    workspace: &Workspace,
    reports: &BTreeMap<PathBuf, Report>,
    path: &Path,
) -> Vec<lsp_types::Diagnostic> {
    let Some(report) = reports.get(path) else { return Vec::new() };
    let presenter = Presenter::new(workspace, &report.analysed);
    let file = &report.analysed.module().ast;
    let machine = file.machine().map_or(Span { start: 0, end: 0 }, |machine| machine.name.span);
    // A module has no table of its own, so it is told what was found in it for the programs that are open.
    let for_others = reports.values().flat_map(|other| &other.compiled);
    let for_others =
        for_others.filter(|error| error.labels.first().is_some_and(|label| presenter.is_own(label)));
    let mut later: Vec<_> =
        report.compiled.iter().chain(for_others).map(|it| presenter.present(it, machine)).collect();
    for test in &file.tests {
        for failure in report.failures.get(&test.name.text).into_iter().flatten() {
            let mut shown = presenter.present(failure, test.name.span);
            shown.message.insert_str(0, &format!("test \"{}\": ", test.name.text));
            later.push(shown);
        }
    }
    let mut all = presenter.of_analysis();
    for diagnostic in later {
        if !all.contains(&diagnostic) {
            all.push(diagnostic);
        }
    }
    all
}
