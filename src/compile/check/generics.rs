//! Checks compile-time arguments: numbers and procedures.

use super::entity::{Entity, Known};
use super::state::{Checked, Checker, Failed};
use super::types::fixed;
use crate::compile::faults;
use crate::compile::modules::ItemId;
use crate::compile::resolve::Meaning;
use crate::compile::tree::{
    Choice, Expr, ExprKind, Generic, GenericKind, Header, Static, StaticKind, Statics,
};
use crate::syntax::ast::{self, ItemKind, Span};
use crate::wording::counted;

impl Checker<'_> {
    /// The compile-time arguments that `reference` gives to `generics`. One that is left out takes the
    /// parameter of the same name among `inherited`, and failing that its default.
    pub fn statics(
        &mut self,
        reference: &ast::Reference,
        generics: &[Generic],
        inherited: &[Generic],
    ) -> Checked<Statics> {
        let name: &str = &reference.path.last().text;
        if let Some(extra) = reference.statics.get(generics.len()) {
            let title: String =
                format!("`{name}` takes {}", counted(generics.len() as u64, "compile-time argument"));
            return Err(self.fail(title, extra.span, "remove this one"));
        }
        let mut statics: Statics = Vec::new();
        for (index, generic) in generics.iter().enumerate() {
            statics.push(if let Some(given) = reference.statics.get(index) {
                Some(self.static_argument(given, generic, inherited)?)
            } else if let Some(outer) = inherited.iter().find(|outer| outer.name == generic.name) {
                Some(self.inherit(outer, generic, reference.span)?)
            } else if generic.has_default {
                None
            } else {
                let fault = faults::needs_choice(name, &generic.name);
                return Err(self.report(fault.at(self.modules, self.place(reference.span))));
            });
        }
        Ok(statics)
    }

    pub fn no_statics(&mut self, reference: &ast::Reference) -> Checked<()> {
        self.statics(reference, &[], &[]).map(drop)
    }

    pub fn static_argument(
        &mut self,
        expr: &ast::Expr,
        generic: &Generic,
        inherited: &[Generic],
    ) -> Checked<Static> {
        let kind: StaticKind = match (&generic.kind, &expr.kind) {
            (GenericKind::Number { least, most }, _) => {
                let value = self.constant(expr)?;
                if let (Known::Number(number), true) = (value.known, self.body.reachable)
                    && let Some(title) = faults::outside_bounds(
                        &generic.name,
                        number,
                        fixed(least),
                        most.as_deref().and_then(fixed),
                    )
                {
                    return Err(self.against(title, expr.span, generic));
                }
                StaticKind::Number(value.expr)
            }
            (&GenericKind::Proc(interface), ast::ExprKind::Reference(reference))
                if reference.arguments.is_none() =>
            {
                let choice: Choice = self.choice(reference, inherited)?;
                self.require_shape(choice.item(), interface, expr.span)?;
                StaticKind::Proc(choice)
            }
            _ => {
                let title =
                    format!("`{}` is a procedure, and `{}` is not one", generic.name, self.quote(expr.span));
                return Err(self.fail(title, expr.span, "give a procedure's name, without calling it"));
            }
        };
        Ok(Static { kind, place: self.place(expr.span) })
    }

    fn inherit(&mut self, outer: &Generic, generic: &Generic, span: Span) -> Checked<Static> {
        let kind: StaticKind = match (&outer.kind, &generic.kind) {
            (GenericKind::Number { .. }, GenericKind::Number { .. }) => {
                StaticKind::Number(Expr { kind: ExprKind::Local(outer.place), span })
            }
            (&GenericKind::Proc(found), &GenericKind::Proc(wanted)) => {
                self.require_shape(found, wanted, span)?;
                StaticKind::Proc(Choice::Parameter(outer.place, found))
            }
            _ => {
                let title =
                    format!("`{}` is a number in one place and a procedure in the other", generic.name);
                return Err(self.against(title, span, generic));
            }
        };
        Ok(Static { kind, place: self.place(span) })
    }

    fn against(&mut self, title: String, span: Span, generic: &Generic) -> Failed {
        self.report(self.modules.label(self.error(title, span), generic.place, "declared here"))
    }

    /// The procedure that `reference` names. A module stands for its machine.
    pub fn choice(&mut self, reference: &ast::Reference, inherited: &[Generic]) -> Checked<Choice> {
        let item: Option<ItemId> = match self.meaning(&reference.path)? {
            Meaning::Local(name) => match self.entity(name)? {
                Entity::Procedure(interface) => {
                    return self.no_statics(reference).map(|()| Choice::Parameter(name, interface));
                }
                _ => None,
            },
            Meaning::Module(module) => self.modules.machine(module),
            Meaning::Item(item) => Some(item),
            _ => None,
        };
        let has_body =
            |&item: &ItemId| matches!(self.modules.item(item).kind, ItemKind::Proc(_) | ItemKind::Machine(_));
        let Some(item) = item.filter(has_body) else {
            return Err(self.mismatch("a procedure", &reference.path));
        };
        let header: &Header = self.trees.header(item.into()).ok_or(Failed)?;
        Ok(Choice::Item(item, self.statics(reference, &header.generics, inherited)?))
    }
}
