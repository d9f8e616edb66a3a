//! Follows the facts through statements, branches and loops.

use super::conditions::single;
use super::facts::{Cell, Fact, Proviso};
use super::walker::{Facts, Finding, Jumps, Promises, State, Walker, join};
use crate::compile::tree::{Action, Block, Leaf, ParameterKind, Routine, Scratch, Statement, StatementKind};
use crate::error::Diagnostic;
use crate::machine::{Move, TapeId, TapeState, Verdict};
use crate::syntax::ast::Span;

/// How one round of a loop goes.
struct Round<'a> {
    /// Its test fails.
    ends: State<'a>,
    breaks: State<'a>,
    /// It goes round again.
    again: State<'a>,
    found: Vec<Finding>,
}

impl<'a> Walker<'a> {
    pub fn routine(&mut self, routine: Routine) -> Vec<Diagnostic> {
        let Some((header, definition)) = self.trees.header(routine).zip(self.trees.definition(routine))
        else {
            return Vec::new();
        };
        let Some(body) = &definition.body else { return Vec::new() };
        let mut tapes: Vec<Leaf<'a>> = self.trees.all_leaves(definition.receiver.as_ref(), []);
        for (index, own) in definition.tapes.iter().enumerate() {
            tapes.extend(
                own.iter().flat_map(|own| self.leaves(routine, &header.parameters[index], index, own)),
            );
            if let ParameterKind::Block(given) = &header.parameters[index].kind {
                self.blocks.insert(header.parameters[index].place, given);
            }
        }
        self.now = Some(Facts { tapes: Vec::new(), path: self.new_path() });
        self.purposes.clear();
        self.enter(&tapes, |leaf| leaf.place.module == routine.item.module, header.place.span);
        let ports = self.trees.ports(routine.item);
        if let Some(ports) = ports {
            let results = ports.outputs.iter().filter(|port| port.tape >= ports.inputs.len());
            self.purposes.extend(results.map(|port| (TapeId::new(port.tape), (&port.kind, port.span))));
            tapes.retain(|leaf| ports.outputs.iter().any(|port| port.tape == leaf.tape.index()));
        }
        self.promises = Promises { name: format!("`{}`", header.name), tapes, is_machine: ports.is_some() };
        self.block(body);
        self.keep_promises(body.span.last_byte());
        let found: Vec<Finding> = std::mem::take(&mut self.found);
        // A walk that was cut short has not seen every round.
        found.into_iter().filter(|_| !self.is_exhausted()).map(|finding| finding.warning).collect()
    }

    /// Takes the tapes to be as they are declared. `header` stands for a declaration that is not `is_here`.
    pub fn enter(&mut self, tapes: &[Leaf<'a>], is_here: impl Fn(&Leaf<'a>) -> bool, header: Span) {
        for leaf in tapes {
            let fact = Fact::declared(leaf.before, if is_here(leaf) { leaf.place.span } else { header });
            self.set(leaf.tape, Fact { from_entry: *leaf.before != TapeState::End, ..fact });
            self.purposes.remove(&leaf.tape);
        }
    }

    pub fn block(&mut self, block: &'a Block) {
        for statement in &block.statements {
            if self.now.is_some() && self.spend() {
                self.statement(statement);
            }
        }
    }

    fn statement(&mut self, statement: &'a Statement) {
        let span: Span = statement.span;
        match &statement.kind {
            StatementKind::Step(actions) => self.step(actions, span),
            StatementKind::Var(_, _, value)
            | StatementKind::Let(_, value)
            | StatementKind::Assign(_, value) => {
                self.value(value);
            }
            StatementKind::LetRecord(..) => {}
            StatementKind::Scratch(tapes) => tapes.iter().for_each(|scratch| self.scratch(scratch)),
            StatementKind::Assert(test, _) => self.now = self.test(test).0,
            StatementKind::If(branches, otherwise) => {
                let branches = branches.iter().map(|(test, body)| (test, body));
                self.choice(branches, |this, test| this.test(test), otherwise.as_ref(), true);
            }
            StatementKind::Match(subject, arms, otherwise) => {
                self.value(subject);
                let arms = arms.iter().map(|(pattern, body)| (pattern, body));
                self.choice(arms, |this, pattern| this.matches(subject, pattern), otherwise.as_ref(), false);
            }
            StatementKind::Loop(test, body) => {
                let header = Span {
                    start: span.start,
                    end: test.as_ref().map_or(body.span.start + 1, |test| test.span.end),
                };
                self.repeat(header, true, |this| {
                    let ends: State<'a> = test.as_ref().and_then(|test| {
                        let (holds, fails) = this.test(test);
                        this.now = holds;
                        fails
                    });
                    this.block(body);
                    ends
                });
            }
            StatementKind::Block(block) => self.block(block),
            StatementKind::Call(call) => self.call(call),
            StatementKind::Return(value) => {
                value.iter().for_each(|value| self.value(value));
                self.keep_promises(span);
                (self.now, self.returns) = (None, self.returns + 1);
            }
            StatementKind::Break => self.jumps.breaks = join(self.jumps.breaks.take(), self.now.take()),
            StatementKind::Continue => {
                self.jumps.continues = join(self.jumps.continues.take(), self.now.take())
            }
            StatementKind::Halt(verdict) => {
                if self.promises.is_machine && *verdict == Verdict::Accept {
                    self.keep_promises(span);
                }
                (self.now, self.returns) = (None, self.returns + 1);
            }
        }
    }

    fn step(&mut self, actions: &[Action], span: Span) {
        let mut changes: Vec<(TapeId, Option<Cell>, Option<Move>)> = Vec::new();
        for action in actions {
            let (Action::Write(tape, _) | Action::Move(tape, _)) = action;
            let Some(tape) = single(tape) else { continue };
            let at: usize = changes.iter().position(|change| change.0 == tape).unwrap_or_else(|| {
                changes.push((tape, None, None));
                changes.len() - 1
            });
            match action {
                Action::Write(_, value) => changes[at].1 = Some(self.cell_of(value)),
                Action::Move(_, way) => changes[at].2 = Some(*way),
            }
        }
        for (tape, written, movement) in changes {
            self.set(tape, self.fact(tape).after_step(written, movement, span));
        }
    }

    fn scratch(&mut self, scratch: &'a Scratch) {
        for tape in scratch.tapes.ids() {
            self.set(tape, Fact::declared(&TapeState::Blank, scratch.name.span));
            self.purposes.remove(&tape);
            self.purposes.extend(scratch.kind.as_ref().map(|kind| (tape, (kind, scratch.name.span))));
        }
    }

    /// `if` and `match`. With no `otherwise`, control goes on past all the branches only if it `falls_through`.
    fn choice<T>(
        &mut self,
        branches: impl Iterator<Item = (T, &'a Block)>,
        mut split: impl FnMut(&mut Self, T) -> (State<'a>, State<'a>),
        otherwise: Option<&'a Block>,
        falls_through: bool,
    ) {
        let Some(before) = self.path() else { return };
        let (mut after, mut all_go_on): (State<'a>, bool) = (None, true);
        let mut take = |this: &mut Self, state: State<'a>, body: &'a Block| {
            let (path, is_reached) = (this.new_path(), state.is_some());
            this.go_on(state, path);
            this.block(body);
            all_go_on &= !is_reached || this.path() == Some(path);
            after = join(after.take(), this.now.take());
        };
        for (test, body) in branches {
            let (holds, fails) = split(self, test);
            take(self, holds, body);
            let path: usize = self.new_path();
            self.go_on(fails, path);
        }
        let rest: State<'a> = self.now.take();
        match otherwise {
            Some(body) => take(self, rest, body),
            None => after = join(after, rest.filter(|_| falls_through)),
        }
        let path: usize = if all_go_on { before } else { self.new_path() };
        self.go_on(after, path);
    }

    /// Walks a loop: its first round, its second, and then any later one. `walk` goes through a round,
    /// and gives the state in which the loop ends before that round's body.
    ///
    /// A finding counts if it is made on every round, or on one of the first two with no branch on the
    /// way. A branch may be there to tell the first round from the others.
    pub fn repeat(&mut self, header: Span, may_repeat: bool, mut walk: impl FnMut(&mut Self) -> State<'a>) {
        let Some(before) = self.path() else { return };
        let (earlier, jumps, returns) =
            (std::mem::take(&mut self.found), std::mem::take(&mut self.jumps), self.returns);
        let path: usize = self.new_path();
        let mut round = |this: &mut Self, state: State<'a>| {
            this.go_on(state, path);
            let ends: State<'a> = walk(this);
            let Jumps { breaks, continues } = std::mem::take(&mut this.jumps);
            let again: State<'a> = join(this.now.take(), continues).map(|facts| Facts { path, ..facts });
            Round { ends, breaks, again, found: std::mem::take(&mut this.found) }
        };
        let entry: State<'a> = self.now.take();
        let first: Round<'a> = round(self, entry);
        let (mut found, mut ran, mut state) = (first.found, first.breaks, first.again);
        let mut is_second: bool = true;
        while state.is_some() && !self.is_exhausted() {
            let Round { ends, breaks, again, found: mut later } = round(self, state.clone());
            ran = join(ran, join(ends, breaks));
            found.retain(|old| old.path == Some(path) || later.iter().any(|new| new.key == old.key));
            later.retain(|new| {
                is_second
                    && may_repeat
                    && new.path == Some(path)
                    && found.iter().all(|old| old.key != new.key)
            });
            found.extend(later.into_iter().map(|finding| self.on_second_round(finding, header)));
            let next: State<'a> = join(state.clone(), again);
            state = next.filter(|next| Some(next) != state.as_ref());
            is_second = false;
        }
        let path: usize = if self.returns == returns { before } else { self.new_path() };
        let after: State<'a> = match (first.ends, ran) {
            (Some(never), Some(ran)) => Some(
                never.merge(ran, |never, ran| never.after_loop(ran, Proviso { repetition: header, path })),
            ),
            (never, ran) => never.or(ran),
        };
        self.go_on(after, path);
        self.found = earlier.into_iter().chain(found).collect();
        self.jumps = jumps;
    }
}
