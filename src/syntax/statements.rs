//! Builds blocks and statements.

use super::ast::*;
use super::grammar::Rule;
use super::pairs::{Builder, Pair, Parts, name, path, span, string};
use crate::error::Result;

impl Builder<'_> {
    pub fn block(&self, pair: Pair<'_>) -> Block {
        let span: Span = span(&pair);
        let statements = Parts::inside(pair).filter_map(|pair| self.or_skip(pair, Self::statement));
        Block { statements: statements.collect(), span }
    }

    pub fn statement(&self, pair: Pair<'_>) -> Result<Statement> {
        let pair: Pair<'_> = Parts::inside(pair).pop();
        let (rule, span): (Rule, Span) = (pair.as_rule(), span(&pair));
        if rule == Rule::block {
            return Ok(Statement { kind: StatementKind::Block(self.block(pair)), span });
        }
        let mut parts: Parts<'_> = Parts::inside(pair);
        let kind: StatementKind = match rule {
            Rule::step => StatementKind::Step(self.actions(parts)?),
            Rule::variable => StatementKind::Var(
                parts.name(),
                parts.optional(Rule::finite_type, |pair| self.finite_type(pair))?,
                self.expression(parts.pop())?,
            ),
            Rule::constant => StatementKind::Let(parts.name(), self.expression(parts.pop())?),
            Rule::assignment => StatementKind::Assign(parts.name(), self.expression(parts.pop())?),
            Rule::scratch => self.scratch(parts)?,
            Rule::assertion => StatementKind::Assert(self.condition(parts)?),
            Rule::conditional => self.conditional(parts)?,
            Rule::selection => self.selection(parts)?,
            Rule::while_loop | Rule::plain_loop => StatementKind::Loop(
                parts.optional(Rule::expression, |pair| self.expression(pair))?,
                self.block(parts.pop()),
            ),
            Rule::call_statement => StatementKind::Call(
                self.reference(&mut parts)?,
                parts.optional(Rule::block_argument, |pair| self.block_argument(Parts::inside(pair)))?,
            ),
            Rule::finish => {
                StatementKind::Return(parts.optional(Rule::expression, |pair| self.expression(pair))?)
            }
            Rule::break_loop => StatementKind::Break,
            Rule::continue_loop => StatementKind::Continue,
            Rule::accept => StatementKind::Accept,
            _ => StatementKind::Reject,
        };
        Ok(Statement { kind, span })
    }

    pub fn condition(&self, mut parts: Parts<'_>) -> Result<Condition> {
        Ok(Condition { test: self.expression(parts.pop())?, message: parts.next().map(string) })
    }

    fn scratch(&self, mut parts: Parts<'_>) -> Result<StatementKind> {
        let is_local: bool = parts.flag(Rule::local);
        let mut tapes: Vec<(Name, Option<Type>)> = Vec::new();
        for mut parts in parts.map(Parts::inside) {
            tapes.push((parts.name(), parts.optional(Rule::tape_type, |pair| self.tape_type(pair))?));
        }
        Ok(if is_local { StatementKind::Local(tapes) } else { StatementKind::Scratch(tapes) })
    }

    fn actions(&self, parts: Parts<'_>) -> Result<Vec<Action>> {
        let mut actions: Vec<Action> = Vec::new();
        for mut parts in parts.map(Parts::inside) {
            if parts.flag(Rule::left) {
                actions.extend(parts.map(path).map(Action::Left));
            } else if parts.flag(Rule::right) {
                actions.extend(parts.map(path).map(Action::Right));
            } else {
                actions.push(Action::Write(path(parts.pop()), self.expression(parts.pop())?));
            }
        }
        Ok(actions)
    }

    fn conditional(&self, mut parts: Parts<'_>) -> Result<StatementKind> {
        let mut branches: Vec<(Expr, Block)> = Vec::new();
        while let Some(test) = parts.pop_if(Rule::expression) {
            branches.push((self.expression(test)?, self.block(parts.pop())));
        }
        Ok(StatementKind::If(branches, parts.pop_if(Rule::block).map(|pair| self.block(pair))))
    }

    fn selection(&self, mut parts: Parts<'_>) -> Result<StatementKind> {
        let subject: Expr = self.expression(parts.pop())?;
        let mut arms: Vec<(Vec<Expr>, Block)> = Vec::new();
        while let Some(mut arm) = parts.pop_if(Rule::arm).map(Parts::inside) {
            arms.push((self.pattern(arm.pop())?, self.block(arm.pop())));
        }
        Ok(StatementKind::Match(subject, arms, parts.pop_if(Rule::block).map(|pair| self.block(pair))))
    }

    fn block_argument(&self, mut parts: Parts<'_>) -> Result<BlockArgument> {
        let tapes: Vec<Name> = std::iter::from_fn(|| parts.pop_if(Rule::name)).map(name).collect();
        Ok(BlockArgument { tapes, body: self.block(parts.pop()) })
    }
}
