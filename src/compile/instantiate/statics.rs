//! Works out compile-time arguments: numbers and procedures.

use super::entity::{Choice, Entity, Env, Static, Target};
use super::state::Instantiator;
use crate::compile::faults;
use crate::compile::modules::Place;
use crate::compile::tree::{self, Generic, GenericKind, Plug, Routine, StaticKind};
use crate::error::Result;
use crate::syntax::ast::Span;

/// How much of a choice's spelling the ledger shows.
const LONGEST_CHOICE: usize = 80;

impl<'a> Instantiator<'a> {
    /// The compile-time arguments of a routine or a record that is named at `span`.
    pub fn statics(
        &mut self,
        of: Routine,
        given: &'a [Option<tree::Static>],
        plugged: Option<&str>,
        span: Span,
    ) -> Result<Vec<Static>> {
        self.statics_in(&mut Env::new(of.item.module), of, given, plugged, span)
    }

    /// The same, and declares them in `callee`. `plugged` is the name that flags have for the routine, if any.
    pub fn statics_in(
        &mut self,
        callee: &mut Env<'a>,
        of: Routine,
        given: &'a [Option<tree::Static>],
        plugged: Option<&str>,
        span: Span,
    ) -> Result<Vec<Static>> {
        let mut statics: Vec<Static> = Vec::new();
        for (index, generic) in self.trees.generics(of).iter().enumerate() {
            let name: Option<String> = plugged.map(|outer| format!("{outer}.{}", generic.name));
            let plug: Option<&'a Plug> = self.plugs.iter().find(|plug| Some(&plug.name) == name.as_ref());
            let default =
                self.trees.definition(of).and_then(|definition| definition.defaults[index].as_ref());
            let (mut value, place): (Static, Place) =
                if let Some(choice) = plug.and_then(|plug| plug.choice.as_ref()) {
                    self.plugged(choice, name.as_deref())?
                } else if let Some(Some(argument)) = given.get(index) {
                    self.static_value(argument, name.as_deref())?
                } else if let Some(default) = default {
                    self.within(callee, |this| this.static_value(default, name.as_deref()))?
                } else {
                    let routine: &str = self.trees.header(of).map_or("", |header| &header.name);
                    return Err(self.fail(faults::needs_choice(routine, &generic.name), span));
                };
            value = self.within(callee, |this| this.fit(generic, value, place))?;
            if let Some(plug) = plug {
                value = self.with_row(&plug.name, generic, value)?;
            }
            callee.bindings.push((generic.place, value.into()));
            statics.push(value);
        }
        Ok(statics)
    }

    /// The value of a choice from a flag, which sees the machine's earlier parameters.
    pub fn plugged(&mut self, choice: &'a tree::Static, name: Option<&str>) -> Result<(Static, Place)> {
        let mut env = Env { bindings: self.catalog.parameters.clone(), ..Env::new(choice.place.module) };
        self.within(&mut env, |this| this.static_value(choice, name))
    }

    pub fn static_value(
        &mut self,
        argument: &'a tree::Static,
        plugged: Option<&str>,
    ) -> Result<(Static, Place)> {
        let span: Span = argument.place.span;
        let value: Static = match &argument.kind {
            StaticKind::Number(number) => Static::Number(self.constant(number)?),
            StaticKind::Proc(choice) => {
                Static::Proc(self.descend(span, |this| this.choice(choice, plugged, span))?)
            }
        };
        Ok((value, argument.place))
    }

    pub fn choice(&mut self, choice: &'a tree::Choice, plugged: Option<&str>, span: Span) -> Result<Choice> {
        match choice {
            tree::Choice::Parameter(name, _) => match self.env.get(*name) {
                Entity::Choice(choice) => Ok(*choice),
                _ => unreachable!("checking has seen that it is a procedure"),
            },
            tree::Choice::Item(item, given) => {
                let statics: Vec<Static> = self.statics((*item).into(), given, plugged, span)?;
                Ok(Choice {
                    target: self.catalog.targets.insert_full(Target { item: *item, statics, wiring: None }).0,
                    row: None,
                })
            }
        }
    }

    /// Holds a number, written at `place`, to the bounds of `generic`, or wires a machine to its interface.
    pub fn fit(&mut self, generic: &'a Generic, value: Static, place: Place) -> Result<Static> {
        match (&generic.kind, value) {
            (GenericKind::Number { least, most }, Static::Number(number)) => {
                let (least, most) =
                    (self.constant(least)?, most.as_ref().map(|most| self.constant(most)).transpose()?);
                match faults::outside_bounds(&generic.name, number, Some(least), most) {
                    Some(title) if self.code.reachable => Err(self
                        .modules
                        .label(self.modules.error(title, place, ""), generic.place, "declared here")
                        .into()),
                    _ => Ok(value),
                }
            }
            (&GenericKind::Proc(interface), Static::Proc(choice)) => {
                let target: &Target = &self.catalog.targets[choice.target];
                let machine = self.trees.ports(target.item).filter(|_| target.wiring.is_none());
                let Some((ports, interface)) = machine.zip(self.trees.header(interface.into())) else {
                    return Ok(value);
                };
                let wired = Target { wiring: self.trees.wiring(ports, interface), ..target.clone() };
                Ok(Static::Proc(Choice { target: self.catalog.targets.insert_full(wired).0, ..choice }))
            }
            _ => Ok(value),
        }
    }

    /// Writes a choice as the ledger shows it, such as `karatsuba[24]`.
    pub fn spell(&self, target: usize, text: &mut String) {
        let Target { item, statics, .. } = &self.catalog.targets[target];
        text.push_str(self.modules.name(*item));
        for (index, value) in statics.iter().enumerate() {
            text.push_str(if index == 0 { "[" } else { ", " });
            match *value {
                _ if text.len() > LONGEST_CHOICE => return text.push_str("...]"),
                Static::Number(number) => text.push_str(&number.to_string()),
                Static::Proc(Choice { row: Some(row), .. }) => {
                    text.push_str(&self.flow.signature.black_boxes[row].name)
                }
                Static::Proc(choice) => self.spell(choice.target, text),
            }
        }
        text.push_str(if statics.is_empty() { "" } else { "]" });
    }
}
