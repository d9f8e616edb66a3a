//! Turns the parser's failures into words.

use std::sync::Arc;

use pest::error::{Error, ErrorVariant, InputLocation};

use super::ast::Span;
use super::grammar::{Rule, spelling};
use crate::error::{Diagnostic, closest};
use crate::source::SourceFile;

pub const DECLARATION_WORDS: [&str; 11] =
    ["use", "pub", "proc", "inline", "record", "interface", "const", "symbol", "symbols", "machine", "test"];
const STATEMENT_WORDS: [&str; 17] = [
    "step", "scratch", "var", "let", "if", "while", "loop", "match", "return", "assert", "accept", "reject",
    "input", "output", "require", "example", "local",
];

/// Where the parser gave up, and what it would have taken there.
pub struct Failure {
    pub at: usize,
    rules: Vec<Rule>,
}

impl Failure {
    /// `offset` is where in its file the parsed text began.
    pub fn new(error: Error<Rule>, offset: usize) -> Failure {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        let rules: Vec<Rule> = match error.variant {
            ErrorVariant::ParsingError { positives, .. } => positives,
            ErrorVariant::CustomError { .. } => Vec::new(),
        };
        Failure { at: offset + at, rules }
    }

    /// The place for a `;`, if that is what is missing. `code` has the tokens around the failure.
    pub fn missing_semicolon(&self, file: &SourceFile, code: &[Span]) -> Option<usize> {
        let (before, after) = code.split_at(code.partition_point(|span| span.end <= self.at));
        let last: &Span = before.last()?;
        let ends: bool = after.first().is_none_or(|next| {
            file.line_of(last.end) < file.line_of(next.start) || &file.text[next.range()] == "}"
        });
        (ends && self.rules.contains(&Rule::SEMICOLON)).then_some(last.end)
    }
}

/// `code` has the tokens around the failure, without comments.
pub fn describe(file: &Arc<SourceFile>, failure: &Failure, code: &[Span]) -> Diagnostic {
    if let Some(at) = failure.missing_semicolon(file, code) {
        return Diagnostic::error("a `;` is missing")
            .label(file, at..at, "add it here")
            .hint("every statement that does not end in a block ends in `;`");
    }
    let (at, rules): (usize, &[Rule]) = (failure.at, &failure.rules);
    let (before, after) = code.split_at(code.partition_point(|span| span.end <= at));
    let text =
        |span: Option<&Span>| -> &str { span.and_then(|span| file.text.get(span.range())).unwrap_or("") };
    let (previous, found): (&str, &str) = (text(before.last()), text(after.first()));
    let expected: String = expected(rules);
    let shown: String =
        if found.is_empty() { "the end of the text".to_owned() } else { format!("`{found}`") };
    let place: Span = after.first().copied().unwrap_or(Span { start: at, end: at });
    let diagnostic: Diagnostic =
        Diagnostic::error(format!("expected {expected}, found {shown}")).label(file, place.range(), "");
    let keyword: Option<&str> = before
        .iter()
        .rev()
        .map(|span| text(Some(span)))
        .take_while(|word| !["{", "}", ";"].contains(word))
        .find(|word| ["given", "expect", "computes", "cost"].contains(word));
    match hint_in_formula(keyword, previous, found).or_else(|| hint(rules, previous, found)) {
        Some(advice) => diagnostic.hint(advice),
        None => diagnostic,
    }
}

fn expected(rules: &[Rule]) -> String {
    // Almost anything could go on with an operator, a dot or arguments, so saying so helps nobody.
    let after_name: bool = rules.contains(&Rule::DOT) && rules.contains(&Rule::OPEN_BRACKET);
    let after_value: bool = rules.contains(&Rule::infix);
    let goes_on = |rule: &Rule| match rule {
        Rule::infix | Rule::IS | Rule::membership | Rule::DOT | Rule::EOI => true,
        Rule::AS | Rule::cast | Rule::over | Rule::afterwards | Rule::contract => true,
        Rule::COLON => after_value,
        Rule::OPEN_BRACKET => after_name || after_value,
        Rule::OPEN_PAREN | Rule::BAR => after_value,
        _ => false,
    };
    let mut words: Vec<String> = Vec::new();
    for word in rules.iter().filter(|rule| !goes_on(rule)).filter_map(|&rule| in_words(rule)) {
        if !words.contains(&word) {
            words.push(word);
        }
    }
    if words.iter().any(|word| word == "an expression") {
        words.retain(|word| !["a name", "a number", "a symbol", "`(`", "`if`"].contains(&word.as_str()));
    }
    match words.split_last() {
        None => "an operator or the end".to_owned(),
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

fn in_words(rule: Rule) -> Option<String> {
    let words: &str = match rule {
        Rule::file | Rule::item => "a declaration",
        Rule::statement => "a statement",
        Rule::expression | Rule::claim | Rule::choice | Rule::reference | Rule::negate | Rule::choose => {
            "an expression"
        }
        Rule::name | Rule::path | Rule::parameter | Rule::generic | Rule::port | Rule::scratch_tape => {
            "a name"
        }
        Rule::binding | Rule::plug | Rule::tie => "`NAME = VALUE`",
        Rule::number | Rule::bound => "a number",
        Rule::character | Rule::blank | Rule::pattern | Rule::single_pattern => "a symbol",
        Rule::string => "text in double quotes",
        Rule::value | Rule::atom => "a value",
        Rule::action => "`TAPE <- SYMBOL`, `left(TAPE)` or `right(TAPE)`",
        Rule::finite_type => "a type such as `bool`, `symbol` or `0..=3`",
        Rule::tape_type | Rule::named_type => "a type such as `nat` or `bits(b)`",
        Rule::block | Rule::block_argument => "`{`",
        Rule::arguments | Rule::parameters => "`(`",
        Rule::inline | Rule::method | Rule::procedure => "`proc`",
        _ => return spelling(rule).map(|token| format!("`{token}`")),
    };
    Some(words.to_owned())
}

/// For a line that has the keyword `given`, `expect`, `computes` or `cost`.
fn hint_in_formula(keyword: Option<&str>, previous: &str, found: &str) -> Option<String> {
    let advice: &str = match (keyword?, found) {
        (_, ".") if previous.parse::<u64>().is_ok() => {
            "these formulas are worked out in integers: `3^lg(n)` can stand for `n^1.585`"
        }
        ("given", "..") => {
            "a range is made of plain numbers with no spaces, as in `1..64`, `1..64:+1` or `8..64:x1.5`"
        }
        _ => return None,
    };
    Some(advice.to_owned())
}

fn hint(rules: &[Rule], previous: &str, found: &str) -> Option<String> {
    let advice: &str = match (previous, found) {
        (_, "=") if rules.contains(&Rule::WRITE) => "a step writes with `<-`, as in `step x <- 1;`",
        (_, "=") if rules.contains(&Rule::infix) => "compare with `==` or `is`",
        (_, "<-") => "writing is part of a step, as in `step x <- 1;`",
        ("left" | "right", _) => "heads move in a step, as in `step right(x, y);`",
        (_, "&" | "|" | "!") => "the logical operators are `and`, `or` and `not`",
        (_, "#") | ("/", "*") => "a comment starts with `//`",
        (_, "<") if rules.contains(&Rule::OPEN_BRACKET) => "compile-time parameters go in square brackets",
        (_, "'") => "a symbol is one character in single quotes, such as `'#'`",
        ("for", _) => {
            "the loops are `while` and `loop`; `counter.times(n) { ... }` counts a number on a tape"
        }
        ("const", _) if rules.contains(&Rule::OPEN_PAREN) => {
            "`const` stands outside procedures; inside one, write `let`"
        }
        (_, "..") => "a range includes both ends, as in `0..=3`",
        ("input" | "output" | "require" | "assume" | "example" | "computes" | "cost", _)
            if rules.contains(&Rule::EQUALS) =>
        {
            "a machine's inputs, outputs, claims and example come before its first statement"
        }
        _ if rules.contains(&Rule::name) && STATEMENT_WORDS[..12].contains(&found) => {
            return Some(format!("`{found}` is a keyword, so it cannot be a name"));
        }
        _ if rules.contains(&Rule::item) || rules.contains(&Rule::file) => {
            return Some(match closest(found, DECLARATION_WORDS) {
                Some(word) => format!("did you mean `{word}`?"),
                None => "a file holds `use`, `const`, `symbol`, `symbols`, `record`, `interface`, `proc`, `machine` and `test`"
                    .to_owned(),
            });
        }
        _ => {
            let word: &str = closest(previous, STATEMENT_WORDS).filter(|&word| word != previous)?;
            return Some(format!("did you mean `{word}` instead of `{previous}`?"));
        }
    };
    Some(advice.to_owned())
}
