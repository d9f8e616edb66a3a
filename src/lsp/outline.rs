//! A file's declarations and tests, as a tree.

use lsp_types::{DocumentSymbol, SymbolKind};

use super::declaration;
use super::lookup::Lookup;
use super::positions::Lines;
use crate::compile::{ItemId, Meaning, methods, parts};
use crate::syntax::ast::{self, ItemKind, Span};

pub fn outline(lookup: Lookup) -> Vec<DocumentSymbol> {
    let module = lookup.module();
    let lines = Lines::new(&module.file);
    let mut symbols = Vec::new();
    for (index, item) in module.ast.items.iter().enumerate() {
        let kind = match item.kind {
            ItemKind::Symbols(_) | ItemKind::Constant(_) => SymbolKind::CONSTANT,
            ItemKind::Record(_) => SymbolKind::STRUCT,
            ItemKind::ProcInterface(_) | ItemKind::RecordInterface(_) => SymbolKind::INTERFACE,
            ItemKind::Proc(_) => SymbolKind::FUNCTION,
            ItemKind::Machine(_) => SymbolKind::CLASS,
        };
        let children = Some(children(lookup, &lines, ItemId { module: lookup.id, index }));
        symbols.push(DocumentSymbol { children, ..symbol(&lines, &item.name, kind, item.span) });
    }
    for test in &module.ast.tests {
        let name = ast::Name { text: format!("test \"{}\"", test.name.text), span: test.name.span };
        symbols.push(symbol(&lines, &name, SymbolKind::EVENT, test_span(lookup.text(), test)));
    }
    symbols.sort_by_key(|symbol| symbol.range.start);
    symbols
}

/// From the word `test` to the closing brace.
pub fn test_span(text: &str, test: &ast::Test) -> Span {
    let name = test.name.span;
    let body = text[name.end..].find('{').map_or(name.end, |at| name.end + at + 1);
    let last = declaration::end_before(text, body, &["test"]);
    let end = text[last..].find('}').map_or(last, |at| last + at + 1);
    Span { start: text[..name.start].rfind("test").unwrap_or(name.start), end }
}

fn children(lookup: Lookup, lines: &Lines, item: ItemId) -> Vec<DocumentSymbol> {
    let modules = lookup.analysis.modules();
    let mut children = Vec::new();
    if let ItemKind::Machine(machine) = &modules.item(item).kind {
        for port in machine.inputs.iter().chain(&machine.outputs) {
            children.push(symbol(lines, &port.name, SymbolKind::FIELD, port.name.span.to(port.kind.span)));
        }
    }
    for part in parts(modules, item) {
        children.push(symbol(lines, &part.name, SymbolKind::FIELD, part.name.span));
    }
    for (index, (header, _)) in methods(modules, item).into_iter().enumerate() {
        let body =
            declaration::procedure(modules, Meaning::Method(item, index)).map(|method| method.body.span);
        let whole = header.name.span.to(body.unwrap_or(header.name.span));
        children.push(symbol(lines, &header.name, SymbolKind::METHOD, whole));
    }
    children
}

#[expect(deprecated, reason = "a field that must be given")]
fn symbol(lines: &Lines, name: &ast::Name, kind: SymbolKind, whole: Span) -> DocumentSymbol {
    DocumentSymbol {
        name: name.text.clone(),
        detail: None,
        kind,
        tags: None,
        deprecated: None,
        range: lines.range(whole.range()),
        selection_range: lines.range(name.span.range()),
        children: None,
    }
}
