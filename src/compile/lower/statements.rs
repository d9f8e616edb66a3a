//! Lowers blocks and statements.

use super::code::{Exit, Label};
use super::entity::{Domain, Entity, Finish, Loop, Value};
use super::expressions::not;
use super::{Failed, Lowered, Lowerer, Mode};
use crate::compile::flow::{Expr, Kind, Op, Slot};
use crate::machine::{Move, SiteId, TapeId, Verdict};
use crate::syntax::ast::{self, Action, ExprKind, Name, Span, StatementKind};

impl<'a> Lowerer<'a> {
    /// Lowers a block. A statement with an error is skipped, so that the later ones are checked.
    pub fn block(&mut self, block: &'a ast::Block) {
        let (names, slots): (usize, usize) = (self.env.bindings.len(), self.code.slots_in_use());
        let scratch: usize = self.code.scratch.len();
        for statement in &block.statements {
            if self.code.reachable || self.mode == Mode::Check {
                let _ = self.descend(statement.span, |this| this.statement(statement));
            }
        }
        self.clear_scratch(scratch);
        self.code.scratch.truncate(scratch);
        self.code.release_slots(slots);
        self.env.bindings.truncate(names);
    }

    fn statement(&mut self, statement: &'a ast::Statement) -> Lowered<()> {
        let span: Span = statement.span;
        let slots: usize = self.code.slots_in_use();
        let result: Lowered<()> = match &statement.kind {
            StatementKind::Var(name, finite, value) => {
                return self.declare_with(name, |this| this.variable(name, finite, value));
            }
            StatementKind::Let(name, value) => {
                return self.declare_with(name, |this| this.named_value(name, value));
            }
            StatementKind::Scratch(tapes) => self.scratch(tapes),
            StatementKind::Step(actions) => self.step(actions, span),
            StatementKind::Assign(name, value) => self.assignment(name, value),
            StatementKind::Assert(condition) => self.assertion(condition, span),
            StatementKind::If(branches, otherwise) => self.conditional(branches, otherwise.as_ref(), span),
            StatementKind::Match(subject, arms, otherwise) => {
                self.selection(subject, arms, otherwise.as_ref(), span)
            }
            StatementKind::Loop(test, body) => self.repetition(test.as_ref(), body, span),
            StatementKind::Call(reference, block) => self.call(reference, block.as_ref()).map(drop),
            StatementKind::Return(value) => self.finish(value.as_ref(), span),
            StatementKind::Break => self.leave_loop("break", span, |inner| inner.exit),
            StatementKind::Continue => {
                self.leave_loop("continue", span, |inner| Exit { label: inner.top, ..inner.exit })
            }
            StatementKind::Block(block) => {
                self.block(block);
                Ok(())
            }
            StatementKind::Accept | StatementKind::Reject => {
                let accepts: bool = matches!(statement.kind, StatementKind::Accept);
                self.halt(if accepts { Verdict::Accept } else { Verdict::Reject }, span);
                Ok(())
            }
        };
        self.code.release_slots(slots);
        result
    }

    pub fn halt(&mut self, verdict: Verdict, span: Span) {
        let site: SiteId = self.site(span);
        self.emit(Op::Halt { verdict, site }, span);
    }

    fn step(&mut self, actions: &'a [Action], span: Span) -> Lowered<()> {
        let mut writes: Vec<(TapeId, Expr)> = Vec::new();
        let mut moves: Vec<(TapeId, Move)> = Vec::new();
        for action in actions {
            let (Action::Write(path, _) | Action::Left(path) | Action::Right(path)) = action;
            let tape: TapeId = self.tape(path)?;
            let (is_repeat, verb): (bool, &str) = match action {
                Action::Write(..) => (writes.iter().any(|(other, _)| *other == tape), "writes"),
                _ => (moves.iter().any(|(other, _)| *other == tape), "moves"),
            };
            if is_repeat {
                let title: String = format!("this step {verb} `{}` twice", path.join("."));
                return Err(self.fail(
                    title,
                    path.span,
                    "a step writes one cell of a tape and moves its head one cell",
                ));
            }
            match action {
                Action::Write(_, value) => {
                    self.without_call(value, "a step")?;
                    writes.push((tape, self.expect(value, Kind::Symbol)?));
                }
                Action::Left(_) => moves.push((tape, Move::Left)),
                Action::Right(_) => moves.push((tape, Move::Right)),
            }
        }
        let site: SiteId = self.site(span);
        self.emit(Op::Step { writes, moves, site }, span);
        Ok(())
    }

    fn without_call(&mut self, expr: &ast::Expr, place: &str) -> Lowered<()> {
        if self.has_call(expr) {
            let hint: &str = "a call may take steps, so make it first and name its result with `let`";
            return Err(self.fail(format!("{place} cannot call a procedure"), expr.span, hint));
        }
        Ok(())
    }

    /// Declares `name` even if its definition is wrong, so that its uses are not errors too.
    fn declare_with(
        &mut self,
        name: &'a Name,
        define: impl FnOnce(&mut Self) -> Lowered<Entity<'a>>,
    ) -> Lowered<()> {
        let entity: Entity<'a> = define(self).unwrap_or(Entity::Unknown);
        self.declare(name, entity, Some("variable"));
        Ok(())
    }

    fn variable(
        &mut self,
        name: &Name,
        finite: &'a ast::FiniteType,
        value: &'a ast::Expr,
    ) -> Lowered<Entity<'a>> {
        let domain: Domain = self.domain(finite)?;
        let slot: Slot = self.slot(&name.text, domain.kind, name.span)?;
        let initial: Expr = self.expect(value, domain.kind)?;
        self.assign(slot, &domain, initial, value.span)?;
        self.code.release_slots(slot + 1);
        Ok(Entity::Variable(slot, domain))
    }

    fn named_value(&mut self, name: &Name, value: &'a ast::Expr) -> Lowered<Entity<'a>> {
        if let ExprKind::Reference(reference) = &value.kind
            && let Some(record) = self.record(reference)?
        {
            return Ok(Entity::Operand(record));
        }
        let value: Value = self.value(value)?;
        self.keep(value, name.span).map(Entity::Value)
    }

    fn assignment(&mut self, name: &Name, value: &'a ast::Expr) -> Lowered<()> {
        let hint: String = match self.look_up(name)? {
            Entity::Variable(slot, domain) => {
                let lowered: Expr = self.expect(value, domain.kind)?;
                return self.assign(slot, &domain, lowered, value.span);
            }
            Entity::Unknown => return Err(Failed),
            Entity::Operand(_) => format!("a tape is written in a step, as in `step {} <- 1;`", name.text),
            _ => "only a name declared with `var` can change".to_owned(),
        };
        Err(self.fail(format!("`{}` cannot be assigned", name.text), name.span, hint))
    }

    fn assertion(&mut self, condition: &'a ast::Condition, span: Span) -> Lowered<()> {
        self.without_call(&condition.test, "an assertion")?;
        let test: Expr = self.expect(&condition.test, Kind::Bool)?;
        if self.mode == Mode::CompileChecked {
            let holds: Label = self.code.label();
            self.jump_unless(not(test), holds, span);
            let claim: String =
                condition.message.clone().unwrap_or_else(|| format!("`{}`", self.quote(condition.test.span)));
            self.stuck(format!("assertion failed: {claim}"), span);
            self.code.bind(holds);
        }
        Ok(())
    }

    fn stuck(&mut self, reason: String, span: Span) {
        let site: SiteId = self.site(span);
        self.emit(Op::Stuck { reason, site }, span);
    }

    /// Jumps to `label` unless `test` holds. After an error it may go either way.
    fn test(&mut self, test: &'a ast::Expr, label: Label) {
        let slots: usize = self.code.slots_in_use();
        let lowered: Expr = self.expect(test, Kind::Bool).unwrap_or(Expr::Parameter);
        self.jump_unless(lowered, label, test.span);
        self.code.release_slots(slots);
    }

    fn conditional(
        &mut self,
        branches: &'a [(ast::Expr, ast::Block)],
        otherwise: Option<&'a ast::Block>,
        span: Span,
    ) -> Lowered<()> {
        let end: Label = self.code.label();
        for (test, body) in branches {
            let next: Label = self.code.label();
            self.test(test, next);
            self.block(body);
            self.jump(end, span);
            self.code.bind(next);
        }
        otherwise.into_iter().for_each(|body| self.block(body));
        self.code.bind(end);
        Ok(())
    }

    fn selection(
        &mut self,
        subject: &'a ast::Expr,
        arms: &'a [(Vec<ast::Expr>, ast::Block)],
        otherwise: Option<&'a ast::Block>,
        span: Span,
    ) -> Lowered<()> {
        // No step comes between the tests, so the subject can be read anew for each.
        let mut value: Value = self.value(subject)?;
        if value.kind != Kind::Symbol {
            value = self.keep(value, subject.span)?;
        }
        let end: Label = self.code.label();
        for (pattern, body) in arms {
            let next: Label = self.code.label();
            let test: Expr = self.matches(&value, pattern).unwrap_or(Expr::Parameter);
            self.jump_unless(test, next, span);
            self.block(body);
            self.jump(end, span);
            self.code.bind(next);
        }
        match otherwise {
            Some(body) => self.block(body),
            None => {
                self.stuck(format!("no arm of `match {}` applies", self.quote(subject.span)), subject.span)
            }
        }
        self.code.bind(end);
        Ok(())
    }

    fn repetition(&mut self, test: Option<&'a ast::Expr>, body: &'a ast::Block, span: Span) -> Lowered<()> {
        let inner: Loop = Loop { top: self.code.label(), exit: self.code.exit() };
        self.code.bind(inner.top);
        test.into_iter().for_each(|test| self.test(test, inner.exit.label));
        let outer: Option<Loop> = self.env.innermost_loop.replace(inner);
        self.block(body);
        self.env.innermost_loop = outer;
        self.jump(
            inner.top,
            Span { start: span.start, end: test.map_or(body.span.start + 1, |test| test.span.end) },
        );
        self.code.bind(inner.exit.label);
        Ok(())
    }

    fn leave_loop(&mut self, word: &str, span: Span, to: impl FnOnce(Loop) -> Exit) -> Lowered<()> {
        let Some(inner) = self.env.innermost_loop else {
            return Err(self.no_way_out(word, span, "it belongs inside `while` or `loop`"));
        };
        self.leave(to(inner), span);
        Ok(())
    }

    fn finish(&mut self, value: Option<&'a ast::Expr>, span: Span) -> Lowered<()> {
        let Some(Finish { exit, result }) = self.env.finish.clone() else {
            return Err(self.no_way_out("return", span, "a machine ends with `accept` or `reject`"));
        };
        let stored: Lowered<()> = match (result, value) {
            (None, None) => Ok(()),
            (Some((slot, domain)), Some(value)) => self
                .expect(value, domain.kind)
                .and_then(|lowered| self.assign(slot, &domain, lowered, value.span)),
            (Some(_), None) => {
                Err(self.fail("this `return` needs a value", span, "the procedure declares a result"))
            }
            (None, Some(value)) => Err(self.fail(
                "this procedure has no result",
                value.span,
                "declare one, as in `proc f(x) -> bool`",
            )),
        };
        self.leave_procedure(exit, span);
        stored
    }

    fn no_way_out(&mut self, word: &str, span: Span, hint: &str) -> Failed {
        if self.env.in_block_argument {
            let title: String = format!("`{word}` cannot leave a block that is passed to a procedure");
            return self.fail(title, span, "set a variable in the block, or write the loop with `while`");
        }
        self.fail(format!("there is nothing here for `{word}` to leave"), span, hint)
    }

    fn leave(&mut self, exit: Exit, span: Span) {
        self.clear_scratch(exit.scratch);
        self.jump(exit.label, span);
    }
}
