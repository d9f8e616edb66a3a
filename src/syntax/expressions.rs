//! Builds expressions, by precedence climbing over the parser's flat list of operands.

use std::iter::Peekable;

use super::ast::*;
use super::grammar::Rule;
use super::pairs::{Builder, Pair, Parts, path, span};
use crate::error::{Diagnostic, Result};

/// Later stages recurse over an expression, so its size is bounded here. The unit is the grammar's
/// nodes, of which a term takes about five.
const MAX_EXPRESSION_NODES: usize = 2_000;

const NOT: u8 = 3;
const COMPARISON: u8 = 4;
const NEGATE: u8 = 7;

type Operands<'t> = Peekable<Parts<'t>>;

impl Builder<'_> {
    pub fn expression(&self, pair: Pair<'_>) -> Result<Expr> {
        // A node takes at least a fifth of a byte, so a short expression need not be counted.
        let is_long: bool = pair.as_str().len() > MAX_EXPRESSION_NODES / 5;
        if is_long && pair.clone().into_inner().flatten().nth(MAX_EXPRESSION_NODES).is_some() {
            let start: usize = pair.as_span().start();
            return Err(Diagnostic::error("this expression is longer than the limit of about 400 terms")
                .label(self.file, start..start, "")
                .hint("name its parts with `let`")
                .into_limit());
        }
        self.inner_expression(pair)
    }

    fn inner_expression(&self, pair: Pair<'_>) -> Result<Expr> {
        self.climb(&mut Parts::inside(pair).peekable(), 0)
    }

    /// Takes an operand, and all that follows it by operators that bind tighter than `floor`.
    fn climb(&self, rest: &mut Operands<'_>, floor: u8) -> Result<Expr> {
        let first: Pair<'_> = rest.next().expect("an operator is followed by an operand");
        let mut left: Expr = match first.as_rule() {
            Rule::not => wrap(span(&first), self.climb(rest, NOT)?, ExprKind::Not),
            Rule::negate => wrap(span(&first), self.climb(rest, NEGATE)?, ExprKind::Negate),
            _ => self.primary(first)?,
        };
        while let Some(pair) = rest.next_if(|pair| precedence(pair) > floor) {
            if pair.as_rule() == Rule::membership {
                left = self.membership(left, pair)?;
                continue;
            }
            let (operator, level): (Operator, u8) = operator(pair.as_str());
            let right: Expr = self.climb(rest, level - u8::from(operator == Operator::Power))?;
            let span: Span = left.span.to(right.span);
            left = Expr { kind: ExprKind::Binary(operator, Box::new(left), Box::new(right)), span };
        }
        Ok(left)
    }

    fn membership(&self, subject: Expr, pair: Pair<'_>) -> Result<Expr> {
        let span: Span = subject.span.to(span(&pair));
        let mut parts: Parts<'_> = Parts::inside(pair);
        let negated: bool = parts.flag(Rule::not);
        let test: Expr = Expr { kind: ExprKind::Is(Box::new(subject), self.pattern(parts.pop())?), span };
        Ok(if negated { wrap(span, test, ExprKind::Not) } else { test })
    }

    pub fn pattern(&self, pair: Pair<'_>) -> Result<Vec<Expr>> {
        Parts::inside(pair).map(|pair| self.primary(pair)).collect()
    }

    fn primary(&self, pair: Pair<'_>) -> Result<Expr> {
        let span: Span = span(&pair);
        let kind: ExprKind = match pair.as_rule() {
            Rule::number => ExprKind::Number(pair.as_str().parse().map_err(|_| {
                Diagnostic::error("this number is too large for the finite control")
                    .label(self.file, span.range(), "more than 2^63 - 1")
                    .hint("large numbers live on tapes")
            })?),
            Rule::character => ExprKind::Symbol(self.character(&pair)?),
            Rule::blank => ExprKind::Symbol('_'),
            Rule::truth => ExprKind::Bool(pair.as_str() == "true"),
            Rule::path => ExprKind::Reference(Reference {
                path: path(pair),
                statics: Vec::new(),
                arguments: None,
                indices: Vec::new(),
                span,
            }),
            Rule::reference => ExprKind::Reference(self.reference(&mut Parts::inside(pair))?),
            Rule::choose => self.choose(&mut Parts::inside(pair))?.kind,
            // Formulas are cut from the source by their spans, so a group's span has its parentheses.
            _ => return Ok(Expr { span: self.with_parentheses(span), ..self.inner_expression(pair)? }),
        };
        Ok(Expr { kind, span })
    }

    fn with_parentheses(&self, inside: Span) -> Span {
        let text: &str = &self.file.text;
        let start: usize = text[..inside.start].rfind('(').unwrap_or(inside.start);
        Span { start, end: text[inside.end..].find(')').map_or(inside.end, |at| inside.end + at + 1) }
    }

    fn character(&self, pair: &Pair<'_>) -> Result<char> {
        let symbol: Option<char> = pair.as_str().chars().nth(1);
        symbol.filter(|symbol| !symbol.is_whitespace() && !symbol.is_control()).ok_or_else(|| {
            Diagnostic::error("a symbol must be a visible character")
                .label(self.file, span(pair).range(), "")
                .hint("an empty cell is `blank`")
                .into()
        })
    }

    fn choose(&self, parts: &mut Parts<'_>) -> Result<Expr> {
        let first: Expr = self.inner_expression(parts.pop())?;
        let Some(then) = parts.next() else { return Ok(first) };
        let (then, otherwise): (Expr, Expr) = (self.inner_expression(then)?, self.choose(parts)?);
        let span: Span = first.span.to(otherwise.span);
        Ok(Expr { kind: ExprKind::If(Box::new(first), Box::new(then), Box::new(otherwise)), span })
    }

    pub fn reference(&self, parts: &mut Parts<'_>) -> Result<Reference> {
        let path: Path = path(parts.pop());
        let mut whole: Span = path.span;
        let mut list = |rule: Rule| -> Result<Option<Vec<Expr>>> {
            parts.optional(rule, |pair| {
                whole = whole.to(span(&pair));
                self.arguments(Parts::inside(pair))
            })
        };
        let statics: Vec<Expr> = list(Rule::static_arguments)?.unwrap_or_default();
        let arguments: Option<Vec<Expr>> = list(Rule::arguments)?;
        let indices: Vec<Expr> = list(Rule::static_arguments)?.unwrap_or_default();
        Ok(Reference { path, statics, arguments, indices, span: whole })
    }

    fn arguments(&self, mut parts: Parts<'_>) -> Result<Vec<Expr>> {
        let mut arguments: Vec<Expr> = Vec::new();
        while let Some(pair) = parts.next() {
            let mut argument: Expr = self.expression(pair)?;
            if let Some(cast) = parts.pop_if(Rule::cast) {
                let kind: Type = self.tape_type(Parts::inside(cast).pop())?;
                argument =
                    Expr { span: argument.span.to(kind.span), kind: ExprKind::As(Box::new(argument), kind) };
            } else if let Some(over) = parts.pop_if(Rule::over) {
                let term: Expr = self.expression(Parts::inside(over).pop())?;
                let span: Span = argument.span.to(term.span);
                argument = Expr { kind: ExprKind::Over(Box::new(argument), Box::new(term)), span };
            }
            arguments.push(argument);
        }
        Ok(arguments)
    }
}

fn wrap(start: Span, operand: Expr, kind: fn(Box<Expr>) -> ExprKind) -> Expr {
    Expr { span: start.to(operand.span), kind: kind(Box::new(operand)) }
}

fn precedence(pair: &Pair<'_>) -> u8 {
    if pair.as_rule() == Rule::membership { COMPARISON } else { operator(pair.as_str()).1 }
}

fn operator(text: &str) -> (Operator, u8) {
    match text {
        "or" => (Operator::Or, 1),
        "and" => (Operator::And, 2),
        "==" => (Operator::Equal, COMPARISON),
        "!=" => (Operator::NotEqual, COMPARISON),
        "<" => (Operator::Less, COMPARISON),
        "<=" => (Operator::AtMost, COMPARISON),
        ">" => (Operator::Greater, COMPARISON),
        ">=" => (Operator::AtLeast, COMPARISON),
        "+" => (Operator::Add, 5),
        "-" => (Operator::Subtract, 5),
        "*" => (Operator::Multiply, 6),
        "/" => (Operator::Divide, 6),
        "%" => (Operator::Remainder, 6),
        _ => (Operator::Power, 8),
    }
}
