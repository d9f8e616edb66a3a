//! Takes scratch tapes into use, and clears them.

use std::rc::Rc;

use super::code::Label;
use super::entity::{Entity, Env, Field, Operand, RecordValue, Static};
use super::expressions::{is_in, not};
use super::{Lowered, Lowerer};
use crate::compile::flow::{Expr, Op, Tape};
use crate::compile::load::{ItemId, Place};
use crate::compile::symbols::SymbolSet;
use crate::compile::tapes::MAX_TAPES;
use crate::machine::{Move, Probe, SiteId, Symbol, TapeId};
use crate::syntax::ast::{self, ItemKind, Name, ParameterKind, Span};

impl<'a> Lowerer<'a> {
    pub fn scratch(&mut self, tapes: &'a [(Name, Option<ast::Path>)]) -> Lowered<()> {
        let first: usize = self.code.scratch.len();
        for (name, record) in tapes {
            let place: Place = self.place(name.span);
            let operand: Lowered<Operand> = match record {
                Some(path) => self.fresh_record(path, place, true),
                None => self.fresh_tape(place),
            };
            self.declare_scratch(name, operand.map_or(Entity::Unknown, Entity::Operand), "scratch tape");
        }
        // Clearing is charged to the declaration, once the new names are in scope there.
        for index in first..self.code.scratch.len() {
            self.code.scratch[index].2 = self.site(self.code.scratch[index].1.span);
        }
        Ok(())
    }

    /// A stand-in for an argument, for checking a procedure by itself.
    pub fn placeholder(&mut self, parameter: &'a ast::Parameter) -> Lowered<Operand> {
        let place: Place = self.place(parameter.name.span);
        match &parameter.kind {
            ParameterKind::Record(path) => self.fresh_record(path, place, false),
            _ => self.fresh_tape(place),
        }
    }

    pub fn fresh_tape(&mut self, place: Place) -> Lowered<Operand> {
        let tape: TapeId =
            self.intern_tape(Tape::Scratch(self.code.owner, self.code.scratch.len()), place)?;
        self.code.scratch.push((tape, place, SiteId(0)));
        Ok(Operand::Tape(tape))
    }

    pub fn intern_tape(&mut self, tape: Tape, place: Place) -> Lowered<TapeId> {
        if let Some(&known) = self.tapes.get(&tape) {
            return Ok(known);
        }
        if self.code.scratch.len() == MAX_TAPES || self.flow.tapes.len() == usize::from(u16::MAX) {
            let title: String = format!("the machine needs more than the limit of {MAX_TAPES} tapes");
            let hint: &str = "declare scratch tapes in the smallest block that needs them";
            return Err(self.within(&mut Env::new(place.module), |this| this.exceed(title, place.span, hint)));
        }
        let id: TapeId = TapeId::new(self.flow.tapes.len());
        self.flow.tapes.push(tape.clone());
        self.tapes.insert(tape, id);
        Ok(id)
    }

    /// New tapes for a record. With `whole`, its type must say all there is to know of it.
    pub fn fresh_record(&mut self, path: &'a ast::Path, place: Place, whole: bool) -> Lowered<Operand> {
        let item: ItemId = self.record_type(path)?;
        if whole
            && !matches!(&self.modules.item(item).kind, ItemKind::Record(record) if record.generics.is_empty())
        {
            let title: String = format!("`{}` is not just a group of tapes", path.join("."));
            return Err(self.fail(
                title,
                path.span,
                "declare its tapes, then build it with `let NAME = RECORD(...);`",
            ));
        }
        self.descend(path.span, |this| this.fresh_value(item, place, whole)).map(Operand::Record)
    }

    pub fn fresh_value(&mut self, item: ItemId, place: Place, whole: bool) -> Lowered<Rc<RecordValue>> {
        let ItemKind::Record(record) = &self.modules.item(item).kind else {
            return Ok(Rc::new(RecordValue { item, statics: Vec::new(), fields: Vec::new() }));
        };
        self.within(&mut Env::new(item.module), |this| {
            let statics: Vec<Static> = this.placeholder_statics(&record.generics)?;
            let mut fields: Vec<Field> = Vec::new();
            for field in &record.fields {
                let operand: Operand = match &field.kind {
                    ParameterKind::Record(path) => this.fresh_record(path, place, whole)?,
                    _ => this.fresh_tape(place)?,
                };
                fields.push(Field::new(field, operand));
            }
            Ok(Rc::new(RecordValue { item, statics, fields }))
        })
    }

    pub fn record_type(&mut self, path: &ast::Path) -> Lowered<ItemId> {
        match self.resolve(path)? {
            Entity::Item(item)
                if matches!(
                    self.modules.item(item).kind,
                    ItemKind::Record(_) | ItemKind::RecordInterface(_)
                ) =>
            {
                Ok(item)
            }
            other => Err(self.mismatch("a record type", &other, path.span)),
        }
    }

    /// Clears every scratch tape but the first `kept`: right to the end of the word, then left
    /// erasing it, then back onto its first cell.
    pub fn clear_scratch(&mut self, kept: usize) {
        if self.is_dry() {
            return;
        }
        for index in (kept..self.code.scratch.len()).rev() {
            let (tape, Place { span, .. }, site) = self.code.scratch[index];
            self.work += 8;
            let step = |erase: bool, direction: Move| -> Op {
                let blank: Option<(TapeId, Expr)> =
                    erase.then_some((tape, Expr::Const(Symbol::BLANK.0.into())));
                Op::Step { writes: blank.into_iter().collect(), moves: vec![(tape, direction)], site }
            };
            self.across_word(tape, step(false, Move::Right), span);
            self.emit(step(false, Move::Left), span);
            self.across_word(tape, step(true, Move::Left), span);
            self.emit(step(false, Move::Right), span);
            self.probe(Probe::Blank(tape, site), span);
        }
    }

    fn across_word(&mut self, tape: TapeId, step: Op, span: Span) {
        let (top, end): (Label, Label) = (self.code.label(), self.code.label());
        self.code.bind(top);
        self.jump_unless(not(is_in(Expr::Read(tape), SymbolSet::only(Symbol::BLANK))), end, span);
        self.emit(step, span);
        self.jump(top, span);
        self.code.bind(end);
    }
}
