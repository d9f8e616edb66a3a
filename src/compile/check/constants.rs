//! Works out what may be defined in terms of something later in its file: named numbers and symbols,
//! and the sizes of records.

use super::entity::{Constant, Known};
use super::state::{Body, Checked, Checker, Failed};
use crate::compile::flow::{Kind, MAX_TAPES};
use crate::compile::modules::ItemId;
use crate::compile::resolve::Meaning;
use crate::compile::tree::Declaration;
use crate::syntax::ast::{self, ExprKind, ItemKind, Span};

/// It bounds the stack.
const MAX_DEPTH: usize = 2_000;

impl Checker<'_> {
    /// `None` for any other kind of item.
    pub fn constant_item(&mut self, item: ItemId) -> Option<Checked<Constant>> {
        let declared: &ast::Item = self.modules.item(item);
        if !matches!(declared.kind, ItemKind::Symbols(_) | ItemKind::Constant(_)) {
            return None;
        }
        if item.module.index() < self.trees.declarations.len() {
            return Some(match self.trees.declaration(item) {
                Declaration::Symbols(symbols) => Ok(Constant::Symbols(symbols.clone())),
                Declaration::Constant(number) => Ok(Constant::Number(*number)),
                _ => Err(Failed),
            });
        }
        if let Some(known) = self.constants.get(&item.index) {
            return Some(known.clone().unwrap_or_else(|| Err(self.circular(declared))));
        }
        self.constants.insert(item.index, None);
        let outer: Body = std::mem::take(&mut self.body);
        let value = self.descend(declared.name.span, |this| match &declared.kind {
            ItemKind::Symbols(pattern) => this.symbols(pattern).map(Constant::Symbols),
            ItemKind::Constant(value) => match this.constant(value)?.known {
                Known::Number(number) => Ok(Constant::Number(number)),
                _ => Err(this.not_constant(value.span)),
            },
            _ => Err(Failed),
        });
        self.body = outer;
        self.constants.insert(item.index, Some(value.clone()));
        Some(value)
    }

    /// The symbols that a pattern lists, each once.
    pub fn symbols(&mut self, pattern: &[ast::Expr]) -> Checked<Vec<char>> {
        let mut symbols: Vec<char> = Vec::new();
        for alternative in pattern {
            for symbol in self.alternative(alternative)? {
                if !symbols.contains(&symbol) && symbols.len() <= crate::machine::MAX_SYMBOLS {
                    symbols.push(symbol);
                }
            }
        }
        Ok(symbols)
    }

    fn alternative(&mut self, expr: &ast::Expr) -> Checked<Vec<char>> {
        if let ExprKind::Reference(reference) = &expr.kind {
            match self.meaning(&reference.path)? {
                Meaning::Bit => return Ok(vec!['0', '1']),
                Meaning::Item(item) => {
                    if let Some(Constant::Symbols(symbols)) = self.constant_item(item).transpose()? {
                        return Ok(symbols);
                    }
                }
                _ => {}
            }
        }
        match self.expect(expr, Kind::Symbol)?.known {
            Known::Symbol(symbol) => Ok(vec![symbol]),
            _ => Err(self.fail(
                "a pattern lists fixed symbols",
                expr.span,
                "compare with anything else by `==`",
            )),
        }
    }

    /// The tapes and the records within a record. Once this has succeeded, it is safe to walk its parts.
    pub fn record_size(&mut self, item: ItemId) -> Checked<(usize, usize)> {
        let declared: &ast::Item = self.modules.item(item);
        let ItemKind::Record(record) = &declared.kind else { return Ok((0, 1)) };
        if item.module != self.module && self.trees.record(item).is_none() {
            return Err(Failed);
        }
        if let Some(&known) = self.record_sizes.get(&item) {
            return known.unwrap_or_else(|| Err(self.circular(declared)));
        }
        self.record_sizes.insert(item, None);
        let size = self.descend(declared.name.span, |this| {
            let (mut tapes, mut records): (usize, usize) = (0, 1);
            for part in &record.fields {
                let inner =
                    part.before().and_then(|kind| this.resolution[item.module].record(this.modules, kind));
                let size: (usize, usize) = inner.map_or(Ok((1, 0)), |inner| this.record_size(inner))?;
                (tapes, records) = (tapes + size.0, records + size.1);
            }
            if tapes > MAX_TAPES || records > 2 * MAX_TAPES {
                let title: String = format!("this record has more than the limit of {MAX_TAPES} parts");
                return Err(this.exceed(title, declared.name.span, "an array needs only one tape"));
            }
            Ok((tapes, records))
        });
        self.record_sizes.insert(item, Some(size));
        size
    }

    fn descend<T>(&mut self, span: Span, work_out: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        if self.depth == MAX_DEPTH {
            let title: String = format!("definitions nest deeper than the limit of {MAX_DEPTH}");
            return Err(self.exceed(title, span, "put each after those that it mentions"));
        }
        self.depth += 1;
        let result: Checked<T> = work_out(self);
        self.depth -= 1;
        result
    }

    fn circular(&mut self, item: &ast::Item) -> Failed {
        self.report(self.error(format!("`{}` is defined in terms of itself", item.name.text), item.name.span))
    }
}
