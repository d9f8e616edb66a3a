//! The tokens and comments of a parsed file: all that formatting must keep.

use crate::syntax::grammar::Rule;
use crate::syntax::pairs::Pair;

pub struct Words<'t> {
    pub tokens: Vec<Token<'t>>,
    pub comments: Vec<Comment<'t>>,
}

/// The end of the file is a token too, with no text.
pub struct Token<'t> {
    pub rule: Rule,
    pub text: &'t str,
    pub after_blank_line: bool,
}

pub struct Comment<'t> {
    pub text: &'t str,
    /// The index of the token that follows it.
    pub before: usize,
    /// Whether it shares its line with code.
    pub trailing: bool,
    pub after_blank_line: bool,
}

impl<'t> Words<'t> {
    pub fn of(tree: Pair<'t>, text: &'t str) -> Words<'t> {
        let mut words: Words<'t> = Words { tokens: Vec::new(), comments: Vec::new() };
        let mut end: usize = 0;
        for leaf in tree.into_inner().flatten().filter(is_leaf) {
            // The parser skips only spaces and comments, so these are all that a gap can hold.
            let mut gap: &'t str = &text[end..leaf.as_span().start()];
            while let Some(start) = gap.find("//") {
                let (space, rest): (&str, &'t str) = gap.split_at(start);
                let length: usize = rest.find(['\r', '\n']).unwrap_or(rest.len());
                words.comments.push(Comment {
                    text: rest[..length].trim_end(),
                    before: words.tokens.len(),
                    trailing: line_breaks(space) == 0 && !words.tokens.is_empty(),
                    after_blank_line: line_breaks(space) > 1,
                });
                gap = &rest[length..];
            }
            let after_blank_line: bool = line_breaks(gap) > 1;
            words.tokens.push(Token { rule: leaf.as_rule(), text: leaf.as_str(), after_blank_line });
            end = leaf.as_span().end();
        }
        words
    }

    /// Whether both have the same comments, and the same tokens but for commas that end a list.
    pub fn say_the_same(&self, other: &Words<'t>) -> bool {
        let text = |comment: &Comment<'t>| comment.text;
        self.meaning().eq(other.meaning())
            && self.comments.iter().map(text).eq(other.comments.iter().map(text))
    }

    fn meaning(&self) -> impl Iterator<Item = (Rule, &'t str)> {
        let kept = self.tokens.windows(2).filter(|two| two[0].rule != Rule::COMMA || !closes(two[1].rule));
        kept.map(|two| (two[0].rule, two[0].text))
    }
}

pub fn is_leaf(pair: &Pair<'_>) -> bool {
    pair.clone().into_inner().peek().is_none()
}

pub fn opens(rule: Rule) -> bool {
    matches!(rule, Rule::OPEN_PAREN | Rule::OPEN_BRACKET | Rule::OPEN_BRACE)
}

pub fn closes(rule: Rule) -> bool {
    matches!(rule, Rule::CLOSE_PAREN | Rule::CLOSE_BRACKET | Rule::CLOSE_BRACE)
}

fn line_breaks(space: &str) -> usize {
    space.matches(if space.contains('\n') { '\n' } else { '\r' }).count()
}
