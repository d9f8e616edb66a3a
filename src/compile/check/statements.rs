//! Checks blocks and statements.

use super::entity::{Entity, Known, Slot, Value};
use super::state::{Checked, Checker, Failed, all};
use super::types::{Sizes, slot};
use crate::compile::faults;
use crate::compile::flow::Kind;
use crate::compile::resolve::Meaning;
use crate::compile::tree::{Action, Block, Domain, Expr, Operand, Scratch, Statement, StatementKind, Tapes};
use crate::machine::{Move, Verdict};
use crate::syntax::ast::{self, Name, Span, StatementKind as Written};

impl Checker<'_> {
    /// It goes on after a statement with an error, so that the later ones are checked.
    pub fn block(&mut self, block: &ast::Block) -> Checked<Block> {
        let in_scope: usize = self.body.tapes;
        let statement = |statement: &ast::Statement| {
            let kind = if self.problems.is_full() { Err(Failed) } else { self.statement(statement) };
            Ok(Statement { kind: kind?, span: statement.span })
        };
        let statements: Checked<Vec<Statement>> = all(block.statements.iter().map(statement));
        self.body.tapes = in_scope;
        Ok(Block { statements: statements?, span: block.span })
    }

    fn statement(&mut self, statement: &ast::Statement) -> Checked<StatementKind> {
        let span: Span = statement.span;
        match &statement.kind {
            Written::Step(actions) => self.step(actions),
            Written::Var(name, finite, value) => self.variable(name, finite.as_ref(), value),
            Written::Let(name, value) => self.named_value(name, value),
            Written::Assign(name, value) => self.assignment(name, value),
            Written::Scratch(tapes) | Written::Local(tapes) => {
                let is_local: bool = matches!(statement.kind, Written::Local(_));
                all(tapes.iter().map(|(name, kind)| self.scratch(name, kind.as_ref(), is_local)))
                    .map(StatementKind::Scratch)
            }
            Written::Assert(ast::Condition { test, message }) => {
                self.without_call(test, "an assertion")?;
                let claim: String = message.clone().unwrap_or_else(|| format!("`{}`", self.quote(test.span)));
                Ok(StatementKind::Assert(self.expect(test, Kind::Bool)?.expr, claim))
            }
            Written::If(branches, otherwise) => self.conditional(branches, otherwise.as_ref()),
            Written::Match(subject, arms, otherwise) => self.selection(subject, arms, otherwise.as_ref()),
            Written::Loop(test, body) => self.repetition(test.as_ref(), body),
            Written::Block(block) => self.block(block).map(StatementKind::Block),
            Written::Call(reference, block) => {
                Ok(StatementKind::Call(self.call(reference, block.as_ref())?.0))
            }
            Written::Return(value) => self.finish(value.as_ref(), span),
            Written::Break => self.leave_loop("break", span).map(|()| StatementKind::Break),
            Written::Continue => self.leave_loop("continue", span).map(|()| StatementKind::Continue),
            Written::Accept | Written::Reject => {
                self.body.reachable = false;
                let accepts: bool = matches!(statement.kind, Written::Accept);
                Ok(StatementKind::Halt(if accepts { Verdict::Accept } else { Verdict::Reject }))
            }
        }
    }

    fn step(&mut self, actions: &[ast::Action]) -> Checked<StatementKind> {
        let mut checked: Vec<Action> = Vec::new();
        for action in actions {
            let (ast::Action::Write(path, _) | ast::Action::Left(path) | ast::Action::Right(path)) = action;
            let tape: Operand = self.tape(path)?;
            let writes: bool = matches!(action, ast::Action::Write(..));
            let is_repeat = |earlier: &Action| match earlier {
                Action::Write(other, _) => writes && other.tapes == tape.tapes,
                Action::Move(other, _) => !writes && other.tapes == tape.tapes,
            };
            if checked.iter().any(is_repeat) {
                let fault = faults::twice_in_a_step(if writes { "writes" } else { "moves" }, &path.join("."));
                return Err(self.report(fault.at(self.modules, self.place(path.span))));
            }
            checked.push(match action {
                ast::Action::Write(_, value) => {
                    self.without_call(value, "a step")?;
                    Action::Write(tape, self.expect(value, Kind::Symbol)?.expr)
                }
                ast::Action::Left(_) => Action::Move(tape, Move::Left),
                ast::Action::Right(_) => Action::Move(tape, Move::Right),
            });
        }
        Ok(StatementKind::Step(checked))
    }

    fn without_call(&mut self, expr: &ast::Expr, place: &str) -> Checked<()> {
        if self.has_call(expr) {
            let hint: &str = "a call may take steps, so make it first and name its result with `let`";
            return Err(self.fail(format!("{place} cannot call a procedure"), expr.span, hint));
        }
        Ok(())
    }

    fn variable(
        &mut self,
        name: &Name,
        finite: Option<&ast::FiniteType>,
        value: &ast::Expr,
    ) -> Checked<StatementKind> {
        let (domain, initial): (Domain, Expr) = match finite {
            Some(finite) => {
                let domain: Domain = self.domain(finite)?;
                let initial: Expr = self.stored(value, &slot(&domain))?;
                (domain, initial)
            }
            None => match self.value(value)? {
                Value { kind: Kind::Number, .. } => {
                    let hint = format!(
                        "give its range, as in `var {}: 0..=1 = {};`",
                        name.text,
                        self.quote(value.span)
                    );
                    return Err(self.fail("a variable for a number needs a type", name.span, hint));
                }
                Value { expr, kind, .. } => (Domain { kind, bounds: None }, expr),
            },
        };
        self.declare(self.place(name.span), Entity::Variable(slot(&domain)));
        Ok(StatementKind::Var(self.place(name.span), domain, initial))
    }

    fn named_value(&mut self, name: &Name, value: &ast::Expr) -> Checked<StatementKind> {
        let name = self.place(name.span);
        if let Some(record @ Operand { tapes: Tapes::Record(_), .. }) = self.operand(value)? {
            self.declare(name, Entity::Tapes(record.tapes.clone()));
            return Ok(StatementKind::LetRecord(name, record));
        }
        let Value { expr, kind, known } = self.value(value)?;
        self.declare(name, Entity::Value(kind, known));
        Ok(StatementKind::Let(name, expr))
    }

    fn assignment(&mut self, name: &Name, value: &ast::Expr) -> Checked<StatementKind> {
        let meaning: Meaning =
            self.names().get(name).filter(|&meaning| meaning != Meaning::Unknown).ok_or(Failed)?;
        if let Meaning::Local(variable) = meaning
            && let Entity::Variable(slot) = self.entity(variable)?
        {
            return Ok(StatementKind::Assign(variable, self.stored(value, &slot)?));
        }
        let hint: String = match self.named_tapes(std::slice::from_ref(name)) {
            Some(_) => format!("a tape is written in a step, as in `step {} <- 1;`", name.text),
            None => "only a name declared with `var` can change".to_owned(),
        };
        Err(self.fail(format!("`{}` cannot be assigned", name.text), name.span, hint))
    }

    fn scratch(&mut self, name: &Name, kind: Option<&ast::Type>, is_local: bool) -> Checked<Scratch> {
        let record = kind.and_then(|kind| Some((self.names().record(self.modules, kind)?, kind.span)));
        let (tapes, kind) = match record {
            Some((record, span)) => {
                self.require_plain(record, span)?;
                (self.fresh_record(record, name.span)?, None)
            }
            None => (
                self.fresh_tape(name.span)?,
                kind.map(|kind| self.tape_type(kind, Sizes::Refused)).transpose()?,
            ),
        };
        self.declare(self.place(name.span), Entity::Tapes(tapes.clone()));
        Ok(Scratch { name: self.place(name.span), tapes, kind, is_local })
    }

    /// Checks a block that is entered if `test` holds, and goes on as if it did not. `ends` is set if
    /// control can reach the end of the block.
    fn branch(&mut self, test: Known, body: &ast::Block, ends: &mut bool) -> Checked<Block> {
        let reachable: bool = self.body.reachable;
        self.body.reachable = reachable && test != Known::truth(false);
        let body: Checked<Block> = self.block(body);
        *ends |= self.body.reachable;
        self.body.reachable = reachable && test != Known::truth(true);
        body
    }

    /// After an error it may go either way.
    fn test(&mut self, test: &ast::Expr) -> (Checked<Expr>, Known) {
        match self.expect(test, Kind::Bool) {
            Ok(value) => (Ok(value.expr), value.known),
            Err(failed) => (Err(failed), Known::Never),
        }
    }

    fn conditional(
        &mut self,
        branches: &[(ast::Expr, ast::Block)],
        otherwise: Option<&ast::Block>,
    ) -> Checked<StatementKind> {
        let mut ends: bool = false;
        let branches = all(branches.iter().map(|(test, body)| {
            let (test, known) = self.test(test);
            let body: Block = self.branch(known, body, &mut ends)?;
            Ok((test?, body))
        }));
        let otherwise = otherwise.map(|body| self.block(body)).transpose();
        self.body.reachable |= ends;
        Ok(StatementKind::If(branches?, otherwise?))
    }

    fn selection(
        &mut self,
        subject: &ast::Expr,
        arms: &[(Vec<ast::Expr>, ast::Block)],
        otherwise: Option<&ast::Block>,
    ) -> Checked<StatementKind> {
        let subject: Value = self.value(subject)?;
        let mut ends: bool = false;
        let arms = all(arms.iter().map(|(pattern, body)| {
            let pattern = self.pattern(&subject, pattern);
            let body: Block =
                self.branch(pattern.as_ref().map_or(Known::Never, |found| found.1), body, &mut ends)?;
            Ok((pattern?.0, body))
        }));
        let last = otherwise.map(|body| self.block(body)).transpose();
        self.body.reachable = ends || (self.body.reachable && otherwise.is_some());
        Ok(StatementKind::Match(subject.expr, arms?, last?))
    }

    fn repetition(&mut self, test: Option<&ast::Expr>, body: &ast::Block) -> Checked<StatementKind> {
        let (test, known) = test.map(|test| self.test(test)).unzip();
        let outer: Option<bool> = self.body.exits.breaks.replace(false);
        let body: Checked<Block> = self.branch(known.unwrap_or(Known::truth(true)), body, &mut false);
        self.body.reachable |= std::mem::replace(&mut self.body.exits.breaks, outer) == Some(true);
        Ok(StatementKind::Loop(test.transpose()?, body?))
    }

    fn leave_loop(&mut self, word: &str, span: Span) -> Checked<()> {
        let Some(breaks) = &mut self.body.exits.breaks else {
            return Err(self.no_way_out(word, span, "it belongs inside `while` or `loop`"));
        };
        *breaks |= self.body.reachable && word == "break";
        self.body.reachable = false;
        Ok(())
    }

    fn finish(&mut self, value: Option<&ast::Expr>, span: Span) -> Checked<StatementKind> {
        let Some(result): Option<Option<Slot>> = self.body.exits.result.clone() else {
            return Err(self.no_way_out("return", span, "a machine ends with `accept` or `reject`"));
        };
        let value: Checked<Option<Expr>> = match (result, value) {
            (None, None) => Ok(None),
            (Some(slot), Some(value)) => self.stored(value, &slot).map(Some),
            (Some(_), None) => {
                Err(self.fail("this `return` needs a value", span, "the procedure declares a result"))
            }
            (None, Some(value)) => Err(self.fail(
                "this procedure has no result",
                value.span,
                "declare one, as in `proc f(x) -> bool`",
            )),
        };
        self.body.reachable = false;
        value.map(StatementKind::Return)
    }

    fn no_way_out(&mut self, word: &str, span: Span, hint: &str) -> Failed {
        if self.body.exits.in_block_argument {
            let title: String = format!("`{word}` cannot leave a block that is passed to a procedure");
            return self.fail(title, span, "set a variable in the block, or write the loop with `while`");
        }
        self.fail(format!("there is nothing here for `{word}` to leave"), span, hint)
    }
}
