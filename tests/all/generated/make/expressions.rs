//! Random expressions.

use super::super::tree::*;
use super::{Maker, Scope};

const NUMBER: Type = Type::Range(0, 2);

impl Maker {
    /// An expression to store as a `kind`. Most numbers are brought into range, and the rest may get stuck.
    pub(super) fn fitting(&mut self, kind: Type, scope: &Scope, depth: u32, calls: bool) -> Expr {
        let (least, most) = match kind {
            Type::Range(least, most) => (least, most),
            Type::Symbol if self.one_in(3) => (0, 1),
            _ => return self.expr(kind, scope, depth, calls),
        };
        let value = self.expr(NUMBER, scope, depth, calls);
        if self.one_in(12) {
            return binary(value, "+", self.unknown_bit(scope));
        }
        let wrapped = binary(value, "%", number(most - least + 1));
        if least == 0 { wrapped } else { binary(wrapped, "-", number(-least)) }
    }

    /// A number that the compiler cannot know, since it refuses a mistake that it can see coming.
    fn unknown_bit(&mut self, scope: &Scope) -> Expr {
        Expr::Bit(Box::new(Expr::Name(self.apart(scope, 1, &mut 0).remove(0))))
    }

    pub(super) fn expr(&mut self, kind: Type, scope: &Scope, depth: u32, calls: bool) -> Expr {
        if depth == 0 || self.one_in(4) {
            return self.leaf(kind, scope);
        }
        if let Some(call) =
            (calls && self.one_in(3)).then(|| self.call(scope, depth - 1, Some(kind))).flatten()
        {
            return Expr::Call(call);
        }
        let part = |this: &mut Self, kind| this.expr(kind, scope, depth - 1, calls);
        let (operators, operand): (&[&'static str], Type) = match (kind, self.rng.u32(0..10)) {
            (_, 0) | (Type::Symbol, 1..=3) => {
                let mut branch = || Box::new(self.expr(kind, scope, depth - 1, false));
                let (yes, no) = (branch(), branch());
                return Expr::If(Box::new(part(self, Type::Bool)), yes, no);
            }
            (Type::Symbol, _) => return self.leaf(kind, scope),
            (Type::Bool, 1) => return Expr::Not(Box::new(part(self, kind))),
            (Type::Bool, 2) => {
                let subject = self.pick([Type::Symbol, NUMBER]).unwrap();
                return Expr::Is(Box::new(part(self, subject)), self.rng.bool(), self.patterns(subject));
            }
            (Type::Bool, 3..=5) => (&["and", "or"], Type::Bool),
            (Type::Bool, 6) => (&["==", "!="], self.pick([Type::Symbol, Type::Bool]).unwrap()),
            (Type::Bool, _) => (&["==", "!=", "<", "<=", ">", ">="], NUMBER),
            (_, 1) => return Expr::Negate(Box::new(part(self, kind))),
            (_, 2) => return Expr::Bit(Box::new(part(self, Type::Symbol))),
            (_, 3) => return binary(part(self, kind), "^", number(self.rng.i64(0..=2))),
            (_, 4 | 5) => {
                let divisor = match self.one_in(6) {
                    true => binary(part(self, kind), "+", self.unknown_bit(scope)),
                    false => number(self.rng.i64(1..=3)),
                };
                return binary(part(self, kind), self.pick(["/", "%"]).unwrap(), divisor);
            }
            _ => (&["+", "-", "*"], NUMBER),
        };
        binary(part(self, operand), self.pick(operators).unwrap(), part(self, operand))
    }

    fn leaf(&mut self, kind: Type, scope: &Scope) -> Expr {
        let value = self.pick(scope.values.iter().filter(|(_, its, _)| its.is_like(kind)));
        let tape = Expr::Name(self.apart(scope, 1, &mut 0).remove(0));
        match (kind, self.rng.u32(0..8), value) {
            (_, 0..=3, Some((value, ..))) => name(value),
            (Type::Bool, 4, _) => Expr::Literal(Value::Bool(self.rng.bool())),
            (Type::Bool, ..) => Expr::Is(Box::new(tape), self.rng.bool(), self.patterns(Type::Symbol)),
            (Type::Symbol, 3..=5, _) => Expr::Literal(Value::Symbol(self.pick(SYMBOLS).unwrap())),
            (Type::Symbol, ..) => tape,
            (_, 4, _) if scope.has_number => name("N"),
            (_, 2..=5, _) => number(self.rng.i64(-2..=3)),
            _ => Expr::Bit(Box::new(tape)),
        }
    }

    /// Alternatives with no value in common.
    pub(super) fn patterns(&mut self, kind: Type) -> Vec<Pattern> {
        let mut all: Vec<Pattern> = match kind {
            Type::Bool => [true, false].map(|truth| Pattern::One(Value::Bool(truth))).into(),
            Type::Symbol if self.rng.bool() => {
                vec![Pattern::Bit, Pattern::Letter, Pattern::One(Value::Symbol(BLANK))]
            }
            Type::Symbol => SYMBOLS.map(|symbol| Pattern::One(Value::Symbol(symbol))).into(),
            Type::Range(..) => (0..3).map(|n| Pattern::One(Value::Number(n))).collect(),
        };
        self.rng.shuffle(&mut all);
        all.truncate(self.rng.usize(1..=all.len().min(3)));
        all
    }
}
