//! Keeps docs/library.md true to the doc comments of programs/std, and those comments complete.

use std::fs;
use std::path::Path;

/// The page is written by hand down to this line.
const MARK: &str = "<!-- The rest is generated. Rewrite it with `TMC_BLESS=1 cargo test library_page`. -->\n";

struct Module {
    name: String,
    doc: Vec<String>,
    declarations: Vec<Declaration>,
}

struct Declaration {
    /// Everything before its body or semicolon, on one line.
    header: String,
    doc: Vec<String>,
    /// The procedures of a record or an interface.
    members: Vec<Declaration>,
}

impl Declaration {
    fn is_public(&self) -> bool {
        self.header.starts_with("pub ")
    }

    fn signature(&self) -> &str {
        self.header.trim_start_matches("pub ")
    }

    fn is_a(&self, keyword: &str) -> bool {
        self.signature().trim_start_matches("inline ").split(' ').next() == Some(keyword)
    }

    /// The lines before `Cost:`, and the rest.
    fn contract_and_cost(&self) -> (&[String], &[String]) {
        self.doc
            .split_at(self.doc.iter().position(|line| line.starts_with("Cost:")).unwrap_or(self.doc.len()))
    }
}

/// Reads the public declarations up to the brace that closes their block. In an interface all are.
fn declarations(rest: &mut &str, all_public: bool) -> Vec<Declaration> {
    let (mut found, mut header, mut doc) = (Vec::new(), String::new(), Vec::new());
    loop {
        match token(rest) {
            // A default such as `[N: 1.. = if ... { 1 } else { 2 }]`.
            brace @ ("{" | "}")
                if header.replace("'['", "").matches('[').count() > header.matches(']').count() =>
            {
                header += brace;
            }
            "" | "}" => return found,
            end @ ("{" | ";") => {
                let mut next =
                    Declaration { header: one_line(&header), doc: doc.split_off(0), members: Vec::new() };
                if end == "{" {
                    next.members = declarations(rest, next.is_a("interface"));
                }
                found.extend((all_public || next.is_public()).then_some(next));
                header.clear();
            }
            comment if comment.starts_with("//") => {
                doc.extend(comment.strip_prefix("///").filter(|_| header.trim().is_empty()).map(doc_line));
            }
            other => header += other,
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

fn library() -> Vec<Module> {
    modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("programs/std"), "std")
}

/// Escapes what Markdown would take for emphasis, a tag or a list, as in `T*` or a line that starts `- 1`.
fn prose(lines: &[String]) -> String {
    let text: Vec<char> = lines.join("\n").chars().collect();
    let (mut escaped, mut in_code) = (String::new(), false);
    for (i, &c) in text.iter().enumerate() {
        let (before, after) =
            (if i == 0 { '\n' } else { text[i - 1] }, text.get(i + 1).copied().unwrap_or(' '));
        let is_markup = match c {
            '*' | '+' | '-' | '>' | '#' if before == '\n' => true,
            '*' => !after.is_whitespace(),
            '_' => !before.is_alphanumeric(),
            '<' => !after.is_whitespace() && after != '=',
            _ => false,
        };
        in_code ^= c == '`';
        escaped.extend((is_markup && !in_code).then_some('\\').into_iter().chain([c]));
    }
    escaped
}

fn entry(declaration: &Declaration, indent: &str) -> String {
    let (contract, cost) = declaration.contract_and_cost();
    let cost = prose(cost).replacen("Cost:", "**Cost:**", 1);
    let parts = [format!("`{}`", declaration.signature()), prose(contract), cost];
    let parts: Vec<&str> = parts.iter().map(|part| part.trim()).filter(|part| !part.is_empty()).collect();
    let inner = format!("{indent}  ");
    let text =
        parts.join("\\\n").replace('\n', &format!("\n{inner}")).replace(&format!("\n{inner}\n"), "\n\n");
    let members: String = declaration.members.iter().map(|member| entry(member, &inner)).collect();
    format!("\n{indent}- {text}\n{members}")
}

fn reference(library: &[Module]) -> String {
    let mut page = String::from("\n| Module | What it holds |\n|---|---|\n");
    for Module { name, doc, .. } in library {
        let summary =
            prose(doc.split(String::is_empty).next().unwrap()).replace('\n', " ").replace('|', "\\|");
        page += &format!("| [`{name}`](#{}) | {summary} |\n", name.replace('.', ""));
    }
    for Module { name, doc, declarations } in library {
        page += &format!("\n## {name}\n\n{}\n", prose(doc));
        page.extend(declarations.iter().map(|declaration| entry(declaration, "")));
    }
    page
}

#[test]
fn the_page_agrees_with_the_doc_comments() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/library.md");
    let page = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let (introduction, written) = page.split_once(MARK).expect("the page has lost its mark");
    let wanted = reference(&library());
    if std::env::var_os("TMC_BLESS").is_some() {
        return fs::write(&path, format!("{introduction}{MARK}{wanted}")).unwrap();
    }
    let first_change = wanted.lines().zip(written.lines()).find(|(wanted, written)| wanted != written);
    assert!(
        wanted == written,
        "docs/library.md is out of date: run `TMC_BLESS=1 cargo test library_page`\n{first_change:#?}"
    );
}

#[test]
fn everything_public_has_a_contract_and_every_procedure_a_cost() {
    let mut faults = Vec::new();
    for Module { name, doc, declarations } in library() {
        faults.extend(doc.is_empty().then(|| format!("{name} has no `//!` comment")));
        let members = declarations.iter().flat_map(|declaration| &declaration.members);
        for declaration in declarations.iter().chain(members).filter(|declaration| declaration.is_public()) {
            let (contract, cost) = declaration.contract_and_cost();
            let lacks = |what: &str| format!("{name}: `{}` has no {what}", declaration.header);
            faults.extend(contract.concat().is_empty().then(|| lacks("`///` contract")));
            let is_free = declaration.is_a("proc") && cost.concat().len() <= "Cost:".len();
            faults.extend(is_free.then(|| lacks("`/// Cost: ...` line")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn layout_does_not_change_what_is_read() {
    let source = r#"
        use std.{nat, word};
        /// Private.
        proc hidden(x) { assert x is '}', "pub proc { ;"; } // }
        /// Ends.
        pub symbols ends = ';' | '{';
        /// A shape.
        pub interface I { /// Does.
            proc f(x); }
        /// A pair.
        pub record R[
            N: 1.., // Not `;`.
        ](
            x,
            y,
        ) is I
        {
            proc helper() { { } }
            /// Gives T*, and
            /// - 1.
            /// Cost: 0,
            /// or so.
            pub inline
            proc f(z) {}
        }"#;
    let page: String = declarations(&mut &*source, false).iter().map(|found| entry(found, "")).collect();
    let wanted = r"
- `symbols ends = ';' | '{'`\
  Ends.

- `interface I`\
  A shape.

  - `proc f(x)`\
    Does.

- `record R[N: 1..](x, y) is I`\
  A pair.

  - `inline proc f(z)`\
    Gives T\*, and
    \- 1.\
    **Cost:** 0,
    or so.
";
    assert_eq!(page, wanted);
}
