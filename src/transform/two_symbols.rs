//! Lowers any machine to two symbols, on as many tapes as it has.
//!
//! Each cell becomes a block of cells, as [`Code`] says, and between two steps of the original every
//! head is on the first cell of a block. A step reads the blocks that it needs from left to right,
//! one tape after another. Then all heads at once write their blocks and go to the next ones.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::search::{MAX_COST, MAX_STATES, Next, Search};
use crate::error::{Diagnostic, Result};
use crate::machine::{Code, Contract, Machine, Move, Places, Rule, State, StateId, Symbol, TapeId};

/// A machine on `0`, which is its blank, and `1`, with the same values and verdict. If every rule of
/// a one-tape machine moves, every rule still does. Two symbols are left as they are.
pub fn to_two_symbols(source: &Machine) -> Result<Machine> {
    if source.alphabet.len() <= 2 {
        return Ok(source.clone());
    }
    // The state that starts a step of the original keeps its index.
    let ids = || (0..source.states.len()).map(StateId::new);
    let mut lowering = Lowering {
        source,
        code: Code::new(source.alphabet.len()),
        states: ids().map(|id| stop(source, id)).collect(),
        known: FxHashMap::default(),
        cost: 0,
    };
    for id in ids().filter(|&id| !source.state(id).rules.is_empty()) {
        lowering.lower(id)?;
    }
    let mut signature = source.signature.clone();
    signature.black_boxes.clear();
    signature.contract = Contract::default();
    signature.conventions.accepting = None;
    signature.conventions.open_alphabet = false;
    signature.conventions.encoded_alphabet = Some(source.alphabet.clone());
    Ok(Machine {
        name: source.name.clone(),
        alphabet: vec!["0".to_owned(), "1".to_owned()],
        tapes: source.tapes.clone(),
        start: source.start,
        states: lowering.states,
        signature,
        places: Places::default(),
        references: Vec::new(),
    })
}

/// A state that ends the run as this one does when it has no rule.
fn stop(source: &Machine, id: StateId) -> State {
    State { name: source.state(id).name.clone(), halt: source.verdict(id), ..State::default() }
}

/// What a state of the lowered machine does. Its rules do not yet say what they read.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Body {
    Always(Rule),
    /// A rule for each symbol on this tape.
    ByCell(TapeId, Box<[Rule; 2]>),
}

impl Body {
    fn by_cell(tape: TapeId, zero: &Rule, one: &Rule) -> Body {
        if zero == one {
            Body::Always(one.clone())
        } else {
            Body::ByCell(tape, Box::new([zero.clone(), one.clone()]))
        }
    }

    fn into_state(self, name: String) -> State {
        let (reads, rules) = match self {
            Body::Always(rule) => (Vec::new(), vec![rule]),
            Body::ByCell(tape, rules) => {
                let on = |(rule, cell): (Rule, u8)| Rule { read: vec![Some(Symbol(cell))], ..rule };
                (vec![tape], rules.into_iter().zip([0, 1]).map(on).collect())
            }
        };
        State { name, reads, rules, ..State::default() }
    }
}

struct Lowering<'a> {
    source: &'a Machine,
    code: Code,
    states: Vec<State>,
    /// States that do the same are one.
    known: FxHashMap<Body, StateId>,
    cost: usize,
}

/// The state of the original that is being lowered.
struct Current {
    id: StateId,
    decided: FxHashMap<Search, Body>,
    stop: Option<StateId>,
}

/// What one head does in one step.
#[derive(Clone, Copy)]
struct Action {
    write: Option<Symbol>,
    shift: Option<Move>,
}

impl Lowering<'_> {
    fn lower(&mut self, id: StateId) -> Result<()> {
        let (original, first_new) = (self.source.state(id), self.states.len());
        let mut current = Current { id, decided: FxHashMap::default(), stop: None };
        let body = self.decide(&mut current, Search::start(original))?;
        self.states[id.index()] = body.into_state(original.name.clone());
        let new = self.states[first_new..].iter_mut().filter(|state| !state.rules.is_empty());
        for (count, state) in (1..).zip(new) {
            state.name = format!("{:.80}/{count}", original.name);
        }
        Ok(())
    }

    fn add(&mut self, state: State) -> StateId {
        self.states.push(state);
        StateId::new(self.states.len() - 1)
    }

    fn state(&mut self, body: Body) -> StateId {
        if let Some(&known) = self.known.get(&body) {
            return known;
        }
        let id = self.add(body.clone().into_state(String::new()));
        self.known.insert(body, id);
        id
    }

    /// The head of each tape that the search has seen is on the last cell of its block.
    fn decide(&mut self, current: &mut Current, search: Search) -> Result<Body> {
        self.cost += search.cost();
        if self.states.len() > MAX_STATES || self.cost > MAX_COST {
            let title = format!("on two symbols, the machine would have more than {MAX_STATES} states");
            return Err(Diagnostic::error(title).into_limit());
        }
        if let Some(known) = current.decided.get(&search) {
            return Ok(known.clone());
        }
        let state = self.source.state(current.id);
        let body = match search.next(state) {
            Next::NoRule => {
                let end = *current.stop.get_or_insert_with(|| self.add(stop(self.source, current.id)));
                self.apply(&Rule::new(Vec::new(), Vec::new(), Vec::new(), end), &search.tapes_seen(state))
            }
            Next::Apply(rule) => self.apply(rule, &search.tapes_seen(state)),
            Next::Look(tape, cases) => {
                let mut by_symbol: Vec<Option<Rule>> = vec![None; self.source.alphabet.len()];
                for (read, rest) in cases {
                    let rule = match self.decide(current, rest)? {
                        Body::Always(rule) => rule,
                        look => Rule::new(Vec::new(), Vec::new(), Vec::new(), self.state(look)),
                    };
                    match read {
                        Some(symbol) => by_symbol[symbol.index()] = Some(rule),
                        None => {
                            by_symbol.iter_mut().for_each(|slot| _ = slot.get_or_insert_with(|| rule.clone()))
                        }
                    }
                }
                self.read_block(tape, by_symbol.into_iter().flatten().collect())
            }
        };
        current.decided.insert(search, body.clone());
        Ok(body)
    }

    /// Goes over a block, and on its last cell takes the rule for the symbol that it spells.
    fn read_block(&mut self, tape: TapeId, mut rules: Vec<Rule>) -> Body {
        // From the last cell back to the first. `rules` is indexed by the cells up to this one.
        for cell in (1..self.code.width).rev() {
            let (zeros, ones) = rules.split_at(1 << cell);
            let onwards = |(before, zero): (usize, &Rule)| {
                // A block that spells no symbol is never met.
                let next = self.state(Body::by_cell(tape, zero, ones.get(before).unwrap_or(zero)));
                Rule::new(Vec::new(), Vec::new(), vec![(tape, Move::Right)], next)
            };
            rules = zeros.iter().enumerate().map(onwards).collect();
        }
        Body::by_cell(tape, &rules[0], &rules[1])
    }

    /// Does what a rule does, and leaves every head on the first cell of a block.
    fn apply(&mut self, rule: &Rule, seen: &BTreeSet<TapeId>) -> Body {
        let changed =
            rule.write.iter().map(|&(tape, _)| tape).chain(rule.moves.iter().map(|&(tape, _)| tape));
        let tapes: BTreeSet<TapeId> = changed.chain(seen.iter().copied()).collect();
        let actions = |&tape: &TapeId| {
            let whole = Action { write: rule.written(tape), shift: rule.movement(tape) };
            (tape, self.actions(whole, seen.contains(&tape)))
        };
        let heads: Vec<(TapeId, Vec<Action>)> = tapes.iter().map(actions).collect();
        let step = |index: usize, next: StateId| {
            let now = || heads.iter().filter_map(|(tape, actions)| Some((*tape, actions.get(index)?)));
            let write = now().filter_map(|(tape, action)| Some((tape, action.write?))).collect();
            let moves = now().filter_map(|(tape, action)| Some((tape, action.shift?))).collect();
            Body::Always(Rule::new(Vec::new(), write, moves, next))
        };
        let steps = heads.iter().map(|(_, actions)| actions.len()).max().unwrap_or(1);
        self.cost += steps * heads.len();
        let mut next = rule.next;
        for index in (1..steps).rev() {
            next = self.state(step(index, next));
        }
        step(0, next)
    }

    /// An action on a block as actions on cells, starting from its last cell or else its first.
    fn actions(&self, whole: Action, from_last: bool) -> Vec<Action> {
        let width = self.code.width as isize;
        let mut block: Vec<Symbol> =
            whole.write.into_iter().flat_map(|symbol| self.code.block(symbol)).collect();
        let (mut at, across) = if from_last { (width - 1, Move::Left) } else { (0, Move::Right) };
        if from_last {
            block.reverse();
        }
        let mut shifts: Vec<Move> = Vec::new();
        if whole.write.is_some() {
            shifts.resize(block.len() - 1, across);
            at = width - 1 - at;
        }
        let target = match whole.shift {
            Some(Move::Left) => -width,
            Some(Move::Right) => width,
            None => 0,
        };
        shifts.extend(std::iter::repeat_n(
            if target < at { Move::Left } else { Move::Right },
            target.abs_diff(at),
        ));
        let action =
            |index: usize| Action { write: block.get(index).copied(), shift: shifts.get(index).copied() };
        (0..shifts.len().max(block.len())).map(action).collect()
    }
}
