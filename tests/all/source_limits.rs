//! The limits in docs/language.md: a program within one compiles, and one past it is refused by name.
//!
//! On Linux the compiler gets 2 GiB of address space and a minute of processor time.

use crate::common::{Folder, Ran};

fn check_in(folder: &Folder, source: &str) -> Ran {
    folder.write("p.tm", source);
    if !cfg!(target_os = "linux") {
        return folder.tmc("check p.tm");
    }
    let mut shell = std::process::Command::new("sh");
    shell.args([
        "-c",
        "ulimit -v 2097152 && ulimit -t 60 && exec \"$0\" check p.tm",
        env!("CARGO_BIN_EXE_tmc"),
    ]);
    shell.current_dir(folder.path("")).output().unwrap().into()
}

fn check(source: &str) -> Ran {
    check_in(&Folder::new(), source)
}

#[track_caller]
fn bounded(program: impl Fn(usize) -> String, within: usize, past: &[usize], message: &str) {
    check(&program(within)).ok();
    for &size in past {
        check(&program(size)).exits(3).says(message);
    }
}

fn machine(body: impl AsRef<str>) -> String {
    format!("machine m {{ input x: word of bit;\n{}\n}}\n", body.as_ref())
}

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

fn nested(depth: usize, open: &str, inside: &str, close: &str) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn states() {
    let program = |n| machine(format!("var k: 0..={n} = 0; while k < {n} {{ k = k + 1; step right(x); }}"));
    bounded(program, 20_000, &[1 << 60], "limit of 250000 states");
}

#[test]
fn rules() {
    let program = |n| {
        let inputs = each(n, |i| format!("input t{i}: word of bit;"));
        machine(format!("{inputs} step x <- (0{}) % 2;", each(n, |i| format!(" + bit(t{i})"))))
    };
    bounded(program, 10, &[40], "--max-rules");
}

#[test]
fn symbols() {
    let symbol = |i| char::from_u32(0x4e00 + i as u32).unwrap();
    let program = |n: usize| machine(each(n - 3, |i| format!("step x <- '{}';", symbol(i))));
    bounded(program, 256, &[257, 10_000], "256");
}

#[test]
fn tapes() {
    let program = |n: usize| machine(each(n - 1, |i| format!("scratch t{i}; step t{i} <- x;\n")));
    bounded(program, 1024, &[1025, 50_000], "1024 tapes");
    let inputs = |n: usize| machine(each(n - 1, |i| format!("input t{i}: nat;\n")));
    bounded(inputs, 1024, &[1025, 50_000], "1024 tapes");
    // Records of records double at each level.
    let records = |n| {
        let levels = each(n, |i| format!("record R{}(a: R{i}, b: R{i});\n", i + 1));
        format!("record R0(a);\n{levels}{}", machine(format!("scratch _r: R{n};")))
    };
    bounded(records, 8, &[11, 60], "limit");
}

#[test]
fn ways_to_return() {
    let program = |n| format!("proc f(moving x) {{ step right(x); }}\n{}", machine("f(x);".repeat(n)));
    bounded(program, 255, &[256, 20_000], "255 ways to return");
}

#[test]
fn variables() {
    let program = |n| machine(each(n, |i| format!("var _v{i}: bool = false;\n")));
    bounded(program, 128, &[129, 50_000], "128");
}

#[test]
fn source_size() {
    let program = |bytes: usize| machine("") + &"/".repeat(bytes - machine("").len());
    bounded(program, 4 << 20, &[(4 << 20) + 1], "4 MiB");
}

#[test]
fn nested_brackets() {
    let past = [65, 500_000];
    bounded(|n| machine(nested(n - 1, "{", "", "}")), 64, &past, "limit of 64");
    bounded(|n| machine(format!("step x <- {};", nested(n - 1, "(", "1", ")"))), 64, &past, "limit of 64");
    let example =
        |n: usize| machine("") + &format!("test \"t\" {{ given x = {}; }}", nested(n - 1, "[", "", "]"));
    bounded(example, 64, &past, "limit of 64");
}

#[test]
fn nested_inline_calls() {
    let program = |n: usize| {
        let chain = each(n - 1, |i| format!("inline proc f{}(x) {{ f{i}(x); }}\n", i + 1));
        format!("inline proc f0(x) {{ step x <- 1; }}\n{chain}{}", machine(format!("f{}(x);", n - 1)))
    };
    bounded(program, 64, &[65, 5_000], "64");
}

#[test]
fn nested_imports() {
    for (depth, status) in [(100, 0), (101, 3)] {
        let folder = Folder::with(&[("m1.tm", "")]);
        (1..depth).for_each(|i| folder.write(&format!("m{}.tm", i + 1), format!("use m{i};")));
        let ran = check_in(&folder, &format!("use m{depth};\n{}", machine(""))).exits(status);
        assert_eq!(ran.stderr.contains("limit of 100"), status == 3);
    }
}

#[test]
fn chains_of_instantiation() {
    let program = |n: usize| {
        let chain = "proc f[N: 0..](x) { if N > 0 { f[N - 1](x); } step x <- 1; }";
        format!("{chain}\n{}", machine(format!("f[{}](x);", n - 1)))
    };
    bounded(program, 256, &[257, 1 << 60], "256");
}

#[test]
fn terms() {
    let past = [500, 100_000];
    bounded(|n| machine(format!("let k = 1; step x <- k{};", " * k".repeat(n))), 350, &past, "400 terms");
    bounded(|n| machine(format!("let k = 1; step x <- k{};", " ^ k".repeat(n))), 350, &past, "400 terms");
    let choices = |n| machine(format!("step x <- {} {{ 0 }};", "if true { 1 } else ".repeat(n)));
    bounded(choices, 100, &past, "400 terms");
}

#[test]
fn conditions_within_conditions() {
    let program = |n| machine(format!("assert {};", nested(n, "if ", "true", " { true } else { false }")));
    bounded(program, 64, &[65, 100_000], "limit of 64");
    check(&machine(format!("assert {}true;", "if ".repeat(500_000)))).exits(3);
}

#[test]
fn expansion() {
    let program = |n| {
        let levels = each(n, |i| format!("inline proc f{}(x) {{ f{i}(x); f{i}(x); }}\n", i + 1));
        format!("inline proc f0(x) {{ step x <- 1; }}\n{levels}{}", machine(format!("f{n}(x);")))
    };
    bounded(program, 12, &[60], "2000000");
}

#[test]
fn long_chains_of_other_kinds_end_in_a_table_or_a_limit() {
    let n = 20_000;
    let deep = |i: usize| {
        format!("inline proc f{}(x) {{ {} }}\n", i + 1, nested(60, "{", &format!("f{i}(x);"), "}"))
    };
    for source in [
        machine(format!("{}{{}}", "if x is 1 { step right(x); } else ".repeat(n))),
        machine(format!("if x is 0{} {{ reject; }}", " | 1".repeat(n))),
        machine(format!("step right(x{});", ".x".repeat(n))),
        machine("var k: 0..=9000000000 = 0; while k < 9000000000 { k = k + 1; }"),
        each(n, |i| format!("symbols s{} = s{i} | s{i};\n", i + 1))
            + "symbols s0 = 1;"
            + &machine(format!("assert x is s{n};")),
        each(n, |i| format!("record R{}(a: R{i});\n", i + 1))
            + "record R0(a);"
            + &machine(format!("scratch _r: R{n};")),
        each(60, deep) + "inline proc f0(x) { step x <- 1; }" + &machine("f60(x);"),
    ] {
        let ran = check(&source);
        assert!(matches!(ran.status, 0 | 2 | 3), "{}: {}\n{:.200}", ran.status, ran.stderr, source);
    }
}

#[test]
fn however_a_source_is_saved_it_gives_the_same_table() {
    let source = include_str!("../../programs/palindrome.tm");
    let table = |bytes: Vec<u8>| {
        let folder = Folder::new();
        folder.write("palindrome.tm", bytes);
        folder.tmc("build palindrome.tm").ok().json()["states"].clone()
    };
    let windows = format!("\u{feff}{}", source.replace('\n', "\r\n"));
    let expected = table(source.into());
    assert!(expected.as_array().unwrap().len() > 3);
    for bytes in [
        format!("\u{feff}{source}").into_bytes(),
        source.replace('\n', "\r\n").into_bytes(),
        source.replace('\n', "\r").into_bytes(),
        source.replace("    ", "\t").into_bytes(),
        source.replace("    ", "\u{a0}\u{a0}").into_bytes(),
        source.replace(";\n", "; // Schönhage 乘法 🧮\n").into_bytes(),
        source.trim_end().into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ] {
        assert_eq!(table(bytes), expected);
    }
}
