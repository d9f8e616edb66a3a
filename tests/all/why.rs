//! The worked example of docs/why.md, against the tape of the running machine.

use crate::common::Folder;

const PAGE: &str = include_str!("../../docs/why.md");
const DRAWING: &str = include_str!("../../docs/img/steps.svg");

/// What an entry of 1 is held as.
const UNIT: f64 = 32768.0;

/// Halts the bundled machine just after a step of the proof, and reads its list of complex numbers.
fn held_after(step: usize) -> Vec<[i64; 2]> {
    let folder = Folder::with_programs();
    let file = "programs/std/dft/cooley_tukey.tm";
    folder.write(file, folder.read(file).replace(&format!("// Step {step}:"), "accept; //"));
    let run = folder.tmc("run programs/transpose_via_mul.tm --show-tapes --json").json();
    let contents = run["tapes"].as_array().unwrap().iter().map(|tape| tape["content"].as_str().unwrap());
    let lists: Vec<&str> = contents.filter(|content| content.contains(',')).collect();
    assert_eq!(lists.len(), 1, "after step {step}");
    lists[0].split_terminator(',').map(parts).collect()
}

/// Reads a word such as `+101-11`.
fn parts(word: &str) -> [i64; 2] {
    let (re, im) = word.split_at(word.rfind(['+', '-']).unwrap());
    [re, im].map(|part| {
        let (sign, bits) = part.split_at(1);
        i64::from_str_radix(&format!("{sign}{}", bits.chars().rev().collect::<String>()), 2).unwrap()
    })
}

fn spell([re, im]: [i64; 2], part: impl Fn(i64) -> String) -> String {
    let text = match im {
        0 => part(re),
        1.. => format!("{} + {}i", part(re), part(im)),
        _ => format!("{} - {}i", part(re), part(-im)),
    };
    text.replace('-', "−")
}

fn assert_shown(step: usize, name: &str, in_table: &[String], in_drawing: &[String]) {
    let row = format!("| {step} | {name} | {} |", in_table.join(" | "));
    assert!(PAGE.contains(&row), "the page lacks {row}");
    let cells = DRAWING.lines().filter(|line| line.contains(&format!("class=\"{name}\"")));
    let drawn: Vec<&str> = cells.map(|line| line.split(['<', '>']).nth(2).unwrap()).collect();
    assert_eq!(drawn, in_drawing);
}

#[test]
fn the_page_and_its_drawing_show_what_the_machine_holds() {
    for (step, name) in (1..).zip(["R", "S", "U", "V", "W"]) {
        let held = held_after(step);
        let exact: Vec<_> = held.iter().map(|&u| spell(u, |part| part.to_string())).collect();
        let scaled: Vec<_> =
            held.iter().map(|&u| spell(u, |part| format!("{:.2}", part as f64 / UNIT))).collect();
        assert_shown(step, name, &exact, &scaled);
    }
    let run = Folder::new().tmc("run transpose_via_mul --json").ok().json();
    let rows = run["outputs"]["t"].as_array().unwrap();
    let t: Vec<_> = rows.iter().flat_map(|row| row.as_array().unwrap()).map(ToString::to_string).collect();
    assert_shown(6, "t", &t, &t);
}
