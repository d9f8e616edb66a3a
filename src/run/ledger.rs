//! Divides the steps between the procedure parameters and the rest.

use std::collections::BTreeMap;

use super::bits::Bits;
use super::nests::Nests;
use super::options::RunOptions;
use super::oracle::{Oracle, Refusal};
use super::spec::Tariff;
use crate::engine::{Configuration, Tape};
use crate::error::{Diagnostic, Error, Result, did_you_mean};
use crate::machine::{BlackBox, BoxCall, Machine};

/// Operand sizes below this are counted in an array.
const SHORT: usize = 256;

/// A row for each procedure parameter, in the machine's order.
pub type Ledger = Vec<LedgerRow>;

/// The calls made through one procedure parameter.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LedgerRow {
    /// The parameter's name.
    pub name: String,
    /// The calls begun.
    pub calls: u64,
    /// The steps inside those calls, less any inside further calls of this or another row.
    pub steps: u64,
    /// The length of the longest operand of any call.
    pub max_bits: u64,
    /// The number of calls of each size, which is the length of a call's longest operand.
    pub sizes: BTreeMap<u64, u64>,
    /// Whether an oracle answered the calls, in no steps.
    pub oracle: bool,
    /// What the calls would cost by a formula. It is no part of any step count.
    pub charge: Option<Charge>,
    /// Those of its steps that were inside calls of other rows too, by the names of those rows.
    pub(crate) within: Vec<(Vec<String>, u64)>,
    /// Whether the run ended in one of its calls, and in no further call of another row.
    pub(crate) is_unfinished: bool,
}

/// A cost formula, summed over a row's calls.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Charge {
    /// The formula, in the size `m` of a call and in its operands.
    pub formula: String,
    /// The sum.
    pub total: f64,
}

/// The ledger while it is being kept.
pub(super) struct Accounts<'m> {
    rows: Vec<Account<'m>>,
    bits: Option<Bits>,
    pub nests: Nests,
}

struct Account<'m> {
    black_box: &'m BlackBox,
    oracle: Option<Oracle<'m>>,
    cost: Option<Tariff<'m>>,
    /// The tape of its result, if it computes one natural number from others.
    result: Option<usize>,
    short_sizes: Vec<u64>,
    long_sizes: BTreeMap<u64, u64>,
}

impl<'m> Accounts<'m> {
    pub fn new(machine: &'m Machine, options: &RunOptions) -> Result<Accounts<'m>> {
        let mut rows: Vec<Account> = machine.signature.black_boxes.iter().map(Account::new).collect();
        for name in &options.oracles {
            let row: usize = row_named(machine, name, "an oracle")?;
            rows[row].oracle = Some(Oracle::new(machine, row, options)?);
        }
        for (name, text) in &options.costs {
            let row: usize = row_named(machine, name, "a cost")?;
            let cost = Tariff::new(machine, rows[row].black_box, text, options)?;
            if rows[row].cost.replace(cost).is_some() {
                return Err(Error::invalid(format!("`{name}` is given two costs")));
            }
        }
        Ok(Accounts { nests: Nests::new(rows.len()), rows, bits: Bits::of(machine) })
    }

    pub fn is_oracle(&self, row: usize) -> bool {
        self.rows[row].oracle.is_some()
    }

    /// Whether calls can be entered again from their sizes alone.
    pub fn can_repeat(&self) -> bool {
        !self.rows.iter().any(|row| row.cost.as_ref().is_some_and(Tariff::reads_operands))
    }

    pub fn depth(&self) -> usize {
        self.nests.depth()
    }

    pub fn innermost(&self) -> Option<usize> {
        self.nests.innermost()
    }

    /// Before the first step of a call. Gives its size.
    pub fn enter(&mut self, call: &BoxCall, now: &Configuration) -> usize {
        self.nests.enter(call.row, now.steps);
        let account: &mut Account = &mut self.rows[call.row];
        let result: Option<usize> = account.result;
        let operands = call.tapes.iter().enumerate().filter(|&(index, _)| Some(index) != result);
        let lengths = operands.map(|(_, tape)| {
            let tape: &Tape = &now.tapes()[tape.index()];
            match self.bits {
                // As an oracle would measure it.
                Some(bits) if result.is_some() => bits.scan(tape.ahead()).0,
                _ => tape.word().len(),
            }
        });
        let size: usize = lengths.max().unwrap_or(0);
        if let Some(cost) = account.cost.as_mut().filter(|cost| cost.reads_operands()) {
            let operands = cost.read(now.tapes(), &call.tapes);
            cost.charge(&operands, size);
        }
        account.record(size, 1);
        size
    }

    /// After the last step of a call.
    pub fn leave(&mut self, steps: u64) {
        self.nests.leave(steps);
    }

    /// Has the row's oracle make a whole call. Gives what [`Oracle::answer`] does.
    pub fn answer(&mut self, call: &BoxCall, now: &mut Configuration) -> Result<usize, Refusal> {
        let account: &mut Account = &mut self.rows[call.row];
        let oracle: &mut Oracle = account.oracle.as_mut().expect("the caller has checked");
        let cost = account.cost.as_mut().filter(|cost| cost.reads_operands());
        let charged = cost.map(|cost| (cost.read(now.tapes(), &call.tapes), cost));
        let size = oracle.answer(call, now)?;
        if let Some((operands, cost)) = charged {
            cost.charge(&operands, size);
        }
        account.record(size, 1);
        Ok(size)
    }

    /// Counts calls that were answered without coming here.
    pub fn add_calls(&mut self, row: usize, size: usize, calls: u64) {
        self.rows[row].record(size, calls);
    }

    pub fn ledger(&self, steps: u64) -> Ledger {
        let name = |&row: &usize| self.rows[row].black_box.name.clone();
        let mut ledger: Ledger = self.rows.iter().map(Account::row).collect();
        for (index, row) in ledger.iter_mut().enumerate() {
            row.is_unfinished = self.innermost() == Some(index);
            for (around, spent) in self.nests.spent(Some(index), steps) {
                row.steps += spent;
                if !around.is_empty() {
                    row.within.push((around.iter().map(name).collect(), spent));
                }
            }
        }
        ledger
    }

    pub fn steps_outside(&self, steps: u64) -> u64 {
        self.nests.spent(None, steps).map(|(_, spent)| spent).sum()
    }
}

impl<'m> Account<'m> {
    fn new(black_box: &'m BlackBox) -> Account<'m> {
        let (short_sizes, long_sizes) = (Vec::new(), BTreeMap::new());
        let result = black_box.contract.as_arithmetic().map(|(result, _)| result);
        Account { black_box, oracle: None, cost: None, result, short_sizes, long_sizes }
    }

    fn record(&mut self, size: usize, calls: u64) {
        if size < SHORT {
            self.short_sizes.resize(SHORT, 0);
            self.short_sizes[size] += calls;
        } else {
            *self.long_sizes.entry(size as u64).or_default() += calls;
        }
    }

    fn row(&self) -> LedgerRow {
        let mut sizes: BTreeMap<u64, u64> = self.long_sizes.clone();
        sizes.extend((0..).zip(self.short_sizes.iter().copied()).filter(|&(_, calls)| calls > 0));
        let charge: Option<Charge> = self.cost.as_ref().map(|cost| Charge {
            formula: cost.formula.text().to_owned(),
            total: cost.total(sizes.iter().map(|(&size, &calls)| (size, calls))),
        });
        LedgerRow {
            name: self.black_box.name.clone(),
            calls: sizes.values().sum(),
            steps: 0,
            max_bits: sizes.keys().next_back().copied().unwrap_or(0),
            sizes,
            oracle: self.oracle.is_some(),
            charge,
            within: Vec::new(),
            is_unfinished: false,
        }
    }
}

fn row_named(machine: &Machine, name: &str, purpose: &str) -> Result<usize> {
    let names = || machine.signature.black_boxes.iter().map(|black_box| black_box.name.as_str());
    names().position(|known| known == name).ok_or_else(|| {
        let title: String = format!("`{}` has no procedure parameter `{name}` for {purpose}", machine.name);
        Diagnostic::error(title).hint(did_you_mean(name, names())).into()
    })
}
