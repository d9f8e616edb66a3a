//! Evaluates a formula in integers of any size.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::arithmetic::Arithmetic;
use super::datum::{Datum, subscript};
use super::errors::EvalError;
use super::tree::{Comparison, Function, Node, Operator, Quantified, Quantifier};

/// A product or power may have this many bits, or else eight times those of all the names' values.
const MAX_BITS: u64 = 1 << 22;
/// The operations on small numbers that quantifiers and indices may take, and more for each bit of data.
pub const MAX_WORK: u64 = 1 << 28;
const WORK_A_BIT: u64 = 64;

type Evaluated<T> = Result<T, EvalError>;

pub(super) struct Exact<'a> {
    data: &'a [Datum],
    arithmetic: Arithmetic,
    /// The value of each index in scope, outermost first.
    pub indices: Vec<usize>,
    work_left: u64,
}

impl<'a> Exact<'a> {
    pub fn new(data: &'a [Datum]) -> Exact<'a> {
        let bits: u64 = data.iter().map(Datum::bits).sum();
        let arithmetic = Arithmetic { max_bits: MAX_BITS.max(8 * bits), upwards: false };
        Exact { data, arithmetic, indices: Vec::new(), work_left: MAX_WORK + WORK_A_BIT * bits }
    }

    pub fn number(&mut self, node: &Node) -> Evaluated<BigInt> {
        match self.value(node)? {
            Datum::Number(number) => Ok(number),
            _ => Err(WRONG_SORT),
        }
    }

    pub fn holds(&mut self, node: &Node) -> Evaluated<bool> {
        Ok(!self.number(node)?.is_zero())
    }

    pub fn value(&mut self, node: &Node) -> Evaluated<Datum> {
        let value: Datum = match node {
            Node::Integer(number) => number.clone().into(),
            Node::Fraction(_) => return Err(EvalError::Undefined("only whole numbers can be used here")),
            Node::Name(index) => self.data[*index].clone(),
            Node::Index(depth) => self.indices[*depth].into(),
            Node::Negate(inner) => match self.value(inner)? {
                Datum::Number(number) => (-number).into(),
                other => parts(other).map(|(re, im)| Datum::Complex(-re, -im))?,
            },
            Node::Not(inner) => (!self.holds(inner)?).into(),
            Node::Binary(Operator::And, sides) => (self.holds(&sides[0])? && self.holds(&sides[1])?).into(),
            Node::Binary(Operator::Or, sides) => (self.holds(&sides[0])? || self.holds(&sides[1])?).into(),
            Node::Binary(operator, sides) => {
                let (x, y) = (self.value(&sides[0])?, self.value(&sides[1])?);
                self.binary(*operator, x, y)?
            }
            Node::Compare(first, rest) => self.first_unmet(first, rest)?.is_none().into(),
            Node::Call(function, arguments) => self.call(*function, arguments)?,
            Node::Entry(array, indices) => self.entry(array, indices)?,
            Node::If(parts) => {
                let branch = if self.holds(&parts[0])? { 1 } else { 2 };
                self.value(&parts[branch])?
            }
            Node::Over(quantified) => self.over(quantified)?,
        };
        // Outside all indices, the size of the formula is bound enough.
        if !self.indices.is_empty() {
            let words = if matches!(value, Datum::Array(_)) { 0 } else { value.bits() / 64 };
            self.spend(if words == 0 { 1 } else { 4 + words * words.isqrt() / 8 })?;
        }
        Ok(value)
    }

    fn spend(&mut self, work: u64) -> Evaluated<()> {
        self.work_left = self.work_left.checked_sub(work).ok_or(EvalError::TooMuchWork)?;
        Ok(())
    }

    fn binary(&self, operator: Operator, x: Datum, y: Datum) -> Evaluated<Datum> {
        let apply = |operator: Operator, x: BigInt, y: &BigInt| self.arithmetic.binary(operator, x, y);
        let ((a, b), (c, d)) = match (x, y) {
            (Datum::Number(x), Datum::Number(y)) => return apply(operator, x, &y).map(Datum::Number),
            (base, Datum::Number(exponent)) if operator == Operator::Power => {
                return self.complex_power(&base, &exponent);
            }
            (x, y) => (parts(x)?, parts(y)?),
        };
        Ok(match operator {
            Operator::Multiply => Datum::Complex(
                apply(operator, a.clone(), &c)? - apply(operator, b.clone(), &d)?,
                apply(operator, a, &d)? + apply(operator, b, &c)?,
            ),
            _ => Datum::Complex(apply(operator, a, &c)?, apply(operator, b, &d)?),
        })
    }

    fn complex_power(&self, base: &Datum, exponent: &BigInt) -> Evaluated<Datum> {
        if exponent.is_negative() {
            return Err(EvalError::Undefined("it has a negative exponent"));
        }
        (0..exponent.bits()).rev().try_fold(Datum::Complex(1.into(), 0.into()), |power, bit| {
            let square = self.binary(Operator::Multiply, power.clone(), power)?;
            if exponent.bit(bit) { self.binary(Operator::Multiply, square, base.clone()) } else { Ok(square) }
        })
    }

    /// The first link of a chain that does not hold, with its two sides.
    pub fn first_unmet(
        &mut self,
        first: &Node,
        rest: &[(Comparison, Node)],
    ) -> Evaluated<Option<(Datum, Comparison, Datum)>> {
        let mut left = self.value(first)?;
        for (comparison, node) in rest {
            let right = self.value(node)?;
            if let Datum::Array(array) = &left {
                self.spend(array.bits)?;
            }
            let holds = match (&left, &right) {
                (Datum::Number(x), Datum::Number(y)) => comparison.accepts(x.cmp(y)),
                _ => (left == right) == (*comparison == Comparison::Equal),
            };
            if !holds {
                return Ok(Some((left, *comparison, right)));
            }
            left = right;
        }
        Ok(None)
    }

    fn call(&mut self, function: Function, arguments: &[Node]) -> Evaluated<Datum> {
        match function {
            Function::Re => return Ok(parts(self.value(&arguments[0])?)?.0.into()),
            Function::Im => return Ok(parts(self.value(&arguments[0])?)?.1.into()),
            Function::Abs => {
                return match self.value(&arguments[0])? {
                    Datum::Complex(re, im) => {
                        self.spend((re.bits() + im.bits()) / 64)?;
                        self.arithmetic.call(Function::Sqrt, vec![&re * &re + &im * &im])
                    }
                    real => self.arithmetic.call(Function::Abs, vec![parts(real)?.0]),
                }
                .map(Datum::Number);
            }
            Function::Complex => {
                return Ok(Datum::Complex(self.number(&arguments[0])?, self.number(&arguments[1])?));
            }
            _ => {}
        }
        let outside = self.arithmetic;
        self.arithmetic.upwards = function.rounds_upwards(outside.upwards);
        let values: Evaluated<Vec<BigInt>> = arguments.iter().map(|node| self.number(node)).collect();
        let inside = std::mem::replace(&mut self.arithmetic, outside);
        inside.call(function, values?).map(Datum::Number)
    }

    fn entry(&mut self, array: &Node, indices: &[Node]) -> Evaluated<Datum> {
        let Datum::Array(array) = self.value(array)? else { return Err(WRONG_SORT) };
        let mut position = 0;
        for (node, &length) in indices.iter().zip(&array.shape) {
            let index = self.number(node)?;
            let Some(index) = index.to_usize().filter(|&index| index < length) else {
                let (index, shape) = (Datum::from(index), subscript(&array.shape));
                return Err(EvalError::Outside(format!("the index {index} is outside the shape {shape}")));
            };
            position = position * length + index;
        }
        Ok((array.entry)(position))
    }

    /// How many values an index takes.
    pub fn rounds(&mut self, quantified: &Quantified) -> Evaluated<usize> {
        Ok(self.number(&quantified.end)?.max(BigInt::ZERO).to_usize().unwrap_or(usize::MAX))
    }

    fn over(&mut self, quantified: &Quantified) -> Evaluated<Datum> {
        let rounds = self.rounds(quantified)?;
        if quantified.quantifier == Quantifier::Sum && rounds as u64 > self.work_left {
            return Err(EvalError::TooMuchWork);
        }
        let mut result = Datum::from(quantified.quantifier == Quantifier::All);
        for index in 0..rounds {
            self.indices.push(index);
            let value = self.value(&quantified.body);
            self.indices.pop();
            match (quantified.quantifier, value?) {
                (Quantifier::Sum, term) => result = self.binary(Operator::Add, result, term)?,
                (Quantifier::All, Datum::Number(truth)) if truth.is_zero() => return Ok(false.into()),
                (Quantifier::Any, Datum::Number(truth)) if !truth.is_zero() => return Ok(true.into()),
                _ => {}
            }
        }
        Ok(result)
    }
}

/// Parsing rules this out, unless the data are not of the sorts that the scope gave.
const WRONG_SORT: EvalError = EvalError::Undefined("a value in it is of the wrong type");

fn parts(value: Datum) -> Evaluated<(BigInt, BigInt)> {
    match value {
        Datum::Number(number) => Ok((number, BigInt::ZERO)),
        Datum::Complex(re, im) => Ok((re, im)),
        Datum::Array(_) => Err(WRONG_SORT),
    }
}
