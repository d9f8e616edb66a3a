//! A value as the host sees it.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::read;
use super::spelling::unquoted;
use crate::error::Error;

/// A million decimal digits. Conversion is slower than linear, so longer numbers are hexadecimal.
const MOST_DECIMAL_BITS: u64 = 3_321_928;
const EXACT_IN_JSON: u64 = 1 << 53;

/// An input or an output of a machine. It is displayed as it is spelled on the command line.
///
/// ```
/// let matrix: tmc::Value = "[[1, 0x2], [0b11, -4]]".parse()?;
/// assert_eq!(matrix.to_string(), "[[1, 2], [3, -4]]");
/// assert_eq!(matrix, tmc::Value::from(vec![vec![1, 2], vec![3, -4]]));
/// # Ok::<(), tmc::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A natural or signed number.
    Integer(BigInt),
    /// A list, one axis of an array, or a complex number as `[re, im]`.
    List(Vec<Value>),
    /// Raw symbols.
    Word(String),
}

impl Value {
    /// Numbers in row-major order, nested to the given lengths, whose product is their count.
    pub(super) fn nested(lengths: &[usize], numbers: &mut impl Iterator<Item = BigInt>) -> Value {
        let mut number = || Value::Integer(numbers.next().expect("there is a number for each place"));
        match *lengths {
            [] => number(),
            [length] => Value::List((0..length).map(|_| number()).collect()),
            [length, ref rest @ ..] => {
                Value::List((0..length).map(|_| Value::nested(rest, numbers)).collect())
            }
        }
    }

    /// The length of each axis, outermost first.
    pub(crate) fn lengths(&self) -> Vec<usize> {
        let firsts = std::iter::successors(Some(self), |value| value.items()?.first());
        firsts.filter_map(|value| Some(value.items()?.len())).collect()
    }

    pub(crate) fn items(&self) -> Option<&[Value]> {
        if let Value::List(items) = self { Some(items) } else { None }
    }

    pub(crate) fn numbers(&self) -> impl Iterator<Item = &BigInt> {
        let (mut items, mut outer) = (std::slice::from_ref(self).iter(), Vec::new());
        std::iter::from_fn(move || {
            loop {
                match items.next() {
                    Some(Value::Integer(number)) => return Some(number),
                    Some(Value::List(inner)) => outer.push(std::mem::replace(&mut items, inner.iter())),
                    Some(Value::Word(_)) => {}
                    None => items = outer.pop()?,
                }
            }
        })
    }

    /// The bits of its longest number.
    pub(crate) fn bits(&self) -> u64 {
        self.numbers().map(BigInt::bits).max().unwrap_or(0)
    }

    /// As JSON text. A tree of JSON values would take several times the memory. Unless all must be
    /// decimal, a number is spelled so that it can be read back.
    pub(crate) fn to_json(&self, all_decimal: bool) -> String {
        let mut text = String::new();
        self.write_json(all_decimal, &mut text);
        text
    }

    fn write_json(&self, all_decimal: bool, text: &mut String) {
        match self {
            Value::Integer(number) => match number.to_u64() {
                Some(small) if small <= EXACT_IN_JSON => push_decimal(small, text),
                _ if !all_decimal && number.bits() > MOST_DECIMAL_BITS => *text += &format!("\"{self}\""),
                _ => *text += &json_integer(number.clone()).to_string(),
            },
            Value::List(items) => {
                text.push('[');
                for (index, item) in items.iter().enumerate() {
                    if index > 0 {
                        text.push(',');
                    }
                    item.write_json(all_decimal, text);
                }
                text.push(']');
            }
            Value::Word(word) => *text += &serde_json::Value::from(word.as_str()).to_string(),
        }
    }
}

/// Several times faster than formatting, for the millions of entries in a large matrix.
fn push_decimal(number: u64, text: &mut String) {
    if number >= 10 {
        push_decimal(number / 10, text);
    }
    text.push(char::from(b'0' + (number % 10) as u8));
}

/// A JSON number, or a decimal string above 2^53, where readers of JSON start to round.
pub fn json_integer(number: impl Into<BigInt>) -> serde_json::Value {
    let number: BigInt = number.into();
    match number.to_i64().filter(|small| small.unsigned_abs() <= EXACT_IN_JSON) {
        Some(small) => small.into(),
        None => number.to_string().into(),
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Integer(number) if number.bits() > MOST_DECIMAL_BITS => write!(f, "{number:#x}"),
            Value::Integer(number) => write!(f, "{number}"),
            Value::Word(word) => write!(f, "\"{word}\""),
            Value::List(items) => {
                f.write_str("[")?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", if index == 0 { "" } else { ", " })?;
                }
                f.write_str("]")
            }
        }
    }
}

/// Reads a number, a nested list, or a word in double quotes.
impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Value, Error> {
        match unquoted(text) {
            Some(word) => Ok(Value::Word(word.to_owned())),
            None => read::inline("the value", text)
                .map(|grid| Value::nested(&grid.lengths, &mut grid.numbers.into_iter())),
        }
    }
}

macro_rules! from_integer {
    ($($int:ty),*) => {$(
        impl From<$int> for Value {
            fn from(number: $int) -> Value {
                Value::Integer(number.into())
            }
        }
    )*};
}
from_integer!(u8, u32, u64, usize, i32, i64, BigInt, num_bigint::BigUint);

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Value {
        Value::List(items.into_iter().map(Into::into).collect())
    }
}
