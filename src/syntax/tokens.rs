//! Cuts a source into tokens, for the work that needs no parse or must come before one.

use logos::Logos;

use super::ast::Span;
use crate::source::SourceFile;

#[derive(Logos, Debug, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\u{a0}]+")]
pub enum Token {
    #[regex(r"//[^\r\n]*", allow_greedy = true)]
    Comment,
    /// A name or a keyword.
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex(r"[0-9][A-Za-z0-9_]*")]
    Number,
    #[regex(r"'[^\r\n]'")]
    Character,
    #[regex(r#""[^"\r\n]*""#)]
    String,
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    #[regex(r"<-|->|=>|==|!=|<=|>=|\.\.=|\.\.|[-+*/%^<>=|.,:;]")]
    Punctuation,
    /// Text that is no token of the language.
    Unknown,
}

/// Every token of `text` in order, comments included.
pub fn tokens(text: &str) -> impl Iterator<Item = (Token, Span)> {
    Token::lexer(text)
        .spanned()
        .map(|(token, range)| (token.unwrap_or(Token::Unknown), Span { start: range.start, end: range.end }))
}

/// The tokens in a stretch of `text`, without the comments.
pub fn code(text: &str, within: Span) -> impl Iterator<Item = (Token, Span)> {
    let shifted = move |span: Span| Span { start: within.start + span.start, end: within.start + span.end };
    let found = tokens(&text[within.range()]).filter(|&(token, _)| token != Token::Comment);
    found.map(move |(token, span)| (token, shifted(span)))
}

/// The `///` lines just above the line that holds `offset`, without their slashes.
pub fn doc_comment(file: &SourceFile, offset: usize) -> String {
    let above = (1..file.line_of(offset)).rev().filter_map(|line| file.line_range(line));
    let mut lines: Vec<&str> = above.map_while(|range| file.text[range].strip_prefix("///")).collect();
    lines.reverse();
    lines.iter().map(|line| line.strip_prefix(' ').unwrap_or(line)).collect::<Vec<&str>>().join("\n")
}
