//! Instantiates the body of a procedure, in place or as an instance of its own.

use super::code::Exit;
use super::entity::{Callee, Domain, Entity, Finish, Value};
use super::state::{Instantiator, Pending};
use crate::compile::flow::{Expr, Instance, Op, Slot, Tape};
use crate::compile::tapes;
use crate::compile::tree::{Block, Leaf, Routine};
use crate::error::Result;
use crate::machine::{Frame, FrameId, FrameTape, Probe, SiteId};
use crate::syntax::ast::Span;

const MAX_INLINE_DEPTH: usize = 64;

impl<'a> Instantiator<'a> {
    /// Writes every instance that has been called, and those that they call.
    pub fn callees(&mut self) -> Result<()> {
        while let Some(pending) = self.catalog.pending.pop_front() {
            self.instance(pending)?;
        }
        self.skip_needless_savings();
        self.refuse_halting_guests()
    }

    fn instance(&mut self, Pending { code, callee, mut arguments }: Pending<'a>) -> Result<()> {
        (self.code, self.env) = (code, callee.env.clone());
        // Its own scratch tapes can reach it only through a recursion, and would look like aliases.
        let is_own = |tape: &Tape| matches!(*tape, Tape::Scratch(owner, _) if owner == self.code.owner);
        if self.code.parameters.iter().any(|tape| is_own(&self.flow.tapes[tape.index()]))
            && let Some(error) = tapes::held_across_recursion(&self.flow, self.modules)
        {
            return Err(error);
        }
        let header = callee.header;
        for (argument, parameter) in arguments.iter_mut().zip(&header.parameters) {
            if let Entity::Value(Value { expr, kind }) = argument {
                *expr = Expr::Var(self.slot(&parameter.name, *kind, parameter.place.span)?);
            }
        }
        let result: Option<(Slot, Domain)> = match &header.result {
            Some(domain) => {
                Some((self.slot("result", domain.kind, header.place.span)?, self.domain(domain)?))
            }
            None => None,
        };
        let value: Option<Expr> = result.as_ref().map(|&(slot, _)| Expr::Var(slot));
        match &callee.wiring {
            Some(wiring) => self.guest(&callee, wiring, &arguments)?,
            None => self.procedure(&callee, arguments, result, None)?,
        }
        let end: Span = self.body(callee.routine).span.last_byte();
        let site: SiteId = self.site(end);
        self.emit(Op::Return { value, site }, end);
        let header: SiteId = self.flow.places.frame(self.env.frame).header;
        self.flow.instances[self.code.index] = Instance { header: Some(header), ..self.code.finish() };
        Ok(())
    }

    pub fn expand(
        &mut self,
        callee: Callee<'a>,
        arguments: Vec<Entity<'a>>,
        result: Option<(Slot, Domain)>,
        span: Span,
    ) -> Result<()> {
        let site: SiteId = self.site(span);
        if self.flow.places.inline_chain(site).count() > MAX_INLINE_DEPTH {
            let name: &str = &callee.header.name;
            let title =
                format!("inline procedures nest deeper than the limit of {MAX_INLINE_DEPTH}, at `{name}`");
            return Err(self.exceed(title, span, "a procedure that calls itself cannot be `inline`"));
        }
        self.within(&mut callee.env.clone(), |this| this.procedure(&callee, arguments, result, Some(site)))
    }

    pub fn body(&self, routine: Routine) -> &'a Block {
        let definition = self.trees.definition(routine).and_then(|definition| definition.body.as_ref());
        definition.expect("only what has a body can be chosen")
    }

    /// Writes the body in the current environment, which is the callee's.
    fn procedure(
        &mut self,
        callee: &Callee<'a>,
        arguments: Vec<Entity<'a>>,
        result: Option<(Slot, Domain)>,
        inlined_at: Option<SiteId>,
    ) -> Result<()> {
        let (header, body) = (callee.header, self.body(callee.routine));
        let given = header.parameters.iter().zip(arguments.iter().map(Entity::tapes));
        let leaves: Vec<Leaf<'a>> = self.trees.all_leaves(callee.env.receiver.as_ref(), given);
        self.env
            .bindings
            .extend(header.parameters.iter().map(|parameter| parameter.place).zip(arguments.iter().cloned()));
        let home: &str = match callee.routine.method {
            Some(_) => self.modules.name(callee.routine.item),
            None => self.modules[callee.routine.item.module].short_name(),
        };
        let title: String =
            if home == header.name { home.to_owned() } else { format!("{home}.{}", header.name) };
        let tapes = leaves.iter().map(|leaf| FrameTape {
            name: leaf.name.clone(),
            tape: leaf.tape,
            moving: leaf.moving,
        });
        self.open_frame(title, header.place.span, inlined_at, tapes.collect());
        if self.checked {
            self.attach_contract(callee, &arguments, &leaves);
        }
        self.probe(Probe::Enter(self.env.frame), header.place.span);

        let exit: Exit = self.code.exit();
        self.env.finish = Some(Finish { exit, result });
        self.block(body)?;
        self.leave_procedure(exit, body.span.last_byte());
        self.code.bind(exit.label);
        Ok(())
    }

    /// Makes the current environment a new frame, declared at `header`.
    pub fn open_frame(
        &mut self,
        procedure: String,
        header: Span,
        inlined_at: Option<SiteId>,
        parameters: Vec<FrameTape>,
    ) {
        self.work += 4 + parameters.len();
        self.env.frame = FrameId::new(self.flow.places.frames.len());
        let header: SiteId = self.site(header);
        self.flow.places.frames.push(Frame::new(procedure, header, inlined_at, parameters));
    }

    pub fn leave_procedure(&mut self, exit: Exit, span: Span) {
        self.clear_scratch(exit.scratch);
        if self.checked {
            let site: SiteId = self.site(span);
            self.probe(Probe::Leave(site), span);
        }
        self.jump(exit.label, span);
    }
}
