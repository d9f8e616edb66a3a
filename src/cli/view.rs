//! `tmc view`.

use std::path::PathBuf;

use super::exit::Exit;
use super::flags::count;
use super::watched::WatchFlags;
use super::{console, files, report};
use crate::error::{Error, Result};
use crate::inspect::{Page, View};
use crate::measure::layout::grouped;

const EXAMPLES: &str = "\
The page is one file, and needs no network. The run stops after 1e10 steps, unless --max-steps says otherwise.

Examples:
  tmc view palindrome w=abba -o palindrome.html
  tmc view transpose_via_mul --call M -o transpose.html    play from the first call of M
  tmc view 1RB1LB_1LA1RZ -o beaver.html";

/// Writes a web page that plays a window of a run, and draws all of it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    watched: WatchFlags,
    /// The steps in the window that the page can play
    #[arg(short = 'n', long, value_name = "N", value_parser = count, default_value = "20000")]
    count: u64,
    /// Where to write the page, or - for standard output
    #[arg(short, long, value_name = "FILE.html")]
    output: PathBuf,
}

impl Args {
    pub(super) fn execute(self) -> Result<Exit> {
        if files::is_same(self.watched.program(), &self.output)
            || self.output.extension().is_some_and(|extension| extension == "tm")
        {
            return Err(Error::invalid(format!(
                "{} is a program's name, so the page is not written there",
                self.output.display()
            )));
        }
        files::check_writable(&self.output)?;
        let view: View = View { start: self.watched.start(), count: self.count };
        self.watched.with_run(|run, binding, watch| {
            let Page { html, outcome, window: (first, last), is_cut } = view.page(run, binding)?;
            watch.suspend(|| {
                files::write(&self.output, &html)?;
                let window: String =
                    format!("steps {} to {} of {}", grouped(first), grouped(last), grouped(outcome.steps));
                console::note(format!(
                    "the page takes {} kB, and plays {window}",
                    grouped(html.len().div_ceil(1000) as u64)
                ));
                if is_cut {
                    console::note("the window is shorter than `--count`, to keep the page small");
                }
                report::why_stopped(run.machine, &outcome, run.options).iter().for_each(console::tell);
                Ok(Exit::of_run(run.machine, outcome.status))
            })
        })
    }
}
