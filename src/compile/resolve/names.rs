//! What the names of a module mean.

use std::collections::BTreeMap;
use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::compile::modules::{ItemId, ModuleId, Modules, Place};
use crate::syntax::ast::{self, ItemKind, Span, TypeKind};

/// Words that are types unless a record has the name.
pub const BUILT_IN_TYPES: [&str; 10] =
    ["nat", "int", "ruler", "word", "bits", "complex", "list", "start", "inside", "end"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Meaning {
    Module(ModuleId),
    Item(ItemId),
    /// A parameter, tape or variable, by the place of its name in its declaration.
    Local(Place),
    /// The n-th part of a record.
    Part(ItemId, usize),
    /// The n-th procedure of a record, or of an interface for records.
    Method(ItemId, usize),
    /// `self`, in a procedure of this record.
    Receiver(ItemId),
    /// The built-in `bit`.
    Bit,
    /// An error has been reported, here or at the declaration.
    Unknown,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LocalKind {
    Tape,
    /// Of this record type, or with this interface.
    Record(ItemId),
    Value,
    Variable,
    Procedure,
    Block,
    Unknown,
}

#[derive(Debug, Clone)]
pub struct Local {
    pub name: Span,
    pub kind: LocalKind,
    /// Where the name can be used.
    pub scope: Span,
    /// What a warning calls it if it is never used. `None` if that is in order.
    pub role: Option<&'static str>,
}

#[derive(Debug, Default)]
pub struct Names {
    /// What each top-level name means, and where it is declared or imported.
    pub top: FxHashMap<String, (Meaning, Span)>,
    /// Each use of a name, by where it starts.
    pub uses: BTreeMap<usize, (Span, Meaning)>,
    /// Each local declaration, by where its name starts.
    pub locals: BTreeMap<usize, Local>,
}

/// The names of each module.
#[derive(Clone, Default)]
pub struct Resolution(Vec<Arc<Names>>);

impl Names {
    /// `None` for a name that is no use of a declaration, such as `nat` in a type.
    pub fn get(&self, name: &ast::Name) -> Option<Meaning> {
        self.uses.get(&name.span.start).map(|&(_, meaning)| meaning)
    }

    pub fn meaning(&self, path: &ast::Path) -> Meaning {
        self.get(path.last()).unwrap_or(Meaning::Unknown)
    }

    /// Whether the name of a type is one of [`BUILT_IN_TYPES`], and not a record's.
    pub fn is_built_in(&self, path: &ast::Path) -> bool {
        matches!(&path.names[..], [name] if BUILT_IN_TYPES.contains(&name.text.as_str()) && self.get(name).is_none())
    }

    /// The record, or the interface for records, that a type names.
    pub fn record(&self, modules: &Modules, kind: &ast::Type) -> Option<ItemId> {
        match &kind.kind {
            TypeKind::Named(path, _) => match self.meaning(path) {
                Meaning::Item(item) if is_record(modules, item) => Some(item),
                _ => None,
            },
            _ => None,
        }
    }

    /// One of the module's own items, not an import. Its machine is one, unless another has that name.
    pub fn item(&self, modules: &Modules, module: ModuleId, name: &str) -> Option<ItemId> {
        match self.top.get(name) {
            Some(&(Meaning::Item(item), _)) if item.module == module => Some(item),
            _ => modules.machine(module).filter(|&machine| modules.name(machine) == name),
        }
    }
}

impl Resolution {
    pub fn push(&mut self, names: Names) {
        self.0.push(Arc::new(names));
    }

    pub fn keep(&mut self, count: usize) {
        self.0.truncate(count);
    }
}

impl Index<ModuleId> for Resolution {
    type Output = Names;

    fn index(&self, id: ModuleId) -> &Names {
        &self.0[id.index()]
    }
}

impl Meaning {
    /// The name in the declaration. A module has no such name.
    pub fn declaration(self, modules: &Modules) -> Option<Place> {
        match self {
            Meaning::Local(place) => Some(place),
            Meaning::Item(item) | Meaning::Receiver(item) => {
                Some(item.module.at(modules.item(item).name.span))
            }
            Meaning::Part(item, index) => Some(item.module.at(parts(modules, item)[index].name.span)),
            Meaning::Method(item, index) => Some(item.module.at(methods(modules, item)[index].0.name.span)),
            Meaning::Module(_) | Meaning::Bit | Meaning::Unknown => None,
        }
    }
}

pub fn is_record(modules: &Modules, item: ItemId) -> bool {
    matches!(modules.item(item).kind, ItemKind::Record(_) | ItemKind::RecordInterface(_))
}

pub fn parts(modules: &Modules, item: ItemId) -> &[ast::Parameter] {
    match &modules.item(item).kind {
        ItemKind::Record(record) => &record.fields,
        _ => &[],
    }
}

/// The procedures of a record or of an interface for records, and whether each is public.
pub fn methods(modules: &Modules, item: ItemId) -> Vec<(&ast::Header, bool)> {
    match &modules.item(item).kind {
        ItemKind::Record(record) => {
            record.methods.iter().map(|method| (&method.header, method.public)).collect()
        }
        ItemKind::RecordInterface(headers) => headers.iter().map(|header| (header, true)).collect(),
        _ => Vec::new(),
    }
}
