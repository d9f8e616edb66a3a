//! A profile as tables, and as JSON.

use std::cmp::Reverse;

use serde_json::{Value as Json, json};

use super::profiled::{Line, Profiled};
use super::tree::Counts;
use crate::machine::File;
use crate::measure::layout::{Table, grouped, share};
use crate::source::cut;
use crate::values::json_integer;

/// The folder of the bundled library, whose lines a user did not write.
const LIBRARY: &str = "std/";
const MOST_QUOTED: usize = 60;
const MOST_NAMES: usize = 2;

/// How much of a profile the tables show.
pub struct Detail {
    pub rows: usize,
    /// The least share of all steps, in percent, that earns a place in the call tree.
    pub min_share: f64,
    pub depth: usize,
}

impl Profiled<'_> {
    /// Each table with its title.
    pub fn tables(&self, detail: &Detail) -> Vec<(String, String)> {
        let mut tables: Vec<(String, String)> = vec![
            (format!("Call tree, down to {}% of the steps", detail.min_share), self.call_tree(detail)),
            ("Procedures, by their own steps".to_owned(), self.procedure_table(detail.rows)),
        ];
        let mut lines: Vec<(Line, Counts)> = self.lines();
        if !lines.is_empty() {
            tables.push((
                "Lines, by their own steps".to_owned(),
                self.line_table(&lines, detail.rows, |counts| counts.own),
            ));
        }
        lines.retain(|(line, _)| !self.file(*line).name.starts_with(LIBRARY));
        lines.sort_by_key(|(_, counts)| Reverse(counts.total));
        if lines.iter().any(|(_, counts)| counts.total != counts.own) {
            let title: String = "Lines outside the library, with all that they call".to_owned();
            tables.push((title, self.line_table(&lines, detail.rows, |counts| counts.total)));
        }
        tables.push(("Tapes, by cells used".to_owned(), self.tape_table(detail.rows)));
        tables
    }

    fn call_tree(&self, detail: &Detail) -> String {
        let least: f64 = self.outcome.steps as f64 * detail.min_share / 100.0;
        let mut table: Table = Table::new(&["total", "share", "self", "calls", "<procedure"]);
        for node in self
            .procedures
            .walk()
            .filter(|node| node.counts.total as f64 >= least && node.depth <= detail.depth)
        {
            let Counts { own, total, calls } = node.counts;
            let name: String = format!("{}{}", "  ".repeat(node.depth), node.key);
            table.push(vec![
                grouped(total),
                share(total, self.outcome.steps),
                grouped(own),
                calls_cell(calls),
                name,
            ]);
        }
        table.render("  ")
    }

    fn procedure_table(&self, rows: usize) -> String {
        let mut table: Table = Table::new(&["self", "share", "total", "calls", "<procedure"]);
        for (procedure, Counts { own, total, calls }) in self.procedures.by_key().into_iter().take(rows) {
            table.push(vec![
                grouped(own),
                share(own, self.outcome.steps),
                grouped(total),
                calls_cell(calls),
                procedure.to_string(),
            ]);
        }
        table.render("  ")
    }

    fn line_table(&self, lines: &[(Line, Counts)], rows: usize, steps: fn(&Counts) -> u64) -> String {
        let mut table: Table = Table::new(&["steps", "share", "<line", "<"]);
        for (line, counts) in lines.iter().filter(|(_, counts)| steps(counts) > 0).take(rows) {
            let file: &File = self.file(*line);
            let quoted: Option<&str> = file
                .source
                .as_ref()
                .and_then(|source| Some(&source.text[source.line_range(line.number as usize)?]));
            let quoted: String = cut(quoted.unwrap_or_default(), MOST_QUOTED);
            let place: String = format!("{}:{}", file.name, line.number);
            table.push(vec![
                grouped(steps(counts)),
                share(steps(counts), self.outcome.steps),
                place,
                quoted.replace('\t', " "),
            ]);
        }
        table.render("  ")
    }

    fn tape_table(&self, rows: usize) -> String {
        let mut tapes: Vec<(usize, u64)> = self.tapes().collect();
        tapes.sort_by_key(|&(_, cells)| Reverse(cells));
        let rest: Vec<(usize, u64)> = tapes.split_off(rows.min(tapes.len()));
        let mut table: Table = Table::new(&["cells", "<tape"]);
        tapes.into_iter().for_each(|(tape, cells)| table.push(vec![grouped(cells), self.tape_name(tape)]));
        if !rest.is_empty() {
            table.push(vec![
                grouped(rest.iter().map(|(_, cells)| cells).sum()),
                format!("({} more)", rest.len()),
            ]);
        }
        table.render("  ")
    }

    fn tape_name(&self, tape: usize) -> String {
        match &self.source_names[tape][..] {
            [] => self.machine.tapes[tape].clone(),
            names if names.len() <= MOST_NAMES => names.join(", "),
            names => format!("{}, and {} more", names[..MOST_NAMES].join(", "), names.len() - MOST_NAMES),
        }
    }

    /// Every node of the call tree in order with its depth, and every procedure, line and tape.
    pub fn json(&self) -> Json {
        let row = |mut keys: Json, counts: Counts| {
            keys["self"] = json_integer(counts.own);
            keys["total"] = json_integer(counts.total);
            if counts.calls > 0 {
                keys["calls"] = json_integer(counts.calls);
            }
            keys
        };
        let tree = self
            .procedures
            .walk()
            .map(|node| row(json!({"depth": node.depth, "name": node.key.to_string()}), node.counts));
        let procedures = self
            .procedures
            .by_key()
            .into_iter()
            .map(|(key, counts)| row(json!({"name": key.to_string()}), counts));
        let lines = self
            .lines()
            .into_iter()
            .map(|(line, counts)| row(json!({"file": self.file(line).name, "line": line.number}), counts));
        let tapes = self.tapes().map(|(tape, cells)| json!({"name": self.machine.tapes[tape], "cells": cells, "source_names": self.source_names[tape]}));
        json!({
            "tree": tree.collect::<Json>(),
            "procedures": procedures.collect::<Json>(),
            "lines": lines.collect::<Json>(),
            "tapes": tapes.collect::<Json>(),
        })
    }

    fn lines(&self) -> Vec<(Line, Counts)> {
        self.lines.by_key().into_iter().filter_map(|(line, counts)| Some(((*line)?, counts))).collect()
    }

    fn tapes(&self) -> impl Iterator<Item = (usize, u64)> {
        self.outcome.tapes.iter().map(|tape| tape.cells()).enumerate()
    }

    fn file(&self, line: Line) -> &File {
        &self.machine.places.files[line.file]
    }
}

fn calls_cell(calls: u64) -> String {
    if calls == 0 { String::new() } else { grouped(calls) }
}
