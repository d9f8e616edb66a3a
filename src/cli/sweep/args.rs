//! The command line of `tmc sweep`.

use std::path::PathBuf;

use crate::cli::flags::{self, CompileFlags, RunFlags};

const EXAMPLES: &str = "\
Ranges:
  n=8..64 doubles, n=8..64:+8 adds, n=8..64:x1.5 multiplies, and n=8,12,20 lists the values.

Formulas for --x, --y and --per can use the sizes, len(INPUT), steps, steps_outside, cells, and for a
parameter M: calls(M), steps(M), max_bits(M) and, with --cost, charged(M). outside(M, M_small) is all
steps but those inside the parameters named.

Examples:
  tmc sweep multiply n=64..4096 x=random:n y=random:n --with M=schoolbook,karatsuba -o plot.svg
  tmc sweep transpose_via_mul n=4..16 n1=n n2=n 'b=2*lg(n)' a=random --oracle M,M_small --x m --per m
  tmc sweep transpose_via_mul transpose_folklore n=4..16 n1=n n2=n b=8 a=random --y steps_outside
  tmc sweep mine.tm n=1e3..1e6 x=random:n -o results.jsonl          run it again to resume
  tmc sweep mine.tm n=1e3..1e6 x=random:n --commands | parallel > results.jsonl
  tmc sweep results.jsonl other.jsonl -o plot.svg";

/// Runs programs over a range of sizes, and shows how their steps grow
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Programs, or .jsonl files of earlier results; then NAME=RANGE, and NAME=FORMULA or NAME=VALUE
    #[arg(value_name = "PROGRAM|RESULTS|NAME=...", required = true)]
    pub(super) items: Vec<String>,
    #[command(flatten)]
    pub(super) compile: CompileFlags,
    #[command(flatten)]
    pub(super) run: RunFlags,
    /// The seed for `random` values
    #[arg(long, value_name = "N", value_parser = flags::count, default_value = "0")]
    pub(super) seed: u64,
    /// Makes the checks of `tmc test` at each point, and stops one after 1e9 steps unless --max-steps is given
    #[arg(long)]
    pub(super) checked: bool,
    /// The size to fit and plot against [default: the variable that has the first range]
    #[arg(long, value_name = "FORMULA")]
    pub(super) x: Option<String>,
    /// What to measure
    #[arg(long, value_name = "FORMULA", default_value = "steps")]
    pub(super) y: String,
    /// Also shows the measure divided by this, and plots that ratio: 'm*lg(lg(m))'
    #[arg(long, value_name = "FORMULA")]
    pub(super) per: Option<String>,
    /// Names these curves in the results, in place of their program
    #[arg(long, value_name = "TEXT")]
    pub(super) label: Option<String>,
    /// The plot's title
    #[arg(long, value_name = "TEXT")]
    pub(super) title: Option<String>,
    /// The words on the plot's horizontal axis
    #[arg(long, value_name = "TEXT")]
    pub(super) x_label: Option<String>,
    /// The words on the plot's vertical axis
    #[arg(long, value_name = "TEXT")]
    pub(super) y_label: Option<String>,
    /// What to print
    #[arg(long, default_value = "table")]
    pub(super) format: Format,
    /// Also writes a plot (.svg), CSV (.csv) or the table (.txt). A .jsonl file gets each point as
    /// it finishes, and those already in it are not run again
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Vec<PathBuf>,
    /// How many points to run at once [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(super) jobs: Option<u16>,
    /// Runs nothing, and prints a command for each point, or a script for a Slurm array
    #[arg(long, value_name = "FOR", num_args = 0..=1, require_equals = true, default_missing_value = "parallel")]
    #[arg(conflicts_with_all = ["point", "output", "format"])]
    pub(super) commands: Option<Scheduler>,
    /// Runs only this point, counted from 1
    #[arg(long, value_name = "N")]
    pub(super) point: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    Table,
    Csv,
    #[value(alias = "json")]
    Jsonl,
    Svg,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum Scheduler {
    Parallel,
    Slurm,
}
