//! Compile-time parameters: numbers and procedures.

use super::entity::{Choice, Entity, Env, Static, Target, Value};
use super::{Lowered, Lowerer};
use crate::compile::flow::{Expr, Kind};
use crate::compile::load::{ItemId, Place};
use crate::error::Diagnostic;
use crate::syntax::ast::{self, ExprKind, GenericKind, ItemKind, Span};

/// How much of a choice's spelling the ledger shows.
const LONGEST_CHOICE: usize = 80;

impl<'a> Lowerer<'a> {
    /// Works out the compile-time arguments that `reference` gives to `generics`, and declares them in
    /// `callee`. With `inherit`, one that is left out takes the value of the same name in scope.
    pub fn statics(
        &mut self,
        reference: &'a ast::Reference,
        generics: &'a [ast::Generic],
        callee: &mut Env<'a>,
        inherit: bool,
    ) -> Lowered<Vec<Static>> {
        let name: &str = &reference.path.last().text;
        if let Some(extra) = reference.statics.get(generics.len()) {
            let title: String = format!("`{name}` takes {}", count(generics.len(), "compile-time argument"));
            return Err(self.fail(title, extra.span, "remove this one"));
        }
        let mut statics: Vec<Static> = Vec::new();
        for (index, generic) in generics.iter().enumerate() {
            let inherited =
                self.env.bindings.iter().find(|binding| inherit && binding.name == generic.name.text);
            let (value, place): (Static, Place) = if let Some(given) = reference.statics.get(index) {
                (self.static_value(given, generic, inherit)?, self.place(given.span))
            } else if let Some(value) = inherited.and_then(|binding| as_static(&binding.entity)) {
                (value, self.place(reference.span))
            } else if let Some(default) = &generic.default {
                let value: Static = self.within(callee, |this| this.static_value(default, generic, false))?;
                (value, Place { module: callee.module, span: default.span })
            } else {
                let title: String = format!("`{name}` needs a choice for `{}`", generic.name.text);
                let hint: String =
                    format!("give it in square brackets, as in `{name}[{}]`", generic.name.text);
                return Err(self.fail(title, reference.span, hint));
            };
            self.within(callee, |this| this.bind_static(generic, value, place))?;
            statics.push(value);
        }
        Ok(statics)
    }

    pub fn no_statics(&mut self, reference: &'a ast::Reference) -> Lowered<()> {
        self.statics(reference, &[], &mut Env::new(self.env.module), false).map(drop)
    }

    pub fn static_value(
        &mut self,
        expr: &'a ast::Expr,
        generic: &ast::Generic,
        inherit: bool,
    ) -> Lowered<Static> {
        match (&generic.kind, &expr.kind) {
            (GenericKind::Number { .. }, _) => self.constant(expr).map(Static::Number),
            (_, ExprKind::Reference(reference)) if reference.arguments.is_none() => {
                self.descend(expr.span, |this| this.choice(reference, inherit)).map(Static::Proc)
            }
            _ => {
                let title: String = format!(
                    "`{}` is a procedure, and `{}` is not one",
                    generic.name.text,
                    self.quote(expr.span)
                );
                Err(self.fail(title, expr.span, "give a procedure's name, without calling it"))
            }
        }
    }

    /// The procedure that `reference` names.
    pub fn choice(&mut self, reference: &'a ast::Reference, inherit: bool) -> Lowered<Choice> {
        let entity: Entity<'a> = self.resolve(&reference.path)?;
        if let Entity::Choice(choice) = entity {
            return self.no_statics(reference).map(|()| choice);
        }
        if let Entity::Item(item) = entity
            && let ItemKind::Proc(procedure) = &self.modules.item(item).kind
        {
            let statics: Vec<Static> =
                self.statics(reference, &procedure.generics, &mut Env::new(item.module), inherit)?;
            return Ok(self.intern_target(Target { item, statics }));
        }
        Err(self.mismatch("a procedure", &entity, reference.path.span))
    }

    fn intern_target(&mut self, target: Target) -> Choice {
        let target: usize = *self.target_ids.entry(target.clone()).or_insert_with(|| {
            self.targets.push(target);
            self.targets.len() - 1
        });
        Choice { target, row: None }
    }

    /// Checks that `value`, written at `place`, suits `generic`, and declares it.
    pub fn bind_static(&mut self, generic: &'a ast::Generic, value: Static, place: Place) -> Lowered<()> {
        match (&generic.kind, value) {
            (GenericKind::Number { least, most }, Static::Number(number)) => {
                let least: Option<i64> = self.constant(least)?;
                let most: Option<i64> = most.as_ref().map(|most| self.constant(most)).transpose()?.flatten();
                let outside = |&number: &i64| {
                    least.is_some_and(|least| number < least) || most.is_some_and(|most| number > most)
                };
                if let Some(number) = number.filter(outside).filter(|_| self.code.reachable) {
                    let allowed: String = match (least, most) {
                        (Some(least), Some(most)) => format!("from {least} to {most}"),
                        (Some(least), None) => format!("at least {least}"),
                        (None, _) => format!("at most {}", most.unwrap_or(number)),
                    };
                    let title: String = format!("`{}` must be {allowed}, not {number}", generic.name.text);
                    return Err(self.against(title, place, generic.name.span));
                }
            }
            (GenericKind::Proc(path), Static::Proc(choice)) => {
                let interface: ItemId = self.proc_interface(path)?;
                self.require_shape(self.targets[choice.target].item, interface, place)?;
            }
            _ => {
                let title: String =
                    format!("`{}` is a number in one place and a procedure in the other", generic.name.text);
                return Err(self.against(title, place, generic.name.span));
            }
        }
        self.declare_static(generic, value);
        Ok(())
    }

    fn against(&mut self, title: String, place: Place, declared: Span) -> super::Failed {
        let error: Diagnostic = self.modules.error(title, place, "");
        self.report(self.modules.label(error, self.place(declared), "declared here"))
    }

    pub fn declare_static(&mut self, generic: &'a ast::Generic, value: Static) {
        let entity: Entity<'a> = match value {
            Static::Proc(choice) => Entity::Choice(choice),
            Static::Number(number) => {
                Entity::Value(Value { expr: number.map_or(Expr::Parameter, Expr::Const), kind: Kind::Number })
            }
        };
        self.declare(&generic.name, entity, None);
    }

    /// Declares stand-ins for `generics`, for checking a procedure by itself.
    pub fn placeholder_statics(&mut self, generics: &'a [ast::Generic]) -> Lowered<Vec<Static>> {
        let mut statics: Vec<Static> = Vec::new();
        for generic in generics {
            let value: Static = match &generic.kind {
                GenericKind::Number { .. } => Static::Number(None),
                GenericKind::Proc(path) => {
                    let item: ItemId = self.proc_interface(path)?;
                    Static::Proc(self.intern_target(Target { item, statics: Vec::new() }))
                }
            };
            if let Some(default) = &generic.default {
                let chosen: Static = self.static_value(default, generic, false)?;
                self.bind_static(generic, chosen, self.place(default.span))?;
                self.env.bindings.pop();
            }
            self.bind_static(generic, value, self.place(generic.name.span))?;
            statics.push(value);
        }
        Ok(statics)
    }

    pub fn proc_interface(&mut self, path: &ast::Path) -> Lowered<ItemId> {
        match self.resolve(path)? {
            Entity::Item(item) if matches!(self.modules.item(item).kind, ItemKind::ProcInterface(..)) => {
                Ok(item)
            }
            other => Err(self.mismatch("an interface for procedures", &other, path.span)),
        }
    }

    /// Writes a choice as the ledger shows it, such as `karatsuba[24]`.
    pub fn spell(&self, target: usize, text: &mut String) {
        let Target { item, statics } = &self.targets[target];
        text.push_str(&self.modules.item(*item).name.text);
        for (index, value) in statics.iter().enumerate() {
            text.push_str(if index == 0 { "[" } else { ", " });
            match *value {
                _ if text.len() > LONGEST_CHOICE => return text.push_str("...]"),
                Static::Number(number) => text.push_str(&number.unwrap_or(0).to_string()),
                Static::Proc(Choice { row: Some(row), .. }) => {
                    text.push_str(&self.flow.signature.black_boxes[row].name)
                }
                Static::Proc(choice) => self.spell(choice.target, text),
            }
        }
        text.push_str(if statics.is_empty() { "" } else { "]" });
    }
}

fn as_static(entity: &Entity<'_>) -> Option<Static> {
    match *entity {
        Entity::Choice(choice) => Some(Static::Proc(choice)),
        Entity::Value(Value { expr: Expr::Const(number), .. }) => Some(Static::Number(Some(number))),
        _ => None,
    }
}

/// Such as `1 tape` or `2 tapes`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
