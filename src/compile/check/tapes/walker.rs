//! The state of the walk through a procedure.

use rustc_hash::FxHashMap;

use super::facts::Fact;
use super::summary::Summaries;
use crate::compile::modules::{ModuleId, Modules, Place};
use crate::compile::tree::{Leaf, Parameter, Trees};
use crate::error::Diagnostic;
use crate::machine::{TapeId, TapeState, TapeType};
use crate::syntax::ast::Span;

/// The statements to visit in one module, each counted with its tapes. Loops are walked several times,
/// so deep nests could take long; what is left then gets no warnings.
const MAX_WORK: usize = 20_000_000;

/// What is certain at one point. `None` where control cannot get.
pub type State<'a> = Option<Facts<'a>>;

#[derive(Clone, PartialEq)]
pub struct Facts<'a> {
    pub tapes: Vec<Fact<'a>>,
    /// It changes when control enters a branch, or passes one that may have left.
    pub path: usize,
}

pub struct Finding {
    /// The same whenever the walk finds it again.
    pub key: (Span, TapeId),
    /// Where on the way it was found. `None` if it counts only when it is found on every round of a loop.
    pub path: Option<usize>,
    pub warning: Diagnostic,
}

/// One tape of a call.
pub struct Given<'a> {
    /// What the callee declares of it.
    pub leaf: Leaf<'a>,
    /// The caller's name for it, and the argument that it came in.
    pub name: String,
    pub span: Span,
    /// What `as` says that it is.
    pub meant: Option<&'a TapeState>,
}

/// The states in which control leaves the body of a loop early.
#[derive(Default)]
pub struct Jumps<'a> {
    pub breaks: State<'a>,
    pub continues: State<'a>,
}

/// A procedure, a block or a machine, with what it promises of its tapes.
#[derive(Default)]
pub struct Promises<'a> {
    pub name: String,
    pub tapes: Vec<Leaf<'a>>,
    pub is_machine: bool,
}

pub struct Walker<'a> {
    pub modules: &'a Modules,
    pub trees: &'a Trees,
    pub module: ModuleId,
    pub summaries: Summaries<'a>,
    pub now: State<'a>,
    pub found: Vec<Finding>,
    pub jumps: Jumps<'a>,
    /// How many `return`s have been reached.
    pub returns: usize,
    pub promises: Promises<'a>,
    /// What scratch tapes and outputs are declared to be for.
    pub purposes: FxHashMap<TapeId, (&'a TapeType, Span)>,
    /// The tapes of each block parameter.
    pub blocks: FxHashMap<Place, &'a [Parameter]>,
    paths: usize,
    work: usize,
}

impl<'a> Facts<'a> {
    pub fn get(&self, tape: TapeId) -> Fact<'a> {
        self.tapes.get(tape.index()).copied().unwrap_or_default()
    }

    pub fn set(&mut self, tape: TapeId, fact: Fact<'a>) {
        if self.tapes.len() <= tape.index() {
            self.tapes.resize(tape.index() + 1, Fact::default());
        }
        self.tapes[tape.index()] = fact;
    }

    pub fn merge(mut self, other: Facts<'a>, merge: impl Fn(Fact<'a>, Fact<'a>) -> Fact<'a>) -> Facts<'a> {
        self.tapes = self.tapes.iter().zip(other.tapes).map(|(&a, b)| merge(a, b)).collect();
        self
    }
}

pub fn join<'a>(a: State<'a>, b: State<'a>) -> State<'a> {
    match (a, b) {
        (Some(a), Some(b)) => Some(a.merge(b, Fact::join)),
        (a, b) => a.or(b),
    }
}

impl<'a> Walker<'a> {
    pub fn new(modules: &'a Modules, trees: &'a Trees, module: ModuleId) -> Walker<'a> {
        let (found, jumps, promises, purposes, blocks) = Default::default();
        let summaries = Summaries::new(trees);
        Walker {
            modules,
            trees,
            module,
            summaries,
            now: None,
            found,
            jumps,
            returns: 0,
            promises,
            purposes,
            blocks,
            paths: 0,
            work: 0,
        }
    }

    pub fn fact(&self, tape: TapeId) -> Fact<'a> {
        self.now.as_ref().map(|now| now.get(tape)).unwrap_or_default()
    }

    /// As `fact`, but nothing if it rests on a proviso that a branch may have tested since.
    pub fn certain(&self, tape: TapeId) -> Fact<'a> {
        Some(self.fact(tape))
            .filter(|fact| fact.proviso.is_none_or(|proviso| Some(proviso.path) == self.path()))
            .unwrap_or_default()
    }

    pub fn set(&mut self, tape: TapeId, fact: Fact<'a>) {
        self.now.iter_mut().for_each(|now| now.set(tape, fact));
    }

    pub fn path(&self) -> Option<usize> {
        self.now.as_ref().map(|now| now.path)
    }

    pub fn new_path(&mut self) -> usize {
        self.paths += 1;
        self.paths
    }

    pub fn go_on(&mut self, state: State<'a>, path: usize) {
        self.now = state.map(|facts| Facts { path, ..facts });
    }

    /// Counts a statement, and says whether there is time for it.
    pub fn spend(&mut self) -> bool {
        self.work += 8 + self.now.as_ref().map_or(0, |now| now.tapes.len());
        !self.is_exhausted()
    }

    pub fn is_exhausted(&self) -> bool {
        self.work > MAX_WORK
    }
}
