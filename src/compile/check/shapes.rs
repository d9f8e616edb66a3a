//! Whether a procedure, a machine or a record fits an interface. Names and the types of tapes do not matter.

use super::state::{Checked, Checker, Failed};
use crate::compile::modules::ItemId;
use crate::compile::tree::{Declaration, Header, ParameterKind, Ports, Record};
use crate::syntax::ast::Span;
use crate::wording::counted;

impl Checker<'_> {
    /// Requires that `item`, named at `span`, can stand where `wanted` is expected.
    pub fn require_shape(&mut self, item: ItemId, wanted: ItemId, span: Span) -> Checked<()> {
        let difference: Option<String> = match (self.trees.declaration(item), self.trees.declaration(wanted))
        {
            _ if item == wanted => None,
            (Declaration::Broken, _) | (_, Declaration::Broken) => return Err(Failed),
            (Declaration::Proc(header), Declaration::Proc(model)) => difference(header, model),
            (Declaration::Machine(_, ports), Declaration::Proc(model)) => {
                self.trees.wiring(ports, model).is_none().then(|| machine_difference(ports))
            }
            (Declaration::Record(record), Declaration::Record(model)) if model.is_interface => {
                missing_method(record, model)
            }
            _ => Some("it is of another type".to_owned()),
        };
        let Some(difference) = difference else { return Ok(()) };
        let title = format!(
            "`{}` does not have the shape of `{}`",
            self.modules.name(item),
            self.modules.name(wanted)
        );
        let mut error = self.modules.error(title, self.place(span), &difference);
        error = self.modules.label(
            error,
            wanted.module.at(self.modules.item(wanted).name.span),
            "the shape wanted",
        );
        if self.trees.ports(item).is_some() {
            error = error.hint(
                "a machine's inputs and outputs are matched with plain tapes, by name or else in order; an input can be left over if its default is a number",
            );
        }
        Err(self.report(error))
    }
}

fn machine_difference(ports: &Ports) -> String {
    let names: Vec<&str> = ports.tapes().map(|port| port.name.as_str()).collect();
    format!("as a procedure, it takes ({})", names.join(", "))
}

fn missing_method(record: &Record, interface: &Record) -> Option<String> {
    interface.methods.iter().find_map(|model| {
        match record.methods.iter().find(|header| header.is_public && header.name == model.name) {
            Some(header) => {
                difference(header, model).map(|difference| format!("for `{}`, {difference}", model.name))
            }
            None => Some(format!("it has no `pub proc {}`", model.name)),
        }
    })
}

pub fn difference(header: &Header, model: &Header) -> Option<String> {
    if header.parameters.len() != model.parameters.len() {
        let (has, needs) = (header.parameters.len(), model.parameters.len());
        return Some(format!("it takes {}, not {needs}", counted(has as u64, "argument")));
    }
    for (parameter, wanted) in header.parameters.iter().zip(&model.parameters) {
        let same: bool = match (&parameter.kind, &wanted.kind) {
            (ParameterKind::Tape, ParameterKind::Tape) => true,
            (ParameterKind::Finite(domain), ParameterKind::Finite(other)) => domain.kind == other.kind,
            (ParameterKind::Record(item), ParameterKind::Record(other)) => item == other,
            _ => false,
        };
        if !same {
            return Some(format!("its parameter `{}` is of another type", parameter.name));
        }
        if parameter.moving && !wanted.moving {
            return Some(format!("it moves the head of `{}`", parameter.name));
        }
    }
    let result = |header: &Header| header.result.as_ref().map(|domain| domain.kind);
    (result(header) != result(model)).then(|| "its result differs".to_owned())
}
