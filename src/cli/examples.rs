//! `tmc examples`.

use super::console;
use super::exit::Exit;
use crate::compile::library;
use crate::error::{Diagnostic, Result, closest};
use crate::source::SourceFile;
use crate::syntax;

const WIDTH: usize = 110;

const EXAMPLES: &str = "\
Examples:
  tmc examples
  tmc examples std.word
  tmc examples multiply > mine.tm";

/// Lists the bundled programs and library modules, or prints the source of one
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A program, such as `multiply`, or a module, such as `std.word`
    #[arg(value_name = "NAME")]
    name: Option<String>,
}

impl Args {
    pub(super) fn execute(self) -> Result<Exit> {
        match &self.name {
            Some(name) => console::print(find(name)?)?,
            None => console::print_styled(&listing()?)?,
        }
        Ok(Exit::Success)
    }
}

/// By its whole name, or else by an ending that only it has.
fn find(asked: &str) -> Result<&'static str> {
    let all: Vec<(String, &'static str)> = library::modules().collect();
    let name: String = library::dotted(asked.strip_prefix("programs/").unwrap_or(asked));
    let ending: String = format!(".{name}");
    let mut found: Vec<&(String, &'static str)> = all.iter().filter(|(known, _)| *known == name).collect();
    if found.is_empty() {
        found.extend(all.iter().filter(|(known, _)| known.ends_with(&ending)));
    }
    let mut near: Vec<&str> = match found[..] {
        [(_, text)] => return Ok(text),
        _ => found.iter().map(|(known, _)| known.as_str()).collect(),
    };
    if near.is_empty() {
        near.extend(closest(&name, all.iter().map(|(known, _)| known.as_str())));
    }
    let hint: String = match near[..] {
        [] => "`tmc examples` lists them".to_owned(),
        _ => format!("did you mean `{}`?", near.join("` or `")),
    };
    Err(Diagnostic::error(format!("there is no bundled program or module `{asked}`")).hint(hint).into())
}

fn listing() -> Result<String> {
    let all: Vec<(String, &'static str)> = library::modules().collect();
    let column: usize = all.iter().map(|(name, _)| name.len()).max().unwrap_or(0) + 4;
    let (mut programs, mut modules): (String, String) = (String::new(), String::new());
    for (name, text) in &all {
        let list: &mut String = if name.contains('.') { &mut modules } else { &mut programs };
        let mut line: String = format!("{:column$}", format!("  {name}"));
        for word in summary(name, text)?.split_whitespace() {
            if line.chars().count() + word.chars().count() > WIDTH {
                list.extend([line.trim_end(), "\n"]);
                line = " ".repeat(column);
            }
            line.extend([word, " "]);
        }
        list.extend([line.trim_end(), "\n"]);
    }
    Ok(format!(
        "{}\n{programs}\n{}\n{modules}\n`tmc examples NAME` prints the source of any of them.\n",
        console::bold("Programs, for `tmc run NAME`:"),
        console::bold("Library modules, for `use NAME;`:"),
    ))
}

/// The first sentence of the machine's doc comment, or else of the module's.
fn summary(name: &str, text: &str) -> Result<String> {
    let paragraph: String = match syntax::parse(&SourceFile::new(name, text))?.machine() {
        Some(machine) => machine.summary.clone(),
        None => text.lines().map_while(|line| line.strip_prefix("//! ")).collect::<Vec<&str>>().join(" "),
    };
    let paragraph: String = paragraph.replace('\n', " ");
    Ok(paragraph.split_inclusive(". ").next().unwrap_or_default().to_owned())
}
