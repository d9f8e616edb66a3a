//! `tmc run` and `tmc check`, and how the binary treats files, pipes and signals.

use serde_json::json;

use crate::common::{Folder, tmc};

const COPY: &str =
    "machine copy { input n1: nat, n2: nat, b: nat, a: [n1, n2] of bits(b); output a: [n1, n2] of bits(b); }";
const STUCK: &str = "machine stuck {
    input w: word of bit;
    step right(w);
    match w { 0 => { accept; } }
}";
const ENDLESS: &str = "machine endless { input w: word of bit; loop { step right(w); step left(w); } }";

#[test]
fn the_bare_command_explains_itself() {
    let ran = tmc("run transpose_via_mul").ok().says("the program's example is used");
    let result = tmc("run transpose_via_mul --json").ok().json();
    assert_eq!(result["outputs"], json!({"t": [[1, 4], [2, 5], [3, 6]]}));
    let number = |value: &serde_json::Value| value.as_u64().unwrap();
    let inside = number(&result["ledger"]["M"]["steps"]) + number(&result["ledger"]["M_small"]["steps"]);
    assert_eq!(inside + number(&result["steps_outside"]), number(&result["steps"]));
    let sizes = result["ledger"]["M"]["sizes"].as_array().unwrap();
    assert_eq!(
        sizes.iter().map(|pair| number(&pair[1])).sum::<u64>(),
        number(&result["ledger"]["M"]["calls"])
    );

    assert!(ran.stdout.replace(',', "").contains(&format!("after {} steps", result["steps"])));
    ran.prints("a = [[1, 2, 3],\n       [4, 5, 6]]")
        .prints("t = [[1, 4],\n       [2, 5],\n       [3, 6]]")
        .prints("black boxes that compute z = x * y")
        .prints("inside M_small (schoolbook)")
        .prints("everything else");
}

#[test]
fn oracles_are_named_and_charges_stay_apart() {
    let command = "run multiply x=255 y=0x10000000000000000 --oracle M --cost 'M=m*lg(m)'";
    tmc(command).ok().prints("An oracle answered the calls to M").prints("M: 455 for 1 call at m*lg(m) each");
    let result = tmc(&format!("{command} --json")).ok().json();
    assert_eq!(result["outputs"]["z"], (255u128 << 64).to_string());
    assert_eq!((&result["steps"], &result["oracles"]), (&json!(1), &json!(["M"])));
    let row = &result["ledger"]["M"];
    assert_eq!(
        [&row["oracle"], &row["steps"], &row["max_bits"], &row["charged"]],
        [&json!(true), &json!(0), &json!(65), &json!(455.0)]
    );
}

#[test]
fn bad_commands_exit_with_2_and_print_no_result() {
    for (command, message) in [
        ("run transpose_via_mull", "did you mean `transpose_via_mul`?"),
        ("run programs/multiply.tm", "cannot read programs/multiply.tm: there is no such file"),
        ("run multiply x=@absent.csv y=1", "cannot read absent.csv: there is no such file"),
        ("run multiply x=1 z=2", "has no input `z`"),
        ("run multiply M=karatsuba", "write `--with M=...`"),
        ("run multiply --oracle N", "no procedure parameter `N`"),
        ("run multiply --cost 'M=n*n'", "`n` is not a name"),
        ("run multiply 12", "expected a name, `=` and a value"),
        ("run multiply -o z.xlsx", "end it in one of .csv, .tsv, .json"),
        ("run multiply -o absent/z.csv", "its folder does not exist"),
        ("run 1RB1LB_1LA1RZ --with M=x", "already compiled"),
        ("run .", "is a folder"),
    ] {
        assert_eq!(tmc(command).exits(2).says(message).stdout, "");
    }
}

#[test]
fn a_stuck_machine_names_its_state_symbols_and_line() {
    let folder = Folder::with(&[("stuck.tm", STUCK)]);
    folder.tmc("run stuck.tm w=00").ok();
    let ran = folder.tmc("run stuck.tm w=01 --json").exits(1).says("reading `1` on `w`").says("stuck.tm:4");
    let result = ran.json();
    ran.says(&format!("in state `{}` after 1 step", result["state"].as_str().unwrap()));
    assert_eq!(result["status"], "stuck");
    assert_eq!(result["tapes"], json!([{"name": "w", "content": "01", "first": 0, "head": 1, "marks": 2}]));
}

#[test]
fn limits_exit_with_3_and_name_their_flag() {
    let folder = Folder::with(&[("endless.tm", ENDLESS), ("away.tm", &ENDLESS.replace("left", "right"))]);
    let result = folder.tmc("run endless.tm w=1 --max-steps 1e3 --json").exits(3).says("--max-steps").json();
    assert_eq!((&result["status"], &result["steps"]), (&json!("limit"), &json!(1000)));
    folder.tmc("run away.tm w=1 --max-memory 64K").exits(3).says("65,536 bytes").says("--max-memory");
    let runaway = folder.tmc("run 1RA1RA --max-memory 65M --json").exits(3).json();
    let tape = &runaway["tapes"][0];
    assert_eq!((&tape["cut"], &tape["content"]), (&json!(true), &json!("1".repeat(1000))));
    assert_eq!(tape["first"].as_i64().unwrap() + 1000, tape["head"]);
    folder.tmc("run multiply x=random:1e12 y=1").exits(3).says("past the limit");
    std::fs::File::create(folder.path("big.csv")).unwrap().set_len(1 << 27).unwrap();
    folder.tmc("run multiply x=@big.csv y=1").exits(3).says("limit of 64 MiB");
}

#[test]
fn a_saved_word_stays_text_and_is_read_back() {
    let source = "machine echo { input w: word of bit | '\"' | '=' | ''' | ','; output w: word of bit | '\"' | '=' | ''' | ','; }";
    let folder = Folder::with(&[("echo.tm", source)]);
    for word in ["1\"0", "=1,1", "'=1", "'0"] {
        for file in ["w.csv", "w.tsv", "w.json"] {
            folder
                .tmc(&format!("run echo.tm {} -o {file}", shlex::try_quote(&format!("w={word}")).unwrap()))
                .ok();
            assert!(file == "w.json" || !folder.read(file).trim_start_matches('"').starts_with('='));
            assert_eq!(
                folder.tmc(&format!("run echo.tm w=@{file} --json")).ok().json()["outputs"]["w"],
                word
            );
        }
    }
}

#[test]
fn a_number_too_long_for_decimal_is_hexadecimal() {
    let folder = Folder::new();
    let power = format!("0x1{}", "0".repeat(1_000_000));
    folder.tmc("run increment x=ones:4e6").ok().prints(&format!("x = {power}\n"));
    for file in ["x.csv", "x.json"] {
        folder.tmc(&format!("run increment x=ones:4e6 -o {file}")).ok();
        folder
            .tmc(&format!("run increment x=@{file}"))
            .ok()
            .prints(&format!("x = {}1\n", &power[..power.len() - 1]));
    }
    // JSON has only decimal, but the count is not lost: n to carry, 1 to write, n to go back, and 2.
    let line = folder.tmc("run increment x=ones:2e7 --json").exits(3).says("past the limit").json();
    assert_eq!((&line["steps"], &line["outputs"]), (&40_000_003.into(), &serde_json::json!({})));
}

#[test]
fn saved_outputs_are_read_back() {
    let folder = Folder::with(&[("copy.tm", COPY)]);
    let expected = json!([[1, "1180591620717411303424"], [3, 4]]);
    folder.tmc("run copy.tm a=[[1,0x400000000000000000],[3,4]] -o a.csv -o a=a.json -o a.tsv").ok();
    assert_eq!(folder.read("a.csv"), "1,1180591620717411303424\n3,4\n");
    for file in ["a.csv", "a.json", "a.tsv"] {
        assert_eq!(
            folder.tmc(&format!("run copy.tm a=@{file} --json")).ok().json()["outputs"]["a"],
            expected
        );
    }
    let piped = folder.tmc_with_input("run copy a=@- --json", "x;y\r\n1;2\r\n").ok().says("skipped row 1");
    assert_eq!(piped.json()["outputs"]["a"], json!([[1, 2]]));
    folder
        .tmc_with_input("run copy a=@-", "x,y\n\n1,2\n3,-4\n")
        .exits(2)
        .says("row 4, column 2 of standard input");
    folder.tmc("run copy.tm a=[[9]] -o a.csv --max-steps 0").exits(3);
    assert!(folder.read("a.csv").starts_with("1,"));
}

#[test]
fn a_source_and_its_imports_may_be_in_utf16() {
    let utf16 = |text: &str| -> Vec<u8> {
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let files = [
        ("main.tm", "use part;\n/// Déplace.\nmachine main {\n\tinput w: word of bit;\n\tpart.go(w);\n}\n"),
        ("part.tm", "// →\npub proc go(moving x) {\n\tstep right(x);\n}\n"),
    ];
    let (plain, wide) = (Folder::with(&files), Folder::new());
    files.iter().for_each(|(name, text)| wide.write(name, utf16(text)));
    assert_eq!(wide.tmc("build main.tm").ok().stdout, plain.tmc("build main.tm").ok().stdout);
}

#[test]
fn check_reports_every_program() {
    let bad_example = "machine m { input x: bits(2); example x = 9; }";
    let folder = Folder::with(&[
        ("copy.tm", COPY),
        ("part.tm", "pub proc go(moving x) { step right(x); }"),
        ("bad.tm", bad_example),
    ]);
    folder.tmc("check copy.tm").ok().prints("input   a: [n1, n2] of bits(b)");
    folder
        .tmc("check bad.tm part.tm copy.tm")
        .exits(2)
        .says("in the example of bad.tm")
        .prints("no machine")
        .prints("copy.tm: ok");
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let folder = Folder::new();
    let coloured = |arguments: &str, variables: &[&str]| {
        let output =
            folder.command(arguments).envs(variables.iter().map(|name| (name, "1"))).output().unwrap();
        [output.stdout.contains(&0x1b), output.stderr.contains(&0x1b)]
    };
    assert_eq!(coloured("run increment", &[]), [false, false]);
    assert_eq!(coloured("run increment", &["CLICOLOR_FORCE"]), [true, true]);
    assert_eq!(coloured("run increment", &["CLICOLOR_FORCE", "NO_COLOR"]), [false, false]);
    assert_eq!(coloured("run increment --color always --json", &[]), [false, true]);
    assert_eq!(coloured("run --help --color=never", &["CLICOLOR_FORCE"]), [false, false]);
    assert_eq!(coloured("--color always run --no-such-flag", &[]), [false, true]);
}

#[test]
fn help_has_examples_and_shells_have_completions() {
    for command in ["", "run", "check", "profile", "sweep"] {
        tmc(&format!("{command} --help")).ok().prints(&format!("Examples:\n  tmc {command}"));
    }
    tmc("completions bash").ok().prints("--max-steps");
}

#[test]
fn a_closed_pipe_is_quiet() {
    let folder = Folder::with(&[("copy.tm", COPY)]);
    let mut child = folder.command("run copy.tm n1=300 n2=300 b=9 a=ones").spawn().unwrap();
    drop(child.stdout.take());
    assert_eq!(crate::common::Ran::from(child.wait_with_output().unwrap()).ok().stderr, "");
}

#[test]
fn a_closed_pipe_does_not_hide_a_failure() {
    let failing = "machine m { input x: nat; output x: nat; }\ntest \"wrong\" { given x = 1; expect x = 2; }";
    let folder = Folder::with(&[("m.tm", failing), ("words.txt", "aa\nab\n")]);
    for (command, status) in [
        ("test m.tm", 1),
        ("fmt --check m.tm", 1),
        ("check m.tm absent.tm", 2),
        ("run palindrome w=ab", 1),
        ("trace palindrome w=ab", 1),
        ("run palindrome --each w=@words.txt", 141),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(command).stdout(writer).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{command}");
    }
}

#[cfg(target_os = "linux")]
mod on_linux {
    use super::*;
    use crate::common::{Ran, interrupt};

    #[test]
    fn ctrl_c_prints_the_steps_so_far_and_the_place() {
        let folder = Folder::with(&[("endless.tm", ENDLESS)]);
        let ran = interrupt(folder.command("run endless.tm w=1 --json --max-steps 1e18").spawn().unwrap());
        let result = ran.exits(130).says("interrupted in state").says("endless.tm:1").json();
        assert_eq!(result["status"], "interrupted");
        assert!(result["steps"].as_u64().unwrap() > 0);
    }

    #[test]
    fn a_raised_limit_ends_where_memory_does() {
        let source = "machine m { input w: word of bit; var n: 0..=90000000 = 0;
            while n < 90000000 { n = n + 1; step right(w); } }";
        let folder = Folder::with(&[("m.tm", source)]);
        let script = "ulimit -v 500000; exec \"$0\" check m.tm --max-states 1e9 --max-rules 1e9";
        let mut shell = std::process::Command::new("sh");
        let output =
            shell.args(["-c", script, env!("CARGO_BIN_EXE_tmc")]).current_dir(folder.path("")).output();
        Ran::from(output.unwrap()).exits(3).says("no memory for more").says("`n` takes");
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_and_prints_the_result() {
        let folder = Folder::with(&[("copy.tm", COPY), ("a.csv", "old")]);
        // A limit on the size of files fails a write half way, as a full disk does.
        let script = "ulimit -f 1; exec \"$0\" run copy.tm n1=40 n2=40 b=9 a=ones -o a.csv";
        let mut shell = std::process::Command::new("sh");
        let output =
            shell.args(["-c", script, env!("CARGO_BIN_EXE_tmc")]).current_dir(folder.path("")).output();
        Ran::from(output.unwrap()).exits(2).says("cannot write a.csv").prints("511, 511");
        assert_eq!(folder.read("a.csv"), "old");
        assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);

        let full = std::fs::File::create("/dev/full").unwrap();
        let output = folder.command("run increment x=1").stdout(full).output();
        Ran::from(output.unwrap()).exits(2).says("cannot write to standard output");
    }
}
