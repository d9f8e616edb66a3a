//! Reads what a black box or a machine declares about itself.

use super::check::{Checked, at, each, fault, few, in_range, parsed};
use super::schema;
use crate::formula::Formula;
use crate::machine::{
    Claim, Clause, Contract, Cost, Machine, Role, Signature, TapeContract, TapeState, TapeType,
};

/// Parses a size in a type.
type Sizer<'a> = &'a dyn Fn(&str) -> Checked<Formula>;

pub fn of_black_box(of: &schema::Contract, names: &[String], references: &[Machine]) -> Checked<Contract> {
    if of.tapes.len() != names.len() {
        return at(
            "tapes",
            fault(format!("there are {} parameters, but {} tapes", names.len(), of.tapes.len())),
        );
    }
    let tapes = |size: Sizer| {
        each("tapes", of.tapes.iter().zip(names), |(tape, name)| {
            Ok(TapeContract {
                name: name.clone(),
                before: at("before", state(&tape.before, names.len(), size))?,
                after: at("after", state(&tape.after, names.len(), size))?,
                moving: tape.moving,
            })
        })
    };
    // What a size may mention depends on the types, so they are first read without their sizes.
    let outline = tapes(&|_| parsed(Formula::parse("0", &[])))?;
    let mut contract = Contract { tapes: outline, numbers: numbers(of)?, ..Contract::default() };
    let scope = contract.scope(Role::Size);
    contract.tapes = tapes(&|text| parsed(Formula::parse_in(text, &scope)))?;
    with_clauses(contract, of, &[], references)
}

pub fn of_machine(
    of: &schema::Contract,
    signature: &Signature,
    alphabet: &[String],
    references: &[Machine],
) -> Checked<Contract> {
    if signature.conventions.separator.is_some() || signature.conventions.encoded_alphabet.is_some() {
        return fault("a machine with a contract has each value on a plain tape of its own");
    }
    let given: Vec<&str> = signature.black_boxes.iter().map(|black_box| black_box.name.as_str()).collect();
    let contract = Contract { numbers: numbers(of)?, ..Contract::of_ports(signature, alphabet) };
    with_clauses(contract, of, &given, references)
}

fn numbers(of: &schema::Contract) -> Checked<Vec<(String, i64)>> {
    few("numbers", of.numbers.len())?;
    Ok(of.numbers.iter().map(|number| (number.name.clone(), number.value)).collect())
}

fn with_clauses(
    contract: Contract,
    of: &schema::Contract,
    given: &[&str],
    references: &[Machine],
) -> Checked<Contract> {
    few("requires", of.requires.len())
        .and(few("computes", of.computes.len()))
        .and(few("costs", of.costs.len()))?;
    let clause =
        |text: &str, role: Role| Ok(Clause { formula: parsed(contract.formula(text, role))?, source: None });
    let claim = |claim: &schema::Claim| {
        let Some(result) = claim.result else {
            return at("formula", clause(&claim.formula, Role::Holds)).map(Claim::Holds);
        };
        let (tape, indices) =
            (at("result", in_range("tape", result, contract.tapes.len()))?, claim.indices.clone());
        few("indices", indices.len())?;
        let value = at("formula", clause(&claim.formula, Role::Defines { tape, indices: &indices }))?;
        Ok(Claim::Defines { tape, indices, value })
    };
    let reference = |index: usize| {
        let (has, needs) =
            (references[in_range("reference", index, references.len())?].tape_count(), contract.tapes.len());
        if has < needs {
            fault(format!("reference {index} has {has} tapes, but needs {needs}"))
        } else {
            Ok(index)
        }
    };
    Ok(Contract {
        requirements: each("requires", &of.requires, |text| clause(text, Role::Require))?,
        computes: each("computes", &of.computes, claim)?,
        reference: at("reference", of.reference.map(reference).transpose())?,
        costs: each("costs", &of.costs, |text| clause(text, Role::Cost { given }).map(Cost::new))?,
        is_bundled: of.bundled,
        ..contract
    })
}

fn state(of: &schema::TapeState, tapes: usize, size: Sizer) -> Checked<TapeState> {
    Ok(match of {
        schema::TapeState::Any => TapeState::Any,
        schema::TapeState::Blank => TapeState::Blank,
        schema::TapeState::Start => TapeState::Start,
        schema::TapeState::Inside => TapeState::Inside,
        schema::TapeState::End => TapeState::End,
        schema::TapeState::Holds(held) => TapeState::Holds(at("holds", kind(held, size))?),
        schema::TapeState::Like(tape) => TapeState::Like(at("like", in_range("tape", *tape, tapes))?),
    })
}

fn kind(of: &schema::TapeType, size: Sizer) -> Checked<TapeType> {
    let open_size = |key: &'static str, text: &Option<String>| at(key, text.as_deref().map(size).transpose());
    let entry = |entry: &schema::TapeType| match entry {
        schema::TapeType::Array { .. } | schema::TapeType::List { .. } => {
            at("entry", fault("an entry cannot be a list or an array"))
        }
        single => at("entry", kind(single, size)).map(Box::new),
    };
    Ok(match of {
        schema::TapeType::Nat => TapeType::Nat,
        schema::TapeType::Int => TapeType::Int,
        schema::TapeType::Ruler => TapeType::Ruler,
        schema::TapeType::Bits { width } => TapeType::Bits(open_size("width", width)?),
        schema::TapeType::Complex { precision } => TapeType::Complex(open_size("precision", precision)?),
        schema::TapeType::Array { shape, .. } if !(1..=32).contains(&shape.len()) => {
            return at("shape", fault("an array has 1 to 32 dimensions"));
        }
        schema::TapeType::Array { shape, entry: of } => {
            TapeType::Array { shape: each("shape", shape, |length| size(length))?, entry: entry(of)? }
        }
        schema::TapeType::List { entry: of } => TapeType::List(entry(of)?),
        schema::TapeType::Word { symbols } => TapeType::Word(symbols.clone()),
    })
}
