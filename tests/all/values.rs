//! Binding values to signatures, and their words on tapes.

use tmc::{Arguments, ErrorKind, Machine, RunOptions, Value};

use crate::common::machine;

/// A machine that leaves its input `v` as its output.
fn echo(sizes: &str, kind: &str, more: &str) -> Machine {
    machine(&format!("machine echo {{ input {sizes} v: {kind}; output v: {kind}; {more} }}"))
}

fn arguments(pairs: &str) -> Arguments {
    pairs
        .split(' ')
        .map(|pair| pair.split_once('=').unwrap())
        .fold(Arguments::new(), |all, (name, value)| all.set(name, value))
}

/// The named inputs, and `v` as it is read back off its tape.
fn bound(machine: &Machine, arguments: Arguments, names: &str) -> String {
    let binding = arguments.bind(machine).unwrap_or_else(|error| panic!("{error}"));
    let output = binding.output("v", &binding.run(&RunOptions::default()).unwrap()).unwrap();
    assert_eq!(binding.input("v"), Some(&output));
    let sizes = names.split_whitespace().map(|name| format!("{name}={} ", binding.input(name).unwrap()));
    sizes.collect::<String>() + &output.to_string().replace(' ', "")
}

fn refusal(machine: &Machine, pairs: &str) -> String {
    arguments(pairs).bind(machine).unwrap_err().to_string()
}

fn matrix() -> Machine {
    let sizes = "l1: nat = 1, n1: nat, n2: nat, l2: nat = 1, b: nat, m: nat = l1 * n1 * n2 * l2 * b,";
    echo(sizes, "[l1, n1, n2, l2] of bits(b)", "require l1 * n1 * n2 * l2 * b <= m, \"m is too small\";")
}

#[test]
fn each_type_lies_on_its_tape_as_documented() {
    for (kind, value, word) in [
        ("nat", "0", "0"),
        ("nat", "0x6", "011"),
        ("int", "-6", "-011"),
        ("int", "0", "+0"),
        ("bits(5)", "6", "01100"),
        ("complex(2)", "[-2,3]", "-01+11"),
        ("[2, 2] of bits(2)", "[[1,2],[3,0]]", "10011100"),
        ("[2] of complex(1)", "[[2,0],[0,-1]]", "+01+0,+0-1,"),
        ("list of int", "[2,-1]", "+01,-1,"),
        ("list of bits(3)", "[1,4]", "100001"),
        ("list of nat", "[]", ""),
        ("word of bit | '?'", "\"1?0\"", "1?0"),
    ] {
        let source = format!("machine echo {{ input v: {kind}; output v: {kind}; }}");
        let folder = crate::common::Folder::with(&[("echo.tm", &source)]);
        let result = folder.tmc(&format!("run echo.tm 'v={value}' --show-tapes --json")).ok().json();
        assert_eq!(result["tapes"][0]["content"], word, "{kind}");
        assert_eq!(result["outputs"]["v"].to_string().parse::<Value>().unwrap(), value.parse().unwrap());
    }
}

#[test]
fn sizes_follow_from_nesting_width_and_defaults() {
    let machine = matrix();
    for (pairs, expected) in [
        ("v=[[1,2,3],[4,5,6]]", "l1=1 n1=2 n2=3 l2=1 b=3 m=18 [[1,2,3],[4,5,6]]"),
        ("v=[[0],[0]] m=99", "l1=1 n1=2 n2=1 l2=1 b=1 m=99 [[0],[0]]"),
        ("v=[1,2,3,4,5,6] n2=2 b=8", "l1=1 n1=3 n2=2 l2=1 b=8 m=48 [[1,2],[3,4],[5,6]]"),
        ("v=[[[[1],[2]]]]", "l1=1 n1=1 n2=2 l2=1 b=2 m=4 [[1,2]]"),
        ("v=[[[1,2]],[[3,0]]] l1=2", "l1=2 n1=1 n2=2 l2=1 b=2 m=8 [[[1,2]],[[3,0]]]"),
        ("v=[1,0,1,1] l1=1 n1=1 n2=2", "l1=1 n1=1 n2=2 l2=2 b=1 m=4 [[[1,0],[1,1]]]"),
        ("v=ones:4 n1=1 n2=2", "l1=1 n1=1 n2=2 l2=1 b=4 m=8 [[15,15]]"),
        ("v=zeros n1=2 n2=1 b=70", "l1=1 n1=2 n2=1 l2=1 b=70 m=140 [[0],[0]]"),
    ] {
        assert_eq!(bound(&machine, arguments(pairs), "l1 n1 n2 l2 b m"), expected);
    }
}

#[test]
fn a_line_of_a_file_is_a_row_a_column_or_a_flat_array() {
    let file = |text: &str| Arguments::new().set_file("v", "v.csv", text);
    assert_eq!(bound(&matrix(), file("1,2,3,4\n"), "n1"), "n1=1 [[1,2,3,4]]");
    assert_eq!(bound(&matrix(), file("1\n2\n3\n4\n").set("n1", 2), "n2"), "n2=2 [[1,2],[3,4]]");
    assert_eq!(bound(&echo("", "list of int", ""), file("1\n-2\n"), ""), "[1,-2]");
    assert_eq!(bound(&echo("", "nat", ""), file("12\n"), ""), "12");
    assert_eq!(bound(&echo("n: nat,", "[n] of complex(4)", ""), file("re,im\n1,2\n"), "n"), "n=1 [[1,2]]");
}

#[test]
fn a_column_of_zeros_and_ones_is_decimal_unless_a_leading_zero_or_the_sizes_say_bits() {
    let source = "machine echo { input n1: nat, n2: nat, b: nat, v: [n1, n2] of bits(b); output v: [n1, n2] of bits(b); }";
    let folder = crate::common::Folder::with(&[("echo.tm", source)]);
    let run =
        |text: &str, sizes: &str| folder.tmc_with_input(&format!("run echo.tm v=@- {sizes} --json"), text);
    for (text, sizes, expected, note) in [
        ("100\n111\n", "", "[[100],[111]]", "one decimal number"),
        ("100\n111\n", "n2=3", "[[1,0,0],[1,1,1]]", "a row of bits"),
        ("100\n111\n", "b=1", "[[1,0,0],[1,1,1]]", "a row of bits"),
        ("100\n111\n", "n1=1 n2=2", "[[100,111]]", "one decimal number"),
        ("# bits\n100\n011\n", "", "[[1,0,0],[0,1,1]]", "a row of bits"),
        ("100\n011\n", "n2=1", "[[100],[11]]", "one decimal number"),
        ("0111\n", "n1=2 n2=2", "[[0,1],[1,1]]", "a row of bits"),
    ] {
        assert_eq!(
            run(text, sizes).ok().says(note).json()["outputs"]["v"].to_string(),
            expected,
            "{text} {sizes}"
        );
    }
    run("011\n10\n", "").exits(2).says("row 2 of standard input: the rows of bits are ragged");
    run("011\n100\n", "n2=4").exits(2).says("have 3 entries, but `n2` is 4");
    run("11\n10\n", "b=3").exits(2).says("too wide");
    let file = |text: &str| Arguments::new().set_file("v", "v.txt", text);
    assert_eq!(bound(&echo("", "nat", ""), file("0110"), ""), "110");
    assert_eq!(bound(&echo("", "list of nat", ""), file("0110"), ""), "[0,1,1,0]");
    assert_eq!(bound(&echo("", "list of nat", ""), file("01\n10"), ""), "[1,10]");
}

#[test]
fn a_picture_is_transposed_and_labels_are_dropped_in_every_command() {
    let folder = crate::common::Folder::with(&[("m.csv", "0,1\n3,0\n")]);
    folder.write("in.pgm", b"P5\n3 2\n200\n\x01\x02\x03\x0a\x0d\x00");
    folder.tmc("run transpose_folklore a=@in.pgm -o out.pgm").ok();
    assert_eq!(std::fs::read(folder.path("out.pgm")).unwrap(), b"P5\n2 3\n200\n\x01\x0a\x02\x0d\x03\x00");
    folder.tmc("run transpose_folklore a=[[1,0,0],[1,1,0]] -o out.pbm").ok();
    assert_eq!(std::fs::read(folder.path("out.pbm")).unwrap(), b"P4\n2 3\n\xc0\x40\x00");
    folder
        .tmc("run transpose_folklore a=@in.pgm -o out.pbm")
        .exits(2)
        .says("row 1, column 2 is 10")
        .prints("t = ");
    folder.tmc("run multiply -o z.pgm").exits(2).says("is not a matrix");

    folder.tmc("run transpose_folklore a=@m.csv").ok().says("add `:drop-row`");
    let dropped = folder.tmc_with_input("run transpose_folklore a=@-:drop-row --json", "0,1\n3,0\n").ok();
    assert_eq!(dropped.json()["outputs"]["t"].to_string(), "[[3],[0]]");
    folder.tmc("sweep transpose_folklore b=2,3 n1=1 a=@m.csv:drop-row").ok();
    folder.tmc("sweep transpose_folklore b=4,5 n1=2 a=@in.pgm").ok();
}

#[test]
fn a_shape_formula_is_solved_by_the_least_value_that_fits() {
    assert_eq!(bound(&echo("n: nat,", "[2 * n - 1] of nat", ""), arguments("v=[7,8,9]"), "n"), "n=2 [7,8,9]");
    assert!(refusal(&echo("n: nat,", "[2 * n - 1] of nat", ""), "v=[7,8]").contains("no value of `n` fits"));

    // m / lg(m) is not monotone, so the answer is checked against trying every m.
    let machine = echo("m: nat,", "[sqrt(m / lg(m)), sqrt(m / lg(m))] of bits(lg(m))", "");
    let lg = |m: u64| u64::from(m.next_power_of_two().ilog2().max(1));
    for side in 1..70u64 {
        for bits in [1, lg(side * side * 11)] {
            let least = (0..1 << 17).find(|&m| (m / lg(m)).isqrt() == side && lg(m) >= bits);
            let flat = Value::from(vec![(1u64 << bits) - 1; (side * side) as usize]);
            let found = Arguments::new().set("v", flat).bind(&machine).ok();
            assert_eq!(
                found.as_ref().and_then(|binding| binding.input("m")),
                least.map(Value::from).as_ref()
            );
        }
    }
}

#[test]
fn an_inferred_size_meets_the_requirements_if_it_can() {
    let machine = echo("b: nat,", "list of bits(b)", "require b % 8 == 0; require len(v) > 0;");
    assert_eq!(bound(&machine, arguments("v=[300]"), "b"), "b=16 [300]");
    assert!(refusal(&machine, "v=[]").contains("len(v) = 0"));
}

#[test]
fn wrong_inputs_are_refused_with_their_cause() {
    let machine = matrix();
    for (pairs, message) in [
        ("v=[[1,2],[3]]", "ragged: row 2 has 1 entry, but the first has 2"),
        ("v=[[1,2],[3,9]] b=3", "`v` at row 2, column 2 is 9, too wide: it needs 4 bits, and `b` is 3"),
        ("v=[[1,-2]]", "`v` at row 1, column 2 is -2, but cannot be negative"),
        ("v=[[1,2]] m=3", "m is too small"),
        ("v=[[1,2]] n2=3", "the rows of `v` have 2 entries, but `n2` is 3"),
        ("v=[1,2,3,4] n1=1 n2=2", "`v` has 4 entries, but `l1 × n1 × n2 × l2` is 1 × 1 × 2 × 1 = 2"),
        ("v=[1,2,3,4]", "needs a value for `n1`, `n2`"),
        ("v=[1,2,3] n1=2", "no value of `n2` fits"),
        ("v=[[[1]]]", "not clear which"),
        ("v=7", "must be an array of shape [l1, n1, n2, l2]"),
        ("v=random n1=2 n2=2", "needs a value for `b`"),
        ("v=random:4:4", "its type takes `random:BITS`"),
        ("b=3", "needs a value for `v`"),
        ("v=[[1]] n3=1", "has no input `n3`"),
        ("v=[[1]] b=1 b=2", "`b` is given twice"),
        ("v=m.csv", "write `@m.csv`"),
    ] {
        let error = refusal(&machine, pairs);
        assert!(error.contains(message), "{pairs} gave {error}");
    }
    assert!(refusal(&echo("", "complex(2)", ""), "v=[3,3]").contains("outside the unit disc"));
    assert!(refusal(&echo("", "word of bit", ""), "v=012").contains("symbol 3 of `v` is `2`"));
}

#[test]
fn huge_inputs_are_refused_before_they_are_made() {
    let machine = matrix();
    for pairs in [
        "n1=1e5 n2=1e5 b=1 v=random",
        "n1=1e3 n2=1e3 b=1e6 v=ones",
        "n1=1e30 n2=1 b=1 v=zeros",
        "n1=1e8 n2=0 b=1 v=[]",
        "v=[[1,1]] b=2e8",
    ] {
        assert_eq!(arguments(pairs).bind(&machine).unwrap_err().kind(), ErrorKind::Limit, "{pairs}");
    }
}

#[test]
fn random_values_have_their_sizes_and_never_change() {
    let random = |kind: &str, spelling: &str, seed: u64| {
        bound(&echo("", kind, ""), arguments(spelling).seed(seed), "")
    };
    // From a separate implementation of the generator as docs/values.md describes it.
    assert_eq!(random("nat", "v=random:70", 0), "900830761673967625087");
    assert_eq!(random("list of nat", "v=random:4:8", 7), "[23,48,242,100]");
    assert_eq!(random("word of bit", "v=random:16", 0), "\"0110001100000000\"");
    assert_eq!(random("nat", "v=ones:5", 0), "31");
    assert_eq!(random("[2] of complex(3)", "v=ones", 0), "[[8,0],[8,0]]");
    // Binding checks that each point is in the disc.
    assert_ne!(random("[200] of complex(3)", "v=random", 1), random("[200] of complex(3)", "v=random", 2));
    assert!(random("list of int", "v=random:40", 0).contains('-'));
}

#[test]
fn a_malformed_output_is_an_error() {
    for (kind, word, message) in [
        ("nat", "", "the cell under its head is blank, where `0` or `1` should be"),
        ("nat", "10+", "the cell 2 to the right of its head is `+`, where the end of the word should be"),
        ("int", "10", "where `+` or `-` should be"),
        ("[2] of bits(3)", "10110", "it has 5 cells, not the 6 of 2 entries of 3 bits"),
        ("[2] of nat", "1,1", "is blank, where `,` should be"),
        ("word of bit", "1,", "where a symbol of its type should be"),
    ] {
        let machine =
            machine(&format!("machine bad {{ input v: word of bit | '+' | ','; output v: {kind}; }}"));
        let binding = Arguments::new().set("v", word).bind(&machine).unwrap();
        let error = binding.outputs(&binding.run(&RunOptions::default()).unwrap()).unwrap_err().to_string();
        assert!(error.contains(message), "{kind} on {word} gave {error}");
    }
}
