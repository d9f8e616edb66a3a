//! Turns the parser's failures into words.

use std::sync::Arc;

use pest::error::{Error, ErrorVariant, InputLocation};

use super::Rule;
use super::ast::Span;
use super::tokens::{Token, tokens};
use crate::error::{Diagnostic, closest};
use crate::source::SourceFile;

const DECLARATION_WORDS: [&str; 10] =
    ["use", "pub", "proc", "inline", "record", "interface", "symbol", "symbols", "machine", "test"];
const STATEMENT_WORDS: [&str; 16] = [
    "step", "scratch", "var", "let", "if", "while", "loop", "match", "return", "assert", "accept", "reject",
    "input", "output", "require", "example",
];

pub fn describe(file: &Arc<SourceFile>, error: &Error<Rule>) -> Diagnostic {
    let at: usize = position(error);
    let rules: &[Rule] = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => positives,
        ErrorVariant::CustomError { .. } => &[],
    };
    let code = tokens(&file.text).filter(|&(token, _)| token != Token::Comment).map(|(_, span)| span);
    let (before, after): (Vec<Span>, Vec<Span>) = code.partition(|span| span.end <= at);
    let text =
        |span: Option<&Span>| -> &str { span.and_then(|span| file.text.get(span.range())).unwrap_or("") };
    let (previous, found): (&str, &str) = (text(before.last()), text(after.first()));

    let ends_line: bool = before.last().is_some_and(|last| file.line_of(last.end) < file.line_of(at));
    if let Some(last) =
        before.last().filter(|_| rules.contains(&Rule::SEMICOLON) && (ends_line || found == "}"))
    {
        return Diagnostic::error("a `;` is missing")
            .label(file, last.end..last.end, "add it here")
            .hint("every statement that does not end in a block ends in `;`");
    }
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
        .find(|word| ["expect", "computes"].contains(word));
    let advice: Option<String> =
        hint_in_formula(keyword, previous, found).or_else(|| hint(rules, previous, found));
    advice.into_iter().fold(diagnostic, Diagnostic::hint)
}

/// Blanks out the declaration in which parsing failed, and says whether there was one. A declaration
/// starts at the left margin, outside all brackets.
pub fn set_aside(text: &mut String, error: &Error<Rule>) -> bool {
    let at: usize = position(error);
    let mut starts: Vec<usize> = Vec::new();
    let mut depth: usize = 0;
    for (token, span) in tokens(text) {
        match token {
            Token::Open => depth += 1,
            Token::Close => depth = depth.saturating_sub(1),
            Token::Comment => {}
            _ if depth == 0 && text.get(..span.start).is_some_and(|before| before.ends_with('\n')) => {
                starts.push(span.start)
            }
            _ => {}
        }
    }
    let start: usize = starts.iter().copied().rfind(|&start| start <= at).unwrap_or(0);
    let end: usize = starts.iter().copied().find(|&end| end > at).unwrap_or(text.len());
    let changed: bool = !text[start..end].trim().is_empty();
    text.replace_range(start..end, &format!("{}\n", " ".repeat((end - start).saturating_sub(1))));
    changed
}

fn position(error: &Error<Rule>) -> usize {
    match error.location {
        InputLocation::Pos(at) | InputLocation::Span((at, _)) => at,
    }
}

fn expected(rules: &[Rule]) -> String {
    // Almost anything could go on with an operator, a dot or arguments, so saying so helps nobody.
    let after_name: bool = rules.contains(&Rule::DOT) && rules.contains(&Rule::OPEN_BRACKET);
    let after_value: bool = rules.contains(&Rule::infix);
    let goes_on = |rule: &Rule| match rule {
        Rule::infix | Rule::IS | Rule::membership | Rule::DOT | Rule::EOI => true,
        Rule::OPEN_BRACKET => after_name,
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
        Rule::expression | Rule::choice | Rule::reference | Rule::negate | Rule::choose => "an expression",
        Rule::name | Rule::path | Rule::parameter | Rule::generic | Rule::port | Rule::scratch_tape => {
            "a name"
        }
        Rule::binding | Rule::plug => "`NAME = VALUE`",
        Rule::number | Rule::bound => "a number",
        Rule::character | Rule::blank | Rule::pattern | Rule::single_pattern => "a symbol",
        Rule::string => "text in double quotes",
        Rule::value | Rule::atom => "a value",
        Rule::action => "`TAPE <- SYMBOL`, `left(TAPE)` or `right(TAPE)`",
        Rule::finite_type => "a type such as `bool`, `symbol` or `0..=3`",
        Rule::port_type | Rule::entry_type => "a type such as `nat` or `bits(b)`",
        Rule::block | Rule::block_argument => "`{`",
        Rule::arguments | Rule::parameters => "`(`",
        Rule::inline | Rule::method | Rule::procedure => "`proc`",
        _ => return spelling(rule).map(|token| format!("`{token}`")),
    };
    Some(words.to_owned())
}

/// For a line that has the keyword `expect` or `computes`.
fn hint_in_formula(keyword: Option<&str>, previous: &str, found: &str) -> Option<String> {
    let advice: &str = match (keyword?, found) {
        (_, ".") if previous.parse::<u64>().is_ok() => {
            "these formulas are worked out in integers: `3^lg(n)` can stand for `n^1.585`"
        }
        ("expect", "+" | "-" | "*" | "/" | "%" | "^" | "(") => {
            "`=` takes a plain value; compare with a formula by `==`, as in `expect z == x * y;`"
        }
        ("computes", ",") => "an oracle gives one result, so an interface `computes` only one",
        _ => return None,
    };
    Some(advice.to_owned())
}

fn hint(rules: &[Rule], previous: &str, found: &str) -> Option<String> {
    let advice: &str = match (previous, found) {
        (_, "=") if rules.contains(&Rule::WRITE) => "a step writes with `<-`, as in `step x <- 1;`",
        (_, "=") if rules.contains(&Rule::infix) => "compare with `==` or `is`",
        (_, "=") if rules.contains(&Rule::COLON) => "a variable needs a type, as in `var carry: 0..=1 = 0;`",
        (_, "<-") => "writing is part of a step, as in `step x <- 1;`",
        ("left" | "right", _) => "heads move in a step, as in `step right(x, y);`",
        (_, "&" | "|" | "!") => "the logical operators are `and`, `or` and `not`",
        (_, "#") | ("/", "*") => "a comment starts with `//`",
        (_, "<") if rules.contains(&Rule::OPEN_BRACKET) => "compile-time parameters go in square brackets",
        (_, "'") => "a symbol is one character in single quotes, such as `'#'`",
        ("for", _) => {
            "the loops are `while` and `loop`; `counter.times(n) { ... }` counts a number on a tape"
        }
        (_, "const") => "name a number with `let` in a procedure, or make it a compile-time parameter",
        (_, "..") => "a range includes both ends, as in `0..=3`",
        ("input" | "output" | "require" | "assume" | "example", _) if rules.contains(&Rule::EQUALS) => {
            "a machine's inputs, outputs, requirements and example come before its first statement"
        }
        _ if rules.contains(&Rule::name) && STATEMENT_WORDS[..12].contains(&found) => {
            return Some(format!("`{found}` is a keyword, so it cannot be a name"));
        }
        _ if rules.contains(&Rule::item) || rules.contains(&Rule::file) => {
            return Some(match closest(found, DECLARATION_WORDS) {
                Some(word) => format!("did you mean `{word}`?"),
                None => "a file holds `use`, `symbol`, `symbols`, `record`, `interface`, `proc`, `machine` and `test`"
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

/// The text of a keyword or punctuation mark that the syntax tree leaves out.
pub fn spelling(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::ASSERT => "assert",
        Rule::ASSUME => "assume",
        Rule::BLOCK => "block",
        Rule::COMPUTES => "computes",
        Rule::ELSE => "else",
        Rule::EXAMPLE => "example",
        Rule::EXPECT => "expect",
        Rule::GIVEN => "given",
        Rule::IF => "if",
        Rule::INPUT => "input",
        Rule::INTERFACE => "interface",
        Rule::IS => "is",
        Rule::LET => "let",
        Rule::LIST => "list",
        Rule::LOOP => "loop",
        Rule::MACHINE => "machine",
        Rule::MATCH => "match",
        Rule::OF => "of",
        Rule::ORACLE => "oracle",
        Rule::OUTPUT => "output",
        Rule::PROC => "proc",
        Rule::RECORD => "record",
        Rule::REQUIRE => "require",
        Rule::RETURN => "return",
        Rule::SCRATCH => "scratch",
        Rule::STEP => "step",
        Rule::SYMBOL => "symbol",
        Rule::SYMBOLS => "symbols",
        Rule::TEST => "test",
        Rule::USE => "use",
        Rule::VAR => "var",
        Rule::WHILE => "while",
        Rule::WITH => "with",
        Rule::WORD => "word",
        Rule::ARROW => "->",
        Rule::BAR => "|",
        Rule::CLOSE_BRACE => "}",
        Rule::CLOSE_BRACKET => "]",
        Rule::CLOSE_PAREN => ")",
        Rule::COLON => ":",
        Rule::COMMA => ",",
        Rule::DOT => ".",
        Rule::DOTS => "..",
        Rule::DOTS_EQUALS => "..=",
        Rule::EQUALS => "=",
        Rule::FAT_ARROW => "=>",
        Rule::OPEN_BRACE => "{",
        Rule::OPEN_BRACKET => "[",
        Rule::OPEN_PAREN => "(",
        Rule::SEMICOLON => ";",
        Rule::WRITE => "<-",
        _ => return None,
    })
}
