//! Reads the keys of a machine file that describe its inputs, outputs and parameters.

use super::check::{Bounds, Checked, at, distinct, each, fault, few, in_range, parsed};
use super::{read_contract, schema};
use crate::formula::Formula;
use crate::machine::{
    BlackBox, Condition, Contract, Conventions, Machine, Port, Signature, StateId, Symbol, Type,
};

pub fn signature(document: &schema::Document, bounds: &Bounds, references: &[Machine]) -> Checked<Signature> {
    let inputs: &[schema::Port] = values(&document.inputs);
    few("inputs", inputs.len())?;
    few("outputs", values(&document.outputs).len())?;
    few("numbers", document.numbers.len())?;
    few("black_boxes", document.black_boxes.len())?;
    let named = |name: &String| format!("the name `{name}`");
    distinct("numbers", document.numbers.iter().map(|number| &number.name), named)?;
    distinct("black_boxes", document.black_boxes.iter().map(|each| &each.name), named)?;
    distinct("example", document.example.iter().map(|each| &each.name), named)?;

    let sizes = inputs.iter().filter(|port| matches!(port.kind, Some(schema::Type::Nat)));
    let numbers = document.numbers.iter().map(|number| number.name.as_str());
    let lengths: Vec<String> = inputs.iter().map(|port| format!("len({})", port.name)).collect();
    let known: Vec<&str> = numbers
        .chain(sizes.map(|port| port.name.as_str()))
        .chain(lengths.iter().map(String::as_str))
        .collect();
    let condition = |each: &schema::Condition| {
        Ok(Condition {
            formula: at("formula", formula(&each.formula, &known))?,
            message: each.message.clone(),
        })
    };
    let mut reader: Ports = Ports { bounds, known: &known, separator: None };
    let mut signature = Signature {
        summary: document.summary.clone(),
        contract: Contract::default(),
        inputs: reader.list("inputs", &document.inputs)?,
        outputs: reader.list("outputs", &document.outputs)?,
        numbers: document.numbers.iter().map(|each| (each.name.clone(), each.value)).collect(),
        black_boxes: each("black_boxes", &document.black_boxes, |each| black_box(each, references))?,
        requirements: each("requires", &document.requires, condition)?,
        assumptions: each("assumes", &document.assumes, condition)?,
        example: document.example.iter().map(|each| (each.name.clone(), each.value.clone())).collect(),
        conventions: at("conventions", conventions(&document.conventions, reader.separator, bounds))?,
    };
    if let Some(contract) = &document.contract {
        let read = read_contract::of_machine(contract, &signature, &document.alphabet, references);
        signature.contract = at("contract", read)?;
    }
    Ok(signature)
}

/// The ports that stand for one value each.
fn values(ports: &[schema::Port]) -> &[schema::Port] {
    match ports {
        [whole] if !whole.parts.is_empty() => &whole.parts,
        _ => ports,
    }
}

fn formula(text: &str, known: &[&str]) -> Checked<Formula> {
    parsed(Formula::parse(text, known))
}

struct Ports<'a> {
    bounds: &'a Bounds<'a>,
    known: &'a [&'a str],
    separator: Option<Symbol>,
}

impl Ports<'_> {
    fn list(&mut self, key: &'static str, ports: &[schema::Port]) -> Checked<Vec<Port>> {
        distinct(key, values(ports).iter().map(|port| &port.name), |name| format!("the name `{name}`"))?;
        distinct(key, ports.iter().map(|port| port.tape), |tape| format!("tape {tape}"))?;
        let lists: Vec<Vec<Port>> = each(key, ports, |port| match port.parts.is_empty() {
            true => Ok(vec![self.port(port)?]),
            false => self.parts(port),
        })?;
        Ok(lists.concat())
    }

    fn parts(&mut self, whole: &schema::Port) -> Checked<Vec<Port>> {
        at("tape", self.bounds.tape(whole.tape))?;
        let (1, Some(name)) = (self.bounds.tapes, &whole.separator) else {
            return at("parts", fault("`parts` needs a `separator`, and a machine with one tape"));
        };
        let separator: Symbol = at("separator", self.bounds.symbol(name))?;
        if separator == Symbol::BLANK || *self.separator.get_or_insert(separator) != separator {
            return at("separator", fault("inputs and outputs share one separator, which is not the blank"));
        }
        each("parts", &whole.parts, |part| match part.parts.is_empty() {
            true => self.port(part),
            false => at("parts", fault("a part cannot have parts")),
        })
    }

    fn port(&self, port: &schema::Port) -> Checked<Port> {
        let kind: Type = at("type", port.kind.as_ref().map_or(Ok(Type::Word(None)), |of| self.kind(of)))?;
        let default: Checked<Option<Formula>> = match &port.default {
            Some(_) if kind != Type::Nat => fault("only a `nat` can have a default"),
            text => text.as_deref().map(|text| formula(text, self.known)).transpose(),
        };
        let default: Option<Formula> = at("default", default)?;
        Ok(Port { name: port.name.clone(), tape: at("tape", self.bounds.tape(port.tape))?, kind, default })
    }

    fn kind(&self, kind: &schema::Type) -> Checked<Type> {
        Ok(match kind {
            schema::Type::Nat => Type::Nat,
            schema::Type::Int => Type::Int,
            schema::Type::Bits { width } => Type::Bits(at("width", formula(width, self.known))?),
            schema::Type::Complex { precision } => {
                Type::Complex(at("precision", formula(precision, self.known))?)
            }
            schema::Type::Array { shape, .. } if !(1..=32).contains(&shape.len()) => {
                return at("shape", fault("an array has 1 to 32 dimensions"));
            }
            schema::Type::Array { shape, entry } => Type::Array {
                shape: each("shape", shape, |length| formula(length, self.known))?,
                entry: self.entry(entry)?,
            },
            schema::Type::List { entry } => Type::List(self.entry(entry)?),
            schema::Type::Word { symbols: None } => Type::Word(None),
            schema::Type::Word { symbols: Some(names) } => {
                Type::Word(Some(each("symbols", names, |name| self.bounds.symbol(name))?))
            }
        })
    }

    fn entry(&self, entry: &schema::Type) -> Checked<Box<Type>> {
        let kind: Checked<Type> = match entry {
            schema::Type::Array { .. } | schema::Type::List { .. } | schema::Type::Word { .. } => {
                fault("an entry must be a `nat`, an `int`, `bits` or a `complex`")
            }
            _ => self.kind(entry),
        };
        at("entry", kind).map(Box::new)
    }
}

fn black_box(of: &schema::BlackBox, references: &[Machine]) -> Checked<BlackBox> {
    few("parameters", of.parameters.len())?;
    distinct("parameters", &of.parameters, |name| format!("the name `{name}`"))?;
    let computes = |computes: &schema::Computes| {
        let result: usize = at("result", in_range("parameter", computes.result, of.parameters.len()))?;
        let mut operands: Vec<&str> = of.parameters.iter().map(String::as_str).collect();
        operands.remove(result);
        Ok(Contract::arithmetic(
            &of.parameters,
            result,
            at("formula", formula(&computes.formula, &operands))?,
        ))
    };
    let contract = match (&of.contract, &of.computes) {
        (Some(contract), _) => {
            at("contract", read_contract::of_black_box(contract, &of.parameters, references))?
        }
        (None, Some(arithmetic)) => at("computes", computes(arithmetic))?,
        (None, None) => Contract::default(),
    };
    Ok(BlackBox {
        name: of.name.clone(),
        choice: of.choice.clone(),
        parameters: of.parameters.clone(),
        contract,
    })
}

fn conventions(of: &schema::Conventions, separator: Option<Symbol>, bounds: &Bounds) -> Checked<Conventions> {
    let ascending = |states: &Vec<usize>| {
        let mut states: Vec<StateId> = each("accepting", states, |&state| bounds.state(state))?;
        states.sort_unstable();
        Ok(states)
    };
    Ok(Conventions {
        open_alphabet: of.open_alphabet,
        blank_alias: of.blank_alias,
        head_marker: of.head_marker,
        accepting: of.accepting.as_ref().map(ascending).transpose()?,
        separator,
        no_verdicts: of.no_verdicts,
        encoded_alphabet: of.encoded_alphabet.clone(),
    })
}
