//! Spells out a simple formula in someone else's integers, such as those of generated code.

use std::ops::{Add, Mul, Sub};

use num_traits::ToPrimitive;

use super::tree::{Comparison, Function, Node, Operator};

/// All that a translation is made of. A comparison becomes 1 or 0.
pub trait Integers:
    Clone + From<i64> + Add<Self, Output = Self> + Sub<Self, Output = Self> + Mul<Self, Output = Self>
{
    fn least(self, other: Self) -> Self;
    fn greatest(self, other: Self) -> Self;
}

/// `None` if it takes anything more, such as a quotient.
pub(super) fn translate<T: Integers>(node: &Node, names: &[T]) -> Option<T> {
    let part = |node: &Node| translate(node, names);
    Some(match node {
        Node::Integer(number) => number.to_i64()?.into(),
        Node::Name(index) => names[*index].clone(),
        Node::Negate(inner) => T::from(0) - part(inner)?,
        Node::Binary(operator, sides) => {
            let (x, y): (T, T) = (part(&sides[0])?, part(&sides[1])?);
            let are_conditions: bool = sides.iter().all(Node::is_condition);
            match operator {
                Operator::Add => x + y,
                Operator::Subtract => x - y,
                Operator::Multiply => x * y,
                Operator::And if are_conditions => x.least(y),
                Operator::Or if are_conditions => x.greatest(y),
                _ => return None,
            }
        }
        Node::Compare(first, rest) => {
            let (mut left, mut links): (T, Vec<T>) = (part(first)?, Vec::new());
            for (comparison, next) in rest {
                let right: T = part(next)?;
                links.push(compare(*comparison, left, right.clone()));
                left = right;
            }
            links.into_iter().reduce(T::least)?
        }
        Node::Call(function, arguments) => {
            let mut arguments = arguments.iter().map(part).collect::<Option<Vec<T>>>()?.into_iter();
            match function {
                Function::Min => arguments.reduce(T::least)?,
                Function::Max => arguments.reduce(T::greatest)?,
                Function::Abs => arguments.next().map(|x| (T::from(0) - x.clone()).greatest(x))?,
                _ => return None,
            }
        }
        _ => return None,
    })
}

fn compare<T: Integers>(comparison: Comparison, x: T, y: T) -> T {
    let less = |x: &T, y: &T| (y.clone() - x.clone()).least(1.into()).greatest(0.into());
    match comparison {
        Comparison::Less => less(&x, &y),
        Comparison::Greater => less(&y, &x),
        Comparison::AtMost => T::from(1) - less(&y, &x),
        Comparison::AtLeast => T::from(1) - less(&x, &y),
        Comparison::NotEqual => less(&x, &y) + less(&y, &x),
        Comparison::Equal => T::from(1) - less(&x, &y) - less(&y, &x),
    }
}
