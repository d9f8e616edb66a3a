//! The counts of a run, as a sweep stores them and as formulas name them.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::run::{LedgerRow, Outcome};
use crate::values::json_integer;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Counts {
    pub steps: Count,
    pub steps_outside: Count,
    pub cells: Count,
    pub ledger: BTreeMap<String, Row>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Row {
    pub calls: Count,
    pub steps: Count,
    pub max_bits: Count,
    pub oracle: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub charged: Option<f64>,
    /// Those of its steps that were inside other rows too, under their names joined by commas. The first
    /// release did not store this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub within: Option<BTreeMap<String, Count>>,
}

/// A JSON number, or a decimal string above 2^53.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Count(pub u64);

impl Counts {
    pub fn of(outcome: &Outcome) -> Counts {
        Counts {
            steps: Count(outcome.steps),
            steps_outside: Count(outcome.steps_outside),
            cells: Count(outcome.cells),
            ledger: outcome.ledger.iter().map(|row| (row.name.clone(), Row::of(row))).collect(),
        }
    }

    /// The stored counts, under their names in formulas.
    pub fn all(&self) -> Vec<(String, u64)> {
        let own = [("steps", self.steps), ("steps_outside", self.steps_outside), ("cells", self.cells)];
        let rows = self.ledger.iter().flat_map(|(name, row)| {
            [("calls", row.calls), ("steps", row.steps), ("max_bits", row.max_bits)]
                .map(|(measure, count)| (format!("{measure}({name})"), count.0))
        });
        own.into_iter().map(|(name, count)| (name.to_owned(), count.0)).chain(rows).collect()
    }

    /// One of [`Self::all`], or a count such as `outside(M, M_small)`.
    pub fn get(&self, name: &str) -> Option<u64> {
        match name.strip_prefix("outside(").and_then(|rest| rest.strip_suffix(')')) {
            Some(rows) => self.outside(&rows.split(',').map(str::trim).collect::<Vec<&str>>()),
            None => self.all().into_iter().find(|(known, _)| known == name).map(|(_, count)| count),
        }
    }

    /// All steps but those inside calls to these rows, however deep.
    fn outside(&self, named: &[&str]) -> Option<u64> {
        let mut rest = self.steps.0;
        let is_named_here = self.ledger.keys().any(|name| named.contains(&name.as_str()));
        for (name, row) in self.ledger.iter().filter(|(_, row)| is_named_here && row.steps.0 > 0) {
            if named.contains(&name.as_str()) {
                rest = rest.checked_sub(row.steps.0)?;
                continue;
            }
            for (around, steps) in row.within.as_ref()? {
                if around.split(',').any(|other| named.contains(&other)) {
                    rest = rest.checked_sub(steps.0)?;
                }
            }
        }
        Some(rest)
    }

    /// Whether this row may hold work that a reader takes `steps_outside` to count: it has steps, and
    /// other rows are called inside it or are oracles.
    pub fn encloses(&self, name: &str) -> bool {
        let is_inside = |row: &Row| {
            row.within.iter().flatten().any(|(around, _)| around.split(',').any(|other| other == name))
        };
        self.ledger.get(name).is_some_and(|row| row.steps.0 > 0)
            && self.ledger.values().any(|row| row.oracle || is_inside(row))
    }
}

impl Row {
    fn of(row: &LedgerRow) -> Row {
        Row {
            calls: Count(row.calls),
            steps: Count(row.steps),
            max_bits: Count(row.max_bits),
            oracle: row.oracle,
            charged: row.charge.as_ref().map(|charge| charge.total).filter(|total| total.is_finite()),
            within: Some(
                row.within.iter().map(|(around, steps)| (around.join(","), Count(*steps))).collect(),
            ),
        }
    }
}

impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json_integer(self.0).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Count, D::Error> {
        let value: serde_json::Value = Deserialize::deserialize(deserializer)?;
        let count: Option<u64> = value.as_u64().or_else(|| value.as_str()?.parse().ok());
        count.map(Count).ok_or_else(|| serde::de::Error::custom("expected a count"))
    }
}
