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

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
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
    pub tests: Vec<Test>,
    /// The declarations and statements that had syntax errors, and are left out.
    pub skipped: Vec<Span>,
}

impl File {
    /// Each with its index among the items. A file that is right has at most one.
    pub fn machines(&self) -> impl Iterator<Item = (usize, &Machine)> {
        self.items.iter().enumerate().filter_map(|(index, item)| match &item.kind {
            ItemKind::Machine(machine) => Some((index, machine)),
            _ => None,
        })
    }

    pub fn machine(&self) -> Option<&Machine> {
        self.machines().next().map(|(_, machine)| machine)
    }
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
    pub span: Span,
}

#[derive(Debug)]
pub enum ItemKind {
    Symbols(Vec<Expr>),
    Constant(Expr),
    Record(Record),
    /// The shape of a procedure.
    ProcInterface(Header),
    /// The procedures that a record must have.
    RecordInterface(Vec<Header>),
    Proc(Proc),
    Machine(Machine),
}

impl ItemKind {
    pub fn in_words(&self) -> &'static str {
        match self {
            ItemKind::Symbols(_) => "a symbol",
            ItemKind::Constant(_) => "a number",
            ItemKind::Record(_) => "a record type",
            ItemKind::ProcInterface(_) => "an interface for procedures",
            ItemKind::RecordInterface(_) => "an interface for records",
            ItemKind::Proc(_) => "a procedure",
            ItemKind::Machine(_) => "a machine",
        }
    }
}

#[derive(Debug)]
pub struct Record {
    pub generics: Vec<Generic>,
    pub fields: Vec<Parameter>,
    pub conforms: Option<Path>,
    pub methods: Vec<Proc>,
}

/// The `require`, `computes` and `cost` of a procedure, an interface or a machine.
#[derive(Debug, Default)]
pub struct Contract {
    pub requirements: Vec<Expr>,
    pub computes: Vec<Claim>,
    /// The procedure after `computes by`.
    pub reference: Option<Reference>,
    pub costs: Vec<Expr>,
}

impl Contract {
    pub fn is_empty(&self) -> bool {
        self.requirements.is_empty()
            && self.computes.is_empty()
            && self.reference.is_none()
            && self.costs.is_empty()
    }
}

#[derive(Debug)]
pub enum Claim {
    /// A result, perhaps with indices, and its value.
    Defines(Expr, Box<Expr>),
    Holds(Expr),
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
    pub contract: Contract,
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
    Number { least: Expr, most: Option<Box<Expr>> },
    Proc(Path),
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Name,
    pub moving: bool,
    pub out: bool,
    pub kind: ParameterKind,
    /// What follows `->`.
    pub after: Option<Type>,
}

impl Parameter {
    /// What follows the colon, for a tape or a record.
    pub fn before(&self) -> Option<&Type> {
        match &self.kind {
            ParameterKind::Tapes(kind) => kind.as_ref(),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub enum ParameterKind {
    /// One tape, or a record of them.
    Tapes(Option<Type>),
    Finite(FiniteType),
    /// With the tapes that it is given.
    Block(Vec<Parameter>),
}

/// What a tape holds or where its head is, or else a record's name.
#[derive(Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

impl Type {
    /// The formulas in it.
    pub fn sizes(&self) -> Vec<&Expr> {
        match &self.kind {
            TypeKind::Named(_, size) => size.as_deref().into_iter().collect(),
            TypeKind::Array(shape, entry) => shape.iter().chain(entry.sizes()).collect(),
            TypeKind::List(entry) => entry.sizes(),
            TypeKind::Word(_) | TypeKind::Like(_) | TypeKind::Blank => Vec::new(),
        }
    }

    /// Whether it is just this word, such as `nat`.
    pub fn is(&self, word: &str) -> bool {
        matches!(&self.kind, TypeKind::Named(path, _) if path.names.len() == 1 && path.last().text == word)
    }
}

#[derive(Debug)]
pub enum TypeKind {
    /// Such as `nat`, `bits(b)`, `end` or `complex.Parts`.
    Named(Path, Option<Box<Expr>>),
    Array(Vec<Expr>, Box<Type>),
    List(Box<Type>),
    Word(Vec<Expr>),
    Like(Name),
    Blank,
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
    pub contract: Contract,
    pub body: Block,
}

#[derive(Debug)]
pub struct Port {
    pub name: Name,
    pub kind: Type,
    pub default: Option<Expr>,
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
    /// Here and in `oracles`, a name may have dots.
    pub with: Vec<Binding>,
    pub oracles: Vec<Name>,
    pub given: Vec<Given>,
    pub cases: Option<(usize, Span)>,
    pub expectations: Vec<Expectation>,
}

#[derive(Debug)]
pub struct Given {
    pub name: Name,
    /// What follows the `=`.
    pub text: String,
    pub kind: GivenKind,
}

#[derive(Debug)]
pub enum GivenKind {
    Value,
    Range,
    /// Or a bare word, such as `random`.
    Formula(Expr),
    /// Such as `random:n`, with its sizes.
    Generator(Vec<Expr>),
}

#[derive(Debug)]
pub enum Expectation {
    Output(Binding),
    Claim(Claim),
    Reject(Span),
}

impl Expectation {
    pub fn formulas(&self) -> Vec<&Expr> {
        match self {
            Expectation::Claim(Claim::Defines(result, value)) => vec![result, value],
            Expectation::Claim(Claim::Holds(condition)) => vec![condition],
            Expectation::Output(_) | Expectation::Reject(_) => Vec::new(),
        }
    }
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
    Var(Name, Option<FiniteType>, Expr),
    Let(Name, Expr),
    Assign(Name, Expr),
    Scratch(Vec<(Name, Option<Type>)>),
    Local(Vec<(Name, Option<Type>)>),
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
    /// Square brackets after the arguments, as in the formula `output(a)[i]`.
    pub indices: Vec<Expr>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

impl Expr {
    /// The expressions directly inside it, from left to right.
    pub fn operands(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Number(_) | ExprKind::Bool(_) | ExprKind::Symbol(_) => Vec::new(),
            ExprKind::Reference(Reference { statics, arguments, indices, .. }) => {
                statics.iter().chain(arguments.iter().flatten()).chain(indices).collect()
            }
            ExprKind::Not(inner) | ExprKind::Negate(inner) | ExprKind::As(inner, _) => vec![inner],
            ExprKind::Binary(_, left, right) | ExprKind::Over(left, right) => vec![left, right],
            ExprKind::Is(subject, pattern) => std::iter::once(&**subject).chain(pattern).collect(),
            ExprKind::If(test, then, otherwise) => vec![test, then, otherwise],
        }
    }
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
    /// An argument such as `k as ruler`.
    As(Box<Expr>, Type),
    /// An argument such as `i < n: a[i]`, in a formula.
    Over(Box<Expr>, Box<Expr>),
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
