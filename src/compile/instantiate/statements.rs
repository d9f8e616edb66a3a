//! Instantiates blocks and statements.

use super::code::{Exit, Label};
use super::entity::{Domain, Entity, Finish, Loop, Value};
use super::state::Instantiator;
use crate::compile::faults;
use crate::compile::flow::{Expr, Kind, Op, Slot};
use crate::compile::modules::Place;
use crate::compile::tree::{self, Action, Block, Pattern, Statement, StatementKind};
use crate::error::Result;
use crate::machine::{Move, SiteId, TapeId, Verdict};
use crate::syntax::ast::Span;

impl<'a> Instantiator<'a> {
    pub fn block(&mut self, block: &'a Block) -> Result<()> {
        let (names, shown) = (self.env.bindings.len(), self.env.scratch.len());
        let (slots, scratch) = (self.code.slots_in_use(), self.code.scratch.len());
        for statement in &block.statements {
            if self.code.reachable {
                self.descend(statement.span, |this| this.statement(statement))?;
            }
        }
        self.clear_scratch(scratch);
        self.code.scratch.truncate(scratch);
        self.code.release_slots(slots);
        self.env.bindings.truncate(names);
        self.env.scratch.truncate(shown);
        Ok(())
    }

    fn statement(&mut self, statement: &'a Statement) -> Result<()> {
        let (span, slots) = (statement.span, self.code.slots_in_use());
        match &statement.kind {
            StatementKind::Var(name, domain, value) => return self.variable(*name, domain, value),
            StatementKind::Let(name, value) => {
                let value: Value = self.value(value)?;
                let kept: Value = self.keep(value, name.span)?;
                self.env.bindings.push((*name, Entity::Value(kept)));
                return Ok(());
            }
            StatementKind::LetRecord(name, record) => {
                let record = self.operand(record)?;
                self.env.bindings.push((*name, Entity::Tapes(record)));
            }
            StatementKind::Scratch(tapes) => self.scratch(tapes)?,
            StatementKind::Step(actions) => self.step(actions, span)?,
            StatementKind::Assign(name, value) => {
                let Entity::Variable(slot, domain) = self.env.get(*name).clone() else {
                    unreachable!("checking lets only variables be assigned")
                };
                self.store(slot, &domain, value)?;
            }
            StatementKind::Assert(test, claim) => self.assertion(test, claim, span)?,
            StatementKind::If(branches, otherwise) => self.conditional(branches, otherwise.as_ref(), span)?,
            StatementKind::Match(subject, arms, otherwise) => {
                self.selection(subject, arms, otherwise.as_ref(), span)?
            }
            StatementKind::Loop(test, body) => self.repetition(test.as_ref(), body, span)?,
            StatementKind::Block(block) => self.block(block)?,
            StatementKind::Call(call) => drop(self.call(call)?),
            StatementKind::Return(value) => {
                let Finish { exit, result } =
                    self.env.finish.clone().expect("checking has seen the procedure");
                if let Some(((slot, domain), value)) = result.zip(value.as_ref()) {
                    self.store(slot, &domain, value)?;
                }
                self.leave_procedure(exit, span);
            }
            StatementKind::Break | StatementKind::Continue => {
                let Loop { top, exit } = self.env.innermost_loop.expect("checking has seen the loop");
                let label: Label = if let StatementKind::Break = statement.kind { exit.label } else { top };
                self.leave(Exit { label, ..exit }, span);
            }
            StatementKind::Halt(Verdict::Accept) => self.accept(span),
            StatementKind::Halt(verdict) => self.halt(*verdict, span),
        }
        self.code.release_slots(slots);
        Ok(())
    }

    pub fn halt(&mut self, verdict: Verdict, span: Span) {
        let site: SiteId = self.site(span);
        self.emit(Op::Halt { verdict, site }, span);
    }

    fn step(&mut self, actions: &'a [Action], span: Span) -> Result<()> {
        let mut writes: Vec<(TapeId, Expr)> = Vec::new();
        let mut moves: Vec<(TapeId, Move)> = Vec::new();
        for action in actions {
            let (Action::Write(operand, _) | Action::Move(operand, _)) = action;
            let tape: TapeId = self.tape(operand)?;
            // A block's tape may be one that it also knows under another name.
            let (is_repeat, verb): (bool, &str) = match action {
                Action::Write(..) => (writes.iter().any(|(other, _)| *other == tape), "writes"),
                Action::Move(..) => (moves.iter().any(|(other, _)| *other == tape), "moves"),
            };
            if is_repeat {
                return Err(self.fail(faults::twice_in_a_step(verb, &self.quote(operand.span)), operand.span));
            }
            match action {
                Action::Write(_, value) => writes.push((tape, self.expect(value, Kind::Symbol)?)),
                Action::Move(_, way) => moves.push((tape, *way)),
            }
        }
        self.shadowed_step(writes, moves, span);
        Ok(())
    }

    fn variable(&mut self, name: Place, domain: &'a tree::Domain, value: &'a tree::Expr) -> Result<()> {
        let domain: Domain = self.domain(domain)?;
        let slot: Slot = self.slot(self.modules.text(name), domain.kind, name.span)?;
        self.store(slot, &domain, value)?;
        self.code.release_slots(slot + 1);
        self.env.bindings.push((name, Entity::Variable(slot, domain)));
        Ok(())
    }

    fn store(&mut self, slot: Slot, domain: &Domain, value: &'a tree::Expr) -> Result<()> {
        let expr: Expr = self.expect(value, domain.kind)?;
        self.assign(slot, domain, expr, value.span)
    }

    fn assertion(&mut self, test: &'a tree::Expr, claim: &str, span: Span) -> Result<()> {
        let test: Expr = self.expect(test, Kind::Bool)?;
        if self.checked {
            let holds: Label = self.code.label();
            self.jump_unless(test.negated(), holds, span);
            self.stuck(format!("assertion failed: {claim}"), span);
            self.code.bind(holds);
        }
        Ok(())
    }

    fn stuck(&mut self, reason: String, span: Span) {
        let site: SiteId = self.site(span);
        self.emit(Op::Stuck { reason, site }, span);
    }

    /// Jumps to `label` unless `test` holds.
    fn test(&mut self, test: &'a tree::Expr, label: Label) -> Result<()> {
        let slots: usize = self.code.slots_in_use();
        let holds: Expr = self.expect(test, Kind::Bool)?;
        self.jump_unless(holds, label, test.span);
        self.code.release_slots(slots);
        Ok(())
    }

    fn conditional(
        &mut self,
        branches: &'a [(tree::Expr, Block)],
        otherwise: Option<&'a Block>,
        span: Span,
    ) -> Result<()> {
        let end: Label = self.code.label();
        for (test, body) in branches {
            let next: Label = self.code.label();
            self.test(test, next)?;
            self.block(body)?;
            self.jump(end, span);
            self.code.bind(next);
        }
        otherwise.into_iter().try_for_each(|body| self.block(body))?;
        self.code.bind(end);
        Ok(())
    }

    fn selection(
        &mut self,
        subject: &'a tree::Expr,
        arms: &'a [(Pattern, Block)],
        otherwise: Option<&'a Block>,
        span: Span,
    ) -> Result<()> {
        // No step comes between the tests, so the subject can be read anew for each.
        let mut value: Value = self.value(subject)?;
        if value.kind != Kind::Symbol {
            value = self.keep(value, subject.span)?;
        }
        let end: Label = self.code.label();
        for (pattern, body) in arms {
            let next: Label = self.code.label();
            let test: Expr = self.matches(&value, pattern)?;
            self.jump_unless(test, next, span);
            self.block(body)?;
            self.jump(end, span);
            self.code.bind(next);
        }
        match otherwise {
            Some(body) => self.block(body)?,
            None => {
                self.stuck(format!("no arm of `match {}` applies", self.quote(subject.span)), subject.span)
            }
        }
        self.code.bind(end);
        Ok(())
    }

    fn repetition(&mut self, test: Option<&'a tree::Expr>, body: &'a Block, span: Span) -> Result<()> {
        let inner = Loop { top: self.code.label(), exit: self.code.exit() };
        self.code.bind(inner.top);
        test.into_iter().try_for_each(|test| self.test(test, inner.exit.label))?;
        let outer: Option<Loop> = self.env.innermost_loop.replace(inner);
        self.block(body)?;
        self.env.innermost_loop = outer;
        let header = Span { start: span.start, end: test.map_or(body.span.start + 1, |test| test.span.end) };
        self.jump(inner.top, header);
        self.code.bind(inner.exit.label);
        Ok(())
    }

    pub fn leave(&mut self, exit: Exit, span: Span) {
        self.clear_scratch(exit.scratch);
        self.jump(exit.label, span);
    }
}
