//! Each snapshot holds a source above the messages that it gets.

use super::{build, load};

pub fn messages(sources: &str, with: &[(&str, &str)]) -> String {
    let outcome = load(sources).and_then(|program| {
        if program.has_machine() {
            build(&program, with)?;
        }
        Ok(program.warnings().iter().map(|warning| warning.render(false)).collect::<Vec<_>>().join("\n"))
    });
    let messages = outcome.unwrap_or_else(|error| error.to_string());
    assert!(!messages.is_empty(), "the compiler had nothing to say");
    let flags: String = with.iter().map(|(name, choice)| format!("--with {name}={choice}\n")).collect();
    format!("{}\n{flags}\n========\n\n{messages}", sources.trim())
}

macro_rules! cases {
    ($($name:ident $(with $parameter:literal = $choice:literal)?: $source:expr;)*) => {$(
        #[test]
        fn $name() {
            insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
                insta::assert_snapshot!(messages($source, &[$(($parameter, $choice))?]));
            });
        }
    )*};
}
pub(super) use cases;

const PRODUCT: &str = "
use std.mul.{Multiplier, schoolbook};
machine product[M: Multiplier = schoolbook, L: 2.. = 2] {
    input x: nat, y: nat;
    output z: nat;
    require x >= L;
    M(x, y, z);
}
--- mine.tm
pub proc copy(x, y) { step y <- x; }";

cases! {
    syntax_missing_semicolon: "
proc f(x) {
    step right(x)
    step left(x);
}";
    syntax_errors_in_several_declarations: "
proc f(x) { step x = 1; }
proc g(x) { if x = 1 { step right(x); } }
proc h(x) { x <- 1; }
proc i(x) { var k = 0; }
proc j(x) { step right x; }
proc k(x) { if x is 1 && x is 0 {} }
porc l(x) {}";
    syntax_in_formulas_and_loops: "
proc f(x) { for i in 0..3 {} }
proc g() { const K = 3; }
test \"a\" { expect z = x * y; }
test \"b\" { expect steps <= len(x)^1.585; }";
    a_number_in_place_of_a_tape: "
use std.nat;
machine m { input x: nat; nat.add(1, x); }";
    warning_for_a_number_compared_as_a_cell: "
machine m {
    input x: nat, y: nat, w: word of bit;
    if x == 0 or x is 1 or w == 0 or x != y { reject; }
    while x == y and x is bit { step right(x, y); }
}";
    syntax_habits_from_other_languages: "
proc f<N>(x) {}
proc g(x) { var k: 0..4 = 0; }
proc h(x) { stpe right(x); }
proc i(x) { scratch loop; }
proc j(x) { step x <- ; }
proc k(x) { while x is 1 step right(x); }
# a comment";
    syntax_signature_after_a_statement: "
machine m {
    input x: nat;
    step right(x);
    output y: nat;
}";
    syntax_unclosed_brace: "
proc f(x) {
    while x is bit {
        step right(x);
}

proc g(x) {}";
    syntax_mismatched_bracket: "proc f(x) { step right(x]; }";
    names_several_in_one_run: "
use std.word;
machine m {
    input text: word of bit;
    step right(txet);
    word.rewnid(text);
    nat.increment(text);
    count = 1;
    right(text);
}";
    names_declared_twice: "proc f(x) { scratch x; }";
    names_private_and_missing_imports: "
use helpers.{hidden, shwon};
--- helpers.tm
proc hidden() {}
pub proc shown() {}";
    names_unknown_module: "use std.words;";
    names_import_cycle: "
use a;
--- a.tm
use b;
--- b.tm
use a;";
    warnings_for_unused_names: "
use std.{nat, word};
symbol mark = '#';
proc helper(x, spare) { word.clear(x); }
machine m[N: 0.. = 1] {
    input x: nat;
    scratch copy, _quiet;
    let first = x;
}";
    types: "
proc f(x, y) -> bool {
    var carry: 0..=1 = 2;
    let total = x + bit(y);
    if x { step y <- 7; }
    step y <- true;
    x = 1;
    return 1;
}";
    calls_of_the_wrong_shape: "
use std.{counter, nat, word};
proc f(x, y) {
    word.copy(x);
    word.copy(x, 3);
    word.clear(x) { step right(y); }
    step y <- nat.compare(x, y);
    counter.times(x) { break; }
}";
    missing_result: "
proc is_one(x) -> bool {
    if x is 1 {
        return true;
    }
}";
    aliased_tapes: "
use std.mul.{schoolbook};
record Pair(a, b);
proc both(pair: Pair, z) { schoolbook(pair.a, pair.b, z); }
proc f(x, y, z) {
    schoolbook(x, x, z);
    both(Pair(x, y), y);
    step right(z), left(z);
}";
    loop_with_no_step: "
machine m {
    input x: nat;
    while x is bit {
        if x is 0 {
            step right(x);
        }
    }
}";
    scratch_across_recursion: "
proc reverse(moving x) {
    scratch saved;
    if x is bit {
        step saved <- x, right(x);
        reverse(x);
    }
}
machine m { input x: nat; reverse(x); }";
    inline_recursion: "
inline proc f(x) { step right(x); f(x); }
machine m { input x: nat; f(x); }";
    endless_instantiation: "
proc f[N: 0..](x) { f[N + 1](x); }
machine m { input x: nat; f[0](x); }";
    state_blow_up: "
machine m {
    input x: nat;
    var ones: 0..=999 = 0;
    var zeros: 0..=999 = 0;
    while x is bit {
        ones = (ones + bit(x)) % 1000;
        zeros = (zeros + 1 - bit(x)) % 1000;
        step right(x);
    }
    if ones != zeros { reject; }
}";
    too_many_ways_to_return: "
proc next(moving x) { step right(x); }
machine m {
    input x: nat;
    var k: 0..=300 = 0;
    while k < 300 { next(x); k = k + 1; }
}";
    parameter_of_the_wrong_shape: "
use std.mul.{Multiplier, Product, square};
use std.int;
proc add(x, y) { step y <- x; }
proc drift(x, y, moving z) is Multiplier { step z <- x, right(z), y <- y; }
record Silent(size);
proc f(x, y, z, size) {
    square[add](x, z);
    int.multiply(Silent(size), x, y, z);
}";
    signature: r#"
machine m {
    input n: nat, a: [n, k] of bits(8), b: natural;
}"#;
    expecting_an_unknown_output: r#"
machine m { input x: nat; output result: nat; step result <- x; }
test "one" { given x = 1; expect reslut = 1; }"#;
    scratch_in_recursion: "
use std.word;
proc shrink(x) {
    if x is blank { return; }
    scratch rest;
    step right(x);
    word.copy(x, rest);
    step left(x);
    shrink(rest);
}
machine m { input x: nat; shrink(x); }";
    recursion_inside_a_counted_loop: "
use std.counter;
proc walk(n) { counter.times(n) { walk(n); } }
machine m { input n: nat; walk(n); }";
    syntax_and_other_errors_in_one_body: "
use std.word;
proc f(x) -> bool {
    scratch a b;
    word.copy(x,
    word.clear(y);
    word.copy(x, a)
    step x <- if x is 1 { 0 } else { ; };
    if x is 1 { step right x; step left(z); }
    word.
    step right(a, b);
}
proc g(x y) {}
proc h(x) { g(x); f(x, x); }";
    declarations_that_are_wrong: "
const A = B + 1;
const B = A;
record Tree(left: Tree, right: Tree);
record Result(out z: nat);
proc a(x: natt, y: list of list) {}
proc b(x -> end, out y: nat -> blank, z: like x, w: bits(q)) {}
proc c(x) { scratch t: bits(8); var n = 0; f(x as number); }
proc f(x) { step x <- 1; }";
    contracts_that_are_wrong: "
interface A(x, moving z) computes z = x;
proc b(x: nat, out z: nat) computes y = x, z + 1 = x cost len(w), calls(M) <= 1 {}
proc c(x: nat) computes by c {}
proc d(x: nat) computes by b {}";
    a_machine_that_cannot_return: "
use guest;
machine m { input x: nat; guest(x); }
--- guest.tm
proc done() { accept; }
machine guest { input x: nat; done(); }";
    with_a_machine_of_the_wrong_shape with "M" = "parity": PRODUCT;
    with_a_machine_file with "M" = "table.json": &format!("{PRODUCT}\n--- table.json\n{{}}");
    with_an_unknown_nested_parameter with "M.K" = "3": PRODUCT;
    with_an_unknown_parameter with "N" = "3": PRODUCT;
    with_an_unknown_choice with "M" = "karatsba": PRODUCT;
    with_a_choice_of_the_wrong_shape with "M" = "mine.tm": PRODUCT;
    with_a_number_out_of_range with "L" = "1": PRODUCT;
}

#[test]
fn a_name_that_has_no_value_in_a_header_is_refused() {
    for source in [
        "machine m { input w: word of odd; output odd: nat; }",
        "record R(size) { pub proc f(k: 0..=size) {} }",
        "record R(size) { pub proc f[N: 0.. = size]() {} }",
        "record R(size) { pub proc f(k: 0..=self) {} }",
        "interface I(x); pub proc f[P: I](x) computes by P { P(x); }",
        "pub inline proc f(x, body: block(y: like x)) { body(x); }",
    ] {
        assert!(load(source).is_err(), "{source}");
    }
}
