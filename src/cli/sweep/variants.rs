//! Compiles each program of a sweep under each combination of `--with` choices.

use std::path::Path;

use crate::cli::flags::{CompileFlags, RunFlags};
use crate::cli::program::{self, Loaded};
use crate::compile::CompileOptions;
use crate::error::{Diagnostic, Result, did_you_mean};
use crate::inspect::DEFAULT_MAX_STEPS;
use crate::machine::{Machine, Signature};
use crate::measure::sweep::Variant;
use crate::run::RunOptions;

const MAX_VARIANTS: usize = 64;

/// With several programs, each takes only the choices, oracles and costs that it has a parameter for.
/// `shown` are the formulas over the results, where a name such as `T.M` asks for its row.
pub fn compile(
    programs: &[&Path],
    compile: &CompileFlags,
    run: &RunFlags,
    shown: &[&str],
    checked: bool,
) -> Result<Vec<Variant>> {
    let choices: Vec<(&str, Vec<&str>)> = choices(&compile.with);
    if choices.iter().map(|(_, each)| each.len()).fold(programs.len(), usize::saturating_mul) > MAX_VARIANTS {
        return Err(
            Diagnostic::error(format!("the sweep is past the limit of {MAX_VARIANTS} machines")).into_limit()
        );
    }
    let mut nested: Vec<String> = compile.options_for(run).rows;
    let words =
        shown.iter().flat_map(|text| text.split(|c: char| !c.is_ascii_alphanumeric() && !"_.".contains(c)));
    let is_nested =
        |word: &&str| word.contains('.') && word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    nested.extend(words.filter(is_nested).map(str::to_owned));
    let mut variants: Vec<Variant> = Vec::new();
    for path in programs {
        let loaded: Loaded = program::load(path, None)?;
        let build = |with: &[(String, String)], rows: &[String]| {
            let (with, rows) = (with.to_vec(), rows.to_vec());
            loaded.clone().into_machine(&CompileOptions { with, rows, checked, ..compile.options() })
        };
        let mut default: Option<Machine> = (programs.len() > 1).then(|| build(&[], &[])).transpose()?;
        let signature: Option<Signature> = default.as_ref().map(|machine| machine.signature.clone());
        let applies =
            |name: &str| signature.as_ref().is_none_or(|signature| signature.has_parameter(outermost(name)));
        let rows: Vec<String> = nested.iter().filter(|name| applies(name)).cloned().collect();

        let mut options: RunOptions = run.options();
        if checked {
            options.max_steps.get_or_insert(DEFAULT_MAX_STEPS);
        }
        options.oracles.retain(|name| applies(name));
        options.costs.retain(|(name, _)| applies(name));
        let mut combinations: Vec<Vec<(String, String)>> = vec![Vec::new()];
        for (name, each) in choices.iter().filter(|(name, _)| applies(name)) {
            let extend = |earlier: &Vec<(String, String)>, choice: &str| {
                [&earlier[..], &[(name.to_string(), choice.to_owned())]].concat()
            };
            combinations = combinations
                .iter()
                .flat_map(|earlier| each.iter().map(|choice| extend(earlier, choice)))
                .collect();
        }
        for with in combinations {
            let machine: Machine = default
                .take_if(|_| with.is_empty() && rows.is_empty())
                .map_or_else(|| build(&with, &rows), Ok)?;
            variants.push(Variant { machine, with, options: options.clone(), checked });
        }
    }
    let named = compile.with.iter().chain(&run.cost).map(|(name, _)| name).chain(&run.oracle);
    named.into_iter().try_for_each(|name| check_known(outermost(name), &variants))?;
    Ok(variants)
}

/// The `T` of `T.M`.
fn outermost(name: &str) -> &str {
    name.split('.').next().unwrap_or(name)
}

fn check_known(name: &str, variants: &[Variant]) -> Result<()> {
    let mut known: Vec<&str> =
        variants.iter().flat_map(|variant| variant.machine.signature.parameters()).collect();
    known.sort_unstable();
    known.dedup();
    match known.contains(&name) {
        true => Ok(()),
        false => Err(Diagnostic::error(format!("no program of the sweep has a parameter `{name}`"))
            .hint(did_you_mean(name, known))
            .into()),
    }
}

/// Each parameter's choices, from repeated flags and from commas outside brackets.
fn choices(with: &[(String, String)]) -> Vec<(&str, Vec<&str>)> {
    let mut all: Vec<(&str, Vec<&str>)> = Vec::new();
    for (name, text) in with {
        let mut depth: i32 = 0;
        let is_separator = |character: char| {
            depth += i32::from("[(".contains(character)) - i32::from("])".contains(character));
            character == ',' && depth == 0
        };
        let each: Vec<&str> = text.split(is_separator).map(str::trim).collect();
        match all.iter_mut().find(|(known, _)| known == name) {
            Some((_, earlier)) => earlier.extend(each),
            None => all.push((name, each)),
        }
    }
    all
}
