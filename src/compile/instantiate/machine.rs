//! Instantiates the machine: its parameters, its signature and its body.

use super::entity::{Choice, Entity, Env, Static, Tapes};
use super::state::Instantiator;
use crate::compile::faults::Fault;
use crate::compile::flow::{Instance, Tape};
use crate::compile::modules::{ItemId, Place};
use crate::compile::tree::{self, Definition, Generic, GenericKind, Header, Leaf, Ports, Routine};
use crate::error::Result;
use crate::machine::{BlackBox, Contract, FrameTape, Port, TapeId, TapeType, Type, Verdict, When};
use crate::syntax::ast::{ItemKind, Span};

impl<'a> Instantiator<'a> {
    pub fn machine(&mut self, item: ItemId) -> Result<()> {
        let (header, definition) = self.declared(item.into());
        self.flow.name = header.name.clone();
        self.flow.instances.push(Instance::default());
        for (generic, default) in header.generics.iter().zip(&definition.defaults) {
            let value: Static = self.parameter(generic, default.as_ref())?;
            self.env.bindings.push((generic.place, value.into()));
            self.catalog.parameters.push((generic.place, value.into()));
        }
        let mut tapes: Vec<FrameTape> = Vec::new();
        for parameter in &header.parameters {
            let tape: TapeId = self.intern_tape(Tape::Port(parameter.name.clone()), parameter.place)?;
            self.env.bindings.push((parameter.place, Entity::Tapes(Tapes::One(tape))));
            tapes.push(FrameTape { name: parameter.name.clone(), tape, moving: true });
        }
        self.signature(item, &tapes)?;
        self.open_frame(header.name.clone(), header.place.span, None, tapes);
        let body = self.body(item.into());
        self.block(body)?;
        self.end_machine(body.span.last_byte());
        Ok(())
    }

    pub fn reference_machine(&mut self, routine: Routine) -> Result<()> {
        let ((header, definition), span) = (self.declared(routine), self.declared(routine).0.place.span);
        self.flow.instances.push(Instance::default());
        let names: Vec<String> = self.declared_leaves(routine).into_iter().map(|leaf| leaf.name).collect();
        let mut tapes: Vec<FrameTape> = Vec::new();
        let mut port = |this: &mut Self| {
            let name: String = names[tapes.len()].clone();
            let tape: TapeId = this.intern_tape(Tape::Port(name.clone()), header.place)?;
            tapes.push(FrameTape { name, tape, moving: true });
            Ok(tape)
        };
        let arguments =
            definition.tapes.iter().flatten().map(|model| self.like(model, &mut port).map(Entity::Tapes));
        let arguments: Vec<Entity<'a>> = arguments.collect::<Result<_>>()?;
        let choice: Choice =
            self.choice(definition.reference.as_ref().expect("it has been asked for"), None, span)?;
        let callee = self.callee(choice.target, arguments.len());
        self.flow.name = callee.header.name.clone();
        self.open_frame(header.name.clone(), span, None, tapes);
        self.call_shared(callee, None, arguments, None, span)?;
        self.end_machine(span);
        Ok(())
    }

    fn end_machine(&mut self, span: Span) {
        self.halt(Verdict::Accept, span);
        self.flow.instances[0] = self.code.finish();
    }

    fn declared(&self, routine: Routine) -> (&'a Header, &'a Definition) {
        self.trees.header(routine).zip(self.trees.definition(routine)).expect("it has been checked")
    }

    /// The tapes that a header shows.
    fn declared_leaves(&self, routine: Routine) -> Vec<Leaf<'a>> {
        let (header, definition) = self.declared(routine);
        self.trees.all_leaves(None, header.parameters.iter().zip(definition.tapes.iter().map(Option::as_ref)))
    }

    fn parameter(&mut self, generic: &'a Generic, default: Option<&'a tree::Static>) -> Result<Static> {
        let name: &str = &generic.name;
        let chosen = self.plugs.iter().find(|plug| plug.name == name).and_then(|plug| plug.choice.as_ref());
        let (value, place): (Static, Place) = match (chosen, default) {
            (Some(choice), _) => self.plugged(choice, Some(name))?,
            (None, Some(default)) => self.static_value(default, Some(name))?,
            (None, None) => {
                let hint: String = format!("choose one with `--with {name}=...`, or give it a default");
                return Err(self
                    .fail(Fault::new(format!("nothing is chosen for `{name}`"), hint), generic.place.span));
            }
        };
        let value: Static = self.fit(generic, value, place)?;
        self.with_row(name, generic, value)
    }

    /// Puts a parameter that a flag can name in the signature. A procedure gets a row of the ledger.
    pub fn with_row(&mut self, name: &str, generic: &Generic, value: Static) -> Result<Static> {
        match (&generic.kind, value) {
            (&GenericKind::Proc(interface), Static::Proc(choice)) => {
                let leaves: Vec<Leaf<'a>> = self.declared_leaves(interface.into());
                let contract = self
                    .within(&mut Env::new(interface.module), |this| this.contract(interface.into(), &leaves));
                // An oracle may write a symbol that the program never mentions.
                for tape in
                    (0..leaves.len()).filter(|&tape| contract.is_specified() && contract.changes(tape))
                {
                    let written = contract.kind(tape, When::After).map(TapeType::symbols).unwrap_or_default();
                    self.symbols(&written, generic.place.span)?;
                }
                let mut spelling = String::new();
                self.spell(choice.target, &mut spelling);
                let parameters: Vec<String> = leaves.into_iter().map(|leaf| leaf.name).collect();
                let boxes: &mut Vec<BlackBox> = &mut self.flow.signature.black_boxes;
                boxes.push(BlackBox { name: name.to_owned(), choice: spelling, parameters, contract });
                return Ok(Static::Proc(Choice { row: Some(boxes.len() - 1), ..choice }));
            }
            (_, Static::Number(number)) => self.flow.signature.numbers.push((name.to_owned(), number)),
            (_, Static::Proc(_)) => {}
        }
        Ok(value)
    }

    fn signature(&mut self, item: ItemId, tapes: &[FrameTape]) -> Result<()> {
        let (Some(ports), ItemKind::Machine(written)) =
            (self.trees.ports(item), &self.modules.item(item).kind)
        else {
            unreachable!("it is a machine")
        };
        let Ports { inputs, outputs, requirements, assumptions } = ports;
        let mut port = |port: &tree::Port| -> Result<Port> {
            let kind: Type = self.port_type(&port.kind, port.span)?;
            Ok(Port {
                name: port.name.clone(),
                tape: tapes[port.tape].tape,
                kind,
                default: port.default.clone(),
            })
        };
        let inputs: Vec<Port> = inputs.iter().map(&mut port).collect::<Result<_>>()?;
        let outputs: Vec<Port> = outputs.iter().map(&mut port).collect::<Result<_>>()?;
        let leaves: Vec<Leaf<'a>> =
            self.declared_leaves(item.into()).into_iter().map(|leaf| Leaf { moving: true, ..leaf }).collect();
        let contract: Contract = self.contract(item.into(), &leaves);

        let signature = &mut self.flow.signature;
        (signature.inputs, signature.outputs, signature.contract) = (inputs, outputs, contract);
        (signature.requirements, signature.assumptions) = (requirements.clone(), assumptions.clone());
        signature.summary = written.summary.clone();
        signature.example =
            written.example.iter().map(|given| (given.name.text.clone(), given.value.clone())).collect();
        Ok(())
    }

    /// Also adds the symbols that values of the type are written with to the alphabet.
    fn port_type(&mut self, kind: &TapeType, span: Span) -> Result<Type> {
        let symbols = self.symbols(&kind.symbols(), span)?;
        Ok(match kind {
            TapeType::Nat => Type::Nat,
            TapeType::Int => Type::Int,
            TapeType::Bits(Some(width)) => Type::Bits(width.clone()),
            TapeType::Complex(Some(precision)) => Type::Complex(precision.clone()),
            TapeType::Word(Some(_)) => Type::Word(Some(symbols.iter().collect())),
            TapeType::List(entry) => Type::List(Box::new(self.port_type(entry, span)?)),
            TapeType::Array { shape, entry } => {
                Type::Array { shape: shape.clone(), entry: Box::new(self.port_type(entry, span)?) }
            }
            _ => unreachable!("checking lets a signature leave nothing open"),
        })
    }
}
