//! The points of a sweep, and how to run one.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::range::{MAX_POINTS, MAX_SIZE};
use super::record::{FORMAT, Record, Series, VERSION};
use super::ties::{Tied, Ties};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::machine::{Machine, Type};
use crate::measure::counts::{Count, Counts};
use crate::run::{RunOptions, Session};
use crate::values::Binding;

/// One program under one set of `--with` choices.
pub struct Variant {
    pub machine: Machine,
    pub with: Vec<(String, String)>,
    pub options: RunOptions,
    pub checked: bool,
}

/// How the run of a point ended.
pub struct Ending {
    /// As in a [`Record`].
    pub status: &'static str,
    pub counts: Counts,
    pub error: Option<String>,
}

impl Ending {
    pub fn new(status: &'static str, counts: Counts) -> Ending {
        Ending { status, counts, error: None }
    }
}

pub struct Plan<'a> {
    /// Curve by curve, each in ascending size.
    pub points: Vec<Point<'a>>,
}

pub struct Point<'a> {
    variant: &'a Variant,
    ties: &'a Ties,
    /// One for each of the ties' variables.
    values: Vec<u64>,
    series: Series,
}

impl<'a> Plan<'a> {
    pub fn new(variants: &'a [Variant], ties: &'a Ties, seed: u64, label: Option<&str>) -> Result<Plan<'a>> {
        let lengths = ties.variables.iter().map(|(_, values)| values.len());
        if lengths.fold(variants.len(), usize::saturating_mul) > MAX_POINTS {
            let title = format!("the sweep is past the limit of {MAX_POINTS} points");
            return Err(Diagnostic::error(title).into_limit());
        }
        let mut settings: Vec<Vec<u64>> = vec![Vec::new()];
        for (_, values) in ties.variables.iter().rev() {
            settings = settings
                .iter()
                .flat_map(|later| values.iter().map(move |&value| [&[value], &later[..]].concat()))
                .collect();
        }
        let mut points: Vec<Point> = Vec::new();
        for variant in variants {
            // This refuses an oracle or a cost that the machine cannot have.
            Session::new(&variant.machine, &Default::default(), &variant.options)?;
            let shared: Series = series(variant, ties, seed, label);
            for values in &settings {
                let mut series: Series = shared.clone();
                let further = ties.variables.iter().zip(values).skip(1);
                series.inputs.extend(further.map(|((name, _), value)| (name.clone(), value.to_string())));
                points.push(Point { variant, ties, values: values.clone(), series });
            }
        }
        Ok(Plan { points })
    }

    /// The names that formulas over the results will be able to use.
    pub fn names(variants: &[Variant], ties: &Ties) -> Vec<String> {
        let mut names: Vec<String> =
            ties.numbers().chain(["steps", "steps_outside", "cells"]).map(str::to_owned).collect();
        for Variant { machine, options, .. } in variants {
            names.extend(size_names(machine));
            for black_box in &machine.signature.black_boxes {
                names.extend(
                    ["calls", "steps", "max_bits", "outside"]
                        .map(|measure| format!("{measure}({})", black_box.name)),
                );
            }
            names.extend(options.costs.iter().map(|(name, _)| format!("charged({name})")));
        }
        names
    }
}

fn series(variant: &Variant, ties: &Ties, seed: u64, label: Option<&str>) -> Series {
    let mut oracles: Vec<String> = variant.options.oracles.clone();
    oracles.sort_unstable();
    oracles.dedup();
    // FNV-1a, since a stored hash must not change with the version of Rust or of a crate.
    let table: String = variant.machine.to_json();
    let bytes = table.bytes().chain(ties.files().flat_map(str::bytes));
    let hash: u64 = bytes
        .fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    Series {
        program: variant.machine.name.clone(),
        label: label.map(str::to_owned),
        with: variant.with.iter().cloned().collect(),
        oracles,
        costs: variant.options.costs.iter().cloned().collect(),
        inputs: ties.written.clone(),
        seed: Count(seed),
        fingerprint: format!("{hash:016x}"),
        variable: ties.variables[0].0.clone(),
        checked: variant.checked,
    }
}

fn size_names(machine: &Machine) -> impl Iterator<Item = String> {
    let ports = || machine.signature.inputs.iter();
    let naturals = ports().filter(|port| port.kind == Type::Nat).map(|port| port.name.clone());
    let numbers = machine.signature.numbers.iter().map(|(name, _)| name.clone());
    naturals.chain(numbers).chain(ports().map(|port| format!("len({})", port.name)))
}

impl<'a> Point<'a> {
    pub fn size(&self) -> u64 {
        self.values[0]
    }

    /// Such as `multiply M=karatsuba n=64`.
    pub fn describe(&self) -> String {
        let with = self.variant.with.iter().map(|(name, choice)| format!(" {name}={choice}"));
        let values =
            self.ties.variables.iter().zip(&self.values).map(|((name, _), value)| format!(" {name}={value}"));
        self.series.program.clone() + &with.chain(values).collect::<String>()
    }

    /// Refuses inputs that are wrong, and gives their notes. Ones that are only too large pass.
    pub fn check(&self) -> Result<Vec<Diagnostic>> {
        match self.bind(&mut BTreeMap::new()) {
            Err(error) if error.kind() == ErrorKind::Limit => Ok(Vec::new()),
            bound => bound.map(|binding| binding.notes).map_err(|error| self.at(error)),
        }
    }

    /// Whether a stored result is what running this point would give.
    pub fn is_answered_by(&self, record: &Record) -> bool {
        let final_status: bool = match record.status.as_str() {
            "limit" => record.limits == Some(self.limits()),
            status => status != "error" && !record.is_faulty(),
        };
        record.size == self.size() && final_status && record.series == self.series
    }

    /// Has `run` run the point. Gives the record, and the error that kept the machine from running on.
    pub fn record(&self, run: impl FnOnce(&Binding, &Variant) -> Result<Ending>) -> (Record, Option<Error>) {
        let mut sizes: BTreeMap<String, BigInt> = BTreeMap::new();
        let (ending, error) = match self.bind(&mut sizes).and_then(|binding| run(&binding, self.variant)) {
            Ok(ending) => (ending, None),
            Err(error) => {
                let status = if error.kind() == ErrorKind::Limit { "limit" } else { "error" };
                (Ending::new(status, Counts::default()), Some(self.at(error)))
            }
        };
        let small = |size: &BigInt| i64::try_from(size).ok().filter(|size| size.unsigned_abs() <= MAX_SIZE);
        let record: Record = Record {
            format: FORMAT.to_owned(),
            version: VERSION,
            series: self.series.clone(),
            size: self.size(),
            status: ending.status.to_owned(),
            error: ending.error,
            limits: (ending.status == "limit").then(|| self.limits()),
            counts: ending.counts,
            sizes: sizes.into_iter().filter_map(|(name, size)| Some((name, small(&size)?))).collect(),
        };
        (record, error)
    }

    fn bind(&self, sizes: &mut BTreeMap<String, BigInt>) -> Result<Binding<'a>> {
        let machine: &'a Machine = &self.variant.machine;
        let Tied { arguments, numbers, .. } = self.ties.at(&self.values, machine)?;
        sizes.extend(numbers);
        let binding: Binding = arguments.seed(self.series.seed.0).bind(machine)?;
        if binding.is_example {
            return Err(Error::invalid(format!(
                "none of the sweep's names is an input of `{}`",
                machine.name
            )));
        }
        for (name, size) in size_names(machine).filter_map(|name| Some((name.clone(), binding.size(&name)?)))
        {
            sizes.entry(name).or_insert(size);
        }
        Ok(binding)
    }

    fn limits(&self) -> String {
        let options: &RunOptions = &self.variant.options;
        let steps: String =
            options.max_steps.map_or_else(String::new, |steps| format!("--max-steps {steps} "));
        format!("{steps}--max-memory {}", options.max_memory)
    }

    fn at(&self, mut error: Error) -> Error {
        error.diagnostics[0].title.insert_str(0, &format!("at {}: ", self.describe()));
        error
    }
}
