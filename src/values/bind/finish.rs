//! The checks that end a binding, and the words for those that fail.

use std::borrow::Cow;

use num_traits::Zero;

use super::binding::{Binding, Source};
use super::solve::Constraint;
use crate::error::{Diagnostic, Error, Result};
use crate::formula::Formula;
use crate::machine::{Condition, Machine, Port, Symbol, TapeId, Type};
use crate::run::Inputs;
use crate::values::encode::formulas;
use crate::values::generate::InputValue;
use crate::values::sizes::Sizes;
use crate::values::spelling::excerpt;
use crate::values::word::Word;

/// An input whose word is known.
#[derive(Debug, Clone)]
pub(super) struct Settled {
    pub value: InputValue,
    pub source: Source,
    pub word: Word,
}

/// Checks the requirements and assumptions, and puts the words on their tapes.
pub(super) fn finish<'m>(
    machine: Cow<'m, Machine>,
    ports: &[Port],
    settled: Vec<Settled>,
    sizes: Sizes,
    mut notes: Vec<Diagnostic>,
) -> Result<Binding<'m>> {
    let require = |requirement: &Condition| match broken(&machine, "requires", requirement, &sizes)? {
        Some(title) => Err(Error::invalid(title)),
        None => Ok(()),
    };
    let refusal: Option<Error> = machine.signature.requirements.iter().try_for_each(require).err();
    let mut is_assumed = true;
    for assumption in machine.signature.assumptions.iter().filter(|_| refusal.is_none()) {
        if let Some(title) = broken(&machine, "assumes", assumption, &sizes)? {
            notes.push(Diagnostic::note(title));
            is_assumed = false;
        }
    }

    let mut inputs: Inputs = Inputs::default();
    let mut joined: Vec<Symbol> = Vec::new();
    let mut values: Vec<(String, InputValue, Source)> = Vec::new();
    for (port, Settled { value, source, word }) in ports.iter().zip(settled) {
        if let Some(separator) = machine.signature.conventions.separator {
            joined.extend((!values.is_empty()).then_some(separator).into_iter().chain(word.cells));
        } else {
            inputs.set_head(port.tape, word.head);
            inputs.set(port.tape, word.cells);
        }
        values.push((port.name.clone(), value, source));
    }
    if machine.signature.conventions.separator.is_some() {
        inputs.set(TapeId(0), joined);
    }
    Ok(Binding {
        machine,
        original: None,
        white: None,
        inputs,
        sizes,
        values,
        notes,
        is_example: false,
        is_assumed,
        refusal,
    })
}

fn broken(machine: &Machine, verb: &str, condition: &Condition, sizes: &Sizes) -> Result<Option<String>> {
    let formula: &Formula = &condition.formula;
    let fact: String =
        format!("`{}` {verb} `{}`, which is false{}", machine.name, formula.text(), sizes.at(formula));
    let title: String =
        condition.message.as_ref().map_or(fact.clone(), |message| format!("{message}: {fact}"));
    Ok(sizes.value(formula)?.is_zero().then_some(title))
}

/// Refuses a value whose shape is not the one that the sizes give.
pub(super) fn check(constraint: &Constraint, sizes: &Sizes) -> Result<()> {
    let lengths: Vec<usize> =
        constraint.factors.iter().map(|factor| sizes.length(factor)).collect::<Result<_>>()?;
    let product: u64 = lengths.iter().fold(1, |product: u64, &length| product.saturating_mul(length as u64));
    if product == constraint.target {
        return Ok(());
    }
    let expected: String = match constraint.factors {
        [axis] => sizes.describe(axis),
        _ => {
            let lengths: Vec<String> = lengths.iter().map(usize::to_string).collect();
            format!("`{}` is {} = {product}", product_text(constraint), lengths.join(" × "))
        }
    };
    Err(Error::invalid(format!("{}, but {expected}", constraint.observation())))
}

fn product_text(constraint: &Constraint) -> String {
    constraint.factors.iter().map(Formula::text).collect::<Vec<&str>>().join(" × ")
}

pub(super) fn unsolvable(name: &str, constraints: &[&Constraint], sizes: &Sizes) -> Error {
    let facts = constraints.iter().map(|constraint| {
        let known: String = constraint.factors.iter().map(|factor| sizes.at(factor)).collect::<String>();
        let known: String = known.replacen(" at ", " with ", 1).replace(" at ", ", ");
        format!("{}, where its type says `{}`{known}", constraint.observation(), product_text(constraint))
    });
    Error::invalid(format!("no value of `{name}` fits: {}", facts.collect::<Vec<String>>().join("; ")))
}

/// For inputs that are `absent`, and values that are `waiting` for some of them.
pub(super) fn missing(machine: &Machine, absent: &[&Port], waiting: &[&Port]) -> Error {
    // A size that an absent array would have shown, or that has a default, is not worth asking for.
    let mentions =
        |port: &&Port, name: &str| formulas(&port.kind).any(|f| f.names().iter().any(|other| other == name));
    let follows =
        |port: &Port| port.default.is_some() || absent.iter().any(|other| mentions(other, &port.name));
    let mut wanted: Vec<&Port> = absent.iter().copied().filter(|port| !follows(port)).collect();
    if wanted.is_empty() {
        wanted = [absent, waiting].concat();
    }
    let names: Vec<String> = wanted.iter().map(|port| format!("`{}`", port.name)).collect();
    let mut error: Diagnostic =
        Diagnostic::error(format!("`{}` needs a value for {}", machine.name, names.join(", ")));
    if let Some(array) = waiting.iter().find(|port| wanted.iter().any(|size| mentions(port, &size.name))) {
        let them: &str = if wanted.len() == 1 { "it" } else { "them" };
        error = error.hint(format!(
            "the type of `{}` depends on {them}, and its value does not show {them}",
            array.name
        ));
    }
    let sample = |port: &&Port| match port.kind {
        Type::Nat => format!("{}=4", port.name),
        _ => format!("{}=random", port.name),
    };
    let example = machine
        .signature
        .example
        .iter()
        .map(|(name, value)| format!("{name}={}", excerpt(&value.replace(", ", ","))));
    let hint: String = match waiting.is_empty() && !machine.signature.example.is_empty() {
        true => format!("its example is `{}`", example.collect::<Vec<String>>().join(" ")),
        false => format!(
            "give inputs as NAME=VALUE, such as `{}`",
            wanted.iter().map(sample).collect::<Vec<String>>().join(" ")
        ),
    };
    error.hint(hint).into()
}
