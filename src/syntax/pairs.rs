//! Walks the parser's output, with the keywords and punctuation left out.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;

use super::ast::{Name, Path, Span};
use super::grammar::{Rule, spelling};
use crate::error::{Error, Result};
use crate::source::SourceFile;

pub type Pair<'t> = pest::iterators::Pair<'t, Rule>;

/// Builds the syntax tree of one file.
pub struct Builder<'f> {
    pub file: &'f Arc<SourceFile>,
    /// What parses and is still wrong, such as a number that is too large, with the reason.
    pub skipped: RefCell<Vec<(Span, Error)>>,
}

impl<'f> Builder<'f> {
    pub fn new(file: &'f Arc<SourceFile>) -> Builder<'f> {
        Builder { file, skipped: RefCell::default() }
    }

    /// Builds a declaration or a statement, or notes why it is left out.
    pub fn or_skip<'t, T>(
        &self,
        pair: Pair<'t>,
        build: impl FnOnce(&Self, Pair<'t>) -> Result<T>,
    ) -> Option<T> {
        let whole: Span = Span { start: pair.as_span().start(), end: pair.as_span().end() };
        build(self, pair).map_err(|error| self.skipped.borrow_mut().push((whole, error))).ok()
    }
}

/// The children of a rule that carry meaning, taken from left to right.
pub struct Parts<'t>(VecDeque<Pair<'t>>);

impl<'t> Parts<'t> {
    pub fn of(pairs: pest::iterators::Pairs<'t, Rule>) -> Parts<'t> {
        Parts(
            pairs.filter(|pair| spelling(pair.as_rule()).is_none() && pair.as_rule() != Rule::EOI).collect(),
        )
    }

    pub fn inside(pair: Pair<'t>) -> Parts<'t> {
        Parts::of(pair.into_inner())
    }

    /// The next part, which the grammar says is there.
    pub fn pop(&mut self) -> Pair<'t> {
        self.0.pop_front().expect("the grammar requires this part")
    }

    pub fn pop_if(&mut self, rule: Rule) -> Option<Pair<'t>> {
        self.0.pop_front_if(|pair| pair.as_rule() == rule)
    }

    pub fn flag(&mut self, rule: Rule) -> bool {
        self.pop_if(rule).is_some()
    }

    pub fn name(&mut self) -> Name {
        name(self.pop())
    }

    /// Builds the next part if it is a `rule`.
    pub fn optional<T>(
        &mut self,
        rule: Rule,
        build: impl FnOnce(Pair<'t>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.pop_if(rule).map(build).transpose()
    }

    /// Builds the children of the next part if it is a `rule`.
    pub fn list<T>(&mut self, rule: Rule, build: impl FnMut(Pair<'t>) -> Result<T>) -> Result<Vec<T>> {
        self.pop_if(rule).into_iter().flat_map(Parts::inside).map(build).collect()
    }
}

impl<'t> Iterator for Parts<'t> {
    type Item = Pair<'t>;

    fn next(&mut self) -> Option<Pair<'t>> {
        self.0.pop_front()
    }
}

/// Where a pair is. A rule that ends in an absent option also covers the space and comments after
/// it, so the end is that of its last token.
pub fn span(pair: &Pair<'_>) -> Span {
    let mut last: Pair<'_> = pair.clone();
    while let Some(inner) = last.clone().into_inner().next_back() {
        last = inner;
    }
    Span { start: pair.as_span().start(), end: last.as_span().end() }
}

pub fn name(pair: Pair<'_>) -> Name {
    Name { text: pair.as_str().to_owned(), span: span(&pair) }
}

pub fn path(pair: Pair<'_>) -> Path {
    Path { span: span(&pair), names: Parts::inside(pair).map(name).collect() }
}

/// The text between the quotes of a string.
pub fn string(pair: Pair<'_>) -> String {
    pair.as_str().trim_matches('"').to_owned()
}
