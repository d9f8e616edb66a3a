//! Finds the tapes that names stand for, takes new ones into use, and clears them.

use super::code::InUse;
use super::entity::{Entity, ScratchName, Tapes};
use super::state::Instantiator;
use crate::compile::faults;
use crate::compile::flow::{Expr, MAX_TAPES, Op, Tape};
use crate::compile::modules::Place;
use crate::compile::tree::{self, Operand, OperandKind, Scratch};
use crate::error::Result;
use crate::machine::{Move, Probe, SiteId, Symbol, TapeId, TapeState, TapeType};
use crate::syntax::ast::Span;

impl<'a> Instantiator<'a> {
    pub fn operand(&mut self, operand: &'a Operand) -> Result<Tapes> {
        match &operand.kind {
            OperandKind::Named(name, parts) => {
                let whole: Option<&Tapes> =
                    name.map_or(self.env.receiver.as_ref(), |name| self.env.get(name).tapes());
                let whole: &Tapes = whole.expect("checking has seen these tapes");
                Ok(parts.iter().fold(whole, |record, &part| &record.parts()[part]).clone())
            }
            OperandKind::Built(item, statics, parts) => {
                let statics = self.statics((*item).into(), statics, None, operand.span)?;
                let parts: Vec<Tapes> = parts.iter().map(|part| self.operand(part)).collect::<Result<_>>()?;
                let built = Tapes::record(*item, statics, parts);
                if built.size() > MAX_TAPES {
                    return Err(faults::too_many_parts(self.modules, self.place(operand.span)));
                }
                Ok(built)
            }
        }
    }

    pub fn tape(&mut self, operand: &'a Operand) -> Result<TapeId> {
        match self.operand(operand)? {
            Tapes::One(tape) => Ok(tape),
            Tapes::Record(_) => unreachable!("checking lets only a single tape be read or written"),
        }
    }

    pub fn scratch(&mut self, tapes: &'a [Scratch]) -> Result<()> {
        let first: usize = self.code.scratch.len();
        for Scratch { name, tapes, kind, is_local } in tapes {
            let tapes: Tapes = self.like(tapes, &mut |this| this.take_into_use(*name, *is_local))?;
            self.declare_scratch(*name, tapes, kind.as_ref());
        }
        // Clearing is charged to the declaration, once the new names are in scope there.
        for index in first..self.code.scratch.len() {
            self.code.scratch[index].site = self.site(self.code.scratch[index].declared.span);
        }
        Ok(())
    }

    /// Declares tapes that traces should show under this name.
    pub fn declare_scratch(&mut self, name: Place, tapes: Tapes, kind: Option<&'a TapeType>) {
        let text: &str = self.modules.text(name);
        match &tapes {
            &Tapes::One(tape) => self.env.scratch.push(ScratchName { name: text.into(), tape, kind }),
            Tapes::Record(record) => {
                for leaf in self.trees.leaves_of_parts(record.item, &record.parts) {
                    let name = format!("{text}.{}", leaf.name).into();
                    let kind = if let TapeState::Holds(kind) = leaf.before { Some(kind) } else { None };
                    self.env.scratch.push(ScratchName { name, tape: leaf.tape, kind });
                }
            }
        }
        self.env.bindings.push((name, Entity::Tapes(tapes)));
    }

    /// A tape or a plain record of the same shape as `model`, made of tapes from `new`.
    pub fn like(
        &mut self,
        model: &tree::Tapes,
        new: &mut impl FnMut(&mut Self) -> Result<TapeId>,
    ) -> Result<Tapes> {
        let tree::Tapes::Record(record) = model else { return new(self).map(Tapes::One) };
        let parts: Vec<Tapes> =
            record.parts.iter().map(|part| self.like(part, new)).collect::<Result<_>>()?;
        Ok(Tapes::record(record.item, Vec::new(), parts))
    }

    fn take_into_use(&mut self, declared: Place, is_local: bool) -> Result<TapeId> {
        let wanted: Tape = if is_local {
            self.free_local()
        } else {
            Tape::Scratch(self.code.owner, self.code.scratch_tapes().count())
        };
        let tape: TapeId = self.intern_tape(wanted, declared)?;
        self.code.scratch.push(InUse { tape, declared, site: SiteId(0), is_local });
        Ok(tape)
    }

    pub fn intern_tape(&mut self, tape: Tape, place: Place) -> Result<TapeId> {
        if let Some(&known) = self.catalog.tapes.get(&tape) {
            return Ok(known);
        }
        if self.code.scratch.len() == MAX_TAPES || self.flow.tapes.len() == usize::from(u16::MAX) {
            return Err(faults::too_many_tapes(self.modules, Some(place)));
        }
        let id = TapeId::new(self.flow.tapes.len());
        self.flow.tapes.push(tape.clone());
        self.catalog.tapes.insert(tape, id);
        Ok(id)
    }

    /// Clears every scratch tape but the first `kept`: right to the end of the word, then left
    /// erasing it, then back onto its first cell.
    pub fn clear_scratch(&mut self, kept: usize) {
        if !self.code.reachable {
            return;
        }
        for index in (kept..self.code.scratch.len()).rev() {
            let InUse { tape, declared: Place { span, .. }, site, is_local } = self.code.scratch[index];
            self.work += 8;
            self.erase_word(tape, span, |this, writes, moves| {
                this.emit(Op::Step { writes, moves, site }, span)
            });
            self.probe(if is_local { Probe::Vacant(tape, site) } else { Probe::Blank(tape, site) }, span);
        }
    }

    /// Goes to the end of the word and erases it on the way back. `emit` makes a step of some writes and moves.
    pub fn erase_word(
        &mut self,
        tape: TapeId,
        span: Span,
        emit: impl Fn(&mut Self, Vec<(TapeId, Expr)>, Vec<(TapeId, Move)>),
    ) {
        let step = |this: &mut Self, erase: bool, way: Move| {
            let blank = erase.then_some((tape, Expr::symbol(Symbol::BLANK)));
            emit(this, blank.into_iter().collect(), vec![(tape, way)]);
        };
        self.repeat_while(Expr::is_filled(tape), span, |this| step(this, false, Move::Right));
        step(self, false, Move::Left);
        self.repeat_while(Expr::is_filled(tape), span, |this| step(this, true, Move::Left));
        step(self, false, Move::Right);
    }
}
