//! `tmc run`.

use super::batch::{BatchFlags, Manner};
use super::exit::Exit;
use super::flags::{InputFlags, RunFlags};
use super::program::ProgramFlags;
use super::progress::Watch;
use super::save::Target;
use super::{console, report, watched};
use crate::compile::CompileOptions;
use crate::error::Result;
use crate::inspect::Share;
use crate::machine::Machine;
use crate::run::{Outcome, Status, run};
use crate::transform::run_one_way;
use crate::values::{Binding, Value};

const EXAMPLES: &str = "\
Examples:
  tmc run transpose_via_mul
  tmc run transpose_via_mul 'a=[[1,2,3],[4,5,6]]'
  tmc run transpose_via_mul a=@matrix.csv -o transposed.csv
  tmc run transpose_folklore a=@picture.pgm -o turned.pgm
  tmc run transpose_via_mul n1=5 n2=7 b=9 a=random --oracle M --cost 'M=m*lg(m)'
  tmc run multiply x=random:4096 y=random:4096 --with M=karatsuba --json
  tmc run 1RB1LB_1LA1RZ
  tmc run adder.jff input=101+11
  tmc run homework.jff --each input=@words.txt
  tmc run beavers.txt --all --max-steps 1e6 --json";

/// Runs a program or a machine file, and counts its steps
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    program: ProgramFlags,
    #[command(flatten)]
    inputs: InputFlags,
    #[command(flatten)]
    run: RunFlags,
    /// Saves an output as .csv, .tsv, .json, .pbm or .pgm. NAME is needed if there are several
    #[arg(short, long, value_name = "[NAME=]FILE")]
    output: Vec<String>,
    /// Makes the checks of `tmc test`, and stops after 1e9 steps unless --max-steps is given
    #[arg(long)]
    checked: bool,
    /// As --checked, and shows the largest share of each cost bound that a call used
    #[arg(long, conflicts_with_all = ["one_way", "each", "all"])]
    bounds: bool,
    /// Also shows every tape as the machine left it
    #[arg(long)]
    show_tapes: bool,
    /// Draws each parameter's operand sizes as a bar chart
    #[arg(long)]
    histogram: bool,
    /// Prints the result as one line of JSON
    #[arg(long)]
    json: bool,
    /// Ends every tape at cell 0, where a head that should move left stays put
    #[arg(long, conflicts_with = "checked")]
    one_way: bool,
    #[command(flatten)]
    batch: BatchFlags,
}

impl Args {
    pub(super) fn execute(self) -> Result<Exit> {
        let options: CompileOptions = CompileOptions {
            checked: self.checked || self.bounds,
            ..self.program.compile.options_for(&self.run)
        };
        if self.batch.is_asked_for() {
            let manner = Manner {
                checked: self.checked,
                one_way: self.one_way,
                json: self.json,
                show_tapes: self.show_tapes,
            };
            return self.batch.execute(&self.program, &options, &self.inputs, &self.run, manner);
        }
        let machine: Machine = self.program.load()?.into_machine(&options)?;
        let binding: Binding = self.inputs.bind(&machine)?;
        let targets: Vec<Target> =
            self.output.iter().map(|text| Target::new(text, &binding)).collect::<Result<_>>()?;
        let (outcome, shares): (Outcome, Vec<Share>) = if options.checked {
            match watched::checked_run(&binding, &self.run, self.json)? {
                Ok(checked) => checked,
                Err(exit) => return Ok(exit),
            }
        } else {
            let watch: Watch = Watch::start();
            let engine = if self.one_way { run_one_way } else { run };
            (engine(binding.machine(), binding.inputs(), &watch.options(self.run.options()))?, Vec::new())
        };
        let outputs = report::outputs_of(&binding, &outcome, self.json);
        let values: &[(String, Value)] = outputs.as_deref().unwrap_or_default();

        let accepted: bool = outcome.status == Status::Halted;
        let saved: Result<()> =
            targets.iter().filter(|_| accepted).try_for_each(|target| target.save(values));
        let show_tapes: bool = self.show_tapes || machine.signature.outputs.is_empty();
        let fitting = if self.json { report::Fitting::of(values) } else { Default::default() };
        if self.json {
            let error =
                outputs.as_ref().err().map(|error| ("error", error.diagnostics[0].title.as_str().into()));
            let bounds = self.bounds.then(|| ("bounds", report::bounds_json(&shares)));
            let more = bounds.into_iter().chain(error).collect();
            console::print(&report::json(&binding, &outcome, &fitting, show_tapes, more))?;
        } else {
            let saved: &[Target] = if saved.is_ok() { &targets } else { &[] };
            let sections: [String; 6] = [
                report::heading(&machine, &outcome),
                report::inputs(&binding),
                report::outputs(values, saved),
                if show_tapes { report::tapes(binding.machine(), &outcome) } else { String::new() },
                report::steps(&machine, &outcome, self.histogram),
                if self.bounds { report::bounds(&shares) } else { String::new() },
            ];
            console::print_styled(&report::join(&sections))?;
        }
        report::why_stopped(binding.machine(), &outcome, &self.run.options()).iter().for_each(console::tell);
        let shown: Result<()> = fitting.too_long.map_or(Ok(()), Err);
        outputs.and(saved).and(shown).map(|()| Exit::of_run(&machine, outcome.status))
    }
}
