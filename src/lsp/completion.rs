//! What may be typed at a place.

use std::collections::BTreeSet;

use lsp_types::{CompletionItem, CompletionItemKind as Kind, Documentation};

use super::host::Host;
use super::lookup::{Lookup, Named};
use super::{cursor, declaration, hover, imports};
use crate::compile::{Analysis, BUILT_IN_TYPES, LocalKind, Meaning};
use crate::syntax::ast::{self, ItemKind};

const DECLARATIONS: &str = "use pub inline proc machine record interface const symbol symbols test";
const CODE: &str = "step left right scratch local let var if else match while loop break continue return \
                    accept reject assert is not and or as blank bit true false";
const OF_A_HEADER: &str = "out moving require computes by cost";
const OF_A_MACHINE: &str = "input output require assume example computes by cost";
const OF_A_TEST: &str =
    "given expect with oracle cases reject random steps steps_outside cells calls max_bits len";
const OF_A_TYPE: &str = "bool symbol block blank like of";

pub fn complete(host: &dyn Host, lookup: Lookup, offset: usize) -> Vec<CompletionItem> {
    let text = lookup.text();
    if cursor::is_in_prose(text, offset) {
        return Vec::new();
    }
    let start = cursor::word_start(text, offset);
    let words = cursor::words(text, cursor::declaration_so_far(text, start));
    let owners = cursor::owners(text, start);
    match words[..] {
        ["use", ref path @ ..] if !path.contains(&";") => in_import(host, lookup, path),
        _ if !owners.is_empty() => after_dot(lookup, &owners, start),
        [] | ["pub"] | ["inline"] | ["pub", "inline"] => keywords(DECLARATIONS).collect(),
        _ if words.ends_with(&[";"]) || words.ends_with(&["}"]) => match is_inside_braces(&words) {
            true => in_code(lookup, &words, start),
            false => keywords(DECLARATIONS).collect(),
        },
        // A colon in a test or a formula comes before a value.
        [first, .., ":" | "->" | "of" | "as"] if first != "test" => {
            let types = BUILT_IN_TYPES.into_iter().map(|name| plain(name, Kind::TYPE_PARAMETER));
            types.chain(keywords(OF_A_TYPE)).chain(items(lookup.analysis, lookup.in_scope(start))).collect()
        }
        _ => in_code(lookup, &words, start),
    }
}

fn is_inside_braces(words: &[&str]) -> bool {
    let count = |brace: &str| words.iter().filter(|word| **word == brace).count();
    count("{") > count("}")
}

fn in_code(lookup: Lookup, words: &[&str], offset: usize) -> Vec<CompletionItem> {
    let lists: &[&str] = match words[0] {
        "test" => &[OF_A_TEST],
        "machine" => &[CODE, OF_A_MACHINE],
        _ => &[CODE, OF_A_HEADER],
    };
    let mut all = items(lookup.analysis, lookup.in_scope(offset));
    all.extend(lists.iter().flat_map(|list| keywords(list)));
    all
}

/// `words` are those after `use`.
fn in_import(host: &dyn Host, lookup: Lookup, words: &[&str]) -> Vec<CompletionItem> {
    let path: Vec<&str> =
        words.iter().copied().take_while(|word| *word != "{").filter(|word| *word != ".").collect();
    if let Some((analysis, id)) = words.contains(&"{").then(|| imports::load(lookup, &path)).flatten() {
        return items(&analysis, Lookup { analysis: &analysis, id }.members(Meaning::Module(id)));
    }
    imports::below(host, lookup, &path).iter().map(|name| plain(name, Kind::MODULE)).collect()
}

fn after_dot(lookup: Lookup, owners: &[&str], offset: usize) -> Vec<CompletionItem> {
    if let Some(owner) = lookup.path(owners, offset) {
        return items(lookup.analysis, lookup.members(owner));
    }
    // A module of the library that is not imported yet: choosing one of its names imports it.
    let [name] = owners else { return Vec::new() };
    let path = ["std", name];
    let Some((analysis, id)) = imports::load(lookup, &path) else { return Vec::new() };
    let mut all = items(&analysis, Lookup { analysis: &analysis, id }.members(Meaning::Module(id)));
    for item in &mut all {
        item.additional_text_edits = Some(vec![imports::edit(lookup, &path)]);
    }
    all
}

fn items(analysis: &Analysis, names: Vec<Named>) -> Vec<CompletionItem> {
    let mut seen = BTreeSet::new();
    let item = |(name, meaning): Named| CompletionItem {
        detail: detail(analysis, meaning),
        documentation: Some(Documentation::MarkupContent(hover::describe(analysis, meaning))),
        ..plain(name, kind(analysis, meaning))
    };
    names
        .into_iter()
        .filter(|&(name, meaning)| meaning != Meaning::Unknown && seen.insert(name))
        .map(item)
        .collect()
}

/// The declaration on one line, less a procedure's contract and a machine's signature.
fn detail(analysis: &Analysis, meaning: Meaning) -> Option<String> {
    let source = declaration::source(analysis.modules(), meaning)?;
    let from_bracket = source.find(['(', '{']).unwrap_or(source.len());
    let end = declaration::end_before(&source, from_bracket, &["require", "computes", "cost", "{"]);
    Some(declaration::on_one_line(&source[..end]))
}

fn kind(analysis: &Analysis, meaning: Meaning) -> Kind {
    match meaning {
        Meaning::Module(_) => Kind::MODULE,
        Meaning::Item(item) => item_kind(analysis.modules().item(item)),
        Meaning::Local(place) => match analysis.names[place.module].locals[&place.span.start].kind {
            LocalKind::Procedure | LocalKind::Block => Kind::FUNCTION,
            _ => Kind::VARIABLE,
        },
        Meaning::Part(..) => Kind::FIELD,
        Meaning::Method(..) => Kind::METHOD,
        Meaning::Receiver(_) | Meaning::Bit | Meaning::Unknown => Kind::KEYWORD,
    }
}

fn item_kind(item: &ast::Item) -> Kind {
    match item.kind {
        ItemKind::Symbols(_) | ItemKind::Constant(_) => Kind::CONSTANT,
        ItemKind::Record(_) => Kind::STRUCT,
        ItemKind::ProcInterface(_) | ItemKind::RecordInterface(_) => Kind::INTERFACE,
        ItemKind::Proc(_) | ItemKind::Machine(_) => Kind::FUNCTION,
    }
}

fn keywords(list: &str) -> impl Iterator<Item = CompletionItem> {
    list.split_whitespace().map(|word| plain(word, Kind::KEYWORD))
}

fn plain(name: &str, kind: Kind) -> CompletionItem {
    CompletionItem { label: name.to_owned(), kind: Some(kind), ..CompletionItem::default() }
}
