//! Checks what others need of each item: its parameters and their types.

use super::entity::{Constant, Entity, Known};
use super::state::{Body, Checked, Checker, Failed, all};
use crate::compile::flow::Kind;
use crate::compile::modules::ItemId;
use crate::compile::resolve::Meaning;
use crate::compile::tree::{self, Declaration, Generic, GenericKind, Header, Parameter, Record};
use crate::machine::TapeState;
use crate::syntax::ast::{self, ItemKind, ParameterKind};

impl Checker<'_> {
    pub fn declarations(mut self) -> Vec<Declaration> {
        let items = self.modules[self.module].ast.items.iter().enumerate();
        let declare = |(index, item): (usize, &ast::Item)| {
            self.body = Body::default();
            self.declaration(ItemId { module: self.module, index }, item).unwrap_or(Declaration::Broken)
        };
        let declarations: Vec<Declaration> = items.map(declare).collect();
        self.explain_misses();
        declarations
    }

    fn declaration(&mut self, id: ItemId, item: &ast::Item) -> Checked<Declaration> {
        Ok(match &item.kind {
            _ if self.problems.is_full() => Declaration::Broken,
            ItemKind::Symbols(_) | ItemKind::Constant(_) => match self.constant_item(id).ok_or(Failed)?? {
                Constant::Number(number) => Declaration::Constant(number),
                Constant::Symbols(symbols) => Declaration::Symbols(symbols),
            },
            ItemKind::Record(record) => Declaration::Record(self.record(id, record)?),
            ItemKind::RecordInterface(headers) => {
                let methods = all(headers.iter().map(|header| self.header(header, false, &[])))?;
                let (generics, parts) = Default::default();
                Declaration::Record(Record { is_interface: true, generics, parts, methods })
            }
            ItemKind::ProcInterface(header) => Declaration::Proc(self.interface(header)?),
            ItemKind::Proc(procedure) => Declaration::Proc(self.procedure_header(procedure, &[])?),
            ItemKind::Machine(machine) => self.machine_declaration(machine)?,
        })
    }

    fn record(&mut self, id: ItemId, record: &ast::Record) -> Checked<Record> {
        self.record_size(id)?;
        let generics: Vec<Generic> = self.generics(&record.generics)?;
        for part in &record.fields {
            if !matches!(part.kind, ParameterKind::Tapes(_)) {
                let hint =
                    "pass finite values to its procedures, and make fixed numbers compile-time parameters";
                return Err(self.fail("a record holds only tapes and other records", part.name.span, hint));
            }
            if part.out || part.after.is_some() {
                let hint: &str = "say so where the record is a parameter, as in `out parts: Parts`";
                return Err(self.fail("a part of a record has one type", part.name.span, hint));
            }
        }
        let parts = self.parameters(&record.fields, false, &[]).map(|parts| self.as_released(parts));
        let methods = all(record.methods.iter().map(|method| self.procedure_header(method, &record.fields)));
        Ok(Record { is_interface: false, generics, parts: parts?, methods: methods? })
    }

    /// `parts` are those of its record.
    fn procedure_header(&mut self, procedure: &ast::Proc, parts: &[ast::Parameter]) -> Checked<Header> {
        let generics: Vec<Generic> = self.generics(&procedure.generics)?;
        let conforms = procedure.conforms.as_ref().and_then(|path| self.proc_interface(path).ok());
        let header: Header = self.header(&procedure.header, procedure.inline, parts)?;
        Ok(Header { is_public: procedure.public, generics, conforms, ..header })
    }

    pub fn header(
        &mut self,
        header: &ast::Header,
        is_inline: bool,
        parts: &[ast::Parameter],
    ) -> Checked<Header> {
        let mut parameters = self.parameters(&header.parameters, is_inline, parts);
        if header.contract.is_empty() {
            parameters = parameters.map(|parameters| self.as_released(parameters));
        }
        let result = header.result.as_ref().map(|finite| self.domain(finite)).transpose()?;
        Ok(Header {
            name: header.name.text.clone(),
            place: self.place(header.name.span),
            is_public: true,
            is_inline,
            generics: Vec::new(),
            parameters: parameters?,
            result,
            conforms: None,
        })
    }

    /// Older programs pass the library's records with blank parts. So outside the library, the types of
    /// those parts bind only a header that has a type of its own.
    fn as_released(&self, mut parameters: Vec<Parameter>) -> Vec<Parameter> {
        let is_open = |state: &Option<TapeState>| matches!(state, None | Some(TapeState::Any));
        if self.modules[self.module].is_bundled
            || !parameters.iter().all(|it| is_open(&it.before) && is_open(&it.after))
        {
            return parameters;
        }
        for parameter in &mut parameters {
            if matches!(parameter.kind, tree::ParameterKind::Record(item) if self.modules[item.module].is_bundled)
            {
                (parameter.before, parameter.after) = (Some(TapeState::Any), Some(TapeState::Any));
            }
        }
        parameters
    }

    /// Checks compile-time parameters, and declares them.
    pub fn generics(&mut self, generics: &[ast::Generic]) -> Checked<Vec<Generic>> {
        let generic = |generic: &ast::Generic| -> Checked<Generic> {
            let kind: GenericKind = match &generic.kind {
                ast::GenericKind::Proc(path) => GenericKind::Proc(self.proc_interface(path)?),
                ast::GenericKind::Number { least, most } => GenericKind::Number {
                    least: self.constant(least)?.expr,
                    most: most
                        .as_ref()
                        .map(|most| self.constant(most))
                        .transpose()?
                        .map(|most| Box::new(most.expr)),
                },
            };
            let (name, place) = (generic.name.text.clone(), self.place(generic.name.span));
            let checked = Generic { name, place, kind, has_default: generic.default.is_some() };
            self.declare_generics(std::slice::from_ref(&checked));
            Ok(checked)
        };
        all(generics.iter().map(generic))
    }

    pub fn declare_generics(&mut self, generics: &[Generic]) {
        for generic in generics {
            let entity: Entity = match generic.kind {
                GenericKind::Number { .. } => Entity::Value(Kind::Number, Known::Later),
                GenericKind::Proc(interface) => Entity::Procedure(interface),
            };
            self.declare(generic.place, entity);
        }
    }

    fn proc_interface(&mut self, path: &ast::Path) -> Checked<ItemId> {
        match self.meaning(path)? {
            Meaning::Item(item) if matches!(self.modules.item(item).kind, ItemKind::ProcInterface(_)) => {
                Ok(item)
            }
            _ => Err(self.mismatch("an interface for procedures", path)),
        }
    }
}
