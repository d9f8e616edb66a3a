//! Instantiates a call: to a block, to an inline procedure, or to a shared one.

use std::rc::Rc;

use super::code::Code;
use super::entity::{Callee, Choice, Closure, Domain, Entity, Env, Tapes, Target, Value};
use super::state::{GivenKey, Instantiator, OwnerKey, Pending};
use crate::compile::faults::Passed;
use crate::compile::flow::{self, Expr, Instance, Op, Owner, OwnerCall, Slot, Tape};
use crate::compile::modules::ItemId;
use crate::compile::tree::{self, Argument, Call, Header, Operand, Parameter, ParameterKind, Routine};
use crate::error::Result;
use crate::machine::{Given, Probe, SiteId, TapeId};
use crate::syntax::ast::Span;

/// How long a chain of procedures may be, each first needed by the one before.
const MAX_GENERATIONS: usize = 256;

impl<'a> Instantiator<'a> {
    /// Gives the call's result, if it has one.
    pub fn call(&mut self, call: &'a Call) -> Result<Option<Value>> {
        let mut passed: Vec<(&Operand, Tapes)> = Vec::new();
        let (mut callee, row, through): (Callee<'a>, Option<usize>, Option<GivenKey>) = match &call.callee {
            tree::Callee::Block(name) => {
                return self.call_block(call, self.env.get(*name).clone()).map(|()| None);
            }
            tree::Callee::Proc(written) => {
                let choice: Choice = self.choice(written, None, call.span)?;
                let through =
                    matches!(written, tree::Choice::Parameter(..)).then_some(GivenKey::Choice(choice));
                (self.callee(choice.target, call.arguments.len()), choice.row, through)
            }
            tree::Callee::Method { receiver, item, index, statics } => {
                let tapes: Tapes = self.operand(receiver)?;
                passed.push((receiver, tapes.clone()));
                let (callee, through) = self.method(tapes, (*item, *index), statics, call.span)?;
                (callee, None, through)
            }
        };
        let header: &'a Header = callee.header;
        let mut arguments: Vec<Entity<'a>> = Vec::new();
        for (index, argument) in call.arguments.iter().enumerate() {
            let entity: Entity<'a> =
                self.argument(argument, header.parameters.get(index), &mut callee.env)?;
            passed.extend(argument.operand().zip(entity.tapes().cloned()));
            arguments.push(entity);
        }
        self.refuse_aliases(&passed)?;
        let domain =
            header.result.as_ref().map(|domain| self.within(&mut callee.env, |this| this.domain(domain)));
        let result: Option<(Slot, Domain)> = match domain.transpose()? {
            Some(domain) => Some((self.slot(&header.name, domain.kind, call.span)?, domain)),
            None => None,
        };
        // Code that never runs instantiates nothing, which is what ends a recursion over compile-time numbers.
        if self.code.reachable {
            let through: Option<Given> = through.map(|key| self.given(key));
            self.marked(call, through, |this| match header.is_inline && row.is_none() {
                true => this.expand(callee, arguments, result.clone(), call.span),
                false => this.call_shared(
                    callee,
                    row,
                    arguments,
                    result.as_ref().map(|&(slot, _)| slot),
                    call.span,
                ),
            })?;
        }
        Ok(result.map(|(slot, domain)| Value { expr: Expr::Var(slot), kind: domain.kind }))
    }

    /// Puts the probes that a checked run needs around a call.
    fn marked(
        &mut self,
        call: &Call,
        through: Option<Given>,
        make: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        through.into_iter().for_each(|given| self.probe(Probe::Through(given), call.span));
        let has_cast: bool =
            call.arguments.iter().any(|argument| matches!(argument, Argument::Tapes(_, Some(_))));
        if has_cast && !matches!(call.callee, tree::Callee::Block(_)) {
            self.probe(Probe::Vouched, call.span);
        }
        make(self)?;
        through.into_iter().for_each(|_| self.probe(Probe::Back, call.span));
        Ok(())
    }

    pub fn given(&mut self, key: GivenKey) -> Given {
        Given(self.catalog.givens.insert_full(key).0 as u32)
    }

    /// `arguments` is how many the call has.
    pub fn callee(&self, target: usize, arguments: usize) -> Callee<'a> {
        let Target { item, statics, wiring } = self.catalog.targets[target].clone();
        let header: &'a Header = self.trees.header(item.into()).expect("checking has seen the procedure");
        let mut env = Env::new(item.module);
        env.bind_statics(&header.generics, &statics);
        let wiring = wiring.or_else(|| self.trees.ports(item)?.wire_in_order(arguments));
        Callee { routine: item.into(), header, statics, wiring, env }
    }

    /// A procedure of a record, which is `named` as one of that record or of an interface that it has.
    fn method(
        &mut self,
        receiver: Tapes,
        named: (ItemId, usize),
        statics: &'a [Option<tree::Static>],
        span: Span,
    ) -> Result<(Callee<'a>, Option<GivenKey>)> {
        let Tapes::Record(actual) = &receiver else { unreachable!("checking has seen that it is a record") };
        let [declared, record] =
            [named.0, actual.item].map(|item| self.trees.record(item).expect("it has been checked"));
        let name: &str = &declared.methods[named.1].name;
        let index: usize =
            record.methods.iter().position(|header| header.name == name).expect("it has the shape");
        let routine = Routine { item: actual.item, method: Some(index) };
        let mut env = Env { receiver: Some(receiver.clone()), ..Env::new(actual.item.module) };
        env.bind_statics(&record.generics, &actual.statics);
        let statics = self.statics_in(&mut env, routine, statics, None, span)?;
        let through = (declared.is_interface && self.checked)
            .then(|| GivenKey::Method(receiver.erased(), name.to_owned()));
        Ok((Callee { routine, header: &record.methods[index], statics, wiring: None, env }, through))
    }

    /// `callee` is where the parameter's type is written.
    fn argument(
        &mut self,
        argument: &'a Argument,
        parameter: Option<&'a Parameter>,
        callee: &mut Env<'a>,
    ) -> Result<Entity<'a>> {
        match (argument, parameter) {
            (Argument::Tapes(operand, _), _) => self.operand(operand).map(Entity::Tapes),
            (Argument::Block(name), _) => Ok(self.env.get(*name).clone()),
            (Argument::Closure(block), _) => {
                let env = Env { innermost_loop: None, finish: None, ..self.env.clone() };
                let given: Given = self.given(GivenKey::Closure(self.catalog.givens.len()));
                Ok(Entity::Block(Rc::new(Closure { block, env, given })))
            }
            (Argument::Value(value), Some(Parameter { name, kind: ParameterKind::Finite(domain), .. })) => {
                let domain: Domain = self.within(callee, |this| this.domain(domain))?;
                let mut expr: Expr = self.expect(value, domain.kind)?;
                self.check_range(&expr, &domain, value.span)?;
                if !matches!(expr, Expr::Const(_)) {
                    let slot: Slot = self.slot(name, domain.kind, value.span)?;
                    self.assign(slot, &domain, expr, value.span)?;
                    expr = Expr::Var(slot);
                }
                Ok(Entity::Value(Value { expr, kind: domain.kind }))
            }
            (Argument::Value(_), _) => unreachable!("checking has matched the arguments with the parameters"),
        }
    }

    /// Checking cannot see this: a block's tape may be one that the block also knows under another name.
    fn refuse_aliases(&mut self, passed: &[(&Operand, Tapes)]) -> Result<()> {
        let mut tapes: Vec<TapeId> = passed.iter().flat_map(|(_, tapes)| tapes.ids()).collect();
        self.work += tapes.len();
        tapes.sort_unstable();
        if tapes.windows(2).any(|two| two[0] == two[1]) {
            let mut seen = Passed::default();
            for (operand, tapes) in passed {
                seen.add(
                    self.modules,
                    self.trees.named(&self.quote(operand.span), tapes),
                    self.place(operand.span),
                )?;
            }
        }
        Ok(())
    }

    fn call_block(&mut self, call: &'a Call, block: Entity<'a>) -> Result<()> {
        let Entity::Block(closure) = block else { unreachable!("checking has seen that it is a block") };
        let operands = call.arguments.iter().filter_map(Argument::operand);
        let passed: Vec<(&Operand, Tapes)> =
            operands.map(|operand| Ok((operand, self.operand(operand)?))).collect::<Result<_>>()?;
        self.refuse_aliases(&passed)?;
        self.marked(call, Some(closure.given), |this| {
            this.within(&mut closure.env.clone(), |this| {
                for (&(name, _), (_, tapes)) in closure.block.tapes.iter().zip(passed) {
                    this.declare_scratch(name, tapes, None);
                }
                this.block(&closure.block.body)
            })
        })
    }

    pub fn call_shared(
        &mut self,
        callee: Callee<'a>,
        row: Option<usize>,
        arguments: Vec<Entity<'a>>,
        result: Option<Slot>,
        span: Span,
    ) -> Result<()> {
        if self.flow.control.is_none() {
            self.flow.control = Some(self.intern_tape(Tape::Control, self.place(span))?);
        }
        // The machine's own body is owner 0.
        let fresh: Owner = self.catalog.owners.len() + 1;
        let owner: Owner = *self.catalog.owners.entry(OwnerKey::new(&callee, &arguments)).or_insert(fresh);
        self.flow.calls.push(OwnerCall {
            caller: self.code.owner,
            callee: owner,
            place: self.place(span),
            scratch_in_use: self.code.scratch_tapes().count(),
            last_scratch: self.code.scratch_tapes().last().map(|in_use| in_use.declared),
        });
        let passed: Vec<Tapes> =
            callee.env.receiver.iter().chain(arguments.iter().filter_map(Entity::tapes)).cloned().collect();
        let tapes: Vec<TapeId> = passed.iter().flat_map(Tapes::ids).collect();
        let values = arguments.iter().filter_map(|argument| match argument {
            Entity::Value(value) => Some(value.expr.clone()),
            _ => None,
        });
        let values: Vec<Expr> = values.collect();
        let fresh: usize = self.flow.instances.len();
        let instance: usize = *self.catalog.instances.entry((owner, passed)).or_insert(fresh);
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
            let mut code = Code::new(instance, owner, self.code.generation + 1);
            code.parameters = tapes.clone();
            self.catalog.pending.push_back(Pending { code, callee, arguments });
        }
        let site: SiteId = self.site(span);
        let call = flow::Call {
            instance,
            arguments: values,
            result,
            black_box: row.map(|row| (row, tapes.clone())),
            site,
        };
        self.keeping_locals(owner, &tapes, span, |this| this.emit(Op::Call(call), span))
    }
}
