//! Judges what a contract requires, and what it says that a call computes.

use num_traits::ToPrimitive;

use super::breach::{Breach, Judged};
use super::call::{Call, Credit};
use super::form::Entry;
use super::plan::{Reading, Slot};
use super::reference::Left;
use crate::formula::{Datum, Difference, Small, indices_at, subscript};
use crate::machine::{Claim, Clause, Measure, TapeState, Term, When};

impl Call<'_, '_> {
    /// At the start: the types of what is given, and `require`.
    #[inline]
    pub fn enter(&mut self, credit: &mut Credit) -> Judged {
        self.look(When::Before, credit)?;
        for (nth, reading) in self.plan.requirements.iter().enumerate() {
            self.condition(reading, || &self.plan.contract.requirements[nth])?;
        }
        Ok(())
    }

    /// At the end, once the tapes have been looked at.
    #[inline]
    pub fn judge(&mut self) -> Judged {
        let plan = self.plan;
        for (nth, (reading, result)) in plan.claims.iter().zip(&plan.results).enumerate() {
            let Some(slot) = *result else {
                self.condition(reading, || plan.contract.computes[nth].clause())?;
                continue;
            };
            let found = self.slots()[slot];
            if (found == Small::UNKNOWN || reading.small.value(self.slots()) != Some(found))
                && let Claim::Defines { tape, indices, value } = &plan.contract.computes[nth]
            {
                let judged = self.definition(*tape, slot, indices, reading);
                judged.map_err(|breach| Box::new(Breach { clause: Some(value.clone()), ..*breach }))?;
            }
        }
        plan.reference.map_or(Ok(()), |reference| self.compare(reference))
    }

    #[inline]
    pub(super) fn condition<'c>(&self, reading: &Reading, clause: impl FnOnce() -> &'c Clause) -> Judged {
        if reading.small.value(self.slots()).is_some_and(|truth| truth != 0) {
            Ok(())
        } else {
            self.exact_condition(reading, clause())
        }
    }

    fn exact_condition(&self, reading: &Reading, clause: &Clause) -> Judged {
        let text = reading.formula.text();
        let breach = match reading.formula.refutation(&self.data(reading)?) {
            Ok(None) => return Ok(()),
            Ok(Some(sides)) if sides.is_empty() => Breach::new(format!("`{text}` does not hold")),
            Ok(Some(sides)) => Breach::new(format!("`{text}` does not hold: this is {sides}")),
            Err(error) => Breach::undefined(text, &error),
        };
        Err(self.citing(*breach, reading, clause))
    }

    #[cold]
    pub(super) fn citing(&self, breach: Breach, reading: &Reading, clause: &Clause) -> Box<Breach> {
        let named = reading.formula.names().iter().zip(&reading.slots);
        let measures: Vec<String> =
            named.filter_map(|(name, &slot)| Some(format!("{name} = {}", self.datum(slot).ok()?))).collect();
        Box::new(Breach { clause: Some(clause.clone()), measures: measures.join(", "), ..breach })
    }

    fn definition(&self, tape: usize, slot: usize, indices: &[String], reading: &Reading) -> Judged {
        if self.is_copy(tape, reading) {
            return Ok(());
        }
        let (name, text) = (&self.plan.contract.tapes[tape].name, reading.formula.text());
        let (found, data) = (self.datum(slot)?, self.data(reading)?);
        let mut entries = reading.formula.entries(&data);
        let (Datum::Array(array), [_, ..]) = (&found, indices) else {
            let wanted = entries.at(&[]).map_err(|error| Breach::undefined(text, &error))?;
            return found
                .difference(&wanted)
                .map_or(Ok(()), |difference| Err(self.differs(tape, name, text, &difference)));
        };
        let mut at = vec![0; indices.len()];
        for position in 0..array.count() {
            indices_at(&array.shape, position, &mut at);
            let mut breach = match entries.at(&at).map(|wanted| (array.entry)(position).difference(&wanted)) {
                Ok(None) => continue,
                Ok(Some(difference)) => {
                    self.differs(tape, &format!("{name}{}", subscript(&at)), text, &difference)
                }
                Err(error) => Breach::undefined(text, &error),
            };
            let named: Vec<String> =
                indices.iter().zip(&at).map(|(name, index)| format!("{name} = {index}")).collect();
            breach.fault += &format!(", at {}", named.join(", "));
            return Err(breach);
        }
        Ok(())
    }

    /// Whether a definition such as `y = x` is met by the very same cells.
    fn is_copy(&self, tape: usize, reading: &Reading) -> bool {
        let (Some(_), &[slot]) = (reading.formula.as_name(), &reading.slots[..]) else { return false };
        let Slot::Term(Term::Of(Measure::Value, source, when)) = self.plan.slots[slot] else { return false };
        let looks = self.plan.look_at(tape, When::After).zip(self.plan.look_at(source, when));
        let is_alike = looks.is_some_and(|(ours, theirs)| {
            ours.form == theirs.form && ours.sizes.is_none() && theirs.sizes.is_none()
        });
        is_alike && self.word(source, when) == self.word(tape, When::After)
    }

    /// Runs the reference on what the call was given. Gives what it left on each tape.
    pub(super) fn run_reference(&mut self, reference: usize) -> Judged<Vec<Left>> {
        let given = |tape: usize| self.word(tape, When::Before).unwrap_or_default().to_vec();
        let words: Vec<Vec<u8>> = (0..self.plan.contract.tapes.len()).map(given).collect();
        self.examiner.references.run(reference, &words)
    }

    fn compare(&mut self, reference: usize) -> Judged {
        let (plan, left) = (self.plan, self.run_reference(reference)?);
        let by = format!("`{}`", plan.machine.references[reference].name);
        let is_machine = std::ptr::eq(plan.contract, &plan.machine.signature.contract);
        for (tape, (declared, left)) in plan.contract.tapes.iter().zip(left).enumerate() {
            let look = plan.look_at(tape, When::After).expect("a reference has all tapes looked at");
            let (name, word) = (&declared.name, self.word(tape, When::After).unwrap_or_default());
            // What a machine does with its inputs and its heads is its own affair.
            if is_machine && declared.after == TapeState::Any {
                continue;
            }
            if declared.moving && !is_machine {
                let moved = self.slots()[look.moved.expect("and their heads") as usize];
                if moved != left.moved.into() {
                    return Err(Breach::new(format!(
                        "it moves the head of `{name}` by {moved}, but {by} moves it by {}",
                        left.moved
                    )));
                }
                let (tape, start) = (self.tape(tape), self.tape(tape).head() - left.moved);
                if !(start..)
                    .map(|cell| tape.symbol(cell).0)
                    .take_while(|&cell| cell != 0)
                    .eq(left.from_start)
                {
                    return Err(Breach::new(format!("it leaves another word on `{name}` than {by} does")));
                }
            }
            if word != left.from_head {
                let flawed = |breach: Box<Breach>| {
                    Breach::new(format!("the reference {by} returns `{name}`, but {}", breach.fault))
                };
                let wanted = self.read(look, &left.from_head).map_err(flawed)?;
                if let Some(difference) = self.read(look, word)?.difference(&wanted) {
                    return Err(self.differs(tape, name, &format!("{by}'s {name}"), &difference));
                }
            }
        }
        Ok(())
    }

    /// Words how a result, or a part of one, differs from what it should be.
    #[cold]
    fn differs(&self, tape: usize, ours: &str, theirs: &str, difference: &Difference) -> Box<Breach> {
        let (ours, theirs) = (format!("{ours}{}", difference.place), format!("{theirs}{}", difference.place));
        let is_word = self
            .plan
            .look_at(tape, When::After)
            .is_some_and(|look| matches!(look.form.entry, Entry::Word(_)));
        let show = |value: &Datum| match value {
            Datum::Number(number) if is_word => match number.to_u32().and_then(char::from_u32) {
                Some(symbol) if symbol > ' ' => format!("{symbol:?}"),
                _ => value.to_string(),
            },
            _ => value.to_string(),
        };
        Breach::new(match (&difference.left, &difference.right) {
            (Datum::Array(left), Datum::Array(right)) => {
                format!("its {ours} has {}, but {theirs} has {}", left.extent(), right.extent())
            }
            (left @ Datum::Number(x), right @ Datum::Number(y)) if left.is_long() || right.is_long() => {
                format!(
                    "`{ours}` first differs from `{theirs}` at bit {}",
                    (x ^ y).trailing_zeros().unwrap_or(0)
                )
            }
            (left, right) => format!("it gives {ours} = {}, but {theirs} = {}", show(left), show(right)),
        })
    }
}
