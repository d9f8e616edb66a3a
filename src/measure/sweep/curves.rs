//! Groups records into named curves, and fits their exponents.

use std::collections::{BTreeMap, BTreeSet};

use super::record::{Record, Series};
use crate::error::{Diagnostic, Result};
use crate::formula::Formula;
use crate::measure::layout::{oracle_notice, plain};

/// What to show of each record.
pub struct Axes {
    /// Without it, each curve's own variable.
    pub(super) x: Option<Formula>,
    pub(super) y: Formula,
    pub(super) per: Option<Formula>,
}

impl Axes {
    pub fn parse(x: Option<&str>, y: &str, per: Option<&str>, names: &[String]) -> Result<Axes> {
        let names: BTreeSet<&str> = names.iter().map(String::as_str).collect();
        let known: Vec<&str> = names.into_iter().collect();
        let parse = |flag: &str, text: Option<&str>| {
            text.map(|text| Formula::parse_argument(flag, text, &known)).transpose()
        };
        Ok(Axes {
            x: parse("--x", x)?,
            y: Formula::parse_argument("--y", y, &known)?,
            per: parse("--per", per)?,
        })
    }

    pub fn formulas(&self) -> Vec<&Formula> {
        self.x.iter().chain([&self.y]).chain(&self.per).collect()
    }

    /// Such as `steps / (m*lg(m))`.
    pub(super) fn ratio_text(&self) -> Option<String> {
        let term = |formula: &Formula| match formula.as_name() {
            Some(name) => name.to_owned(),
            None => format!("({})", formula.text()),
        };
        self.per.as_ref().map(|per| format!("{} / {}", term(&self.y), term(per)))
    }
}

pub struct Curves<'a> {
    pub(super) axes: &'a Axes,
    pub(super) curves: Vec<Curve<'a>>,
}

pub(super) struct Curve<'a> {
    pub series: &'a Series,
    pub label: String,
    /// In ascending size.
    pub samples: Vec<Sample<'a>>,
}

/// `y` and `ratio` are not finite for a run that did not end, and where a formula is undefined.
pub(super) struct Sample<'a> {
    pub record: &'a Record,
    pub x: f64,
    pub y: f64,
    pub ratio: f64,
}

impl<'a> Curves<'a> {
    /// In the order of their first records. Of two records for one point the later counts, unless
    /// only the earlier ran to its end.
    pub fn new(records: &'a [Record], axes: &'a Axes) -> Curves<'a> {
        let mut groups: BTreeMap<&Series, (usize, BTreeMap<u64, &Record>)> = BTreeMap::new();
        for (index, record) in records.iter().enumerate() {
            let (_, points) = groups.entry(&record.series).or_insert((index, BTreeMap::new()));
            let has_ended = |record: &Record| record.is_complete() || record.is_faulty();
            if has_ended(record) || !points.get(&record.size).is_some_and(|earlier| has_ended(earlier)) {
                points.insert(record.size, record);
            }
        }
        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_by_key(|(_, (first, _))| *first);
        let labels: Vec<String> = labels(&groups.iter().map(|(series, _)| *series).collect::<Vec<&Series>>());
        let curves = groups.into_iter().zip(labels).map(|((series, (_, points)), label)| Curve {
            series,
            label,
            samples: points.into_values().map(|record| sample(record, axes)).collect(),
        });
        Curves { axes, curves: curves.collect() }
    }

    pub(super) fn x_text(&self) -> String {
        let variables: BTreeSet<&str> =
            self.curves.iter().map(|curve| curve.series.variable.as_str()).collect();
        plain(
            &self
                .axes
                .x
                .as_ref()
                .map_or_else(|| Vec::from_iter(variables).join(" or "), |x| x.text().to_owned()),
        )
    }

    /// What all the curves share, such as `multiply: x=random:n, y=random:n`.
    pub(super) fn title(&self) -> String {
        let Some(first) = self.curves.first().map(|curve| curve.series) else { return String::new() };
        let all = |same: &dyn Fn(&Series) -> bool| self.curves.iter().all(|curve| same(curve.series));
        let shared =
            first.inputs.iter().filter(|&(name, text)| all(&|other| other.inputs.get(name) == Some(text)));
        let inputs: String =
            shared.map(|(name, text)| format!("{name}={text}")).collect::<Vec<String>>().join(", ");
        let program: &str = if all(&|other| other.program == first.program) { &first.program } else { "" };
        plain(&format!(
            "{program}{}{inputs}",
            if program.is_empty() || inputs.is_empty() { "" } else { ": " }
        ))
    }

    /// A note, if `steps_outside` is shown for a reduction whose own work may lie inside a row.
    pub fn hidden_work(&self) -> Option<Diagnostic> {
        let mentions = |formula: &&Formula| formula.names().iter().any(|name| name == "steps_outside");
        self.axes.formulas().into_iter().find(mentions)?;
        let counts =
            || self.curves.iter().flat_map(|curve| &curve.samples).map(|sample| &sample.record.counts);
        let rows: BTreeSet<&str> =
            counts().flat_map(|counts| counts.ledger.keys()).map(String::as_str).collect();
        let (outer, inner): (Vec<&str>, Vec<&str>) =
            rows.into_iter().partition(|row| counts().any(|counts| counts.encloses(row)));
        (!outer.is_empty() && !inner.is_empty()).then(|| {
            Diagnostic::note(plain(&format!(
                "`steps_outside` also leaves out the steps inside {}. To count those, use `outside({})`",
                outer.join(" and "),
                inner.join(", ")
            )))
        })
    }

    /// What a reader must know about these counts.
    pub(super) fn notices(&self) -> Vec<String> {
        let series = || self.curves.iter().map(|curve| curve.series);
        let oracles: BTreeSet<&str> =
            series().flat_map(|series| &series.oracles).map(String::as_str).collect();
        let everywhere: bool = series().all(|series| series.oracles.len() == oracles.len());
        let oracles: Option<String> = oracle_notice(oracles)
            .map(|notice| if everywhere { notice } else { notice.replacen("An", "Where marked, an", 1) });
        let shown = |name: &str| {
            self.axes.formulas().iter().any(|formula| formula.names().contains(&format!("charged({name})")))
        };
        let costs: BTreeSet<(&String, &String)> =
            series().flat_map(|series| &series.costs).filter(|(name, _)| shown(name)).collect();
        let costs = costs.into_iter().map(|(name, cost)| {
            plain(&format!("charged({name}) is {cost} for each call, and is not real steps."))
        });
        oracles.into_iter().chain(costs).collect()
    }
}

fn sample<'a>(record: &'a Record, axes: &Axes) -> Sample<'a> {
    let measures: BTreeMap<String, f64> = record.measures();
    let measure = |name: &str| measures.get(name).copied().or_else(|| Some(record.counts.get(name)? as f64));
    let value = |formula: &Formula| formula.real(measure);
    let y: f64 = if record.is_complete() { value(&axes.y) } else { f64::NAN };
    Sample {
        record,
        x: axes.x.as_ref().map_or(record.size as f64, value),
        y,
        ratio: axes.per.as_ref().map_or(y, |per| y / value(per)),
    }
}

/// Names each series by its choices, and by whatever else tells it from the others.
fn labels(all: &[&Series]) -> Vec<String> {
    let varies = |part: &dyn Fn(&Series) -> Option<String>| {
        all.iter().filter_map(|series| part(series)).collect::<BTreeSet<String>>().len() > 1
    };
    let names: BTreeSet<&String> = all.iter().flat_map(|series| series.inputs.keys()).collect();
    let inputs: Vec<&String> =
        names.into_iter().filter(|&name| varies(&|series| series.inputs.get(name).cloned())).collect();
    let programs: bool = varies(&|series| Some(series.program.clone()));
    let seeds: bool = varies(&|series| Some(series.seed.0.to_string()));
    let oracles: bool = varies(&|series| Some(series.oracles.join(",")));
    let checked: bool = varies(&|series| Some(series.checked.to_string()));
    let costs: bool =
        varies(&|series| Some(format!("{:?}", series.costs)).filter(|_| !series.costs.is_empty()));

    let label = |series: &&Series| {
        let mut parts: Vec<String> = series.label.iter().cloned().collect();
        let siblings = || all.iter().filter(|other| other.label == series.label);
        if series.label.is_none() || siblings().nth(1).is_some() {
            parts.extend((programs && series.label.is_none()).then(|| series.program.clone()));
            parts.extend(series.with.iter().map(|(name, choice)| format!("{name}={choice}")));
            parts.extend(
                inputs.iter().filter_map(|&name| Some(format!("{name}={}", series.inputs.get(name)?))),
            );
            parts.extend(
                series.costs.iter().filter(|_| costs).map(|(name, cost)| format!("cost {name}={cost}")),
            );
            parts.extend(seeds.then(|| format!("seed {}", series.seed.0)));
        }
        if parts.is_empty() {
            parts.push(series.program.clone());
        }
        parts.extend(
            (oracles && !series.oracles.is_empty())
                .then(|| format!("(oracle {})", series.oracles.join(", "))),
        );
        parts.extend((checked && series.checked).then(|| "(checked)".to_owned()));
        plain(&parts.join(" "))
    };
    let labels: Vec<String> = all.iter().map(label).collect();
    let distinct =
        |(label, series): (&String, &&Series)| match labels.iter().filter(|other| *other == label).count() {
            1 => label.clone(),
            _ => plain(&format!("{label} (table {:.6})", series.fingerprint)),
        };
    labels.iter().zip(all).map(distinct).collect()
}

/// The slope of the least-squares line through the points on logarithmic axes.
pub(super) fn exponent(points: impl IntoIterator<Item = (f64, f64)>) -> Option<f64> {
    let logarithms = points.into_iter().map(|(x, y)| (x.ln(), y.ln()));
    let points: Vec<(f64, f64)> = logarithms.filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
    let mean = |part: fn(&(f64, f64)) -> f64| points.iter().map(part).sum::<f64>() / points.len() as f64;
    let (mean_x, mean_y): (f64, f64) = (mean(|point| point.0), mean(|point| point.1));
    let spread: f64 = points.iter().map(|(x, _)| (x - mean_x).powi(2)).sum();
    (spread > 1e-18).then(|| points.iter().map(|(x, y)| (x - mean_x) * (y - mean_y)).sum::<f64>() / spread)
}

#[test]
fn a_power_law_gives_its_exponent() {
    let cubic = [2.0, 5.0, 11.0].map(|x: f64| (x, 7.0 * x.powi(3)));
    assert!((exponent(cubic.into_iter().chain([(20.0, f64::NAN), (0.0, 3.0)])).unwrap() - 3.0).abs() < 1e-9);
    assert_eq!((exponent([(3.0, 1.0), (3.0, 2.0)]), exponent([])), (None, None));
}
