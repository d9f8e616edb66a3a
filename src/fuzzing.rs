//! What the targets in .ci/fuzz do with a text. It is here because most parsers are private to the crate.
//!
//! Each may refuse its text, in a message that can be shown. A panic or a hang is a finding.

use std::sync::LazyLock;

use clap::ValueEnum;
use num_bigint::BigInt;

use crate::error::{Error, Result};
use crate::formats::{self, Format};
use crate::formula::Formula;
use crate::source::SourceFile;
use crate::transform::to_two_symbols;
use crate::values::binary_as_text;
use crate::{Arguments, CompileOptions, Engine, Machine, Program, RunOptions, compile, syntax};

/// Formats and compiles a source. A formatted source is a fixed point.
pub fn source(text: &str) {
    match syntax::format(&SourceFile::new("a.tm", text)) {
        Ok(once) => assert_eq!(syntax::format(&SourceFile::new("a.tm", once.as_str())).unwrap(), once),
        Err(error) => assert!(!error.to_string().contains("bug in tmc"), "{error}"),
    }
    let Some(program) = shown(Program::from_source(text)) else { return };
    program.warnings().iter().for_each(|warning| drop(warning.render(false)));
    let checked: bool = text.len().is_multiple_of(2);
    let options: CompileOptions =
        CompileOptions { checked, max_states: 300, max_rules: 2_000, ..CompileOptions::default() };
    shown(compile(&program, &options)).inspect(run_briefly);
}

/// Parses a formula. Where both of its exact evaluations give an answer, they agree.
pub fn formula(text: &str) {
    let parsed = Formula::parse_argument("a formula", text, &["m", "n", "len(x)"]);
    let Some(formula) = shown(parsed.map_err(Error::from)) else { return };
    for value in [0, 1, 1000, -3, i128::from(i64::MAX)] {
        let exact = formula.exact(|_| Some(BigInt::from(value)));
        if let (Ok(exact), Some(small)) =
            (exact, formula.small(&vec![0; formula.names().len()]).value(&[value]))
        {
            assert_eq!(exact, BigInt::from(small), "at {value}");
        }
        formula.real(|_| Some(value as f64));
    }
}

/// Reads a text as a value of each type, typed and from a file.
pub fn values(text: &str) {
    static MACHINES: LazyLock<[Machine; 6]> = LazyLock::new(|| {
        let inputs: [&str; 6] = [
            "a: nat",
            "a: int",
            "a: list of int",
            "a: word of bit | 'a'",
            "l: nat = 1, n1: nat, n2: nat, b: nat, a: [l, n1, n2] of bits(b)",
            "p: nat = 8, n: nat, a: [2 * n - 1] of complex(p)",
        ];
        inputs.map(|inputs| {
            let program: Result<Program> = Program::from_source(&format!("machine m {{ input {inputs}; }}"));
            program.and_then(|program| compile(&program, &CompileOptions::default())).unwrap()
        })
    });
    for machine in MACHINES.iter() {
        shown(Arguments::new().set("a", text).bind(machine));
        let file = ["a.csv", "a.txt", "a.txt", "a.txt:drop-row", "a.txt:drop-column"][text.len() % 5];
        shown(Arguments::new().set_file("a", file, text).bind(machine));
    }
}

/// Reads bytes as a NumPy array or a Netpbm picture.
pub fn binary_values(bytes: &[u8]) {
    if let Some(text) = shown(binary_as_text("a", bytes)).flatten() {
        values(&text);
    }
}

/// Reads a machine file. A machine that was read can be run, and written in a form that reads back.
pub fn machine_file(text: &str, format: &str) {
    let format: Format = Format::from_str(format, false).unwrap();
    formats::detect(text);
    let Some(imported) = shown(formats::read("a", text.to_owned(), format)) else {
        return;
    };
    imported.warnings.iter().for_each(|warning| drop(warning.render(false)));
    run_briefly(&imported.machine);
    shown(to_two_symbols(&imported.machine)).inspect(run_briefly);
    for format in [Format::Json, format] {
        let Some(written) = shown(formats::write(&imported.machine, format, &[])) else { continue };
        if let Err(error) = formats::read("b", written.text.clone(), format) {
            panic!("{error}\n{}", written.text);
        }
    }
}

fn run_briefly(machine: &Machine) {
    let options: RunOptions =
        RunOptions { engine: Engine::Plain, max_steps: Some(200), ..RunOptions::default() };
    let Some(binding) = shown(Arguments::new().bind(machine)) else { return };
    shown(binding.run(&options).and_then(|outcome| binding.outputs(&outcome)));
}

/// Drawing a message can panic too, on a place that is not in its file.
fn shown<T>(result: Result<T>) -> Option<T> {
    result.inspect_err(|error| assert!(!error.to_string().is_empty())).ok()
}
