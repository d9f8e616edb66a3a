//! Writes the common parts of a [`Plan`] as guards, so that generated code can check a call by itself.
//!
//! A guard passes only where a [`Call`](super::call::Call) would find nothing wrong. It keeps the plan's
//! slots in the fields of a record, so that either can finish a call that the other began.

use std::num::NonZeroU8;

use super::call::{Examiner, Mark, SHORT};
use super::form::{Entry, Symbols};
use super::plan::{Look, Plan, Position, Reading, Slot};
use super::thresholds::Thresholds;
use crate::engine::guard::{Board, Guard, Number, Op, Operation, Pair, Word};
use crate::formula::Integers;
use crate::machine::{TapeId, Term, When};

/// The most cells of a number whose value a guard reads.
const MOST_BITS: i64 = 32;
/// The last fields of a record hold what is needed for a moment only.
const SPARE: [usize; 2] = [Board::FIELDS - 2, Board::FIELDS - 1];

/// One procedure's plan, and where its tapes and its slots are. Each method gives `None` if the plan
/// has a part that only a `Call` can check.
pub struct Guarded<'a, 'm> {
    plan: &'a Plan<'m>,
    symbols: &'a Symbols,
    ids: &'a [TapeId],
    first_field: usize,
    ops: Guard,
}

impl<'m> Examiner<'m> {
    /// The guards will use the open record from `first_field` on.
    pub fn guarded<'a>(
        &'a self,
        plan: &'a Plan<'m>,
        ids: &'a [TapeId],
        first_field: usize,
    ) -> Guarded<'a, 'm> {
        Guarded { plan, symbols: &self.symbols, ids, first_field, ops: Guard::new() }
    }

    /// Opens a call whose start has been checked by a guard, which left these fields.
    pub fn adopt(&mut self, plan: &Plan, fields: &[i64]) -> Mark {
        let mark: Mark = self.open(plan);
        for slot in slots_of_start(plan) {
            *self.slot(mark, slot) = fields[slot].into();
        }
        mark
    }

    /// The reverse, for the last call opened, whose plan has a guard for its start. It stays open if a
    /// number does not fit in its field.
    pub fn hand_over(&mut self, plan: &Plan, mark: Mark, fields: &mut [i64]) -> Option<()> {
        for slot in slots_of_start(plan) {
            fields[slot] = (*self.slot(mark, slot)).try_into().ok()?;
        }
        self.close(mark);
        Some(())
    }
}

fn slots_of_start(plan: &Plan) -> impl Iterator<Item = usize> {
    let looks = plan.looks[When::Before as usize].iter();
    looks.flat_map(|look| [look.head, look.len, look.value]).flatten().map(|slot| slot as usize)
}

impl Guarded<'_, '_> {
    /// The types of what is given, and `require`.
    pub fn start(mut self) -> Option<Guard> {
        self.look(When::Before)?;
        for reading in &self.plan.requirements {
            self.ops.push(Op::equal(self.number(reading)?, 1));
        }
        Some(self.ops)
    }

    /// The types of the results, `computes`, and the costs of a call that has taken so many steps. Each
    /// cost has its thresholds, whose calls are left to be counted.
    pub fn end(mut self, taken: Number, thresholds: &[Thresholds]) -> Option<Guard> {
        self.look(When::After)?;
        for (reading, result) in self.plan.claims.iter().zip(&self.plan.results) {
            let wanted: Number = result.map_or(1.into(), |slot| self.field(slot).into());
            self.ops.push(Op::equal(self.number(reading)?, wanted));
        }
        let [used, allowed] = SPARE.map(Word::Field);
        self.ops.extend((!thresholds.is_empty()).then(|| Op::set(used, taken)));
        for (bound, thresholds) in self.plan.costs.iter().zip(thresholds) {
            let number: Number = self.number(&bound.reading).filter(|_| !bound.is_condition)?;
            self.ops.extend([Op::set(allowed, number), Op::at_most(used, allowed)]);
            self.ops.extend(thresholds.tests(used, allowed));
        }
        Some(self.ops)
    }

    fn look(&mut self, when: When) -> Option<()> {
        if self.plan.reference.is_some() || self.first_field + self.plan.slots.len() > SPARE[0] {
            return None;
        }
        for look in &self.plan.looks[when as usize] {
            let is_list: bool = look.form.is_many || look.count.is_some() || look.widest.is_some();
            if is_list || look.sizes.is_some() || look.len_behind.is_some() {
                return None;
            }
            self.ops.push(Op::Seek(self.ids[look.tape].0));
            self.place_head(look, when);
            self.measure(look)?;
        }
        Some(())
    }

    fn place_head(&mut self, look: &Look, when: When) {
        let head = Number::Head(self.ids[look.tape].0);
        let mut moved: Number = 0.into();
        match (look.head, when) {
            (None, _) => {}
            (Some(_), When::Before) => self.fill(look.head, head),
            (Some(slot), When::After) => moved = head - self.field(slot as usize),
        }
        self.fill(look.moved, moved.clone());
        let (is_rewound, is_on_blank) = (Op::equal(Number::Behind, 0), Op::equal(Number::Under, 0));
        match look.position {
            Position::Any => {}
            Position::Start => self.ops.push(is_rewound),
            Position::Blank => self.ops.extend([is_rewound, is_on_blank]),
            Position::End => self.ops.push(is_on_blank),
            Position::Inside => {
                self.ops.extend([
                    Op::at_most(0, moved.clone()),
                    Op::at_most(moved.least(1.into()), Number::Behind),
                ]);
            }
        }
    }

    fn measure(&mut self, look: &Look) -> Option<()> {
        let (entry, one): (&Entry, Option<u8>) = (&look.form.entry, self.symbols.one);
        let binary: Option<u32> = look.value.filter(|_| matches!(entry, Entry::Nat | Entry::Bits));
        if look.value.is_some() && binary.is_none() && *entry != Entry::Ruler {
            return None;
        }
        if !look.is_typed {
            self.ops.extend(look.len.map(|_| Op::PassWord));
            self.fill(look.len, Number::Passed);
            return Some(());
        }
        if binary.is_some() {
            self.fill(binary, Number::Matches(one?));
        }
        // A long word is charged to a credit, unless a formula needs it anyway.
        let most: Option<u16> = (!look.is_read || binary.is_some()).then_some(SHORT as u16);
        self.pass_entry(entry, most)?;
        self.ops.push(Op::equal(Number::Under, 0));
        self.fill(look.len, Number::Passed);
        if let Some(slot) = binary {
            self.ops.push(Op::at_most(Number::Passed, MOST_BITS));
            let cells = Number::Word(self.field(slot as usize));
            self.fill(binary, cells.with(Operation::LowBits, Number::Passed));
        } else {
            self.ops.extend(most.map(|most| Op::at_most(Number::Passed, i64::from(most) - 1)));
            self.fill(look.value, Number::Passed);
        }
        Some(())
    }

    fn pass_entry(&mut self, entry: &Entry, most: Option<u16>) -> Option<()> {
        let Symbols { zero, one, plus, minus, .. } = *self.symbols;
        let (bits, signs) = (pair(zero, one), pair(plus, minus));
        let is =
            |cell: Number, symbol: Option<u8>| Some(cell.with(Operation::Equal, i64::from(symbol?).into()));
        match entry {
            Entry::Bits => self.ops.push(Op::Pass(bits?, most)),
            Entry::Ruler => self.ops.push(Op::Pass(bits.and(pair(one, one))?, most)),
            Entry::Nat => self.ops.extend([
                Op::Pass(bits?, most),
                Op::at_most(1, Number::Passed),
                Op::at_most(is(Number::Behind, zero)? * Number::Passed, 1),
            ]),
            Entry::Int | Entry::Complex => {
                // Only `+0` ends in a zero, so a minus counts as one more cell.
                let start = Word::Field(SPARE[0]);
                let part: Guard = vec![
                    Op::set(start, Number::Passed - is(Number::Under, minus)?),
                    Op::Skip(signs?),
                    Op::Skip(bits?),
                    Op::Pass(bits?, most),
                    Op::at_most(is(Number::Behind, zero)? * (Number::Passed - start), 2),
                ];
                self.ops.extend(part.iter().filter(|_| *entry == Entry::Complex).cloned());
                self.ops.extend(part);
            }
            Entry::Word(_) => return None,
        }
        Some(())
    }

    fn number(&self, reading: &Reading) -> Option<Number> {
        let name = |&slot: &usize| match self.plan.slots[slot] {
            Slot::Term(Term::Constant(value)) => Some(Number::Constant(value)),
            Slot::Term(Term::Of(..) | Term::Moved(_)) => Some(self.field(slot).into()),
            _ => None,
        };
        reading.formula.translate(&reading.slots.iter().map(name).collect::<Option<Vec<Number>>>()?)
    }

    fn fill(&mut self, slot: Option<u32>, number: Number) {
        if let Some(slot) = slot {
            self.ops.push(Op::Set(self.field(slot as usize), number));
        }
    }

    fn field(&self, slot: usize) -> Word {
        Word::Field(self.first_field + slot)
    }
}

fn pair(first: Option<u8>, second: Option<u8>) -> Option<Pair> {
    Some([NonZeroU8::new(first?)?, NonZeroU8::new(second?)?])
}

impl Integers for Number {
    fn least(self, other: Number) -> Number {
        self.with(Operation::Min, other)
    }

    fn greatest(self, other: Number) -> Number {
        self.with(Operation::Max, other)
    }
}
