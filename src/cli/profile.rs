//! `tmc profile`.

use std::path::{Path, PathBuf};

use super::exit::Exit;
use super::flags::{InputFlags, RunFlags};
use super::program::{Loaded, ProgramFlags};
use super::progress::Watch;
use super::{console, files, report};
use crate::error::Result;
use crate::machine::Machine;
use crate::measure::profile::report::Detail;
use crate::measure::profile::{Profiled, profile, split_by_state};
use crate::run::{Outcome, Status};
use crate::values::Binding;

const EXAMPLES: &str = "\
Examples:
  tmc profile transpose_via_mul
  tmc profile transpose_via_mul n1=16 n2=16 b=8 a=random --oracle M,M_small -o flame.svg
  tmc profile mine.tm x=random:1000 --min-share 0 --top 50
  tmc profile mine.tm --format folded";

/// Shows exactly where a run's steps go: by procedure, by source line, and as a flame graph
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    program: ProgramFlags,
    #[command(flatten)]
    inputs: InputFlags,
    #[command(flatten)]
    run: RunFlags,
    /// What to print
    #[arg(long, default_value = "table")]
    format: Format,
    /// The same as `--format json`
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Also writes a flame graph (.svg), folded stacks (.folded), JSON (.json) or the tables (.txt)
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// The rows in each table
    #[arg(long, value_name = "N", default_value = "10")]
    top: usize,
    /// The least share of the steps that the call tree shows
    #[arg(long, value_name = "PERCENT", default_value = "3")]
    min_share: f64,
    /// The most levels that the call tree shows
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Json,
    Folded,
    Svg,
}

const EXTENSIONS: [(&str, Format); 4] =
    [("svg", Format::Svg), ("folded", Format::Folded), ("json", Format::Json), ("txt", Format::Table)];

impl Args {
    pub(super) fn execute(self) -> Result<Exit> {
        let targets: Vec<(&Path, Format)> = files::targets(&self.output, &EXTENSIONS)?;
        self.output.iter().try_for_each(|path| self.program.check_not_program(path))?;
        let loaded: Loaded = self.program.load()?;
        let is_table: bool = matches!(loaded, Loaded::Table(_));
        let mut machine: Machine = loaded.into_machine(&self.program.compile.options_for(&self.run))?;
        if is_table {
            split_by_state(&mut machine);
        }
        let binding: Binding = self.inputs.bind(&machine)?;
        let profiled: Profiled = {
            let watch: Watch = Watch::start();
            profile(binding.machine(), binding.inputs(), &watch.options(self.run.options()))?
        };
        let written: Result<()> = targets.into_iter().try_for_each(|(path, format)| {
            files::write(path, console::unstyled(&self.render(format, &binding, &profiled)?))
        });
        console::print_styled(&self.render(
            if self.json { Format::Json } else { self.format },
            &binding,
            &profiled,
        )?)?;
        report::why_stopped(binding.machine(), &profiled.outcome, &self.run.options())
            .iter()
            .for_each(console::tell);
        written.map(|()| Exit::of_run(&machine, profiled.outcome.status))
    }

    fn render(&self, format: Format, binding: &Binding, profiled: &Profiled) -> Result<String> {
        let (machine, outcome): (&Machine, &Outcome) = (binding.machine(), &profiled.outcome);
        Ok(match format {
            Format::Svg => profiled.flame_graph()?,
            Format::Folded => profiled.folded(),
            Format::Json => {
                let outputs = binding.outputs(outcome).ok().filter(|_| outcome.status == Status::Halted);
                report::json(
                    binding,
                    outcome,
                    &report::Fitting::of(&outputs.unwrap_or_default()),
                    false,
                    vec![("profile", profiled.json())],
                )
            }
            Format::Table => {
                let detail: Detail = Detail {
                    rows: self.top,
                    min_share: self.min_share,
                    depth: self.depth.unwrap_or(usize::MAX),
                };
                let mut sections: Vec<String> =
                    vec![report::heading(machine, outcome), report::steps(machine, outcome, false)];
                let tables = profiled.tables(&detail).into_iter();
                sections.extend(tables.map(|(title, table)| format!("{}\n{table}", console::bold(&title))));
                report::join(&sections)
            }
        })
    }
}
