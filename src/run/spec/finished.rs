//! Holds a whole run to its machine's contract.

use std::borrow::Cow;

use super::breach::{Breach, Judged};
use super::call::{Call, Credit, Examiner, Mark};
use super::costs::Gauge;
use super::plan::{Plan, Purpose};
use crate::engine::Tape;
use crate::error::{Diagnostic, Result};
use crate::formula::Datum;
use crate::machine::{Contract, Machine, Spent, TapeId, Term, When};
use crate::run::inputs::Inputs;
use crate::run::options::RunOptions;

/// The inputs of a run that has accepted, and the tapes that it left.
pub struct Finished<'a> {
    machine: &'a Machine,
    contract: Cow<'a, Contract>,
    inputs: &'a Inputs,
    after: &'a [Tape],
    ids: Vec<TapeId>,
}

impl<'a> Finished<'a> {
    pub fn new(machine: &'a Machine, inputs: &'a Inputs, after: &'a [Tape]) -> Finished<'a> {
        let signature = &machine.signature;
        let contract = match signature.contract.tapes.is_empty() {
            true => Cow::Owned(Contract::of_ports(signature, &machine.for_values().alphabet)),
            false => Cow::Borrowed(&signature.contract),
        };
        Finished { machine, contract, inputs, after, ids: signature.ports().map(|port| port.tape).collect() }
    }

    /// The value of a name such as `t`, `output(x)` or `len(a)`. `None` if it is not one of the
    /// machine's. An error says what is malformed.
    pub fn datum(&self, name: &str) -> Option<Result<Datum, String>> {
        self.contract.term(name).filter(|term| !matches!(term, Term::Spent(..)))?;
        let mut plan = Plan::new(self.machine, &self.contract, Purpose::Measure);
        let slot = plan.slot(name);
        let judged = self.examine(&plan, &RunOptions::default(), |_, _| {}, |call| call.datum(slot));
        Some(judged.map_err(|breach| self.fault(&breach)))
    }

    /// Why the outputs are not what the machine says that it computes, if they are not. An error is a limit.
    pub fn judge(&self, options: &RunOptions) -> Result<Option<Diagnostic>> {
        if !self.contract.is_specified() {
            return Ok(None);
        }
        let plan = Plan::new(self.machine, &self.contract, Purpose::Judge);
        let Err(breach) = self.examine(&plan, options, |_, _| {}, |call| call.judge()) else {
            return Ok(None);
        };
        let verdict = if breach.is_limit { "cannot be judged" } else { "is wrong" };
        let message = breach.explain(Diagnostic::error(format!(
            "`{}` {verdict}: {}",
            self.machine.name,
            self.fault(&breach)
        )));
        if breach.is_limit { Err(message.into_limit()) } else { Ok(Some(message)) }
    }

    /// Holds the run to each of the machine's costs, unless its inputs break an assumption. Gives a
    /// gauge for each, and why any is broken.
    pub fn charge(&self, steps: u64, spent: impl Fn(Spent, &str) -> u64) -> Vec<(Gauge, Option<Diagnostic>)> {
        let number = |name: &str| {
            if let Datum::Number(number) = self.datum(name)?.ok()? { Some(number) } else { None }
        };
        let assumptions = &self.machine.signature.assumptions;
        if self.contract.costs.is_empty()
            || assumptions.iter().any(|assumed| assumed.formula.holds(number) != Ok(true))
        {
            return Vec::new();
        }
        let plan = Plan::new(self.machine, &self.contract, Purpose::Judge);
        let count = |examiner: &mut Examiner, mark: Mark| {
            plan.counted().for_each(|(what, name, slot)| examiner.count(mark, slot, spent(what, name)));
        };
        let word = |breach: Box<Breach>| {
            breach.explain(Diagnostic::error(format!(
                "`{}` breaks its bound: {}",
                self.machine.name,
                self.fault(&breach)
            )))
        };
        let charge = |call: &mut Call, nth: usize| {
            let mut gauge = Gauge::default();
            let broken = call.charge(nth, steps, &mut gauge).err().map(word);
            (gauge, broken)
        };
        let charge_all =
            |call: &mut Call| Ok((0..self.contract.costs.len()).map(|nth| charge(call, nth)).collect());
        let charged = self.examine(&plan, &RunOptions::default(), count, charge_all);
        charged.unwrap_or_else(|breach| vec![(Gauge::default(), Some(word(breach)))])
    }

    fn examine<'m, T>(
        &'m self,
        plan: &Plan<'m>,
        options: &RunOptions,
        prepare: impl FnOnce(&mut Examiner, Mark),
        conclude: impl FnOnce(&mut Call) -> Judged<T>,
    ) -> Judged<T> {
        let conventions = &self.machine.signature.conventions;
        if conventions.separator.is_some() || conventions.encoded_alphabet.is_some() {
            return Err(Breach::new("its values do not have plain tapes of their own"));
        }
        let before = self.inputs.tapes(self.machine).map_err(|error| Breach::new(error.to_string()))?;
        let (mut examiner, mut credit) = (Examiner::new(self.machine, options), Credit::UNLIMITED);
        let mark = examiner.open(plan);
        prepare(&mut examiner, mark);
        examiner.call(plan, mark, &before, &self.ids).look(When::Before, &mut credit)?;
        let mut call = examiner.call(plan, mark, self.after, &self.ids);
        call.look(When::After, &mut credit)?;
        conclude(&mut call)
    }

    fn fault(&self, breach: &Breach) -> String {
        match breach.tape {
            Some(tape) => {
                format!("the output `{}` is malformed: {}", self.contract.tapes[tape].name, breach.fault)
            }
            None => breach.fault.clone(),
        }
    }
}
