//! Lowers the body of a procedure, in place or as an instance of its own.

use super::code::{Code, Exit};
use super::entity::{Domain, Entity, Env, Finish, Operand, Static, Value};
use super::{Failed, Lowered, Lowerer, Mode};
use crate::compile::flow::{Expr, Instance, Op, Owner, Slot};
use crate::compile::load::ItemId;
use crate::machine::{Probe, SiteId};
use crate::syntax::ast::{self, Span};

const MAX_INLINE_DEPTH: usize = 64;

/// A procedure whose compile-time arguments are known, and declared in `env`.
pub struct Callee<'a> {
    pub item: ItemId,
    pub method: Option<usize>,
    pub statics: Vec<Static>,
    pub header: &'a ast::Header,
    /// `None` for an interface.
    pub procedure: Option<&'a ast::Proc>,
    pub env: Env<'a>,
}

#[derive(PartialEq, Eq, Hash)]
pub struct OwnerKey(ItemId, Option<usize>, Vec<Static>, Vec<Operand>);

impl Callee<'_> {
    pub fn owner_key(&self, passed: &[Operand]) -> OwnerKey {
        OwnerKey(self.item, self.method, self.statics.clone(), passed.iter().map(Operand::erased).collect())
    }
}

/// An instance that is called, and not yet lowered.
pub struct Pending<'a> {
    pub instance: usize,
    pub owner: Owner,
    pub generation: usize,
    pub callee: Callee<'a>,
    pub arguments: Vec<Entity<'a>>,
}

pub fn operands<'e>(arguments: &'e [Entity<'_>]) -> impl Iterator<Item = &'e Operand> {
    arguments.iter().filter_map(|argument| match argument {
        Entity::Operand(operand) => Some(operand),
        _ => None,
    })
}

impl<'a> Lowerer<'a> {
    pub fn instance(&mut self, pending: Pending<'a>) -> Lowered<()> {
        let Pending { instance, owner, generation, callee, mut arguments } = pending;
        let (header, end): (&'a ast::Header, Span) =
            (callee.header, callee.procedure.ok_or(Failed)?.body.span.last_byte());
        self.code = Code::new(owner, generation);
        self.env = callee.env.clone();
        for (argument, parameter) in arguments.iter_mut().zip(&header.parameters) {
            if let Entity::Value(Value { expr, kind }) = argument {
                *expr = Expr::Var(self.slot(&parameter.name.text, *kind, parameter.name.span)?);
            }
        }
        let result: Option<(Slot, Domain)> = self.result_slot(header)?;
        let value: Option<Expr> = result.as_ref().map(|&(slot, _)| Expr::Var(slot));
        self.body(&callee, arguments, result, None)?;
        let site: SiteId = self.site(end);
        self.emit(Op::Return { value, site }, end);
        let header: SiteId = self.flow.places.frame(self.env.frame).header;
        self.flow.instances[instance] = Instance { header: Some(header), ..self.code.finish() };
        Ok(())
    }

    pub fn expand(
        &mut self,
        callee: Callee<'a>,
        arguments: Vec<Entity<'a>>,
        result: Option<(Slot, Domain)>,
        span: Span,
    ) -> Lowered<()> {
        let site: SiteId = self.site(span);
        if self.flow.places.inline_chain(site).count() > MAX_INLINE_DEPTH {
            let name: &str = &callee.header.name.text;
            let title: String =
                format!("inline procedures nest deeper than the limit of {MAX_INLINE_DEPTH}, at `{name}`");
            return Err(self.exceed(title, span, "a procedure that calls itself cannot be `inline`"));
        }
        self.within(&mut callee.env.clone(), |this| this.body(&callee, arguments, result, Some(site)))
    }

    pub fn result_domain(&mut self, header: &'a ast::Header) -> Lowered<Option<Domain>> {
        header.result.as_ref().map(|finite| self.domain(finite)).transpose()
    }

    pub fn result_slot(&mut self, header: &'a ast::Header) -> Lowered<Option<(Slot, Domain)>> {
        let Some(domain) = self.result_domain(header)? else { return Ok(None) };
        Ok(Some((self.slot("result", domain.kind, header.name.span)?, domain)))
    }

    /// Lowers the body in the current environment, which is the callee's.
    pub fn body(
        &mut self,
        callee: &Callee<'a>,
        arguments: Vec<Entity<'a>>,
        result: Option<(Slot, Domain)>,
        inlined_at: Option<SiteId>,
    ) -> Lowered<()> {
        let procedure: &'a ast::Proc = callee.procedure.ok_or(Failed)?;
        let (name, end): (&'a ast::Name, Span) = (&procedure.header.name, procedure.body.span.last_byte());
        let receiver = callee.env.receiver.iter().flat_map(|receiver| &receiver.fields);
        let mut tapes: Vec<(&str, &Operand, bool)> =
            receiver.map(|field| (field.name.as_str(), &field.operand, field.moving)).collect();
        for (parameter, argument) in procedure.header.parameters.iter().zip(&arguments) {
            self.declare(&parameter.name, argument.clone(), Some("parameter"));
            if let Entity::Operand(operand) = argument {
                tapes.push((&parameter.name.text, operand, parameter.moving));
            }
        }
        let home: &str = match callee.method {
            Some(_) => &self.modules.item(callee.item).name.text,
            None => self.modules[callee.item.module].short_name(),
        };
        let title: String = if home == name.text { home.to_owned() } else { format!("{home}.{}", name.text) };
        self.open_frame(title, name.span, inlined_at, &tapes);
        self.probe(Probe::Enter(self.env.frame), name.span);

        let (exit, needs_result): (Exit, bool) = (self.code.exit(), result.is_some());
        let errors: usize = self.errors.len();
        self.env.finish = Some(Finish { exit, result });
        self.block(&procedure.body);
        if needs_result && self.code.reachable && self.errors.len() == errors {
            let title: String = format!("`{}` can end without a result", name.text);
            self.fail(title, end, "end every path with `return`");
        }
        self.leave_procedure(exit, end);
        self.code.bind(exit.label);
        Ok(())
    }

    pub fn leave_procedure(&mut self, exit: Exit, span: Span) {
        self.clear_scratch(exit.scratch);
        if self.mode == Mode::CompileChecked {
            let site: SiteId = self.site(span);
            self.probe(Probe::Leave(site), span);
        }
        self.jump(exit.label, span);
    }
}
