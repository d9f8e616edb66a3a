//! The JSON machine file and the table as text.

use super::*;

#[test]
fn a_file_with_every_key_is_written_back_byte_for_byte() {
    assert_eq!(Machine::from_json(JSON).unwrap().to_json(), JSON.replace('\r', ""));
}

#[test]
fn the_keys_of_the_table_are_enough() {
    let bare = r#"{"format": "tmc-machine", "version": 1, "alphabet": ["_", "0", "1"], "tapes": ["x"],
        "inputs": [{"name": "x", "tape": 0}], "outputs": [{"name": "x", "tape": 0}], "start": 0, "other": [1],
        "states": [
          {"name": "carry", "reads": [0], "rules": [
            {"read": ["1"], "write": [[0, "0"]], "move": [[0, "R"]], "next": 0},
            {"read": [null], "write": [[0, "1"]], "move": [], "next": 1}]},
          {"name": "done", "halt": "accept"}]}"#;
    let machine = import(bare).machine;
    assert_eq!(machine.signature.inputs[0].kind, Type::Word(None));
    assert_eq!(summary(&machine, "110"), "halted done 3 001@0/2");
}

#[test]
fn random_and_imported_machines_come_back_whole() {
    let mut rng = Rng::with_seed(1);
    let random = (0..200).map(|round| random_machine(&mut rng, 1 + round % 4, true));
    for mut machine in
        random.chain([BEAVER, MORPHETT, YAML, SIMULATOR, JFLAP, BLOCKS].map(|text| import(text).machine))
    {
        machine.places.files.iter_mut().for_each(|file| file.source = None);
        assert_eq!(Machine::from_json(&machine.to_json()).unwrap(), machine);
    }
}

#[test]
fn a_fault_is_named_with_its_line_and_path() {
    // What to replace, with what, and the line, the path and the cause to expect.
    let cases = [
        ("\"version\":1", "\"version\":2", 2, "version", "needs a newer tmc"),
        ("tmc-machine", "other", 2, "format", "the format is \"other\""),
        ("\"+\",", "\"0\",", 5, "alphabet[3]", "\"0\" appears twice"),
        ("\"a\",\"tape\":1", "\"a\",\"tape\":0", 9, "inputs[1]", "tape 0 appears twice"),
        ("\"a\",\"tape\":1", "\"n\",\"tape\":1", 9, "inputs[1]", "`n` appears twice"),
        ("\"a\",\"tape\":1", "\"a\",\"tape\":70000", 9, "inputs[1].tape", "no tape 70000"),
        ("L + 1", "K + 1", 8, "inputs[0].default", "K"),
        ("[\"n\"]", "[]", 9, "inputs[1].type.shape", "1 to 32 dimensions"),
        ("\"result\":1", "\"result\":2", 16, "black_boxes[0].computes.result", "no parameter 2"),
        ("x * 0", "z * 0", 16, "black_boxes[0].computes.formula", "z"),
        ("\"start\":0", "\"start\":5", 23, "start", "no state 5: they are numbered 0 to 4"),
        ("\"next\":2", "\"next\":4294967296", 28, "states[1].rules[0].next", "no state 4294967296"),
        ("\"reads\":[2]", "\"reads\":[2,2]", 27, "states[1].reads[1]", "tape 2 appears twice"),
        ("[\"_\"],", "[],", 28, "states[1].rules[0].read", "1, not 0"),
        ("[2,\"1\"]", "[2,\"7\"]", 28, "states[1].rules[0].write[0]", "\"7\" is not in the alphabet"),
        ("[3,\"L\"]", "[3,\"L\"],[3,\"R\"]", 31, "states[2].rules[0].move[1]", "tape 3 appears twice"),
        ("\"halt\":", "\"hlat\":", 34, "states[4]", "neither `rules` nor `halt`"),
        ("\"pop\",", "\"pop\",\"halt\":\"accept\",", 30, "states[2].rules", "cannot have rules"),
        ("\"row\":0", "\"row\":1", 26, "event.black_box.row", "no black box 1"),
        ("[0,2],", "[0],", 26, "event.black_box.tapes", "takes 2 tapes, not 1"),
        (",\"resume\":4", "", 26, "event.black_box", "needs `resume`"),
        ("\"site\":2,", "\"site\":3,", 29, "states[1].gaps[0].site", "no site 3"),
        ("\"inlined_at\":1", "\"inlined_at\":2", 40, "frames[2].inlined_at", "does not come before it"),
        ("\"frame\":2", "\"frame\":3", 44, "sites[2].frame", "no frame 3"),
        ("\"move\":[],", "\"moves\":[],", 28, "", "missing field `move`"),
        ("[3,\"L\"]", "[3,\"S\"]", 31, "", "expected `L` or `R`"),
        ("\"next\":2", "\"next\":-1", 28, "", "-1"),
    ];
    for (old, new, line, path, cause) in cases {
        assert!(JSON.contains(old), "{old}");
        let message = Machine::from_json(&JSON.replacen(old, new, 1)).unwrap_err().to_string();
        let title = message.lines().next().unwrap();
        assert!(title.contains(cause) && message.contains(path), "{message}");
        assert!(message.contains(&format!("machine.json:{line}:")), "{message}");
    }
}

#[test]
fn an_alphabet_holds_256_symbols_and_no_more() {
    let with = |more: usize| {
        let names: String = (0..more).map(|index| format!(",\"s{index}\"")).collect();
        Machine::from_json(&JSON.replacen(",\"ret\"]", &format!(",\"ret\"{names}]"), 1))
    };
    assert_eq!(with(249).unwrap().alphabet.len(), 256);
    assert!(with(250).unwrap_err().to_string().contains("257 symbols are too many"));
}

#[test]
fn the_table_as_text() {
    let texts = [JSON, MORPHETT].map(|text| formats::text::write(&import(text).machine));
    insta::assert_snapshot!(texts.join("\n"));
}
