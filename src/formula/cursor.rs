//! A place among the tokens of a formula.

use std::ops::Range;

use logos::Logos;

use super::errors::FormulaError;
use super::token::Token;

/// These keep every recursion over the text or the tree within a small stack.
const MAX_BYTES: usize = 4096;
const MAX_TOKENS: usize = 512;

pub(super) type Parsed<T> = Result<T, FormulaError>;

pub(super) struct Cursor<'a> {
    pub text: &'a str,
    tokens: Vec<(Token, Range<usize>)>,
    at: usize,
}

fn tokens(text: &str) -> Parsed<Vec<(Token, Range<usize>)>> {
    if text.len() > MAX_BYTES || Token::lexer(text).count() > MAX_TOKENS {
        let message: String = format!("a formula may have at most {MAX_TOKENS} tokens and {MAX_BYTES} bytes");
        return Err(FormulaError::new(message, 0..text.len(), None));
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
            FormulaError::new(message, range.start..range.start + character.len_utf8(), Some(hint.to_owned()))
        })
    });
    checked.collect()
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Parsed<Cursor<'a>> {
        Ok(Cursor { text, tokens: tokens(text)?, at: 0 })
    }

    /// Passes the next token, and gives its spelling.
    pub fn take(&mut self) -> &'a str {
        let spelling = &self.text[self.range()];
        self.at += 1;
        spelling
    }

    /// Passes the next token if it is this name.
    pub fn eat_word(&mut self, word: &str) -> bool {
        &self.text[self.range()] == word && self.eat(Token::Name)
    }

    pub fn expect(&mut self, token: Token, wanted: &str) -> Parsed<&'a str> {
        if self.peek() == Some(token) { Ok(self.take()) } else { Err(self.expected(wanted)) }
    }

    /// From a byte to the end of the last token passed.
    pub fn since(&self, start: usize) -> Range<usize> {
        start..self.tokens[self.at - 1].1.end
    }

    pub fn expected(&self, wanted: &str) -> FormulaError {
        let found: String = match self.peek() {
            Some(_) => format!("`{}`", &self.text[self.range()]),
            None => "the end of the formula".to_owned(),
        };
        let juxtaposed: bool = matches!(self.peek(), Some(Token::Name | Token::Open | Token::Decimal));
        let hint: Option<String> = juxtaposed.then(|| "a product needs its `*`, as in `2*n`".to_owned());
        FormulaError::new(format!("expected {wanted}, but found {found}"), self.range(), hint)
    }

    pub fn peek(&self) -> Option<Token> {
        self.tokens.get(self.at).map(|(token, _)| *token)
    }

    pub fn eat(&mut self, token: Token) -> bool {
        let found: bool = self.peek() == Some(token);
        self.at += usize::from(found);
        found
    }

    pub fn range(&self) -> Range<usize> {
        self.tokens.get(self.at).map_or(self.text.len()..self.text.len(), |(_, range)| range.clone())
    }
}
