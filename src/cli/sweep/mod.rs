//! `tmc sweep`.

mod commands;
mod journal;
mod runner;
mod variants;
mod verify;

use std::path::{Path, PathBuf};

use super::flags::{self, CompileFlags, RunFlags};
use super::{Exit, console, files};
use crate::error::{Diagnostic, Error, Result};
use crate::machine::Machine;
use crate::measure::sweep::{
    Axes, Captions, Curves, Plan, Record, Ties, Variant, holds_records, read_records,
};
use journal::Journal;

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
    items: Vec<String>,
    #[command(flatten)]
    compile: CompileFlags,
    #[command(flatten)]
    run: RunFlags,
    /// The seed for `random` values
    #[arg(long, value_name = "N", value_parser = flags::count, default_value = "0")]
    seed: u64,
    /// Makes the checks of `tmc test` at each point, and stops one after 1e9 steps unless --max-steps is given
    #[arg(long)]
    checked: bool,
    /// The size to fit and plot against [default: the variable that has the first range]
    #[arg(long, value_name = "FORMULA")]
    x: Option<String>,
    /// What to measure
    #[arg(long, value_name = "FORMULA", default_value = "steps")]
    y: String,
    /// Also shows the measure divided by this, and plots that ratio: 'm*lg(lg(m))'
    #[arg(long, value_name = "FORMULA")]
    per: Option<String>,
    /// Names these curves in the results, in place of their program
    #[arg(long, value_name = "TEXT")]
    label: Option<String>,
    /// The plot's title
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// The words on the plot's horizontal axis
    #[arg(long, value_name = "TEXT")]
    x_label: Option<String>,
    /// The words on the plot's vertical axis
    #[arg(long, value_name = "TEXT")]
    y_label: Option<String>,
    /// What to print
    #[arg(long, default_value = "table")]
    format: Format,
    /// Also writes a plot (.svg), CSV (.csv) or the table (.txt). A .jsonl file gets each point as
    /// it finishes, and those already in it are not run again
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// How many points to run at once [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Runs nothing, and prints a command for each point, or a script for a Slurm array
    #[arg(long, value_name = "FOR", num_args = 0..=1, require_equals = true, default_missing_value = "parallel")]
    #[arg(conflicts_with_all = ["point", "output", "format"])]
    commands: Option<commands::Scheduler>,
    /// Runs only this point, counted from 1
    #[arg(long, value_name = "N")]
    point: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    #[value(alias = "json")]
    Jsonl,
    Svg,
}

const EXTENSIONS: [(&str, Format); 4] =
    [("jsonl", Format::Jsonl), ("svg", Format::Svg), ("csv", Format::Csv), ("txt", Format::Table)];

/// The positional arguments, sorted by kind.
#[derive(Default)]
struct Items<'a> {
    programs: Vec<&'a Path>,
    pairs: Vec<(String, String)>,
    collected: Vec<Record>,
}

impl Args {
    pub(super) fn execute(self) -> Result<Exit> {
        let targets: Vec<(&Path, Format)> = files::targets(&self.output, &EXTENSIONS)?;
        let Items { programs, pairs, collected } = self.items()?;
        let shown: Vec<&str> = self.x.iter().chain([&self.y]).chain(&self.per).map(String::as_str).collect();
        let variants: Vec<Variant> =
            variants::compile(&programs, &self.compile, &self.run, &shown, self.checked)?;
        let machines: Vec<&Machine> = variants.iter().map(|variant| &variant.machine).collect();
        let ties: Ties = match (programs.is_empty(), pairs.is_empty()) {
            (true, true) if self.commands.is_none() => Ties::default(),
            (true, _) => return Err(Error::invalid("the sweep has no program to run")),
            (false, _) => Ties::parse(&pairs, &machines, files::read_value)?,
        };
        if !programs.is_empty() && ties.variables.is_empty() {
            let hint =
                "give one size a range, and tie the inputs to it, as in `n=8..64 n1=n n2=n b=8 a=random`";
            return Err(Diagnostic::error("the sweep has nothing to vary").hint(hint).into());
        }
        let mut names: Vec<String> = Plan::names(&variants, &ties);
        names.extend(collected.iter().flat_map(Record::names));
        let axes: Axes = Axes::parse(self.x.as_deref(), &self.y, self.per.as_deref(), &names)?;
        ties.check_used(&machines, &axes.formulas())?;
        let plan: Plan = self.plan(&variants, &ties)?;
        if let Some(scheduler) = self.commands {
            return console::print(&commands::print(&self, scheduler, plan.points.len())?)
                .map(|()| Exit::Success);
        }

        let kept: Vec<&Path> =
            targets.iter().filter(|(_, format)| *format == Format::Jsonl).map(|(path, _)| *path).collect();
        let journal: Journal = Journal::open(&kept, self.format == Format::Jsonl)?;
        collected.iter().for_each(|record| journal.add(record));
        let (mut records, exit): (Vec<Record>, Exit) = runner::run(&plan, &journal, self.jobs)?;
        records.extend(collected);
        let exit = exit.max(runner::faults(&records));

        let curves: Curves = Curves::new(&records, &axes);
        curves.hidden_work().iter().for_each(console::tell);
        let mut pictures = targets.iter().filter(|(_, format)| *format != Format::Jsonl);
        let written: Result<()> =
            pictures.try_for_each(|&(path, format)| files::write(path, self.render(format, &curves)?));
        console::print(&self.render(self.format, &curves)?)?;
        journal.close().and(written).map(|()| exit)
    }

    fn items(&self) -> Result<Items<'_>> {
        let mut items: Items = Items::default();
        for item in &self.items {
            let path: &Path = Path::new(item);
            if let Some(pair) =
                flags::pair(item).ok().filter(|(name, _)| !name.contains(['/', '\\']) && !path.is_file())
            {
                items.pairs.push(pair);
            } else if let Some(text) = results(path)? {
                let mut notes: Vec<Diagnostic> = Vec::new();
                items.collected.extend(read_records(&files::name(path), &text, &mut notes)?);
                if text.trim().is_empty() {
                    let title = format!("{} is empty, so a point is missing", files::name(path));
                    notes
                        .push(Diagnostic::warning(title).hint("its job has failed, or has not finished yet"));
                }
                notes.iter().for_each(console::tell);
            } else {
                items.programs.push(path);
            }
        }
        match items.programs.is_empty() && items.pairs.is_empty() && items.collected.is_empty() {
            true => Err(Error::invalid("there are no results in these files")),
            false => Ok(items),
        }
    }

    /// The points to run, each checked, so that a mistake is found before any time is spent.
    fn plan<'a>(&self, variants: &'a [Variant], ties: &'a Ties) -> Result<Plan<'a>> {
        let mut plan: Plan = Plan::new(variants, ties, self.seed, self.label.as_deref())?;
        if let Some(point) = self.point {
            if !(1..=plan.points.len()).contains(&point) {
                return Err(Error::invalid(format!(
                    "there is no point {point}: the sweep has {}",
                    plan.points.len()
                )));
            }
            plan.points = vec![plan.points.swap_remove(point - 1)];
        }
        let mut told: Vec<String> = Vec::new();
        for point in &plan.points {
            // An assumption that fails at many sizes is reported at the first.
            for note in point.check()? {
                let subject: String =
                    note.title.split(", which is false").next().unwrap_or_default().to_owned();
                if !told.contains(&subject) {
                    console::tell(&note);
                    told.push(subject);
                }
            }
        }
        Ok(plan)
    }

    fn render(&self, format: Format, curves: &Curves) -> Result<String> {
        match format {
            Format::Table => Ok(curves.table()),
            Format::Csv => Ok(curves.csv()),
            Format::Svg => curves.plot(&Captions {
                title: self.title.as_deref(),
                x: self.x_label.as_deref(),
                y: self.y_label.as_deref(),
            }),
            // The journal has printed each line as it came.
            Format::Jsonl => Ok(String::new()),
        }
    }
}

/// The text of a file of results. `None` for anything that should be taken as a program.
fn results(path: &Path) -> Result<Option<String>> {
    let has = |extension: &str| path.extension().is_some_and(|found| found == extension);
    let is_stream: bool = path == Path::new("-") || (path.exists() && !path.is_file() && !path.is_dir());
    if !is_stream && !has("jsonl") && (has("tm") || !path.is_file()) {
        return Ok(None);
    }
    let text: String = files::read(path, files::MAX_PROGRAM_BYTES)?;
    Ok((is_stream || has("jsonl") || holds_records(&text)).then_some(text))
}
