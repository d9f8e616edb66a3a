//! Checks expressions over finite values, and works out those that are constant.

use super::entity::{Constant, Entity, Known, Slot, Value};
use super::state::{Checked, Checker, Failed, all};
use crate::compile::faults;
use crate::compile::flow::{self, Kind};
use crate::compile::resolve::Meaning;
use crate::compile::tree::{Expr, ExprKind, Pattern, Tapes};
use crate::syntax::ast::{self, Operator, Span};

/// An expression without its place.
type Bare = (ExprKind, Kind, Known);

impl Checker<'_> {
    /// Checks `expr` where a value of one kind is needed. The numbers 0 and 1 are also symbols.
    pub fn expect(&mut self, expr: &ast::Expr, kind: Kind) -> Checked<Value> {
        let value: Value = self.value(expr)?;
        self.convert(value, kind)
    }

    /// Checks `expr` as what is stored in `slot`.
    pub fn stored(&mut self, expr: &ast::Expr, slot: &Slot) -> Checked<Expr> {
        let value: Value = self.expect(expr, slot.kind)?;
        if let (Known::Number(number), true) = (value.known, self.body.reachable)
            && let Err(fault) = faults::within(number, slot.range.as_ref())
        {
            return Err(self.report(fault.at(self.modules, self.place(expr.span))));
        }
        Ok(value.expr)
    }

    /// A number that is known when compiling. If it is known already, it comes back as a literal.
    pub fn constant(&mut self, expr: &ast::Expr) -> Checked<Value> {
        if self.has_call(expr) {
            return Err(self.not_constant(expr.span));
        }
        let mut value: Value = self.expect(expr, Kind::Number)?;
        match value.known {
            Known::Number(number) => value.expr.kind = ExprKind::Number(number),
            Known::Later => {}
            _ => return Err(self.not_constant(expr.span)),
        }
        Ok(value)
    }

    pub fn not_constant(&mut self, span: Span) -> Failed {
        self.report(faults::not_constant(&self.quote(span)).at(self.modules, self.place(span)))
    }

    /// Whether working out `expr` may take steps.
    pub fn has_call(&self, expr: &ast::Expr) -> bool {
        let is_call: bool = matches!(&expr.kind, ast::ExprKind::Reference(reference)
            if reference.arguments.is_some() && self.names().meaning(&reference.path) != Meaning::Bit);
        is_call || expr.operands().into_iter().any(|operand| self.has_call(operand))
    }

    fn convert(&mut self, value: Value, wanted: Kind) -> Checked<Value> {
        if value.kind == wanted {
            return Ok(value);
        }
        let (span, text) = (value.expr.span, self.quote(value.expr.span));
        let hint: String = match (value.kind, wanted, value.known) {
            (Kind::Number, Kind::Symbol, Known::Number(bit @ 0..=1)) => {
                let known = Known::Symbol(if bit == 0 { '0' } else { '1' });
                return Ok(Value { kind: wanted, known, ..value });
            }
            (Kind::Number, Kind::Symbol, Known::Number(_)) => {
                return Err(self.report(faults::not_a_symbol(&text).at(self.modules, self.place(span))));
            }
            (Kind::Number, Kind::Symbol, _) => return Ok(Value { kind: wanted, ..value }),
            (Kind::Symbol, Kind::Number, _) => {
                format!("`bit({text})` is 1 for a `1`, and 0 for any other symbol")
            }
            (Kind::Bool, ..) => format!("write `if {text} {{ 1 }} else {{ 0 }}`"),
            (Kind::Number, _, Known::Number(_)) => "write `true` or `false`".to_owned(),
            _ => format!("test it, as in `{text} is 1`"),
        };
        Err(self.report(self.unexpected(wanted.in_words(), value.kind.in_words(), span).hint(hint)))
    }

    pub fn value(&mut self, expr: &ast::Expr) -> Checked<Value> {
        let span: Span = expr.span;
        let (checked, kind, known): Bare = match &expr.kind {
            &ast::ExprKind::Number(number) => (ExprKind::Number(number), Kind::Number, Known::Number(number)),
            &ast::ExprKind::Bool(truth) => (ExprKind::Bool(truth), Kind::Bool, Known::truth(truth)),
            &ast::ExprKind::Symbol(symbol) => (ExprKind::Symbol(symbol), Kind::Symbol, Known::Symbol(symbol)),
            ast::ExprKind::Reference(reference) => self.reference(reference)?,
            ast::ExprKind::Not(inner) => {
                let Value { expr, known, .. } = self.expect(inner, Kind::Bool)?;
                let known = if let Known::Number(truth) = known { Known::truth(truth == 0) } else { known };
                (ExprKind::Not(Box::new(expr)), Kind::Bool, known)
            }
            ast::ExprKind::Negate(inner) => {
                let zero = Value {
                    expr: Expr { kind: ExprKind::Number(0), span },
                    kind: Kind::Number,
                    known: Known::Number(0),
                };
                let inner: Value = self.expect(inner, Kind::Number)?;
                self.operate(Operator::Subtract, zero, inner)?
            }
            ast::ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right)?,
            ast::ExprKind::Is(subject, pattern) => {
                let subject: Value = self.value(subject)?;
                let (pattern, known) = self.pattern(&subject, pattern)?;
                (ExprKind::Is(Box::new(subject.expr), pattern), Kind::Bool, known)
            }
            ast::ExprKind::If(test, then, otherwise) => self.choose(test, then, otherwise)?,
            ast::ExprKind::As(..) => {
                return Err(self.fail(
                    "only a tape that is passed to a procedure can have `as`",
                    span,
                    "remove it",
                ));
            }
            ast::ExprKind::Over(..) => {
                let hint: &str = "arguments are given in order, without their names";
                return Err(self.fail("an argument with a colon belongs in a formula", span, hint));
            }
        };
        Ok(Value { expr: Expr { kind: checked, span }, kind, known })
    }

    fn reference(&mut self, reference: &ast::Reference) -> Checked<Bare> {
        let (path, meaning) = (&reference.path, self.meaning(&reference.path)?);
        if let Some(index) = reference.indices.first() {
            return Err(self.fail(
                "only a formula can have an index",
                index.span,
                "a tape is read under its head",
            ));
        }
        match (meaning, reference.arguments.as_deref()) {
            (Meaning::Bit, Some([cell])) => {
                let Value { expr, known, .. } = self.expect(cell, Kind::Symbol)?;
                let known =
                    if let Known::Symbol(symbol) = known { Known::truth(symbol == '1') } else { known };
                return Ok((ExprKind::Bit(Box::new(expr)), Kind::Number, known));
            }
            (Meaning::Bit, _) => {
                let hint: &str = "write `x is bit` to test for 0 or 1, and `bit(x)` for a cell's value";
                return Err(self.fail("`bit` is not a value", reference.span, hint));
            }
            (_, Some(_)) => {
                let (call, Some(kind)) = self.call(reference, None)? else {
                    let title: String = format!("`{}` gives no result", path.join("."));
                    return Err(self.fail(title, reference.span, "call it in a statement of its own"));
                };
                return Ok((ExprKind::Call(Box::new(call)), kind, Known::Never));
            }
            (_, None) => self.no_statics(reference)?,
        }
        if let Some(tape) =
            self.named_operand(&path.names).filter(|found| matches!(found.tapes, Tapes::One(_)))
        {
            return Ok((ExprKind::Read(tape), Kind::Symbol, Known::Never));
        }
        match meaning {
            Meaning::Local(name) => match self.entity(name)? {
                Entity::Value(kind, known) => return Ok((ExprKind::Local(name), kind, known)),
                Entity::Variable(slot) => return Ok((ExprKind::Local(name), slot.kind, Known::Never)),
                _ => {}
            },
            Meaning::Item(item) => match self.constant_item(item).transpose()? {
                Some(Constant::Number(number)) => {
                    return Ok((ExprKind::Number(number), Kind::Number, Known::Number(number)));
                }
                Some(Constant::Symbols(symbols)) => {
                    let &[symbol] = &symbols[..] else {
                        let title: String = format!("`{}` is more than one symbol", path.join("."));
                        return Err(self.fail(title, reference.span, "test for them with `is`"));
                    };
                    return Ok((ExprKind::Symbol(symbol), Kind::Symbol, Known::Symbol(symbol)));
                }
                None => {}
            },
            _ => {}
        }
        Err(self.mismatch("a value", path))
    }

    fn binary(&mut self, operator: Operator, left: &ast::Expr, right: &ast::Expr) -> Checked<Bare> {
        let (first, second) = (self.value(left)?, self.value(right)?);
        let operands: Kind = flow::operand_kind(operator, first.kind, second.kind);
        let first: Value = self.convert(first, operands)?;
        let second: Value = self.convert(second, operands)?;
        self.operate(operator, first, second)
    }

    fn operate(&mut self, operator: Operator, left: Value, right: Value) -> Checked<Bare> {
        let known: Known = match (operator, left.known, right.known) {
            (Operator::And, Known::Number(0), _) | (Operator::Or, Known::Number(1), _) => left.known,
            (Operator::And | Operator::Or, Known::Number(_), _) => right.known,
            (_, Known::Symbol(first), Known::Symbol(second)) => {
                Known::truth((first == second) == (operator == Operator::Equal))
            }
            (_, Known::Number(first), Known::Number(second)) => match flow::apply(operator, first, second) {
                Ok(number) => Known::Number(number),
                Err(_) if !self.body.reachable => Known::Later,
                Err(reason) => {
                    return Err(self.report(self.error(reason, left.expr.span.to(right.expr.span))));
                }
            },
            (_, first, second) => Known::from_parts(&[first, second]),
        };
        let checked = ExprKind::Binary(operator, Box::new(left.expr), Box::new(right.expr));
        Ok((checked, flow::result_kind(operator), known))
    }

    fn choose(&mut self, test: &ast::Expr, then: &ast::Expr, otherwise: &ast::Expr) -> Checked<Bare> {
        let test: Value = self.expect(test, Kind::Bool)?;
        if let Some(branch) = [then, otherwise].into_iter().find(|branch| self.has_call(branch)) {
            let hint: &str = "use an `if` statement that assigns a variable";
            return Err(self.fail(
                "the branches of an `if` expression cannot call procedures",
                branch.span,
                hint,
            ));
        }
        let (first, second) = (self.value(then)?, self.value(otherwise)?);
        let kind: Kind = first.kind.shared_with(second.kind);
        let (first, second) = (self.convert(first, kind)?, self.convert(second, kind)?);
        let known: Known = match test.known {
            Known::Number(0) => second.known,
            Known::Number(_) => first.known,
            other => Known::from_parts(&[other, first.known, second.known]),
        };
        Ok((ExprKind::If(Box::new(test.expr), Box::new(first.expr), Box::new(second.expr)), kind, known))
    }

    /// Also gives whether `subject` is one of the alternatives.
    pub fn pattern(&mut self, subject: &Value, pattern: &[ast::Expr]) -> Checked<(Pattern, Known)> {
        if subject.kind == Kind::Symbol {
            let symbols: Vec<char> = self.symbols(pattern)?;
            let known: Known = match subject.known {
                Known::Symbol(symbol) => Known::truth(symbols.contains(&symbol)),
                other => other,
            };
            return Ok((
                Pattern::Symbols(symbols, pattern[0].span.to(pattern[pattern.len() - 1].span)),
                known,
            ));
        }
        let values: Vec<Value> =
            all(pattern.iter().map(|alternative| self.expect(alternative, subject.kind)))?;
        let parts: Vec<Known> = values.iter().map(|value| value.known).chain([subject.known]).collect();
        let known: Known = match subject.known {
            Known::Number(_) if parts[..values.len()].contains(&subject.known) => Known::truth(true),
            _ if parts.iter().all(|part| matches!(part, Known::Number(_))) => Known::truth(false),
            _ => Known::from_parts(&parts),
        };
        Ok((Pattern::Values(values.into_iter().map(|value| value.expr).collect()), known))
    }
}
