//! Each tool's rules and quirks. The steps are counted by hand.

use super::*;

pub fn ran(text: &str, input: &str) -> String {
    summary(&import(text).machine, input)
}

pub fn warnings(text: &str) -> Vec<String> {
    import(text).warnings.into_iter().map(|warning| warning.title).collect()
}

/// A one-tape JFLAP file. A transition is `from to read write move`, with `.` for the blank.
/// State 0 is initial and state 9 is final.
pub fn jflap(transitions: &[&str]) -> String {
    let transition = |text: &&str| {
        let names = ["from", "to", "read", "write", "move"].into_iter().zip(text.split(' '));
        let parts: String =
            names.map(|(name, part)| format!("<{name}>{}</{name}>", part.replace('.', ""))).collect();
        format!("<transition>{parts}</transition>\n")
    };
    let states = "<state id='0'><initial/></state><state id='1'/><state id='9'><final/></state>";
    format!(
        "<structure><type>turing</type>{states}\n{}</structure>",
        transitions.iter().map(transition).collect::<String>()
    )
}

#[test]
fn formats_are_told_from_their_content() {
    let texts = [BEAVER, MORPHETT, YAML, SIMULATOR, JFLAP];
    assert_eq!(texts.map(formats::detect), FOREIGN.map(Some));
    assert_eq!(formats::detect(JSON), Some(Format::Json));
    for source in [
        "",
        "/// table: x\nmachine m {\n  init: 1 2 3 4\n}",
        "// a 1 1 r b\nproc f(x) { }",
        "machin m {\n if a < b {\n}",
        "hello",
    ] {
        assert_eq!(formats::detect(source), None, "{source}");
    }
}

#[test]
fn every_spelling_of_a_busy_beaver() {
    for text in [
        BEAVER,
        "1RB1LB_1LA1RZ Halt 6 4",
        "1RB 1LB  1LA 1RZ | 4 6",
        "1RB\t1LB\t\t1LA\t1RZ",
        "1RB 1LB; 1LA 1RZ",
        "1RB1LB1LA1RZ",
        "1RB1LB_1LA1RZ ... and so on",
        "17 6 1RB 1LB  1LA 1RZ",
        "id,machine,steps\n\"bb2\",\"1RB1LB_1LA1RZ\",6",
        "https://example.org/1RB1LB_1LA1RZ&status=halt",
        "# the champion\n1RB1LB_1LA1RZ\n1RB1LB_1LA0RZ",
    ] {
        assert_eq!(ran(text, ""), "halted Z 6 1111@-2/0", "{text}");
    }
    for text in ["1RB1LB_1LA---", "1RB1LB_1LA...", "1RB1LB_1LA0L-", "1RB 1LB  1LA ..."] {
        assert_eq!(ran(text, ""), "stuck B 6 1111@-2/-1", "{text}");
    }
    assert_eq!(ran("1LB 1RZ  0RC 1RZ  1RZ 1RD  ... 0LA", ""), "stuck D 4 1@0/1");
    // None of these may end early, at what looks like a remark.
    for text in ["1LB 1RZ  0RA 1RB  ??? 1RZ", "1RB 1LB | 1LA 1RZ", "1RB,1LB,1LA,1RZ", "1XB 1LB  1LA 1RZ"] {
        assert!(try_read(text, None).err().unwrap().to_string().contains("is not a cell"), "{text}");
    }
    // With eight rows, H is a state like any other.
    assert_eq!(ran(&format!("1RH---{}_1RZ---", "_------".repeat(6)), ""), "halted Z 2 11@0/2");
}

#[test]
fn morphett() {
    assert_eq!(ran(MORPHETT, "1011"), "halted halt 8 1100@0/0");
    assert_eq!(import(MORPHETT).machine.signature.example, [("input".to_owned(), "\"1011\"".to_owned())]);
    // `*` passes a symbol that no rule names. Finding no rule is a step into `halt`.
    assert_eq!(ran(MORPHETT, "x1"), "stuck halt 5 x0@0/0");
    let priority = "* * 4 r HALTED\n* a 3 r *\n* b 3 r *\n1 * 2 r 0\n0 b 1 r 1\nHALTED * x r 0";
    assert_eq!(ran(priority, "abac"), "halted HALTED 4 3124@0/4");
    let twice = "0 a 1 r halt\n-----\n0 a 2 r halt";
    assert_eq!(ran(twice, "a"), "halted halt 1 2@0/1");
    assert!(warnings(twice)[0].contains("not a rule") && warnings(twice)[1].contains("lines 1 and 3"));
    assert_eq!(ran("go _ 1 * halt", ""), "halted halt 1 1@0/0");
    for remark in ["# a = 1, b = 2 here", "// 0 a y r halt", "% x y", "Here a is x and b is y"] {
        assert_eq!(ran(&format!("0 a x r halt\n{remark}"), "a"), "halted halt 1 x@0/1", "{remark}");
    }
    assert_eq!(
        [ran("0 = + l halt", "="), ran("0 = + * halt", "=")],
        ["halted halt 1 +@0/-1", "halted halt 1 +@0/0"]
    );
}

#[test]
fn turingmachine_io() {
    assert_eq!(ran(YAML, "1011"), "halted done 8 1100@0/0");
    assert_eq!(ran(YAML, "1x"), "stuck right 1 1x@0/1");
    let indented: String = YAML.lines().map(|line| format!("  {line}\n")).collect();
    let quoted = serde_json::to_string(&YAML.replace('\n', "\r\n")).unwrap();
    for source in [format!("|\n{indented}"), format!("|-\n{indented}"), quoted] {
        let document = format!("name: plus one\nsource code: {source}\npositions:\n  right: {{x: 1, y: 2}}");
        assert_eq!(ran(&document, "11"), "halted done 6 100@-1/-2");
        assert_eq!(import(&document).machine.name, "plus one");
    }
    let example =
        |input: &str| import(&YAML.replace("1011", input)).machine.signature.example.pop().map(|pair| pair.1);
    assert_eq!(
        [example("0110"), example("0"), example("")],
        [Some("\"0110\"".into()), Some("\"0\"".into()), None]
    );
    assert_eq!([example("null"), example("~"), example("'null'")], [None, None, Some("\"null\"".into())]);
    let is_warned =
        |input: &str| warnings(&YAML.replace("1011", input)).iter().any(|title| title.contains("change it"));
    assert_eq!(["0110", "0", "1_0", "0b11", "0x1f", "+1", "1:01", "1.10", "False"].map(is_warned), [true; 9]);
    assert_eq!(["110", "'1_0'", "-1", "1.5", "1+1", "0b2", "_1"].map(is_warned), [false; 7]);
}

#[test]
fn yaml_that_only_the_site_takes() {
    let head = "blank: _\nstart state: s\ntable:\n  s:\n";
    for rest in [
        "    '#': {write: b, R: t}# ends [here\n  t:",
        "    ['#', \"]\"]: {write: b,\n  R: t\n}\n  t:",
        "    '#':\n      write: 'b'#it's\n      R: t\n  t:",
        "    '#': {write: b, R: t}\n  t: []",
    ] {
        assert_eq!(ran(&format!("{head}{rest}"), "#"), "halted t 1 b@0/1", "{rest}");
    }
}

#[test]
fn keys_of_turingmachine_io() {
    let with = |rules: &str| format!("blank: _\nstart state: s\ntable:\n  s: {rules}\n  t:");
    assert_eq!(ran(&with("{'a,b': R, [c, ',', ~]: R, _: {L: t}}"), "ab,c~"), "halted t 6 ab,c~@0/4");
    assert_eq!(ran(&with("{',': {L: t}}"), ","), "halted t 1 ,@0/-1");
    // A lone digit loses to a list wherever it stands; a letter does not.
    assert_eq!(ran(&with("{[0, 1]: {R: t}, 1: {L: t}}"), "1"), "halted t 1 1@0/1");
    assert_eq!(ran(&with("{[a, b]: {R: t}, b: {L: t}}"), "b"), "halted t 1 b@0/-1");
    let merged = format!("common: &c {{a: R, b: R}}\n{}", with("{<<: *c, b: {L: t}}"));
    assert_eq!(ran(&merged, "ab"), "halted t 2 ab@0/0");
}

#[test]
fn turingmachinesimulator() {
    assert_eq!(ran(SIMULATOR, "ab"), "halted done 3 ab@0/2 ab@0/1");
    assert_eq!(ran(SIMULATOR, "a*"), "rejected copy 1 a*@0/1 a@0/1");
    // An accepting state runs on while it has a rule. A repeated rule is harmless.
    let even =
        "even,1\nodd,1,r\nodd, 1\neven, 1, >\nodd,1\neven,1,>\nINIT: odd\nInit : even // here\naccept: even";
    assert_eq!([ran(even, "11"), ran(even, "111")], ["halted even 2 11@0/2", "rejected odd 3 111@0/3"]);
    assert_eq!(warnings(even), ["turingmachinesimulator.com misreads this comment"]);
}

#[test]
fn jflap_tapes_and_blocks() {
    assert_eq!(ran(JFLAP, "ab"), "halted done 3 ab@0/2 ab@0/1");
    assert_eq!(ran(JFLAP, "a_"), "rejected copy 1 a_@0/1 a@0/1");
    assert_eq!(ran(BLOCKS, "11+1"), "halted joined 5 1111@0/4");
    assert_eq!(ran(BLOCKS, "1+1+"), "rejected over 3 111+@0/3");
    // A final state accepts at once, though it has a transition.
    assert_eq!(ran(&jflap(&["0 9 a b R", "9 0 a b R"]), "aa"), "halted q9 1 ba@0/1");
}

#[test]
fn jflap_patterns() {
    assert_eq!(ran(&jflap(&["0 0 !x ~ R", "0 9 x y S"]), "a€x"), "halted q9 3 a€y@0/2");
    assert_eq!(ran(&jflap(&["0 0 ! - R"]), "az"), "rejected q0 2 --@0/2");
    let swap = jflap(&["0 1 a,b}w . R", "1 9 ~ w S"]);
    assert_eq!([ran(&swap, "ba"), ran(&swap, "c")], ["halted q9 2 b@1/1", "rejected q0 0 c@0/0"]);
    let otherwise = jflap(&["0 9 a 1 S", "0 0 ~ 2 R"]);
    assert_eq!(ran(&otherwise, "ba"), "halted q9 2 21@0/1");
    assert!(warnings(&otherwise)[0].contains("applies first"));
}

#[test]
fn jflap_reads_odd_patterns_as_its_engine_does() {
    let fallback = jflap(&["0 9 !x 1 S", "0 9 y 2 S"]);
    assert_eq!([ran(&fallback, "y"), ran(&fallback, "z")], ["halted q9 1 2@0/0", "halted q9 1 1@0/0"]);
    for text in [fallback, jflap(&["0 9 !x 1 S", "0 9 y 2 S", "0 9 x 3 S"])] {
        assert!(warnings(&text)[0].contains("this `!` overlaps"), "{text}");
    }
    assert!(warnings(&jflap(&["0 9 !x 1 S", "0 9 x 2 S"])).is_empty());

    let list = jflap(&["0 9 !x,y 1 S"]);
    assert_eq!([ran(&list, "y"), ran(&list, "x")], ["halted q9 1 1@0/0", "rejected q0 0 x@0/0"]);
    assert!(warnings(&list)[0].contains("`x,y` is read as `x`"));

    let two_tapes = JFLAP.replace("<read tape=\"1\">b<", "<read tape=\"1\">!b<");
    assert_eq!(ran(&two_tapes, "a!"), "halted done 3 ab@0/2 ab@0/1");
    assert!(warnings(&two_tapes)[0].contains("`!b` is read as `!`"));

    let shift = jflap(&["0 9 $ ! S", "0 1 ~}v . R", "1 9 ~ v S"]);
    assert_eq!([ran(&shift, "Qr"), ran(&shift, "$")], ["halted q9 2 Q@1/1", "halted q9 1 !@0/0"]);

    let of_block = JFLAP.replacen("<transition>", "<transition block='true'>", 1);
    assert!(warnings(&of_block)[0].contains("every tape but the first"));
}

#[test]
fn a_damaged_jflap_block_matters_only_if_it_is_entered() {
    let with =
        |block: &str| jflap(&["0 9 a b R", "0 1 c c R", "1 9 . . S"]).replace("<state id='1'/>", block);
    let bodiless = with("<block id='1'><tag>gone</tag></block>");
    assert_eq!(ran(&bodiless, "c"), "halted q9 2 c@0/1");
    assert!(warnings(&bodiless)[0].contains("lacks the body"));
    let startless = with("<block id='1'><tag>draft</tag></block><draft><state id='0'/></draft>");
    assert_eq!([ran(&startless, "a"), ran(&startless, "c")], ["halted q9 1 b@0/1", "stuck q1 1 c@0/1"]);

    let eight = "<?xml version='1.0'?><structure type='turing'><structure type='state_set'/></structure>";
    assert!(try_read(eight, None).err().unwrap().to_string().contains("layout of JFLAP 8"));
}

#[test]
fn overlapping_jflap_rules_run_until_there_is_a_real_choice() {
    // The transitions, an input that meets the choice after one step, and one that accepts in two.
    for (rules, choice, fine) in [
        (["1 0 a a R", "1 9 a a R", "1 9 b b R"], "a", "b"),
        (["1 9 ~ ~ R", "1 0 a a R", "9 9 a a R"], "a", "b"),
        (["1 9 !a ~ R", "1 0 !b ~ R", "9 9 a a R"], "c", "b"),
        (["1 9 a,b}w ~ R", "1 0 b b R", "9 9 a a R"], "b", "a"),
        (["1 9 b b R", "1 0 ~ ~ R", "1 1 ~ ~ R"], "c", "b"),
    ] {
        let text = jflap(&[&["0 1 s s R"], &rules[..]].concat());
        assert_eq!(ran(&text, &format!("s{choice}")), format!("stuck q1 1 s{choice}@0/1"), "{text}");
        assert_eq!(ran(&text, &format!("s{fine}")), format!("halted q9 2 s{fine}@0/2"), "{text}");
        assert!(warnings(&text).iter().any(|title| title.contains("nondeterministic")));
    }
    // A missing rule still rejects, and two rules that do the same are no choice.
    assert_eq!(ran(&jflap(&["0 0 a a R", "0 9 a a R"]), "b"), "rejected q0 0 b@0/0");
    assert_eq!(ran(&jflap(&["0 9 ~ ~ R", "0 9 a a R"]), "a"), "halted q9 1 a@0/1");
    // On two tapes, the wildcard keeps all that it does not share.
    let wide = JFLAP.replace("<read tape=\"1\">a<", "<read tape=\"1\">~<");
    assert_eq!(ran(&wide, "xb"), "stuck copy 1 xb@0/1 a@0/1");
}

#[test]
fn saving_a_file_another_way_changes_nothing() {
    let changes: [fn(&str) -> String; 7] = [
        |text| format!("\u{feff}{text}"),
        |text| text.replace('\n', "\r\n"),
        |text| text.replace('\n', " \t\n"),
        |text| text.replace('\n', "\n\n"),
        |text| format!("\n\n{}", text.trim_end()),
        |text| text.replace("\n    ", "\n\t\t").replace("\n  ", "\n\t").replace(" l ", "\tl\t"),
        |text| text.replace("carry", "übertrag→").replace("copy", "копия"),
    ];
    for (text, input) in
        [(BEAVER, ""), (MORPHETT, "11"), (YAML, "11"), (SIMULATOR, "ab"), (JFLAP, "ab"), (BLOCKS, "+")]
    {
        for change in changes {
            assert_eq!(ran(&change(text), input), ran(text, input), "{}", change(text));
        }
    }
    assert_eq!(ran("0 é ж r 0\n0 _ 😀 * halt", "éé"), "halted halt 3 жж😀@0/2");
}
