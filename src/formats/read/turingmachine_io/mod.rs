//! The YAML of turingmachine.io: the text in its editor, or the document that it downloads.

mod layout;
mod table;
mod tree;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use saphyr_parser::ScalarStyle;

use self::tree::{NodeId, Tree, Value};
use super::builder::{Builder, line_span};
use super::pieces::{quoted, single};
use crate::error::{Diagnostic, Error, Result};
use crate::formats::format::{Imported, YAML_REJECTS, YAML_STUCK, machine_name};
use crate::machine::{StateId, Verdict};
use crate::source::SourceFile;

pub fn read(file: &Arc<SourceFile>) -> Result<Imported> {
    let outer: Tree = Tree::parse(file, &file.text, 0)?;
    let source: Option<(NodeId, &Value)> =
        outer.top("source code").map(|(key, value)| (key, &outer.node(value).value));
    let mut imported: Imported = match source {
        Some((key, Value::Scalar(text, ScalarStyle::Literal))) => {
            machine(file, &Tree::parse(file, text, outer.line(key))?)?
        }
        // The lines of a quoted text are not those of the file.
        Some((_, Value::Scalar(text, _))) => {
            let inner: Arc<SourceFile> = SourceFile::new(format!("{} (source code)", file.name), text);
            machine(&inner, &Tree::parse(&inner, text, 0)?)?
        }
        _ => machine(file, &outer)?,
    };
    let name: Option<&str> = outer.top("name").and_then(|(_, value)| outer.text(value));
    imported.machine.name = name.filter(|name| !name.is_empty()).map_or(machine_name(file), str::to_owned);
    Ok(imported)
}

fn machine(file: &Arc<SourceFile>, tree: &Tree) -> Result<Imported> {
    let error = |node: NodeId, title: String| {
        Error::from(Diagnostic::error(title).label(file, line_span(file, tree.line(node)), ""))
    };
    let required = |name: &str| {
        let missing = || error(tree.root, format!("the machine has no `{name}:`"));
        tree.top(name).ok_or_else(missing)
    };
    let mut keys: FxHashSet<&str> = FxHashSet::default();
    for &(key, _) in tree.entries(tree.root).unwrap_or_default() {
        if let Some(name) = tree.text(key).filter(|name| !keys.insert(name)) {
            return Err(error(key, format!("the key {} appears twice", quoted(name))));
        }
    }
    let (key, blank): (NodeId, NodeId) = required("blank")?;
    let not_a_symbol = || error(key, "`blank` must be one character, such as ' ' in quotes".to_owned());
    let mut builder: Builder =
        Builder::new(file, tree.text(blank).and_then(single).ok_or_else(not_a_symbol)?);
    builder.conventions.no_verdicts = true;

    let (key, start): (NodeId, NodeId) = required("start state")?;
    table::read(&mut builder, tree, required("table")?)?;
    let start: StateId = table::target(&builder, tree, start, tree.line(key))?;
    settle_verdicts(&mut builder, tree);
    if let Some((key, input)) = tree.top("input").filter(|&(_, input)| !tree.is_null(input)) {
        default_input(&mut builder, &tree.node(input).value, tree.line(key))?;
    }
    Ok(builder.finish(start))
}

/// A state with no rules is where the author means the machine to end. The site knows no verdicts,
/// so those of an exported machine are under keys that it ignores.
fn settle_verdicts(builder: &mut Builder, tree: &Tree) {
    let listed = |name: &str| -> FxHashSet<&str> {
        match tree.top(name).map(|(_, value)| &tree.node(value).value) {
            Some(Value::List(items)) => items.iter().filter_map(|&item| tree.text(item)).collect(),
            _ => FxHashSet::default(),
        }
    };
    let (rejects, stuck): (FxHashSet<&str>, FxHashSet<&str>) = (listed(YAML_REJECTS), listed(YAML_STUCK));
    for state in builder.states.iter_mut().filter(|state| state.rules.is_empty()) {
        let verdict: Verdict = if rejects.contains(&*state.name) { Verdict::Reject } else { Verdict::Accept };
        state.halt = (!stuck.contains(&*state.name)).then_some(verdict);
    }
}

fn default_input(builder: &mut Builder, value: &Value, line: usize) -> Result<()> {
    let Value::Scalar(word, style) = value else {
        return Err(builder.error(line, "`input` must be a word").hint("put it in quotes").into());
    };
    if let Some(kind) = changed_as(word).filter(|_| *style == ScalarStyle::Plain) {
        let title = format!("turingmachine.io would read {} as {kind}, and change it", quoted(word));
        builder.warn(
            builder.warning(line, title).hint("tmc takes the symbols as written. For the site, quote them"),
        );
    }
    builder.default_input(word, line)
}

/// What YAML 1.1 takes a bare word for, if turning that back into text would give another word.
fn changed_as(word: &str) -> Option<&'static str> {
    if matches!(word, "True" | "TRUE" | "false" | "False" | "FALSE") {
        return Some("a truth value");
    }
    let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
    let is_in_base = |digits: &str, base: u32| {
        digits.starts_with(|c: char| c.is_digit(base)) && digits.chars().all(|c| c.is_digit(base) || c == '_')
    };
    let is_sixtieths = |part: &str| part.len() <= 2 && part.parse::<u8>().is_ok_and(|number| number < 60);
    let is_number = match (unsigned.split_at_checked(2), unsigned.split_once(':')) {
        (Some(("0x", digits)), _) => is_in_base(digits, 16),
        (Some(("0b", digits)), _) => is_in_base(digits, 2),
        (_, Some((first, rest))) => is_in_base(first, 10) && rest.split(':').all(is_sixtieths),
        _ => is_in_base(&unsigned.replacen('.', "", 1), 10),
    };
    let is_kept = word.len() <= 15
        && word.parse::<f64>().is_ok_and(|number| number != 0.0 && number.to_string() == word);
    (is_number && !is_kept).then_some("a number")
}
