//! Mends layout that the site's parser takes and YAML 1.2 forbids. Every line keeps its number.

/// Lines are never pushed further right than this, so that a text cannot multiply in size.
const DEEPEST_INDENT: usize = 40;

/// YAML forbids tabs in indentation, but editors put them there. Eight spaces keep the order of
/// the lines' depths for any usual width of a tab.
pub fn without_indenting_tabs(text: &str) -> String {
    let mut result: String = String::with_capacity(text.len());
    for line in text.lines() {
        let rest: &str = line.trim_start_matches([' ', '\t']);
        let indentation: &str = &line[..line.len() - rest.len()];
        result.extend([&indentation.replace('\t', "        "), rest, "\n"]);
    }
    result
}

/// The text with a space before each comment that touches a bracket or a quote, and with the lines
/// inside brackets indented past the line that opened them. `None` if a bracket is never closed.
pub fn made_strict(text: &str) -> Option<String> {
    let mut scanner = Scanner::default();
    let mut opener_indent = 0;
    for line in text.lines() {
        let indent = line.len() - line.trim_start().len();
        if scanner.brackets == 0 {
            opener_indent = indent.min(DEEPEST_INDENT);
        } else if !line.trim().is_empty() {
            scanner.out += &" ".repeat((opener_indent + 1).saturating_sub(indent));
        }
        scanner.copy(line);
    }
    (scanner.brackets == 0).then_some(scanner.out)
}

#[derive(Default)]
struct Scanner {
    out: String,
    brackets: usize,
}

impl Scanner {
    fn copy(&mut self, line: &str) {
        let mut rest = line;
        // Within a bare word, quotes and `#` are ordinary characters.
        let mut is_in_word = false;
        while let Some(first) = rest.chars().next() {
            let mut length = first.len_utf8();
            match first {
                '#' if !is_in_word || self.out.ends_with(' ') => {
                    self.out.push(' ');
                    length = rest.len();
                }
                '\'' | '"' if !is_in_word => length = quoted_length(rest, first),
                '[' | '{' if !is_in_word => self.brackets += 1,
                ']' | '}' if self.brackets > 0 => (self.brackets, is_in_word) = (self.brackets - 1, false),
                ',' if self.brackets > 0 => is_in_word = false,
                ':' if rest[1..].starts_with([' ', '\t']) => is_in_word = false,
                ' ' | '\t' => {}
                _ => is_in_word = true,
            }
            self.out += &rest[..length];
            rest = &rest[length..];
        }
        self.out.push('\n');
    }
}

/// The bytes up to and including the closing quote, or else all of them.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        if character == quote {
            return at + 1;
        }
        if character == '\\' && quote == '"' {
            characters.next();
        }
    }
    text.len()
}
