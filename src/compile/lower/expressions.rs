//! Types and lowers expressions over finite values.

use super::code::Label;
use super::entity::{Domain, Entity, Env, Operand, Value};
use super::names::kind_in_words;
use super::{Lowered, Lowerer, Mode};
use crate::compile::flow::{self, Expr, Kind, Op, Slot};
use crate::compile::load::ItemId;
use crate::compile::symbols::{ONE, SymbolSet, ZERO};
use crate::machine::{MAX_SYMBOLS, SiteId, Symbol};
use crate::syntax::ast::{self, ExprKind, ItemKind, Operator, Span};

impl<'a> Lowerer<'a> {
    /// Lowers `expr` where a value of one kind is needed. The numbers 0 and 1 are also symbols.
    pub fn expect(&mut self, expr: &'a ast::Expr, kind: Kind) -> Lowered<Expr> {
        let value: Value = self.value(expr)?;
        self.convert(value, kind, expr.span)
    }

    fn convert(&mut self, value: Value, wanted: Kind, span: Span) -> Lowered<Expr> {
        let text: String = if value.kind == wanted { return Ok(value.expr) } else { self.quote(span) };
        let hint: String = match (value.kind, wanted, value.expr) {
            (Kind::Number, Kind::Symbol, Expr::Const(bit @ 0..=1)) => {
                return Ok(Expr::Const(i64::from(ZERO.0) + bit));
            }
            (Kind::Number, Kind::Symbol, Expr::Const(_)) => {
                "only 0 and 1 are also symbols; write any other in quotes, as in `'2'`".to_owned()
            }
            (Kind::Number, Kind::Symbol, number) => return Ok(Expr::ToSymbol(Box::new(number))),
            (Kind::Symbol, Kind::Number, _) => {
                format!("`bit({text})` is 1 for a `1`, and 0 for any other symbol")
            }
            (Kind::Bool, ..) => format!("write `if {text} {{ 1 }} else {{ 0 }}`"),
            (Kind::Number, _, Expr::Const(_)) => "write `true` or `false`".to_owned(),
            _ => format!("test it, as in `{text} is 1`"),
        };
        let title: String =
            format!("expected {}, but `{text}` is {}", kind_in_words(wanted), kind_in_words(value.kind));
        Err(self.fail(title, span, hint))
    }

    pub fn value(&mut self, expr: &'a ast::Expr) -> Lowered<Value> {
        self.descend(expr.span, |this| {
            let (lowered, kind): (Expr, Kind) = match &expr.kind {
                ExprKind::Number(number) => (Expr::Const(*number), Kind::Number),
                ExprKind::Bool(truth) => (Expr::Const((*truth).into()), Kind::Bool),
                ExprKind::Symbol(spelling) => {
                    (Expr::Const(this.symbol(*spelling, expr.span)?.0.into()), Kind::Symbol)
                }
                ExprKind::Reference(reference) => return this.reference(reference),
                ExprKind::Not(inner) => (not(this.expect(inner, Kind::Bool)?), Kind::Bool),
                ExprKind::Negate(inner) => {
                    let inner: Expr = this.expect(inner, Kind::Number)?;
                    (this.operate(Operator::Subtract, Expr::Const(0), inner, expr.span)?, Kind::Number)
                }
                ExprKind::Binary(operator @ (Operator::And | Operator::Or), left, right) => {
                    (this.connective(*operator, left, right)?, Kind::Bool)
                }
                ExprKind::Binary(operator, left, right) => return this.binary(*operator, left, right),
                ExprKind::Is(subject, pattern) => {
                    let subject: Value = this.value(subject)?;
                    (this.matches(&subject, pattern)?, Kind::Bool)
                }
                ExprKind::If(test, then, otherwise) => return this.choose(test, then, otherwise),
            };
            Ok(Value { expr: lowered, kind })
        })
    }

    fn reference(&mut self, reference: &'a ast::Reference) -> Lowered<Value> {
        match (reference.arguments.as_deref(), self.is_bit(&reference.path)) {
            (Some([cell]), true) => {
                let cell: Expr = self.expect(cell, Kind::Symbol)?;
                return Ok(Value { expr: is_in(cell, SymbolSet::only(ONE)), kind: Kind::Number });
            }
            (_, true) => {
                let hint: &str = "write `x is bit` to test for 0 or 1, and `bit(x)` for a cell's value";
                return Err(self.fail("`bit` is not a value", reference.span, hint));
            }
            (Some(_), false) => {
                return self.call(reference, None)?.ok_or_else(|| {
                    let title: String = format!("`{}` gives no result", reference.path.join("."));
                    self.fail(title, reference.span, "call it in a statement of its own")
                });
            }
            (None, false) => {}
        }
        let entity: Entity<'a> = self.resolve(&reference.path)?;
        self.no_statics(reference)?;
        match entity {
            Entity::Value(value) => Ok(value),
            Entity::Variable(slot, domain) => Ok(Value { expr: Expr::Var(slot), kind: domain.kind }),
            Entity::Operand(Operand::Tape(tape)) => Ok(Value { expr: Expr::Read(tape), kind: Kind::Symbol }),
            Entity::Item(item) if matches!(self.modules.item(item).kind, ItemKind::Symbols(_)) => {
                let set: SymbolSet = self.named_symbols(item)?;
                let Some(symbol) = set.first().filter(|_| set.len() == 1) else {
                    let title: String = format!("`{}` is more than one symbol", reference.path.join("."));
                    return Err(self.fail(title, reference.span, "test for them with `is`"));
                };
                Ok(Value { expr: Expr::Const(symbol.0.into()), kind: Kind::Symbol })
            }
            other => Err(self.mismatch("a value", &other, reference.span)),
        }
    }

    fn binary(&mut self, operator: Operator, left: &'a ast::Expr, right: &'a ast::Expr) -> Lowered<Value> {
        let mut first: Value = self.value(left)?;
        if self.has_call(right) {
            first = self.keep(first, left.span)?;
        }
        let second: Value = self.value(right)?;
        let operands: Kind = match operator {
            Operator::Equal | Operator::NotEqual if first.kind == Kind::Number => second.kind,
            Operator::Equal | Operator::NotEqual => first.kind,
            _ => Kind::Number,
        };
        let first: Expr = self.convert(first, operands, left.span)?;
        self.warn_of_whole_number(&first, left.span, right);
        let second: Expr = self.convert(second, operands, right.span)?;
        let expr: Expr = match (operator, operands, second) {
            // A test against one symbol splits a state's rules in two, not once for each symbol.
            (Operator::Equal, Kind::Symbol, Expr::Const(symbol)) => {
                is_in(first, SymbolSet::only(Symbol(symbol as u8)))
            }
            (_, Kind::Symbol, Expr::Const(symbol)) => {
                not(is_in(first, SymbolSet::only(Symbol(symbol as u8))))
            }
            (_, _, second) => self.operate(operator, first, second, left.span.to(right.span))?,
        };
        use Operator::{Add, Divide, Multiply, Power, Remainder, Subtract};
        let is_arithmetic: bool = matches!(operator, Add | Subtract | Multiply | Divide | Remainder | Power);
        Ok(Value { expr, kind: if is_arithmetic { Kind::Number } else { Kind::Bool } })
    }

    fn operate(&mut self, operator: Operator, left: Expr, right: Expr, span: Span) -> Lowered<Expr> {
        match (&left, &right) {
            (&Expr::Const(left), &Expr::Const(right)) => match flow::apply(operator, left, right) {
                Ok(value) => Ok(Expr::Const(value)),
                Err(_) if !self.code.reachable => Ok(Expr::Parameter),
                Err(reason) => Err(self.report(self.error(reason, span))),
            },
            (Expr::Const(_) | Expr::Parameter, Expr::Const(_) | Expr::Parameter) => Ok(Expr::Parameter),
            _ => Ok(Expr::Binary(operator, Box::new(left), Box::new(right))),
        }
    }

    /// `and` and `or` look at their right side only when it matters.
    fn connective(&mut self, operator: Operator, left: &'a ast::Expr, right: &'a ast::Expr) -> Lowered<Expr> {
        let settled: Expr = Expr::Const((operator == Operator::Or).into());
        let first: Expr = self.expect(left, Kind::Bool)?;
        let goes_on: Expr = if operator == Operator::Or { not(first) } else { first };
        if !self.has_call(right) {
            return Ok(select(goes_on, self.expect(right, Kind::Bool)?, settled));
        }
        let slot: Slot = self.slot(&self.quote(left.span.to(right.span)), Kind::Bool, left.span)?;
        let end: Label = self.code.label();
        self.assign(slot, &Domain::any(Kind::Bool), settled, left.span)?;
        self.jump_unless(goes_on, end, left.span);
        let second: Lowered<Expr> = self.expect(right, Kind::Bool);
        let stored: Lowered<()> =
            second.and_then(|second| self.assign(slot, &Domain::any(Kind::Bool), second, right.span));
        self.code.bind(end);
        stored.map(|()| Expr::Var(slot))
    }

    fn choose(
        &mut self,
        test: &'a ast::Expr,
        then: &'a ast::Expr,
        otherwise: &'a ast::Expr,
    ) -> Lowered<Value> {
        let condition: Expr = self.expect(test, Kind::Bool)?;
        if let Some(branch) = [then, otherwise].into_iter().find(|branch| self.has_call(branch)) {
            let hint: &str = "use an `if` statement that assigns a variable";
            return Err(self.fail(
                "the branches of an `if` expression cannot call procedures",
                branch.span,
                hint,
            ));
        }
        let (first, second): (Value, Value) = (self.value(then)?, self.value(otherwise)?);
        let kind: Kind = if first.kind == Kind::Number { second.kind } else { first.kind };
        let first: Expr = self.convert(first, kind, then.span)?;
        Ok(Value { expr: select(condition, first, self.convert(second, kind, otherwise.span)?), kind })
    }

    /// Whether `subject` is one of the alternatives.
    pub fn matches(&mut self, subject: &Value, pattern: &'a [ast::Expr]) -> Lowered<Expr> {
        if subject.kind == Kind::Symbol {
            return Ok(is_in(subject.expr.clone(), self.symbols(pattern)?));
        }
        let [alternative] = pattern else {
            let (left, right): (&'a [ast::Expr], &'a [ast::Expr]) = pattern.split_at(pattern.len() / 2);
            return Ok(select(self.matches(subject, left)?, Expr::Const(1), self.matches(subject, right)?));
        };
        let wanted: Expr = self.expect(alternative, subject.kind)?;
        self.operate(Operator::Equal, subject.expr.clone(), wanted, alternative.span)
    }

    pub fn symbols(&mut self, pattern: &'a [ast::Expr]) -> Lowered<SymbolSet> {
        let mut set: SymbolSet = SymbolSet::default();
        for alternative in pattern {
            set = set.union(self.descend(alternative.span, |this| this.alternative(alternative))?);
        }
        Ok(set)
    }

    fn alternative(&mut self, expr: &'a ast::Expr) -> Lowered<SymbolSet> {
        if let ExprKind::Reference(reference) = &expr.kind {
            if self.is_bit(&reference.path) {
                return Ok([ZERO, ONE].into_iter().collect());
            }
            if let Entity::Item(item) = self.resolve(&reference.path)?
                && let ItemKind::Symbols(_) = self.modules.item(item).kind
            {
                return self.named_symbols(item);
            }
        }
        match self.expect(expr, Kind::Symbol)? {
            Expr::Const(symbol) => Ok(SymbolSet::only(Symbol(symbol as u8))),
            _ => Err(self.fail(
                "a pattern lists fixed symbols",
                expr.span,
                "compare with anything else by `==`",
            )),
        }
    }

    pub fn named_symbols(&mut self, item: ItemId) -> Lowered<SymbolSet> {
        let ItemKind::Symbols(pattern) = &self.modules.item(item).kind else {
            return Ok(SymbolSet::default());
        };
        self.within(&mut Env::new(item.module), |this| this.symbols(pattern))
    }

    pub fn symbol(&mut self, spelling: char, span: Span) -> Lowered<Symbol> {
        self.flow.alphabet.intern(spelling).ok_or_else(|| {
            let title: String = format!("the alphabet has more than the limit of {MAX_SYMBOLS} symbols");
            self.exceed(title, span, "spell rare symbols with two cells")
        })
    }

    /// Whether working out `expr` may take steps.
    pub fn has_call(&self, expr: &ast::Expr) -> bool {
        match &expr.kind {
            ExprKind::Number(_) | ExprKind::Bool(_) | ExprKind::Symbol(_) => false,
            ExprKind::Reference(reference) => reference.arguments.as_ref().is_some_and(|arguments| {
                !self.is_bit(&reference.path) || arguments.iter().any(|argument| self.has_call(argument))
            }),
            ExprKind::Not(inner) | ExprKind::Negate(inner) | ExprKind::Is(inner, _) => self.has_call(inner),
            ExprKind::Binary(_, left, right) => self.has_call(left) || self.has_call(right),
            ExprKind::If(test, then, otherwise) => {
                [test, then, otherwise].iter().any(|part| self.has_call(part))
            }
        }
    }

    /// The value as it is now, whatever steps follow.
    pub fn keep(&mut self, value: Value, span: Span) -> Lowered<Value> {
        if let Expr::Const(_) | Expr::Parameter = value.expr {
            return Ok(value);
        }
        let slot: Slot = self.slot(&self.quote(span), value.kind, span)?;
        self.assign(slot, &Domain::any(value.kind), value.expr, span)?;
        Ok(Value { expr: Expr::Var(slot), kind: value.kind })
    }

    pub fn assign(&mut self, slot: Slot, domain: &Domain, value: Expr, span: Span) -> Lowered<()> {
        self.check_range(&value, domain, span)?;
        let site: SiteId = self.site(span);
        self.emit(Op::Assign { slot, value, range: domain.range.clone(), site }, span);
        Ok(())
    }

    pub fn check_range(&mut self, value: &Expr, domain: &Domain, span: Span) -> Lowered<()> {
        match (value, &domain.range) {
            (Expr::Const(number), Some(range)) if !range.contains(number) && self.code.reachable => {
                let title: String = format!("{number} is outside the range {range:?}");
                Err(self.fail(title, span, "widen the range where it is declared"))
            }
            _ => Ok(()),
        }
    }

    /// A number that is known when compiling. It is `None` only while checking.
    pub fn constant(&mut self, expr: &'a ast::Expr) -> Lowered<Option<i64>> {
        let value: Option<Expr> =
            if self.has_call(expr) { None } else { Some(self.expect(expr, Kind::Number)?) };
        match value {
            Some(Expr::Const(number)) => Ok(Some(number)),
            Some(Expr::Parameter) if self.mode == Mode::Check || !self.code.reachable => Ok(None),
            _ => {
                let title: String = format!("`{}` is not known at compile time", self.quote(expr.span));
                Err(self.fail(title, expr.span, "use numbers and number parameters here"))
            }
        }
    }

    pub fn domain(&mut self, finite: &'a ast::FiniteType) -> Lowered<Domain> {
        let (least, most): (&'a ast::Expr, &'a ast::Expr) = match finite {
            ast::FiniteType::Bool => return Ok(Domain::any(Kind::Bool)),
            ast::FiniteType::Symbol => return Ok(Domain::any(Kind::Symbol)),
            ast::FiniteType::Range(least, most) => (least, most),
        };
        let bounds: Option<(i64, i64)> = self.constant(least)?.zip(self.constant(most)?);
        if bounds.is_some_and(|(least, most)| least > most) {
            return Err(self.fail(
                "this range is empty",
                least.span.to(most.span),
                "the smaller end comes first",
            ));
        }
        Ok(Domain { kind: Kind::Number, range: bounds.map(|(least, most)| least..=most) })
    }
}

pub fn not(test: Expr) -> Expr {
    select(test, Expr::Const(0), Expr::Const(1))
}

pub fn is_in(symbol: Expr, set: SymbolSet) -> Expr {
    match symbol {
        Expr::Const(symbol) => Expr::Const(set.contains(Symbol(symbol as u8)).into()),
        other => Expr::In(Box::new(other), set),
    }
}

fn select(test: Expr, then: Expr, otherwise: Expr) -> Expr {
    match (&test, &then, &otherwise) {
        (Expr::Const(0), ..) => otherwise,
        (Expr::Const(_), ..) => then,
        (Expr::Parameter, Expr::Const(_) | Expr::Parameter, Expr::Const(_) | Expr::Parameter) => {
            Expr::Parameter
        }
        _ => Expr::If(Box::new(test), Box::new(then), Box::new(otherwise)),
    }
}
