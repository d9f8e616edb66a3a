//! The two sides of a formula's comparisons: why one fails, and how near a bound is.

use super::datum::{Datum, Difference};
use super::errors::EvalError;
use super::exact::Exact;
use super::tree::{Comparison, Node, Operator, Quantifier};

/// Why a condition is false, if it is. The text is empty if there is no more to say.
pub(super) fn refutation(exact: &mut Exact, node: &Node) -> Result<Option<String>, EvalError> {
    match node {
        Node::Binary(Operator::And, sides) => match refutation(exact, &sides[0])? {
            None => refutation(exact, &sides[1]),
            found => Ok(found),
        },
        Node::If(parts) => {
            let branch = if exact.holds(&parts[0])? { 1 } else { 2 };
            refutation(exact, &parts[branch])
        }
        Node::Over(quantified) if quantified.quantifier == Quantifier::All => {
            for index in 0..exact.rounds(quantified)? {
                exact.indices.push(index);
                let found = refutation(exact, &quantified.body);
                exact.indices.pop();
                if let Some(inner) = found? {
                    return Ok(Some(at_index(&inner, &format!("{} = {index}", quantified.index))));
                }
            }
            Ok(None)
        }
        Node::Compare(first, rest) => Ok(exact.first_unmet(first, rest)?.map(|(left, comparison, right)| {
            match left.difference(&right).filter(|_| matches!(left, Datum::Array(_))) {
                Some(Difference { place, left, right }) => {
                    let show = |side: &Datum| {
                        if let Datum::Array(array) = side { array.extent() } else { side.to_string() }
                    };
                    let at = if place.is_empty() { "" } else { ", at " };
                    format!("{} == {}{at}{place}", show(&left), show(&right))
                }
                None => format!("{left} {} {right}", comparison.spelling()),
            }
        })),
        _ => Ok((!exact.holds(node)?).then(String::new)),
    }
}

/// Puts an outer index before any that the text already gives.
fn at_index(inner: &str, index: &str) -> String {
    match inner.split_once(", at ") {
        Some((sides, others)) => format!("{sides}, at {index}, {others}"),
        None if inner.is_empty() => format!("false, at {index}"),
        None => format!("{inner}, at {index}"),
    }
}

/// The lesser and the greater side of each inequality that the whole formula needs.
pub(super) fn bounds<'a>(node: &'a Node, found: &mut Vec<[&'a Node; 2]>) {
    match node {
        Node::Binary(Operator::And, sides) => sides.iter().for_each(|side| bounds(side, found)),
        Node::Compare(first, rest) => {
            let mut left: &Node = first;
            for (comparison, right) in rest {
                match comparison {
                    Comparison::Less | Comparison::AtMost => found.push([left, right]),
                    Comparison::Greater | Comparison::AtLeast => found.push([right, left]),
                    Comparison::Equal | Comparison::NotEqual => {}
                }
                left = right;
            }
        }
        _ => {}
    }
}
