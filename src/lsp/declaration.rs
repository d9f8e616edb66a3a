//! How a name was declared, in the words of the source.

use super::cursor;
use crate::compile::{Analysis, ItemId, LocalKind, Meaning, Modules, Place};
use crate::source::cut;
use crate::syntax::ast::{self, ItemKind, Span};
use crate::syntax::tokens::{Token, code, doc_comment};

const MODIFIERS: [&str; 11] =
    ["pub", "inline", "proc", "out", "moving", "var", "let", "scratch", "local", "input", "output"];

/// An example of a machine may be a large matrix.
const LONGEST: usize = 3000;

/// All of a declaration but its body.
pub fn place(modules: &Modules, meaning: Meaning) -> Option<Place> {
    let name = meaning.declaration(modules)?;
    let text = &modules[name.module].file.text;
    let from_name = |end: usize| Span { start: with_modifiers(text, name.span.start), end };
    let span = match meaning {
        Meaning::Item(id) | Meaning::Receiver(id) => {
            let item = modules.item(id);
            let end = match &item.kind {
                ItemKind::Proc(procedure) => procedure.body.span.start,
                ItemKind::Machine(machine) => {
                    machine.body.statements.first().map_or(item.span.end - 1, |first| first.span.start)
                }
                ItemKind::Record(_) => end_before(text, name.span.start, &["{", ";"]),
                _ => item.span.end,
            };
            Span { start: item.span.start, end }
        }
        Meaning::Method(..) => from_name(match procedure(modules, meaning) {
            Some(method) => method.body.span.start,
            None => end_before(text, name.span.start, &[";"]),
        }),
        // The tapes of a block stand between bars, and have no types.
        _ if text[name.span.end..].trim_start().starts_with('|') => name.span,
        _ => from_name(end_before(text, name.span.start, &[",", ";"])),
    };
    Some(name.module.at(span))
}

/// The text of [`place`], moved to the left margin.
pub fn source(modules: &Modules, meaning: Meaning) -> Option<String> {
    let place = place(modules, meaning)?;
    let file = &modules[place.module].file;
    let line = file.line_of(place.span.start);
    let indent = &file.text[file.line_start(line)..file.line_range(line)?.start];
    let text = cut(modules.text(place).trim_end().trim_end_matches(';'), LONGEST);
    let mut text = text.replace(&format!("\n{indent}"), "\n");
    if matches!(meaning, Meaning::Item(item) if matches!(modules.item(item).kind, ItemKind::Machine(_))) {
        text += if text.ends_with('{') { "}" } else { ";\n}" };
    }
    Some(text)
}

/// Its `///` comment, or a module's `//!`.
pub fn documentation(modules: &Modules, meaning: Meaning) -> String {
    if let Meaning::Module(module) = meaning {
        let lines = modules[module].file.text.lines().map_while(|line| line.strip_prefix("//!"));
        return lines.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect::<Vec<_>>().join("\n");
    }
    let Some(Place { module, span }) = place(modules, meaning) else { return String::new() };
    let file = &modules[module].file;
    let starts_line = file.line_range(file.line_of(span.start)).is_some_and(|line| line.start == span.start);
    if starts_line { doc_comment(file, span.start) } else { String::new() }
}

/// The procedure with a body that it is, if it is one.
pub fn procedure(modules: &Modules, meaning: Meaning) -> Option<&ast::Proc> {
    let (Meaning::Item(item) | Meaning::Method(item, _)) = meaning else { return None };
    match (&modules.item(item).kind, meaning) {
        (ItemKind::Proc(procedure), _) => Some(procedure),
        (ItemKind::Record(record), Meaning::Method(_, index)) => record.methods.get(index),
        _ => None,
    }
}

/// The interface that a procedure says it has, or that a compile-time parameter must have.
pub fn interface(analysis: &Analysis, meaning: Meaning) -> Option<ItemId> {
    let modules = analysis.modules();
    let Place { module, span } = place(modules, meaning)?;
    let names = &analysis.names[module];
    let found = match meaning {
        Meaning::Local(name) if names.locals[&name.span.start].kind == LocalKind::Procedure => {
            let mut uses = names.uses.range(span.range()).map(|(_, &(_, meaning))| meaning);
            uses.find(|meaning| matches!(meaning, Meaning::Item(_)))?
        }
        _ => names.meaning(procedure(modules, meaning)?.conforms.as_ref()?),
    };
    match found {
        Meaning::Item(item) => Some(item),
        _ => None,
    }
}

/// Where the code from `start` on ends: before one of `stops` outside brackets, or a bracket that it did not open.
pub fn end_before(text: &str, start: usize, stops: &[&str]) -> usize {
    let (mut depth, mut end) = (0, start);
    for (token, span) in code(text, Span { start, end: text.len() }) {
        if depth == 0 && (token == Token::Close || stops.contains(&&text[span.range()])) {
            break;
        }
        match token {
            Token::Open => depth += 1,
            Token::Close => depth -= 1,
            _ => {}
        }
        end = span.end;
    }
    end
}

pub fn on_one_line(text: &str) -> String {
    let mut line = String::new();
    let mut last: Option<(Token, usize)> = None;
    for (token, span) in code(text, Span { start: 0, end: text.len() }) {
        let word = &text[span.range()];
        if matches!(word, ")" | "]") && line.ends_with(',') {
            line.pop();
        } else if last.is_some_and(|(before, end)| end < span.start && before != Token::Open) {
            line.push(' ');
        }
        line += word;
        last = Some((token, span.end));
    }
    line
}

fn with_modifiers(text: &str, mut start: usize) -> usize {
    loop {
        let end = text[..start].trim_end_matches(' ').len();
        let word = cursor::word_start(text, end);
        if !MODIFIERS.contains(&&text[word..end]) {
            return start;
        }
        start = word;
    }
}
