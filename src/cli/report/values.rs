//! Lays out inputs, outputs and tapes for reading.

use std::io::IsTerminal;
use std::ops::Range;

use crate::cli::console::{bold, dim};
use crate::cli::save::Target;
use crate::error::Result;
use crate::machine::{Machine, Type};
use crate::measure::layout::{counted, plain};
use crate::run::{Outcome, Status, Tape};
use crate::values::{Binding, InputValue, Source, Value, decoded, word};

/// An input is only echoed, so a large one is described instead. Outputs are always whole.
const MOST_INPUT_NUMBERS: usize = 256;
const MOST_INPUT_BITS: u64 = 256;
const MOST_INPUT_SYMBOLS: usize = 256;
/// A tape that is cut keeps this many cells around its head.
const MOST_CELLS: usize = 2000;
const BRIEF_CELLS: usize = 60;
/// Tapes are cut on a terminal, and anywhere once they hold more than this, as a runaway's do.
const MOST_WHOLE: usize = 1 << 26;

pub fn inputs(binding: &Binding) -> String {
    let is_size = |name: &str| {
        binding.machine().signature.inputs.iter().any(|port| port.name == name && port.kind == Type::Nat)
    };
    let mut text: String = String::new();
    for (name, value, source) in &binding.values {
        if matches!(source, Source::Given | Source::Generated) {
            text += &summary(value).map_or_else(
                || show(name, value),
                |summary| format!("  {} = {}\n", plain(name), dim(&summary)),
            );
        }
    }
    for (wanted, how) in [(Source::Inferred, "inferred"), (Source::Default, "by default")] {
        let sizes = binding.values.iter().filter(|(name, _, source)| *source == wanted && is_size(name));
        let sizes: Vec<String> =
            sizes.map(|(name, value, _)| format!("{} = {}", plain(name), **value)).collect();
        if !sizes.is_empty() {
            text += &format!("  {} {}\n", sizes.join(", "), dim(&format!("({how})")));
        }
    }
    titled(if binding.is_example { "Input (the program's example)" } else { "Input" }, text)
}

/// The outputs to report. A rejecting machine's are only for JSON, and only if they are well formed.
pub fn outputs_of(binding: &Binding, outcome: &Outcome, for_json: bool) -> Result<Vec<(String, Value)>> {
    match outcome.status {
        Status::Halted => binding.outputs(outcome),
        Status::Rejected if for_json => Ok(binding.outputs(outcome).unwrap_or_default()),
        _ => Ok(Vec::new()),
    }
}

pub fn outputs(values: &[(String, Value)], saved: &[Target]) -> String {
    let each = values.iter().map(|(name, value)| match saved.iter().find(|target| target.name == *name) {
        Some(target) => format!("  {} is saved in {}\n", plain(name), target.path.display()),
        None => show(name, value),
    });
    titled("Output", each.collect())
}

pub fn tapes(machine: &Machine, outcome: &Outcome) -> String {
    let width: usize = machine.tapes.iter().map(|name| name.chars().count()).max().unwrap_or(0).min(40);
    let most: usize = if std::io::stdout().is_terminal() { MOST_CELLS } else { most_cells(outcome) };
    let lines = machine.tapes.iter().zip(&outcome.tapes).map(|(name, tape)| {
        let (first, cells): (i64, &[u8]) = tape.content();
        let mut facts = vec![format!("head at {}", tape.head())];
        if cells.is_empty() {
            return format!("  {:width$}  {}\n", plain(name), dim(&format!("(blank, {})", facts[0])));
        }
        facts.insert(0, format!("cells {first} to {}", first + cells.len() as i64 - 1));
        if machine.signature.conventions.no_verdicts {
            facts.push(counted(marks(tape), "mark"));
        }
        let facts = dim(&format!(" ({})", facts.join(", ")));
        let mut text = format!("  {:width$}  {}{facts}\n", plain(name), content(machine, tape, most));
        if let Some(symbols) = (cells.len() <= most).then(|| decoded(machine, tape)).flatten() {
            text += &format!("  {:width$}  {}{}\n", "", plain(&symbols), dim(" (decoded)"));
        }
        text
    });
    titled("Tapes", lines.collect())
}

/// A tape's content for a cell of a table.
pub fn brief(machine: &Machine, tape: &Tape) -> String {
    content(machine, tape, if tape.content().1.len() <= BRIEF_CELLS { usize::MAX } else { BRIEF_CELLS })
}

fn content(machine: &Machine, tape: &Tape, most: usize) -> String {
    let (cells, Range { start, end }) = (tape.content().1, around_head(tape, most));
    let cut = |is_cut: bool| if is_cut { "…" } else { "" };
    format!(
        "{}{}{}",
        cut(start > 0),
        plain(&word::spell(machine, &cells[start..end])),
        cut(end < cells.len())
    )
}

/// The cells that are not blank.
pub fn marks(tape: &Tape) -> u64 {
    tape.content().1.iter().filter(|&&cell| cell != 0).count() as u64
}

/// How many cells of each tape to print.
pub(super) fn most_cells(outcome: &Outcome) -> usize {
    let total: usize = outcome.tapes.iter().map(|tape| tape.content().1.len()).sum();
    if total > MOST_WHOLE { MOST_CELLS } else { usize::MAX }
}

/// The part of a tape's content that is within `most / 2` cells of the head, or nearest to it.
pub(super) fn around_head(tape: &Tape, most: usize) -> Range<usize> {
    let (first, cells): (i64, &[u8]) = tape.content();
    let head: usize = (tape.head() - first).clamp(0, cells.len() as i64) as usize;
    head.saturating_sub(most / 2)..cells.len().min(head.saturating_add(most / 2))
}

fn titled(title: &str, body: String) -> String {
    if body.is_empty() { body } else { format!("{}\n{body}", bold(title)) }
}

/// A description, if the value is too large to echo.
fn summary(value: &InputValue) -> Option<String> {
    let (lengths, bits) = value.extent();
    let is_large = lengths.iter().product::<usize>() > MOST_INPUT_NUMBERS || bits > MOST_INPUT_BITS;
    if !lengths.is_empty() {
        let shape = lengths.iter().map(usize::to_string).collect::<Vec<String>>().join(" × ");
        return is_large.then(|| format!("{shape} numbers of up to {}", counted(bits, "bit")));
    }
    match &**value {
        Value::Word(word) => (word.len() > MOST_INPUT_SYMBOLS)
            .then(|| format!("a word of {}", counted(word.chars().count() as u64, "character"))),
        _ => is_large.then(|| format!("a number of {}", counted(bits, "bit"))),
    }
}

/// `name = value`, with the rows of a matrix under one another and its columns aligned.
fn show(name: &str, value: &Value) -> String {
    let lead: String = format!("  {} = ", plain(name));
    let depth: usize = value.lengths().len();
    // Padding every entry to one long one would multiply the size of the text.
    let is_aligned: bool = depth >= 2 && value.numbers().all(|number| number.bits() <= 128);
    let extremes = if is_aligned { [value.numbers().min(), value.numbers().max()] } else { [None, None] };
    let width = extremes.iter().flatten().map(|number| number.to_string().len()).max().unwrap_or(0);
    let mut text: String = lead.clone();
    nest(value, depth, width, lead.chars().count(), &mut text);
    text + "\n"
}

fn nest(value: &Value, depth: usize, width: usize, indent: usize, text: &mut String) {
    if let Value::Integer(number) = value
        && let Ok(small) = u64::try_from(number)
    {
        let digits = small.checked_ilog10().unwrap_or(0) + 1;
        text.extend(std::iter::repeat_n(' ', width.saturating_sub(digits as usize)));
        return text.extend(
            (0..digits).rev().map(|place| char::from(b'0' + (small / 10_u64.pow(place) % 10) as u8)),
        );
    }
    let Some(items) = value.items() else {
        return text.push_str(&format!("{:>width$}", plain(&value.to_string())));
    };
    let between: String = if depth >= 2 { format!(",\n{}", " ".repeat(indent + 1)) } else { ", ".to_owned() };
    text.push('[');
    for (index, item) in items.iter().enumerate() {
        text.push_str(if index == 0 { "" } else { &between });
        nest(item, depth - 1, width, indent + 1, text);
    }
    text.push(']');
}
