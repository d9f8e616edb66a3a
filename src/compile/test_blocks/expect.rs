//! Checks a test's `expect`.

use super::data::{ACCEPTED, Expectation, Expected};
use super::reader::{Read, Reader};
use crate::formula::{Formula, Scope, Sort};
use crate::machine::TapeType;
use crate::syntax::ast::{self, Claim, ExprKind};

/// What a test's formulas may mention, besides the machine's values.
const MEASURES: [&str; 3] = ["steps", "steps_outside", "cells"];
/// What they may ask of a row of the ledger, as in `calls(M)`.
const ROW_MEASURES: [&str; 4] = ["calls", "steps", "max_bits", "outside"];

/// Whether a name already means something in every test.
pub fn is_built_in(name: &str) -> bool {
    name == ACCEPTED || MEASURES.contains(&name)
}

/// The names such as `T.M` that the formulas ask the ledger about.
pub fn nested_rows(reader: &Reader, test: &ast::Test) -> Vec<String> {
    let mut open: Vec<&ast::Expr> = test.expectations.iter().flat_map(ast::Expectation::formulas).collect();
    let mut rows: Vec<String> = Vec::new();
    while let Some(expr) = open.pop() {
        if let ExprKind::Reference(ast::Reference { path, .. }) = &expr.kind
            && path.names.len() > 1
            && reader.parameters(false).any(|row| row == path.names[0].text)
        {
            rows.push(path.join("."));
        }
        open.extend(expr.operands());
    }
    rows
}

/// `sizes` are the further names of its `given`, and `rows` its nested rows.
pub fn read(reader: &Reader, test: &ast::Test, sizes: &[String], rows: &[String]) -> Read<Vec<Expectation>> {
    let mut scope = reader.values();
    sizes
        .iter()
        .map(String::as_str)
        .chain(MEASURES)
        .chain([ACCEPTED])
        .for_each(|name| scope.add(name, Sort::Number));
    for row in reader.parameters(false).chain(rows.iter().map(String::as_str)) {
        ROW_MEASURES.iter().for_each(|measure| scope.add(format!("{measure}({row})"), Sort::Number));
    }
    let read = |expectation: &ast::Expectation| {
        let (range, expected) = match expectation {
            ast::Expectation::Reject(span) => (span.range(), Expected::Reject),
            ast::Expectation::Output(output) => (output.span.range(), spelled(reader, output, &scope)?),
            ast::Expectation::Claim(Claim::Holds(condition)) => (
                condition.span.range(),
                sorted(reader.formula(condition, |text| Formula::parse_in(text, &scope))?),
            ),
            ast::Expectation::Claim(Claim::Defines(result, value)) => {
                (result.span.start..value.span.end, sorted(definition(reader, result, value, &scope)?))
            }
        };
        Ok(Expectation { range, expected })
    };
    test.expectations.iter().map(read).collect()
}

fn sorted(formula: Formula) -> Expected {
    let is_count = |name: &String| match name.split_once('(') {
        Some((measure, _)) => ROW_MEASURES.contains(&measure),
        None => MEASURES.contains(&name.as_str()),
    };
    if formula.names().iter().any(is_count) { Expected::Costs(formula) } else { Expected::Holds(formula) }
}

/// `z = 5`. In `z = x` the value is a formula, unless it could be a word.
fn spelled(reader: &Reader, output: &ast::Binding, scope: &Scope) -> Read<Expected> {
    let outputs = || reader.ports.outputs.iter();
    let Some(port) = outputs().find(|port| port.name == output.name.text) else {
        return Err(reader.unknown("output", &output.name, outputs().map(|port| port.name.as_str())));
    };
    let is_word = matches!(port.kind, TapeType::Word(_));
    let is_name = output.value.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_');
    let equation = format!("{} == {}", reader.output_name(&port.name), output.value);
    Ok(match Formula::parse_in(&equation, scope) {
        Ok(formula) if is_name && !is_word => sorted(formula),
        _ => Expected::Output(port.name.clone(), output.value.clone()),
    })
}

/// `z = x * y` or `t[j, i] = a[i, j]`, as the condition that it stands for.
fn definition(reader: &Reader, result: &ast::Expr, value: &ast::Expr, scope: &Scope) -> Read<Formula> {
    let refuse = || {
        let hint = "`=` defines an output, as in `z = x * y` or `t[j, i] = a[i, j]`. Write `==` to compare";
        reader
            .error("this is not an output, with a new name for each of its axes".to_owned(), result.span)
            .hint(hint)
    };
    let ExprKind::Reference(reference @ ast::Reference { arguments: None, .. }) = &result.kind else {
        return Err(refuse());
    };
    let port =
        reader.ports.outputs.iter().find(|port| port.name == reference.path.join(".")).ok_or_else(refuse)?;
    let name = reader.output_name(&port.name);
    let index = |index: &ast::Expr| {
        let text = &reader.module.file.text[index.span.range()];
        let is_name = matches!(index.kind, ExprKind::Reference(_)) && !text.contains(['(', '[', '.']);
        (is_name && Formula::parse_in(text, scope).is_err()).then(|| text.to_owned())
    };
    let indices: Vec<String> =
        reference.statics.iter().map(index).collect::<Option<_>>().ok_or_else(refuse)?;
    let (sort, entry) = match port.kind.sort() {
        whole if indices.is_empty() => (whole, name.clone()),
        Sort::Array(axes, entry) if axes == indices.len() => {
            (*entry, format!("{name}[{}]", indices.join(", ")))
        }
        _ => return Err(refuse()),
    };
    let mut inner = scope.clone();
    inner.set_indices(&indices);
    let value = reader.formula(value, |text| Formula::parse_as(text, &inner, &sort))?;

    let measure = if matches!(port.kind, TapeType::Word(_)) { "len" } else { "count" };
    let end = |axis: usize| {
        port.kind.shape().get(axis).map_or(format!("{measure}({name})"), |end| end.text().to_owned())
    };
    let condition = indices
        .iter()
        .enumerate()
        .rev()
        .fold(format!("{entry} == ({})", value.text()), |body, (axis, index)| {
            format!("all({index} < {}: {body})", end(axis))
        });
    Formula::parse_in(&condition, scope).map_err(|error| reader.error(error.message, result.span))
}
