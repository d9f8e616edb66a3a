//! Cuts a source into tokens, for the work that needs no parse or must come before one.

use logos::Logos;

use super::ast::Span;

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
