//! Tells the format of a text from its content. A damaged file should still be recognised, so that
//! its own reader can say what is wrong with it.

use super::format::Format;
use super::read::bbchallenge::after_columns;

/// `None` for a text that is in no machine format, such as a program's source.
pub fn detect(text: &str) -> Option<Format> {
    let text: &str = text.trim_start_matches('\u{feff}').trim_start();
    let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty());
    let code = || lines().filter(|line| !line.starts_with("//") && !line.starts_with([';', '#']));
    let has_key = |key: &str| code().any(|line| starts_with_key(line, key) && !is_morphett_rule(line));

    if text.starts_with('<') && text.contains("<structure") || text.starts_with("<?xml") {
        Some(Format::Jflap)
    } else if text.starts_with('{') && !is_flow_yaml(text) {
        Some(Format::Json)
    } else if code().next().is_some_and(is_source) {
        None
    } else if text.contains("\"tmc-machine\"") {
        Some(Format::Json)
    } else if text.starts_with('{') || ["source code", "start state", "table"].into_iter().any(has_key) {
        Some(Format::TuringMachineIo)
    } else if has_key("init") || has_key("accept") {
        Some(Format::TuringMachineSimulator)
    } else if code().next().is_some_and(is_bbchallenge) {
        Some(Format::Bbchallenge)
    } else if code().any(is_morphett_rule) {
        Some(Format::Morphett)
    } else if code().take(2).any(|line| after_columns(line).is_some()) {
        Some(Format::Bbchallenge)
    } else {
        None
    }
}

fn starts_with_key(line: &str, key: &str) -> bool {
    line.split_once(':')
        .is_some_and(|(name, _)| name.trim().trim_matches(['"', '\'']).eq_ignore_ascii_case(key))
}

fn is_flow_yaml(text: &str) -> bool {
    !text.contains("\"tmc-machine\"") && (text.contains("start state") || text.contains("source code"))
}

/// Whether a line starts a declaration of the language.
fn is_source(line: &str) -> bool {
    let keywords: [&str; 10] =
        ["use", "pub", "symbol", "symbols", "record", "interface", "inline", "proc", "machine", "test"];
    line.split_once([' ', '\t']).is_some_and(|(word, _)| keywords.contains(&word)) && !is_morphett_rule(line)
}

fn is_bbchallenge(line: &str) -> bool {
    match line.as_bytes() {
        [b'0'..=b'9', b'A'..=b'Z', b'A'..=b'Z', ..] | [b'-', b'-', b'-', ..] => {
            !is_morphett_rule(line) && (line.len() <= 6 || line.bytes().any(|byte| byte.is_ascii_digit()))
                || line.contains("-_-")
        }
        _ => false,
    }
}

/// Whether a line has a state, two symbols and more. A wrong direction is for the reader to report.
fn is_morphett_rule(line: &str) -> bool {
    let fields: Vec<&str> = line.split(';').next().unwrap_or("").split_whitespace().take(7).collect();
    let single = |field: &str| field.chars().count() == 1;
    match fields[..] {
        // Such as `if a < b {` in a program.
        [.., "{"] => false,
        [_, read, write, direction, _] | [_, read, write, direction, _, "!"] => {
            let is_assignment = read == "=" && (line.ends_with(';') || !"lrLR*".contains(direction));
            single(read) && single(write) && single(direction) && direction != "=" && !is_assignment
        }
        [_, read, write, "l" | "r" | "L" | "R"] => single(read) && single(write),
        _ => false,
    }
}
