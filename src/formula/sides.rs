//! Explains a formula that does not hold.

use num_bigint::BigInt;
use num_traits::Zero;

use super::tree::{Comparison, Node, Operator};
use super::{Formula, exact};

impl Formula {
    /// The first comparison that keeps the formula from holding, with the value of each side.
    pub fn failed_comparison(
        &self,
        value_of: impl Fn(&str) -> Option<BigInt>,
    ) -> Option<(BigInt, &'static str, BigInt)> {
        let values: Vec<BigInt> = self.names.iter().map(|name| value_of(name)).collect::<Option<_>>()?;
        let value = |node: &Node| exact::evaluate(node, &values).ok();
        let mut node: &Node = &self.root;
        while let Node::Binary(Operator::And, operands) = node {
            node = &operands[usize::from(!value(&operands[0])?.is_zero())];
        }
        let Node::Compare(first, chain) = node else { return None };
        let mut left: BigInt = value(first)?;
        for (comparison, next) in chain {
            let right: BigInt = value(next)?;
            if !comparison.accepts(left.cmp(&right)) {
                return Some((left, spelling(*comparison), right));
            }
            left = right;
        }
        None
    }
}

fn spelling(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "==",
        Comparison::NotEqual => "!=",
        Comparison::Less => "<",
        Comparison::AtMost => "<=",
        Comparison::Greater => ">",
        Comparison::AtLeast => ">=",
    }
}
