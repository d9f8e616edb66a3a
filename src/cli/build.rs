//! `tmc build`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use clap::builder::PossibleValue;

use super::exit::Exit;
use super::program::ProgramFlags;
use super::{console, files, report};
use crate::error::{Diagnostic, Result};
use crate::formats::{self, Format, Written};
use crate::machine::{Machine, Port, Symbol, TapeId};
use crate::transform::{to_one_tape, to_two_symbols};
use crate::values::{Arguments, Binding};

const EXAMPLES: &str = "\
Examples:
  tmc build multiply -o multiply.json
  tmc build increment --format text
  tmc build multiply --format table -o multiply.table
  tmc build multiply --procedure schoolbook -o schoolbook.dot
  tmc build multiply --tapes 1 --format morphett -o multiply.txt
  tmc build multiply --tapes 1 --symbols 2 -o binary.json
  tmc build 1RB1LB_1LA1RZ -o beaver.jff";

/// Writes a machine's table: as a machine file, as text, as a picture, or for another simulator
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    program: ProgramFlags,
    /// What to write. Without it, the extension of FILE decides, or else it is json
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    format: Option<Output>,
    /// Lowers the machine to one tape first
    #[arg(long, value_name = "1", value_parser = one)]
    tapes: Option<u8>,
    /// Lowers the machine to two symbols first, after any `--tapes 1`
    #[arg(long, value_name = "2", value_parser = two)]
    symbols: Option<u8>,
    /// Draws only this procedure, as dot
    #[arg(long, value_name = "NAME", conflicts_with_all = ["tapes", "symbols"])]
    procedure: Option<String>,
    /// The file to write, in place of standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
}

#[derive(Clone, Copy, PartialEq)]
enum Output {
    Machine(Format),
    TuringMachineIoDocument,
    Text,
    Table,
    Summary,
    Dot,
}

impl ValueEnum for Output {
    fn value_variants<'a>() -> &'a [Output] {
        &[
            Output::Machine(Format::Json),
            Output::Text,
            Output::Table,
            Output::Summary,
            Output::Dot,
            Output::Machine(Format::Bbchallenge),
            Output::Machine(Format::Morphett),
            Output::Machine(Format::TuringMachineIo),
            Output::TuringMachineIoDocument,
            Output::Machine(Format::TuringMachineSimulator),
            Output::Machine(Format::Jflap),
        ]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Output::Machine(format) => format.to_possible_value(),
            Output::TuringMachineIoDocument => Some(
                PossibleValue::new("turingmachine-io-document")
                    .help("The same, as a file for the site to import"),
            ),
            Output::Text => Some(PossibleValue::new("text").help("A table to read, with source lines")),
            Output::Table => Some(PossibleValue::new("table").help("The same without them, for snapshots")),
            Output::Summary => Some(PossibleValue::new("summary").help("Sizes, and a digest of that table")),
            Output::Dot => Some(PossibleValue::new("dot").alias("graphviz").help("A graph for Graphviz")),
        }
    }
}

fn one(text: &str) -> Result<u8, &'static str> {
    if text == "1" { Ok(1) } else { Err("a machine can be lowered only to 1 tape") }
}

fn two(text: &str) -> Result<u8, &'static str> {
    if text == "2" { Ok(2) } else { Err("a machine can be lowered only to 2 symbols") }
}

impl Args {
    pub(super) fn execute(self) -> Result<Exit> {
        let output: Output = self.output_kind()?;
        self.program.check_not_program(&self.output)?;
        files::check_writable(&self.output)?;
        let mut machine: Machine = self.program.machine()?;
        let is_lowered = self.tapes.is_some() || self.symbols.is_some();
        if is_lowered
            || !matches!(
                output,
                Output::Machine(Format::Json) | Output::Text | Output::Table | Output::Summary
            )
        {
            formats::require_deterministic(&machine)?;
        }
        if self.tapes.is_some() && machine.tape_count() > 1 {
            machine = to_one_tape(&machine)?;
            console::note(layout(&machine));
        }
        if self.symbols.is_some() && machine.alphabet.len() > 2 {
            machine = to_two_symbols(&machine)?;
            let code = formats::text::encoding(&machine).unwrap_or_default();
            console::note(format!("each symbol is now a block of cells: {code}"));
        }
        let written: Written = match output {
            Output::Machine(format) => formats::write(&machine, format, &example(&machine))?,
            Output::TuringMachineIoDocument => {
                let inner = formats::write(&machine, Format::TuringMachineIo, &example(&machine))?;
                Written { text: formats::turingmachine_io_document(&machine.name, &inner.text), ..inner }
            }
            Output::Text => Written { text: formats::text::write(&machine), notes: Vec::new() },
            Output::Table => Written { text: machine.to_table(), notes: Vec::new() },
            Output::Summary => Written { text: machine.to_summary(), notes: Vec::new() },
            Output::Dot => formats::dot::write(&machine, self.procedure.as_deref())?,
        };
        written.notes.iter().for_each(console::tell);
        files::write(&self.output, written.text)?;
        if self.output != Path::new("-") {
            self.caveat(output).iter().for_each(console::tell);
            console::note(format!(
                "wrote {} from a machine of {}",
                files::name(&self.output),
                report::size(&machine)
            ));
        }
        Ok(Exit::Success)
    }

    fn extension(&self) -> String {
        self.output.extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// How the file differs from what its name leads one to expect.
    fn caveat(&self, output: Output) -> Option<Diagnostic> {
        let name = files::name(&self.output);
        if output == Output::Machine(Format::TuringMachineIo) {
            let note =
                Diagnostic::note(format!("{name} is text to paste into the editor of turingmachine.io"));
            return Some(
                note.hint("`--format turingmachine-io-document` writes a file that the site can import"),
            );
        }
        let content = match (output, self.extension().as_str()) {
            _ if self.format.is_some() => return None,
            (_, "" | "json" | "dot" | "gv" | "jff") => return None,
            (Output::Dot, _) => "DOT",
            _ => "JSON",
        };
        let note = Diagnostic::note(format!("the content of {name} is {content}, whatever its name says"));
        Some(note.hint(
            "`--format` chooses the content. For a picture, write a .dot file and run `dot -Tsvg` on it",
        ))
    }

    fn output_kind(&self) -> Result<Output> {
        let extension: String = self.extension();
        if extension == "tm" && self.format.is_none() {
            let title = format!(
                "{} is the name of a source, so a table is not written there",
                files::name(&self.output)
            );
            return Err(Diagnostic::error(title).hint("end the name in .json").into());
        }
        let output: Output = self.format.unwrap_or(match extension.as_str() {
            "json" => Output::Machine(Format::Json),
            "dot" | "gv" => Output::Dot,
            "yaml" | "yml" => Output::Machine(Format::TuringMachineIo),
            "jff" => Output::Machine(Format::Jflap),
            _ if self.procedure.is_some() => Output::Dot,
            _ => Output::Machine(Format::Json),
        });
        if self.procedure.is_some() && output != Output::Dot {
            return Err(Diagnostic::error("`--procedure` is only for pictures")
                .hint("add `--format dot`")
                .into());
        }
        Ok(output)
    }
}

/// How a lowered machine takes its inputs and leaves its outputs.
fn layout(machine: &Machine) -> String {
    let separator: &str =
        machine.signature.conventions.separator.map_or("", |s| &machine.alphabet[s.index()]);
    let row =
        |ports: &[Port]| ports.iter().map(|port| port.name.as_str()).collect::<Vec<&str>>().join(separator);
    let start: String = format!("the one tape starts with `{}`", row(&machine.signature.inputs));
    match &machine.signature.outputs[..] {
        [] => format!("{start} and ends with the tapes interleaved; it takes many more steps"),
        outputs => format!("{start} and ends with `{}`; it takes many more steps", row(outputs)),
    }
}

/// The first tape's word in the machine's example, if the head starts on its first symbol.
fn example(machine: &Machine) -> Vec<Symbol> {
    let is_plain = |binding: &Binding| {
        binding.inputs().head(TapeId(0)) == 0 && binding.machine().alphabet == machine.alphabet
    };
    let binding: Option<Binding> = Arguments::new().bind(machine).ok().filter(is_plain);
    binding.map_or(Vec::new(), |binding| binding.inputs().word(TapeId(0)).to_vec())
}
