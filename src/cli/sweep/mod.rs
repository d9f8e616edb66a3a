//! `tmc sweep`.

mod args;
mod commands;
mod journal;
mod runner;
mod variants;
mod verify;

use std::path::Path;

pub use args::Args;

use self::args::Format;
use super::exit::Exit;
use super::flags;
use super::{console, files};
use crate::error::{Diagnostic, Error, Result};
use crate::machine::Machine;
use crate::measure::sweep::{
    Axes, Captions, Curves, Plan, Record, Ties, Variant, holds_records, read_records,
};
use journal::Journal;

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
