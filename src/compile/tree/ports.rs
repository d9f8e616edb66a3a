//! A machine's signature, and how its inputs and outputs become a procedure's parameters.

use num_bigint::BigUint;

use crate::formula::Formula;
use crate::machine::{Condition, TapeType};
use crate::syntax::ast::Span;

#[derive(Debug, Default)]
pub struct Ports {
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    pub requirements: Vec<Condition>,
    pub assumptions: Vec<Condition>,
}

#[derive(Debug)]
pub struct Port {
    pub name: String,
    pub span: Span,
    /// Which of the machine's tapes it is on: first the inputs', then those of the other outputs.
    pub tape: usize,
    pub kind: TapeType,
    pub default: Option<Formula>,
}

/// For each tape of a machine, the argument that it stands for. `None` is an input at its default.
pub type Wiring = Vec<Option<usize>>;

impl Port {
    /// Its default, if that is a number whatever the other inputs are.
    pub fn fixed_default(&self) -> Option<BigUint> {
        self.default.as_ref()?.exact(|_| None).ok()?.try_into().ok()
    }
}

impl Ports {
    /// One for each tape.
    pub fn tapes(&self) -> impl Iterator<Item = &Port> {
        self.inputs.iter().chain(self.outputs.iter().filter(|port| port.tape >= self.inputs.len()))
    }

    /// For a call with this many arguments: all the tapes in order, or all but the inputs with fixed defaults.
    pub fn wire_in_order(&self, arguments: usize) -> Option<Wiring> {
        let all: bool = self.tapes().count() == arguments;
        let mut next = 0..;
        let wire = |port: &Port| if all || port.fixed_default().is_none() { next.next() } else { None };
        let wiring: Wiring = self.tapes().map(wire).collect();
        (wiring.iter().flatten().count() == arguments).then_some(wiring)
    }

    /// For an interface with these parameters: by name if it can be done, and otherwise in order.
    /// `results` are those that must not be left over.
    pub fn wire(&self, parameters: &[&str], results: &[&str]) -> Option<Wiring> {
        let by_name = |port: &Port| match parameters.iter().position(|&name| name == port.name) {
            None => port.fixed_default().map(|_| None),
            found => Some(found),
        };
        let has_results: bool = results.iter().all(|&name| self.outputs.iter().any(|port| port.name == name));
        let wiring: Option<Wiring> = self.tapes().map(by_name).collect();
        wiring.filter(|_| has_results).or_else(|| self.wire_in_order(parameters.len()))
    }
}
