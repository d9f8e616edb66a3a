//! Charges the calls of a black box by a formula in their operands.

use num_traits::ToPrimitive;

use super::call::{Credit, Examiner};
use super::plan::{Plan, Purpose, Slot};
use crate::engine::Tape;
use crate::error::Result;
use crate::formula::{Datum, Formula, Sort};
use crate::machine::{BlackBox, Machine, TapeId, TapeType, Term, When, subject};
use crate::run::options::RunOptions;

/// The length of a call's longest operand. It comes before an operand of that name.
const SIZE: &str = "m";

pub struct Tariff<'m> {
    pub formula: Formula,
    /// One for each of the formula's names.
    quantities: Vec<Quantity>,
    plan: Plan<'m>,
    examiner: Examiner<'m>,
    total: f64,
}

#[derive(PartialEq)]
enum Quantity {
    Size,
    /// Of one of the call's tapes, which need have no type.
    Len(usize),
    Slot(usize),
}

impl<'m> Tariff<'m> {
    pub fn new(
        machine: &'m Machine,
        black_box: &'m BlackBox,
        text: &str,
        options: &RunOptions,
    ) -> Result<Tariff<'m>> {
        let (contract, names) = (&black_box.contract, operand_names(black_box));
        let known: Vec<&str> = names.iter().map(String::as_str).collect();
        let formula = Formula::parse_argument(&format!("the cost of {}", black_box.name), text, &known).map_err(|error| {
            error.hint("a cost is a formula in `m`, the length of a call's longest operand, and in the operands' names and sizes")
        })?;
        let mut plan = Plan::new(machine, contract, Purpose::Measure);
        let quantity = |name: &String| {
            let length =
                black_box.parameters.iter().position(|parameter| subject(name, "len") == Some(parameter));
            match (length, contract.term(subject(name, "value").unwrap_or(name))) {
                _ if name == SIZE => Quantity::Size,
                (Some(tape), _) => Quantity::Len(tape),
                (_, Some(Term::Of(measure, tape, _))) => {
                    Quantity::Slot(plan.add(Slot::Term(Term::Of(measure, tape, When::Before))))
                }
                _ => Quantity::Slot(plan.add(Slot::Unknown)),
            }
        };
        let quantities = formula.names().iter().map(quantity).collect();
        Ok(Tariff { formula, quantities, plan, examiner: Examiner::new(machine, options), total: 0.0 })
    }

    /// If not, the sizes of the calls are enough to work out the total.
    pub fn reads_operands(&self) -> bool {
        self.quantities.iter().any(|quantity| *quantity != Quantity::Size)
    }

    /// The formula's names at the start of a call, apart from `m`. A malformed operand has no value.
    pub fn read(&mut self, tapes: &[Tape], ids: &[TapeId]) -> Vec<f64> {
        let mark = self.examiner.open(&self.plan);
        let mut call = self.examiner.call(&self.plan, mark, tapes, ids);
        let is_sound = call.look(When::Before, &mut { Credit::UNLIMITED }).is_ok();
        let value = |quantity: &Quantity| match *quantity {
            Quantity::Size => None,
            Quantity::Len(tape) => Some(tapes[ids[tape].index()].word().len() as f64),
            Quantity::Slot(slot) => match call.datum(slot) {
                Ok(Datum::Number(number)) if is_sound => number.to_f64(),
                _ => None,
            },
        };
        let values = self.quantities.iter().map(|quantity| value(quantity).unwrap_or(f64::NAN)).collect();
        self.examiner.close(mark);
        values
    }

    /// Adds a call that has been [read](Self::read).
    pub fn charge(&mut self, values: &[f64], size: usize) {
        self.total += self.at(values, size as u64);
    }

    /// Given the number of calls of each size.
    pub fn total(&self, sizes: impl Iterator<Item = (u64, u64)>) -> f64 {
        if self.reads_operands() {
            return self.total;
        }
        sizes.fold(0.0, |sum, (size, calls)| sum + calls as f64 * self.at(&[], size))
    }

    /// A call on empty words is charged as one on single bits, where logarithms are defined.
    fn at(&self, values: &[f64], size: u64) -> f64 {
        let position = |name: &str| self.formula.names().iter().position(|known| known == name);
        self.formula
            .real(|name| if name == SIZE { Some(size.max(1) as f64) } else { Some(values[position(name)?]) })
    }
}

fn operand_names(black_box: &BlackBox) -> Vec<String> {
    let (contract, mut names) = (&black_box.contract, vec![SIZE.to_owned()]);
    for (tape, name) in black_box.parameters.iter().enumerate() {
        let declared = contract.tapes.get(tape);
        if declared.is_some_and(|declared| declared.is_out()) {
            continue;
        }
        names.push(format!("len({name})"));
        match declared.and_then(|_| contract.kind(tape, When::Before)) {
            Some(TapeType::List(_) | TapeType::Array { .. }) => {
                names.extend([format!("count({name})"), format!("widest({name})")])
            }
            Some(kind) if kind.sort() == Sort::Number => {
                names.push(if name == SIZE { format!("value({name})") } else { name.clone() })
            }
            _ => {}
        }
    }
    names
}
