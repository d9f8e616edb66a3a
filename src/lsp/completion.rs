//! What may be typed at a place.

use std::collections::BTreeSet;

use lsp_types::{CompletionItem, CompletionItemKind as Kind, CompletionList, Documentation};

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

/// Of more names than this, only so many are offered, from those that start with what has been typed.
const MOST_NAMES: usize = 1000;

struct Completer<'a> {
    host: &'a dyn Host,
    lookup: Lookup<'a>,
    /// The word at the cursor so far, and where it starts.
    typed: &'a str,
    start: usize,
}

pub fn complete(host: &dyn Host, lookup: Lookup, offset: usize) -> CompletionList {
    let text = lookup.text();
    if cursor::is_in_prose(text, offset) {
        return CompletionList::default();
    }
    let start = cursor::word_start(text, offset);
    let items = Completer { host, lookup, typed: &text[start..offset], start }.offers();
    CompletionList { is_incomplete: items.len() >= MOST_NAMES, items }
}

impl Completer<'_> {
    fn offers(&self) -> Vec<CompletionItem> {
        let text = self.lookup.text();
        let words = cursor::words(text, cursor::declaration_so_far(text, self.start));
        let owners = cursor::owners(text, self.start);
        match words[..] {
            ["use", ref path @ ..] if !path.contains(&";") => self.in_import(path),
            _ if !owners.is_empty() => self.after_dot(&owners),
            [] | ["pub"] | ["inline"] | ["pub", "inline"] => keywords(DECLARATIONS).collect(),
            [.., ";" | "}"] if !is_inside_braces(&words) => keywords(DECLARATIONS).collect(),
            ["test", ..] => self.in_scope(&[OF_A_TEST]),
            [.., ":" | "->" | "of" | "as"] => {
                let types = BUILT_IN_TYPES.into_iter().map(|name| plain(name, Kind::TYPE_PARAMETER));
                types.chain(self.in_scope(&[OF_A_TYPE])).collect()
            }
            ["machine", ..] => self.in_scope(&[CODE, OF_A_MACHINE]),
            _ => self.in_scope(&[CODE, OF_A_HEADER]),
        }
    }

    /// With these lists of keywords.
    fn in_scope(&self, lists: &[&str]) -> Vec<CompletionItem> {
        let mut all = self.items(self.lookup.analysis, self.lookup.in_scope(self.start));
        all.extend(lists.iter().flat_map(|list| keywords(list)));
        all
    }

    /// `words` are those after `use`.
    fn in_import(&self, words: &[&str]) -> Vec<CompletionItem> {
        let path: Vec<&str> =
            words.iter().copied().take_while(|word| *word != "{").filter(|word| *word != ".").collect();
        let names = words.contains(&"{").then(|| self.of_module(&path)).flatten();
        names.unwrap_or_else(|| {
            imports::below(self.host, self.lookup, &path)
                .iter()
                .map(|name| plain(name, Kind::MODULE))
                .collect()
        })
    }

    fn after_dot(&self, owners: &[&str]) -> Vec<CompletionItem> {
        if let Some(owner) = self.lookup.path(owners, self.start) {
            return self.items(self.lookup.analysis, self.lookup.members(owner));
        }
        // A module of the library that is not imported yet: choosing one of its names imports it.
        let [name] = owners else { return Vec::new() };
        let path = ["std", name];
        let mut all = self.of_module(&path).unwrap_or_default();
        for item in &mut all {
            item.additional_text_edits = Some(vec![imports::edit(self.lookup, &path)]);
        }
        all
    }

    fn of_module(&self, path: &[&str]) -> Option<Vec<CompletionItem>> {
        let (analysis, id) = imports::load(self.lookup, path)?;
        Some(self.items(&analysis, Lookup { analysis: &analysis, id }.members(Meaning::Module(id))))
    }

    fn items(&self, analysis: &Analysis, mut names: Vec<Named>) -> Vec<CompletionItem> {
        let mut seen = BTreeSet::new();
        names.retain(|&(name, meaning)| meaning != Meaning::Unknown && seen.insert(name));
        if names.len() > MOST_NAMES {
            names.retain(|(name, _)| name.starts_with(self.typed));
            names.truncate(MOST_NAMES);
        }
        let item = |(name, meaning): Named| CompletionItem {
            detail: detail(analysis, meaning),
            documentation: Some(Documentation::MarkupContent(hover::describe(analysis, meaning))),
            ..plain(name, kind(analysis, meaning))
        };
        names.into_iter().map(item).collect()
    }
}

fn is_inside_braces(words: &[&str]) -> bool {
    let count = |brace: &str| words.iter().filter(|word| **word == brace).count();
    count("{") > count("}")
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
