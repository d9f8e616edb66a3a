//! A program's `test` blocks, as data for whoever runs them.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::check::{formula, formula_names};
use super::modules::{ItemId, Module, ModuleId, Modules};
use super::resolve::{Names, Resolution};
use super::tree::{Declaration, Trees};
use crate::error::{Diagnostic, Problems, Result, did_you_mean};
use crate::formula::Formula;
use crate::source::SourceFile;
use crate::syntax::ast;

/// What a test's formulas may mention, besides the machine's numbers.
const MEASURES: [&str; 3] = ["steps", "steps_outside", "cells"];
/// What they may ask of a row of the ledger, as in `calls(M)`.
const ROW_MEASURES: [&str; 3] = ["calls", "steps", "max_bits"];

#[derive(Debug, Clone)]
pub struct Test {
    pub name: String,
    pub file: Arc<SourceFile>,
    /// Where its name is.
    pub range: Range<usize>,
    pub with: Vec<(String, String)>,
    pub oracles: Vec<String>,
    /// Inputs, spelled as on the command line.
    pub given: Vec<(String, String)>,
    pub expectations: Vec<Expectation>,
}

#[derive(Debug, Clone)]
pub struct Expectation {
    pub range: Range<usize>,
    pub expected: Expected,
}

#[derive(Debug, Clone)]
pub enum Expected {
    /// An output's name, and its value spelled as on the command line.
    Output(String, String),
    /// A formula in the inputs and outputs alone, which holds whatever is plugged in.
    Holds(Formula),
    /// A formula that mentions steps, cells or the ledger.
    Costs(Formula),
    /// Without this, a test expects the machine to accept.
    Reject,
}

/// Those with errors are left out.
pub fn read(
    modules: &Modules,
    names: &Resolution,
    trees: &Trees,
    id: ModuleId,
    problems: &mut Problems,
) -> Vec<Test> {
    let module: &Module = &modules[id];
    // What the tests mention may be in the text that did not parse.
    let is_whole = |machine: ItemId| !module.is_damaged(modules.item(machine).span);
    if !modules.machine(id).map_or(module.ast.skipped.is_empty(), is_whole) {
        return Vec::new();
    }
    let tests = module.ast.tests.iter().map(|test| read_test((module, &names[id]), trees, test));
    tests.filter_map(|test| test.map_err(|error| problems.add(error)).ok()).collect()
}

/// The names of the signature's formulas, and of every input and output that is a single number. An
/// output with an input's name is only `output(x)`.
fn value_names(machine: &ast::Machine) -> Vec<String> {
    let is_number = |port: &&ast::Port| ["nat", "int", "bits"].iter().any(|kind| port.kind.is(kind));
    let is_input = |name: &str| machine.inputs.iter().any(|port| port.name.text == name);
    let mut names: Vec<String> = formula_names(machine);
    names.extend(machine.inputs.iter().filter(is_number).map(|port| port.name.text.clone()));
    for port in &machine.outputs {
        let name: &str = &port.name.text;
        names.extend((!is_input(name)).then(|| format!("len({name})")));
        if is_number(&port) {
            names.push(if is_input(name) { format!("output({name})") } else { name.to_owned() });
        }
    }
    let mut seen: FxHashSet<String> = FxHashSet::default();
    names.retain(|name| seen.insert(name.clone()));
    names
}

fn read_test((module, resolved): (&Module, &Names), trees: &Trees, test: &ast::Test) -> Result<Test> {
    let Some(machine) = module.ast.machine() else {
        return Err(Diagnostic::error("this test has no machine to run")
            .label(&module.file, test.name.span.range(), "")
            .hint("a test runs the `machine` of its own file")
            .hint("to test a procedure, plug it into a program: `tmc test PROGRAM --with PARAM=FILE.tm`")
            .into());
    };
    let inputs: Vec<&str> = machine.inputs.iter().map(|port| port.name.text.as_str()).collect();
    let outputs: Vec<&str> = machine.outputs.iter().map(|port| port.name.text.as_str()).collect();
    let parameters: Vec<&str> = machine.generics.iter().map(|generic| generic.name.text.as_str()).collect();
    let known = |name: &ast::Name, names: &[&str], what: &str| -> Result<String> {
        if names.contains(&name.text.as_str()) {
            return Ok(name.text.clone());
        }
        Err(Diagnostic::error(format!("the machine has no {what} `{}`", name.text))
            .label(&module.file, name.span.range(), "")
            .hint(did_you_mean(&name.text, names.iter().copied()))
            .into())
    };
    let pairs = |bindings: &[ast::Binding], names: &[&str], what: &str| -> Result<Vec<(String, String)>> {
        bindings
            .iter()
            .map(|binding| Ok((known(&binding.name, names, what)?, binding.value.clone())))
            .collect()
    };

    let mut counts: Vec<String> = MEASURES.map(str::to_owned).to_vec();
    for row in machine.generics.iter().filter(|generic| matches!(generic.kind, ast::GenericKind::Proc(_))) {
        counts.extend(ROW_MEASURES.map(|measure| format!("{measure}({})", row.name.text)));
    }
    let values: Vec<String> = value_names(machine);
    let names: Vec<&str> = values.iter().chain(&counts).map(String::as_str).collect();
    let constant = |item: ItemId| match trees.declaration(item) {
        Declaration::Constant(number) => Some(*number),
        _ => None,
    };
    let expectation = |expectation: &ast::Expectation| -> Result<Expectation> {
        let (span, expected): (ast::Span, Expected) = match expectation {
            ast::Expectation::Output(output) => (
                output.span,
                Expected::Output(known(&output.name, &outputs, "output")?, output.value.clone()),
            ),
            ast::Expectation::Holds(test) => {
                let formula: Formula =
                    formula((module, resolved), test, constant, |text| Formula::parse(text, &names))?;
                let is_cost: bool = formula.names().iter().any(|name| counts.contains(name));
                (test.span, if is_cost { Expected::Costs(formula) } else { Expected::Holds(formula) })
            }
            ast::Expectation::Reject(span) => (*span, Expected::Reject),
        };
        Ok(Expectation { range: span.range(), expected })
    };
    Ok(Test {
        name: test.name.text.clone(),
        file: module.file.clone(),
        range: test.name.span.range(),
        with: pairs(&test.with, &parameters, "parameter")?,
        oracles: test
            .oracles
            .iter()
            .map(|name| known(name, &parameters, "parameter"))
            .collect::<Result<_>>()?,
        given: pairs(&test.given, &inputs, "input")?,
        expectations: test.expectations.iter().map(expectation).collect::<Result<_>>()?,
    })
}
