//! Turns errands into the states of a one-tape machine, none of whose rules stays.
//!
//! Cells that hold marks alternate with cells that hold symbols, and every state knows which kind
//! it is on. A mark is never blank within the tracks, so a blank one is their end on either side.
//! What is left of the input lies beyond the left end, and the output beyond the right.

use rustc_hash::FxHashMap;

use super::plan::{Errand, ErrandId, Part, Plan, too_large};
use crate::error::Result;
use crate::machine::Move::{Left, Right};
use crate::machine::{Machine, Move, Rule, State, StateId, Symbol, TapeId};
use crate::transform::search::MAX_STATES;

const BLANK: Option<Symbol> = Some(Symbol::BLANK);
const ANY: Option<Symbol> = None;
const KEEP: Option<Symbol> = None;

pub struct Marks {
    /// Before a cell that has no head on it.
    plain: Symbol,
    /// Before the cell that each track's head is on.
    heads: Vec<Symbol>,
}

impl Marks {
    /// New symbols are easier to read. Once the alphabet is full old ones do as well, since marks
    /// have cells of their own.
    pub fn choose(machine: &mut Machine, tapes: usize) -> Marks {
        let mut old = (1..=u8::MAX).map(Symbol);
        let mut next =
            |wishes: &str| machine.add_symbol(wishes).or_else(|| old.next()).expect("tapes are limited");
        Marks { plain: next(".:'"), heads: (0..tapes).map(|_| next("")).collect() }
    }
}

/// How far an errand has got. A `Mark` or `Cell` in the name is the kind of cell under the head.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    /// Over the input, before anything else.
    Start,
    /// Laying the first block of the tracks, at this cell counted from the end of the input.
    Lay(usize),
    LeftMark,
    LeftCell,
    RightMark,
    RightCell,
    /// On the symbol under the track's head.
    Look,
    /// This many cells on from where a walk of one block began.
    Walk(usize),
    /// Leftwards over the input or the output.
    Back,
    /// On the first symbol that is left of the input.
    Take,
    /// Rightwards over the input, towards this errand.
    Carry,
    /// Rightwards over the output.
    Extend,
    Stop,
}

type Point = (ErrandId, Phase);
/// Read, write, move and next.
type Line = (Option<Symbol>, Option<Symbol>, Move, Point);

/// The states that can be reached, the start first.
pub fn states(source: &Machine, plan: &Plan, marks: &Marks) -> Result<Vec<State>> {
    let tracks: Tracks = Tracks { plan, marks, block: 2 * marks.heads.len() };
    // Counting first keeps a refusal quick and small.
    let mut points: Vec<Point> = vec![(plan.first, Phase::Start)];
    let mut ids: FxHashMap<Point, StateId> = FxHashMap::from_iter([(points[0], StateId(0))]);
    let mut done: usize = 0;
    while let Some(&point) = points.get(done) {
        for (.., next) in tracks.lines(point) {
            ids.entry(next).or_insert_with(|| {
                points.push(next);
                StateId::new(points.len() - 1)
            });
        }
        if points.len() > MAX_STATES {
            return Err(too_large());
        }
        done += 1;
    }

    let mut counts: FxHashMap<Part, usize> = FxHashMap::default();
    let state = |&point: &Point| {
        let (errand, part): &(Errand, Part) = &plan.errands[point.0];
        if let (&(Errand::Stop(id) | Errand::Erase(id)), Phase::Stop) = (errand, point.1) {
            return State {
                name: source.state(id).name.clone(),
                halt: source.verdict(id),
                ..State::default()
            };
        }
        let count: &mut usize = counts.entry(*part).and_modify(|count| *count += 1).or_insert(1);
        let rule = |(read, write, direction, next): Line| {
            let write: Vec<(TapeId, Symbol)> = Vec::from_iter(write.map(|symbol| (TapeId(0), symbol)));
            Rule::new(vec![read], write, vec![(TapeId(0), direction)], ids[&next])
        };
        let rules: Vec<Rule> = tracks.lines(point).into_iter().map(rule).collect();
        State {
            name: format!("{:.80}~{count}", name(source, *part)),
            reads: vec![TapeId(0)],
            rules,
            ..State::default()
        }
    };
    Ok(points.iter().map(state).collect())
}

fn name(source: &Machine, part: Part) -> &str {
    match part {
        Part::Input => "input",
        Part::State(id) => &source.state(id).name,
        Part::Output => "output",
    }
}

struct Tracks<'a> {
    plan: &'a Plan,
    marks: &'a Marks,
    /// The distance between neighbouring cells of one track.
    block: usize,
}

impl Tracks<'_> {
    fn errand(&self, id: ErrandId) -> &Errand {
        &self.plan.errands[id].0
    }

    /// Where an errand begins if the head is on a mark within the tracks.
    fn on_mark(&self, id: ErrandId) -> Point {
        match self.errand(id) {
            Errand::Stop(_) => (id, Phase::Stop),
            Errand::Pad(_) | Errand::Append(..) => (id, Phase::RightMark),
            _ => (id, Phase::LeftMark),
        }
    }

    /// Likewise on a symbol, which may be known to be the one under a track's head.
    fn on_cell(&self, id: ErrandId, under: Option<TapeId>) -> Point {
        match self.errand(id) {
            Errand::Visit(tape, _) if Some(*tape) == under => (id, Phase::Look),
            Errand::Stop(_) => (id, Phase::Stop),
            Errand::Pad(_) | Errand::Append(..) => (id, Phase::RightCell),
            _ => (id, Phase::LeftCell),
        }
    }

    fn lines(&self, (id, phase): Point) -> Vec<Line> {
        let pass = |direction: Move, next: Phase| (ANY, KEEP, direction, (id, next));
        let at_end = |direction: Move, next: Phase| (BLANK, KEEP, direction, (id, next));
        let plain: Option<Symbol> = Some(self.marks.plain);
        match (self.errand(id), phase) {
            (_, Phase::Stop) => Vec::new(),
            (_, Phase::Start) => vec![at_end(Right, Phase::Lay(1)), pass(Right, Phase::Start)],
            (_, Phase::Lay(cell)) if cell > self.block => vec![pass(Left, Phase::LeftMark)],
            (_, Phase::Lay(cell)) if cell % 2 == 1 => vec![pass(Right, Phase::Lay(cell + 1))],
            (_, Phase::Lay(cell)) => {
                vec![(ANY, Some(self.marks.heads[cell / 2 - 1]), Right, (id, Phase::Lay(cell + 1)))]
            }
            (_, Phase::Carry) => vec![at_end(Right, Phase::RightCell), pass(Right, Phase::Carry)],
            (_, Phase::LeftCell) => vec![pass(Left, Phase::LeftMark)],

            (Errand::Erase(_), Phase::LeftMark) => {
                vec![at_end(Right, Phase::RightCell), pass(Left, Phase::LeftCell)]
            }
            (Errand::Erase(_), Phase::RightCell) => vec![(ANY, BLANK, Right, (id, Phase::RightMark))],
            (Errand::Erase(_), _) => {
                vec![at_end(Right, Phase::Stop), (ANY, BLANK, Right, (id, Phase::RightCell))]
            }
            (_, Phase::RightCell) => vec![pass(Right, Phase::RightMark)],

            (Errand::Fetch(_), Phase::LeftMark) => {
                vec![at_end(Left, Phase::Back), pass(Left, Phase::LeftCell)]
            }
            (Errand::Fetch(_), Phase::Back) => vec![at_end(Right, Phase::Take), pass(Left, Phase::Back)],
            (Errand::Fetch(arms), _) => arms.iter().map(|&(symbol, then)| self.take(symbol, then)).collect(),

            (Errand::Pad(_), Phase::RightMark) => {
                vec![(BLANK, plain, Right, (id, Phase::Walk(1))), pass(Right, Phase::RightCell)]
            }
            (&Errand::Pad(then), Phase::Walk(cell)) if cell == self.block => {
                vec![(ANY, plain, Right, self.on_cell(then, None))]
            }
            (Errand::Pad(_), Phase::Walk(cell)) => self.walk(id, Right, cell),

            (Errand::Append(..), Phase::RightMark) => {
                vec![at_end(Right, Phase::Extend), pass(Right, Phase::RightCell)]
            }
            (&Errand::Append(symbol, _), Phase::Extend) => {
                vec![(BLANK, Some(symbol), Left, (id, Phase::Back)), pass(Right, Phase::Extend)]
            }
            (&Errand::Append(_, then), _) => {
                vec![(BLANK, KEEP, Left, self.on_cell(then, None)), pass(Left, Phase::Back)]
            }

            (Errand::Visit(_, arms), Phase::Look) => {
                arms.iter().map(|arm| (arm.read, arm.write, Left, self.on_mark(arm.then))).collect()
            }
            (&Errand::Shift(tape, _, then), Phase::Walk(cell)) if cell == self.block => {
                vec![(ANY, Some(self.marks.heads[tape.index()]), Right, self.on_cell(then, Some(tape)))]
            }
            (&Errand::Shift(_, direction, _), Phase::Walk(cell)) => self.walk(id, direction, cell),
            (_, Phase::LeftMark) => {
                vec![self.found(id), at_end(Right, Phase::RightCell), pass(Left, Phase::LeftCell)]
            }
            _ => vec![self.found(id), pass(Right, Phase::RightCell)],
        }
    }

    /// What to do on the mark of the head that an errand is looking for.
    fn found(&self, id: ErrandId) -> Line {
        let head = |tape: TapeId| Some(self.marks.heads[tape.index()]);
        match *self.errand(id) {
            Errand::Shift(tape, direction, _) => {
                (head(tape), Some(self.marks.plain), direction, (id, Phase::Walk(1)))
            }
            Errand::Visit(tape, _) => (head(tape), KEEP, Right, (id, Phase::Look)),
            _ => unreachable!("the other errands look for an end of the tracks"),
        }
    }

    /// One cell of a walk, which extends the tracks where it leaves them.
    fn walk(&self, id: ErrandId, direction: Move, cell: usize) -> Vec<Line> {
        let next: Point = (id, Phase::Walk(cell + 1));
        let extend: Option<Line> =
            cell.is_multiple_of(2).then_some((BLANK, Some(self.marks.plain), direction, next));
        extend.into_iter().chain([(ANY, KEEP, direction, next)]).collect()
    }

    /// With no input left, the blank taken is the left end of the tracks.
    fn take(&self, symbol: Symbol, then: ErrandId) -> Line {
        match self.errand(then) {
            _ if symbol == Symbol::BLANK => (BLANK, KEEP, Right, (then, Phase::RightCell)),
            Errand::Fetch(_) => (Some(symbol), BLANK, Right, (then, Phase::Take)),
            _ => (Some(symbol), BLANK, Right, (then, Phase::Carry)),
        }
    }
}
