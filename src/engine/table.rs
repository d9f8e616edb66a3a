//! A machine's rules, numbered, with the hooks on them.

use rustc_hash::FxHashMap;

use super::memo::Memo;
use super::product::Product;
use super::rule::{Digit, Moves, RuleId, TapeSet, cases, distance};
use super::tape::Tape;
use crate::machine::{Machine, Rule, State, StateId, Symbol, TapeId};

/// A state that tells apart more combinations of symbols than this is only ever searched rule by rule.
const MOST_CASES: usize = 1 << 12;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Ordinary,
    /// A call or a return that is not hooked.
    Passage,
    Hooked,
}

pub struct Table<'m> {
    pub(super) machine: &'m Machine,
    /// For each state.
    first_rules: Vec<u32>,
    /// For each rule, with its state.
    rules: Vec<(StateId, &'m Rule)>,
    kinds: Vec<Kind>,
    products: FxHashMap<RuleId, Product>,
    /// For each rule: the tapes that its state reads, and those that it writes or moves.
    touched: Vec<TapeSet>,
    pub(super) memo: Memo,
}

impl<'m> Table<'m> {
    pub fn new(machine: &'m Machine) -> Table<'m> {
        let mut first_rules: Vec<u32> = Vec::with_capacity(machine.states.len());
        let mut rules: Vec<(StateId, &Rule)> = Vec::new();
        let mut touched: Vec<TapeSet> = Vec::new();
        for (id, state) in (0..).map(StateId).zip(&machine.states) {
            first_rules.push(rules.len() as u32);
            rules.extend(state.rules.iter().map(|rule| (id, rule)));
            let read = TapeSet::of(state.reads.iter().copied());
            touched.extend(state.rules.iter().map(|rule| read.with(TapeSet::changed_by(rule))));
        }
        let kinds = rules.iter().map(|(_, rule)| Kind::of(rule, false)).collect();
        Table {
            machine,
            first_rules,
            kinds,
            products: FxHashMap::default(),
            touched,
            rules,
            memo: Memo::new(machine),
        }
    }

    /// Chooses the rules that the engines stop before.
    pub fn set_hooks(&mut self, hooked: impl Fn(RuleId, &Rule) -> bool) {
        let rules = (0..).map(RuleId::new).zip(&self.rules);
        self.kinds = rules.map(|(id, (_, rule))| Kind::of(rule, hooked(id, rule))).collect();
        self.products.clear();
        self.memo = Memo::new(self.machine);
    }

    /// Says which of the hooked rules stand for products.
    pub fn set_products(&mut self, product: impl Fn(&Rule) -> Option<Product>) {
        let hooked = (0..self.rules.len() as u32).map(RuleId::new).filter(|&id| self.is_hooked(id));
        self.products = hooked.filter_map(|id| Some((id, product(self.rule(id))?))).collect();
    }

    pub(super) fn product(&self, rule: RuleId) -> Option<Product> {
        self.products.get(&rule).copied()
    }

    pub fn rule(&self, id: RuleId) -> &'m Rule {
        self.rules[id.index()].1
    }

    /// The definition of which rule applies, given the symbol on each tape.
    pub fn first_match(&self, id: StateId, read: impl Fn(usize) -> Symbol) -> Option<RuleId> {
        let state: &State = self.machine.state(id);
        let position: usize = state.rules.iter().position(|rule| {
            let mut wanted = rule.read.iter().zip(&state.reads);
            wanted.all(|(symbol, tape)| symbol.is_none_or(|symbol| symbol == read(tape.index())))
        })?;
        Some(RuleId::new(self.first_rules[id.index()] + position as u32))
    }

    /// The rule that applies to the symbols under the heads, from the memo if it is there.
    #[inline(always)]
    pub fn find(&mut self, state: StateId, tapes: &[Tape]) -> Option<RuleId> {
        match self.memo.look_up(self.memo.reader(state), tapes).rule {
            Some(known) => Some(known),
            None => self.find_and_remember(state, tapes),
        }
    }

    #[cold]
    fn find_and_remember(&mut self, state: StateId, tapes: &[Tape]) -> Option<RuleId> {
        let id: RuleId = self.first_match(state, |tape| tapes[tape].read())?;
        for state in [state, self.rule(id).next] {
            if !self.memo.has_met(state) {
                self.memo.meet(state, self.digits(state));
            }
        }
        self.memo.remember(state, tapes, id, self.rule(id), self.is_hooked(id));
        Some(id)
    }

    pub(super) fn is_hooked(&self, rule: RuleId) -> bool {
        self.kinds[rule.index()] == Kind::Hooked
    }

    /// Whether a rule is neither hooked, nor a call or a return.
    pub(super) fn is_ordinary(&self, rule: RuleId) -> bool {
        self.kinds[rule.index()] == Kind::Ordinary
    }

    /// The tapes that choosing this rule depends on, and those that applying it changes.
    pub fn touched(&self, rule: RuleId) -> TapeSet {
        self.touched[rule.index()]
    }

    pub(super) fn rule_count(&self) -> usize {
        self.rules.len()
    }

    pub(super) fn rules_of(&self, state: StateId) -> impl Iterator<Item = RuleId> + use<> {
        let first: u32 = self.first_rules[state.index()];
        (first..first + self.machine.state(state).rules.len() as u32).map(RuleId::new)
    }

    /// What a tally counts this rule's steps under.
    pub(super) fn counter(&self, id: RuleId) -> u32 {
        let (state, rule): (StateId, &Rule) = self.rules[id.index()];
        rule.site.map_or(self.machine.places.sites.len() as u32 + state.0, |site| site.0)
    }

    /// `None` if the state has too many cases to list.
    pub(super) fn digits(&self, id: StateId) -> Option<Vec<Digit>> {
        let state: &State = self.machine.state(id);
        let mut digits: Vec<Digit> = Vec::new();
        for (column, tape) in state.reads.iter().enumerate() {
            let Some(last) = state.rules.iter().filter_map(|rule| rule.read[column]).max() else { continue };
            digits.push(Digit { tape: tape.0, top: last.0.saturating_add(1), weight: cases(&digits) as u16 });
            if cases(&digits) > MOST_CASES {
                return None;
            }
        }
        Some(digits)
    }

    pub(super) fn moves(&self, id: RuleId) -> Moves {
        let mut moves: Moves =
            self.rule(id).moves.iter().map(|&(tape, way)| (tape.0, distance(way))).collect();
        moves.sort_unstable();
        moves
    }

    /// The writes of a rule, but for those that put back the symbol that it has just read.
    pub(super) fn changes(&self, id: RuleId) -> impl Iterator<Item = (u16, u8)> {
        let (state, rule): (StateId, &Rule) = self.rules[id.index()];
        let reads = move || self.machine.state(state).reads.iter().zip(&rule.read);
        let changes =
            move |&&(tape, symbol): &&(TapeId, Symbol)| reads().all(|read| read != (&tape, &Some(symbol)));
        rule.write.iter().filter(changes).map(|&(tape, symbol)| (tape.0, symbol.0))
    }
}

impl Kind {
    fn of(rule: &Rule, hooked: bool) -> Kind {
        match rule.event {
            _ if hooked => Kind::Hooked,
            Some(_) => Kind::Passage,
            None => Kind::Ordinary,
        }
    }
}
