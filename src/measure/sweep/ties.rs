//! A sweep's `NAME=...` arguments, or a test's `given`: its variables, and the inputs that are tied to them.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_bigint::BigInt;

use super::range;
use crate::error::{Diagnostic, Error, Result, did_you_mean};
use crate::formula::Formula;
use crate::machine::{Machine, Port, Type};
use crate::values::{Arguments, is_generator, raw_tape};

#[derive(Debug, Default)]
pub struct Ties {
    /// The first is the size that curves run along. Each value of a later one is a curve of its own.
    pub variables: Vec<(String, Vec<u64>)>,
    /// The others as they were written, for the record.
    pub(super) written: BTreeMap<String, String>,
    ties: Vec<(String, Tie)>,
}

#[derive(Debug)]
enum Tie {
    Number(Formula),
    /// Such as `random`, and its sizes.
    Generator(String, Vec<Formula>),
    Literal(String),
    File(String, Arc<str>),
}

/// The values at one point.
#[derive(Default)]
pub struct Tied {
    pub arguments: Arguments,
    /// The variables, and the formulas' values.
    pub numbers: Vec<(String, BigInt)>,
    /// The inputs that are random.
    pub random: Vec<String>,
}

impl Ties {
    /// `read` gives the text of a file that a value names after `@`.
    pub fn parse(
        pairs: &[(String, String)],
        machines: &[&Machine],
        read: impl Fn(&str) -> Result<String>,
    ) -> Result<Ties> {
        let mut ties: Ties = Ties::default();
        for (index, (name, text)) in pairs.iter().enumerate() {
            if pairs[..index].iter().any(|(earlier, _)| earlier == name) {
                return Err(Error::invalid(format!("`{name}` is given twice")));
            }
            if range::is_range(text) {
                ties.variables.push((name.clone(), range::values(name, text)?));
            }
        }
        for (name, text) in pairs.iter().filter(|(_, text)| !range::is_range(text)) {
            let parameters = machines.iter().flat_map(|machine| &machine.signature.numbers);
            let known: Vec<&str> = ties.numbers().chain(parameters.map(|(name, _)| name.as_str())).collect();
            let formula = |text: &str| Formula::parse_argument(&format!("the value of {name}"), text, &known);
            let port: Option<&Port> = inputs(machines).find(|port| port.name == *name);
            let tie: Tie = if let Some(path) = text.strip_prefix('@') {
                Tie::File(path.to_owned(), read(path)?.into())
            } else if is_generator(text) {
                let mut fields = text.split(':');
                Tie::Generator(
                    fields.next().unwrap_or_default().to_owned(),
                    fields.map(formula).collect::<Result<_, _>>()?,
                )
            } else if text.starts_with(['[', '"'])
                || port.is_some_and(|port| !matches!(port.kind, Type::Nat | Type::Int | Type::Bits(_)))
            {
                Tie::Literal(text.clone())
            } else {
                Tie::Number(formula(text)?)
            };
            ties.written.insert(name.clone(), text.clone());
            ties.ties.push((name.clone(), tie));
        }
        Ok(ties)
    }

    pub fn has_random(&self) -> bool {
        self.ties.iter().any(|(_, tie)| matches!(tie, Tie::Generator(fill, _) if fill == "random"))
    }

    /// The names that stand for numbers.
    pub(super) fn numbers(&self) -> impl Iterator<Item = &str> {
        let tied = self.ties.iter().filter(|(_, tie)| matches!(tie, Tie::Number(_))).map(|(name, _)| name);
        self.variables.iter().map(|(name, _)| name).chain(tied).map(String::as_str)
    }

    /// Refuses a name that no machine takes and no formula mentions, which must be a slip.
    pub fn check_used(&self, machines: &[&Machine], shown: &[&Formula]) -> Result<()> {
        let formulas = || self.ties.iter().flat_map(|(_, tie)| tie.formulas());
        let is_input = |name: &str| machines.iter().any(|machine| takes(machine, name));
        let variables = self.variables.iter().map(|(name, _)| (name, &[][..]));
        for (name, shown) in variables.chain(self.ties.iter().map(|(name, _)| (name, shown))) {
            if !is_input(name)
                && !formulas().chain(shown.iter().copied()).any(|formula| formula.names().contains(name))
            {
                let mut choices: Vec<&str> = inputs(machines).map(|port| port.name.as_str()).collect();
                choices.sort_unstable();
                choices.dedup();
                let hint: String = match machines.iter().any(|machine| machine.signature.has_parameter(name))
                {
                    true => format!("`{name}` is a compile-time parameter: write `--with {name}=A,B`"),
                    false => did_you_mean(name, choices),
                };
                return Err(Diagnostic::error(format!(
                    "`{name}` is not an input, and no input is tied to it"
                ))
                .hint(hint)
                .into());
            }
        }
        Ok(())
    }

    /// The texts of the files, which a stored result depends on as much as on the table.
    pub(super) fn files(&self) -> impl Iterator<Item = &str> {
        self.ties
            .iter()
            .filter_map(|(_, tie)| if let Tie::File(_, text) = tie { Some(&**text) } else { None })
    }

    /// The arguments that a machine takes, when the variables have these values.
    pub fn at(&self, values: &[u64], machine: &Machine) -> Result<Tied> {
        self.filled(values, machine, "random")
    }

    /// The same, with each random number as large as it could be.
    pub fn largest_at(&self, values: &[u64], machine: &Machine) -> Result<Tied> {
        self.filled(values, machine, "ones")
    }

    /// `numbers` is the generator that stands for `random` ones.
    fn filled(&self, values: &[u64], machine: &Machine, numbers: &str) -> Result<Tied> {
        let mut tied = Tied::default();
        for ((name, _), &value) in self.variables.iter().zip(values) {
            tied.numbers.push((name.clone(), value.into()));
            if takes(machine, name) {
                tied.arguments = tied.arguments.set(name, value);
            }
        }
        for (name, tie) in &self.ties {
            let value = |formula: &Formula| {
                let parameter =
                    |name: &str| machine.signature.numbers.iter().find(|(known, _)| known == name);
                let value =
                    formula.exact(|name| match tied.numbers.iter().find(|(known, _)| known == name) {
                        Some((_, value)) => Some(value.clone()),
                        None => Some(parameter(name)?.1.into()),
                    });
                value.map_err(|error| {
                    Error::invalid(format!("cannot work out `{}` for `{name}`: {error}", formula.text()))
                })
            };
            let values: Vec<BigInt> = tie.formulas().iter().map(value).collect::<Result<_>>()?;
            tied.arguments = match tie {
                _ if !takes(machine, name) => tied.arguments,
                Tie::Number(_) => tied.arguments.set(name, format!("{:#x}", values[0])),
                Tie::Generator(fill, _) => {
                    tied.random.extend((fill == "random").then(|| name.clone()));
                    let is_word = inputs(&[machine])
                        .any(|port| port.name == *name && matches!(port.kind, Type::Word(_)));
                    let fill = if fill == "random" && !is_word { numbers } else { fill };
                    tied.arguments
                        .set(name, values.iter().fold(fill.to_owned(), |text, size| format!("{text}:{size}")))
                }
                Tie::Literal(text) => tied.arguments.set(name, text),
                Tie::File(path, text) => tied.arguments.set_file(name, path, text.clone()),
            };
            if let Tie::Number(_) = tie {
                tied.numbers.extend(values.into_iter().map(|value| (name.clone(), value)));
            }
        }
        Ok(tied)
    }
}

impl Tie {
    fn formulas(&self) -> &[Formula] {
        match self {
            Tie::Number(formula) => std::slice::from_ref(formula),
            Tie::Generator(_, sizes) => sizes,
            Tie::Literal(_) | Tie::File(..) => &[],
        }
    }
}

fn inputs<'a>(machines: &[&'a Machine]) -> impl Iterator<Item = &'a Port> {
    machines.iter().flat_map(|machine| &machine.signature.inputs)
}

fn takes(machine: &Machine, name: &str) -> bool {
    machine.signature.inputs.iter().any(|port| port.name == name) || raw_tape(machine, name).is_some()
}
