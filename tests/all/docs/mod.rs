//! Follows each page of the manual from top to bottom, in a folder that holds only programs/.
//!
//! - A block is saved as the file whose name ends the paragraph above it: "Save this as `a.tm`:".
//! - A `tm` block, named after its machine if not so, must be formatted, compile without warnings and
//!   pass its tests. A `tm,fragment` block is only for reading.
//! - A `diff` block changes the file that is named above it, or else the one saved last.
//! - In a `console` block, each `$ tmc ...` line is run, and must print what is shown below it, if
//!   anything is. `...` elides. It must exit with 0, unless it ends in a comment such as `# exits with 1`.
//!   It may end in `> FILE`, and `$ cat FILE` shows a file.
//! - With `<!-- slow -->` above a block, the arguments of its commands are only parsed.

mod page;

use std::io::Read;
use std::path::{Path, PathBuf};

use page::Block;

use crate::common::{Folder, files_below};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn every_example_in_the_manual_works() {
    let pages = pages();
    assert!(pages.iter().any(|page| page.ends_with("tutorial.md")));
    let failures: Vec<String> = std::thread::scope(|scope| {
        let readers: Vec<_> = pages.iter().map(|page| scope.spawn(|| follow(page))).collect();
        readers.into_iter().flat_map(|reader| reader.join().unwrap()).collect()
    });
    assert!(failures.is_empty(), "\n{}", failures.join("\n\n"));
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        // Code has brackets of its own, and stands between backticks.
        let prose: String = text.split('`').step_by(2).collect();
        let targets = prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for target in targets.filter(|target| !target.starts_with("https://")) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let found = file.exists() && (anchor.is_empty() || anchors(&file).contains(&anchor.to_owned()));
            assert!(found, "{} links to {target}", page.display());
        }
    }
}

/// As GitHub makes them from headings.
fn anchors(page: &Path) -> Vec<String> {
    let text = std::fs::read_to_string(page).unwrap().to_lowercase();
    let headings = text.lines().filter_map(|line| line.strip_prefix('#')?.split_once(' '));
    let is_dropped = |c: char| !c.is_alphanumeric() && !"-_".contains(c);
    headings.map(|(_, title)| title.replace(' ', "-").replace(is_dropped, "")).collect()
}

fn pages() -> Vec<PathBuf> {
    let mut pages = files_below(&Path::new(ROOT).join("docs"));
    pages.push(Path::new(ROOT).join("README.md"));
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages
}

fn follow(page: &Path) -> Vec<String> {
    let mut reader =
        Reader { folder: Folder::with_programs(), last_saved: String::new(), failures: Vec::new() };
    let mut failures = Vec::new();
    for block in page::blocks(&std::fs::read_to_string(page).unwrap()) {
        reader.block(&block);
        let place = format!("{}:{}", page.strip_prefix(ROOT).unwrap().display(), block.line);
        failures.extend(reader.failures.drain(..).map(|failure| format!("{place}: {failure}")));
    }
    failures
}

struct Reader {
    folder: Folder,
    last_saved: String,
    failures: Vec<String>,
}

impl Reader {
    fn block(&mut self, block: &Block) {
        match (block.language.as_str(), block.named_file()) {
            ("console", _) => {
                for (command, shown) in block.commands() {
                    self.command(&command, &shown, block.lead.contains("<!-- slow"));
                }
            }
            ("tm", name) => self.program(name, &block.text),
            ("diff", name) => self.change(name.unwrap_or(&self.last_saved.clone()), block.sides()),
            ("tm,fragment" | "sh" | "bash", _) | (_, None) => {}
            (_, Some(name)) => self.save(name, &block.text),
        }
    }

    fn save(&mut self, name: &str, text: &str) {
        self.folder.write(name, text);
        self.last_saved = name.to_owned();
    }

    fn program(&mut self, name: Option<&str>, text: &str) {
        let machine = text.lines().find_map(|line| line.strip_prefix("machine ")?.split([' ', '[']).next());
        let name = name.map_or_else(|| format!("{}.tm", machine.unwrap_or("module")), String::from);
        self.save(&name, text);
        let has_tests = text.lines().any(|line| line.starts_with("test \""));
        for command in ["fmt --check", "check"].into_iter().chain(has_tests.then_some("test")) {
            let ran = self.folder.tmc(&format!("{command} {name}"));
            if ran.status != 0 || ran.stderr.contains("warning") {
                self.failures.push(format!("tmc {command} {name}\n{}{}", ran.stdout, ran.stderr));
            }
        }
    }

    fn change(&mut self, name: &str, [before, after]: [String; 2]) {
        let text = self.folder.read(name);
        if text.matches(&before).count() != 1 {
            self.failures.push(format!("{name} does not have these lines exactly once:\n{before}"));
        }
        self.save(name, &text.replace(&before, &after));
    }

    fn command(&mut self, line: &str, shown: &[String], slow: bool) {
        let expected = line.rsplit_once("# exits with ").map_or(0, |(_, status)| status.parse().unwrap());
        let mut words = shlex::split(line).unwrap_or_else(|| panic!("a quote is left open in {line}"));
        let target = words.iter().position(|word| word == ">").map(|at| words.split_off(at).remove(1));
        let (status, output) = match words[0].as_str() {
            "tmc" if slow => {
                return self.failures.extend(tmc::cli::usage_error(&words).map(|it| format!("{line}\n{it}")));
            }
            "tmc" => self.tmc(&words[1..], target.as_deref()),
            "cat" if !slow => (0, self.folder.read(&words[1])),
            _ => return,
        };
        if status != expected || !shown.iter().all(String::is_empty) && !page::shows(shown, &output) {
            self.failures.push(format!("`{line}` exits with {status}, and prints:\n{output}"));
        }
    }

    /// The exit status, and both streams as a terminal would show them.
    fn tmc(&self, arguments: &[String], target: Option<&str>) -> (i32, String) {
        let (mut screen, writer) = std::io::pipe().unwrap();
        let mut command = self.folder.command("");
        command
            .args(arguments)
            .stdin(std::process::Stdio::null())
            .stderr(writer.try_clone().unwrap())
            .stdout(writer);
        if let Some(name) = target {
            command.stdout(std::fs::File::create(self.folder.path(name)).unwrap());
        }
        let mut child = command.spawn().unwrap();
        // It holds the pipe open.
        drop(command);
        let mut output = String::new();
        screen.read_to_string(&mut output).unwrap();
        (child.wait().unwrap().code().unwrap_or(-1), output)
    }
}

#[test]
fn a_wrong_example_is_caught() {
    for (page, caught) in [
        ("```console\n$ tmc run increment x=1\n...\n  x = 2\n...\n```", false),
        ("```console\n$ tmc run increment x=1\n...\n  x = 3\n...\n```", true),
        ("```console\n$ tmc run palindrome w=ab\n```", true),
        ("```console\n$ tmc run programs/palindrome.tm w=ab  # exits with 1\n```", false),
        ("<!-- slow -->\n```console\n$ tmc run no_such_program --max-steps 1e9\n```", false),
        ("<!-- slow -->\n```console\n$ tmc run multiply --max-steps many\n```", true),
        ("```tm\nuse std.word;\n```", true),
        (
            "As `a.tm`:\n\n```tm\nmachine m {}\n```\n```diff\n-machine m {}\n+x\n```\n```console\n$ tmc run a.tm\n```",
            true,
        ),
    ] {
        let mut reader = Reader { folder: Folder::new(), last_saved: String::new(), failures: Vec::new() };
        reader.folder.write("programs/palindrome.tm", include_str!("../../../programs/palindrome.tm"));
        page::blocks(page).iter().for_each(|block| reader.block(block));
        assert_eq!(!reader.failures.is_empty(), caught, "{page}\n{:?}", reader.failures);
    }
}
