//! Instantiates expressions over finite values, and folds those that are constant.

use super::entity::{Domain, Entity, Value};
use super::state::Instantiator;
use crate::compile::faults;
use crate::compile::flow::{self, Expr, Kind, Op, Slot};
use crate::compile::symbols::{ONE, SymbolSet, ZERO};
use crate::compile::tree::{self, ExprKind, Pattern};
use crate::error::Result;
use crate::machine::{MAX_SYMBOLS, SiteId, Symbol};
use crate::syntax::ast::{Operator, Span};

impl<'a> Instantiator<'a> {
    pub fn expect(&mut self, expr: &'a tree::Expr, kind: Kind) -> Result<Expr> {
        let value: Value = self.value(expr)?;
        self.convert(value, kind, expr.span)
    }

    /// Checking has left only one conversion: the numbers 0 and 1 are also symbols.
    fn convert(&self, value: Value, wanted: Kind, span: Span) -> Result<Expr> {
        match value.expr {
            same if value.kind == wanted => Ok(same),
            Expr::Const(bit @ 0..=1) => Ok(Expr::Const(i64::from(ZERO.0) + bit)),
            Expr::Const(_) if self.code.reachable => {
                Err(self.fail(faults::not_a_symbol(&self.quote(span)), span))
            }
            number => Ok(Expr::ToSymbol(Box::new(number))),
        }
    }

    pub fn value(&mut self, expr: &'a tree::Expr) -> Result<Value> {
        self.descend(expr.span, |this| {
            let (expr, kind): (Expr, Kind) = match &expr.kind {
                ExprKind::Number(number) => (Expr::Const(*number), Kind::Number),
                ExprKind::Bool(truth) => (Expr::Const((*truth).into()), Kind::Bool),
                ExprKind::Symbol(spelling) => {
                    (Expr::Const(this.symbol(*spelling, expr.span)?.0.into()), Kind::Symbol)
                }
                ExprKind::Local(name) => match this.env.get(*name) {
                    Entity::Value(value) => return Ok(value.clone()),
                    Entity::Variable(slot, domain) => (Expr::Var(*slot), domain.kind),
                    _ => unreachable!("checking lets only values into expressions"),
                },
                ExprKind::Read(tape) => (Expr::Read(this.tape(tape)?), Kind::Symbol),
                ExprKind::Bit(cell) => (this.expect(cell, Kind::Symbol)?.is(ONE), Kind::Number),
                ExprKind::Not(inner) => (this.expect(inner, Kind::Bool)?.negated(), Kind::Bool),
                ExprKind::Binary(operator @ (Operator::And | Operator::Or), left, right) => {
                    (this.connective(*operator, left, right)?, Kind::Bool)
                }
                ExprKind::Binary(operator, left, right) => {
                    (this.binary(*operator, left, right)?, flow::result_kind(*operator))
                }
                ExprKind::Is(subject, pattern) => {
                    let subject: Value = this.value(subject)?;
                    (this.matches(&subject, pattern)?, Kind::Bool)
                }
                ExprKind::If(test, then, otherwise) => {
                    let test: Expr = this.expect(test, Kind::Bool)?;
                    let (first, second) = (this.value(then)?, this.value(otherwise)?);
                    let kind: Kind = first.kind.shared_with(second.kind);
                    (
                        test.select(
                            this.convert(first, kind, then.span)?,
                            this.convert(second, kind, otherwise.span)?,
                        ),
                        kind,
                    )
                }
                ExprKind::Call(call) => return Ok(this.call(call)?.expect("checking has seen its result")),
            };
            Ok(Value { expr, kind })
        })
    }

    fn binary(&mut self, operator: Operator, left: &'a tree::Expr, right: &'a tree::Expr) -> Result<Expr> {
        let mut first: Value = self.value(left)?;
        if right.has_call() {
            first = self.keep(first, left.span)?;
        }
        let second: Value = self.value(right)?;
        let operands: Kind = flow::operand_kind(operator, first.kind, second.kind);
        let first: Expr = self.convert(first, operands, left.span)?;
        match (operator, operands, self.convert(second, operands, right.span)?) {
            // A test against one symbol splits a state's rules in two, not once for each symbol.
            (Operator::Equal, Kind::Symbol, Expr::Const(symbol)) => Ok(first.is(Symbol(symbol as u8))),
            (_, Kind::Symbol, Expr::Const(symbol)) => Ok(first.is(Symbol(symbol as u8)).negated()),
            (_, _, second) => self.operate(operator, first, second, left.span.to(right.span)),
        }
    }

    fn operate(&self, operator: Operator, left: Expr, right: Expr, span: Span) -> Result<Expr> {
        let (&Expr::Const(first), &Expr::Const(second)) = (&left, &right) else {
            return Ok(Expr::Binary(operator, Box::new(left), Box::new(right)));
        };
        match flow::apply(operator, first, second) {
            Err(reason) if self.code.reachable => {
                Err(self.modules.error(reason, self.place(span), "").into())
            }
            value => Ok(Expr::Const(value.unwrap_or(0))),
        }
    }

    /// `and` and `or` look at their right side only when it matters.
    fn connective(
        &mut self,
        operator: Operator,
        left: &'a tree::Expr,
        right: &'a tree::Expr,
    ) -> Result<Expr> {
        let settled = Expr::Const((operator == Operator::Or).into());
        let first: Expr = self.expect(left, Kind::Bool)?;
        let goes_on: Expr = if operator == Operator::Or { first.negated() } else { first };
        if !right.has_call() {
            return Ok(goes_on.select(self.expect(right, Kind::Bool)?, settled));
        }
        let slot: Slot = self.slot(&self.quote(left.span.to(right.span)), Kind::Bool, left.span)?;
        let (end, truth) = (self.code.label(), Domain::any(Kind::Bool));
        self.assign(slot, &truth, settled, left.span)?;
        self.jump_unless(goes_on, end, left.span);
        let second: Expr = self.expect(right, Kind::Bool)?;
        self.assign(slot, &truth, second, right.span)?;
        self.code.bind(end);
        Ok(Expr::Var(slot))
    }

    /// Whether `subject` is one of the alternatives.
    pub fn matches(&mut self, subject: &Value, pattern: &'a Pattern) -> Result<Expr> {
        match pattern {
            Pattern::Symbols(symbols, span) => Ok(subject.expr.clone().among(self.symbols(symbols, *span)?)),
            Pattern::Values(values) => self.equals_any(subject, values),
        }
    }

    /// It halves the list, so that a long one does not nest deep.
    fn equals_any(&mut self, subject: &Value, values: &'a [tree::Expr]) -> Result<Expr> {
        let [value] = values else {
            let (left, right) = values.split_at(values.len() / 2);
            return Ok(self
                .equals_any(subject, left)?
                .select(Expr::Const(1), self.equals_any(subject, right)?));
        };
        let wanted: Expr = self.expect(value, subject.kind)?;
        self.operate(Operator::Equal, subject.expr.clone(), wanted, value.span)
    }

    pub fn symbols(&mut self, spellings: &[char], span: Span) -> Result<SymbolSet> {
        spellings.iter().map(|&spelling| self.symbol(spelling, span)).collect()
    }

    fn symbol(&mut self, spelling: char, span: Span) -> Result<Symbol> {
        self.flow.alphabet.intern(spelling).ok_or_else(|| {
            let title: String = format!("the alphabet has more than the limit of {MAX_SYMBOLS} symbols");
            self.exceed(title, span, "spell rare symbols with two cells")
        })
    }

    /// The value as it is now, whatever steps follow.
    pub fn keep(&mut self, value: Value, span: Span) -> Result<Value> {
        if let Expr::Const(_) = value.expr {
            return Ok(value);
        }
        let slot: Slot = self.slot(&self.quote(span), value.kind, span)?;
        self.assign(slot, &Domain::any(value.kind), value.expr, span)?;
        Ok(Value { expr: Expr::Var(slot), kind: value.kind })
    }

    pub fn assign(&mut self, slot: Slot, domain: &Domain, value: Expr, span: Span) -> Result<()> {
        self.check_range(&value, domain, span)?;
        let site: SiteId = self.site(span);
        self.emit(Op::Assign { slot, value, range: domain.range.clone(), site }, span);
        Ok(())
    }

    pub fn check_range(&self, value: &Expr, domain: &Domain, span: Span) -> Result<()> {
        match *value {
            Expr::Const(number) if self.code.reachable => {
                faults::within(number, domain.range.as_ref()).map_err(|fault| self.fail(fault, span))
            }
            _ => Ok(()),
        }
    }

    pub fn constant(&mut self, expr: &'a tree::Expr) -> Result<i64> {
        match self.expect(expr, Kind::Number)? {
            Expr::Const(number) => Ok(number),
            _ => Err(self.fail(faults::not_constant(&self.quote(expr.span)), expr.span)),
        }
    }

    pub fn domain(&mut self, domain: &'a tree::Domain) -> Result<Domain> {
        let Some([least, most]) = domain.bounds.as_deref() else { return Ok(Domain::any(domain.kind)) };
        match faults::range(self.constant(least)?, self.constant(most)?) {
            Err(fault) if self.code.reachable => Err(self.fail(fault, least.span.to(most.span))),
            range => Ok(Domain { kind: Kind::Number, range: range.ok() }),
        }
    }
}
