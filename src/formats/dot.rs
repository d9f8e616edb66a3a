//! Draws a machine, or one procedure of it, in Graphviz's DOT.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::format::{LEGIBLE_STATES, Written};
use super::text::{actions, legible, tests};
use crate::error::{Diagnostic, Result, did_you_mean};
use crate::machine::{FrameId, Machine, Move, Places, Rule, State, StateId, Symbol, Verdict};
use crate::source::is_showable;

/// More lines on one edge would hide the graph.
const LINES_ON_AN_EDGE: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Node<'a> {
    State(StateId),
    /// All the states of another procedure.
    Elsewhere(&'a str),
}

pub fn write(machine: &Machine, procedure: Option<&str>) -> Result<Written> {
    let mut notes: Vec<Diagnostic> = Vec::new();
    let shown: Vec<bool> = match procedure {
        Some(name) => states_of(machine, name, &mut notes)?,
        None => vec![true; machine.states.len()],
    };
    let count: usize = shown.iter().filter(|&&shown| shown).count();
    if count > LEGIBLE_STATES {
        let mut note = Diagnostic::note(format!("a picture of {count} states is too large to draw legibly"));
        if procedure.is_none() && machine.places.frames.len() > 1 {
            note = note.hint("`--procedure NAME` draws one procedure");
        }
        notes.push(note);
    }

    let node = |id: StateId| match machine.state(id) {
        state if shown[id.index()] || state.rules.is_empty() => Node::State(id),
        state => Node::Elsewhere(procedure_of(&machine.places, state)),
    };
    let mut nodes: BTreeSet<Node> = BTreeSet::new();
    let mut edges: BTreeMap<(Node, Node), Vec<&Rule>> = BTreeMap::new();
    for (index, state) in machine.states.iter().enumerate() {
        let from: Node = node(StateId::new(index));
        nodes.extend((shown[index] && !state.is_dead_end()).then_some(from));
        let drawn =
            |rule: &&Rule| (shown[index] || shown[rule.next.index()]) && !leads_nowhere(machine, rule);
        for rule in state.rules.iter().filter(drawn) {
            nodes.extend([from, node(rule.next)]);
            edges.entry((from, node(rule.next))).or_default().push(rule);
        }
    }

    let ids: BTreeMap<Node, usize> = nodes.iter().copied().zip(0..).collect();
    // The long labels of several tapes would make a row of states very wide.
    let direction: &str = if machine.tapes.len() == 1 { "LR" } else { "TB" };
    let title: String = quote(procedure.unwrap_or(&machine.name));
    let mut out: String = format!("digraph {title} {{\n  rankdir={direction};\n");
    out += "  node [shape=box, style=rounded, fontname=\"Helvetica\"];\n";
    out += "  edge [fontname=\"Helvetica\", fontsize=11];\n";
    if let Some(id) = ids.get(&Node::State(machine.start)) {
        out += &format!("  start [shape=point];\n  start -> n{id};\n");
    }
    out.extend(ids.iter().map(|(&node, id)| format!("  n{id} [{}];\n", attributes(machine, node))));
    for ((from, to), rules) in &edges {
        let style: String = match *from {
            Node::State(id) => format!("label={}", quote(&label(machine, machine.state(id), rules))),
            Node::Elsewhere(_) => "style=dashed".to_owned(),
        };
        out += &format!("  n{} -> n{} [{style}];\n", ids[from], ids[to]);
    }
    Ok(Written { text: out + "}\n", notes })
}

/// Whether a rule only stands for another tool's counting of a missing rule.
fn leads_nowhere(machine: &Machine, rule: &Rule) -> bool {
    rule.write.is_empty() && rule.moves.is_empty() && machine.state(rule.next).is_dead_end()
}

/// For each state, whether it has a rule of the procedure, or of one that is inlined in it.
fn states_of(machine: &Machine, name: &str, notes: &mut Vec<Diagnostic>) -> Result<Vec<bool>> {
    let places: &Places = &machine.places;
    let is_named =
        |procedure: &str| procedure == name || procedure.rsplit_once('.').is_some_and(|(_, own)| own == name);
    let exact: bool = places.frames.iter().any(|frame| frame.procedure == name);
    // For each frame, the copy of the procedure that it is part of. Callers come first.
    let mut owners: Vec<Option<FrameId>> = Vec::new();
    for (index, frame) in places.frames.iter().enumerate() {
        let inherited: Option<FrameId> =
            frame.inlined_at.and_then(|site| owners[places.site(site).frame.index()]);
        let is_it: bool = if exact { frame.procedure == name } else { is_named(&frame.procedure) };
        owners.push(inherited.or(is_it.then(|| FrameId::new(index))));
    }
    let owner = |rule: &Rule| owners[places.site(rule.site?).frame.index()];
    let mut sizes: BTreeMap<FrameId, usize> = BTreeMap::new();
    for frame in machine.states.iter().flat_map(|state| &state.rules).filter_map(owner) {
        *sizes.entry(frame).or_default() += 1;
    }
    let Some((&largest, _)) = sizes.iter().min_by_key(|&(_, size)| Reverse(size)) else {
        let names: BTreeSet<&str> = places.frames.iter().map(|frame| frame.procedure.as_str()).collect();
        let error: Diagnostic =
            Diagnostic::error(format!("the machine has no rules from a procedure `{name}`"));
        return Err(error.hint(did_you_mean(name, names.into_iter().filter(|&other| other != name))).into());
    };
    if sizes.len() > 1 {
        let procedure: &str = &places.frame(largest).procedure;
        let title: String = format!(
            "the machine holds {} copies of `{name}`; this is the largest, `{procedure}`",
            sizes.len()
        );
        notes.push(Diagnostic::note(title));
    }
    Ok(machine
        .states
        .iter()
        .map(|state| state.rules.iter().any(|rule| owner(rule) == Some(largest)))
        .collect())
}

fn procedure_of<'a>(places: &'a Places, state: &'a State) -> &'a str {
    match state.rules.iter().find_map(|rule| rule.site) {
        Some(site) => &places.frame(places.site(site).frame).procedure,
        None => &state.name,
    }
}

fn attributes(machine: &Machine, node: Node) -> String {
    let (name, style): (&str, &str) = match node {
        Node::Elsewhere(procedure) => (procedure, ", style=dashed"),
        Node::State(id) => match (machine.verdict(id), machine.state(id)) {
            (Some(Verdict::Accept), state) => (&state.name, ", peripheries=2"),
            (_, state) if state.halt.is_some() => (&state.name, ", shape=octagon"),
            (_, state) => (&state.name, ""),
        },
    };
    format!("label={}{style}", quote(&name.replace('\n', " ")))
}

/// The rules of one edge, those that do the same on one line.
fn label(machine: &Machine, state: &State, rules: &[&Rule]) -> String {
    let mut lines: Vec<(Vec<String>, String)> = Vec::new();
    let mut hidden: usize = 0;
    for rule in rules {
        let (case, effect): (String, String) = describe(machine, state, rule);
        // Symbols are short, so many fit on a line.
        let room: usize = if machine.tapes.len() == 1 { 12 } else { 2 };
        match lines.iter().position(|(cases, same)| *same == effect && cases.len() < room) {
            Some(index) => lines[index].0.push(case),
            None if lines.len() < LINES_ON_AN_EDGE => lines.push((vec![case], effect)),
            None => hidden += 1,
        }
    }
    let between: &str = if machine.tapes.len() == 1 { " " } else { " | " };
    let line = |(cases, effect): &(Vec<String>, String)| match cases.join(between) {
        cases if cases.is_empty() => effect.clone(),
        cases => format!("{cases} → {effect}"),
    };
    let more: Option<String> = (hidden > 0).then(|| format!("and {hidden} more"));
    lines.iter().map(line).chain(more).collect::<Vec<String>>().join("\n")
}

/// When a rule applies, and what it does. One tape needs no name.
fn describe(machine: &Machine, state: &State, rule: &Rule) -> (String, String) {
    let otherwise: &str = if state.rules.len() > 1 { "else" } else { "" };
    if machine.tapes.len() > 1 {
        let case: String = tests(machine, state, &rule.read);
        return (if case.is_empty() { otherwise.to_owned() } else { case }, actions(machine, rule));
    }
    let spell = |symbol: Symbol| match machine.alphabet[symbol.index()].as_str() {
        " " => "␣".to_owned(),
        name => legible(name),
    };
    let write: String = rule.write.first().map_or(String::new(), |&(_, symbol)| spell(symbol) + ", ");
    let direction: char = match rule.moves.first() {
        Some((_, Move::Left)) => 'L',
        Some((_, Move::Right)) => 'R',
        None => 'S',
    };
    (rule.read.first().copied().flatten().map_or(otherwise.to_owned(), spell), format!("{write}{direction}"))
}

/// Graphviz reads escapes and entities even in a quoted label.
fn quote(text: &str) -> String {
    let mut out: String = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '&' => out.push_str("&amp;"),
            '\n' => out.push_str("\\n"),
            _ => out.push(if is_showable(c) { c } else { '\u{fffd}' }),
        }
    }
    out + "\""
}
