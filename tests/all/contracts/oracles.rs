//! Oracles for every kind of specification, against values worked out by hand.

use serde_json::{Value, json};

use super::{checked, on};
use crate::common::Folder;

/// A machine that only calls a black box with this signature. What is plugged in does nothing.
fn program(inputs: &str, outputs: &str, parameters: &str, contract: &str) -> String {
    let names = parameters
        .split(';')
        .map(|parameter| parameter.split(':').next().unwrap().trim().trim_start_matches("out "));
    let names: Vec<&str> = names.collect();
    let (unused, names, parameters) = (names.join(", _"), names.join(", "), parameters.replace(';', ","));
    format!(
        "interface Box({parameters}) {contract};
        proc idle(_{unused}) is Box {{}}
        machine m[F: Box = idle] {{ input {inputs}; output {outputs}; F({names}); }}"
    )
}

/// The outputs with an oracle, which must be the same from the machine file.
fn answer(source: &str, arguments: &str) -> Value {
    let folder = Folder::with(&[("p.tm", source)]);
    folder.tmc("build p.tm -o p.json").ok();
    folder.tmc("build p.json -o again.json").ok();
    assert_eq!(folder.read("p.json"), folder.read("again.json"));
    let outputs = |file: &str| {
        folder.tmc(&format!("run {file} --oracle F --json {arguments}")).ok().json()["outputs"].clone()
    };
    assert_eq!(outputs("p.tm"), outputs("p.json --checked"));
    outputs("p.tm")
}

#[test]
fn several_signed_results_that_build_on_each_other() {
    let source = program(
        "x: int, d: nat",
        "q: int, r: nat",
        "x: int; d: nat; out q: int; out r: nat",
        "require d >= 1 computes q = x / d, r = x - q * d",
    );
    assert_eq!(answer(&source, "x=-7 d=3"), json!({"q": -3, "r": 2}));
    on(&source, "run p.tm --oracle F x=1 d=0")
        .exits(2)
        .says("cannot answer the call")
        .says("`d >= 1` does not hold");
}

#[test]
fn arrays_lists_words_and_complex_numbers() {
    let (matrix, turned) = ("a: [n, k] of bits(4)", "t: [k, n] of bits(4)");
    let source = program(
        &format!("n: nat, k: nat, {matrix}"),
        turned,
        &format!("n: nat; k: nat; {matrix}; out {turned}"),
        "computes t[j, i] = a[i, j]",
    );
    assert_eq!(answer(&source, "a=[[1,2,3],[4,5,15]]"), json!({"t": [[1, 4], [2, 5], [3, 15]]}));

    let sums = "computes count(ys) == count(xs), ys[i] = sum(j < i + 1: xs[j])";
    let source = program("xs: list of int", "ys: list of int", "xs: list of int; out ys: list of int", sums);
    assert_eq!(answer(&source, "xs=[1,-5,4]"), json!({"ys": [1, -4, 0]}));
    assert_eq!(answer(&source, "xs=[]"), json!({"ys": []}));

    let word = "word of bit | 'a' | 'b'";
    let mirror =
        "computes len(y) == len(x), y[i] = if x[len(x) - 1 - i] == 'a' { 'b' } else { x[len(x) - 1 - i] }";
    let source =
        program(&format!("x: {word}"), &format!("y: {word}"), &format!("x: {word}; out y: {word}"), mirror);
    assert_eq!(answer(&source, "x=a10b"), json!({"y": "b01b"}));

    let source =
        program("z: complex(4)", "w: complex(8)", "z: complex(4); out w: complex(8)", "computes w = z * z");
    assert_eq!(answer(&source, "z=[2,-3]"), json!({"w": [-5, -12]}));
}

#[test]
fn a_result_may_replace_an_operand() {
    let source =
        program("x: nat, y: nat", "x: nat, y: word of bit", "x: nat; y: nat -> blank", "computes x = x / y");
    assert_eq!(answer(&source, "x=1000 y=300"), json!({"x": 3, "y": ""}));
}

#[test]
fn a_reference_is_the_oracle_and_the_judge() {
    let source = |body: &str| {
        format!(
            "use std.word;
            proc backwards(x: word, out y: word) {{ word.reverse(x, y); }}
            interface Mirror(x: word, out y: word) computes by backwards;
            proc mine(x, y) is Mirror {{ {body} }}
            machine m[F: Mirror = mine] {{ input x: word of 'a' | 'b'; output y: word of 'a' | 'b'; F(x, y); }}"
        )
    };
    assert_eq!(answer(&source("word.copy(x, y);"), "x=aab"), json!({"y": "baa"}));
    checked(&source("word.reverse(x, y);"), "x=aab").ok();
    checked(&source("word.copy(x, y);"), "x=aba").ok();
    checked(&source("word.copy(x, y);"), "x=aab")
        .exits(1)
        .says("it gives y[0] = 'a', but `backwards`'s y[0] = 'b'");

    let stuck =
        source("word.copy(x, y);").replace("word.reverse(x, y);", "match x { 'b' => {} } word.copy(x, y);");
    on(&stuck, "run p.tm --oracle F x=a").exits(2).says("the reference `backwards` is stuck at p.tm:2");
}

#[test]
fn a_specification_that_leaves_a_choice_has_no_oracle() {
    for (contract, reason) in [
        ("computes count(ys) >= count(xs)", "does not define `ys`"),
        ("computes ys[i] = xs[i]", "does not say `count(ys) == ...`"),
        ("computes count(ys) == 2, ys[i] = ys[0]", "not defined before it"),
    ] {
        let source =
            program("xs: list of nat", "ys: list of nat", "xs: list of nat; out ys: list of nat", contract);
        on(&source, "run p.tm --oracle F xs=[1]").exits(2).says("`F` cannot be an oracle").says(reason);
    }
}

#[test]
fn a_result_that_its_type_cannot_hold_is_refused() {
    for (kind, formula, reason) in [
        ("bits(2)", "x + 3", "it needs 3 bits"),
        ("ruler", "-x", "negative"),
        ("ruler", "10^20 * x", "past the limit"),
    ] {
        let source = program(
            "x: nat",
            "y: word of bit",
            &format!("x: nat; out y: {kind}"),
            &format!("computes y = {formula}"),
        );
        on(&source, "run p.tm --oracle F x=1").exits(2).says(reason);
    }
}

#[test]
fn a_cost_may_name_the_operands() {
    let source = program(
        "m: nat, xs: list of nat",
        "y: nat",
        "m: nat; xs: list of nat; out y: nat",
        "computes y = xs[m]",
    );
    // The cells are 101,00001,1,
    let cost = "--cost 'F=10000 * value(m) + 1000 * count(xs) + 100 * widest(xs) + m + len(m)'";
    let line = on(&source, &format!("run p.tm --oracle F --json m=2 xs=[5,16,1] {cost}")).ok().json();
    assert_eq!(line["ledger"]["F"]["charged"], 23_514.0);
    on(&source, "run p.tm m=2 xs=[5] --cost F=y").exits(2).says("`y` is not a name");
}

#[test]
fn a_damaged_contract_in_a_machine_file_is_refused_with_its_place() {
    let source = program(
        "n: nat, a: [n] of nat",
        "t: [n] of nat",
        "n: nat; a: [n] of nat; out t: [n] of nat",
        "computes t[i] = a[i]",
    );
    let folder = Folder::with(&[("p.tm", &source)]);
    folder.tmc("build p.tm -o p.json").ok();
    for (old, new, place) in [
        ("\"result\":2", "\"result\":3", "contract.computes[0].result"),
        ("a[i]", "a[i, i]", "contract.computes[0].formula"),
        ("\"computes\":[", "\"reference\":0,\"computes\":[", "contract.reference"),
        ("\"before\":\"blank\"", "\"before\":{\"like\":9}", "contract.tapes[2].before"),
        (
            "{\"holds\":{\"kind\":\"array\",\"shape\":[\"n\"]",
            "{\"holds\":{\"kind\":\"array\",\"shape\":[\"a[0]\"]",
            "holds.shape[0]",
        ),
    ] {
        folder.write("bad.json", folder.read("p.json").replace(old, new));
        folder.tmc("run bad.json a=[1]").exits(2).says(place);
    }
}
