//! Lowers a call: to a block, to an inline procedure, or to a shared one.

use std::rc::Rc;

use super::arguments::Passed;
use super::entity::{Choice, Domain, Entity, Env, Operand, RecordValue, Static, Target, Value};
use super::generics::count;
use super::procedures::{Callee, Pending, operands};
use super::{Failed, Lowered, Lowerer};
use crate::compile::flow::{Call, Expr, Instance, Op, Owner, OwnerCall, Slot, Tape};
use crate::compile::load::ItemId;
use crate::machine::{SiteId, TapeId};
use crate::syntax::ast::{self, ItemKind, Span};

/// How long a chain of procedures may be, each first needed by the one before.
const MAX_GENERATIONS: usize = 256;

impl<'a> Lowerer<'a> {
    /// Lowers a call and returns its result, if it has one.
    pub fn call(
        &mut self,
        reference: &'a ast::Reference,
        block: Option<&'a ast::BlockArgument>,
    ) -> Lowered<Option<Value>> {
        let mut passed: Passed = Passed::default();
        let (mut callee, row): (Callee<'a>, Option<usize>) = match self.resolve(&reference.path)? {
            Entity::Block(closure, tapes) => {
                let operands: Vec<Operand> = self.block_operands(reference, block, tapes)?;
                closure.into_iter().for_each(|closure| self.run_block(&closure, operands.clone()));
                return Ok(None);
            }
            Entity::Method(receiver, index) => {
                let before_dot: &ast::Name =
                    &reference.path.names[reference.path.names.len().saturating_sub(2)];
                let span: Span = reference.path.span.to(before_dot.span);
                self.pass(&Operand::Record(receiver.clone()), span, &mut passed)?;
                (self.method(receiver, index, Some(reference))?, None)
            }
            _ => {
                let choice: Choice = self.choice(reference, false)?;
                (self.callee(choice.target)?, choice.row)
            }
        };
        let header: &'a ast::Header = callee.header;
        let arguments: Vec<Entity<'a>> =
            self.arguments(reference, block, &header.parameters, &mut callee.env, passed)?;
        let domain: Option<Domain> = self.within(&mut callee.env, |this| this.result_domain(header))?;
        let result: Option<(Slot, Domain)> = match domain {
            Some(domain) => Some((self.slot(&header.name.text, domain.kind, reference.span)?, domain)),
            None => None,
        };
        match callee.procedure.filter(|_| !self.is_dry()) {
            Some(procedure) if procedure.inline && row.is_none() => {
                self.expand(callee, arguments, result.clone(), reference.span)?
            }
            Some(_) => self.call_shared(
                callee,
                row,
                arguments,
                result.as_ref().map(|&(slot, _)| slot),
                reference.span,
            )?,
            None => {}
        }
        Ok(result.map(|(slot, domain)| Value { expr: Expr::Var(slot), kind: domain.kind }))
    }

    fn block_operands(
        &mut self,
        reference: &'a ast::Reference,
        block: Option<&ast::BlockArgument>,
        tapes: usize,
    ) -> Lowered<Vec<Operand>> {
        self.no_statics(reference)?;
        let given: &'a [ast::Expr] = reference.arguments.as_deref().unwrap_or_default();
        if given.len() != tapes || block.is_some() {
            let title: String =
                format!("the block `{}` takes {}", reference.path.join("."), count(tapes, "tape"));
            return Err(self.fail(title, reference.span, "its type lists them, as in `body: block(x, y)`"));
        }
        let mut passed: Passed = Passed::default();
        let operand = |argument: &'a ast::Expr| match self.entity(argument)? {
            Entity::Operand(tape @ Operand::Tape(_)) => {
                self.pass(&tape, argument.span, &mut passed).map(|()| tape)
            }
            other => Err(self.not_a_tape(&other, argument.span)),
        };
        given.iter().map(operand).collect()
    }

    fn callee(&mut self, target: usize) -> Lowered<Callee<'a>> {
        let Target { item, statics } = self.targets[target].clone();
        let mut env: Env<'a> = Env::new(item.module);
        let procedure: Option<&'a ast::Proc> = match &self.modules.item(item).kind {
            ItemKind::Proc(procedure) => Some(procedure),
            _ => None,
        };
        let generics = procedure.iter().flat_map(|procedure| &procedure.generics);
        self.within(&mut env, |this| {
            generics.zip(&statics).for_each(|(generic, &value)| this.declare_static(generic, value))
        });
        Ok(Callee { item, method: None, statics, header: self.header(item).ok_or(Failed)?, procedure, env })
    }

    /// A procedure of a record, which sees the record's parameters and tapes. Without a `reference`
    /// to give its own compile-time arguments, it gets stand-ins.
    pub fn method(
        &mut self,
        receiver: Rc<RecordValue>,
        index: usize,
        reference: Option<&'a ast::Reference>,
    ) -> Lowered<Callee<'a>> {
        let item: ItemId = receiver.item;
        let mut env: Env<'a> = Env { receiver: Some(receiver.clone()), ..Env::new(item.module) };
        let mut procedure: Option<&'a ast::Proc> = None;
        if let ItemKind::Record(record) = &self.modules.item(item).kind {
            procedure = Some(&record.methods[index]);
            self.within(&mut env, |this| {
                for (generic, &value) in record.generics.iter().zip(&receiver.statics) {
                    this.declare_static(generic, value);
                }
                for (declared, field) in record.fields.iter().zip(&receiver.fields) {
                    this.declare(&declared.name, Entity::Operand(field.operand.clone()), None);
                }
            });
        }
        let generics: &'a [ast::Generic] = procedure.map_or(&[], |procedure| &procedure.generics);
        let statics: Vec<Static> = match reference {
            Some(reference) => self.statics(reference, generics, &mut env, false)?,
            None => self.within(&mut env, |this| this.placeholder_statics(generics))?,
        };
        Ok(Callee { item, method: Some(index), statics, header: self.methods(item)[index].0, procedure, env })
    }

    fn call_shared(
        &mut self,
        callee: Callee<'a>,
        row: Option<usize>,
        arguments: Vec<Entity<'a>>,
        result: Option<Slot>,
        span: Span,
    ) -> Lowered<()> {
        if self.flow.control.is_none() {
            self.flow.control = Some(self.intern_tape(Tape::Control, self.place(span))?);
        }
        let receiver = callee.env.receiver.iter().cloned().map(Operand::Record);
        let passed: Vec<Operand> = receiver.chain(operands(&arguments).cloned()).collect();
        // The machine's own body is owner 0.
        let fresh: Owner = self.owners.len() + 1;
        let owner: Owner = *self.owners.entry(callee.owner_key(&passed)).or_insert(fresh);
        self.flow.calls.push(OwnerCall {
            caller: self.code.owner,
            callee: owner,
            place: self.place(span),
            scratch_in_use: self.code.scratch.len(),
            last_scratch: self.code.scratch.last().map(|&(_, place, _)| place),
        });

        let tapes = || passed.iter().flat_map(|operand| operand.tapes("")).map(|(_, tape)| tape).collect();
        let black_box: Option<(usize, Vec<TapeId>)> = row.map(|row| (row, tapes()));
        let values = arguments.iter().filter_map(|argument| match argument {
            Entity::Value(value) => Some(value.expr.clone()),
            _ => None,
        });
        let values: Vec<Expr> = values.collect();
        let fresh: usize = self.flow.instances.len();
        let instance: usize = *self.instances.entry((owner, passed)).or_insert(fresh);
        if instance == fresh {
            if self.code.generation == MAX_GENERATIONS {
                let title: String = format!("instantiation goes deeper than the limit of {MAX_GENERATIONS}");
                return Err(self.exceed(
                    title,
                    span,
                    "a recursion over compile-time arguments needs an `if` that ends it",
                ));
            }
            self.flow.instances.push(Instance::default());
            self.pending.push_back(Pending {
                instance,
                owner,
                generation: self.code.generation + 1,
                callee,
                arguments,
            });
        }
        let site: SiteId = self.site(span);
        self.emit(Op::Call(Call { instance, arguments: values, result, black_box, site }), span);
        Ok(())
    }
}
