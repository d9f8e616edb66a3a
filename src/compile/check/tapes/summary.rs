//! What a procedure's body shows that its header does not: which tapes it leaves alone, and whether it
//! repeats a block. That saves declaring either.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::compile::tree::{
    Action, Argument, Block, Call, Callee, Expr, ExprKind, Operand, Routine, StatementKind, Tapes, Trees,
};
use crate::machine::TapeId;

/// Calls are followed this far down. Beyond, as in a recursion, anything may happen.
const MAX_DEPTH: usize = 48;

#[derive(Default)]
pub struct Summary {
    /// The tapes that it may write, as the block numbers them.
    pub written: FxHashSet<TapeId>,
    /// Those, and the tapes whose heads it may move.
    pub touched: FxHashSet<TapeId>,
    /// Whether a loop calls one of the procedure's block parameters.
    pub repeats_block: bool,
}

pub struct Summaries<'a> {
    trees: &'a Trees,
    known: FxHashMap<Routine, Option<Rc<Summary>>>,
    depth: usize,
}

impl<'a> Summaries<'a> {
    pub fn new(trees: &'a Trees) -> Summaries<'a> {
        Summaries { trees, known: FxHashMap::default(), depth: 0 }
    }

    pub fn of_block(&mut self, block: &Block) -> Summary {
        let mut summary = Summary::default();
        self.block(block, false, &mut summary);
        summary
    }

    /// `None` if its body is not known.
    pub fn of_callee(&mut self, callee: &Callee) -> Option<Rc<Summary>> {
        let routine: Routine = callee.routine().filter(|routine| self.trees.ports(routine.item).is_none())?;
        if let Some(known) = self.known.get(&routine) {
            return known.clone();
        }
        let body: &Block =
            self.trees.definition(routine)?.body.as_ref().filter(|_| self.depth < MAX_DEPTH)?;
        self.known.insert(routine, None);
        self.depth += 1;
        let summary = Rc::new(self.of_block(body));
        self.depth -= 1;
        self.known.insert(routine, Some(summary.clone()));
        Some(summary)
    }

    /// The caller's tapes that the callee may write.
    pub fn written_by(&mut self, call: &Call) -> Vec<TapeId> {
        let summary: Option<Rc<Summary>> = self.of_callee(&call.callee);
        let definition = call.callee.routine().and_then(|routine| self.trees.definition(routine));
        let Some((summary, definition)) = summary.zip(definition) else {
            return operands(call).flatten().flat_map(|operand| operand.tapes.ids()).collect();
        };
        let declared = [&definition.receiver].into_iter().chain(&definition.tapes);
        let mut written: Vec<TapeId> = Vec::new();
        for (operand, declared) in operands(call).zip(declared) {
            let Some((operand, declared)) = operand.zip(declared.as_ref().map(Tapes::ids)) else { continue };
            // A record that is known by its interface shows none of its tapes to the callee.
            let given: Vec<TapeId> = operand.tapes.ids();
            let is_written =
                |index: usize| given.len() != declared.len() || summary.written.contains(&declared[index]);
            written.extend((0..given.len()).filter(|&index| is_written(index)).map(|index| given[index]));
        }
        written
    }

    fn block(&mut self, block: &Block, in_loop: bool, summary: &mut Summary) {
        for statement in &block.statements {
            let (mut values, mut blocks): (Vec<&Expr>, Vec<&Block>) = Default::default();
            match &statement.kind {
                StatementKind::Step(actions) => {
                    for action in actions {
                        let (Action::Write(tape, _) | Action::Move(tape, _)) = action;
                        summary.touched.extend(tape.tapes.ids());
                        summary.written.extend(
                            tape.tapes.ids().into_iter().filter(|_| matches!(action, Action::Write(..))),
                        );
                    }
                }
                StatementKind::Var(_, _, value)
                | StatementKind::Let(_, value)
                | StatementKind::Assign(_, value) => {
                    values.push(value);
                }
                StatementKind::Return(value) => values.extend(value),
                StatementKind::If(branches, otherwise) => {
                    (values, blocks) = branches.iter().map(|(test, body)| (test, body)).unzip();
                    blocks.extend(otherwise);
                }
                StatementKind::Match(subject, arms, otherwise) => {
                    values.push(subject);
                    blocks.extend(arms.iter().map(|(_, body)| body).chain(otherwise));
                }
                StatementKind::Loop(test, body) => {
                    values.extend(test);
                    self.block(body, true, summary);
                }
                StatementKind::Block(body) => blocks.push(body),
                StatementKind::Call(call) => self.call(call, in_loop, summary),
                _ => {}
            }
            values.into_iter().for_each(|value| self.value(value, summary));
            blocks.into_iter().for_each(|body| self.block(body, in_loop, summary));
        }
    }

    fn value(&mut self, value: &Expr, summary: &mut Summary) {
        if let ExprKind::Call(call) = &value.kind {
            self.call(call, false, summary);
        }
        value.operands().into_iter().for_each(|operand| self.value(operand, summary));
    }

    fn call(&mut self, call: &Call, in_loop: bool, summary: &mut Summary) {
        summary.written.extend(self.written_by(call));
        summary.touched.extend(operands(call).flatten().flat_map(|operand| operand.tapes.ids()));
        summary.repeats_block |= in_loop && matches!(call.callee, Callee::Block(_));
        let in_loop: bool =
            in_loop || self.of_callee(&call.callee).is_some_and(|callee| callee.repeats_block);
        for argument in &call.arguments {
            match argument {
                Argument::Value(value) => self.value(value, summary),
                Argument::Closure(closure) => self.block(&closure.body, in_loop, summary),
                Argument::Block(_) => summary.repeats_block |= in_loop,
                Argument::Tapes(..) => {}
            }
        }
    }
}

/// The receiver, and then each argument, if it is made of tapes.
fn operands(call: &Call) -> impl Iterator<Item = Option<&Operand>> {
    [call.callee.receiver()].into_iter().chain(call.arguments.iter().map(Argument::operand))
}
