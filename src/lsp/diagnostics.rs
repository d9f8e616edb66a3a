//! The compiler's messages as an editor shows them in one file.

use std::collections::BTreeSet;

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, Location};

use super::analysed::Analysed;
use super::positions::Lines;
use super::workspace::Workspace;
use crate::compile::{ModuleId, Modules};
use crate::error::{Diagnostic, Label, Severity};
use crate::formats;
use crate::syntax::ast::Span;

pub struct Presenter<'a> {
    workspace: &'a Workspace,
    analysed: &'a Analysed,
    lines: Lines<'a>,
}

impl<'a> Presenter<'a> {
    pub fn new(workspace: &'a Workspace, analysed: &'a Analysed) -> Presenter<'a> {
        Presenter { workspace, analysed, lines: Lines::new(analysed.file()) }
    }

    /// The file's own messages, and at each import the first error that it leads to.
    pub fn of_analysis(&self) -> Vec<lsp_types::Diagnostic> {
        let (module, analysis) = (self.analysed.module(), &self.analysed.analysis);
        // Other simulators end their files in .tm too.
        if module.ast.items.is_empty() && formats::detect(&module.file.text).is_some() {
            return Vec::new();
        }
        let problems = &analysis.problems;
        let own = problems.errors.iter().chain(&problems.warnings);
        let own = own.filter(|message| message.labels.first().is_none_or(|label| self.is_own(label)));
        let mut all: Vec<_> = own.map(|message| self.present(message, Span { start: 0, end: 0 })).collect();
        if problems.errors.is_empty() {
            return all;
        }
        for (import, imported) in module.ast.imports.iter().zip(&module.imports) {
            let files = imported.map(|id| reached(analysis.modules(), id)).unwrap_or_default();
            let is_there = |error: &&Diagnostic| {
                error.labels.first().is_some_and(|label| files.contains(label.file.name.as_str()))
            };
            all.extend(
                problems.errors.iter().find(is_there).map(|error| self.present(error, import.module.span)),
            );
        }
        all
    }

    /// Whether a label is in this very text.
    pub fn is_own(&self, label: &Label) -> bool {
        label.file == *self.analysed.file()
    }

    /// At the message's first label in this file, or else at `otherwise`.
    pub fn present(&self, message: &Diagnostic, otherwise: Span) -> lsp_types::Diagnostic {
        let main = message.labels.iter().position(|label| self.is_own(label));
        let mut text = message.title.clone();
        if let Some(first) = message.labels.first().filter(|_| main != Some(0)) {
            let name = first.file.name.rsplit(['/', '\\']).next().unwrap_or_default();
            text = format!("in {name}:{}: {text}", first.file.line_of(first.range.start));
        }
        let label = main.map(|index| &message.labels[index]);
        text.extend(
            label.filter(|label| !label.message.is_empty()).map(|label| format!("\n{}", label.message)),
        );
        text.extend(message.hints.iter().map(|hint| format!("\nhint: {hint}")));
        let others = message.labels.iter().enumerate().filter(|&(index, _)| Some(index) != main);
        let related: Vec<_> = others.filter_map(|(_, label)| self.related(message, label)).collect();
        lsp_types::Diagnostic {
            range: self.lines.range(label.map_or(otherwise.range(), |label| label.range.clone())),
            severity: Some(match message.severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Note => DiagnosticSeverity::INFORMATION,
            }),
            source: Some("tmc".to_owned()),
            message: text,
            related_information: (!related.is_empty()).then_some(related),
            ..lsp_types::Diagnostic::default()
        }
    }

    fn related(&self, message: &Diagnostic, label: &Label) -> Option<DiagnosticRelatedInformation> {
        let bytes = label.range.clone();
        let range =
            if self.is_own(label) { self.lines.range(bytes) } else { Lines::new(&label.file).range(bytes) };
        Some(DiagnosticRelatedInformation {
            location: Location::new(self.workspace.uri(&label.file).ok()?, range),
            message: if label.message.is_empty() { &message.title } else { &label.message }.clone(),
        })
    }
}

/// The files of a module and of all that it imports.
fn reached(modules: &Modules, start: ModuleId) -> BTreeSet<&str> {
    let (mut files, mut waiting) = (BTreeSet::new(), vec![start]);
    while let Some(id) = waiting.pop() {
        if files.insert(modules[id].file.name.as_str()) {
            waiting.extend(modules[id].imports.iter().flatten());
        }
    }
    files
}
