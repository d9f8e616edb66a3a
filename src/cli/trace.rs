//! `tmc trace`.

use super::console;
use super::exit::Exit;
use super::flags::count;
use super::watched::{self, WatchFlags};
use crate::error::Result;
use crate::inspect::{Detail, End, Trace};
use crate::measure::layout::oracle_notice;

const EXAMPLES: &str = "\
A row shows the tapes before its step, with the head in brackets. The run stops after 1e10 steps, unless
--max-steps says otherwise.

Examples:
  tmc trace increment x=11
  tmc trace transpose_via_mul --start 1e6 --count 20
  tmc trace transpose_via_mul --call M:3          from the third call of M
  tmc trace transpose_via_mul --calls --depth 3   only calls and returns, with their operands
  tmc trace mine.tm --test 'two rows' --calls     on the inputs of a test";

/// Shows a run step by step, or call by call
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    watched: WatchFlags,
    /// The most steps, or calls and returns, to show
    #[arg(short = 'n', long, value_name = "N", value_parser = count, default_value = "100")]
    count: u64,
    /// Shows only calls and returns, with their operands
    #[arg(long)]
    calls: bool,
    /// Shows only so many levels of calls. It implies --calls
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    depth: Option<u32>,
    /// Shows every tape in scope, not only those that a step uses
    #[arg(long, conflicts_with_all = ["calls", "depth"])]
    all_tapes: bool,
    /// The cells to show on each side of a head
    #[arg(long, value_name = "N", default_value = "12", conflicts_with_all = ["calls", "depth"])]
    #[arg(value_parser = clap::value_parser!(u16).range(..=10_000))]
    cells: u16,
}

impl Args {
    pub(super) fn execute(self) -> Result<Exit> {
        let detail: Detail = match self.calls || self.depth.is_some() {
            true => Detail::Calls { depth: self.depth.map_or(usize::MAX, |depth| depth as usize) },
            false => Detail::Steps { reach: self.cells.into(), all_tapes: self.all_tapes },
        };
        let trace: Trace = Trace { start: self.watched.start(), count: self.count, detail };
        self.watched.with_run(|run, _, watch| {
            let end: End = trace.write(run, &mut |text| watch.suspend(|| print(text)))?;
            Ok(watch.suspend(|| {
                oracle_notice(run.options.oracles.iter().map(String::as_str))
                    .into_iter()
                    .for_each(console::note);
                match end {
                    End::Count(step) => {
                        console::note(format!(
                            "the run goes on: `--count` shows more, and `--start {step}` what comes next"
                        ));
                        Exit::Success
                    }
                    End::Run(status, failure) => {
                        failure.iter().for_each(watched::tell);
                        Exit::of_run(run.machine, status)
                    }
                }
            }))
        })
    }
}

/// A long trace that nobody reads ends as one that has reached its `--count` does.
fn print(text: &str) -> Result<()> {
    if console::unread() > 1 << 20 {
        std::process::exit(Exit::Success as i32);
    }
    console::print(text)
}
