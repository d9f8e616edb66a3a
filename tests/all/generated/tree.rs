//! A program as the generator makes it. It shares nothing with the compiler's syntax tree.

pub const BLANK: char = '_';
pub const SYMBOLS: [char; 5] = [BLANK, '0', '1', 'a', 'b'];
/// The symbols of the declared set `letter`.
pub const LETTERS: [char; 2] = ['a', 'b'];
/// The machine's tapes, each an input and an output.
pub const PORTS: [&str; 3] = ["x", "y", "z"];
/// The parts of every record.
pub const PARTS: [&str; 2] = ["re", "im"];

/// The machine has the parameters `N`, a number, and `P`, a procedure.
#[derive(Default)]
pub struct Program {
    pub procedures: Vec<Procedure>,
    pub records: Vec<Record>,
    pub body: Vec<Statement>,
}

/// Record number i is `Ri`, and the interface `Ii` lists its one procedure.
pub struct Record {
    /// Whether it has the number parameter `N`.
    pub sized: bool,
    pub method: Procedure,
}

#[derive(Clone, Default)]
pub struct Procedure {
    pub name: String,
    pub inline: bool,
    /// The default of the number parameter `N`, if there is one.
    pub number: Option<i64>,
    /// Whether it has the parameter `P`, a procedure of two tapes.
    pub plugged: bool,
    pub parameters: Vec<(String, Parameter)>,
    pub result: Option<Type>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Parameter {
    Tape,
    Finite(Type),
    Record(usize),
    Interface(usize),
    /// With this many tapes.
    Block(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Bool,
    Symbol,
    Range(i64, i64),
}

impl Type {
    /// Ranges are all alike.
    pub fn is_like(self, other: Type) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Value {
    Bool(bool),
    Symbol(char),
    Number(i64),
}

#[derive(Clone)]
pub enum Statement {
    /// Writes, then moves by -1 or 1.
    Step(Vec<(String, Expr)>, Vec<(String, i64)>),
    Var(String, Type, Expr),
    Let(String, Expr),
    Assign(String, Expr),
    /// One tape, or those of a record.
    Scratch(String, Option<usize>),
    /// `let name = Ri[N](re, im);`
    Build(String, usize, Option<Expr>, Vec<String>),
    Assert(Expr),
    If(Vec<(Expr, Vec<Statement>)>, Option<Vec<Statement>>),
    Match(Expr, Vec<(Vec<Pattern>, Vec<Statement>)>, Option<Vec<Statement>>),
    Loop(Option<Expr>, Vec<Statement>),
    Block(Vec<Statement>),
    Call(Call),
    Return(Option<Expr>),
    Break,
    Continue,
    Accept,
    Reject,
}

#[derive(Clone, Default)]
pub struct Call {
    /// A procedure, `P`, a block parameter, or `record.method`.
    pub callee: String,
    pub plug: Option<String>,
    pub number: Option<Box<Expr>>,
    /// A tape or a record is an `Expr::Name`.
    pub arguments: Vec<Expr>,
    pub block: Option<(Vec<String>, Vec<Statement>)>,
}

#[derive(Clone)]
pub enum Expr {
    Literal(Value),
    Name(String),
    Bit(Box<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Binary(&'static str, Box<Expr>, Box<Expr>),
    /// `is`, or with `false`, `is not`.
    Is(Box<Expr>, bool, Vec<Pattern>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Call(Call),
}

#[derive(Clone, Copy)]
pub enum Pattern {
    One(Value),
    Bit,
    Letter,
}

pub fn number(value: i64) -> Expr {
    let digits = Expr::Literal(Value::Number(value.abs()));
    if value < 0 { Expr::Negate(Box::new(digits)) } else { digits }
}

pub fn name(text: &str) -> Expr {
    Expr::Name(text.to_owned())
}

pub fn binary(left: Expr, operator: &'static str, right: Expr) -> Expr {
    Expr::Binary(operator, Box::new(left), Box::new(right))
}
