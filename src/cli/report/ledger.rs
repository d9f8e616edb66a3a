//! The step count, and how it divides between the procedure parameters and the rest.

use std::collections::BTreeMap;

use super::verdict::{only_halted, verdict};
use crate::cli::console::{bold, dim};
use crate::machine::{BlackBox, Machine};
use crate::measure::layout::{Table, approximate, counted, grouped, oracle_notice, plain, share};
use crate::run::{Charge, LedgerRow, Outcome, Status};

const BAR_WIDTH: u128 = 40;

pub fn steps(machine: &Machine, outcome: &Outcome, histogram: bool) -> String {
    let verb: &str = match outcome.status {
        _ if only_halted(machine, outcome) => "Halted",
        Status::Halted => "Halted and accepted",
        Status::Rejected => "Halted and rejected",
        Status::Stuck => "Stuck",
        Status::Limit(_) => "Stopped at a limit",
        Status::Interrupted => "Interrupted",
    };
    // A compiled program's last state has a name that says nothing more.
    let state: String = if machine.places.sites.is_empty() || machine.signature.conventions.no_verdicts {
        format!(" in state {}", plain(&outcome.state))
    } else {
        String::new()
    };
    let (steps, cells): (String, String) =
        (counted(outcome.steps, "step"), counted(outcome.cells, "tape cell"));
    let mut text: String = format!("{verb}{state} after {}, using {cells}.\n", bold(&steps));
    if let Some(verdict) = verdict(machine, outcome).filter(|_| only_halted(machine, outcome)) {
        text += &format!("By the state's name, the verdict is {}.\n", bold(verdict));
    }
    if outcome.ledger.is_empty() {
        return text;
    }
    if let Some(notice) =
        oracle_notice(outcome.ledger.iter().filter(|row| row.oracle).map(|row| row.name.as_str()))
    {
        text += &format!("{}\n", bold(&notice));
    }
    text += &format!("\n{}", table(&machine.signature.black_boxes, outcome));
    let called = || outcome.ledger.iter().filter(|row| row.calls > 0);
    if histogram {
        text.extend(called().map(bars));
    } else if called().any(|row| row.sizes.len() > 1) {
        text += "\n";
        text.extend(called().map(sizes_line));
    }
    text + &charges(outcome)
}

fn table(black_boxes: &[BlackBox], outcome: &Outcome) -> String {
    let mut table: Table = Table::new(&["<where", "steps", "share", "calls", "longest operand"]);
    for (row, black_box) in outcome.ledger.iter().zip(black_boxes) {
        table.push(vec![
            format!("inside {} ({})", row.name, if row.oracle { "oracle" } else { &black_box.choice }),
            grouped(row.steps),
            share(row.steps, outcome.steps),
            grouped(row.calls),
            if row.calls == 0 { String::new() } else { counted(row.max_bits, "bit") },
        ]);
    }
    table.push(vec![
        "everything else".to_owned(),
        grouped(outcome.steps_outside),
        share(outcome.steps_outside, outcome.steps),
    ]);
    table.render("  ")
}

/// The calls in each range of sizes that ends at a power of two, or of each size if there are few.
fn buckets(row: &LedgerRow, most: usize) -> Vec<(String, u64)> {
    let mut buckets: BTreeMap<u64, (u64, u64, u64)> = BTreeMap::new();
    for (&size, &calls) in &row.sizes {
        let key: u64 = if row.sizes.len() <= most { size } else { size.next_power_of_two() };
        let (_, largest, total) = buckets.entry(key).or_insert((size, size, 0));
        (*largest, *total) = (size, *total + calls);
    }
    let label = |low: u64, high: u64| if low == high { low.to_string() } else { format!("{low}–{high}") };
    buckets.into_values().map(|(low, high, calls)| (label(low, high), calls)).collect()
}

fn sizes_line(row: &LedgerRow) -> String {
    let each: Vec<String> =
        buckets(row, 4).iter().map(|(bits, calls)| format!("{bits} ({})", grouped(*calls))).collect();
    format!("{}\n", dim(&format!("  {}, operand bits (calls): {}", plain(&row.name), each.join(", "))))
}

fn bars(row: &LedgerRow) -> String {
    let buckets: Vec<(String, u64)> = buckets(row, 24);
    let most: u128 = buckets.iter().map(|&(_, calls)| calls.into()).max().unwrap_or(1);
    let mut table: Table = Table::new(&["operand bits", &format!("calls to {}", row.name), "<"]);
    for (bits, calls) in buckets {
        table.push(vec![
            bits,
            grouped(calls),
            "█".repeat((u128::from(calls) * BAR_WIDTH).div_ceil(most) as usize),
        ]);
    }
    format!("\n{}", table.render("  "))
}

fn charges(outcome: &Outcome) -> String {
    let lines = outcome.ledger.iter().filter_map(|row| {
        let charge: &Charge = row.charge.as_ref()?;
        let (calls, total): (String, String) = (counted(row.calls, "call"), approximate(charge.total));
        Some(format!("  {}: {total} for {calls} at {} each\n", plain(&row.name), plain(&charge.formula)))
    });
    let lines: String = lines.collect();
    if lines.is_empty() {
        lines
    } else {
        format!("\n{}\n{lines}", bold("Charged by formula, and no part of the steps above"))
    }
}
