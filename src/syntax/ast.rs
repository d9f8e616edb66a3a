//! The syntax tree. It keeps what was written and where; names mean nothing yet.

use std::ops::Range;

/// A stretch of a file, in bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// The closing brace of a block.
    pub fn last_byte(self) -> Span {
        Span { start: self.end - 1, end: self.end }
    }
}

#[derive(Debug, Clone)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// Names joined by dots. There is at least one.
#[derive(Debug, Clone)]
pub struct Path {
    pub names: Vec<Name>,
    pub span: Span,
}

impl Path {
    pub fn last(&self) -> &Name {
        &self.names[self.names.len() - 1]
    }

    pub fn join(&self, separator: &str) -> String {
        self.names.iter().map(|name| name.text.as_str()).collect::<Vec<&str>>().join(separator)
    }
}

#[derive(Debug, Default)]
pub struct File {
    pub imports: Vec<Import>,
    pub items: Vec<Item>,
    pub machines: Vec<Machine>,
    pub tests: Vec<Test>,
}

#[derive(Debug)]
pub struct Import {
    pub module: Path,
    /// `None` imports the module itself, under its last name.
    pub names: Option<Vec<Name>>,
}

#[derive(Debug)]
pub struct Item {
    pub public: bool,
    pub name: Name,
    pub kind: ItemKind,
}

#[derive(Debug)]
pub enum ItemKind {
    Symbols(Vec<Expr>),
    Record(Record),
    /// The shape of a procedure, and perhaps what it computes.
    ProcInterface(Header, Option<Computes>),
    /// The procedures that a record must have.
    RecordInterface(Vec<Header>),
    Proc(Proc),
}

#[derive(Debug)]
pub struct Record {
    pub generics: Vec<Generic>,
    pub fields: Vec<Parameter>,
    pub conforms: Option<Path>,
    pub methods: Vec<Proc>,
}

#[derive(Debug)]
pub struct Computes {
    pub result: Name,
    pub formula: Expr,
}

#[derive(Debug)]
pub struct Proc {
    pub public: bool,
    pub inline: bool,
    pub header: Header,
    pub generics: Vec<Generic>,
    pub conforms: Option<Path>,
    pub body: Block,
}

#[derive(Debug)]
pub struct Header {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub result: Option<FiniteType>,
}

/// A compile-time parameter.
#[derive(Debug)]
pub struct Generic {
    pub name: Name,
    pub kind: GenericKind,
    pub default: Option<Expr>,
}

#[derive(Debug)]
pub enum GenericKind {
    Number { least: Expr, most: Option<Expr> },
    Proc(Path),
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Name,
    pub moving: bool,
    pub kind: ParameterKind,
}

#[derive(Debug)]
pub enum ParameterKind {
    Tape,
    /// A record, or an interface that records have.
    Record(Path),
    Finite(FiniteType),
    /// With the number of tapes that it is given.
    Block(usize),
}

#[derive(Debug)]
pub enum FiniteType {
    Bool,
    Symbol,
    Range(Box<Expr>, Box<Expr>),
}

#[derive(Debug)]
pub struct Machine {
    pub name: Name,
    pub summary: String,
    pub generics: Vec<Generic>,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    pub requirements: Vec<Condition>,
    pub assumptions: Vec<Condition>,
    pub example: Vec<Binding>,
    pub body: Block,
}

#[derive(Debug)]
pub struct Port {
    pub name: Name,
    pub kind: PortType,
    pub default: Option<Expr>,
}

#[derive(Debug)]
pub enum PortType {
    /// Such as `nat` or `bits(b)`.
    Entry(Name, Option<Expr>),
    Array(Vec<Expr>, Box<PortType>),
    List(Box<PortType>),
    Word(Vec<Expr>),
}

#[derive(Debug)]
pub struct Condition {
    pub test: Expr,
    pub message: Option<String>,
}

/// A name and a value, the value spelled as on the command line.
#[derive(Debug)]
pub struct Binding {
    pub name: Name,
    pub value: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct Test {
    pub name: Name,
    pub with: Vec<Binding>,
    pub oracles: Vec<Name>,
    pub given: Vec<Binding>,
    pub expectations: Vec<Expectation>,
}

#[derive(Debug)]
pub enum Expectation {
    Output(Binding),
    Holds(Expr),
    Reject(Span),
}

#[derive(Debug)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Step(Vec<Action>),
    Var(Name, FiniteType, Expr),
    Let(Name, Expr),
    Assign(Name, Expr),
    Scratch(Vec<(Name, Option<Path>)>),
    Assert(Condition),
    If(Vec<(Expr, Block)>, Option<Block>),
    Match(Expr, Vec<(Vec<Expr>, Block)>, Option<Block>),
    /// `while`, or with no condition `loop`.
    Loop(Option<Expr>, Block),
    Block(Block),
    Call(Reference, Option<BlockArgument>),
    Return(Option<Expr>),
    Break,
    Continue,
    Accept,
    Reject,
}

#[derive(Debug)]
pub enum Action {
    Write(Path, Expr),
    Left(Path),
    Right(Path),
}

#[derive(Debug)]
pub struct BlockArgument {
    pub tapes: Vec<Name>,
    pub body: Block,
}

/// A name, perhaps with compile-time arguments, perhaps called.
#[derive(Debug)]
pub struct Reference {
    pub path: Path,
    pub statics: Vec<Expr>,
    pub arguments: Option<Vec<Expr>>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Number(i64),
    Bool(bool),
    /// The blank is `_`.
    Symbol(char),
    Reference(Reference),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Is(Box<Expr>, Vec<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}
