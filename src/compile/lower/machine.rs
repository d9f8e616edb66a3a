//! Lowers the machine: its parameters, its tapes and its body.

use super::code::Code;
use super::entity::{Choice, Entity, Env, Operand, Static};
use super::{Lowered, Lowerer, Mode};
use crate::compile::flow::{Instance, Tape};
use crate::compile::load::{ItemId, Place, Plug};
use crate::compile::tapes::MAX_TAPES;
use crate::machine::{BlackBox, Contract, TapeId, Verdict};
use crate::syntax::ast::{self, GenericKind, ItemKind, ParameterKind};

impl<'a> Lowerer<'a> {
    pub fn machine(&mut self, machine: &'a ast::Machine, plugs: &'a [Plug]) -> Lowered<()> {
        self.flow.name = machine.name.text.clone();
        self.flow.instances.push(Instance::default());
        if self.mode == Mode::Check {
            self.placeholder_statics(&machine.generics)?;
        } else {
            machine.generics.iter().try_for_each(|generic| self.parameter(generic, plugs))?;
        }
        self.code = Code::new(0, 0);

        if let Some(port) = machine.inputs.get(MAX_TAPES).or(machine.outputs.get(MAX_TAPES)) {
            let title: String = format!("the machine needs more than the limit of {MAX_TAPES} tapes");
            return Err(self.exceed(
                title,
                port.name.span,
                "each input and output has a tape; an array needs only one",
            ));
        }
        let mut tapes: Vec<(&'a ast::Name, Operand)> = Vec::new();
        for (index, port) in machine.inputs.iter().chain(&machine.outputs).enumerate() {
            let same = |other: &ast::Port| other.name.text == port.name.text;
            // An output with the name of an input is read from that input's tape.
            let shares_input: bool = index.checked_sub(machine.inputs.len()).is_some_and(|nth| {
                machine.inputs.iter().any(same) && !machine.outputs[..nth].iter().any(same)
            });
            if !shares_input {
                let tape: TapeId = self.port_tape(port)?;
                self.declare(&port.name, Entity::Operand(Operand::Tape(tape)), None);
                tapes.push((&port.name, Operand::Tape(tape)));
            }
        }
        let signature: Lowered<()> = self.signature(machine);

        let named: Vec<(&str, &Operand, bool)> =
            tapes.iter().map(|(name, tape)| (name.text.as_str(), tape, true)).collect();
        self.open_frame(machine.name.text.clone(), machine.name.span, None, &named);
        self.block(&machine.body);
        self.halt(Verdict::Accept, machine.body.span.last_byte());
        self.flow.instances[0] = self.code.finish();
        signature
    }

    pub fn port_tape(&mut self, port: &ast::Port) -> Lowered<TapeId> {
        self.intern_tape(Tape::Port(port.name.text.clone()), self.place(port.name.span))
    }

    fn parameter(&mut self, generic: &'a ast::Generic, plugs: &'a [Plug]) -> Lowered<()> {
        let name: &str = &generic.name.text;
        let (mut value, place): (Static, Place) =
            if let Some(plug) = plugs.iter().find(|plug| plug.parameter == name) {
                let mut env: Env<'a> = Env { bindings: self.env.bindings.clone(), ..Env::new(plug.module) };
                let value: Static =
                    self.within(&mut env, |this| this.static_value(&plug.choice, generic, true))?;
                (value, Place { module: plug.module, span: plug.choice.span })
            } else if let Some(default) = &generic.default {
                (self.static_value(default, generic, false)?, self.place(default.span))
            } else {
                let hint: String = format!("choose one with `--with {name}=...`, or give it a default");
                return Err(self.fail(format!("nothing is chosen for `{name}`"), generic.name.span, hint));
            };
        match (&generic.kind, &mut value) {
            (GenericKind::Proc(path), Static::Proc(choice)) => {
                let interface: ItemId = self.proc_interface(path)?;
                let black_box: BlackBox = self.black_box(name, *choice, interface)?;
                choice.row = Some(self.flow.signature.black_boxes.len());
                self.flow.signature.black_boxes.push(black_box);
            }
            (_, Static::Number(number)) => {
                self.flow.signature.numbers.push((name.to_owned(), number.unwrap_or(0)))
            }
            _ => {}
        }
        self.bind_static(generic, value, place)
    }

    fn black_box(&mut self, name: &str, choice: Choice, interface: ItemId) -> Lowered<BlackBox> {
        let mut black_box: BlackBox = BlackBox {
            name: name.to_owned(),
            choice: String::new(),
            parameters: Vec::new(),
            contract: Default::default(),
        };
        self.spell(choice.target, &mut black_box.choice);
        if let ItemKind::ProcInterface(header, computes) = &self.modules.item(interface).kind {
            self.within(&mut Env::new(interface.module), |this| -> Lowered<()> {
                for parameter in &header.parameters {
                    let place: Place = this.place(parameter.name.span);
                    let operand: Operand = match &parameter.kind {
                        ParameterKind::Record(path) => this.fresh_record(path, place, true)?,
                        ParameterKind::Tape => Operand::Tape(TapeId(0)),
                        _ => continue,
                    };
                    black_box
                        .parameters
                        .extend(operand.tapes(&parameter.name.text).into_iter().map(|(name, _)| name));
                }
                if let Some(computes) = computes {
                    black_box.contract = this.computes(header, computes)?;
                }
                Ok(())
            })?;
        }
        Ok(black_box)
    }

    pub fn computes(&mut self, header: &ast::Header, computes: &ast::Computes) -> Lowered<Contract> {
        let plain =
            |parameter: &ast::Parameter| matches!(parameter.kind, ParameterKind::Tape) && !parameter.moving;
        if header.result.is_some() || !header.parameters.iter().all(plain) {
            let hint: &str = "an oracle reads natural numbers from tapes, writes one, and moves no head";
            return Err(self.fail(
                "`computes` needs an interface of plain tapes and no result",
                header.name.span,
                hint,
            ));
        }
        let mut names: Vec<&str> =
            header.parameters.iter().map(|parameter| parameter.name.text.as_str()).collect();
        let Some(result) = names.iter().position(|&name| name == computes.result.text) else {
            let title: String = format!("`{}` is not a parameter", computes.result.text);
            return Err(self.fail(
                title,
                computes.result.span,
                crate::error::did_you_mean(&computes.result.text, names),
            ));
        };
        let tapes: Vec<String> = names.iter().map(|&name| name.to_owned()).collect();
        names.remove(result);
        Ok(Contract::arithmetic(&tapes, result, self.formula(&computes.formula, &names)?))
    }
}
