//! A run as one HTML page: a window of it step by step, and a picture of all of it.
//!
//! The page's files are in `page/`. All that is known of the run goes in as one block of JSON, which
//! the scripts put on the page as text, so nothing from a user's file is ever read as markup.

mod catalog;
mod listing;
mod overview;
mod phases;
mod sample;
mod values;
mod window;

use serde_json::{Value as Json, json};

use super::backtrace::Backtrace;
use super::check::{self, Run};
use super::show;
use super::start::Start;
use crate::error::{Diagnostic, Result};
use crate::machine::{Machine, Symbol};
use crate::measure::layout::oracle_notice;
use crate::run::{Outcome, Session, Status};
use crate::source::cut;
use crate::values::{Binding, Value};
use catalog::Catalog;
use overview::Overview;
use window::Window;

const TEMPLATE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");
const SCRIPTS: [&str; 7] = [
    include_str!("page/dom.js"),
    include_str!("page/replay.js"),
    include_str!("page/source.js"),
    include_str!("page/tapes.js"),
    include_str!("page/overview.js"),
    include_str!("page/summary.js"),
    include_str!("page/player.js"),
];
const LONGEST_VALUE: usize = 160;

pub struct View {
    pub start: Start,
    /// The steps in the window.
    pub count: u64,
}

pub struct Page {
    pub html: String,
    pub outcome: Outcome,
    /// The first and last step of the window.
    pub window: (u64, u64),
    /// Whether the window was ended early, to keep the page small.
    pub is_cut: bool,
}

impl View {
    /// The most steps in a window.
    pub const MAX_COUNT: u64 = 250_000;

    /// Makes the run twice: as far as the window, and then all of it.
    pub fn page(&self, run: Run, binding: &Binding) -> Result<Page> {
        if self.count > View::MAX_COUNT {
            let limit: String = show::counted(View::MAX_COUNT, "step");
            return Err(Diagnostic::error(format!("`--count` is past the limit of {limit} on one page"))
                .hint("`--start` and `--call` move the window, and the picture always shows the whole run")
                .into_limit());
        }
        let machine: &Machine = run.machine;
        let mut catalog: Catalog = Catalog::new(machine);
        let window: Window = {
            let mut session: Session = run.session()?;
            self.start.reach(&mut session)?;
            Window::record(run, &mut session, self.count, &mut catalog)?
        };
        let mut session: Session = run.session()?;
        let (overview, status): (Overview, Status) = Overview::record(&mut session)?;
        let problem: Option<String> = match status {
            Status::Halted | Status::Rejected => None,
            Status::Stuck => session.stuck().map(|seen| check::why_stuck(&session, &seen)),
            _ => Some(check::cut_short(&session, status, run.options, &Backtrace::default()).message.title),
        };
        let outcome: Outcome = session.finish()?;

        let mut data: Json = summary(binding, &outcome, problem);
        data["alphabet"] =
            (0..machine.alphabet.len()).map(|id| show::symbol(machine, Symbol::new(id))).collect();
        data["tapes"] = machine.tapes.iter().map(|name| cut(name, 60)).collect();
        data["overview"] = overview.to_json(machine, &mut catalog);
        data["window"] = window.to_json();
        catalog.write(&mut data);
        Ok(Page { html: html(&data), outcome, window: window.steps(), is_cut: window.is_cut })
    }
}

fn summary(binding: &Binding, outcome: &Outcome, mut problem: Option<String>) -> Json {
    let machine: &Machine = binding.machine();
    let pair = |name: &str, value: &Value| json!([cut(name, 60), cut(&value.to_string(), LONGEST_VALUE)]);
    let outputs: Vec<(String, Value)> = match outcome.status {
        Status::Halted => binding.outputs(outcome).unwrap_or_else(|error| {
            problem = error.diagnostics.into_iter().next().map(|message| message.title);
            Vec::new()
        }),
        _ => Vec::new(),
    };
    let ledger = outcome.ledger.iter().zip(&machine.signature.black_boxes).map(|(row, black_box)| {
        json!({
            "name": row.name, "choice": black_box.choice, "oracle": row.oracle,
            "calls": row.calls, "steps": row.steps, "maxBits": row.max_bits,
            "charge": row.charge.as_ref().map(|charge| json!({"formula": charge.formula, "total": charge.total})),
        })
    });
    let oracles = outcome.ledger.iter().filter(|row| row.oracle).map(|row| row.name.as_str());
    json!({
        "name": cut(&machine.name, 200),
        "summary": cut(&machine.signature.summary, 1000),
        "numbers": machine.signature.numbers,
        "inputs": binding.values.iter().map(|(name, value, _)| pair(name, value)).collect::<Json>(),
        "outputs": outputs.iter().map(|(name, value)| pair(name, value)).collect::<Json>(),
        "status": outcome.status.name(),
        "onlyHalts": machine.signature.conventions.no_verdicts,
        "state": cut(&outcome.state, 200),
        "problem": problem,
        "steps": outcome.steps,
        "stepsOutside": outcome.steps_outside,
        "cells": outcome.cells,
        "ledger": ledger.collect::<Json>(),
        "oracleNotice": oracle_notice(oracles),
    })
}

fn html(data: &Json) -> String {
    // Without a `<`, nothing in the data can end its element or start a comment in it.
    let data: String = data.to_string().replace('<', "\\u003c");
    // The data goes in last, so that it is never searched for a placeholder.
    TEMPLATE.replace("/* STYLE */", STYLE).replace("/* SCRIPTS */", &SCRIPTS.join("\n")).replacen(
        "/* DATA */",
        &data,
        1,
    )
}
