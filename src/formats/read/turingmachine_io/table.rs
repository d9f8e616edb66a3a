//! The `table` of a turingmachine.io machine: states, the symbols in their keys, and instructions.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::tree::{Entry, NodeId, Tree, Value};
use crate::error::{Diagnostic, Result, closest};
use crate::formats::read::builder::{Action, Builder};
use crate::formats::read::pieces::{quoted, single};
use crate::machine::{Move, StateId, Symbol};

const SHAPE: &str = "an instruction is `L`, `R`, a synonym, or a map such as `{write: 1, R: next}`";

#[derive(Clone, Copy, PartialEq)]
struct Instruction {
    write: Option<Symbol>,
    shift: Move,
    next: Option<StateId>,
}

type Synonyms<'a> = FxHashMap<&'a str, Instruction>;

pub fn read(builder: &mut Builder, tree: &Tree, (key, table): Entry) -> Result<()> {
    let states: &[Entry] = entries(builder, tree, (key, table), "`table` must map states to rules")?;
    for &(key, _) in states {
        let line: usize = tree.line(key);
        let name: &str = tree.text(key).ok_or_else(|| builder.error(line, "a state's name must be text"))?;
        if let Some(earlier) = builder.find_state(name) {
            let first: usize = tree.line(states[earlier.index()].0);
            let error: Diagnostic = builder.error(line, format!("the state {} appears twice", quoted(name)));
            return Err(error.label(&builder.file, builder.span(first), "first here").into());
        }
        builder.state(name, line)?;
    }
    let synonyms: Synonyms = synonyms(builder, tree)?;
    for (index, &state) in states.iter().enumerate() {
        let rules: &[Entry] = entries(builder, tree, state, "a state must map symbols to instructions")?;
        add_rules(builder, tree, &synonyms, StateId::new(index), rules)?;
    }
    Ok(())
}

fn entries<'a>(
    builder: &Builder,
    tree: &'a Tree,
    (key, value): Entry,
    otherwise: &str,
) -> Result<&'a [Entry]> {
    tree.entries(value).ok_or_else(|| builder.error(tree.line(key), otherwise).into())
}

/// The state that a node names.
pub fn target(builder: &Builder, tree: &Tree, node: NodeId, line: usize) -> Result<StateId> {
    let name: &str = tree.text(node).ok_or_else(|| builder.error(line, "a state's name must be text"))?;
    builder.find_state(name).ok_or_else(|| {
        let hint: String = match closest(name, builder.states.iter().map(|state| state.name.as_str())) {
            Some(near) => format!("did you mean {}?", quoted(near)),
            None => "a state with no rules still needs its line in `table`".to_owned(),
        };
        builder.error(line, format!("the state {} is not in the table", quoted(name))).hint(hint).into()
    })
}

fn synonyms<'a>(builder: &mut Builder, tree: &'a Tree) -> Result<Synonyms<'a>> {
    let mut synonyms: Synonyms = Synonyms::default();
    let Some(entry) = tree.top("synonyms") else { return Ok(synonyms) };
    for &(key, value) in entries(builder, tree, entry, "`synonyms` must map names to instructions")? {
        let line: usize = tree.line(key);
        let meaning: Instruction = instruction(builder, tree, &Synonyms::default(), value, line)?;
        match tree.text(key) {
            Some(name) if name != "L" && name != "R" && synonyms.insert(name, meaning).is_none() => {}
            _ => {
                return Err(builder
                    .error(line, "a synonym needs a name of its own, and not `L` or `R`")
                    .into());
            }
        }
    }
    Ok(synonyms)
}

fn direction(text: Option<&str>) -> Option<Move> {
    match text? {
        "L" => Some(Move::Left),
        "R" => Some(Move::Right),
        _ => None,
    }
}

fn instruction(
    builder: &mut Builder,
    tree: &Tree,
    synonyms: &Synonyms,
    node: NodeId,
    line: usize,
) -> Result<Instruction> {
    let wrong = |builder: &Builder, title: String| builder.error(line, title).hint(SHAPE).into();
    let entries: &[Entry] = match &tree.node(node).value {
        Value::Map(entries) => entries,
        Value::Scalar(text, _) if !text.is_empty() => {
            builder.spend(text.len(), line)?;
            let plain = direction(Some(text)).map(|shift| Instruction { write: None, shift, next: None });
            let known: Option<Instruction> = plain.or_else(|| synonyms.get(text.as_str()).copied());
            return known.ok_or_else(|| wrong(builder, format!("{} is not an instruction", quoted(text))));
        }
        _ => return Err(wrong(builder, "an instruction is missing here".to_owned())),
    };
    let mut write: Option<Symbol> = None;
    let mut motion: Option<(Move, Option<StateId>)> = None;
    for &(key, value) in entries {
        match (tree.text(key), direction(tree.text(key))) {
            (Some("write"), _) if write.is_none() => {
                let name: Option<char> = tree.text(value).and_then(single);
                let name: char = name.ok_or_else(|| builder.error(line, "`write` must be one character"))?;
                write = Some(builder.symbol(name, line)?);
            }
            (_, Some(shift)) if motion.is_none() => {
                let next: Option<Result<StateId>> =
                    (!tree.is_null(value)).then(|| target(builder, tree, value, line));
                motion = Some((shift, next.transpose()?));
            }
            (_, Some(_)) => return Err(wrong(builder, "this instruction has two moves".to_owned())),
            (other, None) => {
                let key: String = quoted(other.unwrap_or("[...]"));
                return Err(wrong(builder, format!("the key {key} does not belong in this instruction")));
            }
        }
    }
    let (shift, next) =
        motion.ok_or_else(|| wrong(builder, "this instruction has no `L` or `R`".to_owned()))?;
    Ok(Instruction { write, shift, next })
}

/// A key as the site sees it: a list is its items with commas between them.
fn key_text(builder: &mut Builder, tree: &Tree, key: NodeId) -> Result<String> {
    let line: usize = tree.line(key);
    let items: &[NodeId] = match &tree.node(key).value {
        Value::List(items) => items,
        _ => std::slice::from_ref(&key),
    };
    let mut pieces: Vec<&str> = Vec::new();
    for &item in items {
        let wrong = || builder.error(line, "a key must be a symbol or a list of symbols");
        let piece: &str = tree.text(item).ok_or_else(wrong)?;
        builder.spend(8 * (1 + piece.len()), line)?;
        pieces.push(piece);
    }
    Ok(pieces.join(","))
}

/// The site splits every key at its commas, and two empty pieces in a row stand for a comma.
fn key_symbols(builder: &mut Builder, key: &str, line: usize) -> Result<Vec<Symbol>> {
    let mut symbols: Vec<Symbol> = Vec::new();
    let mut pieces = key.split(',').peekable();
    while let Some(piece) = pieces.next() {
        let is_comma: bool = piece.is_empty() && pieces.next_if_eq(&"").is_some();
        match if is_comma { Some(',') } else { single(piece) } {
            Some(name) => symbols.push(builder.symbol(name, line)?),
            None => {
                let title: String = format!("{} is not one character, so it never matches", quoted(piece));
                builder.warn(builder.warning(line, title));
            }
        }
    }
    Ok(symbols)
}

fn add_rules(
    builder: &mut Builder,
    tree: &Tree,
    synonyms: &Synonyms,
    state: StateId,
    entries: &[Entry],
) -> Result<()> {
    let name: String = quoted(&builder.states[state.index()].name);
    let mut keys: Vec<(String, usize, NodeId)> = Vec::new();
    for &(key, value) in entries {
        keys.push((key_text(builder, tree, key)?, tree.line(key), value));
    }
    // Where keys overlap the later one wins, in JavaScript's order of keys: lone digits come first.
    keys.sort_by_key(|(key, ..)| !matches!(key.as_bytes(), [b'0'..=b'9']));
    let mut seen: FxHashMap<&str, usize> = FxHashMap::default();
    let mut rules: BTreeMap<Symbol, (usize, Instruction)> = BTreeMap::new();
    for &(ref key, line, value) in &keys {
        if let Some(earlier) = seen.insert(key, line) {
            return Err(
                builder.nondeterministic(&format!("in state {name} on {}", quoted(key)), [earlier, line])
            );
        }
        let symbols: Vec<Symbol> = key_symbols(builder, key, line)?;
        let instruction: Instruction = instruction(builder, tree, synonyms, value, line)?;
        for symbol in symbols {
            if let Some((loser, _)) =
                rules.insert(symbol, (line, instruction)).filter(|old| old.1 != instruction)
            {
                let title: String = format!(
                    "state {name} has two rules for {}: line {line} beats line {loser}, as on turingmachine.io",
                    quoted(&builder.alphabet()[symbol.index()].to_string())
                );
                builder.warn(builder.warning(line, title).label(
                    &builder.file,
                    builder.span(loser),
                    "overruled",
                ));
            }
        }
    }
    let mut rules: Vec<(Symbol, (usize, Instruction))> = rules.into_iter().collect();
    rules.sort_by_key(|&(_, (line, _))| line);
    for (symbol, (line, Instruction { write, shift, next })) in rules {
        let action: Action = Action { read: Some(symbol), write, shift: Some(shift) };
        builder.rule(state, &[action], next.unwrap_or(state), line)?;
    }
    Ok(())
}
