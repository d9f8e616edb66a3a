//! Parses a formula by recursive descent, and checks the sort of each part.

use std::ops::{Range, RangeInclusive};

use num_bigint::BigInt;

use super::cursor::{Cursor, Parsed};
use super::errors::FormulaError;
use super::scope::{Scope, Sort, symbol_number};
use super::token::Token;
use super::tree::{Comparison, FUNCTIONS, Function, Node, Operator, QUANTIFIERS, Quantified, Quantifier};
use crate::error::did_you_mean;

const MAX_NESTING: usize = 40;
/// The one measure that may have several subjects.
const OUTSIDE: &str = "outside";

/// The tree, the names that it mentions, and the sort of its value.
pub(super) fn parse(text: &str, scope: &Scope) -> Parsed<(Node, Vec<String>, Sort)> {
    let (cursor, indices) = (Cursor::new(text)?, scope.indices.clone());
    let mut parser = Parser { cursor, scope, indices, depth: 0, names: Vec::new() };
    let root = parser.formula()?;
    match parser.cursor.peek() {
        None => Ok((root.node, parser.names, root.sort)),
        Some(Token::Close) => Err(FormulaError::new("this `)` closes nothing", parser.cursor.range(), None)),
        Some(_) => Err(parser.cursor.expected("an operator")),
    }
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    scope: &'a Scope,
    /// Those in scope, outermost first.
    indices: Vec<String>,
    depth: usize,
    names: Vec<String>,
}

struct Part {
    node: Node,
    sort: Sort,
    range: Range<usize>,
}

impl Parser<'_> {
    fn formula(&mut self) -> Parsed<Part> {
        self.nested(|parser| parser.chain(&[(Token::Or, Operator::Or)], Self::conjunction))
    }

    fn conjunction(&mut self) -> Parsed<Part> {
        self.chain(&[(Token::And, Operator::And)], Self::comparison)
    }

    fn comparison(&mut self) -> Parsed<Part> {
        let start = self.cursor.range().start;
        if self.cursor.eat(Token::Not) {
            let inner = self.nested(Self::comparison)?;
            return Ok(self.part(Node::Not(Box::new(self.number(inner)?)), Sort::Number, start));
        }
        let first = self.sum()?;
        let mut rest: Vec<(Comparison, Node)> = Vec::new();
        while let Some(Token::Compare(comparison)) = self.cursor.peek() {
            self.cursor.take();
            let next = self.sum()?;
            if matches!(comparison, Comparison::Equal | Comparison::NotEqual) {
                self.common_sort(&first, &next)?;
            } else {
                self.check(&first, false).and(self.check(&next, false))?;
            }
            rest.push((comparison, next.node));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        Ok(self.part(Node::Compare(Box::new(first.node), rest), Sort::Number, start))
    }

    fn sum(&mut self) -> Parsed<Part> {
        self.chain(&[(Token::Plus, Operator::Add), (Token::Minus, Operator::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed<Part> {
        let operators: [(Token, Operator); 3] = [
            (Token::Star, Operator::Multiply),
            (Token::Slash, Operator::Divide),
            (Token::Percent, Operator::Remainder),
        ];
        self.chain(&operators, Self::power)
    }

    fn power(&mut self) -> Parsed<Part> {
        let start = self.cursor.range().start;
        if self.cursor.eat(Token::Minus) {
            let inner = self.nested(Self::power)?;
            self.check(&inner, true)?;
            return Ok(self.part(Node::Negate(Box::new(inner.node)), inner.sort, start));
        }
        let mut base = self.atom()?;
        while self.cursor.eat(Token::OpenBracket) {
            base = self.entry(base)?;
        }
        if !self.cursor.eat(Token::Caret) {
            return Ok(base);
        }
        let exponent = self.nested(Self::power)?;
        self.binary(Operator::Power, base, exponent)
    }

    /// After its `[`.
    fn entry(&mut self, array: Part) -> Parsed<Part> {
        let indices = self.list(Token::CloseBracket, "an operator or `]`")?;
        let spelling = &self.cursor.text[array.range.clone()];
        let message = match array.sort {
            Sort::Array(axes, entry) if axes == indices.len() => {
                let indices = indices.into_iter().map(|index| self.number(index)).collect::<Parsed<_>>()?;
                return Ok(self.part(Node::Entry(Box::new(array.node), indices), *entry, array.range.start));
            }
            Sort::Array(1, _) => format!("`{spelling}` takes one index, but is given {}", indices.len()),
            Sort::Array(axes, _) => {
                format!("`{spelling}` takes {axes} indices, but is given {}", indices.len())
            }
            sort => format!("`{spelling}` is {sort}, which has no entries"),
        };
        Err(FormulaError::new(message, self.cursor.since(array.range.start), None))
    }

    fn atom(&mut self) -> Parsed<Part> {
        let range = self.cursor.range();
        let token = match self.cursor.peek() {
            Some(
                token @ (Token::Decimal | Token::Prefixed(_) | Token::Symbol | Token::Name | Token::Open),
            ) => token,
            _ => return Err(self.cursor.expected("a number, a name or `(`")),
        };
        let spelling = self.cursor.take();
        let literal: Option<Node> = match token {
            Token::Decimal => decimal(&spelling.replace('_', "")),
            Token::Prefixed(radix) => {
                BigInt::parse_bytes(&spelling.as_bytes()[2..], radix).map(Node::Integer)
            }
            Token::Symbol => {
                spelling.chars().nth_back(1).map(|symbol| Node::Integer(symbol_number(symbol).into()))
            }
            Token::Name => return self.named(spelling, range),
            _ => {
                let inner = self.formula()?;
                self.cursor.expect(Token::Close, "an operator or `)`")?;
                return Ok(self.part(inner.node, inner.sort, range.start));
            }
        };
        match literal {
            Some(node) => Ok(Part { node, sort: Sort::Number, range }),
            None => Err(FormulaError::new("this number is too large", range, None)),
        }
    }

    /// What starts with a name. The scope's names come before the words `if`, `true` and `false`.
    fn named(&mut self, name: &str, range: Range<usize>) -> Parsed<Part> {
        let is_known = self.scope.sort(name).is_some();
        if name == "if" && !is_known {
            return self
                .nested(Self::conditional)
                .map(|inner| self.part(inner.node, inner.sort, range.start));
        }
        if self.cursor.eat(Token::Open) {
            return self.call(name, range);
        }
        let node = match self.indices.iter().position(|index| index == name) {
            Some(depth) => Node::Index(depth),
            None if !is_known && matches!(name, "true" | "false") => Node::Integer((name == "true").into()),
            None => return self.lookup(name, range),
        };
        Ok(Part { node, sort: Sort::Number, range })
    }

    /// After its `if`.
    fn conditional(&mut self) -> Parsed<Part> {
        let start = self.cursor.range().start;
        let condition = self.formula().and_then(|condition| self.number(condition))?;
        let then = self.braced()?;
        if !self.cursor.eat_word("else") {
            return Err(self.cursor.expected("`else`"));
        }
        let otherwise =
            if self.cursor.eat_word("if") { self.nested(Self::conditional)? } else { self.braced()? };
        let sort = self.common_sort(&then, &otherwise)?;
        Ok(self.part(Node::If(Box::new([condition, then.node, otherwise.node])), sort, start))
    }

    fn braced(&mut self) -> Parsed<Part> {
        self.cursor.expect(Token::OpenBrace, "`{`")?;
        let inner = self.formula()?;
        self.cursor.expect(Token::CloseBrace, "an operator or `}`")?;
        Ok(inner)
    }

    /// After its `(`.
    fn call(&mut self, name: &str, range: Range<usize>) -> Parsed<Part> {
        if let Some(&(_, quantifier)) = QUANTIFIERS.iter().find(|(known, _)| *known == name) {
            let inner = self.quantified(quantifier)?;
            self.cursor.eat(Token::Comma);
            self.cursor.expect(Token::Close, "an operator or `)`")?;
            return Ok(self.part(inner.node, inner.sort, range.start));
        }
        let Some((_, function, arity)) = FUNCTIONS.into_iter().find(|(known, ..)| *known == name) else {
            return self.measure(name, range);
        };
        let arguments = self.list(Token::Close, "an operator or `)`")?;
        check_arity(name, &arity, arguments.len(), range.clone())?;
        for argument in &arguments {
            self.check(argument, matches!(function, Function::Re | Function::Im | Function::Abs))?;
        }
        let sort = if function == Function::Complex { Sort::Complex } else { Sort::Number };
        let nodes = arguments.into_iter().map(|argument| argument.node).collect();
        Ok(self.part(Node::Call(function, nodes), sort, range.start))
    }

    /// Such as `i < n, j < i: body`.
    fn quantified(&mut self, quantifier: Quantifier) -> Parsed<Part> {
        let range = self.cursor.range();
        let index = self.cursor.expect(Token::Name, "an index, as in `all(i < n: ...)`")?.to_owned();
        if self.scope.sort(&index).is_some() || self.indices.contains(&index) {
            let hint = "give the index a name of its own".to_owned();
            return Err(FormulaError::new(
                format!("`{index}` already has a meaning here"),
                range,
                Some(hint),
            ));
        }
        self.cursor.expect(Token::Compare(Comparison::Less), "`<` and the end of the range")?;
        let end = self.nested(Self::sum).and_then(|end| self.number(end))?;
        self.indices.push(index.clone());
        let body = if self.cursor.eat(Token::Comma) {
            self.nested(|parser| parser.quantified(quantifier))?
        } else {
            self.cursor.expect(Token::Colon, "`:`")?;
            self.formula()?
        };
        self.indices.pop();
        self.check(&body, quantifier == Quantifier::Sum)?;
        let node = Node::Over(Box::new(Quantified { quantifier, index, end, body: body.node }));
        Ok(self.part(node, body.sort, range.start))
    }

    /// Such as `len(x)`, after its `(`.
    fn measure(&mut self, function: &str, range: Range<usize>) -> Parsed<Part> {
        let known = self.scope.names().chain(self.scope.barred.iter().map(|(name, _)| name.as_str()));
        let mut measures: Vec<&str> = known.filter_map(|name| Some(name.split_once('(')?.0)).collect();
        if !measures.contains(&function) {
            measures.sort_unstable();
            measures.dedup();
            let hint = match self.scope.sort(function) {
                Some(Sort::Array(..)) => format!("write `{function}[...]` for an entry"),
                Some(_) => format!("write `{function} * (...)` for a product"),
                None => did_you_mean(function, FUNCTIONS.iter().map(|(name, ..)| *name).chain(measures)),
            };
            return Err(FormulaError::new(format!("there is no function `{function}`"), range, Some(hint)));
        }
        let mut subjects = vec![self.subject()?];
        while self.cursor.eat(Token::Comma) && function == OUTSIDE && self.cursor.peek() != Some(Token::Close)
        {
            subjects.push(self.subject()?);
        }
        self.cursor.expect(Token::Close, "`)`")?;
        let whole = self.cursor.since(range.start);
        let mut sort = Sort::Number;
        for subject in &subjects {
            sort = self.sort_of(&format!("{function}({subject})"), &whole)?;
        }
        Ok(Part { node: self.name(&format!("{function}({})", subjects.join(", "))), sort, range: whole })
    }

    /// Such as `x` or `output(x)`.
    fn subject(&mut self) -> Parsed<String> {
        let name = self.cursor.expect(Token::Name, "a name")?;
        if !self.cursor.eat(Token::Open) {
            return Ok(name.to_owned());
        }
        let inner = self.cursor.expect(Token::Name, "a name")?;
        self.cursor.expect(Token::Close, "`)`")?;
        Ok(format!("{name}({inner})"))
    }

    fn lookup(&mut self, name: &str, range: Range<usize>) -> Parsed<Part> {
        Ok(Part { sort: self.sort_of(name, &range)?, node: self.name(name), range })
    }

    fn name(&mut self, name: &str) -> Node {
        Node::Name(self.names.iter().position(|seen| seen == name).unwrap_or_else(|| {
            self.names.push(name.to_owned());
            self.names.len() - 1
        }))
    }

    fn sort_of(&self, name: &str, range: &Range<usize>) -> Parsed<Sort> {
        self.scope.sort(name).cloned().ok_or_else(|| {
            let hint = match self.scope.barred.iter().find(|(barred, _)| barred == name) {
                Some((_, reason)) => reason.clone(),
                None if FUNCTIONS.iter().any(|(function, ..)| *function == name) => {
                    format!("`{name}` is a function: write `{name}(...)`")
                }
                None => self.scope.suggest(name),
            };
            let message = format!("`{name}` is not a name that this formula can use");
            FormulaError::new(message, range.clone(), Some(hint))
        })
    }

    /// Formulas with commas between them, and their closing token.
    fn list(&mut self, close: Token, wanted: &str) -> Parsed<Vec<Part>> {
        let mut parts = vec![self.formula()?];
        while self.cursor.eat(Token::Comma) && self.cursor.peek() != Some(close) {
            parts.push(self.formula()?);
        }
        self.cursor.expect(close, wanted)?;
        Ok(parts)
    }

    /// Operands joined by operators that group to the left.
    fn chain(
        &mut self,
        operators: &[(Token, Operator)],
        operand: fn(&mut Self) -> Parsed<Part>,
    ) -> Parsed<Part> {
        let mut left = operand(self)?;
        while let Some(&(_, operator)) =
            operators.iter().find(|(token, _)| self.cursor.peek() == Some(*token))
        {
            self.cursor.take();
            let right = operand(self)?;
            left = self.binary(operator, left, right)?;
        }
        Ok(left)
    }

    fn binary(&self, operator: Operator, left: Part, right: Part) -> Parsed<Part> {
        let takes_complex = matches!(operator, Operator::Add | Operator::Subtract | Operator::Multiply);
        self.check(&left, takes_complex || operator == Operator::Power)
            .and(self.check(&right, takes_complex))?;
        let sort = self.common_sort(&left, &right)?;
        Ok(self.part(Node::Binary(operator, Box::new([left.node, right.node])), sort, left.range.start))
    }

    fn nested(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<Part>) -> Parsed<Part> {
        if self.depth == MAX_NESTING {
            let message = format!("a formula may nest at most {MAX_NESTING} deep");
            return Err(FormulaError::new(message, self.cursor.range(), None));
        }
        self.depth += 1;
        let part = inner(self);
        self.depth -= 1;
        part
    }

    /// One that ends with the last token passed.
    fn part(&self, node: Node, sort: Sort, start: usize) -> Part {
        Part { node, sort, range: self.cursor.since(start) }
    }

    fn number(&self, part: Part) -> Parsed<Node> {
        self.check(&part, false).map(|()| part.node)
    }

    fn check(&self, part: &Part, may_be_complex: bool) -> Parsed<()> {
        if part.sort == Sort::Number || (may_be_complex && part.sort == Sort::Complex) {
            return Ok(());
        }
        Err(part.sort.mismatch(&Sort::Number, self.cursor.text, part.range.clone()))
    }

    fn common_sort(&self, left: &Part, right: &Part) -> Parsed<Sort> {
        let common = left.sort.common(&right.sort);
        common.ok_or_else(|| right.sort.mismatch(&left.sort, self.cursor.text, right.range.clone()))
    }
}

fn check_arity(name: &str, arity: &RangeInclusive<usize>, given: usize, range: Range<usize>) -> Parsed<()> {
    let wanted: &str = match (arity.start(), arity.end()) {
        _ if arity.contains(&given) => return Ok(()),
        (1, 1) => "one argument",
        (1, 2) => "one or two arguments",
        (2, 2) => "two arguments",
        _ => "two or more arguments",
    };
    Err(FormulaError::new(format!("`{name}` takes {wanted}, but is given {given}"), range, None))
}

/// An integer if that is what it spells, as `1e6` does.
fn decimal(spelling: &str) -> Option<Node> {
    let (mantissa, exponent): (&str, &str) = spelling.split_once(['e', 'E']).unwrap_or((spelling, "0"));
    let (whole, fraction): (&str, &str) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction: &str = fraction.trim_end_matches('0');
    let exponent: i64 = exponent.parse().ok().filter(|exponent| (-300..=300).contains(exponent))?;
    Some(match u32::try_from(exponent - fraction.len() as i64) {
        Ok(zeros) => {
            Node::Integer(format!("{whole}{fraction}").parse::<BigInt>().ok()? * BigInt::from(10).pow(zeros))
        }
        Err(_) => Node::Fraction(spelling.parse().ok()?),
    })
}
