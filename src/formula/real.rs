//! Evaluates a formula in floating point.

use std::cmp::Ordering;

use super::tree::{Function, Node, Operator};
use num_traits::ToPrimitive;

pub(super) fn evaluate(node: &Node, values: &[f64]) -> f64 {
    match node {
        Node::Integer(number) => number.to_f64().unwrap_or(f64::NAN),
        Node::Fraction(number) => *number,
        Node::Name(index) => values[*index],
        Node::If(parts) => match evaluate(&parts[0], values) {
            condition if condition.is_nan() => condition,
            condition => evaluate(&parts[if condition != 0.0 { 1 } else { 2 }], values),
        },
        Node::Index(_) | Node::Entry(..) | Node::Over(_) => f64::NAN,
        Node::Negate(inner) => -evaluate(inner, values),
        Node::Not(inner) => f64::from(evaluate(inner, values) == 0.0),
        Node::Binary(operator, operands) => {
            binary(*operator, evaluate(&operands[0], values), evaluate(&operands[1], values))
        }
        Node::Compare(first, rest) => {
            let mut left: f64 = evaluate(first, values);
            f64::from(rest.iter().all(|(comparison, node)| {
                let right: f64 = evaluate(node, values);
                let order: Option<Ordering> = std::mem::replace(&mut left, right).partial_cmp(&right);
                order.is_some_and(|order| comparison.accepts(order))
            }))
        }
        Node::Call(function, arguments) => {
            let arguments: Vec<f64> = arguments.iter().map(|node| evaluate(node, values)).collect();
            // `min`, `max` and `lg` would otherwise hide an undefined argument.
            if arguments.iter().any(|x| !x.is_finite()) { f64::NAN } else { call(*function, &arguments) }
        }
    }
}

fn binary(operator: Operator, x: f64, y: f64) -> f64 {
    match operator {
        Operator::Or => f64::from(x != 0.0 || y != 0.0),
        Operator::And => f64::from(x != 0.0 && y != 0.0),
        Operator::Add => x + y,
        Operator::Subtract => x - y,
        Operator::Multiply => x * y,
        Operator::Divide => x / y,
        Operator::Remainder => x - y * (x / y).floor(),
        Operator::Power => x.powf(y),
    }
}

fn call(function: Function, arguments: &[f64]) -> f64 {
    let x: f64 = arguments[0];
    match function {
        Function::Lg => (0..arguments.get(1).map_or(1, |&times| times.min(7.0) as u8)).fold(x, |x, _| lg(x)),
        Function::LgStar => {
            std::iter::successors(Some(x), |&x| Some(lg(x))).take_while(|&x| x > 1.0).count() as f64
        }
        Function::Log2 => x.log2(),
        Function::Sqrt => x.sqrt(),
        Function::Min => arguments.iter().copied().fold(x, f64::min),
        Function::Max => arguments.iter().copied().fold(x, f64::max),
        Function::Floor => x.floor(),
        Function::Ceil => x.ceil(),
        Function::Abs => x.abs(),
        Function::Re | Function::Im | Function::Complex => f64::NAN,
    }
}

fn lg(x: f64) -> f64 {
    x.log2().ceil().max(1.0)
}
