//! Checks a program's `test` blocks against its machine.

mod data;
mod expect;
mod given;
mod reader;

pub use data::{ACCEPTED, Expectation, Expected, Test};

use super::modules::{ItemId, ModuleId, Modules};
use super::resolve::Resolution;
use super::tree::{Declaration, Trees};
use crate::error::{Diagnostic, Problems};
use crate::syntax::ast::{self, GivenKind};
use reader::{Read, Reader};

/// Those with errors are left out.
pub fn read(
    modules: &Modules,
    names: &Resolution,
    trees: &Trees,
    id: ModuleId,
    problems: &mut Problems,
) -> Vec<Test> {
    let module = &modules[id];
    // What the tests mention may be in the text that did not parse.
    let is_whole = |machine: ItemId| !module.is_damaged(modules.item(machine).span);
    if !modules.machine(id).map_or(module.ast.skipped.is_empty(), is_whole) {
        return Vec::new();
    }
    let (Some(item), Some(machine)) = (modules.machine(id), module.ast.machine()) else {
        for test in &module.ast.tests {
            let error = Diagnostic::error("this test has no machine to run")
                .label(&module.file, test.name.span.range(), "")
                .hint("a test runs the `machine` of its own file")
                .hint("to test a procedure, plug it into a program: `tmc test PROGRAM --with PARAM=FILE.tm`");
            problems.add(error.into());
        }
        return Vec::new();
    };
    let Declaration::Machine(_, ports) = trees.declaration(item) else { return Vec::new() };
    let reader = Reader { module, names: &names[id], trees, machine, ports };
    let tests = module.ast.tests.iter().map(|test| read_test(&reader, test));
    tests.filter_map(|test| test.map_err(|error| problems.add(error.into())).ok()).collect()
}

fn read_test(reader: &Reader, test: &ast::Test) -> Read<Test> {
    // The compiler checks the rest of a name such as `T.M`, once it knows what is plugged in.
    let parameters = || reader.machine.generics.iter().map(|generic| generic.name.text.as_str());
    for name in test.with.iter().map(|plug| &plug.name).chain(&test.oracles) {
        if !parameters().any(|known| Some(known) == name.text.split('.').next()) {
            return Err(reader.unknown("parameter", name, parameters()));
        }
    }
    let oracles: Vec<String> = test.oracles.iter().map(|name| name.text.clone()).collect();
    let mut rows = expect::nested_rows(reader, test);
    rows.extend(oracles.iter().filter(|name| name.contains('.')).cloned());
    rows.sort_unstable();
    rows.dedup();

    let given = given::read(reader, &test.given)?;
    let sizes: Vec<String> =
        given.numbers.iter().filter(|name| reader.input(name).is_none()).cloned().collect();
    let expectations = expect::read(reader, test, &sizes, &rows)?;
    let is_expected = |name: &str| {
        expectations.iter().any(|expectation| match &expectation.expected {
            Expected::Holds(formula) | Expected::Costs(formula) => {
                formula.names().iter().any(|known| known == name)
            }
            Expected::Output(..) | Expected::Reject => false,
        })
    };
    let is_taken = |name: &str| {
        let mut ports = reader.ports.inputs.iter().chain(&reader.ports.outputs);
        parameters().any(|known| known == name) || ports.any(|port| port.name == name)
    };
    for name in test.given.iter().map(|given| &given.name).filter(|name| reader.input(&name.text).is_none()) {
        // A name that nothing is tied to must be a slip.
        if !given.mentioned.contains(&name.text) && !is_expected(&name.text) {
            return Err(reader.unknown(
                "input",
                name,
                reader.ports.inputs.iter().map(|port| port.name.as_str()),
            ));
        }
        if is_taken(&name.text) || expect::is_built_in(&name.text) {
            let title = format!("`{}` already means something else in a test", name.text);
            return Err(reader.error(title, name.span).hint("choose another name for this size"));
        }
    }

    let has_ranges = test.given.iter().any(|given| matches!(given.kind, GivenKind::Range));
    if let Some((cases, span)) = test.cases
        && (cases == 0 || !has_ranges)
    {
        let title = if has_ranges {
            "`cases` must be at least 1"
        } else {
            "`cases` needs a range in the test's `given`"
        };
        return Err(reader.error(title.to_owned(), span));
    }
    Ok(Test {
        name: test.name.text.clone(),
        file: reader.module.file.clone(),
        range: test.name.span.range(),
        with: test.with.iter().map(|plug| (plug.name.text.clone(), plug.value.clone())).collect(),
        oracles,
        rows,
        may_reject: is_expected(ACCEPTED) && !is_taken(ACCEPTED),
        given: given.pairs,
        sizes,
        is_tied: given.is_tied,
        has_ranges,
        cases: test.cases.map(|(cases, _)| cases),
        expectations,
    })
}
