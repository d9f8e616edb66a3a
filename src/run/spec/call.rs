//! Looks at the tapes of a call, and keeps what the contract's formulas will need.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::breach::{Breach, Judged};
use super::data::Sizes;
use super::form::{Entry, Extent, NOT_REWOUND, Symbols, word_len};
use super::plan::{Look, Plan, Position, Reading, Slot};
use super::reference::References;
use crate::engine::Tape;
use crate::formula::{Datum, Small};
use crate::machine::{Machine, Measure, TapeId, Term, When};
use crate::run::options::RunOptions;

/// A word of fewer cells is always held to its type.
pub(super) const SHORT: usize = 256;
/// The cells that are searched for a blank at once.
const BLOCK: usize = 64;

/// What is known of the calls that have begun and not ended. They end in reverse order.
pub struct Examiner<'m> {
    pub(super) symbols: Symbols,
    pub(super) references: References<'m>,
    slots: Vec<i128>,
    /// Copies of words as they were given, each followed by eight blanks.
    saved: Vec<u8>,
    /// The words whose sizes are still to be checked, by their place among the looks.
    unsized_yet: Vec<(usize, Extent)>,
}

/// Where one call's part of an [`Examiner`] starts.
#[derive(Debug, Clone, Copy)]
pub struct Mark {
    slots: usize,
    saved: usize,
}

/// How many cells of long words may still be gone through, only to hold them to their types.
/// Without this, a cheap call on a long list would take far longer to check than to run.
#[derive(Debug, Clone, Copy)]
pub struct Credit(pub i64);

/// One call, at its start or its end.
pub struct Call<'a, 'm> {
    pub(super) examiner: &'a mut Examiner<'m>,
    pub(super) plan: &'a Plan<'m>,
    first_slot: usize,
    tapes: &'a [Tape],
    /// The tape for each of the contract's.
    ids: &'a [TapeId],
}

impl Credit {
    pub const UNLIMITED: Credit = Credit(i64::MAX);
}

impl<'m> Examiner<'m> {
    pub fn new(machine: &'m Machine, options: &RunOptions) -> Examiner<'m> {
        Examiner {
            symbols: Symbols::of(machine),
            references: References::new(machine, options),
            slots: Vec::new(),
            saved: Vec::new(),
            unsized_yet: Vec::new(),
        }
    }

    #[inline]
    pub fn open(&mut self, plan: &Plan) -> Mark {
        let mark = Mark { slots: self.slots.len(), saved: self.saved.len() };
        // One by one, since a call to copy so few costs more.
        plan.initial.iter().for_each(|&value| self.slots.push(value));
        mark
    }

    #[inline]
    pub fn close(&mut self, mark: Mark) {
        self.slots.truncate(mark.slots);
        self.saved.truncate(mark.saved);
    }

    #[inline]
    pub fn call<'a>(
        &'a mut self,
        plan: &'a Plan<'m>,
        mark: Mark,
        tapes: &'a [Tape],
        ids: &'a [TapeId],
    ) -> Call<'a, 'm> {
        Call { examiner: self, plan, first_slot: mark.slots, tapes, ids }
    }

    #[inline]
    pub(super) fn slot(&mut self, mark: Mark, slot: usize) -> &mut i128 {
        &mut self.slots[mark.slots + slot]
    }

    /// Adds to one of the slots of [`Plan::counted`].
    #[inline]
    pub fn count(&mut self, mark: Mark, slot: usize, more: u64) {
        *self.slot(mark, slot) += i128::from(more);
    }
}

impl<'a> Call<'a, '_> {
    pub(super) fn slots(&self) -> &[i128] {
        &self.examiner.slots[self.first_slot..]
    }

    pub(super) fn tape(&self, tape: usize) -> &'a Tape {
        &self.tapes[self.ids[tape].index()]
    }

    #[inline]
    fn fill(&mut self, slot: Option<u32>, value: i128) {
        if let Some(slot) = slot {
            self.examiner.slots[self.first_slot + slot as usize] = value;
        }
    }

    /// Holds the tapes to their types, and measures them.
    #[inline]
    pub fn look(&mut self, when: When, credit: &mut Credit) -> Judged {
        self.look_at_some(when, credit, |_| true)
    }

    #[inline]
    pub(super) fn look_at_some(
        &mut self,
        when: When,
        credit: &mut Credit,
        is_chosen: impl Fn(usize) -> bool,
    ) -> Judged {
        let looks = &self.plan.looks[when as usize];
        self.examiner.unsized_yet.clear();
        for (nth, look) in looks.iter().enumerate().filter(|(_, look)| is_chosen(look.tape)) {
            self.place_head(look, when)?;
            if !look.is_typed && !look.is_read && look.len.is_none() && look.saved.is_none() {
                continue;
            }
            if let Some(extent) = self.measure(look, credit)?.filter(|_| look.sizes.is_some()) {
                self.examiner.unsized_yet.push((nth, extent));
            }
        }
        // A size may mention any of the tapes.
        for index in 0..self.examiner.unsized_yet.len() {
            let (nth, extent) = self.examiner.unsized_yet[index];
            let extent = self.fit(&looks[nth], extent)?;
            self.fill(looks[nth].count, extent.count as i128);
            self.fill(looks[nth].widest, extent.widest as i128);
        }
        Ok(())
    }

    #[inline]
    fn place_head(&mut self, look: &Look, when: When) -> Judged {
        let tape = self.tape(look.tape);
        let mut moved = 0;
        if let Some(slot) = look.head {
            if when == When::Before {
                self.fill(look.head, tape.head().into());
            }
            moved = i128::from(tape.head()) - self.slots()[slot as usize];
            self.fill(look.moved, moved);
        }
        if look.len_behind.is_some() {
            self.fill(look.len_behind, len_behind(tape) as i128);
        }
        let fault = match look.position {
            Position::Start if !tape.is_rewound() => NOT_REWOUND,
            Position::Blank if tape.read().0 != 0 || !tape.is_rewound() => "it is not blank",
            Position::End if tape.read().0 != 0 => "the head is not on the blank after the word",
            Position::Inside if moved < 0 => "the head is left of where it began",
            Position::Inside if moved > 0 && tape.is_rewound() => "the head has left its word",
            _ => return Ok(()),
        };
        Err(Breach::on_tape(look.tape, fault))
    }

    /// Gives the word's extent, if it has been held to its form.
    #[inline]
    fn measure(&mut self, look: &Look, credit: &mut Credit) -> Judged<Option<Extent>> {
        let cells = self.tape(look.tape).ahead();
        let is_affordable = || {
            credit.0 > 0 || cells.get(..SHORT).is_none_or(|first| first.as_chunks().0.iter().any(has_blank))
        };
        if !(look.is_read || (look.is_typed && is_affordable())) {
            if look.len.is_some() || look.saved.is_some() {
                let len = word_len(cells);
                self.fill(look.len, len as i128);
                self.save(look, &cells[..len]);
            }
            return Ok(None);
        }
        let symbols = &self.examiner.symbols;
        let mut extent = match look.form.scan(symbols, cells) {
            Ok(extent) => extent,
            Err(flaw) => {
                return Err(Breach::on_tape(look.tape, look.form.describe(flaw, self.plan.machine, cells)));
            }
        };
        if !look.is_read && extent.len >= SHORT {
            credit.0 -= extent.len as i64;
        }
        if !look.form.is_many && (look.count.is_some() || look.widest.is_some()) {
            extent = Extent { longest: extent.longest, ..symbols.split(cells) };
        }
        let value =
            if look.value.is_some() { look.form.small(symbols, cells, extent.len) } else { Small::UNKNOWN };
        self.fill(look.value, value);
        self.fill(look.len, extent.len as i128);
        self.fill(look.count, extent.count as i128);
        self.fill(look.widest, extent.widest as i128);
        if value == Small::UNKNOWN || self.plan.reference.is_some() {
            self.save(look, &cells[..extent.len]);
        }
        Ok(Some(extent))
    }

    #[inline]
    fn save(&mut self, look: &Look, word: &[u8]) {
        if look.saved.is_some() {
            self.fill(look.saved, self.examiner.saved.len() as i128);
            self.examiner.saved.extend_from_slice(word);
            self.examiner.saved.extend([0; 8]);
        }
    }

    /// Holds a word to its sizes. Gives its extent, where entries without commas are now counted too.
    pub(super) fn fit(&self, look: &Look, mut extent: Extent) -> Judged<Extent> {
        let size = look.size().map(|size| self.size(size, look)).transpose()?;
        let mut entries = (!look.shape().is_empty()).then_some(1);
        for length in look.shape() {
            let length = self.size(length, look)?;
            entries = entries.map(|entries: usize| entries.saturating_mul(length));
        }
        let (len, is_bits) = (extent.len, look.form.entry == Entry::Bits);
        if is_bits && look.form.is_many {
            let width =
                size.unwrap_or_else(|| entries.map_or(1, |entries| len.checked_div(entries).unwrap_or(0)));
            extent.count = entries.unwrap_or_else(|| len.checked_div(width).unwrap_or(0));
            extent.widest = if extent.count == 0 { 0 } else { width };
            if extent.count.checked_mul(width) != Some(len) {
                let count = entries.map_or("whole".to_owned(), |entries| entries.to_string());
                return Err(Breach::on_tape(
                    look.tape,
                    format!("its {len} cells are not {count} entries of {width} bits"),
                ));
            }
        }
        let fault = match (entries, size) {
            (Some(entries), _) if entries != extent.count => {
                format!("it has {} entries, not {entries}", extent.count)
            }
            (_, Some(width)) if is_bits && !look.form.is_many && width != len => {
                format!("it has {len} cells, not {width}")
            }
            (_, Some(precision)) if !is_bits && extent.longest > precision.saturating_add(1) => {
                format!("a part has {} bits, too many for the precision {precision}", extent.longest)
            }
            _ => return Ok(extent),
        };
        Err(Breach::on_tape(look.tape, fault))
    }

    #[inline]
    fn size(&self, size: &Reading, look: &Look) -> Judged<usize> {
        if let Some(small) = size.small.value(self.slots()).and_then(|small| usize::try_from(small).ok()) {
            return Ok(small);
        }
        let exact = self.number(size).map_err(|breach| Breach::on_tape(look.tape, breach.fault))?;
        let refuse = || format!("its size `{}` is {}", size.formula.text(), Datum::from(exact.clone()));
        exact.to_usize().ok_or_else(|| Breach::on_tape(look.tape, refuse()))
    }

    pub(super) fn sizes(&self, look: &Look) -> Judged<Sizes> {
        let shape: Vec<usize> =
            look.shape().iter().map(|length| self.size(length, look)).collect::<Judged<_>>()?;
        // Even a shape with a zero in it must have a product.
        if shape.iter().try_fold(1usize, |all, &length| all.checked_mul(length.max(1))).is_none() {
            return Err(Breach::on_tape(look.tape, "its shape has too many entries"));
        }
        Ok(Sizes { shape, size: look.size().map(|size| self.size(size, look)).transpose()? })
    }

    /// The word that a tape held. That of the start must have been saved.
    pub(super) fn word(&self, tape: usize, when: When) -> Option<&[u8]> {
        let cells = match when {
            When::Before => {
                let start =
                    usize::try_from(self.slots()[self.plan.look_at(tape, when)?.saved? as usize]).ok()?;
                &self.examiner.saved[start..]
            }
            When::After => self.tape(tape).ahead(),
        };
        Some(&cells[..word_len(cells)])
    }

    /// The value of a slot whose tape has been looked at.
    pub fn datum(&self, slot: usize) -> Judged<Datum> {
        let missing = || Breach::new("it mentions something that has no value yet");
        match (self.slots()[slot], self.plan.slots[slot]) {
            (Small::UNKNOWN, Slot::Term(Term::Of(Measure::Value, tape, when))) => {
                let (look, word) =
                    self.plan.look_at(tape, when).zip(self.word(tape, when)).ok_or_else(missing)?;
                self.read(look, word)
            }
            (Small::UNKNOWN, _) => Err(missing()),
            (small, _) => Ok(small.into()),
        }
    }

    /// A word as a value of a look's type. It is scanned afresh, so that any word may be given.
    pub(super) fn read(&self, look: &Look, word: &[u8]) -> Judged<Datum> {
        let (symbols, cells) = (&self.examiner.symbols, [word, &[0; 8]].concat());
        let flawed = |flaw| Breach::on_tape(look.tape, look.form.describe(flaw, self.plan.machine, &cells));
        let extent = look.form.scan(symbols, &cells).map_err(flawed)?;
        if !look.form.is_many {
            return Ok(look.form.read(symbols, word, Sizes::default()));
        }
        self.fit(look, extent)?;
        Ok(look.form.read(symbols, word, self.sizes(look)?))
    }

    pub(super) fn data(&self, reading: &Reading) -> Judged<Vec<Datum>> {
        reading.slots.iter().map(|&slot| self.datum(slot)).collect()
    }

    pub(super) fn number(&self, reading: &Reading) -> Judged<BigInt> {
        reading
            .formula
            .number(&self.data(reading)?)
            .map_err(|error| Breach::undefined(reading.formula.text(), &error))
    }
}

/// The cells of the word that ends just before the head.
fn len_behind(tape: &Tape) -> usize {
    let (first, cells) = tape.content();
    let before =
        usize::try_from(tape.head() - first).ok().and_then(|end| cells.get(..end)).unwrap_or_default();
    let whole =
        BLOCK * before.as_rchunks::<BLOCK>().1.iter().rev().take_while(|cells| !has_blank(cells)).count();
    whole + before[..before.len() - whole].iter().rev().take_while(|&&cell| cell != 0).count()
}

/// Without a branch for each cell, so that it is done with vectors.
fn has_blank(cells: &[u8; BLOCK]) -> bool {
    cells.iter().fold(false, |found, &cell| found | (cell == 0))
}
