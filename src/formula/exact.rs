//! Evaluates a formula in integers of any size.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::EvalError;
use super::tree::{Function, Node, Operator};

/// A product or power may have this many bits, or else eight times those of all the names' values.
const MAX_BITS: u64 = 1 << 22;

pub(super) fn evaluate(root: &Node, values: &[BigInt]) -> Result<BigInt, EvalError> {
    let max_bits: u64 = MAX_BITS.max(8 * values.iter().map(BigInt::bits).sum::<u64>());
    Exact { values, max_bits, upwards: false }.value(root)
}

#[derive(Clone, Copy)]
struct Exact<'a> {
    values: &'a [BigInt],
    max_bits: u64,
    /// Whether this is inside `ceil`.
    upwards: bool,
}

impl Exact<'_> {
    fn value(self, node: &Node) -> Result<BigInt, EvalError> {
        Ok(match node {
            Node::Integer(number) => number.clone(),
            Node::Fraction(_) => return Err(EvalError::Undefined("only whole numbers can be used here")),
            Node::Name(index) => self.values[*index].clone(),
            Node::Negate(inner) => -self.value(inner)?,
            Node::Not(inner) => self.value(inner)?.is_zero().into(),
            Node::Binary(operator, operands) => self.binary(*operator, &operands[0], &operands[1])?,
            Node::Compare(first, rest) => {
                let mut left: BigInt = self.value(first)?;
                for (comparison, node) in rest {
                    let right: BigInt = self.value(node)?;
                    if !comparison.accepts(left.cmp(&right)) {
                        return Ok(BigInt::ZERO);
                    }
                    left = right;
                }
                BigInt::one()
            }
            Node::Call(function, arguments) => self.call(*function, arguments)?,
        })
    }

    fn binary(self, operator: Operator, left: &Node, right: &Node) -> Result<BigInt, EvalError> {
        let x: BigInt = self.value(left)?;
        match operator {
            Operator::And if x.is_zero() => return Ok(x),
            Operator::Or if !x.is_zero() => return Ok(BigInt::one()),
            _ => {}
        }
        let y: BigInt = self.value(right)?;
        Ok(match operator {
            Operator::And | Operator::Or => (!y.is_zero()).into(),
            Operator::Add => x + y,
            Operator::Subtract => x - y,
            Operator::Multiply if x.bits() + y.bits() > self.max_bits => return Err(EvalError::TooLarge),
            Operator::Multiply => x * y,
            Operator::Divide | Operator::Remainder if y.is_zero() => {
                return Err(EvalError::Undefined("it divides by zero"));
            }
            Operator::Divide if self.upwards => Integer::div_ceil(&x, &y),
            Operator::Divide => x.div_floor(&y),
            Operator::Remainder => x.mod_floor(&y),
            Operator::Power => self.power(x, &y)?,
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

    fn call(self, function: Function, arguments: &[Node]) -> Result<BigInt, EvalError> {
        let upwards: bool = function == Function::Ceil || (self.upwards && function != Function::Floor);
        let values = arguments.iter().map(|node| Exact { upwards, ..self }.value(node));
        let mut values: std::vec::IntoIter<BigInt> = values.collect::<Result<Vec<_>, _>>()?.into_iter();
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
            Function::Log2 if upwards => (x - 1u8).bits().into(),
            Function::Log2 => (x.bits() - 1).into(),
            Function::Sqrt if x.is_negative() => {
                return Err(EvalError::Undefined("it takes `sqrt` of a negative number"));
            }
            Function::Sqrt if upwards && !x.is_zero() => (x - 1u8).sqrt() + 1u8,
            Function::Sqrt => x.sqrt(),
            Function::Min => values.fold(x, BigInt::min),
            Function::Max => values.fold(x, BigInt::max),
            Function::Floor | Function::Ceil => x,
            Function::Abs => x.abs(),
        })
    }
}

/// max(⌈log2 n⌉, 1).
fn lg(n: &BigInt) -> BigInt {
    if n.is_positive() { (n - 1u8).bits().max(1).into() } else { BigInt::one() }
}
