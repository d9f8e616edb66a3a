//! Random statements and calls.

use super::super::tree::*;
use super::{Maker, Scope, Tapes};

impl Maker {
    /// One statement, or a few that belong together. Blocks nest at most `depth` deep in it.
    pub(super) fn statement(&mut self, scope: &mut Scope, depth: u32) -> Vec<Statement> {
        let made = match self.rng.u32(0..if depth == 0 { 14 } else { 22 }) {
            0 | 1 => {
                let (name, kind) = (self.new_name("v"), self.finite_type());
                let assignable = !self.one_in(3);
                let made = match assignable {
                    true => Statement::Var(name.clone(), kind, self.fitting(kind, scope, 2, true)),
                    false => Statement::Let(name.clone(), self.expr(kind, scope, 2, true)),
                };
                scope.values.push((name, kind, assignable));
                Some(made)
            }
            2 | 3 => {
                let variable = self.pick(scope.values.iter().filter(|(_, _, assignable)| *assignable));
                variable.map(|(name, kind, _)| {
                    Statement::Assign(name.clone(), self.fitting(*kind, scope, 2, true))
                })
            }
            4 => return self.scratch(scope),
            5 => self.build(scope),
            6 if self.one_in(3) => Some(Statement::Assert(self.expr(Type::Bool, scope, 2, false))),
            7 | 8 if scope.block.is_some() => scope.block.clone().map(|(callee, count)| {
                let arguments = self.apart(scope, count, &mut 0).into_iter().map(Expr::Name).collect();
                Statement::Call(Call { callee, arguments, ..Call::default() })
            }),
            7..=11 => self.call(scope, depth, None).map(Statement::Call),
            14..=16 => {
                let branch =
                    |this: &mut Self| (this.expr(Type::Bool, scope, 2, true), this.block(scope, depth));
                let branches = (0..self.rng.usize(1..=2)).map(|_| branch(self)).collect();
                Some(Statement::If(branches, self.rng.bool().then(|| self.block(scope, depth))))
            }
            17 => Some(self.selection(scope, depth)),
            18..=20 => return self.repetition(scope, depth),
            21 => Some(Statement::Block(self.block(scope, depth))),
            _ => None,
        };
        vec![made.unwrap_or_else(|| self.step(scope))]
    }

    fn block(&mut self, scope: &Scope, depth: u32) -> Vec<Statement> {
        let mut scope = scope.clone();
        let mut body: Vec<_> =
            (0..self.rng.usize(0..=3)).flat_map(|_| self.statement(&mut scope, depth - 1)).collect();
        body.extend(match (self.rng.u32(0..40), scope.returns) {
            (0..=6, _) if scope.in_loop => Some(Statement::Break),
            (7..=12, _) if scope.in_loop => Some(Statement::Continue),
            (13..=20, Some(kind)) => {
                Some(Statement::Return(kind.map(|kind| self.fitting(kind, &scope, 2, true))))
            }
            (21, _) => self.pick([Statement::Accept, Statement::Reject]),
            _ => None,
        });
        body
    }

    fn step(&mut self, scope: &Scope) -> Statement {
        let count = self.rng.usize(0..=2);
        let moved = self.rng.usize(usize::from(count == 0)..=2);
        let (written, moved) = (self.apart(scope, count, &mut 0), self.apart(scope, moved, &mut 0));
        Statement::Step(
            written.into_iter().map(|tape| (tape, self.fitting(Type::Symbol, scope, 1, false))).collect(),
            moved.into_iter().map(|tape| (tape, if self.one_in(4) { -1 } else { 1 })).collect(),
        )
    }

    /// Takes tapes into use and writes on one, so that clearing it has work to do.
    fn scratch(&mut self, scope: &mut Scope) -> Vec<Statement> {
        let name = self.new_name("s");
        let record = self.pick(0..self.program.records.len()).filter(|&i| !self.program.records[i].sized);
        let parts = [self.new_tape(), self.new_tape()];
        match record {
            Some(i) => self.add_record(scope, &name, Parameter::Record(i), parts),
            None => scope.tapes.push((name.clone(), parts[0])),
        }
        scope.cycle.clear();
        let tape = &scope.tapes[scope.tapes.len() - 1].0;
        let moves = self.rng.bool().then(|| (tape.clone(), 1)).into_iter().collect();
        vec![Statement::Scratch(name, record), Statement::Step(vec![(tape.clone(), number(1))], moves)]
    }

    fn build(&mut self, scope: &mut Scope) -> Option<Statement> {
        let i = self.pick(0..self.program.records.len())?;
        let tapes = self.apart(scope, 2, &mut 0);
        let part =
            |index: usize| Some(scope.tapes.iter().find(|(name, _)| Some(name) == tapes.get(index))?.1);
        let (name, parts) = (self.new_name("r"), [part(0)?, part(1)?]);
        let size = self.program.records[i].sized.then(|| self.static_number(scope));
        self.add_record(scope, &name, Parameter::Record(i), parts);
        Some(Statement::Build(name, i, size, tapes))
    }

    fn selection(&mut self, scope: &Scope, depth: u32) -> Statement {
        let kind = self.pick([Type::Symbol, Type::Symbol, Type::Range(0, 2), Type::Bool]).unwrap();
        let subject = self.expr(kind, scope, 1, true);
        let patterns = self.patterns(kind);
        let arms = patterns
            .chunks(self.rng.usize(1..=2))
            .map(|it| (it.to_vec(), self.block(scope, depth)))
            .collect();
        Statement::Match(subject, arms, (!self.one_in(6)).then(|| self.block(scope, depth)))
    }

    fn repetition(&mut self, scope: &Scope, depth: u32) -> Vec<Statement> {
        let mut inner = Scope { in_loop: true, ..scope.clone() };
        let tape = self.apart(scope, 1, &mut 0).remove(0);
        let advance = Statement::Step(Vec::new(), vec![(tape.clone(), 1)]);
        let on_word = Expr::Is(Box::new(name(&tape)), true, vec![Pattern::Bit, Pattern::Letter]);
        let (mut before, test, mut body) = match self.rng.u32(0..6) {
            0 | 1 => {
                let round = self.new_name("i");
                inner.values.push((round.clone(), Type::Range(0, 2), false));
                let count = Statement::Assign(round.clone(), binary(name(&round), "+", number(1)));
                let test = binary(name(&round), "<", self.static_number(scope));
                (vec![Statement::Var(round, Type::Range(0, 2), number(0))], Some(test), vec![count])
            }
            2 => {
                let stop = Statement::If(vec![(Expr::Not(Box::new(on_word)), vec![Statement::Break])], None);
                (Vec::new(), None, vec![advance, stop])
            }
            3 => (Vec::new(), Some(self.expr(Type::Bool, scope, 2, true)), vec![advance]),
            _ => (Vec::new(), Some(on_word), vec![advance]),
        };
        body.extend(self.block(&inner, depth));
        before.push(Statement::Loop(test, body));
        before
    }

    fn static_number(&mut self, scope: &Scope) -> Expr {
        match self.rng.u32(0..4) {
            0 if scope.has_number => name("N"),
            1 if scope.has_number => binary(number(2), "-", name("N")),
            _ => number(self.rng.i64(0..=2)),
        }
    }

    /// A call of anything in reach, with a result like `wanted` if one is.
    pub(super) fn call(&mut self, scope: &Scope, depth: u32, wanted: Option<Type>) -> Option<Call> {
        let plain = self.program.procedures.iter().chain(&scope.cycle).map(|it| (it, it.name.clone(), 0));
        let plug =
            self.program.procedures.first().filter(|_| scope.has_plug).map(|it| (it, "P".to_owned(), 0));
        let methods = scope.records.iter().map(|(name, kind, tapes)| {
            let (Parameter::Record(i) | Parameter::Interface(i)) = *kind else { unreachable!() };
            let method = &self.program.records[i].method;
            (method, format!("{name}.{}", method.name), *tapes)
        });
        let fits = |it: &Procedure| wanted.is_none_or(|kind| it.result.is_some_and(|its| its.is_like(kind)));
        let callees: Vec<_> = plain.chain(plug).chain(methods).filter(|(it, ..)| fits(it)).collect();
        // The later ones have more in them.
        let index = self.rng.choice(0..callees.len())?.max(self.rng.usize(..callees.len()));
        let (callee, path, taken) = callees[index].clone();
        self.call_of(&callee.clone(), &path, taken, scope, depth)
    }

    /// `None` if there are too few tapes or records to give it.
    pub(super) fn call_of(
        &mut self,
        callee: &Procedure,
        path: &str,
        mut taken: Tapes,
        scope: &Scope,
        depth: u32,
    ) -> Option<Call> {
        let mut call = Call { callee: path.to_owned(), ..Call::default() };
        if callee.plugged {
            call.plug =
                self.pick(["p0", "p1"].into_iter().chain(scope.has_plug.then_some("P"))).map(String::from);
        }
        call.number = callee.number.filter(|_| self.rng.bool()).map(|_| Box::new(self.static_number(scope)));
        for (_, kind) in &callee.parameters {
            match *kind {
                Parameter::Tape => call.arguments.push(Expr::Name(self.apart(scope, 1, &mut taken).pop()?)),
                Parameter::Finite(kind) => call.arguments.push(self.fitting(kind, scope, depth.min(1), true)),
                Parameter::Record(i) | Parameter::Interface(i) => {
                    let fits = |given: &Parameter| given == kind || *given == Parameter::Record(i);
                    let records =
                        scope.records.iter().filter(|(_, given, tapes)| fits(given) && tapes & taken == 0);
                    let (record, _, tapes) = self.pick(records)?;
                    taken |= tapes;
                    call.arguments.push(name(record));
                }
                Parameter::Block(count) => {
                    let mut inner =
                        Scope { in_loop: false, returns: None, cycle: Vec::new(), ..scope.clone() };
                    // The block may be handed any tape of the call, or a scratch tape of the callee.
                    let tapes: Vec<String> = (0..count).map(|_| self.new_name("u")).collect();
                    inner.tapes.extend(tapes.iter().map(|tape| (tape.clone(), taken)));
                    let body = if depth == 0 { vec![self.step(&inner)] } else { self.block(&inner, depth) };
                    call.block = Some((tapes, body));
                }
            }
        }
        Some(call)
    }
}
