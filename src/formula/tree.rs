//! The tree of a formula.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use num_bigint::BigInt;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Node {
    Integer(BigInt),
    /// Such as `1.585`. It has no exact reading.
    Fraction(f64),
    Name(usize),
    Negate(Box<Node>),
    Not(Box<Node>),
    Binary(Operator, Box<[Node; 2]>),
    /// A chain such as `1 <= b < m`.
    Compare(Box<Node>, Vec<(Comparison, Node)>),
    Call(Function, Vec<Node>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Operator {
    Or,
    And,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    pub fn accepts(self, order: Ordering) -> bool {
        match self {
            Comparison::Equal => order.is_eq(),
            Comparison::NotEqual => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::AtMost => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::AtLeast => order.is_ge(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Function {
    Lg,
    LgStar,
    Log2,
    Sqrt,
    Min,
    Max,
    Floor,
    Ceil,
    Abs,
}

/// Each function's name, and how many arguments it takes.
pub(super) const FUNCTIONS: [(&str, Function, RangeInclusive<usize>); 9] = [
    ("lg", Function::Lg, 1..=2),
    ("lgstar", Function::LgStar, 1..=1),
    ("log2", Function::Log2, 1..=1),
    ("sqrt", Function::Sqrt, 1..=1),
    ("min", Function::Min, 2..=usize::MAX),
    ("max", Function::Max, 2..=usize::MAX),
    ("floor", Function::Floor, 1..=1),
    ("ceil", Function::Ceil, 1..=1),
    ("abs", Function::Abs, 1..=1),
];
