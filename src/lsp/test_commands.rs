//! Offers to run `test` blocks: as code lenses, and as code actions for editors that show no lenses.

use lsp_types::{CodeLens, Command, Uri};
use serde_json::json;

use super::outline::test_span;
use super::positions::Lines;
use super::protocol::RUN_TESTS;
use crate::compile::Module;
use crate::syntax::ast;

pub fn lenses(module: &Module, uri: &Uri) -> Vec<CodeLens> {
    let lines = Lines::new(&module.file);
    let lens = |name: &ast::Name, command: Command| CodeLens {
        range: lines.range(name.span.range()),
        command: Some(command),
        data: None,
    };
    let machine =
        module.ast.machine().zip(run_all(module, uri)).map(|(machine, all)| lens(&machine.name, all));
    let each =
        module.ast.tests.iter().map(|test| lens(&test.name, run_one("Run test".to_owned(), test, uri)));
    machine.into_iter().chain(each).collect()
}

/// In a test, to run it. There and on the machine's first line, to run them all.
pub fn actions(module: &Module, uri: &Uri, offset: usize) -> Vec<Command> {
    let line = |offset: usize| module.file.line_of(offset);
    let started = module.ast.tests.iter().rfind(|test| line(test.name.span.start) <= line(offset));
    let test = started.filter(|test| offset <= test_span(&module.file.text, test).end);
    let is_on_machine =
        module.ast.machine().is_some_and(|machine| line(machine.name.span.start) == line(offset));
    let one = test.map(|test| run_one(format!("Run test \"{}\"", test.name.text), test, uri));
    one.into_iter().chain(run_all(module, uri).filter(|_| test.is_some() || is_on_machine)).collect()
}

fn run_one(title: String, test: &ast::Test, uri: &Uri) -> Command {
    Command::new(title, RUN_TESTS.to_owned(), Some(vec![json!(uri), json!(test.name.text)]))
}

fn run_all(module: &Module, uri: &Uri) -> Option<Command> {
    let command = Command::new("Run all tests".to_owned(), RUN_TESTS.to_owned(), Some(vec![json!(uri)]));
    (!module.ast.tests.is_empty()).then_some(command)
}
