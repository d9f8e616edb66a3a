//! Resolves the names in blocks, statements and expressions.

use super::names::{LocalKind, Meaning};
use super::resolver::Resolver;
use crate::syntax::ast::{self, Action, ExprKind, ItemKind, StatementKind};

impl<'a> Resolver<'a> {
    pub fn block(&mut self, block: &'a ast::Block) {
        self.scoped(|this| {
            block.statements.iter().for_each(|statement| this.statement(statement, block.span.end))
        });
    }

    /// What it declares lasts up to the offset `end`.
    fn statement(&mut self, statement: &'a ast::Statement, end: usize) {
        match &statement.kind {
            StatementKind::Step(actions) => {
                for action in actions {
                    let (Action::Write(tape, _) | Action::Left(tape) | Action::Right(tape)) = action;
                    self.path(tape);
                    if let Action::Write(_, value) = action {
                        self.expression(value);
                    }
                }
            }
            StatementKind::Var(name, finite, value) => {
                finite.iter().for_each(|finite| self.finite_type(finite));
                self.expression(value);
                self.declare(name, LocalKind::Variable, end, Some("variable"));
            }
            StatementKind::Let(name, value) => {
                self.expression(value);
                self.declare(name, self.kind_of_value(value), end, Some("variable"));
            }
            StatementKind::Assign(name, value) => {
                self.path(&ast::Path { names: vec![name.clone()], span: name.span });
                self.expression(value);
            }
            StatementKind::Scratch(tapes) => self.tapes(tapes, end, "scratch tape"),
            StatementKind::Local(tapes) => self.tapes(tapes, end, "local"),
            StatementKind::Assert(condition) => self.expression(&condition.test),
            StatementKind::If(branches, otherwise) => {
                for (test, body) in branches {
                    self.expression(test);
                    self.block(body);
                }
                otherwise.iter().for_each(|body| self.block(body));
            }
            StatementKind::Match(subject, arms, otherwise) => {
                self.expression(subject);
                for (pattern, body) in arms {
                    pattern.iter().for_each(|alternative| self.expression(alternative));
                    self.block(body);
                }
                otherwise.iter().for_each(|body| self.block(body));
            }
            StatementKind::Loop(test, body) => {
                test.iter().for_each(|test| self.expression(test));
                self.block(body);
            }
            StatementKind::Block(block) => self.block(block),
            StatementKind::Call(reference, block) => {
                self.reference(reference);
                block.iter().for_each(|block| self.scoped(|this| this.block_argument(block)));
            }
            StatementKind::Return(value) => value.iter().for_each(|value| self.expression(value)),
            StatementKind::Break
            | StatementKind::Continue
            | StatementKind::Accept
            | StatementKind::Reject => {}
        }
    }

    fn tapes(&mut self, tapes: &'a [(ast::Name, Option<ast::Type>)], end: usize, role: &'static str) {
        for (name, kind) in tapes {
            if let Some(kind) = kind {
                self.tape_type(kind);
                kind.sizes().into_iter().for_each(|size| self.formula(size));
            }
            self.declare(name, self.tapes_kind(self.module, kind.as_ref()), end, Some(role));
        }
    }

    fn block_argument(&mut self, block: &'a ast::BlockArgument) {
        for name in &block.tapes {
            self.declare(name, LocalKind::Tape, block.body.span.end, Some("tape"));
        }
        self.block(&block.body);
    }

    /// `let` names a record if it is given one, and otherwise a finite value.
    fn kind_of_value(&self, value: &ast::Expr) -> LocalKind {
        let ExprKind::Reference(reference) = &value.kind else { return LocalKind::Value };
        let meaning: Meaning = self.names.meaning(&reference.path);
        match (meaning, self.kind(meaning)) {
            (Meaning::Item(item), _) if matches!(self.modules.item(item).kind, ItemKind::Record(_)) => {
                LocalKind::Record(item)
            }
            (_, Some(kind @ (LocalKind::Record(_) | LocalKind::Unknown))) => kind,
            _ => LocalKind::Value,
        }
    }

    pub fn reference(&mut self, reference: &ast::Reference) {
        self.path(&reference.path);
        let arguments = reference.statics.iter().chain(reference.arguments.iter().flatten());
        arguments.for_each(|argument| self.expression(argument));
    }

    pub fn expression(&mut self, expr: &ast::Expr) {
        match &expr.kind {
            ExprKind::Reference(reference) => self.reference(reference),
            ExprKind::As(tape, kind) => {
                self.expression(tape);
                self.tape_type(kind);
            }
            _ => expr.operands().into_iter().for_each(|operand| self.expression(operand)),
        }
    }
}
