//! Evaluates a formula in machine words, for contracts that are checked millions of times.

use num_traits::ToPrimitive;

use super::tree::{Comparison, Function, Node, Operator};

/// A formula over numbers, laid out for speed. Its names are positions in a slice of values.
#[derive(Debug, Clone)]
pub struct Small(Sum);

/// Most bounds are linear, and those take no recursion.
#[derive(Debug, Clone, Default)]
struct Sum {
    constant: i128,
    /// Each is a factor and a position.
    names: Vec<(i64, usize)>,
    others: Vec<(i64, Term)>,
}

#[derive(Debug, Clone)]
enum Term {
    Binary(Operator, Sum, Sum),
    /// A quotient that is rounded up.
    Ceiling(Sum, Sum),
    Compare(Sum, Vec<(Comparison, Sum)>),
    Call(Function, Vec<Sum>),
    If(Sum, Sum, Sum),
    /// What only the exact reading can do.
    Beyond,
}

impl Small {
    /// Stands for a value that is not a small number.
    pub const UNKNOWN: i128 = i128::MIN;

    pub(super) fn new(root: &Node, positions: &[usize]) -> Small {
        Small(Builder { positions, upwards: false }.sum(root))
    }

    /// `None` means only that the exact reading must be asked instead.
    #[inline]
    pub fn value(&self, values: &[i128]) -> Option<i128> {
        self.0.value(values)
    }
}

#[derive(Clone, Copy)]
struct Builder<'a> {
    positions: &'a [usize],
    upwards: bool,
}

impl Builder<'_> {
    fn sum(self, node: &Node) -> Sum {
        let mut sum = Sum::default();
        match self.add(node, 1, &mut sum) {
            Some(()) => sum,
            None => Sum { others: vec![(1, Term::Beyond)], ..Sum::default() },
        }
    }

    /// Adds a multiple of a node. `None` if a constant overflows.
    fn add(self, node: &Node, factor: i64, sum: &mut Sum) -> Option<()> {
        match node {
            Node::Integer(number) => {
                sum.constant = sum.constant.checked_add(number.to_i128()?.checked_mul(factor.into())?)?;
            }
            Node::Name(index) => sum.names.push((factor, self.positions[*index])),
            Node::Negate(inner) => self.add(inner, factor.checked_neg()?, sum)?,
            Node::Binary(operator, sides) => match (operator, &**sides) {
                (Operator::Add, [x, y]) => self.add(x, factor, sum).and(self.add(y, factor, sum))?,
                (Operator::Subtract, [x, y]) => {
                    self.add(x, factor, sum).and(self.add(y, factor.checked_neg()?, sum))?
                }
                (Operator::Multiply, [Node::Integer(times), x] | [x, Node::Integer(times)]) => {
                    self.add(x, factor.checked_mul(times.to_i64()?)?, sum)?
                }
                _ => sum.others.push((factor, self.term(node))),
            },
            _ => sum.others.push((factor, self.term(node))),
        }
        Some(())
    }

    fn term(self, node: &Node) -> Term {
        match node {
            Node::Binary(Operator::Divide, sides) if self.upwards => {
                Term::Ceiling(self.sum(&sides[0]), self.sum(&sides[1]))
            }
            Node::Binary(operator, sides) => {
                Term::Binary(*operator, self.sum(&sides[0]), self.sum(&sides[1]))
            }
            Node::Not(inner) => Term::Compare(self.sum(inner), vec![(Comparison::Equal, Sum::default())]),
            Node::Compare(first, rest) => Term::Compare(
                self.sum(first),
                rest.iter().map(|(comparison, next)| (*comparison, self.sum(next))).collect(),
            ),
            Node::Call(Function::Log2 | Function::Sqrt, _) if self.upwards => Term::Beyond,
            Node::Call(function, arguments) => {
                let inside = Builder { upwards: function.rounds_upwards(self.upwards), ..self };
                Term::Call(*function, arguments.iter().map(|argument| inside.sum(argument)).collect())
            }
            Node::If(parts) => Term::If(self.sum(&parts[0]), self.sum(&parts[1]), self.sum(&parts[2])),
            _ => Term::Beyond,
        }
    }
}

impl Sum {
    #[inline]
    fn value(&self, values: &[i128]) -> Option<i128> {
        let mut total = self.constant;
        for &(factor, position) in &self.names {
            let value = Some(values[position]).filter(|&value| value != Small::UNKNOWN)?;
            total = total.checked_add(times(factor.into(), value)?)?;
        }
        for (factor, term) in &self.others {
            total = total.checked_add(times((*factor).into(), term.value(values)?)?)?;
        }
        Some(total)
    }
}

impl Term {
    fn value(&self, values: &[i128]) -> Option<i128> {
        match self {
            Term::Binary(operator, x, y) => match (operator, x.value(values)?) {
                (Operator::And, 0) => Some(0),
                (Operator::Or, x) if x != 0 => Some(1),
                (_, x) => binary(*operator, x, y.value(values)?),
            },
            Term::Ceiling(x, y) => {
                binary(Operator::Divide, x.value(values)?.checked_neg()?, y.value(values)?)?.checked_neg()
            }
            Term::Compare(first, rest) => {
                let mut left = first.value(values)?;
                for (comparison, next) in rest {
                    let right = next.value(values)?;
                    if !comparison.accepts(left.cmp(&right)) {
                        return Some(0);
                    }
                    left = right;
                }
                Some(1)
            }
            Term::Call(function, arguments) => {
                let x = arguments[0].value(values)?;
                let mut rest = arguments[1..].iter();
                match function {
                    Function::Min => rest.try_fold(x, |least, next| Some(least.min(next.value(values)?))),
                    Function::Max => rest.try_fold(x, |most, next| Some(most.max(next.value(values)?))),
                    Function::Lg if arguments.len() == 1 => {
                        Some(if x <= 2 { 1 } else { ((x - 1).ilog2() + 1).into() })
                    }
                    Function::Log2 => x.checked_ilog2().map(i128::from),
                    Function::Sqrt => x.checked_isqrt(),
                    Function::Floor | Function::Ceil => Some(x),
                    Function::Abs => x.checked_abs(),
                    _ => None,
                }
            }
            Term::If(condition, then, otherwise) => {
                if condition.value(values)? != 0 {
                    then.value(values)
                } else {
                    otherwise.value(values)
                }
            }
            Term::Beyond => None,
        }
    }
}

fn binary(operator: Operator, x: i128, y: i128) -> Option<i128> {
    match operator {
        Operator::And | Operator::Or => Some((y != 0).into()),
        Operator::Add => x.checked_add(y),
        Operator::Subtract => x.checked_sub(y),
        Operator::Multiply => times(x, y),
        Operator::Divide => (y > 0).then(|| x.div_euclid(y)),
        Operator::Remainder => (y > 0).then(|| x.rem_euclid(y)),
        Operator::Power => x.checked_pow(y.try_into().ok()?),
    }
}

/// A product of two words cannot overflow, and needs no check.
#[inline]
fn times(x: i128, y: i128) -> Option<i128> {
    match (i64::try_from(x), i64::try_from(y)) {
        (Ok(x), Ok(y)) => Some(i128::from(x) * i128::from(y)),
        _ => x.checked_mul(y),
    }
}
