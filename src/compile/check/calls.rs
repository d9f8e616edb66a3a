//! Checks a call, and matches its arguments with its parameters.

use super::entity::Entity;
use super::state::{Checked, Checker, Exits, Failed, all};
use super::types::{Sizes, slot};
use crate::compile::faults::Passed;
use crate::compile::flow::Kind;
use crate::compile::modules::ItemId;
use crate::compile::resolve::Meaning;
use crate::compile::tree::{
    Argument, Call, Callee, Closure, Header, Operand, OperandKind, Parameter, ParameterKind, Tapes,
};
use crate::syntax::ast::{self, ExprKind, Span};
use crate::wording::counted;

impl<'a> Checker<'a> {
    /// Also gives the kind of its result, if it has one.
    pub fn call(
        &mut self,
        reference: &ast::Reference,
        block: Option<&ast::BlockArgument>,
    ) -> Checked<(Call, Option<Kind>)> {
        let mut passed = Passed::default();
        let meaning: Meaning = self.meaning(&reference.path)?;
        let given: usize = reference.arguments.as_ref().map_or(0, Vec::len);
        let (callee, parameters, result): (Callee, Vec<&Parameter>, _) = if let Meaning::Local(name) = meaning
            && let Entity::Block(tapes) = self.entity(name)?
        {
            self.no_statics(reference)?;
            if given != tapes.len() || block.is_some() {
                let title = format!(
                    "the block `{}` takes {}",
                    reference.path.join("."),
                    counted(tapes.len() as u64, "tape")
                );
                return Err(self.fail(
                    title,
                    reference.span,
                    "its type lists them, as in `body: block(x, y)`",
                ));
            }
            (Callee::Block(name), tapes.iter().collect(), None)
        } else {
            let callee: Callee = match meaning {
                Meaning::Method(item, index) => self.method(reference, item, index, &mut passed)?,
                _ => Callee::Proc(self.choice(reference, &[])?),
            };
            let routine = callee.routine().ok_or(Failed)?;
            let header: &Header = self.trees.header(routine).ok_or(Failed)?;
            (callee, self.trees.parameters_of_call(routine, given), header.result.as_ref())
        };
        let given: &[ast::Expr] = self.counted(reference, block, &parameters)?;
        let arguments = given
            .iter()
            .zip(&parameters)
            .map(|(expr, parameter)| self.argument(expr, parameter, &mut passed));
        let mut arguments: Vec<Checked<Argument>> = arguments.collect();
        if let Some((block, parameter)) = block.zip(parameters.last()) {
            arguments
                .push(self.closure(block, parameter, &reference.path.last().text).map(Argument::Closure));
        }
        Ok((
            Call { callee, arguments: all(arguments)?, span: reference.span },
            result.map(|domain| domain.kind),
        ))
    }

    fn method(
        &mut self,
        reference: &ast::Reference,
        item: ItemId,
        index: usize,
        passed: &mut Passed,
    ) -> Checked<Callee> {
        let receiver: Operand = match &reference.path.names[..] {
            [before @ .., _] if !before.is_empty() => self.named_operand(before).ok_or(Failed)?,
            _ => {
                let tapes: Tapes = self.body.receiver.clone().ok_or(Failed)?;
                Operand { kind: OperandKind::Named(None, Vec::new()), tapes, span: reference.path.span }
            }
        };
        self.note_passed(&receiver, passed)?;
        let statics =
            self.statics(reference, &self.trees.record(item).ok_or(Failed)?.methods[index].generics, &[])?;
        Ok(Callee::Method { receiver, item, index, statics })
    }

    /// The arguments in parentheses, if they and the block are one for each parameter.
    pub fn counted<'r>(
        &mut self,
        reference: &'r ast::Reference,
        block: Option<&ast::BlockArgument>,
        parameters: &[&Parameter],
    ) -> Checked<&'r [ast::Expr]> {
        let given: &[ast::Expr] = reference.arguments.as_deref().unwrap_or_default();
        if given.len() + usize::from(block.is_some()) == parameters.len() {
            return Ok(given);
        }
        let name: &str = &reference.path.last().text;
        let names: Vec<&str> = parameters.iter().map(|parameter| parameter.name.as_str()).collect();
        let found: String = format!("{}{}", given.len(), if block.is_some() { " and a block" } else { "" });
        let title: String =
            format!("`{name}` takes {}, not {found}", counted(names.len() as u64, "argument"));
        Err(self.fail(title, reference.span, format!("it is declared as `{name}({})`", names.join(", "))))
    }

    fn argument(
        &mut self,
        expr: &ast::Expr,
        parameter: &Parameter,
        passed: &mut Passed,
    ) -> Checked<Argument> {
        match (&parameter.kind, &expr.kind) {
            (ParameterKind::Finite(domain), _) => self.stored(expr, &slot(domain)).map(Argument::Value),
            (ParameterKind::Block(tapes), _) => self.block_passed_on(expr, tapes.len()),
            (ParameterKind::Tape, ExprKind::As(tape, kind)) => {
                let meant = self.state(kind, &[], Sizes::Refused)?;
                Ok(Argument::Tapes(self.pass(tape, parameter, passed)?, Some(meant)))
            }
            _ => Ok(Argument::Tapes(self.pass(expr, parameter, passed)?, None)),
        }
    }

    fn block_passed_on(&mut self, expr: &ast::Expr, wanted: usize) -> Checked<Argument> {
        if let ExprKind::Reference(reference @ ast::Reference { arguments: None, .. }) = &expr.kind
            && let Meaning::Local(name) = self.meaning(&reference.path)?
            && matches!(self.entity(name)?, Entity::Block(tapes) if tapes.len() == wanted)
        {
            return self.no_statics(reference).map(|()| Argument::Block(name));
        }
        Err(self.not_tapes(&format!("a block that takes {}", counted(wanted as u64, "tape")), None, expr))
    }

    fn closure(
        &mut self,
        block: &ast::BlockArgument,
        parameter: &Parameter,
        callee: &str,
    ) -> Checked<Closure> {
        let opening = Span { start: block.body.span.start, end: block.body.span.start + 1 };
        let ParameterKind::Block(wanted) = &parameter.kind else {
            let hint: String = format!("its last parameter, `{}`, goes in the parentheses", parameter.name);
            return Err(self.fail(format!("`{callee}` takes no block"), opening, hint));
        };
        if wanted.len() != block.tapes.len() {
            let title: String =
                format!("`{callee}` gives its block {}", counted(wanted.len() as u64, "tape"));
            return Err(self.fail(title, opening, "name each between bars, as in `|x, y| { ... }`"));
        }
        let (in_scope, reachable) = (self.body.tapes, self.body.reachable);
        let mut tapes = Vec::new();
        for name in &block.tapes {
            let (name, tape) = (self.place(name.span), self.fresh_tape(opening)?);
            self.declare(name, Entity::Tapes(tape.clone()));
            tapes.push((name, tape));
        }
        let exits: Exits =
            std::mem::replace(&mut self.body.exits, Exits { in_block_argument: true, ..Exits::default() });
        let body = self.block(&block.body);
        (self.body.exits, self.body.tapes, self.body.reachable) = (exits, in_scope, reachable);
        Ok(Closure { tapes, body: body? })
    }
}
