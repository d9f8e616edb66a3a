//! The parameters of the call that is being typed.

use lsp_types::{Documentation, ParameterInformation, ParameterLabel, SignatureHelp, SignatureInformation};

use super::declaration::{self, end_before, on_one_line};
use super::lookup::Lookup;
use super::{cursor, hover};
use crate::compile::{Analysis, Meaning};
use crate::syntax::ast::{ItemKind, Span};
use crate::syntax::tokens::{Token, code};

/// A round or square bracket that is open at the cursor.
struct Bracket {
    /// The word before it, or before the square brackets that it follows.
    callee: Option<Span>,
    is_square: bool,
    commas: usize,
}

struct Signature {
    name: String,
    generics: Vec<String>,
    parameters: Vec<String>,
}

pub fn help(lookup: Lookup, offset: usize) -> Option<SignatureHelp> {
    open_brackets(lookup.text(), offset).iter().rev().find_map(|bracket| {
        let callee = bracket.callee?;
        let meaning = lookup.meaning(callee).or_else(|| lookup.as_written(callee))?;
        let signature = signature(lookup.analysis, meaning)?;
        let active = Some(signature.index(bracket)? as u32);
        let (label, parameters) = signature.spell();
        let information = SignatureInformation {
            label,
            documentation: Some(Documentation::MarkupContent(hover::describe(lookup.analysis, meaning))),
            parameters: Some(parameters),
            active_parameter: active,
        };
        Some(SignatureHelp {
            signatures: vec![information],
            active_signature: Some(0),
            active_parameter: active,
        })
    })
}

/// Outermost first.
fn open_brackets(text: &str, offset: usize) -> Vec<Bracket> {
    let mut open: Vec<Bracket> = Vec::new();
    let mut callee = None;
    for (token, span) in code(text, cursor::declaration_so_far(text, offset)) {
        let before = callee.take();
        match &text[span.range()] {
            word @ ("(" | "[") => open.push(Bracket { callee: before, is_square: word == "[", commas: 0 }),
            ")" | "]" => {
                callee = open.pop().filter(|closed| closed.is_square).and_then(|closed| closed.callee)
            }
            "," => open.last_mut().into_iter().for_each(|bracket| bracket.commas += 1),
            ";" => open.clear(),
            _ if token == Token::Word => callee = Some(span),
            _ => {}
        }
    }
    open
}

fn signature(analysis: &Analysis, meaning: Meaning) -> Option<Signature> {
    let modules = analysis.modules();
    let shape = match meaning {
        Meaning::Module(module) => Meaning::Item(modules.machine(module)?),
        Meaning::Local(_) => declaration::interface(analysis, meaning).map_or(meaning, Meaning::Item),
        _ => meaning,
    };
    let name = shape.declaration(modules)?;
    let text = &modules[name.module].file.text;
    let (generics, mut after) = list(text, name.span.end, "[").unwrap_or((Vec::new(), name.span.end));
    let machine = match shape {
        Meaning::Item(item) => match &modules.item(item).kind {
            ItemKind::Machine(machine) => Some(machine),
            _ => None,
        },
        Meaning::Method(..) => None,
        _ => {
            let mut next = code(text, Span { start: after, end: text.len() }).map(|(_, span)| span);
            after = next.nth(1).filter(|word| &text[word.range()] == "block")?.end;
            None
        }
    };
    let parameters = match machine {
        Some(machine) => {
            let is_input = |name: &str| machine.inputs.iter().any(|port| port.name.text == name);
            let outputs = machine.outputs.iter().filter(|port| !is_input(&port.name.text));
            let ports = machine.inputs.iter().chain(outputs).map(|port| port.name.span.start);
            ports.map(|start| on_one_line(&text[start..end_before(text, start, &[",", ";"])])).collect()
        }
        None => list(text, after, "(")?.0,
    };
    let name = modules.text(meaning.declaration(modules).unwrap_or(name)).to_owned();
    Some(Signature { name, generics, parameters })
}

/// The items between the brackets that come next, if they open so, and where those end.
fn list(text: &str, start: usize, opener: &str) -> Option<(Vec<String>, usize)> {
    let next = |start: usize| code(text, Span { start, end: text.len() }).next();
    let mut end = next(start).filter(|(_, span)| &text[span.range()] == opener)?.1.end;
    let mut items = Vec::new();
    loop {
        let item_end = end_before(text, end, &[","]);
        items.extend((end < item_end).then(|| on_one_line(&text[end..item_end])));
        let (token, span) = next(item_end)?;
        end = span.end;
        if token == Token::Close {
            return Some((items, end));
        }
    }
}

impl Signature {
    /// Which of the generics and then the parameters is being given.
    fn index(&self, bracket: &Bracket) -> Option<usize> {
        if bracket.is_square {
            return (bracket.commas < self.generics.len()).then_some(bracket.commas);
        }
        // An index past the last would light up the first.
        Some(self.generics.len() + bracket.commas.min(self.parameters.len().saturating_sub(1)))
    }

    fn spell(&self) -> (String, Vec<ParameterInformation>) {
        let mut label = self.name.clone();
        let mut parameters = Vec::new();
        let mut add = |open: &str, items: &[String], close: &str| {
            label += open;
            for (index, item) in items.iter().enumerate() {
                label += if index == 0 { "" } else { ", " };
                let start = label.encode_utf16().count() as u32;
                let offsets =
                    ParameterLabel::LabelOffsets([start, start + item.encode_utf16().count() as u32]);
                parameters.push(ParameterInformation { label: offsets, documentation: None });
                label += item;
            }
            label += close;
        };
        if !self.generics.is_empty() {
            add("[", &self.generics, "]");
        }
        add("(", &self.parameters, ")");
        (label, parameters)
    }
}
