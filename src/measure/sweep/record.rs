//! One point's result as a line of JSON. This layout is permanent: add optional keys, and change none.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::error::{Diagnostic, Error, Result};
use crate::measure::counts::{Count, Counts};

pub(super) const FORMAT: &str = "tmc-sweep";
pub(super) const VERSION: u64 = 1;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Record {
    pub(super) format: String,
    pub(super) version: u64,
    #[serde(flatten)]
    pub(super) series: Series,
    /// The value of the series' variable.
    pub(super) size: u64,
    /// As in `run --json`, or `error`, `malformed` or `wrong`.
    pub status: String,
    /// What is malformed or wrong.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) error: Option<String>,
    /// The limits in force, if one was reached.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) limits: Option<String>,
    #[serde(flatten)]
    pub(super) counts: Counts,
    /// The variables, number parameters, `nat` inputs and lengths of inputs, where below 2^53.
    pub(super) sizes: BTreeMap<String, i64>,
}

/// All that the points of one curve have in common.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Series {
    pub program: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    pub with: BTreeMap<String, String>,
    pub oracles: Vec<String>,
    pub costs: BTreeMap<String, String>,
    /// The `NAME=...` arguments as they were written, and the values of any further variables.
    pub inputs: BTreeMap<String, String>,
    pub seed: Count,
    /// Of the table and of any input files, so that a result is never reused once they have changed.
    pub fingerprint: String,
    pub variable: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub checked: bool,
}

impl Record {
    pub fn line(&self) -> String {
        serde_json::to_string(self).expect("every key is a string") + "\n"
    }

    /// Whether the machine ran to its end and nothing was amiss, so that the counts can be used.
    pub(super) fn is_complete(&self) -> bool {
        matches!(self.status.as_str(), "halted" | "rejected")
    }

    /// Whether the machine was seen to go wrong, or to write something that is no output.
    pub fn is_faulty(&self) -> bool {
        matches!(self.status.as_str(), "malformed" | "wrong")
    }

    /// The sizes, counts and charges, under their names in formulas.
    pub(super) fn measures(&self) -> BTreeMap<String, f64> {
        let mut measures: BTreeMap<String, f64> =
            self.sizes.iter().map(|(name, &size)| (name.clone(), size as f64)).collect();
        measures.extend(self.counts.all().into_iter().map(|(name, count)| (name, count as f64)));
        measures.extend(
            self.counts
                .ledger
                .iter()
                .filter_map(|(name, row)| Some((format!("charged({name})"), row.charged?))),
        );
        measures
    }

    /// The names that formulas over this record can use.
    pub fn names(&self) -> Vec<String> {
        let outside = self.counts.ledger.keys().map(|name| format!("outside({name})"));
        self.measures().into_keys().chain(outside).collect()
    }
}

/// Whether a text has sweep results in it.
pub fn holds_records(text: &str) -> bool {
    text.lines().any(|line| line.starts_with('{') && line.contains(&format!("\"{FORMAT}\"")))
}

/// The records in a text, in a fixed order whichever finished first. Other lines, such as a job's
/// messages or one that was cut short, are skipped with a note.
pub fn read_records(file: &str, text: &str, notes: &mut Vec<Diagnostic>) -> Result<Vec<Record>> {
    #[derive(Deserialize)]
    struct Header {
        format: String,
        version: u64,
    }
    let mut records: Vec<Record> = Vec::new();
    let mut skipped: Vec<usize> = Vec::new();
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        let fault = |reason: String| Error::invalid(format!("line {number} of {file} {reason}"));
        match serde_json::from_str::<Header>(line).ok().filter(|header| header.format == FORMAT) {
            None => skipped.push(number),
            Some(Header { version: VERSION, .. }) => {
                records.push(
                    serde_json::from_str(line)
                        .map_err(|error| fault(format!("is not a whole result: {error}")))?,
                );
            }
            Some(Header { version, .. }) => {
                return Err(fault(format!(
                    "is a result of version {version}, and this tmc reads version {VERSION}"
                )));
            }
        }
    }
    let cut_short: bool = text.starts_with(&format!("{{\"format\":\"{FORMAT}\""));
    if let Some(first) = skipped.first() {
        if records.is_empty() && !cut_short {
            return Err(Error::invalid(format!("{file} does not hold the results of a sweep")));
        }
        let more: String =
            if skipped.len() > 1 { format!(", and {} more", skipped.len() - 1) } else { String::new() };
        notes.push(Diagnostic::note(format!("skipped line {first} of {file}, which is not a result{more}")));
    }
    records.sort_by(|a, b| a.series.cmp(&b.series));
    Ok(records)
}
