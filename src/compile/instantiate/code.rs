//! The nodes of one instance, as they are written.

use crate::compile::flow::{Instance, Node, Op, Owner, Slot, Variable};
use crate::compile::modules::Place;
use crate::machine::{SiteId, TapeId};

#[derive(Clone, Copy)]
pub struct Label(pub usize);

/// A label outside some scopes, with the number of scratch tapes that are still in use there.
#[derive(Clone, Copy)]
pub struct Exit {
    pub label: Label,
    pub scratch: usize,
}

/// A scratch tape or a local that is in use.
#[derive(Clone, Copy)]
pub struct InUse {
    pub tape: TapeId,
    pub declared: Place,
    /// What clearing it is charged to.
    pub site: SiteId,
    pub is_local: bool,
}

pub struct Code {
    /// Its index in the flow graph.
    pub index: usize,
    pub owner: Owner,
    /// How many instantiations led from the machine to this one.
    pub generation: usize,
    /// Whether control can get to the next node. Code that it cannot get to is left out.
    pub reachable: bool,
    pub scratch: Vec<InUse>,
    /// The tapes that the instance is given.
    pub parameters: Vec<TapeId>,
    /// Where `accept` goes, in a machine that is called as a procedure.
    pub accept: Option<Exit>,
    /// The variables in scope, as indices into the instance's, by slot.
    slots: Vec<usize>,
    /// The node at each label, and whether anything jumps to it.
    labels: Vec<(usize, bool)>,
    instance: Instance,
}

impl Code {
    pub fn new(index: usize, owner: Owner, generation: usize) -> Code {
        let (scratch, parameters, slots, labels, instance) = Default::default();
        Code {
            index,
            owner,
            generation,
            reachable: true,
            scratch,
            parameters,
            accept: None,
            slots,
            labels,
            instance,
        }
    }

    /// The index that the next node gets.
    pub fn here(&self) -> usize {
        self.instance.nodes.len()
    }

    pub fn push(&mut self, node: Node) {
        if !self.reachable {
            return;
        }
        if let Op::Jump { target } | Op::Unless { target, .. } = node.op {
            self.labels[target].1 = true;
        }
        self.reachable =
            !matches!(node.op, Op::Jump { .. } | Op::Return { .. } | Op::Halt { .. } | Op::Stuck { .. });
        self.instance.nodes.push(node);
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
        self.labels[label.0].0 = self.here();
        self.reachable |= self.labels[label.0].1;
    }

    /// The scratch tapes in use, without the locals.
    pub fn scratch_tapes(&self) -> impl Iterator<Item = &InUse> {
        self.scratch.iter().filter(|tape| !tape.is_local)
    }

    /// The next variable gets this slot.
    pub fn slots_in_use(&self) -> Slot {
        self.slots.len()
    }

    pub fn add_variable(&mut self, variable: Variable) {
        self.slots.push(self.instance.variables.len());
        self.instance.variables.push(variable);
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
