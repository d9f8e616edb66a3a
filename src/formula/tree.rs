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
    /// The index of a definition or a quantifier, counted from the outermost.
    Index(usize),
    Negate(Box<Node>),
    Not(Box<Node>),
    Binary(Operator, Box<[Node; 2]>),
    /// A chain such as `1 <= b < m`.
    Compare(Box<Node>, Vec<(Comparison, Node)>),
    Call(Function, Vec<Node>),
    /// Such as `a[i, j]`.
    Entry(Box<Node>, Vec<Node>),
    /// The condition, and the two branches.
    If(Box<[Node; 3]>),
    Over(Box<Quantified>),
}

impl Node {
    pub fn is_condition(&self) -> bool {
        match self {
            Node::Not(_) | Node::Compare(..) | Node::Binary(Operator::And | Operator::Or, _) => true,
            Node::If(parts) => parts[1].is_condition() || parts[2].is_condition(),
            Node::Over(quantified) => quantified.quantifier != Quantifier::Sum,
            _ => false,
        }
    }
}

/// Such as `all(i < n: body)`.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Quantified {
    pub quantifier: Quantifier,
    pub index: String,
    pub end: Node,
    pub body: Node,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Quantifier {
    All,
    Any,
    Sum,
}

pub(super) const QUANTIFIERS: [(&str, Quantifier); 3] =
    [("all", Quantifier::All), ("any", Quantifier::Any), ("sum", Quantifier::Sum)];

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
    pub fn spelling(self) -> &'static str {
        match self {
            Comparison::Equal => "==",
            Comparison::NotEqual => "!=",
            Comparison::Less => "<",
            Comparison::AtMost => "<=",
            Comparison::Greater => ">",
            Comparison::AtLeast => ">=",
        }
    }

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
    Re,
    Im,
    Complex,
}

impl Function {
    /// Whether its arguments are rounded up, given whether what is around it is.
    pub fn rounds_upwards(self, outside: bool) -> bool {
        self == Function::Ceil || (outside && self != Function::Floor)
    }
}

/// Each function's name, and how many arguments it takes.
pub(super) const FUNCTIONS: [(&str, Function, RangeInclusive<usize>); 12] = [
    ("lg", Function::Lg, 1..=2),
    ("lgstar", Function::LgStar, 1..=1),
    ("log2", Function::Log2, 1..=1),
    ("sqrt", Function::Sqrt, 1..=1),
    ("min", Function::Min, 2..=usize::MAX),
    ("max", Function::Max, 2..=usize::MAX),
    ("floor", Function::Floor, 1..=1),
    ("ceil", Function::Ceil, 1..=1),
    ("abs", Function::Abs, 1..=1),
    ("re", Function::Re, 1..=1),
    ("im", Function::Im, 1..=1),
    ("complex", Function::Complex, 2..=2),
];
