//! Writes the nodes of one instance, and notes where each came from.

use super::entity::{Entity, Operand};
use super::{Lowered, Lowerer, Mode};
use crate::compile::flow::{Expr, Instance, Kind, MAX_VARIABLES, Node, Op, Owner, Slot, Variable};
use crate::compile::load::{Module, Place};
use crate::machine::{File, Frame, FrameId, FrameTape, Probe, Site, SiteId, TapeId};
use crate::syntax::ast::Span;

#[derive(Clone, Copy)]
pub struct Label(usize);

/// A label outside some scopes, with the number of scratch tapes that are still in use there.
#[derive(Clone, Copy)]
pub struct Exit {
    pub label: Label,
    pub scratch: usize,
}

pub struct Code {
    pub owner: Owner,
    /// How many instantiations led from the machine to this one.
    pub generation: usize,
    /// Whether control can get to the next node. Code that it cannot get to is left out.
    pub reachable: bool,
    /// The scratch tapes in use, with their declarations.
    pub scratch: Vec<(TapeId, Place, SiteId)>,
    /// The variables in scope, as indices into the instance's, by slot.
    slots: Vec<usize>,
    /// The node at each label, and whether anything jumps to it.
    labels: Vec<(usize, bool)>,
    instance: Instance,
}

impl Code {
    pub fn new(owner: Owner, generation: usize) -> Code {
        let (scratch, slots, labels) = (Vec::new(), Vec::new(), Vec::new());
        Code { owner, generation, reachable: true, scratch, slots, labels, instance: Instance::default() }
    }

    pub fn label(&mut self) -> Label {
        self.labels.push((0, false));
        Label(self.labels.len() - 1)
    }

    pub fn exit(&mut self) -> Exit {
        Exit { label: self.label(), scratch: self.scratch.len() }
    }

    /// Puts a label at the next node.
    pub fn bind(&mut self, label: Label) {
        self.labels[label.0].0 = self.instance.nodes.len();
        self.reachable |= self.labels[label.0].1;
    }

    pub fn slots_in_use(&self) -> usize {
        self.slots.len()
    }

    /// Ends the scope of every variable but the first `kept`.
    pub fn release_slots(&mut self, kept: usize) {
        for variable in self.slots.drain(kept..) {
            self.instance.variables[variable].nodes.end = self.instance.nodes.len();
        }
    }

    pub fn finish(&mut self) -> Instance {
        self.release_slots(0);
        for node in &mut self.instance.nodes {
            if let Op::Jump { target } | Op::Unless { target, .. } = &mut node.op {
                *target = self.labels[*target].0;
            }
        }
        std::mem::take(&mut self.instance)
    }
}

impl Lowerer<'_> {
    pub fn emit(&mut self, op: Op, span: Span) {
        if !self.code.reachable {
            return;
        }
        if let Op::Jump { target } | Op::Unless { target, .. } = op {
            self.code.labels[target].1 = true;
        }
        self.code.reachable =
            !matches!(op, Op::Jump { .. } | Op::Return { .. } | Op::Halt { .. } | Op::Stuck { .. });
        self.code.instance.nodes.push(Node { op, place: self.place(span), frame: self.env.frame });
    }

    pub fn jump(&mut self, label: Label, span: Span) {
        self.emit(Op::Jump { target: label.0 }, span);
    }

    pub fn jump_unless(&mut self, test: Expr, label: Label, span: Span) {
        match test {
            Expr::Const(0) => self.jump(label, span),
            Expr::Const(_) => {}
            test => {
                let site: SiteId = self.site(span);
                self.emit(Op::Unless { test, target: label.0, site }, span);
            }
        }
    }

    pub fn probe(&mut self, probe: Probe, span: Span) {
        if self.mode == Mode::CompileChecked {
            self.emit(Op::Probe(probe), span);
        }
    }

    /// Whether calls made here should only be checked, since they will never run.
    pub fn is_dry(&self) -> bool {
        self.mode == Mode::Check || !self.code.reachable
    }

    /// A new variable, which messages call `name`.
    pub fn slot(&mut self, name: &str, kind: Kind, span: Span) -> Lowered<Slot> {
        let slot: Slot = self.code.slots.len();
        if slot == MAX_VARIABLES {
            let title: String =
                format!("more than the limit of {MAX_VARIABLES} finite variables are in scope");
            return Err(self.exceed(title, span, "declare each in the smallest block that needs it"));
        }
        let (place, start): (Place, usize) = (self.place(span), self.code.instance.nodes.len());
        let variables: &mut Vec<Variable> = &mut self.code.instance.variables;
        self.code.slots.push(variables.len());
        variables.push(Variable { name: name.to_owned(), kind, place, slot, nodes: start..start });
        Ok(slot)
    }

    pub fn site(&mut self, span: Span) -> SiteId {
        if self.mode == Mode::Check {
            return SiteId(0);
        }
        let module: &Module = &self.modules[self.env.module];
        let line: u32 = module.file.line_of(span.start) as u32;
        let mut scratch: Vec<(String, TapeId)> = Vec::new();
        for binding in self.env.bindings.iter().filter(|binding| binding.is_scratch) {
            if let Entity::Operand(operand) = &binding.entity {
                scratch.extend(operand.tapes(binding.name));
            }
        }
        // Sites repeat these names, so they count towards the size of the program.
        self.work += scratch.len() / 4;
        let (frame, places) = (self.env.frame, &mut self.flow.places);
        let file: usize = *self.files.entry(self.env.module).or_insert_with(|| {
            places.files.push(File { name: module.name.clone(), source: Some(module.file.clone()) });
            places.files.len() - 1
        });
        *self.sites.entry((frame, line, scratch.iter().map(|&(_, tape)| tape).collect())).or_insert_with(
            || {
                places.sites.push(Site::new(frame, file, line, scratch));
                SiteId::new(places.sites.len() - 1)
            },
        )
    }

    /// Makes the current environment a new frame, declared at `header`.
    pub fn open_frame(
        &mut self,
        procedure: String,
        header: Span,
        inlined_at: Option<SiteId>,
        operands: &[(&str, &Operand, bool)],
    ) {
        let named = operands.iter().flat_map(|&(name, operand, moving)| operand.frame_tapes(name, moving));
        let parameters: Vec<FrameTape> = named.collect();
        self.work += 4 + parameters.len();
        self.env.frame = FrameId::new(self.flow.places.frames.len());
        let header: SiteId = self.site(header);
        self.flow.places.frames.push(Frame::new(procedure, header, inlined_at, parameters));
    }
}
