//! Checks a machine's inputs, outputs, requirements and example.

use super::state::{Checked, Checker, all};
use super::types::Sizes;
use crate::compile::flow::MAX_TAPES;
use crate::compile::tree::{Declaration, Header, Parameter, ParameterKind, Port, Ports};
use crate::error::did_you_mean;
use crate::machine::{Condition, TapeState};
use crate::syntax::ast::{self, GenericKind};

/// The names that a machine's formulas may mention: its number parameters, its `nat` inputs, and the
/// length of any input.
pub fn formula_names(machine: &ast::Machine) -> Vec<String> {
    let numbers =
        machine.generics.iter().filter(|generic| matches!(generic.kind, GenericKind::Number { .. }));
    let naturals = machine.inputs.iter().filter(|port| port.kind.is("nat"));
    let names = naturals.map(|port| &port.name).chain(numbers.map(|generic| &generic.name));
    let lengths = machine.inputs.iter().map(|port| format!("len({})", port.name.text));
    names.map(|name| name.text.clone()).chain(lengths).collect()
}

impl Checker<'_> {
    pub fn machine_declaration(&mut self, machine: &ast::Machine) -> Checked<Declaration> {
        let generics = self.generics(&machine.generics)?;
        if let Some(port) = machine.inputs.get(MAX_TAPES).or(machine.outputs.get(MAX_TAPES)) {
            let title: String = format!("the machine needs more than the limit of {MAX_TAPES} tapes");
            return Err(self.exceed(
                title,
                port.name.span,
                "each input and output has a tape; an array needs only one",
            ));
        }
        let known: Vec<String> = formula_names(machine);
        let mut parameters: Vec<Parameter> = Vec::new();
        let inputs = all(machine.inputs.iter().map(|port| self.port(port, true, &known, &mut parameters)));
        let outputs = all(machine.outputs.iter().map(|port| self.port(port, false, &known, &mut parameters)));
        let requirements = self.conditions(&machine.requirements, &known);
        let assumptions = self.conditions(&machine.assumptions, &known);
        let names: Vec<&str> = machine.inputs.iter().map(|port| port.name.text.as_str()).collect();
        for ast::Binding { name, .. } in
            machine.example.iter().filter(|given| !names.contains(&&*given.name.text))
        {
            let hint: String = did_you_mean(&name.text, names.iter().copied());
            self.fail(format!("the machine has no input `{}`", name.text), name.span, hint);
        }
        let header = Header {
            name: machine.name.text.clone(),
            place: self.place(machine.name.span),
            is_public: true,
            is_inline: false,
            generics,
            parameters,
            result: None,
            conforms: None,
        };
        // A wrong requirement has been reported, and need not keep the body from being checked.
        let (requirements, assumptions) = (requirements.unwrap_or_default(), assumptions.unwrap_or_default());
        Ok(Declaration::Machine(
            header,
            Ports { inputs: inputs?, outputs: outputs?, requirements, assumptions },
        ))
    }

    /// Also adds it to the `parameters` that the machine has as a procedure.
    fn port(
        &mut self,
        port: &ast::Port,
        is_input: bool,
        known: &[String],
        parameters: &mut Vec<Parameter>,
    ) -> Checked<Port> {
        if let Some(default) = port.default.as_ref().filter(|_| !is_input || !port.kind.is("nat")) {
            let hint: &str = "give a value to run with in the machine's `example`";
            return Err(self.fail("only a `nat` input can have a default", default.span, hint));
        }
        let kind = self.tape_type(&port.kind, Sizes::Required(known))?;
        let (name, holds) = (port.name.text.clone(), Some(TapeState::Holds(kind.clone())));
        let tape: usize = parameters.iter().position(|other| other.name == name).unwrap_or_else(|| {
            parameters.push(Parameter {
                name: name.clone(),
                place: self.place(port.name.span),
                moving: false,
                kind: ParameterKind::Tape,
                before: if is_input { holds.clone() } else { Some(TapeState::Blank) },
                after: None,
            });
            parameters.len() - 1
        });
        parameters[tape].after = holds;
        let default = port.default.as_ref().map(|default| self.formula(default, known)).transpose()?;
        Ok(Port { name, span: port.name.span, tape, kind, default })
    }

    fn conditions(&mut self, conditions: &[ast::Condition], known: &[String]) -> Checked<Vec<Condition>> {
        all(conditions.iter().map(|ast::Condition { test, message }| {
            Ok(Condition { formula: self.formula(test, known)?, message: message.clone() })
        }))
    }
}
