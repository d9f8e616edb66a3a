//! Keeps docs/library.md true to the declarations of programs/std, and those declarations complete.

use std::fs;
use std::path::Path;

use crate::declarations::{Declaration, Module, declarations, items, library};

/// The page is written by hand down to this line.
const MARK: &str =
    "<!-- The rest is generated. Rewrite it with `TMC_BLESS=1 cargo test --release library_page`. -->\n";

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
    let mut parts = vec![format!("`{}`", declaration.signature), prose(&declaration.doc)];
    for (label, clause) in ["Requires", "Computes", "Cost"].iter().zip(&declaration.clauses) {
        parts.extend(clause.as_ref().map(|clause| format!("**{label}:** `{}`", items(clause).join("`, `"))));
    }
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
fn the_page_agrees_with_the_declarations() {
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
        "docs/library.md is out of date: run `TMC_BLESS=1 cargo test --release library_page`\n{first_change:#?}"
    );
}

#[test]
fn everything_public_is_described_and_every_procedure_declares_a_cost() {
    let mut faults = Vec::new();
    for module in library() {
        let name = &module.name;
        faults.extend(module.doc.is_empty().then(|| format!("{name} has no `//!` comment")));
        for declaration in module.all() {
            let fault = |what: &str| format!("{name}: `{}` {what}", declaration.name());
            faults.extend(declaration.doc.is_empty().then(|| fault("has no `///` comment")));
            let is_unchecked = declaration.doc.iter().any(|line| line.starts_with("Cost:"));
            faults.extend(is_unchecked.then(|| fault("has its cost in a comment, where nothing checks it")));
        }
        let unbounded = module.procedures().into_iter().filter(|(_, found)| found.clause("cost").is_none());
        faults.extend(unbounded.map(|(procedure, _)| format!("{name}: `{procedure}` declares no `cost`")));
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
            pub inline
            proc f(z: nat)
                require z >= 1, min(x, z) > 0
                cost if N == 1 { 0 } else if N == 2 { 1 }
                    else { 2 }
            { if z is 0 { return; } }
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

  - `inline proc f(z: nat)`\
    Gives T\*, and
    \- 1.\
    **Requires:** `z >= 1`, `min(x, z) > 0`\
    **Cost:** `if N == 1 { 0 } else if N == 2 { 1 } else { 2 }`
";
    assert_eq!(page, wanted);
}
