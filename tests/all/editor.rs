//! The TextMate grammar keeps up with the parser's.

use std::collections::BTreeSet;

use serde_json::Value;

const PARSER: &str = include_str!("../../grammar/tm.pest");
const TEXTMATE: &str = include_str!("../../grammar/tm.tmLanguage.json");

/// Names that the compiler gives a meaning, though the parser does not.
const BUILT_IN: [&str; 10] =
    ["bit", "bits", "complex", "end", "inside", "int", "nat", "ruler", "self", "start"];

fn is_word(text: &str) -> bool {
    text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_lowercase())
}

#[test]
fn the_textmate_grammar_knows_exactly_the_keywords() {
    let rules = PARSER.lines().filter(|line| !line.starts_with("//"));
    let keywords: BTreeSet<&str> =
        rules.flat_map(|line| line.split('"').skip(1).step_by(2)).filter(|text| is_word(text)).collect();
    assert!(keywords.contains("step") && keywords.contains("moving"));

    let grammar: Value = serde_json::from_str(TEXTMATE).unwrap();
    let groups = grammar["repository"].as_object().unwrap();
    let included =
        grammar["patterns"].as_array().unwrap().iter().map(|rule| rule["include"].as_str().unwrap());
    assert!(included.eq(groups.keys().map(|name| format!("#{name}"))));

    // Each lists its words as `\b(one|two)`.
    let patterns = groups.values().flat_map(|group| group["patterns"].as_array().unwrap());
    let known: BTreeSet<&str> = patterns
        .filter_map(|pattern| pattern["match"].as_str().unwrap().split_once("\\b(")?.1.split_once(')'))
        .flat_map(|(words, _)| words.split('|'))
        .collect();
    assert_eq!(known, keywords.into_iter().chain(BUILT_IN).collect());
}
