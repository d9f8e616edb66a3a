//! Checks a test's `given`: values for inputs, ranges, and what is tied to them.

use super::reader::{Read, Reader};
use crate::compile::check::formula_names;
use crate::compile::resolve::Meaning;
use crate::formula::{Formula, Sort};
use crate::syntax::ast::{self, ExprKind, GivenKind};

#[derive(Default)]
pub struct Given {
    pub pairs: Vec<(String, String)>,
    /// The names that stand for numbers.
    pub numbers: Vec<String>,
    /// Those that a formula in `given` mentions.
    pub mentioned: Vec<String>,
    pub is_tied: bool,
}

pub fn read(reader: &Reader, all: &[ast::Given]) -> Read<Given> {
    let mut all: Vec<&ast::Given> = all.iter().collect();
    // As in a sweep, a tie can mention any range, and the ties before it.
    all.sort_by_key(|given| !matches!(given.kind, GivenKind::Range));
    let is_tie = |given: &ast::Given| match &given.kind {
        GivenKind::Range => true,
        GivenKind::Formula(formula) => is_formula(reader, given, formula, &all),
        GivenKind::Value | GivenKind::Generator(_) => false,
    };
    let is_tied = all.iter().any(|given| is_tie(given) || reader.input(&given.name.text).is_none());
    let mut read = Given { is_tied, ..Given::default() };
    for given in &all {
        let name = &given.name.text;
        if is_tied && read.pairs.iter().any(|(earlier, _)| earlier == name) {
            return Err(reader.error(format!("`{name}` is given twice"), given.name.span));
        }
        let known: Vec<String> = match is_tied {
            true => read.numbers.iter().cloned().chain(reader.parameters(true).map(str::to_owned)).collect(),
            false => formula_names(reader.machine),
        };
        let known: Vec<&str> = known.iter().map(String::as_str).collect();
        let mut spell = |expr: &ast::Expr| -> Read<String> {
            let formula = reader.formula(expr, |text| Formula::parse(text, &known))?;
            read.mentioned.extend_from_slice(formula.names());
            Ok(formula.text().to_owned())
        };
        let text = match &given.kind {
            GivenKind::Formula(formula) if is_tie(given) => spell(formula)?,
            GivenKind::Generator(sizes) => {
                let fill = given.text.split(':').next().unwrap_or_default().trim().to_owned();
                sizes.iter().try_fold(fill, |text, size| Read::Ok(format!("{text}:{}", spell(size)?)))?
            }
            _ => given.text.clone(),
        };
        let is_literal = matches!(given.kind, GivenKind::Value) && !text.starts_with(['[', '"']);
        if is_tie(given) || (is_literal && takes_number(reader, name) && !text.contains(':')) {
            read.numbers.push(name.clone());
        }
        read.pairs.push((name.clone(), text));
    }
    Ok(read)
}

fn takes_number(reader: &Reader, name: &str) -> bool {
    reader.input(name).is_none_or(|port| port.kind.sort() == Sort::Number)
}

/// A bare word such as `random` or `abba` is a value, unless it names a number.
fn is_formula(reader: &Reader, given: &ast::Given, formula: &ast::Expr, all: &[&ast::Given]) -> bool {
    let is_bare =
        given.text.chars().all(|character| character.is_ascii_alphanumeric() || "_-".contains(character));
    let names_number = |name: &str| {
        all.iter().any(|other| other.name.text == name) || reader.parameters(true).any(|known| known == name)
    };
    match &formula.kind {
        _ if !takes_number(reader, &given.name.text) => !is_bare,
        ExprKind::Reference(reference) if is_bare => {
            names_number(&given.text) || matches!(reader.names.meaning(&reference.path), Meaning::Item(_))
        }
        _ => true,
    }
}
