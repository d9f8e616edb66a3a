//! Matches the arguments of a call, or of a record, to its parameters.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::entity::{Closure, Domain, Entity, Env, Field, Operand, RecordValue, Static, Value};
use super::generics::count;
use super::{Lowered, Lowerer};
use crate::compile::flow::{Expr, Slot};
use crate::compile::load::{ItemId, Place};
use crate::compile::tapes::MAX_TAPES;
use crate::error::Diagnostic;
use crate::machine::TapeId;
use crate::syntax::ast::{self, ExprKind, ItemKind, ParameterKind, Span};

/// The tapes passed so far, with their names and the arguments that they came in.
pub type Passed = FxHashMap<TapeId, (String, Span)>;

impl<'a> Lowerer<'a> {
    /// One entity for each parameter. `callee` is where the parameters' types are written.
    pub fn arguments(
        &mut self,
        reference: &'a ast::Reference,
        block: Option<&'a ast::BlockArgument>,
        parameters: &'a [ast::Parameter],
        callee: &mut Env<'a>,
        mut passed: Passed,
    ) -> Lowered<Vec<Entity<'a>>> {
        let given: &'a [ast::Expr] = reference.arguments.as_deref().unwrap_or_default();
        let name: &str = &reference.path.last().text;
        if given.len() + usize::from(block.is_some()) != parameters.len() {
            let names: Vec<&str> = parameters.iter().map(|parameter| parameter.name.text.as_str()).collect();
            let found: String =
                format!("{}{}", given.len(), if block.is_some() { " and a block" } else { "" });
            let title: String = format!("`{name}` takes {}, not {found}", count(names.len(), "argument"));
            return Err(self.fail(
                title,
                reference.span,
                format!("it is declared as `{name}({})`", names.join(", ")),
            ));
        }
        let mut arguments: Vec<Lowered<Entity<'a>>> = Vec::new();
        for (argument, parameter) in given.iter().zip(parameters) {
            arguments.push(self.argument(argument, parameter, callee, &mut passed));
        }
        if let Some((block, parameter)) = block.zip(parameters.last()) {
            arguments.push(self.block_argument(block, parameter, name));
        }
        arguments.into_iter().collect()
    }

    fn argument(
        &mut self,
        argument: &'a ast::Expr,
        parameter: &'a ast::Parameter,
        callee: &mut Env<'a>,
        passed: &mut Passed,
    ) -> Lowered<Entity<'a>> {
        if let ParameterKind::Finite(finite) = &parameter.kind {
            let domain: Domain = self.within(callee, |this| this.domain(finite))?;
            let mut expr: Expr = self.expect(argument, domain.kind)?;
            self.check_range(&expr, &domain, argument.span)?;
            if !matches!(expr, Expr::Const(_)) {
                let slot: Slot = self.slot(&parameter.name.text, domain.kind, argument.span)?;
                self.assign(slot, &domain, expr, argument.span)?;
                expr = Expr::Var(slot);
            }
            return Ok(Entity::Value(Value { expr, kind: domain.kind }));
        }
        let entity: Entity<'a> = self.entity(argument)?;
        match (&parameter.kind, &entity) {
            (ParameterKind::Tape, Entity::Operand(operand @ Operand::Tape(_))) => {
                self.pass(operand, argument.span, passed)?
            }
            (ParameterKind::Record(path), Entity::Operand(operand @ Operand::Record(record))) => {
                let wanted: ItemId = self.within(callee, |this| this.record_type(path))?;
                self.require_shape(record.item, wanted, self.place(argument.span))?;
                self.pass(operand, argument.span, passed)?;
            }
            (ParameterKind::Block(wanted), Entity::Block(_, tapes)) if wanted == tapes => {}
            (ParameterKind::Record(path), _) => {
                return Err(self.mismatch(
                    &format!("a `{}` record", path.last().text),
                    &entity,
                    argument.span,
                ));
            }
            (ParameterKind::Block(tapes), _) => {
                return Err(self.mismatch(
                    &format!("a block that takes {}", count(*tapes, "tape")),
                    &entity,
                    argument.span,
                ));
            }
            _ => return Err(self.not_a_tape(&entity, argument.span)),
        }
        Ok(entity)
    }

    /// What an argument stands for, without reading any tape that it names.
    pub fn entity(&mut self, argument: &'a ast::Expr) -> Lowered<Entity<'a>> {
        if let ExprKind::Reference(reference) = &argument.kind {
            if let Some(record) = self.record(reference)? {
                return Ok(Entity::Operand(record));
            }
            if reference.arguments.is_none() {
                self.no_statics(reference)?;
                return self.resolve(&reference.path);
            }
        }
        self.value(argument).map(Entity::Value)
    }

    /// Refuses a tape that this call has been given already: the callee would take it for two.
    pub fn pass(&mut self, operand: &Operand, span: Span, passed: &mut Passed) -> Lowered<()> {
        for (name, tape) in operand.tapes(&self.quote(span)) {
            self.work += 1;
            if let Some((first_name, first)) = passed.insert(tape, (name.clone(), span)) {
                let label: String = if first_name == name {
                    "first here".to_owned()
                } else {
                    format!("first here, as `{first_name}`")
                };
                let error: Diagnostic = self.error(format!("the tape `{name}` is passed twice"), span);
                let error: Diagnostic = self.modules.label(error, self.place(first), &label);
                return Err(self
                    .report(error.hint("a tape has one head, so copy it to a scratch tape and pass that")));
            }
        }
        Ok(())
    }

    fn block_argument(
        &mut self,
        block: &'a ast::BlockArgument,
        parameter: &ast::Parameter,
        callee: &str,
    ) -> Lowered<Entity<'a>> {
        let opening: Span = Span { start: block.body.span.start, end: block.body.span.start + 1 };
        let ParameterKind::Block(tapes) = parameter.kind else {
            let hint: String =
                format!("its last parameter, `{}`, goes in the parentheses", parameter.name.text);
            return Err(self.fail(format!("`{callee}` takes no block"), opening, hint));
        };
        if tapes != block.tapes.len() {
            let title: String = format!("`{callee}` gives its block {}", count(tapes, "tape"));
            return Err(self.fail(title, opening, "name each between bars, as in `|x, y| { ... }`"));
        }
        let env: Env<'a> =
            Env { innermost_loop: None, finish: None, in_block_argument: true, ..self.env.clone() };
        let closure: Rc<Closure<'a>> = Rc::new(Closure { block, env });
        if self.is_dry() {
            let (scratch, reachable): (usize, bool) = (self.code.scratch.len(), self.code.reachable);
            let place: Place = self.place(opening);
            let operands: Vec<Operand> =
                block.tapes.iter().map(|_| self.fresh_tape(place)).collect::<Lowered<_>>()?;
            self.run_block(&closure, operands);
            self.code.scratch.truncate(scratch);
            self.code.reachable = reachable;
        }
        Ok(Entity::Block(Some(closure), tapes))
    }

    pub fn run_block(&mut self, closure: &Closure<'a>, operands: Vec<Operand>) {
        self.within(&mut closure.env.clone(), |this| {
            for (name, operand) in closure.block.tapes.iter().zip(operands) {
                this.declare_scratch(name, Entity::Operand(operand), "tape");
            }
            this.block(&closure.block.body);
        });
    }

    /// The record that `reference` names or builds, if it does either.
    pub fn record(&mut self, reference: &'a ast::Reference) -> Lowered<Option<Operand>> {
        if self.is_bit(&reference.path) {
            return Ok(None);
        }
        let item: ItemId = match (self.resolve(&reference.path)?, &reference.arguments) {
            (Entity::Operand(record @ Operand::Record(_)), None) => {
                return self.no_statics(reference).map(|()| Some(record));
            }
            (Entity::Item(item), Some(_)) => item,
            _ => return Ok(None),
        };
        let ItemKind::Record(record) = &self.modules.item(item).kind else { return Ok(None) };
        let mut env: Env<'a> = Env::new(item.module);
        let statics: Vec<Static> = self.statics(reference, &record.generics, &mut env, false)?;
        let arguments: Vec<Entity<'a>> =
            self.arguments(reference, None, &record.fields, &mut env, Passed::default())?;
        let fields = record.fields.iter().zip(arguments).filter_map(|(field, argument)| match argument {
            Entity::Operand(operand) => Some(Field::new(field, operand)),
            _ => None,
        });
        let built: Operand =
            Operand::Record(Rc::new(RecordValue { item, statics, fields: fields.collect() }));
        if built.size() > MAX_TAPES {
            let title: String = format!("this record has more than the limit of {MAX_TAPES} parts");
            return Err(self.exceed(title, reference.span, "does each level of a recursion wrap it again?"));
        }
        Ok(Some(built))
    }
}
