//! What a test shows of the cells under the heads.

use super::facts::{Cell, Holds, common};
use super::types::is_all_bits;
use super::walker::{State, Walker, join};
use crate::compile::tree::{Expr, ExprKind, Operand, Pattern, Tapes};
use crate::machine::TapeId;
use crate::syntax::ast::Operator;

/// The tape that an operand is, if it is one and not a record.
pub fn single(operand: &Operand) -> Option<TapeId> {
    if let Tapes::One(tape) = operand.tapes { Some(tape) } else { None }
}

impl<'a> Walker<'a> {
    /// Makes the calls in an expression.
    pub fn value(&mut self, value: &'a Expr) {
        let (holds, fails) = self.test(value);
        self.now = join(holds, fails);
    }

    /// Makes the calls in a test, and gives the states in which it holds and in which it does not.
    pub fn test(&mut self, test: &'a Expr) -> (State<'a>, State<'a>) {
        match &test.kind {
            ExprKind::Bool(true) => return (self.now.take(), None),
            ExprKind::Bool(false) => return (None, self.now.take()),
            ExprKind::Not(inner) => {
                let (holds, fails) = self.test(inner);
                return (fails, holds);
            }
            ExprKind::Binary(operator @ (Operator::And | Operator::Or), left, right) => {
                return self.connective(*operator == Operator::And, left, right);
            }
            ExprKind::Is(subject, pattern @ Pattern::Symbols(..)) => {
                self.value(subject);
                return self.matches(subject, pattern);
            }
            ExprKind::Binary(Operator::Equal | Operator::NotEqual, left, right) => {
                self.warn_of_one_cell(left, right)
            }
            ExprKind::Call(call) => self.call(call),
            _ => {}
        }
        test.operands().into_iter().for_each(|operand| self.value(operand));
        (self.now.clone(), self.now.take())
    }

    fn connective(&mut self, is_and: bool, left: &'a Expr, right: &'a Expr) -> (State<'a>, State<'a>) {
        let Some(path) = self.path() else { return (None, None) };
        let (holds, fails) = self.test(left);
        let (goes_on, settled) = if is_and { (holds, fails) } else { (fails, holds) };
        let branch: usize = self.new_path();
        self.go_on(goes_on, branch);
        let (mut holds, mut fails) = self.test(right);
        holds.iter_mut().chain(&mut fails).for_each(|facts| facts.path = path);
        if is_and { (holds, join(settled, fails)) } else { (join(settled, holds), fails) }
    }

    /// As `test`, for a subject whose calls have been made.
    pub fn matches(&mut self, subject: &Expr, pattern: &Pattern) -> (State<'a>, State<'a>) {
        let (ExprKind::Read(Operand { tapes: Tapes::One(tape), .. }), Pattern::Symbols(symbols, _)) =
            (&subject.kind, pattern)
        else {
            return (self.now.clone(), self.now.take());
        };
        let (fact, is_provisional) = (self.certain(*tape), self.fact(*tape).proviso.is_some());
        let has = |symbol: char| symbols.contains(&symbol);
        let is_bits: bool = matches!(fact.holds, Holds::Typed(kind) if is_all_bits(kind)) && !is_provisional;
        let (inside, outside): (Cell, Cell) = match (has('_'), symbols.len()) {
            (true, 1) => (Cell::Blank, Cell::Filled),
            (true, _) => (Cell::Unknown, Cell::Filled),
            (false, _) if is_bits && has('0') && has('1') => (Cell::Filled, Cell::Blank),
            (false, _) => (Cell::Filled, Cell::Unknown),
        };
        let given = |state: State<'a>, cell: Cell| {
            let mut facts = state?;
            facts.set(*tape, facts.get(*tape).given(cell)?);
            Some(facts)
        };
        (given(self.now.clone(), inside), given(self.now.take(), outside))
    }

    /// What a step that writes `value` puts in the cell.
    pub fn cell_of(&self, value: &Expr) -> Cell {
        match &value.kind {
            ExprKind::Symbol('_') => Cell::Blank,
            ExprKind::Symbol(_) | ExprKind::Number(_) | ExprKind::Bit(_) | ExprKind::Binary(..) => {
                Cell::Filled
            }
            ExprKind::Read(tape) => single(tape).map_or(Cell::Unknown, |tape| self.fact(tape).cell),
            ExprKind::If(_, then, otherwise) => common(self.cell_of(then), self.cell_of(otherwise)),
            _ => Cell::Unknown,
        }
    }
}
