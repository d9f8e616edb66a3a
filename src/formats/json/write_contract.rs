//! Writes what a black box or a machine declares about itself.

use super::schema;
use crate::formula::Formula;
use crate::machine::{Claim, Contract, TapeContract, TapeState, TapeType};

/// `None` if there is nothing to say, or the key `computes` says it all.
pub fn of_black_box(of: &Contract) -> Option<schema::Contract> {
    let is_untyped = |tape: &TapeContract| (&tape.before, &tape.after) == (&TapeState::Any, &TapeState::Any);
    let is_empty = of.tapes.iter().all(is_untyped) && of.requirements.is_empty() && !of.is_specified();
    if of.costs.is_empty() && (is_empty || of.as_arithmetic().is_some()) {
        return None;
    }
    let tape = |tape: &TapeContract| schema::TapeContract {
        before: state(&tape.before),
        after: state(&tape.after),
        moving: tape.moving,
    };
    Some(schema::Contract { tapes: of.tapes.iter().map(tape).collect(), ..clauses(of) })
}

pub fn of_machine(of: &Contract) -> Option<schema::Contract> {
    (of.is_specified() || !of.costs.is_empty()).then(|| clauses(of))
}

fn clauses(of: &Contract) -> schema::Contract {
    let claim = |claim: &Claim| {
        let (result, indices) = match claim {
            Claim::Defines { tape, indices, .. } => (Some(*tape), indices.clone()),
            Claim::Holds(_) => (None, Vec::new()),
        };
        schema::Claim { result, indices, formula: text(&claim.clause().formula) }
    };
    schema::Contract {
        bundled: of.is_bundled,
        tapes: Vec::new(),
        numbers: of
            .numbers
            .iter()
            .map(|(name, value)| schema::Named { name: name.clone(), value: *value })
            .collect(),
        requires: of.requirements.iter().map(|clause| text(&clause.formula)).collect(),
        computes: of.computes.iter().map(claim).collect(),
        reference: of.reference,
        costs: of.costs.iter().map(|cost| text(&cost.clause().formula)).collect(),
    }
}

fn state(of: &TapeState) -> schema::TapeState {
    match of {
        TapeState::Any => schema::TapeState::Any,
        TapeState::Blank => schema::TapeState::Blank,
        TapeState::Start => schema::TapeState::Start,
        TapeState::Inside => schema::TapeState::Inside,
        TapeState::End => schema::TapeState::End,
        TapeState::Holds(held) => schema::TapeState::Holds(kind(held)),
        TapeState::Like(tape) => schema::TapeState::Like(*tape),
    }
}

fn kind(of: &TapeType) -> schema::TapeType {
    match of {
        TapeType::Nat => schema::TapeType::Nat,
        TapeType::Int => schema::TapeType::Int,
        TapeType::Ruler => schema::TapeType::Ruler,
        TapeType::Bits(width) => schema::TapeType::Bits { width: width.as_ref().map(text) },
        TapeType::Complex(precision) => schema::TapeType::Complex { precision: precision.as_ref().map(text) },
        TapeType::Array { shape, entry } => {
            schema::TapeType::Array { shape: shape.iter().map(text).collect(), entry: Box::new(kind(entry)) }
        }
        TapeType::List(entry) => schema::TapeType::List { entry: Box::new(kind(entry)) },
        TapeType::Word(symbols) => schema::TapeType::Word { symbols: symbols.clone() },
    }
}

fn text(formula: &Formula) -> String {
    formula.text().to_owned()
}
