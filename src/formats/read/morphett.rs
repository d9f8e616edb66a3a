//! The format of Anthony Morphett's simulator: `state read write direction next` on each line.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::builder::{Action, Builder, DeadEnd, numbered};
use super::pieces::{quoted, single};
use crate::error::{Diagnostic, Result};
use crate::formats::format::{Imported, MORPHETT_REJECTS};
use crate::machine::{Move, StateId, Symbol, Verdict};
use crate::source::SourceFile;

#[derive(Clone, Copy)]
struct Line {
    number: usize,
    action: Action,
    /// `None` keeps the state.
    next: Option<StateId>,
}

/// By state and symbol read, where `None` is `*`.
type Rules = BTreeMap<(Option<StateId>, Option<Symbol>), Line>;

pub fn read(file: &Arc<SourceFile>) -> Result<Imported> {
    let mut builder: Builder = Builder::new(file, '_');
    builder.conventions.blank_alias = Some(' ');
    builder.conventions.head_marker = Some('*');
    builder.conventions.no_verdicts = true;
    let mut rules: Rules = Rules::new();
    let mut rejects: FxHashSet<&str> = FxHashSet::default();
    // For each state, the line that first mentions it.
    let mut mentions: Vec<usize> = Vec::new();
    for (number, text) in numbered(file) {
        let (code, comment): (&str, &str) = text.split_once(';').unwrap_or((text, ""));
        if let Some((_, word)) = comment.split_once("$INITIAL_TAPE") {
            builder.default_input(word.strip_prefix(':').unwrap_or(word).trim(), number)?;
        } else if let Some((_, names)) = comment.split_once(MORPHETT_REJECTS) {
            rejects.extend(names.split_whitespace());
        }
        parse(&mut builder, &mut rules, number, code)?;
        mentions.resize(builder.states.len(), number);
    }

    let (start, guessed_start) = start(&mut builder, &rules)?;
    mentions.resize(builder.states.len(), 1);
    for (index, &mention) in mentions.iter().enumerate() {
        let name: &str = &builder.states[index].name;
        if name.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("halt")) {
            let verdict: Verdict = if rejects.contains(name) { Verdict::Reject } else { Verdict::Accept };
            builder.states[index].halt = Some(verdict);
        } else {
            add_rules(&mut builder, &rules, StateId::new(index), mention)?;
        }
    }
    Ok(Imported { guessed_start, ..builder.finish(start) })
}

fn parse(builder: &mut Builder, rules: &mut Rules, number: usize, code: &str) -> Result<()> {
    let fields: Vec<&str> = code.split_whitespace().take(7).collect();
    let shape: &str = "a rule is `state read write direction next`, and `;` starts a comment";
    let (state, read, write, direction, next): (&str, &str, &str, &str, &str) = match fields[..] {
        [] => return Ok(()),
        // The simulator skips any bad line. One that was meant as a rule would change the machine.
        _ if !resembles_rule(&fields) => {
            builder.warn(builder.warning(number, "this line is not a rule, and is skipped").hint(shape));
            return Ok(());
        }
        [a, b, c, d, e] | [a, b, c, d, e, "!"] => (a, b, c, d, e),
        _ => {
            let amount: &str = if fields.len() < 5 { "few" } else { "many" };
            return Err(builder
                .error(number, format!("this rule has too {amount} fields"))
                .hint(shape)
                .into());
        }
    };
    let shift: Option<Move> = match direction {
        "l" | "L" => Some(Move::Left),
        "r" | "R" => Some(Move::Right),
        "*" => None,
        _ => {
            let error: Diagnostic =
                builder.error(number, format!("{} is not a direction", quoted(direction)));
            return Err(error.hint("write `l`, `r`, or `*` to stay").into());
        }
    };
    let mut symbol = |field: &str| match single(field) {
        Some('*') => Ok(None),
        Some(name) => builder.symbol(name, number).map(Some),
        None => {
            Err(builder.error(number, format!("the symbol {} is not one character", quoted(field))).into())
        }
    };
    let action: Action = Action { read: symbol(read)?, write: symbol(write)?, shift };
    let mut named = |name: &str| (name != "*").then(|| builder.state(name, number)).transpose();
    let from: Option<StateId> = named(state)?;
    let line: Line = Line { number, action, next: named(next)? };
    if let Some(old) = rules.insert((from, action.read), line)
        && (old.action, old.next) != (line.action, line.next)
    {
        let title: String = format!(
            "state {} has two rules for {}, on lines {} and {number}: the last applies, as in Morphett's simulator",
            quoted(state),
            quoted(read),
            old.number
        );
        builder.warn(builder.warning(number, title).label(
            &builder.file,
            builder.span(old.number),
            "never used",
        ));
    }
    Ok(())
}

/// Whether a line was meant as a rule. After another language's mark for comments, only a whole one was.
fn resembles_rule(fields: &[&str]) -> bool {
    let singles: usize = fields.iter().skip(1).take(3).filter(|field| single(field).is_some()).count();
    let has_direction = matches!(fields, [_, _, _, "l" | "r" | "L" | "R" | "*", ..]);
    if ["#", "//", "%", "--"].iter().any(|mark| fields[0].starts_with(mark)) {
        return singles == 3 && has_direction && matches!(fields[4..], [_] | [_, "!"]);
    }
    match fields.len() {
        5 => singles >= 2 || has_direction,
        ..=6 => singles >= 2,
        _ => singles == 3 || (singles == 2 && has_direction),
    }
}

/// The page lets a user choose another start than `0`, and the file does not record it.
fn start(builder: &mut Builder, rules: &Rules) -> Result<(StateId, Option<Diagnostic>)> {
    let Some((&(first, _), line)) = rules.iter().min_by_key(|(_, line)| line.number) else {
        return Err(builder.error(1, "the file has no rules").into());
    };
    match (builder.find_state("0"), first) {
        (None, Some(first)) => {
            let name: String = quoted(&builder.states[first.index()].name);
            let title: String = format!("there is no state `0`, so the machine starts in {name}");
            Ok((
                first,
                Some(builder.warning(line.number, title).hint("`--start-state NAME` chooses another")),
            ))
        }
        _ => Ok((builder.state("0", 1)?, None)),
    }
}

/// A state's own rules come before those for `*`, and in each a symbol comes before `*`.
fn add_rules(builder: &mut Builder, rules: &Rules, state: StateId, mention: usize) -> Result<()> {
    for from in [Some(state), None] {
        let named = rules.range((from, Some(Symbol::BLANK))..=(from, Some(Symbol(u8::MAX))));
        let mut lines: Vec<&Line> = named.map(|(_, line)| line).collect();
        lines.retain(|line| from.is_some() || !rules.contains_key(&(Some(state), line.action.read)));
        lines.sort_by_key(|line| line.number);
        let wildcard: Option<&Line> = rules.get(&(from, None));
        for line in lines.into_iter().chain(wildcard) {
            builder.rule(state, &[line.action], line.next.unwrap_or(state), line.number)?;
        }
        if wildcard.is_some() {
            return Ok(());
        }
    }
    let own = rules.range((Some(state), None)..=(Some(state), Some(Symbol(u8::MAX))));
    let line: usize = own.map(|(_, line)| line.number).min().unwrap_or(mention);
    let reason: String = format!(
        "state {} has no rule for this symbol, which Morphett's simulator counts as a step into `halt`",
        quoted(&builder.states[state.index()].name)
    );
    builder.dead_end(state, None, DeadEnd { name: "halt", reason }, line)
}
