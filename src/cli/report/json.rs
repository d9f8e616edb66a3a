//! The line of `run --json`. Its keys are permanent: add to them, and change none.

use std::ops::Range;

use serde_json::{Map, Value as Json, json};

use super::values::{around_head, marks, most_cells};
use super::verdict::verdict;
use crate::error::{Diagnostic, Error};
use crate::machine::{Machine, Type};
use crate::run::{LedgerRow, Limit, Outcome, Status, Tape};
use crate::values::{Binding, Value, decoded, json_integer, word};

/// Numbers here are decimal, and one this long takes seconds to convert.
const MOST_BITS: u64 = 1 << 24;

/// The outputs that the line has room for, and the error for the first that it leaves out.
#[derive(Default)]
pub struct Fitting<'a> {
    outputs: Vec<&'a (String, Value)>,
    pub too_long: Option<Error>,
}

impl Fitting<'_> {
    /// It goes through every number, so it is worth doing only once.
    pub fn of(outputs: &[(String, Value)]) -> Fitting<'_> {
        let (outputs, rest): (Vec<_>, Vec<_>) =
            outputs.iter().partition(|(_, value)| value.bits() <= MOST_BITS);
        let too_long: Option<Error> = rest.first().map(|(name, _)| {
            Diagnostic::error(format!(
                "the output `{name}` is past the limit of {MOST_BITS} bits for a number in JSON"
            ))
            .hint("without `--json`, or with `-o FILE`, it is written in hexadecimal")
            .into_limit()
        });
        Fitting { outputs, too_long }
    }
}

/// `more` are further keys, for the end of the line.
pub fn json(
    binding: &Binding,
    outcome: &Outcome,
    fitting: &Fitting,
    show_tapes: bool,
    more: Vec<(&str, Json)>,
) -> String {
    let mut keys: Map<String, Json> = keys(binding, outcome, show_tapes);
    keys.extend(
        fitting
            .too_long
            .as_ref()
            .map(|error| ("error".to_owned(), error.diagnostics[0].title.as_str().into())),
    );

    keys.extend(more.into_iter().map(|(key, value)| (key.to_owned(), value)));
    let texts = keys.iter().map(|(key, value)| match key.as_str() {
        "outputs" => {
            (key, object_text(fitting.outputs.iter().map(|(name, value)| (name, value.to_json(true)))))
        }
        _ => (key, value.to_string()),
    });
    object_text(texts) + "\n"
}

fn object_text<'a>(members: impl Iterator<Item = (&'a String, String)>) -> String {
    let members: Vec<String> =
        members.map(|(key, text)| format!("{}:{text}", Json::from(key.as_str()))).collect();
    format!("{{{}}}", members.join(","))
}

/// Every key in its place, with no value yet for `outputs`.
fn keys(binding: &Binding, outcome: &Outcome, show_tapes: bool) -> Map<String, Json> {
    let machine: &Machine = binding.machine();
    let object =
        |pairs: &mut dyn Iterator<Item = (String, Json)>| Json::Object(pairs.collect::<Map<String, Json>>());
    let rows = outcome.ledger.iter().zip(&machine.signature.black_boxes);
    let naturals = machine.signature.inputs.iter().filter(|port| port.kind == Type::Nat);
    let sizes = naturals.filter_map(|port| Some((port.name.clone(), binding.size(&port.name)?)));
    let mut line: Json = json!({
        "status": outcome.status.name(),
        "state": outcome.state,
        "verdict": verdict(machine, outcome),
        "steps": json_integer(outcome.steps),
        "steps_outside": json_integer(outcome.steps_outside),
        "cells": json_integer(outcome.cells),
        "outputs": null,
        "machine": {"states": machine.state_count(), "tapes": machine.tape_count(), "rules": machine.rule_count()},
        "ledger": object(&mut rows.map(|(row, black_box)| (row.name.clone(), ledger_row(row, &black_box.choice)))),
        "oracles": outcome.ledger.iter().filter(|row| row.oracle).map(|row| row.name.as_str()).collect::<Json>(),
        "inputs": object(&mut sizes.filter(|(_, size)| size.bits() <= MOST_BITS).map(|(name, size)| (name, json_integer(size)))),
        "example": binding.is_example,
    });
    if let Status::Limit(limit) = outcome.status {
        line["limit"] = match limit {
            Limit::Steps => "steps",
            Limit::Memory | Limit::SystemMemory => "memory",
            Limit::CallDepth => "call_depth",
            Limit::Repeats { .. } => "repeats",
        }
        .into();
    }
    if let Some(site) = outcome.site.filter(|_| !matches!(outcome.status, Status::Halted | Status::Rejected))
    {
        line["place"] = machine.places.describe(site).into();
    }
    if show_tapes {
        let most: usize = most_cells(outcome);
        line["marks"] = marks(&outcome.tapes[0]).into();
        line["tapes"] = machine
            .tapes
            .iter()
            .zip(&outcome.tapes)
            .map(|(name, each)| tape(machine, name, each, most))
            .collect();
    }
    line.as_object_mut().map(std::mem::take).unwrap_or_default()
}

fn ledger_row(row: &LedgerRow, choice: &str) -> Json {
    let mut object: Json = json!({
        "calls": json_integer(row.calls),
        "steps": json_integer(row.steps),
        "max_bits": json_integer(row.max_bits),
        "oracle": row.oracle,
        "choice": choice,
        "sizes": row.sizes.iter().map(|(&bits, &calls)| json!([bits, json_integer(calls)])).collect::<Json>(),
    });
    if let Some(charge) = &row.charge {
        object["cost"] = charge.formula.as_str().into();
        object["charged"] = charge.total.into();
    }
    object
}

fn tape(machine: &Machine, name: &str, tape: &Tape, most: usize) -> Json {
    let (first, cells): (i64, &[u8]) = tape.content();
    let shown: Range<usize> = around_head(tape, most);
    let content: String = word::spell(machine, &cells[shown.clone()]);
    let mut object: Json = json!({"name": name, "content": content, "first": first + shown.start as i64, "head": tape.head(), "marks": marks(tape)});
    if shown.len() < cells.len() {
        object["cut"] = true.into();
    } else if let Some(symbols) = decoded(machine, tape) {
        object["decoded"] = symbols.into();
    }
    object
}
