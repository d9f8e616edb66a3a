//! Writing a machine for another tool, and reading it back.

use super::*;
use crate::run::Status;

fn written(machine: &Machine, format: Format) -> (String, String) {
    let written = formats::write(machine, format, &[]).unwrap();
    (written.text, written.notes.iter().map(|note| format!("{}\n", note.title)).collect())
}

/// Symbols may have been renamed. The notes say where each went.
fn renaming(machine: &Machine, format: Format, back: &mut Machine) -> Vec<Symbol> {
    let (_, notes) = written(machine, format);
    let rename = |(index, old): (usize, &String)| {
        let said = format!("`{}` is `", formats::text::legible(old));
        let new = notes.split_once(&said).map_or(old.clone(), |(_, rest)| rest.chars().take(1).collect());
        if index == 0 { Symbol::BLANK } else { back.symbol(&new).or_else(|| back.add_symbol(&new)).unwrap() }
    };
    machine.alphabet.iter().enumerate().map(rename).collect()
}

/// The rules that stay among the first steps of a run.
fn stays(machine: &Machine, word: &[Symbol], steps: u64) -> u64 {
    let head = |steps| outcome(machine, &[word.to_vec()], steps).tapes[0].head();
    (0..steps).filter(|&step| head(step) == head(step + 1)).count() as u64
}

#[test]
fn a_machine_that_is_written_and_read_back_gives_the_same_results() {
    let mut rng = Rng::with_seed(3);
    let mut ends = [0; 3];
    for round in 0..2500 {
        let format = FOREIGN[round % 5];
        let tapes = if round % 5 < 3 { 1 } else { rng.usize(1..4) };
        let machine = random_machine(&mut rng, tapes, round % 2 == 0 || tapes > 1);
        let (text, notes) = written(&machine, format);
        assert_eq!(formats::detect(&text), Some(format), "{text}");
        let Imported { machine: mut back, warnings, .. } = import(&text);
        assert!(warnings.is_empty(), "{warnings:?}\n{text}");
        let symbols = renaming(&machine, format, &mut back);

        let words: Vec<_> = (0..tapes).map(|_| random_word(&mut rng, &machine)).collect();
        let before = outcome(&machine, &words, 60);
        let mut steps = before.steps;
        if notes.contains("has no stay") {
            steps += stays(&machine, &words[0], steps);
        }
        let mut status = before.status;
        match status {
            Status::Stuck if notes.contains("counts one more step") => steps += 1,
            Status::Stuck if notes.contains("rejects") => status = Status::Rejected,
            Status::Rejected if notes.contains("no verdicts") => status = Status::Halted,
            _ => {}
        }
        let words: Vec<Vec<_>> =
            words.iter().map(|word| word.iter().map(|s| symbols[s.index()]).collect()).collect();
        let after = outcome(&back, &words, if status.name() == "limit" { steps } else { 1000 });
        assert_eq!((after.status, after.steps), (status, steps), "{notes}\n{text}");
        for (old, new) in before.tapes.iter().zip(&after.tapes) {
            let cells: Vec<u8> = old.content().1.iter().map(|&cell| symbols[usize::from(cell)].0).collect();
            assert_eq!((new.head(), new.content()), (old.head(), (old.content().0, &cells[..])), "{text}");
        }
        let kinds = [Status::Halted, Status::Rejected, Status::Stuck];
        kinds.iter().zip(&mut ends).for_each(|(&kind, count)| *count += usize::from(kind == before.status));
    }
    assert!(ends.iter().all(|&count| count > 200), "{ends:?}");
}

#[test]
fn a_tool_gets_its_own_machines_back_unchanged() {
    for text in ["1RB1LB_1LA1RZ\n", "1RB1LB_1LA0LC_---1LD_1RD0RA_------\n", "1RB2LB1RH_2LA2RB1LB\n"] {
        assert_eq!(written(&import(text).machine, Format::Bbchallenge), (text.to_owned(), String::new()));
    }
    for (text, inputs) in
        [(MORPHETT, ["11", "x1"]), (YAML, ["11", "1x"]), (SIMULATOR, ["ab", "c"]), (JFLAP, ["ab", "c"])]
    {
        let machine = import(text).machine;
        let back = import(&written(&machine, formats::detect(text).unwrap()).0).machine;
        assert_eq!(inputs.map(|input| summary(&back, input)), inputs.map(|input| summary(&machine, input)));
    }
}

#[test]
fn the_notes_say_what_happens_to_the_count() {
    let (text, notes) = written(&import("1RB1LB_1LA---").machine, Format::TuringMachineIo);
    assert_eq!(summary(&import(&text).machine, ""), "stuck B 5 1111@-2/-1");
    assert!(notes.contains("counts one step fewer"), "{notes}");

    let (text, notes) = written(&import("init: e\naccept: e\ne,1\no,1,>\no,1\ne,1,>").machine, Format::Jflap);
    assert_eq!(summary(&import(&text).machine, "11"), "halted e 3 11@0/2");
    assert!(notes.contains("takes one more step"), "{notes}");
}

#[test]
fn several_inputs_are_dealt_out_from_the_first_tape() {
    let mut machine = import(JFLAP).machine;
    let port = |name: &str, tape| Port {
        name: name.into(),
        tape: TapeId(tape),
        kind: Type::Word(None),
        default: None,
    };
    machine.signature.inputs = vec![port("y", 1), port("x", 0)];
    let (text, notes) = written(&machine, Format::TuringMachineSimulator);
    assert!(
        notes.contains("changed places") && notes.contains("`y#x`") && notes.contains("2n + 2"),
        "{notes}"
    );
    // Three steps copy x over y, after 2 * 5 + 2 to deal them out.
    assert_eq!(summary(&import(&text).machine, "bb#ab"), "halted done 15 ab@0/1 ab@-1/1");
    assert_eq!(summary(&import(&text).machine, "#"), "halted done 5 @0/-1 @0/1");
}

#[test]
fn what_a_format_cannot_hold_is_refused_with_the_reason() {
    let refusal = |machine: &Machine, format| formats::write(machine, format, &[]).err().unwrap().to_string();
    let mut rng = Rng::with_seed(4);
    let message = refusal(&import(JFLAP).machine, Format::Morphett);
    assert!(message.contains("has 2 tapes") && message.contains("--tapes 1"), "{message}");
    assert!(refusal(&random_machine(&mut rng, 6, true), Format::Jflap).contains("at most 5"));
    assert!(
        refusal(&random_machine(&mut rng, 40, true), Format::TuringMachineSimulator).contains("spelled out")
    );
    let symbols: String = ('a'..='j').map(|c| format!("0 {c} _ r 0\n")).collect();
    assert!(refusal(&import(&symbols).machine, Format::Bbchallenge).contains("11 symbols"));
    let states: String = (0..26).map(|state| format!("{state} _ _ r halt\n")).collect();
    assert!(refusal(&import(&states).machine, Format::Bbchallenge).contains("26 states"));
}

#[test]
fn the_five_formats_and_dot() {
    let machine = import(YAML).machine;
    let mut texts =
        FOREIGN.map(|format| written(&machine, format)).map(|(text, notes)| notes + &text).to_vec();
    texts.push(formats::dot::write(&machine, None).unwrap().text);
    texts.push(formats::dot::write(&import(JSON).machine, Some("mark")).unwrap().text);
    insta::assert_snapshot!(texts.join("\n----\n"));
}

#[test]
fn the_document_for_turingmachine_io_holds_the_same_machine() {
    let machine = import(YAML).machine;
    let document =
        formats::turingmachine_io_document("it's\n: #1", &written(&machine, Format::TuringMachineIo).0);
    assert!(document.starts_with("name: 'it''s : #1'\nsource code: |\n"), "{document}");
    assert_eq!(summary(&import(&document).machine, "1011"), "halted done 8 1100@0/0");
}

#[test]
fn text_stays_text() {
    let name = "\"]; x [<b>&lt;\\N'#: {a}";
    let mut machine = import(YAML).machine;
    machine.states[2].name = name.to_owned();
    assert_eq!(import(&written(&machine, Format::Jflap).0).machine.states[2].name, name);
    assert_eq!(
        import(&written(&machine, Format::TuringMachineIo).0).machine.states[2].name,
        name.replace('<', "_")
    );
    let dot = formats::dot::write(&machine, None).unwrap().text;
    assert!(dot.contains(r#"[label="\"]; x [<b>&amp;lt;\\N'#: {a}", peripheries=2]"#), "{dot}");
}
