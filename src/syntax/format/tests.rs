//! The style, case by case. Every case is also checked to be a fixed point.

use crate::compile::library;
use crate::source::SourceFile;

fn format(text: &str) -> String {
    let once = super::format(&SourceFile::new("test.tm", text)).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(super::format(&SourceFile::new("test.tm", once.as_str())).unwrap(), once, "not idempotent");
    once
}

/// `text` is formatted, and is what comes of it with all indentation gone.
#[track_caller]
fn stays(text: &str) {
    let text = text.strip_prefix('\n').unwrap_or(text);
    let flush: Vec<&str> = text.lines().map(str::trim).collect();
    assert_eq!(format(&flush.join("\n")), text);
}

#[test]
fn every_construct_gets_its_spaces_and_lines() {
    let cramped = r#"use std . { nat,word, } ;symbols sign='+'|'-';pub record R [ N : 1 .. = 2 , ] ( a,b ) is P{
        pub inline proc f ( moving x,k : - 1 ..= ( N-1 ),body:block ( y ) )->bool{return not x is not 0|sign;}}
        interface P{proc f(x);proc g()->symbol;}interface S(x,z)computes z=x ^ 2;
        machine m{input a:[n,2]of bits (b),w:word of bit;example a=[ [1,-2,], ];
        if k<-1{}else if(k==- 1){accept;}else{step x<-if k>0{1}else{blank},right (x,y);}
        match x{0|1=>{}else=>{loop{break;}}}each(xs)| x,y |{f [ 1 ] (x);}{scratch u:R;}}
        test"t"{with M=k[8];given a=random;expect reject,steps<=2*n;}"#;
    let expected = r#"use std.{nat, word};
symbols sign = '+' | '-';
pub record R[N: 1.. = 2](a, b) is P {
    pub inline proc f(moving x, k: -1..=(N - 1), body: block(y)) -> bool {
        return not x is not 0 | sign;
    }
}
interface P {
    proc f(x);
    proc g() -> symbol;
}
interface S(x, z) computes z = x^2;
machine m {
    input a: [n, 2] of bits(b), w: word of bit;
    example a = [[1, -2]];
    if k < -1 {} else if (k == -1) {
        accept;
    } else {
        step x <- if k > 0 { 1 } else { blank }, right(x, y);
    }
    match x {
        0 | 1 => {}
        else => {
            loop {
                break;
            }
        }
    }
    each(xs) |x, y| {
        f[1](x);
    }
    {
        scratch u: R;
    }
}
test "t" {
    with M = k[8];
    given a = random;
    expect reject, steps <= 2 * n;
}
"#;
    assert_eq!(format(cramped), expected);
}

#[test]
fn comments_stay_where_they_are() {
    stays(
        "
//! The module.

/// The procedure.
proc f( // After the bracket.
    x, // The first.
    // Before the second.
    y,
    // After the last.
) { // After the brace.
    // Alone.

    step x <- 1, // Writes.
        right(x); // Moves.
    if x is 1 // One,
        or y is 1 // or the other.
    {
        // Nothing but this.
    }
    // Otherwise:
    else {
        g(x, y); // This one is so long that the line passes the limit, and that is no reason to break the call.

        // The end of the block.
    }
} // The end of the procedure.

// The end of the file.
",
    );
}

#[test]
fn a_separator_moves_before_a_comment() {
    assert_eq!(
        format("proc f(x // one\n, // two\ny // three\n) { g(x) // four\n; }"),
        "proc f(\n    x, // one\n    // two\n    y, // three\n) {\n    g(x); // four\n}\n"
    );
}

#[test]
fn single_blank_lines_are_kept_between_things() {
    assert_eq!(
        format("\n\nuse a;\n\n\n\nproc f() {\n\n  g();\n \t\n\n  g();\n\n}\n\n\n"),
        "use a;\n\nproc f() {\n    g();\n\n    g();\n}\n"
    );
    assert_eq!(format(" \n\n"), "");
    assert_eq!(format("// only this  "), "// only this\n");
}

#[test]
fn a_line_may_have_110_columns_and_no_more() {
    let call = |letters| format!("proc f() {{\n    g({});\n}}\n", "x".repeat(letters));
    assert_eq!(format(&call(102)), call(102));
    assert_eq!(
        format(&call(103)),
        format!("proc f() {{\n    g(\n        {},\n    );\n}}\n", "x".repeat(103))
    );
}

#[test]
fn long_lines_break_at_their_loosest_joints() {
    stays(
        r#"
machine a_machine_with_parameters[
    M: Multiplier = schoolbook,
    M_small: Multiplier = M,
    T: Transposer = lglg[M, M_small],
] {
    require 1 <= n1 * n2 * b and n1 * n2 * b <= m,
        "m must be at least the matrix's size in bits, and that at least 1";
    example a = [
        1000, 1001, 1002, 1003, 1004, 1005, 1006, 1007, 1008, 1009, 1010, 1011, 1012, 1013, 1014, 1015, 1016,
        1017, 1018,
    ];
    while the_first_of_two_tapes_with_long_names is not blank and the_carry_from_the_last_round == 1
        or the_second_of_two_tapes_with_long_names is not blank
    {
        step the_first_of_two_tapes_with_long_names <- 1, the_second_of_two_tapes_with_long_names <- 0,
            right(the_first_of_two_tapes_with_long_names);
    }
}

test "rows" {
    given a = [
        [1000, 1001, 1002, 1003, 1004, 1005, 1006, 1007, 1008, 1009],
        [1010, 1011, 1012, 1013, 1014, 1015, 1016, 1017, 1018, 1019],
    ];
}
"#,
    );
}

#[test]
fn any_line_ending_will_do() {
    assert_eq!(format("use a; // é\r\n\r\nuse\tb;\n"), "use a; // é\n\nuse b;\n");
    assert_eq!(format("use a; // one\r\ruse b;\r"), "use a; // one\n\nuse b;\n");
}

#[test]
fn slashes_in_quotes_start_no_comment() {
    stays("symbols s = '/' | '\"';\ntest \"a // b\" {} // c\n");
}

#[test]
fn a_changed_token_or_a_lost_comment_is_caught() {
    let before = SourceFile::new("a.tm", "proc f(x, y) {} // c");
    let words = super::Words::of(super::tree(&before).unwrap(), &before.text);
    let passes = |text| super::verify(&words, &SourceFile::new("b.tm", text)).is_ok();
    assert!(passes("proc f(x,y,){}// c"));
    assert!(!passes("proc f(x, z) {} // c") && !passes("proc f(x, y) {}") && !passes("proc f(x y) {} // c"));
}

#[test]
fn the_bundled_programs_are_formatted() {
    let unformatted: Vec<&str> =
        library::files().filter(|(_, text)| format(text) != *text).map(|(name, _)| name).collect();
    assert!(unformatted.is_empty(), "run `tmc fmt programs` for {unformatted:?}");
}

/// Comments go between any two tokens of the bundled files. `format` itself checks that all are kept.
#[test]
fn comments_may_be_anywhere() {
    let mut rng = fastrand::Rng::with_seed(1);
    let gaps = ["// a\n", "\n// b\n", "// c\n\n\n/// d\n", "\n\n// e\n\n", "\n", "\n\n", "\t"];
    for (name, text) in library::files() {
        let file = SourceFile::new(name, text);
        let words = super::Words::of(super::tree(&file).unwrap(), text);
        for rarity in [1, 3, 20] {
            let mut gap = || if rng.usize(..rarity) == 0 { rng.choice(gaps).unwrap() } else { "" };
            let strewn: String = words.tokens.iter().flat_map(|token| [gap(), token.text, " "]).collect();
            let neat = format(&strewn);
            assert_eq!(neat.matches("//").count(), strewn.matches("//").count(), "{name}");
            assert!(!neat.contains(" \n") && !neat.contains("\n\n\n"), "{neat}");
        }
    }
}
