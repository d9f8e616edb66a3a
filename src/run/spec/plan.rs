//! What to look at, at the start and at the end of a call, to judge it by one contract.

use super::form::{Entry, Form};
use crate::formula::{Formula, Small};
use crate::machine::{Claim, Contract, Cost, Machine, Measure, Spent, TapeState, TapeType, Term, When};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Purpose {
    /// All that the contract declares.
    Check,
    /// What it asks of a caller.
    Admit,
    /// Its formulas. Only the tapes that they mention are read, and as outputs are: a high zero is no fault.
    Judge,
    /// Nothing but the names that are added with [`Plan::slot`].
    Measure,
    /// As `Measure`, but a word must be just as its type says.
    Show,
}

pub struct Plan<'m> {
    pub contract: &'m Contract,
    pub(super) machine: &'m Machine,
    purpose: Purpose,
    /// As the contract says. It is kept here, as the contract is seldom in the cache.
    pub(super) reference: Option<usize>,
    /// A call keeps a number in each of these.
    pub(super) slots: Vec<Slot<'m>>,
    pub(super) initial: Vec<i128>,
    /// For each [`When`].
    pub(super) looks: [Vec<Look<'m>>; 2],
    /// Each is parallel to its list in the contract.
    pub(super) requirements: Vec<Reading<'m>>,
    pub(super) claims: Vec<Reading<'m>>,
    pub(super) costs: Vec<Bound<'m>>,
    /// For each claim that defines a tape, the slot of its value at the end.
    pub(super) results: Vec<Option<usize>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Slot<'m> {
    Term(Term<'m>),
    /// The cell that a tape's head began on.
    Head(usize),
    /// Where the copy of a tape's first word is.
    Saved(usize),
    /// A name that the contract does not know.
    Unknown,
}

/// A formula whose names are slots.
pub(super) struct Reading<'m> {
    pub formula: &'m Formula,
    pub small: Small,
    /// One for each of the formula's names.
    pub slots: Vec<usize>,
}

pub(super) struct Bound<'m> {
    pub reading: Reading<'m>,
    pub is_condition: bool,
    /// What is used and what is allowed, for a bound on calls.
    pub sides: Vec<[Small; 2]>,
}

/// Where a head must be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Position {
    Any,
    Blank,
    Start,
    Inside,
    End,
}

/// What is wanted of one tape at one time. The options are slots to fill.
pub(super) struct Look<'m> {
    pub tape: usize,
    pub position: Position,
    /// Whether the form can be broken at all.
    pub is_typed: bool,
    /// Whether a formula needs the word to be gone through.
    pub is_read: bool,
    pub form: Form,
    /// There if the type has any, or entries that can be told apart only by their width.
    pub sizes: Option<Box<Sizing<'m>>>,
    /// The slot of the head's first cell. It is filled at the start, and read at the end.
    pub head: Option<u32>,
    pub moved: Option<u32>,
    pub len: Option<u32>,
    /// As `len`, for the word that ends just before the head.
    pub len_behind: Option<u32>,
    pub count: Option<u32>,
    pub widest: Option<u32>,
    pub value: Option<u32>,
    pub saved: Option<u32>,
}

pub(super) struct Sizing<'m> {
    pub shape: Vec<Reading<'m>>,
    pub size: Option<Reading<'m>>,
}

impl<'m> Look<'m> {
    pub fn shape(&self) -> &[Reading<'m>] {
        self.sizes.as_ref().map_or(&[], |sizes| &sizes.shape)
    }

    pub fn size(&self) -> Option<&Reading<'m>> {
        self.sizes.as_ref()?.size.as_ref()
    }
}

impl<'m> Plan<'m> {
    pub fn new(machine: &'m Machine, contract: &'m Contract, purpose: Purpose) -> Plan<'m> {
        let mut plan = Plan {
            contract,
            machine,
            purpose,
            reference: contract.reference,
            slots: Vec::new(),
            initial: Vec::new(),
            looks: Default::default(),
            requirements: Vec::new(),
            claims: Vec::new(),
            costs: Vec::new(),
            results: Vec::new(),
        };
        if matches!(purpose, Purpose::Check | Purpose::Admit) {
            (0..contract.tapes.len()).for_each(|tape| plan.check_tape(tape));
        }
        if matches!(purpose, Purpose::Check | Purpose::Admit | Purpose::Judge) {
            plan.requirements =
                contract.requirements.iter().map(|clause| plan.reading(&clause.formula)).collect();
        }
        if matches!(purpose, Purpose::Check | Purpose::Judge) {
            plan.add_clauses();
        }
        plan
    }

    fn check_tape(&mut self, tape: usize) {
        for when in [When::Before, When::After] {
            let position = match self.contract.state(tape, when) {
                TapeState::Any => continue,
                TapeState::Inside if when == When::Before => continue,
                TapeState::Blank => Position::Blank,
                TapeState::Inside => Position::Inside,
                TapeState::End => Position::End,
                TapeState::Start | TapeState::Holds(_) | TapeState::Like(_) => Position::Start,
            };
            self.look(tape, when).position = position;
            self.add_sizes(tape, when);
            if position == Position::Inside {
                self.keep_head(tape);
            }
        }
    }

    fn add_clauses(&mut self) {
        let contract = self.contract;
        self.claims = contract.computes.iter().map(|claim| self.reading(&claim.clause().formula)).collect();
        for claim in &contract.computes {
            let result = match *claim {
                Claim::Defines { tape, .. } => {
                    Some(self.add(Slot::Term(Term::Of(Measure::Value, tape, When::After))))
                }
                Claim::Holds(_) => None,
            };
            self.results.push(result);
        }
        for cost in &contract.costs {
            let reading = self.reading(&cost.clause().formula);
            self.costs.push(Bound {
                is_condition: matches!(cost, Cost::Calls(_)),
                sides: reading.formula.small_bounds(&reading.slots),
                reading,
            });
        }
        for tape in (0..contract.tapes.len()).filter(|_| contract.reference.is_some()) {
            self.add(Slot::Saved(tape));
            self.add(Slot::Term(Term::Moved(tape)));
            self.add(Slot::Term(Term::Of(Measure::Value, tape, When::After)));
        }
    }

    /// The slot of a name, which is from now on measured.
    pub fn slot(&mut self, name: &'m str) -> usize {
        self.add(self.contract.term(name).map_or(Slot::Unknown, Slot::Term))
    }

    /// What its costs count the calls or the steps of, each with its slot.
    pub fn counted(&self) -> impl Iterator<Item = (Spent, &'m str, usize)> {
        self.slots.iter().enumerate().filter_map(|(index, slot)| match *slot {
            Slot::Term(Term::Spent(spent, name)) => Some((spent, name, index)),
            _ => None,
        })
    }

    /// Whether it holds any word to a type only as far as a credit allows.
    pub fn spends_credit(&self) -> bool {
        self.looks.iter().flatten().any(|look| look.is_typed && !look.is_read)
    }

    pub(super) fn look_at(&self, tape: usize, when: When) -> Option<&Look<'m>> {
        self.looks[when as usize].iter().find(|look| look.tape == tape)
    }

    fn reading(&mut self, formula: &'m Formula) -> Reading<'m> {
        let slots: Vec<usize> = formula.names().iter().map(|name| self.slot(name)).collect();
        Reading { formula, small: formula.small(&slots), slots }
    }

    pub(super) fn add(&mut self, slot: Slot<'m>) -> usize {
        if let Some(index) = self.slots.iter().position(|&known| known == slot) {
            return index;
        }
        let index = self.slots.len();
        self.slots.push(slot);
        self.initial.push(match slot {
            Slot::Term(Term::Constant(value)) => value.into(),
            Slot::Term(Term::Spent(..)) => 0,
            _ => Small::UNKNOWN,
        });
        match slot {
            Slot::Term(Term::Of(measure, tape, when)) => self.measure(measure, tape, when, index),
            Slot::Term(Term::Moved(tape)) => {
                self.look(tape, When::After).moved = Some(index as u32);
                self.keep_head(tape);
            }
            Slot::Head(tape) => self.look(tape, When::Before).head = Some(index as u32),
            Slot::Saved(tape) => self.look(tape, When::Before).saved = Some(index as u32),
            Slot::Term(Term::Constant(_) | Term::Spent(..)) | Slot::Unknown => {}
        }
        index
    }

    fn measure(&mut self, measure: Measure, tape: usize, when: When, index: usize) {
        let is_at_end = *self.contract.state(tape, when) == TapeState::End;
        let look = self.look(tape, when);
        match measure {
            Measure::Len if is_at_end => look.len_behind = Some(index as u32),
            Measure::Len => look.len = Some(index as u32),
            Measure::Count => look.count = Some(index as u32),
            Measure::Widest => look.widest = Some(index as u32),
            Measure::Value => look.value = Some(index as u32),
        }
        if measure != Measure::Len {
            look.is_read = true;
            self.add_sizes(tape, when);
        }
        if (measure, when) == (Measure::Value, When::Before) {
            self.add(Slot::Saved(tape));
        }
    }

    fn keep_head(&mut self, tape: usize) {
        let slot = self.add(Slot::Head(tape));
        self.look(tape, When::After).head = Some(slot as u32);
    }

    /// From now on, the word is held to its type.
    fn add_sizes(&mut self, tape: usize, when: When) {
        let contract = self.contract;
        let Some(kind) = contract.kind(tape, when).filter(|&kind| *kind != TapeType::Word(None)) else {
            return;
        };
        if std::mem::replace(&mut self.look(tape, when).is_typed, true) {
            return;
        }
        let form = Form::new(kind, self.machine, !matches!(self.purpose, Purpose::Judge | Purpose::Measure));
        let shape: Vec<Reading> = kind.shape().iter().map(|length| self.reading(length)).collect();
        let size = kind
            .size()
            .filter(|_| form.is_strict || form.entry == Entry::Bits)
            .map(|size| self.reading(size));
        let has_sizes = size.is_some() || !shape.is_empty() || (form.is_many && !form.has_commas());
        let look = self.look(tape, when);
        (look.form, look.sizes) = (form, has_sizes.then(|| Box::new(Sizing { shape, size })));
    }

    fn look(&mut self, tape: usize, when: When) -> &mut Look<'m> {
        let looks = &mut self.looks[when as usize];
        let index = looks.iter().position(|look| look.tape == tape).unwrap_or(looks.len());
        if index == looks.len() {
            looks.push(Look {
                tape,
                position: Position::Any,
                form: Form::WORD,
                is_typed: false,
                is_read: false,
                sizes: None,
                head: None,
                moved: None,
                len: None,
                len_behind: None,
                count: None,
                widest: None,
                value: None,
                saved: None,
            });
        }
        &mut looks[index]
    }
}
