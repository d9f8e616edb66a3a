//! Lays out inputs, outputs and tapes for reading.

use std::io::IsTerminal;
use std::ops::Range;

use crate::cli::console::{bold, dim};
use crate::cli::save::Target;
use crate::machine::{Machine, Type};
use crate::measure::layout::{counted, plain};
use crate::run::{Outcome, Tape};
use crate::values::{Binding, Source, Value, word};

/// An input is only echoed, so a large one is described instead. Outputs are always whole.
const MOST_INPUT_NUMBERS: usize = 256;
const MOST_INPUT_BITS: u64 = 256;
const MOST_INPUT_SYMBOLS: usize = 256;
/// A tape that is cut keeps this many cells around its head.
const MOST_CELLS: usize = 2000;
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
        let sizes: Vec<String> = sizes.map(|(name, value, _)| format!("{} = {value}", plain(name))).collect();
        if !sizes.is_empty() {
            text += &format!("  {} {}\n", sizes.join(", "), dim(&format!("({how})")));
        }
    }
    titled(if binding.is_example { "Input (the program's example)" } else { "Input" }, text)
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
        let Range { start, end } = around_head(tape, most);
        let cut = |is_cut: bool| if is_cut { "…" } else { "" };
        let content: String = format!(
            "{}{}{}",
            cut(start > 0),
            plain(&word::spell(machine, &cells[start..end])),
            cut(end < cells.len())
        );
        let place: String = match cells.len() {
            0 => format!("(blank, head at {})", tape.head()),
            length => format!(" (cells {first} to {}, head at {})", first + length as i64 - 1, tape.head()),
        };
        format!("  {:width$}  {content}{}\n", plain(name), dim(&place))
    });
    titled("Tapes", lines.collect())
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
fn summary(value: &Value) -> Option<String> {
    let lengths: Vec<usize> = value.lengths();
    let bits: u64 = value.bits();
    let is_large: bool = lengths.iter().product::<usize>() > MOST_INPUT_NUMBERS || bits > MOST_INPUT_BITS;
    match value {
        Value::Word(word) => (word.len() > MOST_INPUT_SYMBOLS)
            .then(|| format!("a word of {}", counted(word.chars().count() as u64, "character"))),
        Value::Integer(_) => is_large.then(|| format!("a number of {}", counted(bits, "bit"))),
        Value::List(_) => is_large.then(|| {
            let shape: String = lengths.iter().map(usize::to_string).collect::<Vec<String>>().join(" × ");
            format!("{shape} numbers of up to {}", counted(bits, "bit"))
        }),
    }
}

/// `name = value`, with the rows of a matrix under one another and its columns aligned.
fn show(name: &str, value: &Value) -> String {
    let lead: String = format!("  {} = ", plain(name));
    let depth: usize = value.lengths().len();
    // Padding every entry to one long one would multiply the size of the text.
    let is_aligned: bool = depth >= 2 && value.numbers().all(|number| number.bits() <= 128);
    let widths = value.numbers().take_while(|_| is_aligned).map(|number| number.to_string().len());
    let width: usize = widths.max().unwrap_or(0);
    let mut text: String = lead.clone();
    nest(value, depth, width, lead.chars().count(), &mut text);
    text + "\n"
}

fn nest(value: &Value, depth: usize, width: usize, indent: usize, text: &mut String) {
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
