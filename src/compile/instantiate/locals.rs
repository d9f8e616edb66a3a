//! Lets each level of a recursion have its own locals, on a fixed number of tapes.
//!
//! A local takes a tape that the instance has not been given, so one that is passed down never meets
//! its namesake. Any other is put aside for the call: what lies from the head on moves one cell right,
//! so that a blank marks the head's place, and the head goes past a `1` to where all is blank.
//!
//! ```text
//! before the call   ab[c]d
//! during it         ab_cd1_[_]
//! ```

use rustc_hash::FxHashSet;

use super::state::{Instantiator, Saving};
use crate::compile::call_graph::CallGraph;
use crate::compile::flow::{Expr, Kind, Op, Owner, Slot, Tape};
use crate::compile::symbols::ONE;
use crate::error::Result;
use crate::machine::{Move, SiteId, Symbol, TapeId};
use crate::syntax::ast::Span;

impl Instantiator<'_> {
    /// The first of the owner's tapes for locals that has no name here.
    pub fn free_local(&self) -> Tape {
        let taken: FxHashSet<&Tape> = self.visible().map(|tape| &self.flow.tapes[tape.index()]).collect();
        let mut locals = (0..).map(|nth| Tape::Local(self.code.owner, nth));
        locals.find(|local| !taken.contains(local)).expect("only so many are taken")
    }

    fn visible(&self) -> impl Iterator<Item = TapeId> {
        self.code.parameters.iter().copied().chain(self.code.scratch.iter().map(|in_use| in_use.tape))
    }

    /// Has `call` written, with the locals that are not `passed` put aside around it.
    pub fn keeping_locals(
        &mut self,
        callee: Owner,
        passed: &[TapeId],
        span: Span,
        call: impl FnOnce(&mut Self),
    ) -> Result<()> {
        let local = |tape: TapeId| match self.flow.tapes[tape.index()] {
            Tape::Local(holder, _) if !passed.contains(&tape) => Some((tape, holder)),
            _ => None,
        };
        let kept: Vec<(TapeId, Owner)> = self.visible().filter_map(local).collect();
        for &(tape, holder) in &kept {
            self.if_recursive(callee, holder, span, |this, site| {
                this.shift(tape, Move::Right, site, span)?;
                this.one_step(tape, Some(Expr::symbol(ONE)), Some(Move::Right), site, span);
                this.one_step(tape, None, Some(Move::Right), site, span);
                Ok(())
            })?;
        }
        call(self);
        for &(tape, holder) in &kept {
            self.if_recursive(callee, holder, span, |this, site| {
                // An inner level may have left the head further right than it found it.
                let is_blank: Expr = Expr::is_filled(tape).negated();
                this.repeat_while(is_blank, span, |this| {
                    this.one_step(tape, None, Some(Move::Left), site, span)
                });
                this.one_step(tape, Some(Expr::symbol(Symbol::BLANK)), Some(Move::Left), site, span);
                this.shift(tape, Move::Left, site, span)
            })?;
        }
        Ok(())
    }

    /// Moves the symbols from the head up to the next blank one cell on. Going right, it stops after them,
    /// and going left on the first.
    fn shift(&mut self, tape: TapeId, way: Move, site: SiteId, span: Span) -> Result<()> {
        let slots: usize = self.code.slots_in_use();
        let held: Slot = self.slot("held", Kind::Symbol, span)?;
        let written: Slot = self.slot("written", Kind::Symbol, span)?;
        let assign = |slot: Slot, value: Expr| Op::Assign { slot, value, range: None, site };
        self.emit(assign(held, Expr::symbol(Symbol::BLANK)), span);
        self.repeat_while(Expr::is_filled(tape), span, |this| {
            this.emit(assign(written, Expr::Var(held)), span);
            this.emit(assign(held, Expr::Read(tape)), span);
            this.one_step(tape, Some(Expr::Var(written)), Some(way), site, span);
        });
        self.one_step(tape, Some(Expr::Var(held)), Some(way).filter(|&way| way == Move::Right), site, span);
        self.code.release_slots(slots);
        Ok(())
    }

    fn one_step(&mut self, tape: TapeId, write: Option<Expr>, way: Option<Move>, site: SiteId, span: Span) {
        let writes = write.into_iter().map(|symbol| (tape, symbol)).collect();
        self.emit(Op::Step { writes, moves: way.into_iter().map(|way| (tape, way)).collect(), site }, span);
    }

    /// Whether a call leads back to `holder` is known only at the end, so the steps get a test that can be turned off.
    fn if_recursive(
        &mut self,
        callee: Owner,
        holder: Owner,
        span: Span,
        steps: impl FnOnce(&mut Self, SiteId) -> Result<()>,
    ) -> Result<()> {
        let (end, site) = (self.code.label(), self.site(span));
        self.work += 16;
        self.catalog.savings.push(Saving {
            instance: self.code.index,
            node: self.code.here(),
            callee,
            holder,
        });
        self.emit(Op::Unless { test: Expr::Const(1), target: end.0, site }, span);
        steps(self, site)?;
        self.code.bind(end);
        Ok(())
    }

    pub fn skip_needless_savings(&mut self) {
        let mut graph = CallGraph::new(&self.flow.calls);
        for Saving { instance, node, callee, holder } in std::mem::take(&mut self.catalog.savings) {
            let is_recursive = graph.reached_from(callee).contains(&holder);
            let op: &mut Op = &mut self.flow.instances[instance].nodes[node].op;
            if let (&mut Op::Unless { target, .. }, false) = (&mut *op, is_recursive) {
                *op = Op::Jump { target };
            }
        }
    }
}
