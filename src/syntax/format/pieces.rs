//! A file as a row of pieces to print, and the writer that puts each comment in its place there.

use super::words::{Comment, Token, Words, opens};
use crate::syntax::grammar::Rule;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Piece<'t> {
    Text(&'t str),
    /// Nothing, at the start of a line.
    Space,
    /// Starts a group. One that fits on its line and holds no comment has none of its breaks taken.
    Open,
    Close,
    Break(Break),
    /// The comma that ends a list if its group is broken.
    LastComma,
    /// Starts a line that is this many blocks deep.
    Line(usize),
    /// An empty line, if a line is about to start.
    Blank,
    /// A comment after code.
    Remark(&'t str),
    /// A comment on a line of its own.
    Comment(&'t str),
}

/// Where a line of a broken group ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Break {
    /// Here, and the next is indented.
    In,
    /// Here, and the next is level with the line that the group began on.
    Out,
    /// Here if the group that follows does not fit, and the next is indented.
    Fill,
}

/// Goes through the tokens in order.
pub struct Writer<'w, 't> {
    words: &'w Words<'t>,
    next_token: usize,
    next_comment: usize,
    /// Whether a blank line here would part two things, rather than pad a bracket or the file.
    parts: bool,
    /// Whether the last piece that shows is a token.
    after_code: bool,
    pub pieces: Vec<Piece<'t>>,
}

impl<'w, 't> Writer<'w, 't> {
    pub fn new(words: &'w Words<'t>) -> Writer<'w, 't> {
        Writer { words, next_token: 0, next_comment: 0, parts: false, after_code: false, pieces: Vec::new() }
    }

    pub fn token(&mut self) {
        let token: &Token<'t> = &self.words.tokens[self.next_token];
        // A separator stays with what it ends, and comments before it move after it.
        if !matches!(token.rule, Rule::COMMA | Rule::SEMICOLON) {
            self.comments();
        }
        self.pieces.push(Piece::Text(token.text));
        self.next_token += 1;
        self.parts = !opens(token.rule);
        self.after_code = true;
    }

    pub fn skip_token(&mut self) {
        self.next_token += 1;
    }

    /// Ends the line, or offers to, after any comment that belongs on it.
    pub fn end_line(&mut self, piece: Piece<'t>) {
        if self.due().is_some_and(|comment| comment.trailing && self.after_code) {
            self.comment();
        }
        self.pieces.push(piece);
    }

    /// Starts a line for a statement or a declaration, below the comments on it.
    pub fn start_line(&mut self, depth: usize) {
        self.end_line(Piece::Line(depth));
        self.comments();
        if self.parts && self.words.tokens[self.next_token].after_blank_line {
            self.pieces.push(Piece::Blank);
        }
    }

    pub fn open(&mut self) {
        self.comments();
        self.pieces.push(Piece::Open);
    }

    pub fn push(&mut self, piece: Piece<'t>) {
        self.pieces.push(piece);
    }

    pub fn has_comments(&self) -> bool {
        self.due().is_some()
    }

    /// Writes the comments that come before the next token.
    pub fn comments(&mut self) {
        while self.has_comments() {
            self.comment();
        }
    }

    fn due(&self) -> Option<&'w Comment<'t>> {
        self.words.comments.get(self.next_comment).filter(|comment| comment.before <= self.next_token)
    }

    fn comment(&mut self) {
        let comment: &Comment<'t> = &self.words.comments[self.next_comment];
        if comment.trailing && self.after_code {
            self.pieces.push(Piece::Remark(comment.text));
        } else {
            if comment.after_blank_line && self.parts {
                self.pieces.push(Piece::Blank);
            }
            self.pieces.push(Piece::Comment(comment.text));
            self.parts = true;
        }
        self.next_comment += 1;
        self.after_code = false;
    }
}
