//! `tmc trace`, and what can be said of `tmc view` without a browser.

use serde_json::Value;

use crate::common::{Folder, tmc};

/// `twice` takes 3 steps for its call and 2 for each `nudge`. The machine makes two calls, and halts.
const NESTED: &str = "machine m {
    input a: nat;
    example a = 6;
    twice(a);
    twice(a);
}
proc twice(b) {
    nudge(b);
    nudge(b);
}
inline proc nudge(c) {
    step c <- 1, right(c);
    step left(c);
}";

fn nested() -> Folder {
    Folder::with(&[("p.tm", NESTED)])
}

#[test]
fn steps_show_their_line_their_state_and_source_names() {
    let expected = "\
p.tm:4  twice(a);
    0  m:4          a [0]11   call.stack [_]
p.tm:12  step c <- 1, right(c);
    1  p.nudge:12   c [0]11
p.tm:13  step left(c);
    2  p.nudge:13   c 1[1]1
";
    assert_eq!(nested().tmc("trace p.tm -n 3").ok().says("`--start 3`").stdout, expected);
}

#[test]
fn calls_show_operands_and_what_changed() {
    let folder = nested();
    let expected = " 0  p.tm:4  → p.twice(b = 011 (6))
 7          ← p.twice after 7 steps: b = 111 (7, 3 ones)
 7  p.tm:5  → p.twice(b = 111 (7, 3 ones))
14          ← p.twice after 7 steps
accepted after 15 steps
";
    assert_eq!(folder.tmc("trace p.tm --depth 1").ok().stdout, expected);
    let all = folder.tmc("trace p.tm --calls").ok().prints(" 1  p.tm:8    → p.nudge(c = 011 (6))");
    assert_eq!((all.stdout.matches('→').count(), all.stdout.matches('←').count()), (6, 6));
}

#[test]
fn it_starts_at_the_kth_call_inline_or_shared() {
    let folder = nested();
    for (start, step) in
        [("nudge", 1), ("nudge:2", 3), ("p.nudge:3", 8), ("twice:2", 7), ("nudge:2 --start 2", 8)]
    {
        let calls = folder.tmc(&format!("trace p.tm --calls -n 1 --call {start}")).ok().stdout;
        assert!(calls.starts_with(&format!("{step}  p.tm:")) && calls.contains('→'), "{start}: {calls}");
        folder.tmc(&format!("trace p.tm -n 1 --call {start}")).ok().prints(&format!("\n    {step}  "));
    }
    folder.tmc("trace p.tm --call nudge:5").exits(2).says("with 4 calls of `nudge`, not 5");
    folder.tmc("trace p.tm --call nugde").exits(2).says("did you mean `nudge`?");
    folder.tmc("trace p.tm --call nudge:0").exits(2);
    folder.tmc("trace p.tm --start 15").ok().prints("accepted after 15 steps");
    folder.tmc("trace p.tm --start 16").exits(2).says("ends after 15 steps");
    folder.tmc("trace p.tm --start 9 --max-steps 5").exits(3).says("--max-steps");
}

#[test]
fn calls_of_a_black_box_are_those_of_the_ledger() {
    for oracle in ["", "--oracle M"] {
        let calls =
            tmc(&format!("run transpose_via_mul --json {oracle}")).ok().json()["ledger"]["M"]["calls"]
                .as_u64()
                .unwrap();
        let trace =
            |nth: u64| tmc(&format!("trace transpose_via_mul --depth 1 -n 2 --call M:{nth} {oracle}"));
        let last = trace(calls).ok().prints("→ M=");
        assert_eq!(last.stdout.contains("← M=oracle after 0 steps"), !oracle.is_empty());
        trace(calls + 1).exits(2);
    }
}

#[test]
fn both_engines_reach_the_same_step() {
    let trace = |engine: &str| {
        tmc(&format!("trace transpose_via_mul --start 1e6 --all-tapes --engine {engine}")).ok().stdout
    };
    assert_eq!(trace("fast"), trace("plain"));
}

#[test]
fn machines_without_source() {
    let folder = nested();
    folder.tmc("build p.tm -o p.json").ok();
    folder
        .tmc("trace p.json --start 1 -n 1")
        .ok()
        .prints("p.tm:12\n    1  p.nudge:12   c [0]11   (a <- 1, right a)");
    folder.tmc("trace p.json --call twice:2 --calls").ok().prints("14          ← p.twice after 7 steps");
    folder.tmc("trace p.json --call nudge").exits(2).says("is inline");

    let rule = r#"{"read": ["_"], "write": [[0, "1"]], "move": [], "next": 0}"#;
    folder.write(
        "bare.json",
        format!(
            r#"{{"format": "tmc-machine", "version": 1, "alphabet": ["_", "1"], "tapes": ["t\u001b"], "inputs": [],
            "outputs": [], "start": 0, "states": [{{"name": "s\n", "reads": [0], "rules": [{rule}]}}]}}"#
        ),
    );
    let ran = folder.tmc("trace bare.json").exits(1).says("has no rule when");
    assert!(ran.stdout.lines().count() == 1 && !format!("{}{}", ran.stdout, ran.stderr).contains('\x1b'));
    folder.tmc("trace bare.json --calls").exits(2).says("no calls");
    // The busy beaver of two states leaves four ones after six steps.
    tmc("trace 1RB1LB_1LA1RZ").ok().prints("6  Z   tape 11[1]1\nhalted in state Z after 6 steps");
}

fn data(html: &str) -> Value {
    let (_, rest) = html.split_once(r#"<script id="data" type="application/json">"#).unwrap();
    let (json, _) = rest.split_once("</script>").unwrap();
    assert!(!json.contains('<'));
    serde_json::from_str(json).unwrap()
}

#[test]
fn a_page_holds_its_window_and_is_the_same_every_time() {
    let folder = Folder::with(&[("p.tm", &format!("/// </script> /* STYLE */ /* DATA */\n{NESTED}"))]);
    let html = folder.tmc("view p.tm --call nudge:3 -n 4 -o -").ok().says("steps 8 to 12 of 15").stdout;
    let run = data(&html);
    assert_eq!(run["summary"], "</script> /* STYLE */ /* DATA */");
    assert_eq!(
        (&run["window"]["firstStep"], run["window"]["cases"].as_array().unwrap().len()),
        (&8.into(), 5)
    );
    assert!(!html.contains("://") && !html.contains(" src=") && !html.contains("innerHTML"));
    folder.tmc("view p.tm --call nudge:3 -n 4 -o page.html").ok();
    assert_eq!(folder.read("page.html"), html);

    folder.tmc("view p.tm -o p.tm").exits(2).says("not written");
    folder.tmc("view p.tm -o none/page.html").exits(2).says("folder does not exist");
    folder.tmc("view p.tm -n 1e6 -o page.html").exits(3).says("`--count`");
    assert_eq!(folder.read("page.html"), html);
}

#[test]
fn a_page_stays_small_on_a_billion_steps() {
    let html = tmc("view transpose_via_mul n1=9 n2=10 b=24 a=random --start 1e8 -n 250000 -o -").ok().stdout;
    let run = data(&html);
    assert!(run["steps"].as_u64().unwrap() > 1_000_000_000, "{}", run["steps"]);
    assert!(html.len() < 4_000_000, "{}", html.len());
    let names: Vec<&str> = run["overview"]["phases"]
        .as_array()
        .unwrap()
        .iter()
        .map(|phase| phase["name"].as_str().unwrap())
        .collect();
    assert_eq!(names.iter().filter(|name| name.ends_with(".dft")).count(), 3, "{names:?}");
}
