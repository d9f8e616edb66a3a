//! Parses a formula by recursive descent.

use std::ops::{Range, RangeInclusive};

use logos::Logos;
use num_bigint::BigInt;

use super::FormulaError;
use super::token::Token;
use super::tree::{Comparison, FUNCTIONS, Node, Operator};
use crate::error::did_you_mean;

/// These keep every recursion over the text or the tree within a small stack.
const MAX_BYTES: usize = 4096;
const MAX_TOKENS: usize = 512;
const MAX_NESTING: usize = 40;

type Parsed<T = Node> = Result<T, FormulaError>;

pub(super) fn parse(text: &str, known: &[&str]) -> Parsed<(Node, Vec<String>)> {
    let mut parser: Parser =
        Parser { text, known, tokens: tokens(text)?, at: 0, depth: 0, names: Vec::new() };
    let root: Node = parser.formula()?;
    match parser.peek() {
        None => Ok((root, parser.names)),
        Some(Token::Close) => Err(fault("this `)` closes nothing", parser.range(), None)),
        Some(_) => Err(parser.expected("an operator")),
    }
}

fn tokens(text: &str) -> Parsed<Vec<(Token, Range<usize>)>> {
    if text.len() > MAX_BYTES || Token::lexer(text).count() > MAX_TOKENS {
        let message: String = format!("a formula may have at most {MAX_TOKENS} tokens and {MAX_BYTES} bytes");
        return Err(fault(message, 0..text.len(), None));
    }
    let checked = Token::lexer(text).spanned().map(|(token, range)| {
        token.map(|token| (token, range.clone())).map_err(|()| {
            let character: char = text[range.start..].chars().next().unwrap_or(' ');
            let hint: &str = match character {
                '=' => "write `==` to compare",
                '&' | '|' | '!' => "write `and`, `or` and `not`",
                _ => "the operators are + - * / % ^ == != < <= > >= and or not",
            };
            let message: String = format!("`{}` has no meaning in a formula", character.escape_debug());
            fault(message, range.start..range.start + character.len_utf8(), Some(hint.to_owned()))
        })
    });
    checked.collect()
}

fn fault(message: impl Into<String>, range: Range<usize>, hint: Option<String>) -> FormulaError {
    FormulaError { message: message.into(), range, hint }
}

struct Parser<'a> {
    text: &'a str,
    known: &'a [&'a str],
    tokens: Vec<(Token, Range<usize>)>,
    at: usize,
    depth: usize,
    names: Vec<String>,
}

impl Parser<'_> {
    fn formula(&mut self) -> Parsed {
        self.nested(|parser| parser.chain(&[(Token::Or, Operator::Or)], Self::conjunction))
    }

    fn conjunction(&mut self) -> Parsed {
        self.chain(&[(Token::And, Operator::And)], Self::comparison)
    }

    fn comparison(&mut self) -> Parsed {
        if self.eat(Token::Not) {
            return Ok(Node::Not(Box::new(self.nested(Self::comparison)?)));
        }
        let first: Node = self.sum()?;
        let mut rest: Vec<(Comparison, Node)> = Vec::new();
        while let Some(Token::Compare(comparison)) = self.peek() {
            self.at += 1;
            rest.push((comparison, self.sum()?));
        }
        Ok(if rest.is_empty() { first } else { Node::Compare(Box::new(first), rest) })
    }

    fn sum(&mut self) -> Parsed {
        self.chain(&[(Token::Plus, Operator::Add), (Token::Minus, Operator::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        let operators: [(Token, Operator); 3] = [
            (Token::Star, Operator::Multiply),
            (Token::Slash, Operator::Divide),
            (Token::Percent, Operator::Remainder),
        ];
        self.chain(&operators, Self::power)
    }

    fn power(&mut self) -> Parsed {
        if self.eat(Token::Minus) {
            return Ok(Node::Negate(Box::new(self.nested(Self::power)?)));
        }
        let base: Node = self.atom()?;
        if !self.eat(Token::Caret) {
            return Ok(base);
        }
        Ok(Node::Binary(Operator::Power, Box::new([base, self.nested(Self::power)?])))
    }

    fn atom(&mut self) -> Parsed {
        let range: Range<usize> = self.range();
        let token: Token = match self.peek() {
            Some(token @ (Token::Decimal | Token::Prefixed(_) | Token::Name | Token::Open)) => token,
            _ => return Err(self.expected("a number, a name or `(`")),
        };
        self.at += 1;
        let spelling: &str = &self.text[range.clone()];
        let too_large = || fault("this number is too large", range.clone(), None);
        match token {
            Token::Decimal => decimal(&spelling.replace('_', "")).ok_or_else(too_large),
            Token::Prefixed(radix) => {
                BigInt::parse_bytes(&spelling.as_bytes()[2..], radix).map(Node::Integer).ok_or_else(too_large)
            }
            Token::Name if self.eat(Token::Open) => self.call(range),
            Token::Name if self.known.contains(&spelling) => Ok(self.name(spelling)),
            Token::Name => Err(self.unknown(spelling, range)),
            _ => {
                let inner: Node = self.formula()?;
                self.close().map(|()| inner)
            }
        }
    }

    fn call(&mut self, range: Range<usize>) -> Parsed {
        let spelling: &str = &self.text[range.clone()];
        let Some((_, function, arity)) = FUNCTIONS.into_iter().find(|(name, ..)| *name == spelling) else {
            return self.measure(range);
        };
        let mut arguments: Vec<Node> = vec![self.formula()?];
        while self.eat(Token::Comma) && self.peek() != Some(Token::Close) {
            arguments.push(self.formula()?);
        }
        self.close()?;
        check_arity(spelling, &arity, arguments.len(), range)?;
        Ok(Node::Call(function, arguments))
    }

    /// Such as `len(x)`, after its `(`.
    fn measure(&mut self, range: Range<usize>) -> Parsed {
        let function: &str = &self.text[range.clone()];
        let mut measures: Vec<&str> = self.known.iter().filter_map(|k| Some(k.split_once('(')?.0)).collect();
        if !measures.contains(&function) {
            measures.sort_unstable();
            measures.dedup();
            let hint: String = match self.known.contains(&function) {
                true => format!("write `{function} * (...)` for a product"),
                false => did_you_mean(function, FUNCTIONS.iter().map(|(name, ..)| *name).chain(measures)),
            };
            return Err(fault(format!("there is no function `{function}`"), range, Some(hint)));
        }
        let subject: &str = &self.text[self.range()];
        if !self.eat(Token::Name) {
            return Err(self.expected("a name"));
        }
        self.eat(Token::Comma);
        let whole: Range<usize> = range.start..self.range().end;
        self.close()?;
        let name: String = format!("{function}({subject})");
        if self.known.contains(&name.as_str()) {
            return Ok(self.name(&name));
        }
        Err(self.unknown(&name, whole))
    }

    fn name(&mut self, name: &str) -> Node {
        Node::Name(self.names.iter().position(|seen| seen == name).unwrap_or_else(|| {
            self.names.push(name.to_owned());
            self.names.len() - 1
        }))
    }

    fn unknown(&self, name: &str, range: Range<usize>) -> FormulaError {
        let hint: String = match FUNCTIONS.iter().any(|(function, ..)| *function == name) {
            true => format!("`{name}` is a function: write `{name}(...)`"),
            false => did_you_mean(name, self.known.iter().copied()),
        };
        fault(format!("`{name}` is not a name that this formula can use"), range, Some(hint))
    }

    /// Operands joined by operators that group to the left.
    fn chain(&mut self, operators: &[(Token, Operator)], operand: fn(&mut Self) -> Parsed) -> Parsed {
        let mut left: Node = operand(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|(token, _)| self.peek() == Some(*token)) {
            self.at += 1;
            left = Node::Binary(operator, Box::new([left, operand(self)?]));
        }
        Ok(left)
    }

    fn nested(&mut self, inner: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth == MAX_NESTING {
            return Err(fault(format!("a formula may nest at most {MAX_NESTING} deep"), self.range(), None));
        }
        self.depth += 1;
        let node: Parsed = inner(self);
        self.depth -= 1;
        node
    }

    fn close(&mut self) -> Parsed<()> {
        if self.eat(Token::Close) { Ok(()) } else { Err(self.expected("an operator or `)`")) }
    }

    fn expected(&self, wanted: &str) -> FormulaError {
        let found: String = match self.peek() {
            Some(_) => format!("`{}`", &self.text[self.range()]),
            None => "the end of the formula".to_owned(),
        };
        let juxtaposed: bool = matches!(self.peek(), Some(Token::Name | Token::Open | Token::Decimal));
        let hint: Option<String> = juxtaposed.then(|| "a product needs its `*`, as in `2*n`".to_owned());
        fault(format!("expected {wanted}, but found {found}"), self.range(), hint)
    }

    fn peek(&self) -> Option<Token> {
        self.tokens.get(self.at).map(|(token, _)| *token)
    }

    fn eat(&mut self, token: Token) -> bool {
        let found: bool = self.peek() == Some(token);
        self.at += usize::from(found);
        found
    }

    fn range(&self) -> Range<usize> {
        self.tokens.get(self.at).map_or(self.text.len()..self.text.len(), |(_, range)| range.clone())
    }
}

fn check_arity(name: &str, arity: &RangeInclusive<usize>, given: usize, range: Range<usize>) -> Parsed<()> {
    let wanted: &str = match (arity.start(), arity.end()) {
        _ if arity.contains(&given) => return Ok(()),
        (1, 1) => "one argument",
        (1, 2) => "one or two arguments",
        _ => "two or more arguments",
    };
    Err(fault(format!("`{name}` takes {wanted}, but is given {given}"), range, None))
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
