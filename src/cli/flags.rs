//! The arguments that several subcommands share.

use std::path::Path;

use super::{console, files};
use crate::compile::CompileOptions;
use crate::error::{Error, Result};
use crate::machine::Machine;
use crate::run::{Engine, RunOptions};
use crate::values::{Arguments, Binding, Dropped, natural};

// These structs have no doc comments, which clap would take for a subcommand's own.

#[derive(Debug, Clone, clap::Args)]
pub struct CompileFlags {
    /// Sets a compile-time parameter: a procedure (M=karatsuba, M=mine.tm) or a number (L=3)
    #[arg(long, value_name = "PARAM=CHOICE", value_parser = pair)]
    pub with: Vec<(String, String)>,
    /// The most states that the compiler may build
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Limits")]
    #[arg(default_value_t = CompileOptions::default().max_states as u64)]
    pub max_states: u64,
    /// The most rules that the compiler may build
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Limits")]
    #[arg(default_value_t = CompileOptions::default().max_rules as u64)]
    pub max_rules: u64,
}

impl CompileFlags {
    pub fn options(&self) -> CompileOptions {
        CompileOptions {
            with: self.with.clone(),
            max_states: self.max_states.try_into().unwrap_or(usize::MAX),
            max_rules: self.max_rules.try_into().unwrap_or(usize::MAX),
            ..CompileOptions::default()
        }
    }

    /// With a row of the ledger for each name such as `T.M` that has an oracle or a cost.
    pub fn options_for(&self, run: &RunFlags) -> CompileOptions {
        let named = run.oracle.iter().chain(run.cost.iter().map(|(name, _)| name));
        CompileOptions { rows: named.filter(|name| name.contains('.')).cloned().collect(), ..self.options() }
    }
}

#[derive(Debug, Clone, clap::Args)]
pub struct RunFlags {
    /// Has the host answer the calls to a parameter, in no steps
    #[arg(long, value_name = "PARAM", value_delimiter = ',')]
    pub oracle: Vec<String>,
    /// Charges each call a formula in its operand size m, apart from the real steps: 'M=m*lg(m)'
    #[arg(long, value_name = "PARAM=FORMULA", value_parser = pair)]
    pub cost: Vec<(String, String)>,
    /// Both engines give the same tapes and counts
    #[arg(long, default_value = "fast", value_parser = ["fast", "plain"])]
    pub engine: String,
    /// Stops after this many steps, such as 1000000 or 1e9
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Limits")]
    pub max_steps: Option<u64>,
    /// Stops once the tapes hold this much, at a byte a cell: 500M, 4G
    #[arg(long, value_name = "BYTES", value_parser = bytes, default_value = "1G", help_heading = "Limits")]
    pub max_memory: u64,
}

impl RunFlags {
    pub fn options(&self) -> RunOptions {
        RunOptions {
            engine: if self.engine == "plain" { Engine::Plain } else { Engine::Fast },
            max_steps: self.max_steps,
            max_memory: self.max_memory,
            oracles: self.oracle.clone(),
            costs: self.cost.clone(),
            ..RunOptions::default()
        }
    }
}

#[derive(Debug, Clone, clap::Args)]
pub struct InputFlags {
    /// Inputs: 123, 0xff, -5, [[1,2],[3,4]], a word, @FILE, @-, random, ones or zeros.
    /// With none, the program's example is used
    #[arg(value_name = "NAME=VALUE", value_parser = pair)]
    pub values: Vec<(String, String)>,
    /// The seed for `random` values
    #[arg(long, value_name = "N", value_parser = count, default_value = "0")]
    pub seed: u64,
}

impl InputFlags {
    /// The values, with any files read.
    pub fn arguments(&self) -> Result<Arguments> {
        if self.values.iter().filter(|(_, value)| is_standard_input(value)).count() > 1 {
            return Err(Error::invalid("only one value can come from standard input"));
        }
        self.values.iter().try_fold(Arguments::new().seed(self.seed), with_value)
    }

    /// Reads any files, binds the values to the machine's inputs, and prints the notes.
    pub fn bind<'m>(&self, machine: &'m Machine) -> Result<Binding<'m>> {
        let binding: Binding = self.arguments()?.bind(machine)?;
        if binding.is_example {
            console::note("no inputs were given, so the program's example is used");
        }
        binding.notes.iter().for_each(console::tell);
        Ok(binding)
    }
}

fn with_value(arguments: Arguments, (name, value): &(String, String)) -> Result<Arguments> {
    let Some(file) = value.strip_prefix('@') else { return Ok(arguments.set(name, value)) };
    let path = Dropped::split(file).0;
    let shown = files::name(Path::new(path)) + &file[path.len()..];
    Ok(arguments.set_file(name, &shown, files::read_value(file)?))
}

/// Whether a value is `@-`, with or without labels to drop.
pub fn is_standard_input(value: &str) -> bool {
    Dropped::split(value).0 == "@-"
}

pub fn pair(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((name, value)) if !name.trim().is_empty() => Ok((name.trim().to_owned(), value.to_owned())),
        _ => Err("expected a name, `=` and a value, with no spaces between them unless all is in quotes"
            .to_owned()),
    }
}

pub fn count(text: &str) -> Result<u64, String> {
    natural(text).ok_or_else(|| "expected a whole number below 2^64, such as 1000000 or 1e6".to_owned())
}

fn bytes(text: &str) -> Result<u64, String> {
    let upper: String = text.to_uppercase();
    let size: &str = upper.strip_suffix("IB").or_else(|| upper.strip_suffix('B')).unwrap_or(&upper);
    let units = [('K', 10), ('M', 20), ('G', 30), ('T', 40)].into_iter();
    let (digits, shift): (&str, u32) =
        units.filter_map(|(unit, shift)| Some((size.strip_suffix(unit)?, shift))).next().unwrap_or((size, 0));
    let total: Option<u64> = natural(digits.trim()).and_then(|number| number.checked_mul(1 << shift));
    total.ok_or_else(|| "expected a whole number of bytes, such as 1000000, 500M or 4G".to_owned())
}
