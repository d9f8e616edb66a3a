//! Spells out a simple formula in someone else's integers, such as those of generated code.

use std::ops::{Add, Mul, Sub};

use num_traits::ToPrimitive;

use super::tree::{Comparison, Function, Node, Operator};

/// A part that is needed twice is spelled out twice, so a short formula can have a huge translation.
const MOST_NODES: usize = 256;

/// All that a translation is made of. A comparison becomes 1 or 0.
pub trait Integers:
    Clone + From<i64> + Add<Self, Output = Self> + Sub<Self, Output = Self> + Mul<Self, Output = Self>
{
    fn least(self, other: Self) -> Self;
    fn greatest(self, other: Self) -> Self;
}

/// `None` if it takes anything more, such as a quotient, or is too long.
pub(super) fn translate<T: Integers>(root: &Node, names: &[T]) -> Option<T> {
    Translator { names, nodes_left: MOST_NODES }.node(root)
}

struct Translator<'a, T> {
    names: &'a [T],
    nodes_left: usize,
}

impl<T: Integers> Translator<'_, T> {
    fn node(&mut self, node: &Node) -> Option<T> {
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        Some(match node {
            Node::Integer(number) => number.to_i64()?.into(),
            Node::Name(index) => self.names[*index].clone(),
            Node::Negate(inner) => T::from(0) - self.node(inner)?,
            Node::Binary(operator, sides) => {
                let (x, y): (T, T) = (self.node(&sides[0])?, self.node(&sides[1])?);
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
                let lefts = std::iter::once(&**first).chain(rest.iter().map(|(_, next)| next));
                let links = lefts.zip(rest).map(|(x, (comparison, y))| self.compare(*comparison, x, y));
                links.collect::<Option<Vec<T>>>()?.into_iter().reduce(T::least)?
            }
            Node::Call(Function::Abs, only) => {
                (T::from(0) - self.node(&only[0])?).greatest(self.node(&only[0])?)
            }
            Node::Call(function @ (Function::Min | Function::Max), arguments) => {
                let all: Vec<T> = arguments.iter().map(|each| self.node(each)).collect::<Option<_>>()?;
                all.into_iter().reduce(if *function == Function::Min { T::least } else { T::greatest })?
            }
            _ => return None,
        })
    }

    fn compare(&mut self, comparison: Comparison, x: &Node, y: &Node) -> Option<T> {
        Some(match comparison {
            Comparison::Less => self.less(x, y)?,
            Comparison::Greater => self.less(y, x)?,
            Comparison::AtMost => T::from(1) - self.less(y, x)?,
            Comparison::AtLeast => T::from(1) - self.less(x, y)?,
            Comparison::NotEqual => self.less(x, y)? + self.less(y, x)?,
            Comparison::Equal => T::from(1) - self.less(x, y)? - self.less(y, x)?,
        })
    }

    fn less(&mut self, x: &Node, y: &Node) -> Option<T> {
        Some((self.node(y)? - self.node(x)?).least(1.into()).greatest(0.into()))
    }
}
