//! The warnings about types and heads: those that must be given, and code that must get none.

use super::diagnostics::{cases, messages};
use super::load;

/// A few typed procedures, so that these tests do not change with the library.
const TYPED: &str = "
--- t.tm
pub proc number(out n: nat) { step n <- 1; }
pub proc measure(out size: ruler) { step size <- 1; }
pub proc read(_n: nat) {}
pub inline proc rewind(moving x -> start) {
    step left(x);
    while x is not blank { step left(x); }
    step right(x);
}
pub inline proc to_end(moving x -> end) { while x is not blank { step right(x); } }
pub proc clear(x: word -> blank) { step x <- blank; }
pub proc copy(x: word, out y: like x) { step y <- x; }
pub inline proc once(body: block) { body(); }
pub inline proc often(moving n, body: block) { while n is bit { body(); step right(n); } }";

fn with_typed(source: &str) -> String {
    format!("use t;{source}{TYPED}")
}

cases! {
    wrong_types: &with_typed("
pub proc f(xs: list of nat, out z: nat) {
    scratch size, twin, empty, meant: ruler;
    t.measure(size);
    t.copy(xs, twin);
    t.read(size);
    t.read(twin);
    t.read(empty);
    t.number(meant);
    t.measure(z);
}");
    heads_out_of_place: &with_typed("
pub proc f(x: nat, y: word, out z: word) {
    t.to_end(x);
    t.read(x);
    while y is not blank {
        step z <- y, right(y, z);
    }
    t.rewind(y);
}");
    results_that_are_not_blank: &with_typed("
pub proc f(x: nat, moving n) {
    scratch z;
    t.copy(z, x);
    t.often(n) {
        t.number(z);
    }
}");
    number_as_ruler: "
use std.nat;
machine scale { input value: nat, places: nat; output scaled: nat; nat.shift_right(value, places, scaled); }";
    list_as_number: "
use std.nat;
machine total { input parts: list of nat; output sum: nat; nat.set(0, sum); nat.add(parts, sum); }";
    missing_rewind: "
use std.{nat, word};
machine successor {
    input n: nat;
    output next: nat;
    word.append(n, next);
    nat.increment(next);
}";
    types_from_the_interface: &with_typed("
interface Twice(x: nat, out z: nat);
proc f(x, z) is Twice { t.number(x); t.measure(z); }");
}

#[test]
fn right_code_gets_no_warning() {
    for body in [
        // Two branches that depend on one another.
        "if c is 1 { t.to_end(x); } if c is 1 { t.rewind(x); } t.read(x);",
        "if c is 1 { t.number(z); } if c is not 1 { t.number(z); } t.read(z);",
        // A first round that differs from the others.
        "var first = true; while c is bit { if not first { t.read(z); t.clear(z); } t.number(z); first = false; step right(c); }",
        "var first = true; while c is bit { step right(c); if first { t.number(z); first = false; continue; } t.read(z); }",
        // A branch that asks whether a loop ran.
        "var ran = false; while c is bit { step z <- 1, right(c, z); ran = true; } if ran { t.rewind(z); } else { t.number(z); }",
        "var ran = false; while c is bit { step z <- 1, right(c, z); ran = true; } if ran { return; } t.number(z);",
        "while c is bit { step z <- 1, right(c, z); } while z is blank { t.rewind(z); t.number(z); }",
        // A block that runs once, a tape that is tested, a stack, and a mismatch that is meant.
        "t.once() { t.number(z); } t.read(z);",
        "t.measure(z); if z is blank { t.number(z); }",
        "t.number(z); t.to_end(z); step right(z); t.number(z); t.clear(z); step left(z); t.rewind(z);",
        "t.measure(z); t.read(z as nat);",
        // A head that is put back by hand.
        "step right(x); step left(x); t.read(x);",
        "if false { t.read(z); }",
    ] {
        let source = with_typed(&format!(
            "\npub proc f(x: nat, moving c) {{ scratch z; t.read(x); assert c == z or true; {body} }}"
        ));
        let warnings: Vec<_> =
            load(&source).unwrap().warnings().iter().map(|warning| warning.render(false)).collect();
        assert!(warnings.is_empty(), "{body}\n{}", warnings.concat());
    }
}

#[test]
fn an_untyped_procedure_may_fill_a_record_of_the_library() {
    let source = "use std.nat; use std.transpose.machine.{Shape};
        proc fill(shape: Shape) { nat.set(1, shape.n1); }
        pub proc f() { scratch shape: Shape; fill(shape); }";
    assert_eq!(load(source).unwrap().warnings(), []);
}

#[test]
fn deep_loops_are_checked_in_bounded_time() {
    let nest =
        "while x is bit { t.to_end(y); step y <- 1, right(x); ".repeat(60) + &"t.rewind(y); }".repeat(60);
    assert!(load(&with_typed(&format!("\npub proc f(moving x, moving y: nat) {{ {nest} }}"))).is_ok());
}
