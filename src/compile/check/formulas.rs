//! Reads an expression as a formula, which the host works out and the machine never sees.

use std::ops::Range;

use super::entity::{Constant, Entity, Known};
use super::state::{Checked, Checker};
use crate::compile::flow::Kind;
use crate::compile::modules::{ItemId, Module};
use crate::compile::resolve::{Meaning, Names};
use crate::error::Diagnostic;
use crate::formula::{Formula, FormulaError};
use crate::syntax::ast::{self, ExprKind, Span};
use crate::syntax::tokens::code;

/// Has `parse` read the text of `expr`, with each named number replaced by its value.
pub fn formula(
    (module, names): (&Module, &Names),
    expr: &ast::Expr,
    mut constant: impl FnMut(ItemId) -> Option<i64>,
    parse: impl FnOnce(&str) -> Result<Formula, FormulaError>,
) -> Result<Formula, Diagnostic> {
    let mut numbers: Vec<(Span, i64)> = Vec::new();
    let mut open: Vec<&ast::Expr> = vec![expr];
    while let Some(part) = open.pop() {
        if let ExprKind::Reference(reference) = &part.kind
            && let Meaning::Item(item) = names.meaning(&reference.path)
        {
            numbers.extend(constant(item).map(|number| (reference.path.span, number)));
        }
        open.extend(part.operands());
    }
    // The same formula must come out however it is laid out over lines.
    let source: &str = &module.file.text;
    let (mut text, mut end): (String, usize) = (String::new(), expr.span.start);
    for (_, span) in code(source, expr.span) {
        text.push_str(if span.start > end { " " } else { "" });
        match numbers.iter().find(|(path, _)| path.contains(span)) {
            None => text.push_str(&source[span.range()]),
            Some((path, _)) if path.start < span.start => {}
            Some((_, number @ ..0)) => text.push_str(&format!("({number})")),
            Some((_, number)) => text.push_str(&number.to_string()),
        }
        end = span.end;
    }
    parse(&text).map_err(|error| {
        let (start, is_as_written) = (expr.span.start, text == source[expr.span.range()]);
        let range: Range<usize> = if is_as_written {
            start + error.range.start..start + error.range.end
        } else {
            expr.span.range()
        };
        Diagnostic::from(error).label(&module.file, range, "")
    })
}

impl Checker<'_> {
    pub fn formula(&mut self, expr: &ast::Expr, known: &[String]) -> Checked<Formula> {
        let known: Vec<&str> = known.iter().map(String::as_str).collect();
        self.formula_by(expr, |text| Formula::parse(text, &known))
    }

    pub fn formula_by(
        &mut self,
        expr: &ast::Expr,
        parse: impl FnOnce(&str) -> Result<Formula, FormulaError>,
    ) -> Checked<Formula> {
        let source = (&self.modules[self.module], self.names());
        let constant = |item: ItemId| match self.constant_item(item)? {
            Ok(Constant::Number(number)) => Some(number),
            Ok(Constant::Symbols(_)) => None,
            // Its own error is enough.
            Err(_) => Some(1),
        };
        formula(source, expr, constant, parse).map_err(|error| self.report(error))
    }

    /// The names of the number parameters, in the order of their declaration.
    pub fn numbers_in_scope(&self) -> Vec<String> {
        let is_number = |entity: &Entity| matches!(entity, Entity::Value(Kind::Number, Known::Later));
        let mut places: Vec<_> = self
            .body
            .entities
            .iter()
            .filter(|(_, entity)| is_number(entity))
            .map(|(&place, _)| place)
            .collect();
        places.sort_unstable();
        places.into_iter().map(|place| self.modules.text(place).to_owned()).collect()
    }
}
