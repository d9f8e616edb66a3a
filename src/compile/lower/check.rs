//! Checks every declaration by itself, so that a mistake is found whether or not it is used.

use std::rc::Rc;

use super::code::Code;
use super::entity::{Domain, Entity, Env, RecordValue, Static, Value};
use super::procedures::Callee;
use super::{Lowered, Lowerer, Mode};
use crate::compile::flow::{Expr, Slot};
use crate::compile::load::{Definition, ItemId, Module, ModuleId, Modules, Place};
use crate::error::{Diagnostic, Result};
use crate::machine::{TapeId, Type};
use crate::syntax::ast::{self, ItemKind, ParameterKind, Span};

/// Checks all but the first `skipped` modules, and returns the warnings. The bundled library is
/// left out, as its own tests check it.
pub fn check(modules: &Modules, skipped: usize) -> Result<Vec<Diagnostic>> {
    let mut warnings: Vec<Diagnostic> = Vec::new();
    for id in modules.ids().skip(skipped).filter(|&id| modules[id].root.is_some()) {
        let mut lowerer: Lowerer<'_> = Lowerer::new(modules, id, Mode::Check);
        lowerer.module(id);
        lowerer.verdict()?;
        warnings.append(&mut lowerer.warnings);
        warnings.extend(lowerer.unused(id));
    }
    Ok(warnings)
}

impl<'a> Lowerer<'a> {
    fn module(&mut self, id: ModuleId) {
        let module: &'a Module = &self.modules[id];
        for (index, item) in module.ast.items.iter().enumerate() {
            (self.env, self.code) = (Env::new(id), Code::new(0, 0));
            let _ = self.item(ItemId { module: id, index }, item);
        }
        for machine in &module.ast.machines {
            (self.env, self.code) = (Env::new(id), Code::new(0, 0));
            self.may_be_unused(&machine.generics);
            let _ = self.machine(machine, &[]);
        }
        self.errors.sort_by_key(|error| error.labels.first().map(|label| label.range.start));
    }

    fn item(&mut self, id: ItemId, item: &'a ast::Item) -> Lowered<()> {
        match &item.kind {
            ItemKind::Symbols(_) => self.named_symbols(id).map(drop),
            ItemKind::Record(record) => self.record_declaration(id, record),
            ItemKind::RecordInterface(headers) => headers.iter().try_for_each(|header| self.model(header)),
            ItemKind::ProcInterface(header, computes) => {
                self.model(header)?;
                computes.iter().try_for_each(|computes| self.computes(header, computes).map(drop))
            }
            ItemKind::Proc(procedure) => {
                if let Some(path) = &procedure.conforms {
                    let interface: Lowered<ItemId> = self.proc_interface(path);
                    let _ = interface
                        .and_then(|interface| self.require_shape(id, interface, self.place(item.name.span)));
                }
                let statics: Vec<Static> = self.placeholder_statics(&procedure.generics)?;
                let (header, env): (&'a ast::Header, Env<'a>) = (&procedure.header, self.env.clone());
                self.procedure(Callee {
                    item: id,
                    method: None,
                    statics,
                    header,
                    procedure: Some(procedure),
                    env,
                })
            }
        }
    }

    fn record_declaration(&mut self, id: ItemId, record: &'a ast::Record) -> Lowered<()> {
        let place: Place = self.place(self.modules.item(id).name.span);
        self.may_be_unused(&record.generics);
        for field in &record.fields {
            if matches!(field.kind, ParameterKind::Finite(_) | ParameterKind::Block(_)) {
                let hint: &str =
                    "pass finite values to its procedures, and make fixed numbers compile-time parameters";
                return Err(self.fail("a record holds only tapes and other records", field.name.span, hint));
            }
            self.declare(&field.name, Entity::Unknown, None);
        }
        record.methods.iter().for_each(|method| self.declare(&method.header.name, Entity::Unknown, None));
        self.env.bindings.clear();
        if let Some(path) = &record.conforms {
            let interface: ItemId = self.record_type(path)?;
            let _ = self.require_shape(id, interface, place);
        }
        for index in 0..record.methods.len() {
            self.code = Code::new(0, 0);
            let receiver: Rc<RecordValue> = self.fresh_value(id, place, false)?;
            let _ = self.method(receiver, index, None).and_then(|callee| self.procedure(callee));
        }
        self.fresh_value(id, place, false).map(drop)
    }

    /// Checks a header that has no body.
    fn model(&mut self, header: &'a ast::Header) -> Lowered<()> {
        self.placeholders(header, false)?;
        header.parameters.iter().for_each(|parameter| self.declare(&parameter.name, Entity::Unknown, None));
        self.env.bindings.clear();
        self.result_domain(header).map(drop)
    }

    fn procedure(&mut self, callee: Callee<'a>) -> Lowered<()> {
        let Some(procedure) = callee.procedure else { return Ok(()) };
        self.env = callee.env.clone();
        self.may_be_unused(&procedure.generics);
        let arguments: Vec<Entity<'a>> = self.placeholders(callee.header, procedure.inline)?;
        let result: Option<(Slot, Domain)> = self.result_slot(callee.header)?;
        self.body(&callee, arguments, result, None)
    }

    fn placeholders(&mut self, header: &'a ast::Header, is_inline: bool) -> Lowered<Vec<Entity<'a>>> {
        let placeholder = |parameter: &'a ast::Parameter| match &parameter.kind {
            ParameterKind::Finite(_) | ParameterKind::Block(_) if parameter.moving => {
                Err(self.fail("only a tape has a head to move", parameter.name.span, "remove `moving`"))
            }
            ParameterKind::Finite(finite) => {
                Ok(Entity::Value(Value { expr: Expr::Var(0), kind: self.domain(finite)?.kind }))
            }
            ParameterKind::Block(tapes) if is_inline => Ok(Entity::Block(None, *tapes)),
            ParameterKind::Block(_) => Err(self.fail(
                "only an inline procedure can take a block",
                parameter.name.span,
                "write `inline proc`",
            )),
            ParameterKind::Tape | ParameterKind::Record(_) => {
                self.placeholder(parameter).map(Entity::Operand)
            }
        };
        header.parameters.iter().map(placeholder).collect()
    }

    fn may_be_unused(&mut self, generics: &[ast::Generic]) {
        for generic in generics {
            self.declared.push((self.place(generic.name.span), "compile-time parameter"));
        }
    }

    /// In a test or a `require`, `x == 0` is about a whole number. In code it is about one cell.
    pub fn warn_of_whole_number(&mut self, cell: &Expr, tape: Span, digit: &ast::Expr) {
        let is_number = |id: &TapeId| {
            self.flow.signature.inputs.iter().any(|port| port.tape == *id && port.kind == Type::Nat)
        };
        let (Expr::Read(id), ast::ExprKind::Number(value @ 0..=1)) = (cell, &digit.kind) else { return };
        if self.mode == Mode::Check && is_number(id) {
            let name: String = self.quote(tape);
            let warning: Diagnostic =
                Diagnostic::warning(format!("this looks only at the cell under the head of `{name}`"))
                    .hint(format!("for the whole number, write `nat.is_digit({name}, {value})`"))
                    .hint(format!(
                        "if one cell is meant, write `{name} is {value}` or `{name} is not {value}`"
                    ));
            self.warnings.push(self.modules.label(warning, self.place(tape.to(digit.span)), ""));
        }
    }

    fn unused(&mut self, id: ModuleId) -> Vec<Diagnostic> {
        for &(definition, span) in self.modules[id].names.values() {
            let word: &'static str = match definition {
                Definition::Item(item) if item.module == id => match self.modules.item(item) {
                    ast::Item { public: true, .. } => continue,
                    // `--with` can choose it.
                    ast::Item { kind: ItemKind::Proc(procedure), .. } if procedure.conforms.is_some() => {
                        continue;
                    }
                    ast::Item { kind: ItemKind::Proc(_), .. } => "procedure",
                    _ => "declaration",
                },
                _ => "import",
            };
            self.declared.push((Place { module: id, span }, word));
        }
        self.declared.sort_unstable();
        self.declared.dedup();
        let unused =
            self.declared.iter().filter(|(place, _)| place.module == id && !self.used.contains(place));
        let warning = |&(place, word): &(Place, &str)| -> Option<Diagnostic> {
            let name: &str = Some(self.modules.text(place)).filter(|name| !name.starts_with('_'))?;
            let hint: String = if word == "import" {
                "remove it".to_owned()
            } else {
                format!("remove it, or call it `_{name}`")
            };
            Some(
                self.modules
                    .label(Diagnostic::warning(format!("the {word} `{name}` is never used")), place, "")
                    .hint(hint),
            )
        };
        unused.filter_map(warning).take(super::MAX_ERRORS).collect()
    }
}
