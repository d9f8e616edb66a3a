//! Calls a machine as a procedure.
//!
//! A machine may do anything to its tapes, and a procedure must leave its caller's as they were. So it
//! runs on tapes of its own: the inputs are copied there, and the outputs back. Each has a *shadow*, which
//! moves with it in the same steps and marks the cells that it visits. That is how all of it is found and erased.

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::code::{Exit, InUse};
use super::entity::{Callee, Entity, Tapes};
use super::state::Instantiator;
use crate::compile::call_graph::CallGraph;
use crate::compile::flow::{Expr, Op, Owner, Tape};
use crate::compile::modules::Place;
use crate::compile::symbols::{ONE, ZERO};
use crate::compile::tree::{Ports, Wiring};
use crate::error::Result;
use crate::machine::{FrameId, FrameTape, Move, Probe, SiteId, Symbol, TapeId, Verdict};
use crate::syntax::ast::Span;

impl<'a> Instantiator<'a> {
    pub fn guest(&mut self, callee: &Callee<'a>, wiring: &Wiring, arguments: &[Entity<'a>]) -> Result<()> {
        let (header, body) = (callee.header, self.body(callee.routine));
        let ports: &Ports = self.trees.ports(callee.routine.item).expect("only a machine is wired");
        let (start, end) = (header.place.span, body.span.last_byte());
        let given: Vec<TapeId> = arguments.iter().filter_map(Entity::tapes).flat_map(Tapes::ids).collect();
        let named = |wanted: usize| {
            let port: Option<usize> = wiring.iter().position(|&wire| wire == Some(wanted));
            let name: String = port.map_or("_".to_owned(), |port| header.parameters[port].name.clone());
            FrameTape { name, tape: given[wanted], moving: false }
        };
        self.open_frame(header.name.clone(), start, None, (0..given.len()).map(named).collect());
        self.probe(Probe::Enter(self.env.frame), start);
        self.catalog.guests.push(self.code.owner);

        let mut own: Vec<FrameTape> = Vec::new();
        for parameter in &header.parameters {
            let (tape, shadow) = (self.reserve(parameter.place)?, self.reserve(parameter.place)?);
            self.catalog.shadows.insert(tape, shadow);
            self.env.bindings.push((parameter.place, Entity::Tapes(Tapes::One(tape))));
            own.push(FrameTape { name: parameter.name.clone(), tape, moving: true });
        }
        for port in &ports.inputs {
            let tape: TapeId = own[port.tape].tape;
            match (wiring[port.tape], port.fixed_default()) {
                (Some(argument), _) => self.copy_word(given[argument], tape, port.span),
                (None, number) => self.write_number(&number.unwrap_or_default(), tape, port.span),
            }
        }
        self.guest_body(callee, own.clone())?;
        for port in &ports.outputs {
            let (tape, Some(argument)) = (own[port.tape].tape, wiring[port.tape]) else { continue };
            if port.tape < ports.inputs.len() {
                self.erase_word(given[argument], port.span, |this, writes, moves| {
                    this.shadowed_step(writes, moves, port.span)
                });
            }
            self.copy_word(tape, given[argument], port.span);
        }
        own.iter().for_each(|port| self.wipe(port.tape, end));
        self.code.scratch.clear();
        let exit: Exit = self.code.exit();
        self.leave_procedure(exit, end);
        self.code.bind(exit.label);
        Ok(())
    }

    /// The body has a frame of its own, so that traces show the tapes that it works on.
    fn guest_body(&mut self, callee: &Callee<'a>, own: Vec<FrameTape>) -> Result<()> {
        let (start, outer): (Span, FrameId) = (callee.header.place.span, self.env.frame);
        let site: SiteId = self.site(start);
        self.open_frame(callee.header.name.clone(), start, Some(site), own);
        let exit: Exit = self.code.exit();
        self.code.accept = Some(exit);
        self.block(self.body(callee.routine))?;
        self.code.bind(exit.label);
        self.env.frame = outer;
        Ok(())
    }

    /// It halts the machine, or returns from one that has been called.
    pub fn accept(&mut self, span: Span) {
        let Some(exit) = self.code.accept else {
            self.catalog.accepts.push((self.code.owner, self.place(span)));
            return self.halt(Verdict::Accept, span);
        };
        self.leave(exit, span);
    }

    /// Only the machine's own body knows where to return to.
    pub fn refuse_halting_guests(&self) -> Result<()> {
        let (mut graph, mut inside) = (CallGraph::new(&self.flow.calls), FxHashSet::<Owner>::default());
        self.catalog.guests.iter().for_each(|&guest| inside.extend(graph.reached_from(guest)));
        let Some(&(_, place)) = self.catalog.accepts.iter().find(|(owner, _)| inside.contains(owner)) else {
            return Ok(());
        };
        let title: &str = "this `accept` would halt the caller too, as its machine is called as a procedure";
        Err(self
            .modules
            .error(title, place, "")
            .hint("return from this procedure, and `accept` in the machine's body")
            .into())
    }

    fn reserve(&mut self, declared: Place) -> Result<TapeId> {
        let tape: TapeId =
            self.intern_tape(Tape::Scratch(self.code.owner, self.code.scratch.len()), declared)?;
        self.code.scratch.push(InUse { tape, declared, site: SiteId(0), is_local: false });
        Ok(tape)
    }

    /// A step, in which each tape that has a shadow takes it along and marks the cell that it leaves.
    pub fn shadowed_step(
        &mut self,
        mut writes: Vec<(TapeId, Expr)>,
        mut moves: Vec<(TapeId, Move)>,
        span: Span,
    ) {
        for index in 0..moves.len() {
            if let Some(&shadow) = self.catalog.shadows.get(&moves[index].0) {
                writes.push((shadow, Expr::symbol(ONE)));
                moves.push((shadow, moves[index].1));
            }
        }
        let site: SiteId = self.site(span);
        self.emit(Op::Step { writes, moves, site }, span);
    }

    fn shift_heads(&mut self, tapes: &[TapeId], way: Move, span: Span) {
        self.shadowed_step(Vec::new(), tapes.iter().map(|&tape| (tape, way)).collect(), span);
    }

    /// Moves the heads back as far as `guide` is from the start of its word.
    fn rewind(&mut self, guide: TapeId, tapes: &[TapeId], span: Span) {
        self.shift_heads(tapes, Move::Left, span);
        self.repeat_while(Expr::is_filled(guide), span, |this| this.shift_heads(tapes, Move::Left, span));
        self.shift_heads(tapes, Move::Right, span);
    }

    fn copy_word(&mut self, from: TapeId, to: TapeId, span: Span) {
        let moves: Vec<(TapeId, Move)> = vec![(from, Move::Right), (to, Move::Right)];
        self.repeat_while(Expr::is_filled(from), span, |this| {
            this.shadowed_step(vec![(to, Expr::Read(from))], moves, span)
        });
        self.rewind(to, &[from, to], span);
    }

    fn write_number(&mut self, number: &BigUint, tape: TapeId, span: Span) {
        for digit in number.to_radix_le(2) {
            let symbol = Expr::symbol(if digit == 0 { ZERO } else { ONE });
            self.shadowed_step(vec![(tape, symbol)], vec![(tape, Move::Right)], span);
        }
        self.rewind(tape, &[tape], span);
    }

    /// Erases a tape and its shadow. An oracle writes without moving, so a word may reach past the marks.
    fn wipe(&mut self, tape: TapeId, span: Span) {
        let (shadow, site) = (self.catalog.shadows[&tape], self.site(span));
        let goes_on: Expr = Expr::is_filled(shadow).select(Expr::Const(1), Expr::is_filled(tape));
        self.shift_heads(&[tape], Move::Right, span);
        self.repeat_while(goes_on, span, |this| this.shift_heads(&[tape], Move::Right, span));
        let moves = || vec![(tape, Move::Left), (shadow, Move::Left)];
        let writes = [tape, shadow].map(|tape| (tape, Expr::symbol(Symbol::BLANK))).to_vec();
        self.emit(Op::Step { writes: Vec::new(), moves: moves(), site }, span);
        self.repeat_while(Expr::is_filled(shadow), span, |this| {
            this.emit(Op::Step { writes, moves: moves(), site }, span)
        });
    }
}
