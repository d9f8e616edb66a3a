//! From syntax trees to the flow graph.
//!
//! One walk serves twice. `check` runs it over every procedure with placeholders for arguments and
//! keeps only the messages. `instantiate` runs it from the machine down with real arguments.

mod arguments;
mod calls;
mod check;
mod code;
mod entity;
mod expressions;
mod generics;
mod machine;
mod names;
mod procedures;
mod scratch;
mod shapes;
mod signature;
mod statements;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::{Flow, Owner, Tape};
use super::load::{ModuleId, Modules, Place, Plug};
use super::symbols::Alphabet;
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::machine::{FrameId, Places, Signature, SiteId, TapeId};
use crate::syntax::ast::Span;
pub use check::check;
use code::Code;
use entity::{Env, Operand, Target};
use procedures::{OwnerKey, Pending};
pub use signature::{formula, formula_names};

/// More errors than this are not read.
const MAX_ERRORS: usize = 20;
/// Statements and expressions, counted once for each expansion.
const MAX_WORK: usize = 2_000_000;
/// Statements and expressions inside one another, through inline calls. It bounds the stack.
const MAX_DEPTH: usize = 2_000;

/// Something was wrong, and a message about it has been kept.
#[derive(Debug)]
struct Failed;

type Lowered<T> = std::result::Result<T, Failed>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Callees are checked against their declarations, and not entered.
    Check,
    Compile,
    /// Keeps assertions and probes.
    CompileChecked,
}

struct Lowerer<'a> {
    modules: &'a Modules,
    mode: Mode,
    flow: Flow,
    /// The instance being written.
    code: Code,
    env: Env<'a>,

    errors: Vec<Diagnostic>,
    /// Only checking reads these.
    warnings: Vec<Diagnostic>,
    limit_reached: bool,
    work: usize,
    depth: usize,
    /// Declarations that deserve a warning unless they are used, with the word for each.
    declared: Vec<(Place, &'static str)>,
    used: FxHashSet<Place>,

    targets: Vec<Target>,
    target_ids: FxHashMap<Target, usize>,
    owners: FxHashMap<OwnerKey, Owner>,
    instances: FxHashMap<(Owner, Vec<Operand>), usize>,
    pending: VecDeque<Pending<'a>>,
    tapes: FxHashMap<Tape, TapeId>,
    files: FxHashMap<ModuleId, usize>,
    sites: FxHashMap<(FrameId, u32, Vec<TapeId>), SiteId>,
}

/// The flow graph of `main`'s machine, with its parameters as `plugs` choose them.
pub fn instantiate(modules: &Modules, main: ModuleId, plugs: &[Plug], checked: bool) -> Result<Flow> {
    let Some(machine) = modules[main].ast.machines.first() else {
        return Err(Diagnostic::error(format!("{} has no machine to run", modules[main].file.name))
            .hint("a program needs `machine NAME { ... }`; this file can only be imported")
            .into());
    };
    let mut lowerer: Lowerer<'_> =
        Lowerer::new(modules, main, if checked { Mode::CompileChecked } else { Mode::Compile });
    let _ = lowerer.machine(machine, plugs);
    while let Some(pending) = lowerer.pending.pop_front().filter(|_| lowerer.errors.is_empty()) {
        let _ = lowerer.instance(pending);
    }
    lowerer.verdict()?;
    Ok(lowerer.flow)
}

impl<'a> Lowerer<'a> {
    fn new(modules: &'a Modules, module: ModuleId, mode: Mode) -> Lowerer<'a> {
        let flow: Flow = Flow {
            name: String::new(),
            instances: Vec::new(),
            tapes: Vec::new(),
            calls: Vec::new(),
            control: None,
            alphabet: Alphabet::default(),
            signature: Signature::default(),
            places: Places::default(),
        };
        Lowerer {
            modules,
            mode,
            flow,
            code: Code::new(0, 0),
            env: Env::new(module),
            errors: Vec::new(),
            warnings: Vec::new(),
            limit_reached: false,
            work: 0,
            depth: 0,
            declared: Vec::new(),
            used: FxHashSet::default(),
            targets: Vec::new(),
            target_ids: FxHashMap::default(),
            owners: FxHashMap::default(),
            instances: FxHashMap::default(),
            pending: VecDeque::new(),
            tapes: FxHashMap::default(),
            files: FxHashMap::default(),
            sites: FxHashMap::default(),
        }
    }

    fn verdict(&mut self) -> Result<()> {
        let kind: ErrorKind = if self.limit_reached { ErrorKind::Limit } else { ErrorKind::Invalid };
        if self.errors.is_empty() { Ok(()) } else { Err(Error::new(kind, std::mem::take(&mut self.errors))) }
    }

    fn place(&self, span: Span) -> Place {
        Place { module: self.env.module, span }
    }

    fn text(&self, span: Span) -> &'a str {
        self.modules.text(self.place(span))
    }

    fn error(&self, title: impl Into<String>, span: Span) -> Diagnostic {
        self.modules.error(title, self.place(span), "")
    }

    fn report(&mut self, diagnostic: Diagnostic) -> Failed {
        if !self.gave_up() && !self.errors.contains(&diagnostic) {
            self.errors.push(diagnostic);
        }
        Failed
    }

    fn fail(&mut self, title: impl Into<String>, span: Span, hint: impl Into<String>) -> Failed {
        self.report(self.error(title, span).hint(hint))
    }

    fn exceed(&mut self, title: impl Into<String>, span: Span, hint: &str) -> Failed {
        self.fail(title, span, hint);
        self.limit_reached = true;
        Failed
    }

    fn gave_up(&self) -> bool {
        self.limit_reached || self.errors.len() >= MAX_ERRORS
    }

    /// Runs one level of the walk, within the limits on its depth and its total size.
    fn descend<T>(&mut self, span: Span, walk: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        self.work += 1;
        if self.gave_up() {
            return Err(Failed);
        }
        if self.work > MAX_WORK {
            let title: String =
                format!("the program expands past the limit of {MAX_WORK} statements and terms");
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
        let result: Lowered<T> = walk(self);
        self.depth -= 1;
        result
    }

    /// Runs `walk` with names meaning what they do in `env`, which keeps what it declares.
    fn within<T>(&mut self, env: &mut Env<'a>, walk: impl FnOnce(&mut Self) -> T) -> T {
        std::mem::swap(&mut self.env, env);
        let result: T = walk(self);
        std::mem::swap(&mut self.env, env);
        result
    }
}
