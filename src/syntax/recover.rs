//! Makes a broken source parse, by blanking out the least that it can. No byte moves, so every place
//! in the mended text is the same place in the file.
//!
//! The text is cut into declarations by its tokens, and each is parsed until it has no more errors.

use std::sync::Arc;

use pest::Parser;

use super::ast::Span;
use super::errors::{self, DECLARATION_WORDS, Failure};
use super::grammar::{Grammar, Rule};
use super::guard::{self, Unpaired};
use super::tokens::{Token, code};
use crate::error::{Problems, Result};
use crate::source::SourceFile;

pub struct Mended {
    pub text: String,
    pub skipped: Vec<Span>,
}

/// `None` if the file is past a limit.
pub fn mend(file: &Arc<SourceFile>, problems: &mut Problems) -> Option<Mended> {
    let mut mender = Mender { file, problems, text: file.text.clone(), skipped: Vec::new() };
    let mended: Result<()> = guard::check_size(file)
        .and_then(|()| declarations(&file.text).into_iter().try_for_each(|piece| mender.declaration(piece)));
    let Mender { text, skipped, .. } = mender;
    mended.map_err(|limit| problems.add(limit)).ok().map(|()| Mended { text, skipped })
}

/// Cuts a text where declarations start: at the left margin, after a `;` or `}` outside all brackets.
/// If the brackets do not pair, a word that starts declarations is enough.
fn declarations(text: &str) -> Vec<Span> {
    let all = Span { start: 0, end: text.len() };
    let count = |wanted: Token| code(text, all).filter(|&(token, _)| token == wanted).count();
    let is_balanced: bool = count(Token::Open) == count(Token::Close);
    let mut starts: Vec<usize> = vec![0];
    let (mut depth, mut previous): (usize, &str) = (0, "");
    for (token, span) in code(text, all) {
        let word: &str = &text[span.range()];
        let is_keyword: bool = DECLARATION_WORDS.contains(&word) && !["pub", "inline"].contains(&previous);
        let starts_one: bool = match depth {
            0 => is_keyword || matches!(previous, ";" | "}"),
            _ => is_keyword && !is_balanced,
        };
        if starts_one && text[..span.start].ends_with('\n') {
            starts.push(span.start);
            depth = 0;
        }
        match token {
            Token::Open => depth += 1,
            Token::Close => depth = depth.saturating_sub(1),
            _ => {}
        }
        previous = word;
    }
    starts.push(text.len());
    starts.windows(2).map(|ends| Span { start: ends[0], end: ends[1] }).collect()
}

struct Mender<'a> {
    file: &'a Arc<SourceFile>,
    problems: &'a mut Problems,
    text: String,
    skipped: Vec<Span>,
}

impl Mender<'_> {
    fn declaration(&mut self, piece: Span) -> Result<()> {
        loop {
            let changed: bool = if let Some(fault) = guard::unpaired(self.file, &self.text, piece)? {
                self.pair_up(fault, piece)
            } else {
                guard::check_conditions(self.file, &self.text, piece)?;
                match Grammar::parse(Rule::file, &self.text[piece.range()]) {
                    Ok(_) => return Ok(()),
                    Err(error) => self.get_past(&Failure::new(error, piece.start), piece),
                }
            };
            if !changed || self.problems.is_full() {
                self.skip(piece);
                return Ok(());
            }
        }
    }

    /// Says whether it could do with less than the whole declaration.
    fn pair_up(&mut self, Unpaired { error, bracket }: Unpaired, piece: Span) -> bool {
        self.problems.error(error);
        let tokens: Vec<Span> = self.tokens(piece);
        match &self.text[bracket.range()] {
            "{" => {
                // Which block ends where is anyone's guess, so only the header is kept.
                let first = tokens.iter().find(|span| self.word(span) == "{").unwrap_or(&bracket);
                let body = Span { start: first.end, end: piece.end };
                self.skip(body) && self.put('}', body.end - 1)
            }
            "}" => self.skip(bracket),
            _ => {
                let Some(statement) = self.statement_at(bracket.start, &tokens) else { return false };
                // It may be a line that is still being typed, so the next one is spared.
                let line = self.file.line_range(self.file.line_of(bracket.start));
                let end = line.filter(|line| !self.text[line.clone()].ends_with(['{', '(', '[']));
                self.skip(Span {
                    end: end.map_or(statement.end, |line| line.end.min(statement.end)),
                    ..statement
                })
            }
        }
    }

    /// Says whether it could do with less than the whole declaration.
    fn get_past(&mut self, failure: &Failure, piece: Span) -> bool {
        let tokens: Vec<Span> = self.tokens(piece);
        self.problems.error(errors::describe(self.file, failure, &tokens));
        let semicolon: Option<usize> = failure.missing_semicolon(self.file, &tokens);
        if semicolon.is_some_and(|at| at < piece.end && self.put(';', at)) {
            return true;
        }
        // A line that breaks off is at fault, and not the one after it.
        let last: Option<&Span> = tokens.iter().rfind(|span| span.end <= failure.at);
        let is_cut_short = |last: &&Span| {
            !matches!(self.word(last), ";" | "{" | "}")
                && self.file.line_of(last.end) < self.file.line_of(failure.at)
        };
        let statement: Option<Span> = match last.filter(is_cut_short) {
            Some(last) => self.statement_at(last.start, &tokens).map(|whole| Span { end: last.end, ..whole }),
            None => self.statement_at(failure.at, &tokens),
        };
        statement.is_some_and(|statement| self.skip(statement))
    }

    /// The innermost statement between braces that holds this offset.
    fn statement_at(&self, offset: usize, tokens: &[Span]) -> Option<Span> {
        // For each open brace: where its latest statement starts, and whether the braces are a block's.
        let mut open: Vec<(Option<usize>, bool)> = Vec::new();
        let mut found: Option<(usize, usize)> = None;
        let mut first: &str = "";
        for (index, span) in tokens.iter().enumerate() {
            let word: &str = self.word(span);
            if let Some((start @ None, is_block)) = open.last_mut().filter(|_| word != "}") {
                *start = Some(span.start);
                first = if *is_block { word } else { "step" };
            }
            if found.is_none() && span.end > offset {
                let depth: usize = open.iter().rposition(|&(_, is_block)| is_block)?;
                found = Some((open[depth].0?, depth + 1));
            }
            let depth: usize = open.len();
            let ends: bool = match word {
                "{" => {
                    // In these statements, braces belong to an `if` expression.
                    let takes_value = ["step", "let", "var", "return", "assert"].contains(&first);
                    open.push((None, !takes_value));
                    false
                }
                "}" => {
                    if let Some((start, _)) = found.filter(|&(_, own)| own == depth) {
                        return Some(Span { start, end: span.start });
                    }
                    let was_block: bool = open.pop().is_some_and(|(_, is_block)| is_block);
                    was_block
                        && tokens.get(index + 1).is_none_or(|next| !["else", ";"].contains(&self.word(next)))
                }
                word => word == ";",
            };
            if ends {
                if let Some((start, _)) = found.filter(|&(_, own)| own == open.len()) {
                    return Some(Span { start, end: span.end });
                }
                open.last_mut().into_iter().for_each(|(start, _)| *start = None);
                first = "";
            }
        }
        None
    }

    fn tokens(&self, piece: Span) -> Vec<Span> {
        code(&self.text, piece).map(|(_, span)| span).collect()
    }

    fn word(&self, span: &Span) -> &str {
        &self.text[span.range()]
    }

    /// Blanks out a stretch, and says whether that changed anything.
    fn skip(&mut self, span: Span) -> bool {
        let old: &str = self.word(&span);
        let new: String = old.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
        let changed: bool = new != old;
        self.text.replace_range(span.range(), &new);
        self.skipped.push(span);
        changed
    }

    /// Writes a mark over white space, if there is some at this offset.
    fn put(&mut self, mark: char, at: usize) -> bool {
        let is_free: bool = self.text.as_bytes().get(at).is_some_and(u8::is_ascii_whitespace);
        if is_free {
            self.text.replace_range(at..=at, mark.encode_utf8(&mut [0; 4]));
        }
        is_free
    }
}
