//! Checks what stands for tapes: their names, records that are built of them, and new ones.

use super::entity::Entity;
use super::state::{Checked, Checker, Failed, all};
use crate::compile::faults::{self, Passed};
use crate::compile::flow::{Kind, MAX_TAPES};
use crate::compile::modules::{ItemId, Place};
use crate::compile::resolve::Meaning;
use crate::compile::tree::{Operand, OperandKind, Parameter, ParameterKind, Record, Tapes};
use crate::machine::TapeId;
use crate::syntax::ast::{self, ExprKind, ItemKind, Name, Span};

impl Checker<'_> {
    /// How to get at the tapes that the names of a path stand for, if they do stand for any.
    pub fn named_tapes(&self, names: &[Name]) -> Option<(OperandKind, Tapes)> {
        let mut parts: Vec<usize> = Vec::new();
        let (root, mut tapes): (Option<Place>, &Tapes) = match self.names().get(&names[0])? {
            Meaning::Local(name) => match self.body.entities.get(&name)? {
                Entity::Tapes(tapes) => (Some(name), tapes),
                _ => return None,
            },
            Meaning::Receiver(_) | Meaning::Part(..) => (None, self.body.receiver.as_ref()?),
            _ => return None,
        };
        for (position, name) in names.iter().enumerate() {
            match self.names().get(name)? {
                Meaning::Part(_, index) => {
                    tapes = tapes.parts().get(index)?;
                    parts.push(index);
                }
                _ if position == 0 => {}
                _ => return None,
            }
        }
        Some((OperandKind::Named(root, parts), tapes.clone()))
    }

    pub fn named_operand(&self, names: &[Name]) -> Option<Operand> {
        let (kind, tapes) = self.named_tapes(names)?;
        Some(Operand { kind, tapes, span: names[0].span.to(names[names.len() - 1].span) })
    }

    pub fn tape(&mut self, path: &ast::Path) -> Checked<Operand> {
        match self.named_operand(&path.names) {
            Some(tape @ Operand { tapes: Tapes::One(_), .. }) => Ok(tape),
            _ => Err(self.mismatch("a tape", path)),
        }
    }

    /// The tape or record that `expr` names or builds, if it does either.
    pub fn operand(&mut self, expr: &ast::Expr) -> Checked<Option<Operand>> {
        let ExprKind::Reference(reference) = &expr.kind else { return Ok(None) };
        let operand: Option<Operand> = match (self.meaning(&reference.path)?, &reference.arguments) {
            (Meaning::Item(item), Some(_)) if matches!(self.modules.item(item).kind, ItemKind::Record(_)) => {
                Some(self.build(item, reference)?)
            }
            (_, Some(_)) => None,
            (_, None) => self.named_operand(&reference.path.names),
        };
        if operand.is_some() && reference.arguments.is_none() {
            self.no_statics(reference)?;
        }
        Ok(operand.map(|operand| Operand { span: expr.span, ..operand }))
    }

    fn build(&mut self, item: ItemId, reference: &ast::Reference) -> Checked<Operand> {
        let record: &Record = self.trees.record(item).ok_or(Failed)?;
        let statics = self.statics(reference, &record.generics, &[])?;
        let given: &[ast::Expr] = self.counted(reference, None, &record.parts.iter().collect::<Vec<_>>())?;
        let mut passed = Passed::default();
        let parts =
            all(given.iter().zip(&record.parts).map(|(expr, part)| self.pass(expr, part, &mut passed)))?;
        let tapes: Tapes = Tapes::record(item, (), parts.iter().map(|part| part.tapes.clone()).collect());
        if tapes.size() > MAX_TAPES {
            self.problems.add(faults::too_many_parts(self.modules, self.place(reference.span)));
            return Err(Failed);
        }
        Ok(Operand { kind: OperandKind::Built(item, statics, parts), tapes, span: reference.span })
    }

    /// Checks the argument for a tape or a record.
    pub fn pass(&mut self, expr: &ast::Expr, parameter: &Parameter, passed: &mut Passed) -> Checked<Operand> {
        let wanted: Option<ItemId> =
            if let ParameterKind::Record(item) = parameter.kind { Some(item) } else { None };
        let operand: Option<Operand> = self.operand(expr)?;
        match (wanted, operand.as_ref().map(|operand| &operand.tapes)) {
            (None, Some(Tapes::One(_))) => {}
            (Some(wanted), Some(Tapes::Record(record))) => {
                self.require_shape(record.item, wanted, expr.span)?
            }
            (None, found) => return Err(self.not_tapes("a tape", found, expr)),
            (Some(wanted), found) => {
                return Err(self.not_tapes(
                    &format!("a `{}` record", self.modules.name(wanted)),
                    found,
                    expr,
                ));
            }
        }
        let operand: Operand = operand.ok_or(Failed)?;
        self.note_passed(&operand, passed).map(|()| operand)
    }

    pub fn note_passed(&mut self, operand: &Operand, passed: &mut Passed) -> Checked<()> {
        let tapes = self.trees.named(&self.quote(operand.span), &operand.tapes);
        passed.add(self.modules, tapes, self.place(operand.span)).map_err(|error| self.report(error))
    }

    /// Reports an argument that is not what is `wanted`. `tapes` are those that it stands for, if any.
    pub fn not_tapes(&mut self, wanted: &str, tapes: Option<&Tapes>, expr: &ast::Expr) -> Failed {
        let found: Checked<String> = match (tapes, &expr.kind) {
            (Some(tapes), _) => Ok(self.describe_tapes(tapes)),
            (None, ExprKind::Reference(ast::Reference { path, arguments: None, .. })) => self.describe(path),
            _ => self.value(expr).map(|value| value.kind.in_words().to_owned()),
        };
        let Ok(found) = found else { return Failed };
        let mut error = self.unexpected(wanted, &found, expr.span);
        if wanted == "a tape" && found == Kind::Number.in_words() {
            error = error.hint("put the number on one: `scratch n; nat.set(3, n);`");
        }
        self.report(error)
    }

    pub fn fresh_tape(&mut self, span: Span) -> Checked<Tapes> {
        if self.body.tapes == MAX_TAPES {
            self.problems.add(faults::too_many_tapes(self.modules, Some(self.place(span))));
            return Err(Failed);
        }
        self.body.tapes += 1;
        Ok(Tapes::One(TapeId::new(self.body.tapes - 1)))
    }

    /// New tapes for a parameter or a part. `None` if it is not made of tapes.
    pub fn fresh(&mut self, parameter: &Parameter, span: Span) -> Checked<Option<Tapes>> {
        match parameter.kind {
            ParameterKind::Tape => self.fresh_tape(span).map(Some),
            ParameterKind::Record(item) => self.fresh_record(item, span).map(Some),
            ParameterKind::Finite(_) | ParameterKind::Block(_) => Ok(None),
        }
    }

    pub fn fresh_record(&mut self, item: ItemId, span: Span) -> Checked<Tapes> {
        let parts = self.trees.record(item).ok_or(Failed)?.parts.iter();
        let parts: Checked<Vec<Tapes>> = parts.map(|part| self.fresh(part, span)?.ok_or(Failed)).collect();
        Ok(Tapes::record(item, (), parts?))
    }

    /// Requires that a record's type says all there is to know of it.
    pub fn require_plain(&mut self, item: ItemId, span: Span) -> Checked<()> {
        let record: &Record = self.trees.record(item).ok_or(Failed)?;
        if record.is_interface || !record.generics.is_empty() {
            let title: String = format!("`{}` is not just a group of tapes", self.modules.name(item));
            return Err(self.fail(
                title,
                span,
                "declare its tapes, then build it with `let NAME = RECORD(...);`",
            ));
        }
        self.require_all_plain(&record.parts, span)
    }

    pub fn require_all_plain(&mut self, parameters: &[Parameter], span: Span) -> Checked<()> {
        parameters.iter().try_for_each(|parameter| match parameter.kind {
            ParameterKind::Record(item) => self.require_plain(item, span),
            _ => Ok(()),
        })
    }
}
