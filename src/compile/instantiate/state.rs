//! The state of instantiating, and the ways to write nodes and to note where they came from.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::code::{Code, Label};
use super::entity::{Callee, Choice, Entity, Env, Static, Tapes, Target};
use crate::compile::faults::Fault;
use crate::compile::flow::{Expr, Flow, Kind, MAX_VARIABLES, Node, Op, Owner, Slot, Tape, Variable};
use crate::compile::modules::{ModuleId, Modules, Place};
use crate::compile::tree::{Plug, Routine, Trees, Wiring};
use crate::error::{Error, Result};
use crate::machine::{Contract, File, FrameId, Probe, Site, SiteId, TapeId};
use crate::numbered::Numbered;
use crate::syntax::ast::Span;

/// Statements and expressions, counted once for each expansion.
const MAX_WORK: usize = 2_000_000;
/// Statements and expressions inside one another, through inline calls. It bounds the stack.
const MAX_DEPTH: usize = 2_000;

pub struct Instantiator<'a> {
    pub modules: &'a Modules,
    pub trees: &'a Trees,
    pub plugs: &'a [Plug],
    /// Whether to keep assertions, probes and contracts.
    pub checked: bool,
    pub flow: Flow,
    pub catalog: Catalog<'a>,
    /// The instance being written.
    pub code: Code,
    pub env: Env<'a>,
    pub work: usize,
    depth: usize,
}

/// What has been made so far, so that it is made once, and what is still to do.
#[derive(Default)]
pub struct Catalog<'a> {
    pub targets: Numbered<Target>,
    pub owners: FxHashMap<OwnerKey, Owner>,
    pub instances: FxHashMap<(Owner, Vec<Tapes>), usize>,
    pub pending: VecDeque<Pending<'a>>,
    pub tapes: FxHashMap<Tape, TapeId>,
    /// The machine's own parameters so far, which a choice may mention.
    pub parameters: Vec<(Place, Entity<'a>)>,
    pub contracts: FxHashMap<OwnerKey, Option<Arc<Contract>>>,
    pub givens: Numbered<GivenKey>,
    pub references: Numbered<Routine>,
    pub savings: Vec<Saving>,
    /// The owners that are machines called as procedures, and the tape that follows each of their own.
    pub guests: Vec<Owner>,
    pub shadows: FxHashMap<TapeId, TapeId>,
    /// Each `accept` that halts, with its owner.
    pub accepts: Vec<(Owner, Place)>,
    files: FxHashMap<ModuleId, usize>,
    sites: FxHashMap<(FrameId, u32, Vec<TapeId>), SiteId>,
}

/// A routine, its compile-time arguments, and the types of its tapes and records.
#[derive(PartialEq, Eq, Hash)]
pub struct OwnerKey(Routine, Vec<Static>, Option<Wiring>, Vec<Tapes>);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum GivenKey {
    Choice(Choice),
    /// The type of a record, and the name of one of its procedures.
    Method(Tapes, String),
    /// Each block that is passed has a number of its own.
    Closure(usize),
}

/// An instance that is called, and not yet written.
pub struct Pending<'a> {
    pub code: Code,
    pub callee: Callee<'a>,
    pub arguments: Vec<Entity<'a>>,
}

/// Steps that put a local aside or bring it back, which are needed only if the call turns out to be recursive.
pub struct Saving {
    pub instance: usize,
    /// The test that skips them.
    pub node: usize,
    pub callee: Owner,
    /// Whose local it is.
    pub holder: Owner,
}

impl OwnerKey {
    pub fn new(callee: &Callee<'_>, arguments: &[Entity<'_>]) -> OwnerKey {
        let tapes = callee.env.receiver.iter().chain(arguments.iter().filter_map(Entity::tapes));
        OwnerKey(
            callee.routine,
            callee.statics.clone(),
            callee.wiring.clone(),
            tapes.map(Tapes::erased).collect(),
        )
    }
}

impl<'a> Instantiator<'a> {
    pub fn new(
        modules: &'a Modules,
        trees: &'a Trees,
        module: ModuleId,
        plugs: &'a [Plug],
        checked: bool,
    ) -> Self {
        let (flow, catalog) = Default::default();
        let (code, env) = (Code::new(0, 0, 0), Env::new(module));
        Instantiator { modules, trees, plugs, checked, flow, catalog, code, env, work: 0, depth: 0 }
    }

    pub fn place(&self, span: Span) -> Place {
        self.env.module.at(span)
    }

    pub fn quote(&self, span: Span) -> String {
        self.modules.quote(self.place(span))
    }

    pub fn fail(&self, fault: Fault, span: Span) -> Error {
        fault.at(self.modules, self.place(span)).into()
    }

    pub fn exceed(&self, title: String, span: Span, hint: &str) -> Error {
        Fault::new(title, hint).at(self.modules, self.place(span)).into_limit()
    }

    /// Runs one level of the walk, within the limits on its depth and its total size.
    pub fn descend<T>(&mut self, span: Span, walk: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.work += 1 + self.env.bindings.len() / 256;
        if self.work > MAX_WORK {
            let title = format!("the program expands past the limit of {MAX_WORK} statements and terms");
            return Err(self.exceed(
                title,
                span,
                "drop `inline` from procedures that are called in many places",
            ));
        }
        if self.depth == MAX_DEPTH {
            let title: String = format!("definitions nest deeper than the limit of {MAX_DEPTH}");
            return Err(self.exceed(title, span, "is something defined in terms of itself?"));
        }
        self.depth += 1;
        let result: Result<T> = walk(self);
        self.depth -= 1;
        result
    }

    /// Runs `walk` with names meaning what they do in `env`, which keeps what it declares.
    pub fn within<T>(&mut self, env: &mut Env<'a>, walk: impl FnOnce(&mut Self) -> T) -> T {
        std::mem::swap(&mut self.env, env);
        let result: T = walk(self);
        std::mem::swap(&mut self.env, env);
        result
    }

    pub fn emit(&mut self, op: Op, span: Span) {
        self.code.push(Node { op, place: self.place(span), frame: self.env.frame });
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

    /// Repeats what `body` writes as long as `test` holds.
    pub fn repeat_while(&mut self, test: Expr, span: Span, body: impl FnOnce(&mut Self)) {
        let (top, end) = (self.code.label(), self.code.label());
        self.code.bind(top);
        self.jump_unless(test, end, span);
        body(self);
        self.jump(top, span);
        self.code.bind(end);
    }

    pub fn probe(&mut self, probe: Probe, span: Span) {
        if self.checked {
            self.emit(Op::Probe(probe), span);
        }
    }

    /// A new variable, which messages call `name`.
    pub fn slot(&mut self, name: &str, kind: Kind, span: Span) -> Result<Slot> {
        let (slot, start) = (self.code.slots_in_use(), self.code.here());
        if slot == MAX_VARIABLES {
            let title: String =
                format!("more than the limit of {MAX_VARIABLES} finite variables are in scope");
            return Err(self.exceed(title, span, "declare each in the smallest block that needs it"));
        }
        self.code.add_variable(Variable {
            name: name.to_owned(),
            kind,
            place: self.place(span),
            slot,
            nodes: start..start,
        });
        Ok(slot)
    }

    pub fn site(&mut self, span: Span) -> SiteId {
        let (module, in_scope) = (&self.modules[self.env.module], &self.env.scratch);
        let (frame, line) = (self.env.frame, module.file.line_of(span.start) as u32);
        // Sites repeat these names, so they count towards the size of the program.
        self.work += in_scope.len() / 4;
        let places = &mut self.flow.places;
        let file: usize = *self.catalog.files.entry(self.env.module).or_insert_with(|| {
            places.files.push(File { name: module.name.clone(), source: Some(module.file.clone()) });
            places.files.len() - 1
        });
        let key = (frame, line, in_scope.iter().map(|named| named.tape).collect());
        *self.catalog.sites.entry(key).or_insert_with(|| {
            let mut site = Site::new(
                frame,
                file,
                line,
                in_scope.iter().map(|named| (named.name.to_string(), named.tape)).collect(),
            );
            if self.checked {
                site.types =
                    in_scope.iter().filter_map(|named| Some((named.tape, named.kind?.clone()))).collect();
            }
            places.sites.push(site);
            SiteId::new(places.sites.len() - 1)
        })
    }
}
