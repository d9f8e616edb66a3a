//! A row for each step: its number, the state, and the tapes before it. The source line stands above.

use super::page::{Emit, PAGE, lines};
use crate::error::Result;
use crate::formats::text::{actions, legible};
use crate::inspect::backtrace::{self, Backtrace};
use crate::inspect::check::Run;
use crate::inspect::show::{self, Strip};
use crate::machine::{Event, Machine, Places, Rule, SiteId, TapeId};
use crate::run::{Session, Status};

/// Up to this many tapes in scope are always shown. Of more, only those that a step uses.
const FEW_TAPES: usize = 3;

pub struct Steps<'a> {
    run: Run<'a>,
    reach: usize,
    all_tapes: bool,
    /// Whether the headings quote a program, and so say what each step does.
    has_statements: bool,
}

struct Row {
    /// The place, if it is not that of the row before.
    heading: Option<String>,
    step: String,
    state: String,
    /// The tapes, and then what the rule does if there is no source to say so.
    cells: Vec<String>,
}

impl<'a> Steps<'a> {
    pub fn new(run: Run<'a>, reach: usize, all_tapes: bool) -> Steps<'a> {
        let places: &Places = &run.machine.places;
        let has_text: bool = places.files.iter().all(|file| file.source.is_some());
        Steps { run, reach, all_tapes, has_statements: has_text && backtrace::is_compiled(places) }
    }

    /// Gives the status if the run ends.
    pub fn write(&self, session: &mut Session, count: u64, emit: Emit) -> Result<Option<Status>> {
        let mut page: Vec<Row> = Vec::new();
        let mut last: Backtrace = Backtrace::default();
        let mut shown: u64 = 0;
        let end: Result<Option<Status>> = loop {
            if let Some(status) = session.status() {
                let has_halted: bool = matches!(status, Status::Halted | Status::Rejected);
                page.extend(has_halted.then(|| self.row(session, &last, None)));
                break Ok(Some(status));
            }
            if shown == count {
                break Ok(None);
            }
            let now: Backtrace = Backtrace::now(session);
            let heading: Option<String> = (now != last).then(|| self.heading(&now)).flatten();
            page.push(Row { heading, ..self.row(session, &now, session.next_rule()) });
            (last, shown) = (now, shown + 1);
            if page.len() == PAGE {
                emit(&render(&std::mem::take(&mut page)))?;
            }
            if let Err(error) = session.step() {
                break Err(error);
            }
        };
        emit(&render(&page)).and(end)
    }

    /// A line of the library comes after the user's own line that led there.
    fn heading(&self, place: &Backtrace) -> Option<String> {
        let (places, site): (&Places, SiteId) = (&self.run.machine.places, *place.sites.first()?);
        let own: Option<SiteId> = place.own_site(places).filter(|&own| own != site);
        let caller: String = own.map(|own| format!("{} › ", places.describe(own))).unwrap_or_default();
        let text: String =
            format!("{caller}{}  {}", places.describe(site), backtrace::source_text(places, site));
        Some(show::excerpt(text.trim_end(), 200))
    }

    fn row(&self, session: &Session, place: &Backtrace, rule: Option<&Rule>) -> Row {
        let machine: &Machine = self.run.machine;
        let tape = |id: TapeId| {
            let strip: Strip = Strip::new(machine, session.tape(id), self.reach);
            format!("{} {strip}", show::excerpt(place.tape_name(machine, id), 40))
        };
        let mut cells: Vec<String> = self.tapes(session, place, rule).into_iter().map(tape).collect();
        match rule {
            Some(rule) if !self.run.oracle_results(rule).is_empty() => {
                cells.push("(an oracle answers, in no steps)".to_owned())
            }
            Some(rule) if !self.has_statements => cells.push(format!("({})", actions(machine, rule))),
            _ => {}
        }
        let state: String = show::excerpt(&legible(&machine.state(session.state()).name), 60);
        Row { heading: None, step: session.steps().to_string(), state, cells }
    }

    /// Those in scope come first, in the source's order.
    fn tapes(&self, session: &Session, place: &Backtrace, rule: Option<&Rule>) -> Vec<TapeId> {
        let machine: &Machine = self.run.machine;
        let mut tapes: Vec<TapeId> = place.tapes(machine).into_iter().map(|(_, tape)| tape).collect();
        let Some(rule) = rule else { return tapes };
        let tested = machine.state(session.state()).reads.iter().copied();
        let changed =
            rule.write.iter().map(|&(tape, _)| tape).chain(rule.moves.iter().map(|&(tape, _)| tape));
        let used: Vec<TapeId> = match &rule.event {
            Some(Event::Call { black_box: Some(call), .. }) => call.tapes.clone(),
            _ => tested.chain(changed).collect(),
        };
        if !self.all_tapes && tapes.len() > FEW_TAPES {
            tapes.retain(|tape| used.contains(tape));
        }
        for tape in used {
            tapes.extend((!tapes.contains(&tape)).then_some(tape));
        }
        tapes
    }
}

/// Steps and states line up over the whole page, and tapes under each heading.
fn render(page: &[Row]) -> String {
    let width = |text: &String| text.chars().count();
    let step: usize = page.iter().map(|row| width(&row.step)).max().unwrap_or(0) + 4;
    let state: usize = page.iter().map(|row| width(&row.state)).max().unwrap_or(0);
    let mut text: Vec<String> = Vec::new();
    for group in page.chunk_by(|_, next| next.heading.is_none()) {
        let widest = |column: usize| {
            group.iter().filter_map(|row| row.cells.get(column)).map(width).max().unwrap_or(0)
        };
        let widths: Vec<usize> =
            (0..group.iter().map(|row| row.cells.len()).max().unwrap_or(0)).map(widest).collect();
        for row in group {
            let cells: String =
                row.cells.iter().zip(&widths).map(|(cell, &width)| format!("   {cell:width$}")).collect();
            text.extend(row.heading.clone());
            text.push(format!("{:>step$}  {:state$}{cells}", row.step, row.state).trim_end().to_owned());
        }
    }
    lines(text)
}
