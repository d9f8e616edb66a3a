//! Runs the flow graph from one step to the next, forking wherever it looks at a tape.

use super::explore::{Explorer, Point, Position, spread, store};
use super::tree::Tree;
use crate::compile::flow::{self, Call, Expr, Instance, Op, Variable};
use crate::compile::symbols::{SymbolSet, ZERO};
use crate::error::{Error, Result};
use crate::machine::{BoxCall, Event, Gap, Move, Probe, Rule, SiteId, StateId, Symbol, TapeId};

/// The forks on one path. It bounds the stack.
const MAX_FORKS: usize = 4_000;

/// One way from a state towards its next step.
#[derive(Clone)]
struct Path {
    instance: usize,
    node: usize,
    slots: Vec<i64>,
    /// What each tape that has been looked at may hold.
    known: Vec<(TapeId, SymbolSet)>,
    probes: Vec<Probe>,
    forks: usize,
}

/// Why a node could not be run.
enum Stop {
    /// It depends on whether the tape holds one of these symbols.
    Fork(TapeId, SymbolSet),
    Stuck(String),
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Error(error)
    }
}

impl Explorer<'_> {
    pub fn walk_from(&mut self, start: &Position) -> Result<Tree> {
        let slots: Vec<i64> = spread(self.live[start.instance][start.node], &start.values);
        let path: Path = Path {
            instance: start.instance,
            node: start.node,
            slots,
            known: Vec::new(),
            probes: Vec::new(),
            forks: 0,
        };
        let tree: Option<Tree> = self.walk(path)?.ordered(self.all_symbols, &mut self.work_left);
        tree.ok_or_else(|| self.too_many_rules(&Point::At(start.clone())))
    }

    fn walk(&mut self, mut path: Path) -> Result<Tree> {
        let instance: &Instance = &self.flow.instances[path.instance];
        // Brent's method: a loop with no step comes back to a remembered node and values.
        let mut remembered: Option<(usize, Vec<i64>)> = None;
        let mut rounds: usize = 0;
        loop {
            let op: &Op = &instance.nodes[path.node].op;
            self.work_left =
                self.work_left.checked_sub(1).ok_or_else(|| self.too_much_work(path.instance, path.node))?;
            if matches!(*op, Op::Jump { target } if target <= path.node) {
                if remembered.as_ref().is_some_and(|(node, slots)| *node == path.node && *slots == path.slots)
                {
                    return Err(self.loop_without_step(path.instance, path.node, &path.known));
                }
                rounds += 1;
                if rounds.is_power_of_two() {
                    remembered = Some((path.node, path.slots.clone()));
                }
            }
            let leaf: Tree = match self.run(op, &mut path) {
                Ok(None) => continue,
                Ok(Some(leaf)) => leaf,
                Err(Stop::Error(error)) => return Err(error),
                Err(Stop::Fork(tape, set)) => return self.fork(path, tape, set),
                Err(Stop::Stuck(reason)) => {
                    let gap: Gap = Gap {
                        read: Vec::new(),
                        site: site_of(op),
                        reason,
                        probes: std::mem::take(&mut path.probes),
                    };
                    Tree::Gap(self.gaps.insert_full(gap).0)
                }
            };
            self.leaves_left =
                self.leaves_left.checked_sub(1).ok_or_else(|| self.too_many_rules(&path.point()))?;
            return Ok(leaf);
        }
    }

    fn fork(&mut self, mut path: Path, tape: TapeId, set: SymbolSet) -> Result<Tree> {
        path.forks += 1;
        if path.forks > MAX_FORKS {
            return Err(self.too_many_rules(&path.point()));
        }
        let possible: SymbolSet = self.possible(&path, tape);
        path.known.retain(|&(known, _)| known != tape);
        let mut cases: Vec<(SymbolSet, Tree)> = Vec::new();
        for (half, mut branch) in [(possible.intersection(set), path.clone()), (possible.without(set), path)]
        {
            branch.known.push((tape, half));
            cases.push((half, self.walk(branch)?));
        }
        Ok(Tree::Read(tape, cases))
    }

    /// Runs one node. It changes nothing before it has all that it needs, so it can be run again
    /// after a fork.
    fn run(&mut self, op: &Op, path: &mut Path) -> Result<Option<Tree>, Stop> {
        match op {
            Op::Jump { target } => path.node = *target,
            Op::Unless { test, target, .. } => {
                path.node = if self.value(test, path)? == 0 { *target } else { path.node + 1 }
            }
            Op::Probe(probe) => {
                // A loop without steps may pass an inline call very many times.
                self.work_left = self.work_left.saturating_sub(10);
                path.probes.push(*probe);
                path.node += 1;
            }
            Op::Assign { slot, value, range, .. } => {
                let value: i64 = self.value(value, path)?;
                if let Some(range) = range.as_ref().filter(|range| !range.contains(&value)) {
                    let variable: Option<&Variable> =
                        self.flow.instances[path.instance].variable(*slot, path.node);
                    let name: &str = variable.map_or("", |variable| &variable.name);
                    return Err(Stop::Stuck(format!("`{name}` would be {value}, outside {range:?}")));
                }
                store(&mut path.slots, *slot, value);
                path.node += 1;
            }
            Op::Stuck { reason, .. } => return Err(Stop::Stuck(reason.clone())),
            Op::Step { writes, moves, site } => {
                let writes =
                    writes.iter().map(|(tape, value)| Ok((*tape, Symbol(self.value(value, path)? as u8))));
                let writes: Vec<(TapeId, Symbol)> = writes.collect::<Result<_, Stop>>()?;
                let next: StateId = self.state_at(path.instance, path.node + 1, &path.slots)?;
                return Ok(Some(self.leaf(Rule::new(Vec::new(), writes, moves.clone(), next), *site, path)));
            }
            Op::Call(call) => return self.call(call, path).map(Some),
            Op::Return { value, site } => {
                let result: i64 = value.as_ref().map_or(Ok(0), |value| self.value(value, path))?;
                let next: StateId = self.returning(path.instance, result, *site)?;
                let moves: Vec<(TapeId, Move)> =
                    self.flow.control.iter().map(|&tape| (tape, Move::Left)).collect();
                return Ok(Some(self.leaf(Rule::new(Vec::new(), Vec::new(), moves, next), *site, path)));
            }
            Op::Halt { verdict, site } => {
                let next: StateId = self.state(Point::Halted(*verdict))?;
                return Ok(Some(self.leaf(Rule::new(Vec::new(), Vec::new(), Vec::new(), next), *site, path)));
            }
        }
        Ok(None)
    }

    fn call(&mut self, call: &Call, path: &mut Path) -> Result<Tree, Stop> {
        let arguments: Vec<i64> =
            call.arguments.iter().map(|argument| self.value(argument, path)).collect::<Result<_, Stop>>()?;
        let control: TapeId = self.flow.control.expect("a machine with calls has a control tape");
        let label: Symbol = self.label(path.instance, path.node, call, &path.slots)?;
        let next: StateId = self.state_at(call.instance, 0, &arguments)?;
        let mut rule: Rule =
            Rule::new(Vec::new(), vec![(control, label)], vec![(control, Move::Right)], next);
        let mut resume: Option<StateId> = None;
        let mut black_box: Option<BoxCall> = None;
        if let Some((row, tapes)) = &call.black_box {
            black_box = Some(BoxCall { row: *row, tapes: tapes.clone(), resume: None });
            if self.flow.signature.black_boxes[*row].contract.is_specified() {
                resume = Some(self.state_at(path.instance, path.node + 1, &path.slots)?);
            }
        }
        rule.event = Some(Event::Call { from: call.site, black_box });
        let header: SiteId = self.flow.instances[call.instance].header.unwrap_or(call.site);
        Ok(match self.leaf(rule, header, path) {
            Tree::Step { action, next, .. } => Tree::Step { action, next, resume },
            other => other,
        })
    }

    fn leaf(&mut self, mut rule: Rule, site: SiteId, path: &mut Path) -> Tree {
        let next: StateId = std::mem::replace(&mut rule.next, StateId(0));
        rule.site = Some(site);
        rule.probes = std::mem::take(&mut path.probes);
        // A wide action weighs as several, so that the limit on rules bounds memory too.
        self.leaves_left =
            self.leaves_left.saturating_sub((rule.write.len() + rule.moves.len() + rule.probes.len()) / 32);
        Tree::Step { action: self.actions.insert_full(rule).0, next, resume: None }
    }

    fn possible(&self, path: &Path, tape: TapeId) -> SymbolSet {
        path.known.iter().find(|&&(known, _)| known == tape).map_or(self.all_symbols, |&(_, set)| set)
    }

    fn value(&self, expr: &Expr, path: &Path) -> Result<i64, Stop> {
        Ok(match expr {
            Expr::Const(value) => *value,
            Expr::Var(slot) => path.slots.get(*slot).copied().unwrap_or(0),
            Expr::Read(tape) => {
                let possible: SymbolSet = self.possible(path, *tape);
                let first: Symbol = possible.first().unwrap_or(Symbol::BLANK);
                if possible.len() > 1 {
                    return Err(Stop::Fork(*tape, SymbolSet::only(first)));
                }
                first.0.into()
            }
            Expr::In(inner, set) => match **inner {
                Expr::Read(tape) => match self.possible(path, tape) {
                    possible if possible.without(*set).is_empty() => 1,
                    possible if possible.intersection(*set).is_empty() => 0,
                    _ => return Err(Stop::Fork(tape, *set)),
                },
                _ => set.contains(Symbol(self.value(inner, path)? as u8)).into(),
            },
            Expr::ToSymbol(inner) => match self.value(inner, path)? {
                bit @ 0..=1 => i64::from(ZERO.0) + bit,
                other => return Err(Stop::Stuck(format!("{other} is not a symbol"))),
            },
            Expr::Binary(operator, left, right) => {
                flow::apply(*operator, self.value(left, path)?, self.value(right, path)?)
                    .map_err(|reason| Stop::Stuck(reason.to_owned()))?
            }
            Expr::If(test, then, otherwise) => {
                self.value(if self.value(test, path)? == 0 { otherwise } else { then }, path)?
            }
        })
    }
}

impl Path {
    fn point(&self) -> Point {
        Point::At(Position { instance: self.instance, node: self.node, values: Box::default() })
    }
}

fn site_of(op: &Op) -> SiteId {
    match op {
        Op::Call(Call { site, .. })
        | Op::Step { site, .. }
        | Op::Return { site, .. }
        | Op::Halt { site, .. }
        | Op::Assign { site, .. }
        | Op::Unless { site, .. }
        | Op::Stuck { site, .. } => *site,
        Op::Jump { .. } | Op::Probe(_) => unreachable!("these cannot get stuck"),
    }
}
