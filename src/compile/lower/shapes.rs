//! Whether a procedure or a record fits an interface. Only shapes are compared, never names.

use super::entity::Env;
use super::{Lowered, Lowerer};
use crate::compile::load::{ItemId, ModuleId, Place};
use crate::error::Diagnostic;
use crate::syntax::ast::{self, FiniteType, ItemKind, ParameterKind};

impl<'a> Lowerer<'a> {
    /// The header of a procedure, or of an interface for procedures.
    pub fn header(&self, item: ItemId) -> Option<&'a ast::Header> {
        match &self.modules.item(item).kind {
            ItemKind::Proc(procedure) => Some(&procedure.header),
            ItemKind::ProcInterface(header, _) => Some(header),
            _ => None,
        }
    }

    /// Requires that `item`, named at `place`, can stand where `wanted` is expected.
    pub fn require_shape(&mut self, item: ItemId, wanted: ItemId, place: Place) -> Lowered<()> {
        if item == wanted {
            return Ok(());
        }
        let (found, expected): (&'a ast::Item, &'a ast::Item) =
            (self.modules.item(item), self.modules.item(wanted));
        let difference: Option<String> = match (&expected.kind, self.header(item)) {
            (ItemKind::ProcInterface(model, _), Some(header)) => {
                self.difference(header, item.module, model, wanted.module)?
            }
            (ItemKind::RecordInterface(models), None) => self.missing_method(item, models, wanted.module)?,
            _ => Some("it is of another type".to_owned()),
        };
        let Some(difference) = difference else { return Ok(()) };
        let title: String =
            format!("`{}` does not have the shape of `{}`", found.name.text, expected.name.text);
        let error: Diagnostic = self.modules.error(title, place, &difference);
        Err(self.report(self.modules.label(
            error,
            Place { module: wanted.module, span: expected.name.span },
            "the shape wanted",
        )))
    }

    fn missing_method(
        &mut self,
        item: ItemId,
        models: &'a [ast::Header],
        module: ModuleId,
    ) -> Lowered<Option<String>> {
        let methods: Vec<(&'a ast::Header, bool)> = self.methods(item);
        for model in models {
            let name: &str = &model.name.text;
            let Some(&(header, _)) =
                methods.iter().find(|(header, public)| *public && header.name.text == name)
            else {
                return Ok(Some(format!("it has no `pub proc {name}`")));
            };
            if let Some(difference) = self.difference(header, item.module, model, module)? {
                return Ok(Some(format!("for `{name}`, {difference}")));
            }
        }
        Ok(None)
    }

    fn difference(
        &mut self,
        header: &'a ast::Header,
        module: ModuleId,
        model: &'a ast::Header,
        model_module: ModuleId,
    ) -> Lowered<Option<String>> {
        if header.parameters.len() != model.parameters.len() {
            let (has, needs): (usize, usize) = (header.parameters.len(), model.parameters.len());
            return Ok(Some(format!("it takes {}, not {needs}", super::generics::count(has, "argument"))));
        }
        for (parameter, wanted) in header.parameters.iter().zip(&model.parameters) {
            let same: bool = match (&parameter.kind, &wanted.kind) {
                (ParameterKind::Tape, ParameterKind::Tape) => true,
                (ParameterKind::Finite(finite), ParameterKind::Finite(other)) => {
                    same_kind(Some(finite), Some(other))
                }
                (ParameterKind::Record(path), ParameterKind::Record(other)) => {
                    self.within(&mut Env::new(module), |this| this.record_type(path))?
                        == self.within(&mut Env::new(model_module), |this| this.record_type(other))?
                }
                _ => false,
            };
            if !same {
                return Ok(Some(format!("its parameter `{}` is of another type", parameter.name.text)));
            }
            if parameter.moving && !wanted.moving {
                return Ok(Some(format!("it moves the head of `{}`", parameter.name.text)));
            }
        }
        Ok((!same_kind(header.result.as_ref(), model.result.as_ref()))
            .then(|| "its result differs".to_owned()))
    }
}

fn same_kind(first: Option<&FiniteType>, second: Option<&FiniteType>) -> bool {
    first.map(std::mem::discriminant) == second.map(std::mem::discriminant)
}
