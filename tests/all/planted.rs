//! Plants single mistakes in the library and the bundled programs, and counts how many of those that
//! break a test `tmc check` names without running anything.
//!
//! `cargo test --release --test all planted -- --ignored --nocapture` lists them. `TMC_SEED` chooses others.

use std::collections::BTreeMap;
use std::path::Path;

use fastrand::Rng;

use crate::common::Folder;

const MISTAKES: usize = 80;

/// By their names below `programs/`.
type Sources = BTreeMap<String, String>;

struct Mistake {
    file: String,
    /// Counted from 0, and what stands there instead.
    line: usize,
    text: String,
}

fn read(folder: &Path, prefix: &str, sources: &mut Sources) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = format!("{prefix}{}", path.file_name().unwrap().to_str().unwrap());
        match path.is_dir() {
            true => read(&path, &format!("{name}/"), sources),
            false => drop(sources.insert(name, std::fs::read_to_string(path).unwrap())),
        }
    }
}

/// The callee and the arguments of a call that is a whole line, if its arguments are all names.
fn call(line: &str) -> Option<(&str, Vec<&str>)> {
    let (callee, arguments) = line.trim().strip_suffix(");")?.split_once('(')?;
    let is_path =
        |text: &str| !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "_.".contains(c));
    let arguments: Vec<&str> = arguments.split(", ").collect();
    (is_path(callee.split('[').next()?) && arguments.iter().all(|name| is_path(name)))
        .then_some((callee, arguments))
}

/// Every rewind or clear dropped, and every call with two of its tapes swapped.
fn mistakes(sources: &Sources, rng: &mut Rng) -> [Vec<Mistake>; 2] {
    let [mut dropped, mut swapped] = [Vec::new(), Vec::new()];
    for (file, source) in sources {
        for (line, (callee, mut arguments)) in
            source.lines().enumerate().filter_map(|(at, text)| Some((at, call(text)?)))
        {
            if ["rewind", "rewind_with", "clear", "erase_back"].contains(&callee.trim_start_matches("word."))
            {
                dropped.push(Mistake { file: file.clone(), line, text: String::new() });
            }
            // A number in the place of a tape would be too easy.
            let is_name = |at: &usize| {
                !arguments[*at].starts_with(|c: char| c.is_ascii_digit())
                    && !["true", "false"].contains(&arguments[*at])
            };
            if let [first, second] = rng.choose_multiple((0..arguments.len()).filter(is_name), 2)[..] {
                arguments.swap(first, second);
                swapped.push(Mistake {
                    file: file.clone(),
                    line,
                    text: format!("{callee}({});", arguments.join(", ")),
                });
            }
        }
    }
    [dropped, swapped]
}

/// The commands that test a file: its own tests, or those of the programs that have it in their table, smallest first.
fn testers(folder: &Folder, sources: &Sources) -> BTreeMap<String, Vec<String>> {
    let programs = sources.keys().filter(|name| !name.contains('/')).map(String::clone);
    let multipliers = ["karatsuba[4]", "schonhage_strassen[4]", "harvey_van_der_hoeven[2,1]"];
    let mut tables = Vec::new();
    for program in programs {
        let choices = multipliers
            .iter()
            .filter(|_| program == "multiply.tm")
            .map(|choice| format!("--with M={choice}"));
        for flags in choices.chain([String::new()]) {
            tables.push((folder.tmc(&format!("build {program} {flags}")).ok().stdout, program.clone()));
        }
    }
    tables.sort_by_key(|(table, _)| table.len());
    let mut testers: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for (table, program) in &tables {
        for file in sources.keys().filter(|file| table.contains(&format!("\"{file}\""))) {
            let programs = testers.entry(file.clone()).or_default();
            programs.extend(Some(program.clone()).filter(|program| !programs.contains(program)));
        }
    }
    testers
}

#[test]
#[ignore = "it takes some minutes on a release build"]
fn check_names_half_of_the_planted_mistakes_that_break_a_test() {
    let mut sources = Sources::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("programs"), "", &mut sources);
    let folder = Folder::new();
    sources.iter().for_each(|(name, text)| folder.write(name, text));
    let testers = testers(&folder, &sources);

    let mut rng = Rng::with_seed(std::env::var("TMC_SEED").map_or(0, |seed| seed.parse().unwrap()));
    let chosen = mistakes(&sources, &mut rng).map(|kind| rng.choose_multiple(kind, MISTAKES / 2));
    let mut tally: BTreeMap<(&str, &str), usize> = BTreeMap::new();
    for Mistake { file, line, text } in chosen.into_iter().flatten() {
        let mut lines: Vec<&str> = sources[&file].lines().collect();
        let original = std::mem::replace(&mut lines[line], &text);
        folder.write(&file, lines.join("\n") + "\n");
        let checked = folder.tmc(&format!("check {file}"));
        // A name that is no longer used says nothing of what is wrong.
        let warns =
            checked.stderr.lines().any(|line| line.starts_with("warning") && !line.contains("never used"));
        let verdict = if checked.status != 0 {
            "error"
        } else if warns {
            "warning"
        } else {
            "missed"
        };
        let fails =
            |program: &String| folder.tmc(&format!("test {program} --cases 4 --max-steps 3e8")).status != 0;
        let breaks = testers.get(&file).is_some_and(|programs| programs.iter().take(4).any(fails));
        let effect = if breaks { "breaks a test" } else { "harmless" };
        println!("{verdict:8} {effect:14} {file}:{}  {}  {text}", line + 1, original.trim());
        *tally.entry((effect, verdict)).or_default() += 1;
        folder.write(&file, &sources[&file]);
    }
    println!("{tally:?}");
    let count = |verdict: &str| tally.get(&("breaks a test", verdict)).copied().unwrap_or(0);
    assert!(count("error") + count("warning") + count("missed") >= 50, "too few break a test");
    assert!(count("warning") >= count("missed"), "{tally:?}");
}
