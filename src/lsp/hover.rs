//! What a name is: its declaration, with its types, contract and cost, and its comment.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

use super::declaration;
use super::lookup::Lookup;
use super::positions::Lines;
use crate::compile::{Analysis, Meaning};

pub fn hover(lookup: Lookup, offset: usize) -> Option<Hover> {
    let (word, meaning) = lookup.at(offset)?;
    let range = Lines::new(&lookup.module().file).range(word.range());
    Some(Hover { contents: HoverContents::Markup(describe(lookup.analysis, meaning)), range: Some(range) })
}

pub fn describe(analysis: &Analysis, meaning: Meaning) -> MarkupContent {
    let modules = analysis.modules();
    let mut subjects = vec![meaning];
    // An interface holds the contract of whatever has it, and a program's module is called as its machine.
    subjects.extend(declaration::interface(analysis, meaning).map(Meaning::Item));
    if let Meaning::Module(module) = meaning {
        subjects.extend(modules.machine(module).map(Meaning::Item));
    }
    let mut paragraphs = Vec::new();
    for subject in subjects {
        paragraphs.push(match subject {
            Meaning::Module(module) => fenced(&modules[module].name),
            Meaning::Bit => {
                "`bit` is `0 | 1`. `bit(x)` is 1 for the symbol `1`, and 0 for any other.".to_owned()
            }
            _ => fenced(&declaration::source(modules, subject).unwrap_or_default()),
        });
        paragraphs.push(declaration::documentation(modules, subject));
    }
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    MarkupContent { kind: MarkupKind::Markdown, value: paragraphs.join("\n\n") }
}

/// With a fence that nothing in the code can close.
fn fenced(code: &str) -> String {
    let longest = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}tm\n{code}\n{fence}")
}
