//! Malformed, nondeterministic, huge and damaged files.

use super::reading::jflap;
use super::*;
use crate::error::{Error, ErrorKind};

fn refusal(text: &str) -> Error {
    try_read(text, None).err().unwrap_or_else(|| panic!("accepted: {text:.300}"))
}

#[test]
fn a_malformed_file_gets_its_line_and_cause() {
    let downloaded: String =
        YAML.replace("L: done", "L: dome").lines().map(|line| format!("  {line}\n")).collect();
    let texts = [
        "1RB1LB_1LA".to_owned(),
        "1RB1XB_1LA1RZ".to_owned(),
        "1RB 1LB  1LA 1R".to_owned(),
        "1RB2LB_1LA1RZ".to_owned(),
        MORPHETT.replace("1 0 l", "1 0 d"),
        MORPHETT.replace("1 0 l", "1 00 l"),
        MORPHETT.replace("1 0 l carry", "1 0 l"),
        YAML.replace("blank: ' '", "blank:"),
        YAML.replace("start state", "start"),
        YAML.replace("0, L}", "0}"),
        YAML.replace("write: 0", "wirte: 0"),
        YAML.replace(": finish", ": end"),
        YAML.replace("{L: carry}", "{L: carry"),
        format!("name: x\nsource code: |\n{downloaded}"),
        SIMULATOR.replace("copy,a,a,>,>", "copy,a,>,a,>"),
        SIMULATOR.replace("copy,b,_", "copy,b"),
        SIMULATOR.replace("done,_,_,-,<", ""),
        SIMULATOR.replace("init: copy", ""),
        JFLAP.replace("turing", "fa"),
        JFLAP.replace("<to>7", "<to>8"),
        JFLAP.replace("<initial/>", ""),
        JFLAP.replace(">S<", ">N<"),
        JFLAP.replace("<read tape=\"2\"/>", "<read tape=\"3\"/>"),
        JFLAP.replace("</transition>", "</transitio>"),
        BLOCKS.replace("<initial/><final/>", "<initial/><tag>pass.jff</tag>"),
    ];
    let messages = texts.map(|text| refusal(&text).to_string());
    insta::assert_snapshot!(messages.join("\n\n"));
}

#[test]
fn two_rules_for_one_case_are_refused_where_their_own_tool_refuses_them() {
    for (text, lines) in [
        (format!("{SIMULATOR}\ncopy,a,_\ndone,a,_,-,-"), "6 and 16"),
        (YAML.replace("  done:", "    1: R\n  done:"), "12 and 14"),
    ] {
        let message = refusal(&text).to_string();
        assert!(
            message.contains(&format!("nondeterministic: the rules on lines {lines} both apply")),
            "{message}"
        );
    }
}

fn letters(count: u32) -> impl Iterator<Item = char> {
    ('\u{400}'..).take(count as usize)
}

#[test]
fn what_expands_is_refused_at_a_limit() {
    let wildcards: String = letters(250).map(|c| format!("* {c} x r *\n")).collect();
    let states: String = (0..5000).map(|state| format!("{state} _ _ r {state}\n")).collect();
    let keys: String = letters(250).map(|c| format!("{c}: R, ")).collect();
    let aliases: String = (0..5000).map(|state| format!("  s{state}: *all\n")).collect();
    let block = |level: usize| {
        let tag = format!("<tag>b{}</tag>", level + 1);
        format!(
            "<block id='0'>{tag}<initial/></block><block id='1'>{tag}</block><transition><from>0</from><to>1</to></transition>"
        )
    };
    let nest = |depth: usize| {
        let bodies: String =
            (1..depth).map(|level| format!("<b{level}>{}</b{level}>", block(level))).collect();
        let last = format!("<b{depth}><state id='0'><initial/></state></b{depth}>");
        format!("<structure><type>turingbb</type>{}{bodies}{last}</structure>", block(0))
    };
    let stores: Vec<String> = letters(30).map(|c| format!("0 0 {c}}}{c} x R")).collect();
    for (text, cause) in [
        (format!("{wildcards}{states}"), "more than 1000000 states and rules"),
        (letters(256).map(|c| format!("0 {c} _ r 0\n")).collect(), "more than 256 symbols"),
        (format!("all: &all {{{keys}}}\nblank: _\nstart state: s0\ntable:\n{aliases}"), "more than 1000000"),
        (format!("table: {}", "[".repeat(100)), "nests deeper than 64"),
        (format!("table:\n{}", "- ".repeat(100_000)), "nests deeper than 64"),
        (JSON.replace("[2]", &format!("[{}2]", "{},".repeat(3_000_000))), "limit of 3000000 objects"),
        (format!("{YAML}#{}", " ".repeat(4 << 20)), "limit of 4 MiB"),
        (nest(40), "more than 1000000"),
        (nest(5000), "nest deeper than 64"),
        (jflap(&stores.iter().map(String::as_str).collect::<Vec<_>>()), "more than 1000000"),
    ] {
        let error = refusal(&text);
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn aliases_entities_and_deep_nesting_are_harmless() {
    let laughs: String =
        (1..20_000).map(|level| format!("a{level}: &a{level} [*a{0}, *a{0}]\n", level - 1)).collect();
    let unused = format!("a0: &a0 x\n{laughs}{YAML}");
    assert_eq!(import(&unused).machine.state_count(), 3);
    assert!(refusal(&unused.replace("[0, 1]:", "*a19999 :")).to_string().contains("a key must be a symbol"));
    assert!(refusal("table: &t {a: *t}").to_string().contains("something that holds it"));

    let entities = "<?xml version='1.0'?>\n<!DOCTYPE s [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]><structure>&b;</structure>";
    assert!(refusal(entities).to_string().contains("does not expand entities"));
    let deep = format!("{}{}<automaton>", "<a>".repeat(100_000), "</a>".repeat(100_000));
    assert_eq!(import(&JFLAP.replace("<automaton>", &deep)).machine.state_count(), 2);
    let deep = format!("\"other\":{}{},\"start\"", "[".repeat(100_000), "]".repeat(100_000));
    assert_eq!(import(&JSON.replace("\"start\"", &deep)).machine.state_count(), 5);
    let deep = "{\"kind\":\"list\",\"entry\":".repeat(100_000) + "0" + &"}".repeat(100_000);
    assert!(refusal(&JSON.replace("{\"kind\":\"nat\"}", &deep)).to_string().contains("recursion limit"));
}

fn damage(rng: &mut Rng, text: &str) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    let odd: Vec<char> = "0123456789_*,;:-!}~&#'\"<>[]{}/ \t\r\nLRZé😀\0".chars().collect();
    for _ in 0..rng.usize(1..4) {
        let (at, other) = (rng.usize(..characters.len()), rng.usize(..characters.len()));
        let end = characters.len().min(at + rng.usize(1..30));
        match rng.u8(..7) {
            0 if end - at < characters.len() => drop(characters.drain(at..end)),
            1 => drop(characters.splice(other..other, characters[at..end].to_vec())),
            2 => characters.swap(at, other),
            3 => characters.insert(at, odd[rng.usize(..odd.len())]),
            4 => characters[at] = odd[rng.usize(..odd.len())],
            5 if rng.u8(..4) == 0 => characters.truncate(at + 1),
            _ => {
                let digit = characters[at..].iter_mut().find(|c| c.is_ascii_digit());
                digit.into_iter().for_each(|digit| *digit = rng.digit(10));
            }
        }
    }
    characters.into_iter().collect()
}

/// A damaged file is refused with a place, or else is a machine that every later stage can take.
#[test]
fn random_damage_never_panics() {
    let patterns = jflap(&["0 1 a,b}w . R", "1 9 !a w S", "9 9 ~ ~ L", "0 0 b ~ R", "1 0 ~}v v R"]);
    let samples = [BEAVER, MORPHETT, YAML, SIMULATOR, JFLAP, BLOCKS, JSON, &patterns];
    let mut rng = Rng::with_seed(8);
    for sample in samples {
        let (mut read, mut refused) = (0, 0);
        for _ in 0..1500 {
            let text = damage(&mut rng, sample);
            formats::detect(&text);
            match try_read(&text, formats::detect(sample)) {
                Ok(Imported { machine, warnings, .. }) => {
                    assert!(warnings.iter().all(|warning| warning.render(false).contains(&warning.title)));
                    Machine::from_json(&machine.to_json()).unwrap_or_else(|error| panic!("{error}\n{text}"));
                    outcome(&machine, &[], 100);
                    formats::text::write(&machine);
                    formats::dot::write(&machine, None).unwrap();
                    crate::transform::to_one_tape(&machine).unwrap();
                    crate::transform::to_two_symbols(&machine).unwrap();
                    if let Ok(written) = formats::write(&machine, FOREIGN[read % 5], &[]) {
                        import(&written.text);
                    }
                    read += 1;
                }
                Err(error) => {
                    assert!(error.to_string().contains("m.txt:"), "{error}\n{text}");
                    refused += 1;
                }
            }
        }
        assert!(read > 10 && refused > 10, "{read} read and {refused} refused of {sample}");
    }
}
