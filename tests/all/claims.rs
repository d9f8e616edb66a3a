//! Tests with ranges: wrong programs are refuted by a small input, and right ones never are.

use crate::common::{Folder, Ran};

/// Drops a carry that has gone through eight places.
const ADDER: &str = "
use std.word;
machine add {
    input x: nat, y: nat;
    output y: nat;
    computes y = x + y;
    var run: 0..=8 = 0;
    while x is bit or run > 0 {
        let total = bit(x) + bit(y) + if run > 0 { 1 } else { 0 };
        run = if total >= 2 and run < 8 { run + 1 } else { 0 };
        step y <- total % 2, right(x, y);
    }
    word.rewind_with(y, x);
}
test \"sums\" { given n = 1..512, x = random:n, y = random:n; }";

/// Writes zero for a key that it has met before.
const SORT: &str = "
use std.{array, nat, ruler, word};
machine sort {
    input n: nat, b: nat, a: [n] of bits(b);
    output s: [n] of bits(b);
    scratch width;
    ruler.from_nat(b, width);
    array.each(width, a) |key| {
        scratch longer, zero;
        nat.set(0, zero);
        var is_placed = false;
        array.each(width, s) |other| {
            let order = nat.compare(key, other);
            if not is_placed and order <= 0 {
                if order == 0 { array.put(width, zero, longer); } else { array.put(width, key, longer); }
                is_placed = true;
            }
            array.put(width, other, longer);
        }
        if not is_placed { array.put(width, key, longer); }
        word.rewind(longer);
        word.transfer(longer, s);
    }
}
test \"sorts\" {
    given n = 1..40:+1, b = 32, a = random;
    expect all(i < n - 1: s[i] <= s[i + 1]);
    expect all(i < n: sum(j < n: s[j] == a[i]) == sum(j < n: a[j] == a[i]));
}";

/// Mixes up the two sides.
const TRANSPOSER: &str = "
use std.transpose.folklore.{folklore};
machine swap {
    input n1: nat, n2: nat, b: nat, m: nat = n1 * n2 * b, a: [n1, n2] of bits(b);
    output t: [n2, n1] of bits(b);
    require n1 * n2 * b >= 1;
    computes t[j, i] = a[i, j];
    folklore(n2, n1, b, m, a, t);
}
test \"transposes\" { given n1 = 0..12:+1, n2 = 0..12:+1, b = 1..8, a = random; }";

/// Takes one step for each symbol, two more for each that differs from the one before, and one to halt.
fn changes(test: &str) -> Folder {
    let machine = "
    machine changes {
        input w: word of bit;
        var last: symbol = w;
        while w is bit {
            if w != last { step left(w); step right(w); }
            last = w;
            step right(w);
        }
    }";
    Folder::with(&[("p.tm", &format!("{machine} test \"t\" {{ {test} }}"))])
}

/// The commands that a failure suggests, without their `tmc`.
fn commands(ran: &Ran) -> Vec<&str> {
    ran.stdout.lines().filter_map(|line| line.strip_prefix("    tmc ")).collect()
}

/// The input that refutes the program's test, whose printed commands must all work on it.
#[track_caller]
fn refutation(folder: &Folder, arguments: &str) -> String {
    let input = |ran: &Ran| {
        let line = ran.stdout.lines().find(|line| line.starts_with("refuted"));
        line.unwrap_or_else(|| panic!("{ran:?}")).split_once(" by ").unwrap().1.to_owned()
    };
    let ran = folder.tmc(&format!("test {arguments}")).exits(1);
    let commands = commands(&ran);
    assert_eq!(input(&folder.tmc(commands[0]).exits(1)), input(&ran));
    for trace in &commands[1..] {
        assert!(!folder.tmc(trace).stdout.is_empty(), "{trace}");
    }
    input(&ran)
}

fn number(input: &str, name: &str) -> u64 {
    let pair = input.split(", ").find_map(|pair| pair.strip_prefix(&format!("{name} = ")));
    pair.unwrap().parse().unwrap()
}

#[test]
fn an_adder_that_drops_a_long_carry_is_refuted_by_nine_bits() {
    let folder = Folder::with(&[("add.tm", ADDER)]);
    for seed in 0..5 {
        let input = refutation(&folder, &format!("add.tm --seed {seed}"));
        // Each of nine places must pass a carry on, so the sum is at least 2^9.
        assert_eq!((number(&input, "n"), number(&input, "x") + number(&input, "y")), (16, 512), "{input}");
    }
}

#[test]
fn a_sort_that_is_wrong_on_equal_keys_is_refuted_by_two() {
    let folder = Folder::with(&[("sort.tm", SORT)]);
    for seed in 0..3 {
        assert_eq!(refutation(&folder, &format!("sort.tm --seed {seed}")), "n = 2, b = 32, a = [1,1]");
    }
}

#[test]
fn a_transposer_of_squares_is_refuted_by_six_bits() {
    let folder = Folder::with(&[("swap.tm", TRANSPOSER)]);
    for seed in 0..3 {
        let input = refutation(&folder, &format!("swap.tm --seed {seed}"));
        assert_eq!((number(&input, "n1") * number(&input, "n2"), number(&input, "b")), (6, 1), "{input}");
        assert_eq!(input.split("a = ").nth(1).unwrap().matches('1').count(), 1, "{input}");
    }
    folder.tmc("test swap.tm --test transposes n2=n1").ok().prints("as `require` refuses them");
}

#[test]
fn a_rewind_moved_into_a_loop_of_the_library_breaks_its_bound() {
    let program = "
    use std.ruler;
    machine length { input w: word of bit; output size: word of bit; computes len(size) == len(w); ruler.add(w, size); }
    test \"t\" { given n = 0..300:+1, w = random:n; }";
    let folder = Folder::with(&[("length.tm", program)]);
    folder.tmc("test length.tm --cases 20 --bounds").ok().prints("% of ruler.add: cost");
    assert!(!folder.tmc("test length.tm --cases 20").ok().stdout.contains("ruler.add"));

    let right = include_str!("../../programs/std/ruler.tm");
    let (before, after) = ("word.to_end(size);", "word.rewind(size);");
    let body = "step size <- 1, right(x, size);";
    let slow = right.replace(
        &format!(
            "{before}\n    while x is not blank {{\n        {body}\n    }}\n    word.rewind(x);\n    {after}"
        ),
        &format!("while x is not blank {{ {before} {body} {after} }} word.rewind(x);"),
    );
    assert_ne!(slow, right);
    folder.write("std/ruler.tm", slow);
    // The loop now takes n^2 + 3n steps, and the rest n + 5. That first passes 3n + 7 at n = 2.
    assert_eq!(refutation(&folder, "length.tm"), "n = 2, w = \"00\"");
    folder.tmc("test length.tm").exits(1).prints("`ruler.add` breaks its bound");
}

#[test]
fn an_expectation_can_define_an_output() {
    let defined = |expect: &str| {
        let source = TRANSPOSER
            .replace("computes t[j, i] = a[i, j];", "")
            .replace("a = random;", &format!("a = random; {expect}"));
        Folder::with(&[("swap.tm", &source)]).tmc("test swap.tm")
    };
    defined("expect t[j, i] = a[i, j];")
        .exits(1)
        .prints("`all(j < n2: all(i < n1: t[j, i] == (a[i, j])))` does not");
    defined("expect t[i] = a[i, 0];").exits(2).says("a new name for each of its axes");
    defined("expect t[j, n1] = 0;").exits(2).says("a new name for each of its axes");
    let adder =
        ADDER.replace("computes y = x + y;", "").replace("y = random:n;", "y = 0; expect y = x, y = x + y;");
    Folder::with(&[("add.tm", &adder)]).tmc("test add.tm --cases 20").ok();
}

#[test]
fn the_report_gives_the_largest_share_of_a_bound_and_its_input() {
    // The worst word alternates, and takes 3n - 1 steps. No edge value does, so the climb must find it.
    let ran = changes("given n = 40..48:+8, w = random:n; expect steps <= 6 * n;").tmc("test p.tm").ok();
    let ran = ran.prints(" 49% of steps <= 6 * n\n").prints("143 of 288, at n = 48, w = \"");
    assert!(ran.stdout.contains("0101010101"), "{ran:?}");
}

#[test]
fn a_bound_that_only_the_climb_breaks_is_refuted() {
    let folder = changes("given n = 64..64, w = random:n; expect steps <= 5 * n / 2;");
    let input = refutation(&folder, "p.tm");
    let word: Vec<char> = input.split('"').nth(1).unwrap().chars().collect();
    let changes = word.windows(2).filter(|pair| pair[0] != pair[1]).count();
    assert!(64 + 2 * changes + 1 > 160, "{input}");
}

#[test]
fn the_result_depends_on_the_seed_and_not_on_the_threads() {
    let folder = changes("given n = 1..100:+1, w = random:n; expect steps <= 2 * n + 40;");
    let with = |threads: &str, seed: u64| {
        let mut command = folder.command(&format!("test p.tm --seed {seed} --cases 30"));
        Ran::from(command.env("RAYON_NUM_THREADS", threads).output().unwrap()).stdout
    };
    assert_eq!(with("1", 1), with("7", 1));
    assert!((2..6).any(|seed| with("1", seed) != with("1", 1)));
}

#[test]
fn every_size_is_tried_and_cases_limits_them() {
    let folder = changes("given n = 1..500:+1, w = zeros:n; expect steps == n + 1;");
    folder.tmc("test p.tm").ok().prints("(500 inputs, 2 to 501 steps)");
    folder.tmc("test p.tm --cases 7").ok().prints("(7 inputs, 2 to 501 steps)");
    changes("given n = 1..500:+1, w = zeros:n; cases 9;").tmc("test p.tm").ok().prints("(9 inputs");
    assert_eq!(
        refutation(&changes("given n = 1..500:+1, w = random:n; expect n != 337;"), "p.tm")[..7],
        *"n = 337"
    );
}

#[test]
fn edge_values_include_zero_all_ones_one_bit_and_unequal_lengths() {
    for never in
        ["x == 0", "x == 2^n - 1", "x > 0 and x == 2^log2(x)", "len(x) == n and y == 1", "x == y and x > 99"]
    {
        let source = format!(
            "machine m {{ input x: nat, y: nat; }}
             test \"t\" {{ given n = 64..256, x = random:n, y = random:n; expect not ({never}), len(x) <= n; }}"
        );
        let ran = Folder::with(&[("m.tm", &source)]).tmc("test m.tm").exits(1);
        assert!(!ran.stdout.contains("`len(x) <= n` does not hold"), "{ran:?}");
    }
}

#[test]
fn every_kind_of_input_stays_within_its_type() {
    let source = "
    machine m {
        input p: nat, k: nat, i: int, z: [k, 2] of complex(p), xs: list of int, e: [k] of bits(p), w: word of 'a' | ',' | 1;
    }
    test \"t\" {
        given p = 0, 1, 5, 70, k = 0..3:+1, i = random:p, z = random, xs = random:k:p + 1, e = random, w = random:2 * k;
        expect abs(i) < 2^p, count(xs) == k, all(j < k: abs(xs[j]) < 2^(p + 1)), len(w) == 2 * k;
    }";
    let ran = Folder::with(&[("m.tm", source)]).tmc("test m.tm --cases 600").ok();
    assert!(!ran.stdout.contains("not run"), "{ran:?}");
}

#[test]
fn counts_are_not_held_against_an_input_that_breaks_an_assumption() {
    let program = |test: &str| {
        let machine = "machine m { input x: nat; assume len(x) <= 4; while x is bit { step right(x); } }";
        Folder::with(&[("m.tm", &format!("{machine} test \"t\" {{ {test} }}"))]).tmc("test m.tm")
    };
    program("given n = 1..9:+1, x = ones:n; expect steps <= 5;").ok().prints("`assume` is false: 5 inputs");
    program("given n = 1..9:+1, x = ones:n; cases 1; expect steps <= 5;").ok();
    program("given n = 1..9:+1, x = ones:n; expect x < 100;").exits(1).prints("n = 7");
    program("given n = 5..9:+1, x = ones:n; expect steps <= 5;")
        .exits(1)
        .prints("every input of the test breaks");
}

#[test]
fn a_decider_is_tested_by_what_it_accepts() {
    let program = |expect: &str| {
        let machine = "machine even { input x: nat; if x is 1 { reject; } }";
        Folder::with(&[("m.tm", &format!("{machine} test \"t\" {{ given x = 0..9:+1; {expect} }}"))])
    };
    program("expect accepted == 1 - x % 2;").tmc("test m.tm").ok();
    assert_eq!(refutation(&program("expect accepted == (x != 1);"), "m.tm"), "x = 3");
    program("").tmc("test m.tm").exits(1).prints("the machine rejected").prints("x = 1");
}

#[test]
fn a_test_without_ranges_makes_one_run_whatever_the_seed() {
    let folder = changes("given n = 2 * 3, w = random:n + 1; expect len(w) == 7;");
    let first = folder.tmc("test p.tm").ok().prints(" steps)\n");
    assert_eq!(folder.tmc("test p.tm --seed 9 --cases 50").ok().stdout, first.stdout);
}

#[test]
fn mistakes_and_limits_are_refused_before_anything_runs() {
    for (test, flags, status, message) in [
        ("given n = 1..1e9:+1, w = random:n;", "", 3, "past the limit of 100000 points"),
        ("given n = 1..4, w = random:n;", "--cases 1e9", 3, "past the limit of 100000"),
        ("given n = 1..4, w = random:n; cases 100001;", "", 3, "past the limit of 100000"),
        ("given n = 1..4, w = random:n;", "--cases 0", 2, "at least 1"),
        ("given n = 4..1, w = random:n;", "", 2, "is not a range"),
        ("given n = 1..4, w = random:k;", "", 2, "`k` is not a name"),
        ("given n = 1..4, v = random:n;", "", 2, "has no input `v`"),
        ("given n = 1..4, n = 3, w = random:n;", "", 2, "`n` is given twice"),
        ("given steps = 1..4, w = random:steps;", "", 2, "`steps` already means"),
        ("given n = 1..4, w = random:n;", "--test other", 2, "no test is called `other`"),
    ] {
        assert_eq!(changes(test).tmc(&format!("test p.tm {flags}")).exits(status).says(message).stdout, "");
    }
    changes("given n = 1..2^40, w = random:n;").tmc("test p.tm").exits(3).prints("past the limit");
    changes("given n = 1..4, w = random:n;").tmc("trace p.tm --test t").exits(2).says("as in `n=1`");
    changes("given n = 1..4, w = random:n;").tmc("test p.tm --test t m=3").exits(1).prints("`m` is neither");
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_reports_what_was_tried() {
    use std::io::Read;
    let folder =
        changes("given w = \"0\"; } test \"long\" { given n = 1..100000:+1, w = random:n; cases 100000;");
    let mut child = folder.command("test p.tm").env("RAYON_NUM_THREADS", "2").spawn().unwrap();
    // The first test's line shows that both have started.
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    crate::common::interrupt(child)
        .exits(130)
        .prints("so far long (")
        .prints("1 passed, 0 failed, 1 interrupted");
}
