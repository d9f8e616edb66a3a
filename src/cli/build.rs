//! `tmc build`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use clap::builder::PossibleValue;

use super::program::ProgramFlags;
use super::{Exit, console, files, report};
use crate::error::{Diagnostic, Result};
use crate::formats::{self, Format, Written};
use crate::machine::{Machine, Port, Symbol, TapeId};
use crate::one_tape;
use crate::values::{Arguments, Binding};

const EXAMPLES: &str = "\
Examples:
  tmc build multiply -o multiply.json
  tmc build increment --format text
  tmc build multiply --procedure schoolbook -o schoolbook.dot
  tmc build multiply --tapes 1 --format morphett -o multiply.txt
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
    /// Draws only this procedure, as dot
    #[arg(long, value_name = "NAME", conflicts_with = "tapes")]
    procedure: Option<String>,
    /// The file to write, in place of standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
}

#[derive(Clone, Copy, PartialEq)]
enum Output {
    Machine(Format),
    Text,
    Dot,
}

impl ValueEnum for Output {
    fn value_variants<'a>() -> &'a [Output] {
        &[
            Output::Machine(Format::Json),
            Output::Text,
            Output::Dot,
            Output::Machine(Format::Bbchallenge),
            Output::Machine(Format::Morphett),
            Output::Machine(Format::TuringMachineIo),
            Output::Machine(Format::TuringMachineSimulator),
            Output::Machine(Format::Jflap),
        ]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Output::Machine(format) => format.to_possible_value(),
            Output::Text => Some(PossibleValue::new("text").help("A table to read")),
            Output::Dot => Some(PossibleValue::new("dot").alias("graphviz").help("A graph for Graphviz")),
        }
    }
}

fn one(text: &str) -> Result<u8, &'static str> {
    if text == "1" { Ok(1) } else { Err("a machine can be lowered only to 1 tape") }
}

impl Args {
    pub(super) fn execute(self) -> Result<Exit> {
        let output: Output = self.output_kind()?;
        self.program.check_not_program(&self.output)?;
        files::check_writable(&self.output)?;
        let mut machine: Machine = self.program.machine()?;
        if self.tapes.is_some() && machine.tape_count() > 1 {
            machine = one_tape::to_one_tape(&machine)?;
            console::note(layout(&machine));
        }
        let written: Written = match output {
            Output::Machine(format) => formats::write(&machine, format, &example(&machine))?,
            Output::Text => Written { text: formats::text::write(&machine), notes: Vec::new() },
            Output::Dot => formats::dot::write(&machine, self.procedure.as_deref())?,
        };
        written.notes.iter().for_each(console::tell);
        files::write(&self.output, written.text)?;
        if self.output != Path::new("-") {
            console::note(format!(
                "wrote {} from a machine of {}",
                files::name(&self.output),
                report::size(&machine)
            ));
        }
        Ok(Exit::Success)
    }

    fn output_kind(&self) -> Result<Output> {
        let extension: String = self.output.extension().unwrap_or_default().to_string_lossy().to_lowercase();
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
