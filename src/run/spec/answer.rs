//! Makes the results of a call from its contract alone.

use num_traits::ToPrimitive;

use super::breach::{Breach, Judged};
use super::call::{Call, Credit, Examiner, Mark};
use super::data::MAX_CELLS;
use super::plan::{Plan, Purpose, Slot};
use crate::engine::Tape;
use crate::formula::{Datum, Formula, indices_at};
use crate::machine::{Claim, Contract, Machine, Measure, TapeId, TapeState, Term, When};
use crate::run::options::RunOptions;

/// A contract that leaves no choice about any tape, with what is needed to carry it out.
pub struct Definitions<'m> {
    plan: Plan<'m>,
    examiner: Examiner<'m>,
    steps: Vec<Step>,
    /// The call that is being answered.
    open: Option<Mark>,
}

enum Step {
    /// By this claim. A word or list that is defined entry by entry has a length, from another claim.
    Define {
        claim: usize,
        length: Option<(usize, Formula)>,
    },
    Erase(usize),
    Refer(usize),
}

/// A word to put in place of the one under a head.
pub struct Written {
    /// An index into the contract's tapes.
    pub tape: usize,
    pub word: Vec<u8>,
}

impl<'m> Definitions<'m> {
    /// An error says what the contract leaves open.
    pub fn new(
        machine: &'m Machine,
        contract: &'m Contract,
        options: &RunOptions,
    ) -> Result<Definitions<'m>, String> {
        let steps = steps(contract)?;
        let (plan, examiner) =
            (Plan::new(machine, contract, Purpose::Judge), Examiner::new(machine, options));
        Ok(Definitions { plan, examiner, steps, open: None })
    }

    /// What keeps a contract from having an oracle, if anything does.
    pub fn lacking(contract: &Contract) -> Option<String> {
        steps(contract).err()
    }

    /// Reads what a call is given. Gives the number of its stages.
    pub fn begin(&mut self, tapes: &[Tape], ids: &[TapeId]) -> Judged<usize> {
        if let Some(earlier) = self.open.take() {
            self.examiner.close(earlier);
        }
        let mark = *self.open.insert(self.examiner.open(&self.plan));
        self.examiner.call(&self.plan, mark, tapes, ids).enter(&mut { Credit::UNLIMITED })?;
        Ok(self.steps.len())
    }

    /// The words of one stage. Those of the stages before must be on the tapes, as it may mention them.
    pub fn stage(&mut self, nth: usize, tapes: &[Tape], ids: &[TapeId]) -> Judged<Vec<Written>> {
        let mut call = self.examiner.call(&self.plan, self.open.expect("the call has begun"), tapes, ids);
        let contract = self.plan.contract;
        if let Some(Step::Define { claim, .. }) = nth.checked_sub(1).map(|last| &self.steps[last]) {
            let last = defined(&contract.computes[*claim]);
            call.look_at_some(When::After, &mut { Credit::UNLIMITED }, |tape| Some(tape) == last)?;
        }
        Ok(match &self.steps[nth] {
            Step::Define { claim, length } => vec![call.define(*claim, length.as_ref())?],
            Step::Erase(tape) => vec![Written { tape: *tape, word: Vec::new() }],
            Step::Refer(reference) => {
                let left = call.run_reference(*reference)?.into_iter().enumerate();
                left.map(|(tape, left)| Written { tape, word: left.from_start }).collect()
            }
        })
    }
}

fn defined(claim: &Claim) -> Option<usize> {
    if let Claim::Defines { tape, .. } = claim { Some(*tape) } else { None }
}

fn steps(contract: &Contract) -> Result<Vec<Step>, String> {
    if !contract.is_specified() {
        return Err("it does not declare what it computes".to_owned());
    }
    if let Some(tape) = contract.tapes.iter().find(|tape| tape.moving) {
        return Err(format!("it may move the head of `{}`", tape.name));
    }
    if let Some(reference) = contract.reference {
        return Ok(vec![Step::Refer(reference)]);
    }
    let (mut steps, mut done): (Vec<Step>, Vec<usize>) = (Vec::new(), Vec::new());
    for (nth, claim) in contract.computes.iter().enumerate() {
        let Claim::Defines { tape, indices, value } = claim else { continue };
        let name = &contract.tapes[*tape].name;
        if let Some(other) = contract.results_in(&value.formula).find(|other| !done.contains(other)) {
            return Err(format!(
                "`{name}` is defined by `{}`, which is not defined before it",
                contract.tapes[other].name
            ));
        }
        let has_shape = contract.kind(*tape, When::After).is_some_and(|kind| !kind.shape().is_empty());
        let length =
            if indices.is_empty() || has_shape { None } else { Some(length(contract, *tape, &done)?) };
        if !done.contains(tape) {
            steps.push(Step::Define { claim: nth, length });
            done.push(*tape);
        }
    }
    for tape in (0..contract.tapes.len()).filter(|tape| !done.contains(tape) && contract.changes(*tape)) {
        if contract.tapes[tape].after != TapeState::Blank {
            return Err(format!("its `computes` does not define `{}`", contract.tapes[tape].name));
        }
        steps.push(Step::Erase(tape));
    }
    Ok(steps)
}

/// The condition that gives the number of a result's entries, and its other side.
fn length(contract: &Contract, tape: usize, done: &[usize]) -> Result<(usize, Formula), String> {
    let is_word = contract.kind(tape, When::After).is_none_or(|kind| kind.entry() == kind);
    let (function, measure) = if is_word { ("len", Measure::Len) } else { ("count", Measure::Count) };
    let found = contract.computes.iter().enumerate().find_map(|(nth, claim)| {
        let Claim::Holds(clause) = claim else { return None };
        let names = clause.formula.names();
        let name =
            names.iter().find(|name| contract.term(name) == Some(Term::Of(measure, tape, When::After)))?;
        let is_known =
            contract.results_in(&clause.formula).filter(|other| !done.contains(other)).count() == 1;
        Some((nth, clause.formula.equated_with(name).filter(|_| is_known)?))
    });
    let declared = &contract.tapes[tape];
    let result = if declared.is_out() { declared.name.clone() } else { format!("output({})", declared.name) };
    found.ok_or_else(|| format!("its `computes` does not say `{function}({result}) == ...`"))
}

impl Call<'_, '_> {
    fn define(&self, claim: usize, length: Option<&(usize, Formula)>) -> Judged<Written> {
        let (plan, reading) = (self.plan, &self.plan.claims[claim]);
        let Claim::Defines { tape, indices, .. } = &plan.contract.computes[claim] else {
            unreachable!("it is a definition")
        };
        let look = plan.look_at(*tape, When::After).expect("a result is looked at");
        let (mut sizes, data) = (self.sizes(look)?, self.data(reading)?);
        if let Some((condition, length)) = length {
            sizes.shape = vec![self.length(*tape, *condition, length)?];
        }
        let text = reading.formula.text();
        let refuse = |reason: String| Breach::new(format!("`{text}` fails, as {reason}"));
        let mut entries = reading.formula.entries(&data);
        let mut at = |indices: &[usize]| entries.at(indices).map_err(|error| Breach::undefined(text, &error));
        let mut word = Vec::new();
        let mut write = |entry: Datum| {
            look.form.write(&self.examiner.symbols, &entry, sizes.size, &mut word).map_err(refuse)
        };
        if !indices.is_empty() {
            let mut indices = vec![0; indices.len()];
            for position in 0..sizes.shape.iter().product() {
                indices_at(&sizes.shape, position, &mut indices);
                write(at(&indices)?)?;
            }
        } else {
            match at(&[])? {
                Datum::Array(whole) if look.form.is_many => {
                    if !sizes.shape.is_empty() && sizes.shape != whole.shape {
                        return Err(refuse("it has another shape than the result".to_owned()));
                    }
                    (0..whole.count()).try_for_each(|position| write((whole.entry)(position)))?;
                }
                single => write(single)?,
            }
        }
        Ok(Written { tape: *tape, word })
    }

    fn length(&self, tape: usize, condition: usize, length: &Formula) -> Judged<usize> {
        let datum = |&slot: &usize| match self.plan.slots[slot] {
            // The length itself stands on the other side.
            Slot::Term(Term::Of(_, of, When::After)) if of == tape => Ok(Datum::from(0)),
            _ => self.datum(slot),
        };
        let data: Vec<Datum> = self.plan.claims[condition].slots.iter().map(datum).collect::<Judged<_>>()?;
        let number = length.number(&data).map_err(|error| Breach::undefined(length.text(), &error))?;
        let refuse =
            || Breach::new(format!("`{}` asks for {} entries", length.text(), Datum::from(number.clone())));
        number.to_usize().filter(|&length| length <= MAX_CELLS).ok_or_else(refuse)
    }
}
