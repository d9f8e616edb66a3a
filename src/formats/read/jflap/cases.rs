//! Spells out what each JFLAP transition reads, and refuses a choice between two of them.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::document::{Automaton, Pattern, Transition, Vertex};
use crate::error::{Diagnostic, Error, Result};
use crate::formats::read::builder::Builder;
use crate::formats::read::quoted;
use crate::machine::Symbol;

/// A transition, with a symbol or a wildcard for each tape.
pub struct Case<'a> {
    pub read: Vec<Option<Symbol>>,
    pub transition: &'a Transition,
}

/// For each automaton and each of its vertices, the cases in the order to try them.
pub fn of<'a>(builder: &mut Builder, automata: &'a [Automaton]) -> Result<Vec<Vec<Vec<Case<'a>>>>> {
    // A table cannot say "any symbol but x" unless x has a rule of its own. Then the others have
    // to be listed, so the alphabet must be complete before the input is known.
    let mut vertices = automata.iter().flat_map(|automaton| &automaton.vertices);
    let needs_list = |vertex: &Vertex| negated(vertex).is_some_and(|symbol| !names(vertex, symbol));
    if let Some(vertex) = vertices.find(|vertex| needs_list(vertex)) {
        builder.conventions.open_alphabet = false;
        for name in ' '..='~' {
            builder.symbol(name, vertex.line)?;
        }
    }
    let each =
        |automaton: &'a Automaton| automaton.vertices.iter().map(|vertex| cases(builder, vertex)).collect();
    automata.iter().map(each).collect()
}

fn negated(vertex: &Vertex) -> Option<Symbol> {
    vertex.transitions.iter().find_map(|transition| match transition.reads[0] {
        Pattern::Not(symbol) => Some(symbol),
        _ => None,
    })
}

fn names(vertex: &Vertex, symbol: Symbol) -> bool {
    vertex.transitions.iter().any(|transition| transition.reads[0] == Pattern::Is(symbol))
}

fn is_negation(transition: &Transition) -> bool {
    matches!(transition.reads[0], Pattern::Not(_))
}

fn cases<'a>(builder: &mut Builder, vertex: &'a Vertex) -> Result<Vec<Case<'a>>> {
    let mut transitions: Vec<&Transition> = vertex.transitions.iter().collect();
    transitions.sort_by_key(|transition| is_negation(transition));
    let mut cases: Vec<Case> = Vec::new();
    let mut first_with: FxHashMap<Vec<Option<Symbol>>, &Transition> = FxHashMap::default();
    for transition in transitions {
        let reads: Vec<Vec<Option<Symbol>>> = spelled_out(builder, transition, &first_with);
        builder.spend(32 * reads.len(), transition.line)?;
        for read in reads {
            match first_with.get(&read) {
                None => {
                    first_with.insert(read.clone(), transition);
                    cases.push(Case { read, transition });
                }
                Some(first) if is_negation(transition) && !is_negation(first) && read[0].is_some() => {}
                Some(first) if is_same(first, transition) => {}
                Some(first) => return Err(choice(builder, vertex, &read, [first, transition])),
            }
        }
    }
    check_wildcards(builder, vertex, &cases)?;
    Ok(cases)
}

fn is_same(a: &Transition, b: &Transition) -> bool {
    (a.to, &a.reads, &a.effects) == (b.to, &b.reads, &b.effects)
}

fn spelled_out(
    builder: &Builder,
    transition: &Transition,
    earlier: &FxHashMap<Vec<Option<Symbol>>, &Transition>,
) -> Vec<Vec<Option<Symbol>>> {
    let exact = |pattern: &Pattern| if let Pattern::Is(symbol) = *pattern { Some(symbol) } else { None };
    match &transition.reads[0] {
        &Pattern::Not(symbol) if earlier.contains_key(&vec![Some(symbol)]) => vec![vec![None]],
        Pattern::Not(symbol) => {
            let all = (0..builder.alphabet().len()).map(Symbol::new);
            all.filter(|other| other != symbol).map(|other| vec![Some(other)]).collect()
        }
        Pattern::Store(symbols, _) => symbols.iter().map(|&symbol| vec![Some(symbol)]).collect(),
        _ => vec![transition.reads.iter().map(exact).collect()],
    }
}

/// Cases with wildcards on the same tapes are already known to differ. Among the others, a general
/// case may follow a particular one, which is how an author writes "otherwise".
fn check_wildcards(builder: &mut Builder, vertex: &Vertex, cases: &[Case]) -> Result<()> {
    let mut by_shape: BTreeMap<Vec<bool>, Vec<&Case>> = BTreeMap::new();
    let mut warned: bool = false;
    for later in cases {
        let shape: Vec<bool> = later.read.iter().map(Option::is_some).collect();
        for earlier in by_shape.iter().filter(|(other, _)| **other != shape).flat_map(|(_, group)| group) {
            builder.spend(1, later.transition.line)?;
            let pairs = || earlier.read.iter().zip(&later.read);
            if pairs().any(|(a, b)| a.is_some() && b.is_some() && a != b) {
                continue;
            }
            if is_negation(earlier.transition) || pairs().any(|(a, b)| a.is_none() && b.is_some()) {
                let both: Vec<Option<Symbol>> = pairs().map(|(a, b)| a.or(*b)).collect();
                return Err(choice(builder, vertex, &both, [earlier.transition, later.transition]));
            }
            if !is_negation(later.transition) && !std::mem::replace(&mut warned, true) {
                let title: &str =
                    "this `~` overlaps an earlier transition, which applies first, as in JFLAP 7.0";
                let warning: Diagnostic = builder.warning(later.transition.line, title).label(
                    &builder.file,
                    builder.span(earlier.transition.line),
                    "the earlier one",
                );
                builder.warn(
                    warning.hint("JFLAP 7.1 takes the machine as nondeterministic, and may answer otherwise"),
                );
            }
        }
        by_shape.entry(shape).or_default().push(later);
    }
    Ok(())
}

fn choice(builder: &Builder, vertex: &Vertex, read: &[Option<Symbol>], pair: [&Transition; 2]) -> Error {
    let spell =
        |entry: &Option<Symbol>| entry.map_or('~', |symbol| builder.alphabet()[symbol.index()]).to_string();
    let symbols: String = read.iter().map(spell).collect::<Vec<String>>().join(",");
    let case: String = format!("in state {} on {}", quoted(&vertex.name), quoted(&symbols));
    builder.nondeterministic(&case, pair.map(|transition| transition.line))
}
