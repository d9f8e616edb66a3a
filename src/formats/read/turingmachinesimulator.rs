//! The format of Martin Ugarte's turingmachinesimulator.com: headers, and rules of two lines each.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::builder::{Action, Builder, numbered};
use super::pieces::{quoted, single};
use crate::error::{Diagnostic, Result};
use crate::formats::format::{Imported, MAX_TAPES};
use crate::machine::{Move, StateId, Symbol, Verdict};
use crate::source::SourceFile;

/// A line without its comment and whitespace.
struct Line {
    number: usize,
    text: String,
}

/// By state and symbols read: the rule's line, what it does, and the next state.
type Seen = FxHashMap<(StateId, Vec<Option<Symbol>>), (usize, Vec<Action>, StateId)>;

pub fn read(file: &Arc<SourceFile>) -> Result<Imported> {
    let mut builder: Builder = Builder::new(file, '_');
    let (mut init, mut accept): (Option<Line>, Option<Line>) = (None, None);
    let mut seen: Seen = Seen::default();
    let mut pending: Option<Line> = None;
    for (number, whole) in numbered(file) {
        let (code, comment): (&str, Option<&str>) =
            whole.split_once("//").map_or((whole, None), |(code, comment)| (code, Some(comment)));
        let line = |text: &str| Line { number, text: text.split_whitespace().collect() };
        let header: Option<(String, &str)> = code.split_once(':').map(|(key, rest)| (line(key).text, rest));
        let mut misread: bool = true;
        match header {
            _ if code.trim().is_empty() => continue,
            Some((key, name)) if key.eq_ignore_ascii_case("name") => {
                if !name.trim().is_empty() {
                    builder.name = name.trim().to_owned();
                }
                continue;
            }
            Some((key, rest)) if key.eq_ignore_ascii_case("init") => init = Some(line(rest)),
            Some((key, rest)) if key.eq_ignore_ascii_case("accept") => accept = Some(line(rest)),
            _ => match pending.take() {
                Some(first) => add_rule(&mut builder, &mut seen, &first, &line(code))?,
                None => {
                    misread = seen.is_empty() && comment.is_some_and(|text| text.contains(','));
                    pending = Some(line(code));
                }
            },
        }
        if misread && comment.is_some() {
            let warning: Diagnostic =
                builder.warning(number, "turingmachinesimulator.com misreads this comment");
            builder.warn(warning.hint("tmc ignores it. For the site, put it on a line of its own"));
        }
    }
    if let Some(first) = pending {
        let error: Diagnostic = builder.error(first.number, "the file ends before this rule's second line");
        return Err(error.hint(SHAPE).into());
    }
    let init: Line = required(&builder, init, "init", "the first state")?;
    let accept: Line = required(&builder, accept, "accept", "the accepting states")?;
    if seen.is_empty() {
        return Err(builder.error(init.number, "the file has no rules").hint(SHAPE).into());
    }
    if builder.find_state(&init.text).is_none() {
        let title: String = format!("no rule mentions the first state, {}", quoted(&init.text));
        builder.warn(builder.warning(init.number, title));
    }
    let start: StateId = builder.state(&init.text, init.number)?;
    settle_verdicts(&mut builder, &accept.text);
    Ok(builder.finish(start))
}

const SHAPE: &str = "a rule is the line `state,read,...` and then the line `next,write,...,move,...`";

fn required(builder: &Builder, header: Option<Line>, key: &str, what: &str) -> Result<Line> {
    match header {
        Some(line) if !line.text.is_empty() => Ok(line),
        Some(line) => Err(builder.error(line.number, format!("`{key}:` must name {what}")).into()),
        None => Err(builder.error(1, format!("the file has no line `{key}:` to name {what}")).into()),
    }
}

fn add_rule(builder: &mut Builder, seen: &mut Seen, first: &Line, second: &Line) -> Result<()> {
    if seen.is_empty() {
        builder.tapes = first.text.matches(',').count().max(1);
        if builder.tapes > MAX_TAPES {
            let title: String = format!("the machine has more than {MAX_TAPES} tapes");
            return Err(builder.error(first.number, title).into_limit());
        }
    }
    let tapes: usize = builder.tapes;
    let left: Vec<&str> = fields(builder, first, 1 + tapes, "a state, and a symbol for each tape")?;
    let right: Vec<&str> = fields(builder, second, 1 + 2 * tapes, "a state, all writes, then all moves")?;
    let mut actions: Vec<Action> = Vec::new();
    for tape in 1..=tapes {
        let read: Option<Symbol> = Some(symbol(builder, left[tape], first.number)?);
        let write: Option<Symbol> = Some(symbol(builder, right[tape], second.number)?);
        actions.push(Action { read, write, shift: shift(builder, right[tapes + tape], second.number)? });
    }
    let state: StateId = builder.state(left[0], first.number)?;
    let next: StateId = builder.state(right[0], second.number)?;
    let case: (StateId, Vec<Option<Symbol>>) = (state, actions.iter().map(|action| action.read).collect());
    match seen.get(&case) {
        Some((_, same, to)) if (same, *to) == (&actions, next) => {}
        Some(&(earlier, ..)) => {
            let case: String = format!("in state {} on {}", quoted(left[0]), quoted(&left[1..].join(",")));
            return Err(builder.nondeterministic(&case, [earlier, first.number]));
        }
        None => {
            builder.rule(state, &actions, next, first.number)?;
            seen.insert(case, (first.number, actions, next));
        }
    }
    Ok(())
}

fn fields<'a>(builder: &Builder, line: &'a Line, wanted: usize, what: &str) -> Result<Vec<&'a str>> {
    let found: usize = line.text.split(',').count();
    if found != wanted {
        let title: String = format!("this line needs {wanted} fields ({what}), but has {found}");
        return Err(builder.error(line.number, title).hint(SHAPE).into());
    }
    if line.text.starts_with(',') {
        return Err(builder.error(line.number, "the state's name is missing").hint(SHAPE).into());
    }
    Ok(line.text.split(',').collect())
}

fn symbol(builder: &mut Builder, field: &str, line: usize) -> Result<Symbol> {
    let Some(name) = single(field) else {
        let error: Diagnostic =
            builder.error(line, format!("the symbol {} is not one character", quoted(field)));
        return Err(error.hint("the blank is `_`").into());
    };
    builder.symbol(name, line)
}

fn shift(builder: &Builder, field: &str, line: usize) -> Result<Option<Move>> {
    match field {
        "<" | "l" | "L" => Ok(Some(Move::Left)),
        ">" | "r" | "R" => Ok(Some(Move::Right)),
        "-" => Ok(None),
        _ => {
            let error: Diagnostic = builder.error(line, format!("{} is not a move", quoted(field)));
            Err(error.hint("write `<`, `>`, or `-` to stay").into())
        }
    }
}

/// The site stops only where no rule matches, even in an accepting state.
fn settle_verdicts(builder: &mut Builder, accept: &str) {
    let mut accepting: Vec<StateId> = accept.split(',').filter_map(|name| builder.find_state(name)).collect();
    accepting.sort_unstable();
    accepting.dedup();
    for (index, state) in builder.states.iter_mut().enumerate().filter(|(_, state)| state.rules.is_empty()) {
        let accepts: bool = accepting.binary_search(&StateId::new(index)).is_ok();
        state.halt = Some(if accepts { Verdict::Accept } else { Verdict::Reject });
    }
    accepting.retain(|state| builder.states[state.index()].halt.is_none());
    builder.conventions.accepting = Some(accepting);
}
