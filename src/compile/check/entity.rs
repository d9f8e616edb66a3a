//! What checking knows of a name or a value.

use std::ops::RangeInclusive;

use crate::compile::flow::Kind;
use crate::compile::modules::ItemId;
use crate::compile::tree::{Expr, Parameter, Tapes};

/// What a local name stands for.
#[derive(Clone)]
pub enum Entity<'a> {
    Tapes(Tapes),
    Value(Kind, Known),
    Variable(Slot),
    /// A procedure parameter, with its interface.
    Procedure(ItemId),
    /// A block parameter, with the tapes that it takes.
    Block(&'a [Parameter]),
}

/// Something that finite values are stored in.
#[derive(Clone)]
pub struct Slot {
    pub kind: Kind,
    /// `None` also if it depends on a compile-time parameter.
    pub range: Option<RangeInclusive<i64>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Known {
    /// A truth value is 0 or 1.
    Number(i64),
    Symbol(char),
    /// It will be known once the compile-time arguments are.
    Later,
    /// It depends on a variable or a tape.
    Never,
}

pub struct Value {
    pub expr: Expr,
    pub kind: Kind,
    pub known: Known,
}

/// A `const`, `symbol` or `symbols`.
#[derive(Clone)]
pub enum Constant {
    Number(i64),
    Symbols(Vec<char>),
}

impl Known {
    /// What is known of something that is worked out from these, and is not known yet.
    pub fn from_parts(parts: &[Known]) -> Known {
        if parts.contains(&Known::Never) { Known::Never } else { Known::Later }
    }

    pub fn truth(truth: bool) -> Known {
        Known::Number(truth.into())
    }
}
