//! Reads the public declarations of programs/std as they are written, for the tests of the library.

use std::fs;
use std::path::Path;

/// The words that open the clauses of a contract, in their order.
pub const CLAUSES: [&str; 3] = ["require", "computes", "cost"];

pub struct Module {
    pub name: String,
    pub doc: Vec<String>,
    pub declarations: Vec<Declaration>,
}

pub struct Declaration {
    /// Everything between `pub` and its contract, body or semicolon, on one line.
    pub signature: String,
    /// What follows each of [`CLAUSES`].
    pub clauses: [Option<String>; 3],
    pub doc: Vec<String>,
    /// The procedures of a record or an interface.
    pub members: Vec<Declaration>,
}

impl Module {
    /// Its declarations, each followed by its members.
    pub fn all(&self) -> impl Iterator<Item = &Declaration> {
        self.declarations.iter().flat_map(|declaration| [declaration].into_iter().chain(&declaration.members))
    }

    /// The procedures that have a body, under the names that a run gives them, such as `nat.add`.
    pub fn procedures(&self) -> Vec<(String, &Declaration)> {
        let short = self.name.rsplit('.').next().unwrap();
        let mut found = Vec::new();
        for declaration in &self.declarations {
            if declaration.is_a("proc") {
                let name = declaration.name();
                found.push((
                    if name == short { name.to_owned() } else { format!("{short}.{name}") },
                    declaration,
                ));
            } else if declaration.is_a("record") {
                let named = |member: &Declaration| format!("{}.{}", declaration.name(), member.name());
                found.extend(declaration.members.iter().map(|member| (named(member), member)));
            }
        }
        found
    }
}

impl Declaration {
    fn new(header: &str, doc: Vec<String>) -> Declaration {
        let mut signature = one_line(header).trim_start_matches("pub ").to_owned();
        let mut clauses = [None, None, None];
        for (clause, word) in clauses.iter_mut().zip(CLAUSES).rev() {
            if let Some((before, text)) = signature.clone().split_once(&format!(" {word} ")) {
                (signature, *clause) = (before.to_owned(), Some(text.to_owned()));
            }
        }
        Declaration { signature, clauses, doc, members: Vec::new() }
    }

    pub fn is_a(&self, keyword: &str) -> bool {
        self.signature.trim_start_matches("inline ").split(' ').next() == Some(keyword)
    }

    pub fn name(&self) -> &str {
        self.signature.trim_start_matches("inline ").split([' ', '[', '(']).nth(1).unwrap()
    }

    pub fn clause(&self, word: &str) -> Option<&str> {
        self.clauses[CLAUSES.iter().position(|&known| known == word).unwrap()].as_deref()
    }
}

pub fn library() -> Vec<Module> {
    modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("programs/std"), "std")
}

fn modules(folder: &Path, prefix: &str) -> Vec<Module> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = format!("{prefix}.{}", path.file_stem().unwrap().to_str().unwrap());
        if path.is_dir() {
            found.extend(modules(&path, &name));
        } else if path.extension().is_some_and(|extension| extension == "tm") {
            let text = fs::read_to_string(&path).unwrap();
            let doc = text.lines().filter_map(|line| line.strip_prefix("//!")).map(doc_line).collect();
            found.push(Module { name, doc, declarations: declarations(&mut text.as_str(), false) });
        }
    }
    found.sort_by(|a, b| a.name.cmp(&b.name));
    found
}

/// Reads the public declarations up to the brace that closes their block. In an interface all are.
pub fn declarations(rest: &mut &str, all_public: bool) -> Vec<Declaration> {
    let (mut found, mut header, mut doc) = (Vec::new(), String::new(), Vec::new());
    loop {
        match token(rest) {
            "{" if awaits_branch(&header) => header += "{",
            "}" if header.matches('{').count() > header.matches('}').count() => header += "}",
            "" | "}" => return found,
            end @ ("{" | ";") => {
                let mut next = Declaration::new(&header, doc.split_off(0));
                if end == "{" && next.is_a("proc") {
                    skip_body(rest);
                } else if end == "{" {
                    next.members = declarations(rest, next.is_a("interface"));
                }
                if all_public || header.trim_start().starts_with("pub ") {
                    found.push(next);
                }
                header.clear();
            }
            comment if comment.starts_with("//") => {
                doc.extend(comment.strip_prefix("///").filter(|_| header.trim().is_empty()).map(doc_line));
            }
            other => header += other,
        }
    }
}

/// Whether the next brace opens a branch of an `if` in a default or a formula.
fn awaits_branch(header: &str) -> bool {
    let words: Vec<&str> =
        header.split(|c: char| c.is_whitespace() || c == '(').filter(|word| !word.is_empty()).collect();
    let count = |wanted: &[&str]| words.windows(wanted.len()).filter(|&found| found == wanted).count();
    count(&["if"]) + count(&["else"]) - count(&["else", "if"]) > header.matches('{').count()
}

fn skip_body(rest: &mut &str) {
    loop {
        match token(rest) {
            "{" => skip_body(rest),
            "" | "}" => return,
            _ => {}
        }
    }
}

/// Takes a comment, a string, a quoted symbol, or else one character.
fn token<'a>(rest: &mut &'a str) -> &'a str {
    let after = |characters: usize| rest.chars().take(characters).map(char::len_utf8).sum();
    let length = match rest.as_bytes() {
        [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
        [b'"', ..] => rest[1..].find('"').unwrap() + 2,
        [b'\'', ..] => after(3),
        _ => after(1),
    };
    let token;
    (token, *rest) = rest.split_at(length);
    token
}

fn one_line(header: &str) -> String {
    let joined = header.split_whitespace().collect::<Vec<_>>().join(" ");
    let repairs = [("( ", "("), ("[ ", "["), (" )", ")"), (" ]", "]"), (",)", ")"), (",]", "]")];
    repairs.iter().fold(joined, |text, (from, to)| text.replace(from, to))
}

fn doc_line(comment: &str) -> String {
    comment.strip_prefix(' ').unwrap_or(comment).trim_end().to_owned()
}

/// Splits at the commas that are outside all brackets.
pub fn items(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_top_comma = |c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    };
    text.split(is_top_comma).map(str::trim).filter(|item| !item.is_empty()).collect()
}
