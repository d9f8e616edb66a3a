//! The numbers that a signature's formulas can mention, as far as they are known.

use num_bigint::BigInt;
use num_traits::Signed;

use super::limits::{MAX_CELLS, too_many_cells};
use super::spelling::excerpt;
use crate::error::{Diagnostic, Error, Result};
use crate::formula::{EvalError, Formula};

/// Number parameters, `nat` inputs, and `len(x)` for inputs that have been encoded.
#[derive(Debug, Clone, Default)]
pub(super) struct Sizes(rustc_hash::FxHashMap<String, BigInt>);

impl Sizes {
    pub fn get(&self, name: &str) -> Option<&BigInt> {
        self.0.get(name)
    }

    pub fn set(&mut self, name: impl Into<String>, value: impl Into<BigInt>) {
        self.0.insert(name.into(), value.into());
    }

    /// The names in a formula that have no value yet.
    pub fn missing<'a>(&self, formula: &'a Formula) -> impl Iterator<Item = &'a str> {
        formula.names().iter().map(String::as_str).filter(|name| self.get(name).is_none())
    }

    pub fn knows(&self, formula: &Formula) -> bool {
        self.missing(formula).next().is_none()
    }

    pub fn value(&self, formula: &Formula) -> Result<BigInt> {
        formula.exact(|name| self.get(name).cloned()).map_err(|error| {
            let title: String = format!("cannot work out `{}`{}: {error}", formula.text(), self.at(formula));
            let diagnostic: Diagnostic = Diagnostic::error(title);
            if error == EvalError::TooLarge { diagnostic.into_limit() } else { diagnostic.into() }
        })
    }

    pub fn natural(&self, formula: &Formula) -> Result<BigInt> {
        let value: BigInt = self.value(formula)?;
        match value.is_negative() {
            true => Err(Error::invalid(format!("{}, but a size cannot be negative", self.describe(formula)))),
            false => Ok(value),
        }
    }

    /// The length of an axis or the width of an entry.
    pub fn length(&self, formula: &Formula) -> Result<usize> {
        let length: Option<usize> = self.natural(formula)?.try_into().ok();
        length.filter(|&length| length <= MAX_CELLS).ok_or_else(|| match formula.names().is_empty() {
            true => too_many_cells(&format!("the size {}", excerpt(formula.text()))),
            false => too_many_cells(&format!("{}, which", self.describe(formula))),
        })
    }

    /// Such as "`b` is 8" and "`2*n - 1` is 7 at n = 4".
    pub fn describe(&self, formula: &Formula) -> String {
        let value: String =
            self.value(formula).map_or_else(|_| "undefined".to_owned(), |value| brief(&value));
        match formula.as_name() {
            Some(name) => format!("`{name}` is {value}"),
            None if formula.text() == value => format!("it must be {value}"),
            None => format!("`{}` is {value}{}", formula.text(), self.at(formula)),
        }
    }

    /// Such as " at n = 4, b = 2", for the names in a formula.
    pub fn at(&self, formula: &Formula) -> String {
        let known =
            formula.names().iter().filter_map(|name| Some(format!("{name} = {}", brief(self.get(name)?))));
        let listed: String = known.collect::<Vec<String>>().join(", ");
        if listed.is_empty() { listed } else { format!(" at {listed}") }
    }
}

/// A number for a message, without the cost of converting a huge one.
pub(super) fn brief(number: &BigInt) -> String {
    if number.bits() > 128 {
        format!("a number of {} bits", number.bits())
    } else {
        excerpt(&number.to_string())
    }
}
