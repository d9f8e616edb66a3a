//! Evaluates ring arithmetic in machine words, for oracles that are called millions of times.

use num_traits::ToPrimitive;

use super::tree::{Node, Operator};

/// `None` on overflow, and for anything but sums, products, powers and plain division.
pub(super) fn evaluate(node: &Node, value_at: &impl Fn(usize) -> i128) -> Option<i128> {
    match node {
        Node::Integer(number) => number.to_i128(),
        Node::Name(index) => Some(value_at(*index)),
        Node::Binary(operator, operands) => {
            let (x, y): (i128, i128) = (evaluate(&operands[0], value_at)?, evaluate(&operands[1], value_at)?);
            match operator {
                Operator::Add => x.checked_add(y),
                Operator::Subtract => x.checked_sub(y),
                Operator::Multiply => x.checked_mul(y),
                Operator::Divide if y > 0 => Some(x.div_euclid(y)),
                Operator::Remainder if y > 0 => Some(x.rem_euclid(y)),
                Operator::Power => x.checked_pow(y.try_into().ok()?),
                _ => None,
            }
        }
        _ => None,
    }
}
