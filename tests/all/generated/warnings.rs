//! No checked run contradicts a warning about types and heads: none gets through a line that has one.
//!
//! A warning that states a condition, such as "if this runs at all", is held to that only where the
//! program is made so that the condition holds.

use fastrand::Rng;

use super::{make, seeds, source};
use crate::common::Folder;

/// They are in the program's own file, so a checked run fails when one of their types is broken.
const TYPED: &str = "
proc number(out n: nat) { step n <- 0, right(n); step n <- 1, left(n); }
proc entries(out xs: list of nat) { step xs <- 1, right(xs); step xs <- ',', left(xs); }
proc read(_n: nat) {}
proc read_list(_xs: list) {}
proc measure(_size: ruler) {}
inline proc to_end(moving x -> end) { while x is not blank { step right(x); } }
inline proc rewind(moving x -> start) { step left(x); while x is not blank { step left(x); } step right(x); }
proc clear(x: word -> blank) { to_end(x); step left(x); while x is not blank { step x <- blank, left(x); } step right(x); }
proc copy(x: word, out y: like x) { while x is not blank { step y <- x, right(x, y); } rewind(x); rewind(y); }
inline proc twice(body: block) { var k: 0..=2 = 0; while k < 2 { body(); k = k + 1; } }
";

/// The lines that have a warning, other than of an unused name or with one of these conditions.
fn warned(folder: &Folder, conditions: &[&str]) -> Vec<(usize, String)> {
    let ran = folder.tmc("check p.tm --max-states 5000 --max-rules 50000");
    let warnings = ran.stderr.split("warning: ").skip(1).filter(|text| !text.contains("is never used"));
    let line = |text: &str| {
        let lines: Vec<&str> = text.lines().collect();
        let marked = lines
            .windows(2)
            .find(|two| two[1].trim_start().starts_with('│') && two[1].contains('^'))
            .unwrap()[0];
        marked.split_whitespace().next().unwrap().parse().unwrap()
    };
    let certain = warnings.filter(|text| !conditions.iter().any(|condition| text.contains(condition)));
    certain.map(|text| (line(text), text.to_owned())).collect()
}

/// Gives how many warnings some run has confirmed, by getting to the line and failing.
fn hold_to_runs(text: &str, inputs: &[String], conditions: &[&str]) -> usize {
    let folder = Folder::with(&[("p.tm", text)]);
    let run = |file: &str, input: &str| {
        folder.tmc(&format!("run {file} {input} --checked --json --max-steps 3000"))
    };
    let mut confirmed = 0;
    for (line, warning) in warned(&folder, conditions) {
        let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
        // Where the warning is about a later test of the line, getting to the line proves nothing.
        if [" else ", " and ", " or "].iter().any(|word| lines[line - 1].contains(word)) {
            continue;
        }
        lines[line - 1].insert_str(0, "assert false, \"got here\"; ");
        folder.write("probe.tm", lines.join("\n"));
        let mut reaching = inputs
            .iter()
            .filter(|input| run("probe.tm", input).stderr.contains("failed: got here"))
            .peekable();
        confirmed += usize::from(reaching.peek().is_some());
        for input in reaching {
            let ran = run("p.tm", input);
            // No check minds an output that is read from the end of its word. It is empty.
            let output = warning.split('`').nth(1).filter(|_| warning.contains("an output is read"));
            let is_empty = |name: &str| ran.json()["outputs"][name] == "";
            assert!(
                ran.status != 0 || output.is_some_and(is_empty),
                "{input} passes in spite of {warning}\n{text}"
            );
        }
    }
    confirmed
}

/// Gives half of the procedures' tapes a type at random.
fn with_types(text: &str, rng: &mut Rng) -> String {
    let mut typed = |piece: &str| {
        let (name, rest) = piece.split_at(piece.find([',', ')']).unwrap());
        format!("moving {name}{}{rest}", rng.choice(["", "", "", ": word", ": nat", ": blank"]).unwrap())
    };

    let mut line = |line: &str| match line.split_once("moving ").filter(|_| !line.starts_with("interface")) {
        Some((start, rest)) => start.to_owned() + &rest.split("moving ").map(&mut typed).collect::<String>(),
        None => line.to_owned(),
    };
    text.split_inclusive('\n').map(&mut line).collect()
}

#[test]
fn the_random_programs_get_no_warning_that_a_run_contradicts() {
    let (range, mut confirmed) = (seeds(60), 0);
    for seed in range.clone() {
        let mut rng = Rng::with_seed(seed);
        let text = source::source(&make::program(&mut rng))
            .replace("[N: 0..=2, P: Pair]", "[N: 0..=2 = 1, P: Pair = p0]");
        let text = with_types(&text, &mut rng);
        let word = |rng: &mut Rng| {
            (0..rng.usize(0..4)).map(|_| if rng.bool() { '1' } else { '0' }).collect::<String>()
        };
        let input =
            |rng: &mut Rng| super::tree::PORTS.map(|port| format!("'{port}=\"{}\"'", word(rng))).join(" ");
        let inputs: Vec<String> = (0..4).map(|_| input(&mut rng)).collect();
        confirmed += hold_to_runs(
            &text,
            &inputs,
            &["if this runs at all", "goes round again", "unless the word is empty"],
        );
    }
    println!("{confirmed} warnings confirmed");
    assert!(confirmed * 20 >= range.count(), "only {confirmed} warnings were put to the test");
}

/// Statements on the tapes `a` and `b`. Every loop goes round twice, and the input `c` chooses the branches.
fn statements(rng: &mut Rng, depth: usize) -> String {
    let mut text = String::new();
    for _ in 0..rng.usize(1..=3) {
        let (x, y) = if rng.bool() { ("a", "b") } else { ("b", "a") };
        text += &match rng.u8(0..if depth == 0 { 16 } else { 20 }) {
            0..=2 => format!("number({x});\n"),
            3 => format!("entries({x});\n"),
            4 => format!("read({x});\n"),
            5 => format!("{}({x});\n", rng.choice(["read_list", "measure"]).unwrap()),
            6 | 7 => format!("to_end({x});\n"),
            8 | 9 => format!("rewind({x});\n"),
            10 | 11 => format!("clear({x});\n"),
            12 => format!("copy({x}, {y});\n"),
            13 => format!("step {}({x});\n", rng.choice(["left", "right"]).unwrap()),
            14 => format!("step {x} <- {}, right({x});\n", rng.choice(["1", "blank", y]).unwrap()),
            15 => format!("step {x} <- {};\n", rng.choice(["1", "blank"]).unwrap()),
            16 | 17 => {
                let test = rng
                    .choice(["c is 1".to_owned(), format!("{x} is blank"), format!("{x} is bit")])
                    .unwrap();
                format!(
                    "if {test} {{\n{}}} else {{\n{}}}\n",
                    statements(rng, depth - 1),
                    statements(rng, depth - 1)
                )
            }
            18 => format!("twice() {{\nstep right(c);\n{}}}\n", statements(rng, depth - 1)),
            _ => format!(
                "{{ var k{depth}: 0..=2 = 0; while k{depth} < 2 {{\nk{depth} = k{depth} + 1;\n{}}} }}\n",
                statements(rng, depth - 1)
            ),
        };
    }
    text
}

#[test]
fn random_typed_programs_get_no_warning_that_a_run_contradicts() {
    let inputs = ["c=0000", "c=1111", "c=0101"].map(str::to_owned);
    let range = seeds(80);
    let mut confirmed = 0;
    for seed in range.clone() {
        let mut rng = Rng::with_seed(seed);
        let body = statements(&mut rng, 2) + &statements(&mut rng, 1);
        let text = format!("{TYPED}machine m {{\ninput c: word of bit;\nscratch a, b;\n{body}accept;\n}}\n");
        confirmed += hold_to_runs(&text, &inputs, &["unless the word is empty"]);
    }
    println!("{confirmed} warnings confirmed");
    assert!(confirmed * 4 >= range.count(), "only {confirmed} warnings were put to the test");
}
