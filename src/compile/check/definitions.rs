//! Checks the rest of each item, once all headers are known: defaults, contracts and bodies.

use rustc_hash::FxHashMap;

use super::entity::{Entity, Known};
use super::state::{Body, Checked, Checker, Failed, all};
use super::types::slot;
use crate::compile::modules::ItemId;
use crate::compile::resolve::Meaning;
use crate::compile::tree::{
    Block, Definition, Generic, GenericKind, Header, ParameterKind, Record, Routine, Statics,
};
use crate::syntax::ast::{self, ItemKind};

impl<'a> Checker<'a> {
    /// Those with errors are left out.
    pub fn definitions(mut self) -> FxHashMap<Routine, Definition> {
        let mut found: FxHashMap<Routine, Definition> = FxHashMap::default();
        for (index, item) in self.modules[self.module].ast.items.iter().enumerate() {
            let id = ItemId { module: self.module, index };
            self.body = Body::default();
            let definition: Checked<Definition> = match &item.kind {
                ItemKind::Proc(procedure) => self.procedure(id.into(), procedure),
                ItemKind::ProcInterface(header) => self.signature_of(id.into(), &[], &header.contract),
                ItemKind::Machine(machine) => self.machine(id, machine),
                ItemKind::Record(record) => self.record_definition(id, record, &mut found),
                _ => continue,
            };
            found.extend(definition.map(|definition| (id.into(), definition)));
        }
        self.explain_misses();
        found
    }

    fn record_definition(
        &mut self,
        id: ItemId,
        written: &ast::Record,
        found: &mut FxHashMap<Routine, Definition>,
    ) -> Checked<Definition> {
        let (record, name): (&Record, _) =
            (self.trees.record(id).ok_or(Failed)?, self.modules.item(id).name.span);
        let defaults = self.defaults(&written.generics, &record.generics);
        if let Some(path) = &written.conforms {
            let _ = match self.meaning(path)? {
                Meaning::Item(model) if self.trees.record(model).is_some() => {
                    self.require_shape(id, model, name)
                }
                _ => Err(self.mismatch("a record type", path)),
            };
        }
        for (index, method) in written.methods.iter().enumerate() {
            self.body = Body::default();
            self.declare_generics(&record.generics);
            self.body.receiver = Some(self.fresh_record(id, name)?);
            let routine = Routine { item: id, method: Some(index) };
            found.extend(self.procedure(routine, method).map(|definition| (routine, definition)));
        }
        Ok(Definition { defaults: defaults?, ..Definition::default() })
    }

    /// Checks the defaults of compile-time parameters, and declares those.
    fn defaults(&mut self, written: &[ast::Generic], generics: &[Generic]) -> Checked<Statics> {
        self.declare_generics(generics);
        let default = |(written, generic): (&ast::Generic, &Generic)| {
            written.default.as_ref().map(|default| self.static_argument(default, generic, &[])).transpose()
        };
        all(written.iter().zip(generics).map(default))
    }

    /// All of a definition but its body. It declares the parameters.
    fn signature_of(
        &mut self,
        routine: Routine,
        generics: &[ast::Generic],
        contract: &ast::Contract,
    ) -> Checked<Definition> {
        let header: &'a Header = self.trees.header(routine).ok_or(Failed)?;
        let defaults: Statics = self.defaults(generics, &header.generics).unwrap_or_default();
        let mut definition =
            Definition { defaults, receiver: self.body.receiver.clone(), ..Definition::default() };
        for parameter in &header.parameters {
            let tapes = self.fresh(parameter, parameter.place.span)?;
            let entity: Entity = match &parameter.kind {
                ParameterKind::Finite(domain) => Entity::Value(domain.kind, Known::Never),
                ParameterKind::Block(tapes) => Entity::Block(tapes),
                _ => Entity::Tapes(tapes.clone().ok_or(Failed)?),
            };
            self.declare(parameter.place, entity);
            definition.tapes.push(tapes);
        }
        // The body is worth checking even if this is wrong.
        let _ = self.contract(routine, contract, &mut definition);
        Ok(definition)
    }

    fn procedure(&mut self, routine: Routine, procedure: &ast::Proc) -> Checked<Definition> {
        let header: &Header = self.trees.header(routine).ok_or(Failed)?;
        if let Some(interface) = header.conforms.filter(|_| routine.method.is_none()) {
            let _ = self.require_shape(routine.item, interface, header.place.span);
        }
        let definition = self.signature_of(routine, &procedure.generics, &procedure.header.contract)?;
        self.body.exits.result = Some(header.result.as_ref().map(slot));
        let body: Block = self.whole_body(&procedure.body)?;
        if header.result.is_some() && self.body.reachable {
            let title: String = format!("`{}` can end without a result", header.name);
            return Err(self.fail(title, body.span.last_byte(), "end every path with `return`"));
        }
        Ok(Definition { body: Some(body), ..definition })
    }

    fn machine(&mut self, id: ItemId, machine: &ast::Machine) -> Checked<Definition> {
        let definition: Definition = self.signature_of(id.into(), &machine.generics, &machine.contract)?;
        // A call of a black box is recorded with its tapes, so they must be the same for any choice.
        for generic in &self.trees.header(id.into()).ok_or(Failed)?.generics {
            if let GenericKind::Proc(interface) = generic.kind {
                let parameters = &self.trees.header(interface.into()).ok_or(Failed)?.parameters;
                self.require_all_plain(parameters, generic.place.span)?;
            }
        }
        Ok(Definition { body: Some(self.whole_body(&machine.body)?), ..definition })
    }

    /// Nothing more can be said of a body that has lost a statement to a syntax error.
    fn whole_body(&mut self, body: &ast::Block) -> Checked<Block> {
        self.block(body).and_then(|body| {
            if self.modules[self.module].is_damaged(body.span) { Err(Failed) } else { Ok(body) }
        })
    }
}
