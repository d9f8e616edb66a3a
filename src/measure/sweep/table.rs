//! Curves as a table for a terminal, and as CSV.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::curves::{Curve, Curves, Sample, exponent};
use crate::measure::layout::{Table, approximate, grouped, plain};
use crate::values::word::is_formula;

/// With more curves than this, their crossings would bury the table.
const MOST_COMPARED: usize = 6;

impl Curves<'_> {
    pub fn table(&self) -> String {
        let lead = std::iter::once(self.title()).chain(self.notices()).filter(|line| !line.is_empty());
        let mut sections: Vec<String> = vec![lead.map(|line| line + "\n").collect()];
        sections.extend(self.curves.iter().map(|curve| self.section(curve)));
        if self.curves.len() <= MOST_COMPARED {
            let pairs = self
                .curves
                .iter()
                .enumerate()
                .flat_map(|(at, a)| self.curves[at + 1..].iter().map(move |b| (a, b)));
            sections.push(pairs.filter_map(|(a, b)| self.crossing(a, b)).collect());
        }
        sections.retain(|section| !section.is_empty());
        sections.join("\n")
    }

    fn section(&self, curve: &Curve) -> String {
        let y: &str = self.axes.y.text();
        let x: Option<&str> = self.axes.x.as_ref().map(|x| x.text()).filter(|&x| x != curve.series.variable);
        let ratio: Option<String> = self.axes.ratio_text();
        let headings = [
            Some(curve.series.variable.as_str()),
            x,
            Some("steps"),
            Some(y).filter(|&y| y != "steps"),
            ratio.as_deref(),
        ];
        let mut table: Table =
            Table::new(&headings.iter().flatten().copied().chain(["slope", "<"]).collect::<Vec<&str>>());
        for (index, sample) in curve.samples.iter().enumerate() {
            let complete: bool = sample.record.is_complete();
            let real = |value: f64| if complete { approximate(value) } else { String::new() };
            let at_least = if complete || sample.record.is_faulty() { "" } else { "≥ " };
            let steps = format!("{at_least}{}", grouped(sample.record.counts.steps.0));
            let cells: [String; 5] = [
                grouped(sample.record.size),
                approximate(sample.x),
                steps,
                real(sample.y),
                real(sample.ratio),
            ];
            let slope: Option<f64> = fit(&curve.samples[index.saturating_sub(1)..=index]);
            let status: &str =
                Some(sample.record.status.as_str()).filter(|&status| status != "halted").unwrap_or_default();
            let shown = cells.into_iter().zip(headings).filter_map(|(cell, heading)| heading.map(|_| cell));
            table.push(
                shown
                    .chain([slope.map_or_else(String::new, |slope| format!("{slope:.2}")), status.to_owned()])
                    .collect(),
            );
        }
        let fitted: String = match fit(&curve.samples) {
            Some(power) => plain(&format!("fitted exponent {power:.2} ({y} against {})", self.x_text())),
            None => "too few points for an exponent".to_owned(),
        };
        format!("{}\n{}  {fitted}\n", curve.label, table.render("  "))
    }

    /// Where two curves last change places, if they do.
    fn crossing(&self, a: &Curve, b: &Curve) -> Option<String> {
        let order = |sample: &Sample| {
            Some((sample.x, sample.y.partial_cmp(&b.samples.iter().find(|other| other.x == sample.x)?.y)?))
        };
        let orders: Vec<(f64, Ordering)> = a.samples.iter().filter_map(order).collect();
        let last: Ordering = orders.last().filter(|(_, order)| order.is_ne())?.1;
        let before: usize = orders.iter().rposition(|&(_, order)| order != last)?;
        let (lower, upper): (&Curve, &Curve) = if last.is_lt() { (a, b) } else { (b, a) };
        let to: String = approximate(orders[orders.len() - 1].0);
        let (x, from): (String, String) = (self.x_text(), approximate(orders[before + 1].0));
        let span: String =
            if from == to { format!("at {x} = {to}") } else { format!("from {x} = {from} to {to}") };
        Some(format!(
            "{} is below {} {span}, and not at {}.\n",
            lower.label,
            upper.label,
            approximate(orders[before].0)
        ))
    }

    /// A row for each point, with every count, and the formulas' values as `plot_x`, `plot_y` and `plot_ratio`.
    pub fn csv(&self) -> String {
        let samples =
            || self.curves.iter().flat_map(|curve| curve.samples.iter().map(move |sample| (curve, sample)));
        let mut seen: BTreeSet<String> = BTreeSet::new();
        let counts = samples().flat_map(|(_, sample)| sample.record.counts.all()).map(|(name, _)| name);
        let columns: Vec<String> = counts
            .chain(samples().flat_map(|(_, sample)| sample.record.measures().into_keys()))
            .filter(|name| seen.insert(name.clone()))
            .collect();
        let own: [&str; 8] =
            ["program", "curve", "oracles", "status", "plot_x", "plot_y", "plot_ratio", "exponent"];
        let mut rows: Vec<Vec<String>> =
            vec![own.into_iter().chain(columns.iter().map(String::as_str)).map(text_cell).collect()];
        for curve in &self.curves {
            let power: f64 = fit(&curve.samples).unwrap_or(f64::NAN);
            for sample in &curve.samples {
                let texts: [&str; 4] = [
                    &curve.series.program,
                    &curve.label,
                    &curve.series.oracles.join(" "),
                    &sample.record.status,
                ];
                let ratio: f64 = if self.axes.per.is_some() { sample.ratio } else { f64::NAN };
                let (counts, measures) = (sample.record.counts.all(), sample.record.measures());
                let exact = |name: &String| {
                    counts.iter().find(|(known, _)| known == name).map(|(_, count)| count.to_string())
                };
                let values = columns.iter().map(|name| {
                    exact(name).or_else(|| measures.get(name).map(f64::to_string)).unwrap_or_default()
                });
                rows.push(
                    texts
                        .map(text_cell)
                        .into_iter()
                        .chain([sample.x, sample.y, ratio, power].map(real_cell))
                        .chain(values)
                        .collect(),
                );
            }
        }
        let mut writer: csv::Writer<Vec<u8>> = csv::Writer::from_writer(Vec::new());
        rows.iter().try_for_each(|row| writer.write_record(row)).expect("rows of one length go to memory");
        String::from_utf8_lossy(&writer.into_inner().expect("rows go to memory")).into_owned()
    }
}

fn fit(samples: &[Sample]) -> Option<f64> {
    exponent(samples.iter().map(|sample| (sample.x, sample.y)))
}

/// A spreadsheet would run a cell that starts like a formula.
fn text_cell(text: &str) -> String {
    format!("{}{}", if is_formula(text) { "'" } else { "" }, plain(text))
}

fn real_cell(number: f64) -> String {
    if number.is_finite() { number.to_string() } else { String::new() }
}
