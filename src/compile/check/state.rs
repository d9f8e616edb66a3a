//! The state of checking one module, and the ways to report an error.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::entity::{Constant, Entity, Slot};
use crate::compile::modules::{ItemId, ModuleId, Modules, Place};
use crate::compile::resolve::{Meaning, Names, Resolution};
use crate::compile::tree::{Tapes, Trees};
use crate::error::{Diagnostic, Problems};
use crate::syntax::ast::{self, Span};

/// Something was wrong, and it has been reported.
#[derive(Debug, Clone, Copy)]
pub struct Failed;

pub type Checked<T> = Result<T, Failed>;

pub struct Checker<'a> {
    pub modules: &'a Modules,
    pub resolution: &'a Resolution,
    /// While this module's declarations are being checked, it has only those of earlier modules.
    pub trees: &'a Trees,
    pub module: ModuleId,
    pub problems: &'a mut Problems,
    /// By the index of the item. `None` while it is being worked out.
    pub constants: FxHashMap<usize, Option<Checked<Constant>>>,
    /// The tapes and the records within each record, likewise.
    pub record_sizes: FxHashMap<ItemId, Option<Checked<(usize, usize)>>>,
    /// How many of those are being worked out, one within another.
    pub depth: usize,
    pub body: Body<'a>,
    /// A name that was used and had no entity. Mostly its declaration had an error, which is enough.
    out_of_reach: Cell<Option<Place>>,
}

/// Where checking has got to in one declaration.
pub struct Body<'a> {
    /// A name whose declaration had an error has none, so that its uses add no errors.
    pub entities: FxHashMap<Place, Entity<'a>>,
    pub receiver: Option<Tapes>,
    /// The tapes in scope are numbered up to this.
    pub tapes: usize,
    /// Whether control can get here. If not, a constant may be out of range.
    pub reachable: bool,
    pub exits: Exits,
}

/// What `return`, `break` and `continue` can leave.
#[derive(Clone, Default)]
pub struct Exits {
    /// In a procedure: its result, if it has one.
    pub result: Option<Option<Slot>>,
    /// In a loop: whether a `break` can be reached.
    pub breaks: Option<bool>,
    pub in_block_argument: bool,
}

impl Default for Body<'_> {
    fn default() -> Self {
        Body {
            entities: FxHashMap::default(),
            receiver: None,
            tapes: 0,
            reachable: true,
            exits: Exits::default(),
        }
    }
}

impl<'a> Checker<'a> {
    pub fn new(
        modules: &'a Modules,
        resolution: &'a Resolution,
        trees: &'a Trees,
        module: ModuleId,
        problems: &'a mut Problems,
    ) -> Checker<'a> {
        let (constants, record_sizes, body, out_of_reach) = Default::default();
        Checker {
            modules,
            resolution,
            trees,
            module,
            problems,
            constants,
            record_sizes,
            depth: 0,
            body,
            out_of_reach,
        }
    }

    pub fn names(&self) -> &'a Names {
        &self.resolution[self.module]
    }

    pub fn place(&self, span: Span) -> Place {
        self.module.at(span)
    }

    pub fn quote(&self, span: Span) -> String {
        self.modules.quote(self.place(span))
    }

    pub fn declare(&mut self, name: Place, entity: Entity<'a>) {
        self.body.entities.insert(name, entity);
    }

    pub fn entity(&self, name: Place) -> Checked<Entity<'a>> {
        self.body.entities.get(&name).cloned().ok_or_else(|| self.miss(name))
    }

    fn miss(&self, name: Place) -> Failed {
        self.out_of_reach.set(Some(name));
        Failed
    }

    /// A header or a reference can name a tape that is in scope but has no value there. Nothing may
    /// fail without a word, so this is reported if nothing else has been.
    pub fn explain_misses(&mut self) {
        if let Some(name) = self.out_of_reach.take().filter(|_| self.problems.count == 0) {
            let title: String = format!("`{}` is mentioned where it has no value", self.modules.quote(name));
            let hint: &str =
                "a pattern, a range, a default or a reference cannot depend on tapes or on other parameters";
            self.report(self.modules.error(title, name, "").hint(hint));
        }
    }

    pub fn meaning(&self, path: &ast::Path) -> Checked<Meaning> {
        Some(self.names().meaning(path)).filter(|&meaning| meaning != Meaning::Unknown).ok_or(Failed)
    }

    pub fn error(&self, title: impl Into<String>, span: Span) -> Diagnostic {
        self.modules.error(title, self.place(span), "")
    }

    pub fn report(&mut self, error: Diagnostic) -> Failed {
        self.problems.error(error);
        Failed
    }

    pub fn fail(&mut self, title: impl Into<String>, span: Span, hint: impl Into<String>) -> Failed {
        self.report(self.error(title, span).hint(hint))
    }

    pub fn exceed(&mut self, title: impl Into<String>, span: Span, hint: &str) -> Failed {
        self.problems.add(self.error(title, span).hint(hint).into_limit());
        Failed
    }

    /// Reports that a path is not what is `wanted`.
    pub fn mismatch(&mut self, wanted: &str, path: &ast::Path) -> Failed {
        match self.describe(path) {
            Ok(found) => self.report(self.unexpected(wanted, &found, path.span)),
            Err(failed) => failed,
        }
    }

    pub fn unexpected(&self, wanted: &str, found: &str, span: Span) -> Diagnostic {
        self.error(format!("expected {wanted}, but `{}` is {found}", self.quote(span)), span)
    }

    pub fn describe(&self, path: &ast::Path) -> Checked<String> {
        let words: &str = match self.meaning(path)? {
            Meaning::Module(_) => "a module",
            Meaning::Item(item) => self.modules.item(item).kind.in_words(),
            Meaning::Method(..) => "a procedure of a record",
            Meaning::Bit | Meaning::Unknown => "built in",
            Meaning::Part(..) | Meaning::Receiver(_) => {
                return self
                    .named_tapes(&path.names)
                    .map(|(_, tapes)| self.describe_tapes(&tapes))
                    .ok_or_else(|| self.miss(self.place(path.span)));
            }
            Meaning::Local(name) => match self.entity(name)? {
                Entity::Tapes(tapes) => return Ok(self.describe_tapes(&tapes)),
                Entity::Value(kind, _) => kind.in_words(),
                Entity::Variable(_) => "a finite variable",
                Entity::Procedure(_) => "a procedure",
                Entity::Block(_) => "a block",
            },
        };
        Ok(words.to_owned())
    }

    pub fn describe_tapes(&self, tapes: &Tapes) -> String {
        match tapes {
            Tapes::One(_) => "a tape".to_owned(),
            Tapes::Record(record) => format!("a `{}` record", self.modules.name(record.item)),
        }
    }
}

/// As `collect`, but it goes on after an error, so that the later parts are checked too.
pub fn all<T>(parts: impl IntoIterator<Item = Checked<T>>) -> Checked<Vec<T>> {
    parts.into_iter().collect::<Vec<Checked<T>>>().into_iter().collect()
}
