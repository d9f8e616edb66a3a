//! The operators and functions of a formula, on integers of any size.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::errors::EvalError;
use super::tree::{Function, Operator};

#[derive(Clone, Copy)]
pub(super) struct Arithmetic {
    /// Of a product or a power.
    pub max_bits: u64,
    /// Whether this is inside `ceil`.
    pub upwards: bool,
}

impl Arithmetic {
    pub fn binary(self, operator: Operator, x: BigInt, y: &BigInt) -> Result<BigInt, EvalError> {
        Ok(match operator {
            Operator::And => (!x.is_zero() && !y.is_zero()).into(),
            Operator::Or => (!x.is_zero() || !y.is_zero()).into(),
            Operator::Add => x + y,
            Operator::Subtract => x - y,
            Operator::Multiply if x.bits() + y.bits() > self.max_bits => return Err(EvalError::TooLarge),
            Operator::Multiply => x * y,
            Operator::Divide | Operator::Remainder if y.is_zero() => {
                return Err(EvalError::Undefined("it divides by zero"));
            }
            Operator::Divide if self.upwards => Integer::div_ceil(&x, y),
            Operator::Divide => x.div_floor(y),
            Operator::Remainder => x.mod_floor(y),
            Operator::Power => self.power(x, y)?,
        })
    }

    fn power(self, base: BigInt, exponent: &BigInt) -> Result<BigInt, EvalError> {
        if exponent.is_negative() {
            return Err(EvalError::Undefined("it has a negative exponent"));
        }
        if base.bits() <= 1 && !exponent.is_zero() {
            return Ok(if exponent.is_even() { base.abs() } else { base });
        }
        let fits = |&exponent: &u32| base.bits().saturating_mul(exponent.into()) <= self.max_bits;
        exponent.to_u32().filter(fits).map(|exponent| base.pow(exponent)).ok_or(EvalError::TooLarge)
    }

    pub fn call(self, function: Function, arguments: Vec<BigInt>) -> Result<BigInt, EvalError> {
        let mut values = arguments.into_iter();
        let x: BigInt = values.next().expect("every function has an argument");
        Ok(match function {
            Function::Lg => {
                let times: BigInt = values.next().unwrap_or_else(BigInt::one);
                if times.is_negative() {
                    return Err(EvalError::Undefined("it applies `lg` a negative number of times"));
                }
                // Seven applications take any number that fits in memory to 1.
                (0..times.to_u32().map_or(7, |times| times.min(7))).fold(x, |x, _| lg(&x))
            }
            Function::LgStar => {
                let chain = std::iter::successors(Some(x), |x| Some(lg(x)));
                chain.take_while(|x| *x > BigInt::one()).count().into()
            }
            Function::Log2 if !x.is_positive() => {
                return Err(EvalError::Undefined("it takes `log2` of a number that is not positive"));
            }
            Function::Log2 if self.upwards => (x - 1u8).bits().into(),
            Function::Log2 => (x.bits() - 1).into(),
            Function::Sqrt if x.is_negative() => {
                return Err(EvalError::Undefined("it takes `sqrt` of a negative number"));
            }
            Function::Sqrt if self.upwards && !x.is_zero() => (x - 1u8).sqrt() + 1u8,
            Function::Sqrt => x.sqrt(),
            Function::Min => values.fold(x, BigInt::min),
            Function::Max => values.fold(x, BigInt::max),
            Function::Floor | Function::Ceil | Function::Re | Function::Im | Function::Complex => x,
            Function::Abs => x.abs(),
        })
    }
}

/// max(⌈log2 n⌉, 1).
fn lg(n: &BigInt) -> BigInt {
    if n.is_positive() { (n - 1u8).bits().max(1).into() } else { BigInt::one() }
}
