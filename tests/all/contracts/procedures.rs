//! The contracts of procedures and machines, in checked runs.

use serde_json::{Value, json};

use super::{checked, on};

/// To the end of `x` and back, in 2n + 2 steps.
const THERE_AND_BACK: &str = "while x is not blank { step right(x); } step left(x); while x is not blank { step left(x); } step right(x);";

fn bounds(source: &str, arguments: &str) -> Vec<Value> {
    let line = on(source, &format!("run p.tm --bounds --json {arguments}")).ok().json();
    line["bounds"].as_array().unwrap().clone()
}

fn bound_of(source: &str, arguments: &str, procedure: &str) -> Value {
    bounds(source, arguments).into_iter().find(|row| row["procedure"] == format!("p.{procedure}")).unwrap()
}

#[test]
fn a_bound_holds_to_the_step_for_shared_and_inline_calls() {
    for (kind, constant) in [("", 5), ("inline", 2)] {
        let source = |constant: u32| {
            format!(
                "{kind} proc walk(x: nat) cost 2 * len(x) + {constant} {{ {THERE_AND_BACK} }}
                machine m {{ input n: nat; walk(n); }}"
            )
        };
        checked(&source(constant), "n=13").ok();
        let (steps, allowed) = (8 + constant, 7 + constant);
        checked(&source(constant - 1), "n=13")
            .exits(1)
            .says(&format!(
                "`p.walk` breaks its bound: it takes {steps} steps, but `2 * len(x) + {}` is {allowed}",
                constant - 1
            ))
            .says("called with x = 13")
            .says("len(x) = 4");
    }
}

#[test]
fn the_largest_share_is_reported_with_its_size() {
    let source = format!(
        "inline proc walk(x) cost 4 * len(x) + 2 {{ {THERE_AND_BACK} }}
        machine m {{ input a: nat, b: nat, c: nat; walk(b); walk(a); walk(c); }}"
    );
    let expected = json!({
        "procedure": "p.walk", "bound": "4 * len(x) + 2", "calls": 3,
        "most": {"used": 4, "allowed": 6, "at": "len(x) = 1"},
        "at_largest": {"used": 18, "allowed": 34, "at": "len(x) = 8"},
    });
    assert_eq!(bounds(&source, "a=1 b=255 c=7"), [expected]);
    on(&source, "run p.tm --bounds a=1 b=255 c=7").ok().prints("66.7%").prints("52.9%");
}

#[test]
fn a_bound_leaves_out_what_the_procedure_is_given_and_counts_its_calls() {
    let source = |most: u32| {
        format!(
            "use std.mul.{{Multiplier, schoolbook}};
            inline proc twice[P: Multiplier](x: nat, out y: nat, out z: nat, body: block) cost 100, calls(P) <= {most}, calls(body) <= 1 {{
                step right(x); step left(x);
                {{ scratch w; inside(x, w); P(x, w, y); }}
                body();
                P(x, y, z);
            }}
            inline proc inside(x, w) {{ step w <- 1; step right(x); step left(x); }}
            machine m[M: Multiplier = schoolbook] {{
                input x: nat; output y: nat, z: nat, u: nat;
                twice[M](x, y, z) {{ scratch a, b; step a <- 1, b <- 1; M(a, b, u); }}
            }}"
        )
    };
    let used = |arguments: &str| -> Vec<Value> {
        let own = bounds(&source(2), arguments).into_iter().filter(|row| row["procedure"] == "p.twice");
        own.map(|row| row["most"]["used"].clone()).collect()
    };
    // The product in the block is the block's, and no count depends on the size of the operands.
    assert_eq!(used("x=3")[1..], [2, 1]);
    assert_eq!(used("x=random:500"), used("x=3"));
    assert_eq!(used("x=3 --oracle M"), used("x=3"));
    checked(&source(1), "x=3").exits(1).says("`calls(P) <= 1` does not hold: this is 2 <= 1");
}

#[test]
fn measures_of_lists_and_heads() {
    let source = "proc skip(moving xs: list of nat -> inside, out y: word) cost
            1000000 * count(xs) + 10000 * widest(xs) + 100 * moved(xs) + 10 * len(output(xs)) + len(y) {
            while xs is not ',' { step right(xs); } step right(xs), y <- 1;
        }
        machine m { input xs: list of nat; output y: word of bit; skip(xs, y); }";
    // The cells are 101,00001,1,
    assert_eq!(bound_of(source, "xs=[5,16,1]", "skip")["most"]["allowed"], 3_050_481);
}

#[test]
fn a_bound_may_mention_the_steps_left_out_and_the_word_before_the_head() {
    let source = "use std.word;
        inline proc f(x: end, body: block) cost 1000 * len(x) + 10 * steps(body) + calls(body) {
            step x <- x; body(); step x <- x; body();
        }
        machine m { input x: nat, y: nat; word.to_end(x); f(x) { step right(y); step left(y); step y <- 1; } }";
    for bits in [1, 64, 200] {
        let most = &bound_of(source, &format!("x=2^{bits}-1 y=1"), "f")["most"];
        assert_eq!((&most["used"], &most["allowed"]), (&json!(2), &json!(1000 * bits + 62)));
    }
}

#[test]
fn a_wrong_word_is_blamed_on_whoever_wrote_it() {
    let cases = [
        ("nat", "10", "the number has a high zero"),
        ("nat", "", "there is no number"),
        ("int", "-0", "the sign of `-0`"),
        ("int", "1", "is `1`, where `+` or `-` should be"),
        ("ruler", "101", "the cell 1 to the right of the head is `0`, where `1` should be"),
        ("bits(3)", "1010", "it has 4 cells, not 3"),
        ("complex(2)", "+1111+0", "a part has 4 bits"),
        ("complex", "+1", "is blank, where `+` or `-` should be"),
        ("list of nat", "1,01", "is blank, where `,` should be"),
        ("list of bits(2)", "101", "its 3 cells are not whole entries of 2 bits"),
        ("[2, 2] of int", "+1,-1,+0,", "it has 3 entries, not 4"),
        ("word of '+' | '-'", "+1", "where a symbol of its type should be"),
    ];
    for (kind, word, fault) in cases {
        let machine = |body: &str| {
            format!("machine m {{ input w: word of bit | '+' | '-' | ','; step w <- w; {body} }}")
        };
        let given = format!("proc f(x: {kind}) {{ step x <- x; }} {}", machine("f(w);"));
        checked(&given, &format!("'w=\"{word}\"'")).exits(1).says("`p.f` is called wrongly").says(fault);
        let left = format!("proc f(x: word -> {kind}) {{ step x <- x; }} {}", machine("f(w);"));
        checked(&left, &format!("'w=\"{word}\"'")).exits(1).says("`p.f` returns `x: ").says(fault);
    }
}

#[test]
fn a_moving_head_must_end_where_it_says() {
    let source = |end: &str, body: &str| {
        format!("proc f(moving x -> {end}) {{ {body} }} machine m {{ input w: nat; f(w); }}")
    };
    let (one, two, three) = ("step right(x);", "step right(x); ".repeat(2), "step right(x); ".repeat(3));
    for (end, body) in [("inside", one), ("inside", &two), ("end", &two), ("start", THERE_AND_BACK)] {
        checked(&source(end, body), "w=3").ok();
    }
    for (end, body) in [("inside", "step left(x);"), ("inside", &three), ("end", one), ("start", one)] {
        checked(&source(end, body), "w=3")
            .exits(1)
            .says(&format!("`p.f` returns `x -> {end}`, but the head"));
    }
}

#[test]
fn require_and_computes_hold_for_small_and_large_numbers() {
    let source = |claim: &str| {
        format!(
            "use std.nat;
            proc add(x: nat, total: nat) require x >= 1 computes total = {claim} {{ nat.add(x, total); }}
            machine m {{ input a: nat, b: nat; add(a, b); }}"
        )
    };
    for bits in [1, 63, 64, 126, 127, 128, 300] {
        checked(&source("total + x"), &format!("a=2^{bits}-1 b=2^{bits}-1")).ok();
    }
    checked(&source("total * x"), "a=2 b=3")
        .exits(1)
        .says("`p.add` is wrong: it gives total = 5, but total * x = 6")
        .says("called with x = 2, total = 3");
    checked(&source("total + x + 2^9"), "a=2^300 b=0")
        .exits(1)
        .says("first differs from `total + x + 2^9` at bit 9");
    checked(&source("total + x"), "a=0 b=3")
        .exits(1)
        .says("`p.add` is called wrongly: `x >= 1` does not hold: this is 0 >= 1");
}

#[test]
fn a_wrong_call_of_the_library_only_warns_and_only_once() {
    let source = |argument: &str| {
        format!(
            "use std.{{counter, nat}};
            machine m {{ input n: nat, x: word of bit | 'a'; output y: nat; nat.set(0, y); step x <- x;
                counter.times(n) {{ nat.add({argument}, y); }} }}"
        )
    };
    let ran = checked(&source("x"), "n=5 x=1a")
        .ok()
        .says("warning: `nat.add` is called wrongly")
        .says("is `a`, where");
    assert_eq!(ran.stderr.matches("warning").count(), 1, "{}", ran.stderr);
    assert_eq!(checked(&source("x as bits"), "n=5 x=1a").ok().stderr, "");
}

#[test]
fn a_local_must_be_left_clean() {
    let source = |body: &str| {
        format!("proc f(x) {{ local s; step s <- x, right(s); {body} }} machine m {{ input x: nat; f(x); }}")
    };
    checked(&source(""), "x=1").ok();
    checked(&source("step right(s); step s <- 1, left(s);"), "x=1")
        .exits(1)
        .says("the local `s` is left dirty");
}

#[test]
fn a_local_hides_nothing_to_the_left_of_its_head() {
    let source = |inner: &str, outer: &str| {
        format!(
            "proc f(moving x) {{ local s; step s <- 1, right(s);
                if x is not blank {{ step right(x); f(x); {outer} }} else {{ {inner} }} }}
            machine m {{ input x: word of bit; f(x); }}"
        )
    };
    checked(&source("", ""), "x=1").ok();
    let behind = "step left(s); step left(s); step left(s); step s <- 1, right(s); step right(s);";
    for (inner, outer) in [("step right(s);", ""), ("", "step right(s);"), ("", behind)] {
        checked(&source(inner, outer), "x=1")
            .exits(1)
            .says("the local `s` is left dirty: clearing it misses 1 cell");
    }
}

#[test]
fn a_machine_is_held_to_its_own_claims() {
    let source = |claims: &str| {
        format!(
            "use std.mul.{{Multiplier, schoolbook}};
            machine m[M: Multiplier = schoolbook] {{ input x: nat, y: nat; output z: nat; assume x < 100; {claims}
                step right(x); step left(x); M(x, y, z); }}
            test \"t\" {{ given x = 6, y = 7; }}"
        )
    };
    on(&source("computes z = x * y; cost 3, calls(M) <= 1;"), "test p.tm").ok();
    on(&source("computes z = x + y;"), "test p.tm")
        .exits(1)
        .prints("`m` is wrong: it gives z = 42, but x + y = 13");
    checked(&source("cost 1;"), "x=6 y=7").exits(1).says("`m` breaks its bound: it takes");
    checked(&source("cost calls(M) < 1;"), "x=6 y=7").exits(1).says("this is 1 < 1");
    checked(&source("cost 1;"), "x=100 y=7").ok();
}

#[test]
fn a_dirty_tape_is_not_blamed_on_a_move_that_was_undone() {
    let source = "machine m {
        input x: nat;
        scratch s;
        step s <- x, right(s);
        step right(s); // a look ahead
        step left(s);
        step right(s); // the fault
    }";
    let ran = checked(source, "x=1").exits(1).says("// the fault");
    let marked = ran
        .stderr
        .lines()
        .zip(ran.stderr.lines().skip(1))
        .find(|(_, below)| below.contains("a blank came between"));
    assert!(marked.unwrap().0.contains("// the fault"), "{}", ran.stderr);
}
