//! Spells out what each JFLAP transition reads, and finds where two of them leave a choice.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::document::{Automaton, Pattern, Transition, Vertex};
use crate::error::Result;
use crate::formats::read::builder::Builder;
use crate::machine::Symbol;

/// A symbol or a wildcard for each tape.
pub type Read = Vec<Option<Symbol>>;

pub struct Case<'a> {
    pub read: Read,
    pub transition: &'a Transition,
    /// The parts of `read` on which a later transition applies too, and does something else.
    pub rivals: Vec<(Read, &'a Transition)>,
}

/// For each automaton and each of its vertices, the cases in the order to try them.
pub fn of<'a>(builder: &mut Builder, automata: &'a [Automaton]) -> Result<Vec<Vec<Vec<Case<'a>>>>> {
    let each =
        |automaton: &'a Automaton| automaton.vertices.iter().map(|vertex| cases(builder, vertex)).collect();
    let all: Vec<Vec<Vec<Case>>> = automata.iter().map(each).collect::<Result<_>>()?;
    if let Some(case) = all.iter().flatten().flatten().find(|case| !case.rivals.is_empty()) {
        let title = "this transition overlaps another, so the machine is nondeterministic";
        let warning = builder.warning(case.transition.line, title);
        builder.warn(warning.hint("tmc runs it as long as only one transition applies"));
    }
    Ok(all)
}

/// The symbols that match both, if any do.
pub fn overlap(a: &[Option<Symbol>], b: &[Option<Symbol>]) -> Option<Read> {
    let pairs = || a.iter().zip(b);
    let is_apart = pairs().any(|(a, b)| a.is_some() && b.is_some() && a != b);
    (!is_apart).then(|| pairs().map(|(a, b)| a.or(*b)).collect())
}

fn is_negation(transition: &Transition) -> bool {
    matches!(transition.reads[0], Pattern::Not(_))
}

/// Whether it is `!x` or `~}w`, which give way to a transition for one symbol.
fn is_fallback(transition: &Transition) -> bool {
    matches!(transition.reads[0], Pattern::Not(_) | Pattern::StoreAny(_))
}

/// Two transitions that do the same leave no real choice.
fn act_alike(a: &Transition, b: &Transition, read: &[Option<Symbol>]) -> bool {
    let mut tapes = a.effects.iter().zip(&b.effects).zip(read);
    (a.to, a.variable()) == (b.to, b.variable())
        && tapes.all(|((a, b), &read)| (a.0.or(read), a.1) == (b.0.or(read), b.1))
}

fn cases<'a>(builder: &mut Builder, vertex: &'a Vertex) -> Result<Vec<Case<'a>>> {
    let mut transitions: Vec<&Transition> = vertex.transitions.iter().collect();
    transitions.sort_by_key(|transition| is_negation(transition));
    let mut found = Cases::default();
    for transition in transitions {
        let reads = found.spelled_out(builder, transition)?;
        builder.spend(32 * reads.len(), transition.line)?;
        reads.into_iter().for_each(|read| found.add(read, transition));
    }
    found.compare_wildcards(builder)?;
    if let Some([narrow, wide]) = found.otherwise {
        let mark = if is_negation(wide) { '!' } else { '~' };
        let title =
            format!("this `{mark}` overlaps another transition, which applies first, as in JFLAP 7.0");
        let warning = builder.warning(wide.line, title).label(
            &builder.file,
            builder.span(narrow.line),
            "the other one",
        );
        builder
            .warn(warning.hint("JFLAP 7.1 takes the machine as nondeterministic, and may answer otherwise"));
    }
    Ok(found.list)
}

/// The cases of one vertex.
#[derive(Default)]
struct Cases<'a> {
    list: Vec<Case<'a>>,
    by_read: FxHashMap<Read, usize>,
    /// The first time that a wide transition follows a narrow one, which is how authors write "otherwise".
    otherwise: Option<[&'a Transition; 2]>,
}

impl<'a> Cases<'a> {
    fn spelled_out(&self, builder: &mut Builder, transition: &Transition) -> Result<Vec<Read>> {
        let exact = |pattern: &Pattern| if let Pattern::Is(symbol) = *pattern { Some(symbol) } else { None };
        let symbols: Vec<Symbol> = match transition.reads[0] {
            // A table can say "any symbol but x" only if x has a rule of its own.
            Pattern::Not(symbol) if !self.by_read.contains_key(&vec![Some(symbol)]) => {
                builder.all_symbols(transition.line)?.into_iter().filter(|&other| other != symbol).collect()
            }
            Pattern::Store(ref symbols, _) => symbols.clone(),
            Pattern::StoreAny(_) => builder.all_symbols(transition.line)?,
            _ => return Ok(vec![transition.reads.iter().map(exact).collect()]),
        };
        Ok(symbols.into_iter().map(|symbol| vec![Some(symbol)]).collect())
    }

    fn add(&mut self, read: Read, transition: &'a Transition) {
        let Some(&index) = self.by_read.get(&read) else {
            self.by_read.insert(read.clone(), self.list.len());
            self.list.push(Case { read, transition, rivals: Vec::new() });
            return;
        };
        let first = &mut self.list[index];
        if is_fallback(transition) && !is_fallback(first.transition) && read[0].is_some() {
            self.otherwise.get_or_insert([first.transition, transition]);
        } else if first.rivals.is_empty() && !act_alike(first.transition, transition, &read) {
            first.rivals.push((read, transition));
        }
    }

    /// Cases with wildcards on the same tapes are already known to differ.
    fn compare_wildcards(&mut self, builder: &mut Builder) -> Result<()> {
        let mut by_shape: BTreeMap<Vec<bool>, Vec<usize>> = BTreeMap::new();
        for later in 0..self.list.len() {
            let shape: Vec<bool> = self.list[later].read.iter().map(Option::is_some).collect();
            for &earlier in by_shape.iter().filter(|(other, _)| **other != shape).flat_map(|(_, group)| group)
            {
                self.compare(builder, earlier, later)?;
            }
            by_shape.entry(shape).or_default().push(later);
        }
        Ok(())
    }

    fn compare(&mut self, builder: &mut Builder, earlier: usize, later: usize) -> Result<()> {
        let (first, second) = (self.list[earlier].transition, self.list[later].transition);
        builder.spend(1, second.line)?;
        let Some(both) = overlap(&self.list[earlier].read, &self.list[later].read) else { return Ok(()) };
        if both[0].is_some_and(|symbol| second.reads[0] == Pattern::Not(symbol)) {
            return Ok(());
        }
        if both == self.list[earlier].read && !is_fallback(first) {
            self.otherwise.get_or_insert([first, second]);
        } else if !act_alike(first, second, &both) {
            builder.grow(1, second.line)?;
            self.list[earlier].rivals.push((both, second));
        }
        Ok(())
    }
}
