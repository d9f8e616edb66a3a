//! `tmc fmt` on files. The style itself is tested beside the formatter.

use crate::common::Folder;

const MESSY: &str = "use std.word;\nproc f(x){word.clear( x );// Done.\n}";
const NEAT: &str = "use std.word;\nproc f(x) {\n    word.clear(x); // Done.\n}\n";

#[test]
fn a_folder_is_checked_and_then_formatted() {
    let folder = Folder::with(&[("a.tm", NEAT), ("deep/er/b.tm", MESSY), ("notes.txt", MESSY)]);
    let ran = folder.tmc("fmt --check .").exits(1).prints("b.tm:2: not formatted");
    assert_eq!((ran.stdout.lines().count(), folder.read("deep/er/b.tm").as_str()), (1, MESSY));

    folder.tmc("fmt .").ok().says("b.tm");
    assert_eq!([folder.read("deep/er/b.tm"), folder.read("notes.txt")], [NEAT, MESSY]);
    assert_eq!(std::fs::read_dir(folder.path("deep/er")).unwrap().count(), 1);
    assert_eq!(folder.tmc("fmt --check .").ok().stdout, "");
}

#[test]
fn standard_input_goes_to_standard_output() {
    let folder = Folder::new();
    assert_eq!(folder.tmc_with_input("fmt -", MESSY).ok().stdout, NEAT);
    assert_eq!(folder.tmc_with_input("fmt -", NEAT).ok().stdout, NEAT);
    assert_eq!(folder.tmc_with_input("fmt --check -", NEAT).ok().stdout, "");
    folder.tmc_with_input("fmt --check -", MESSY).exits(1).prints("standard input:2");
    assert_eq!(folder.tmc_with_input("fmt -", "proc f(").exits(2).stdout, "");
}

#[test]
fn a_bad_file_is_left_alone_and_the_others_are_done() {
    let broken = "proc  f(x) { step x = 1; }";
    let folder = Folder::with(&[("a.tm", broken), ("b.tm", MESSY), ("c.txt", "1RB1LB_1LA1RZ")]);
    folder.tmc("fmt a.tm gone.tm b.tm c.txt").exits(2).says("a.tm:1:").says("gone.tm").says("machine file");
    assert_eq!([folder.read("a.tm"), folder.read("b.tm")], [broken, NEAT]);
}

#[test]
fn a_neat_file_keeps_its_encoding() {
    let windows = format!("\u{feff}{}", NEAT.replace('\n', "\r\n"));
    let folder = Folder::with(&[("a.tm", &windows)]);
    folder.tmc("fmt --check a.tm").ok();
    folder.tmc("fmt a.tm").ok();
    assert_eq!(folder.read("a.tm"), windows);
}

#[test]
fn lists_that_get_a_last_comma_still_mean_the_same() {
    let source = "machine m[N: 0..=9 = 1] {
        input x: nat, a: list of nat;
        require min(x, // a remark
            9) >= 1;
        example x = 1, a = [1, // a remark
            2];
    }
    test \"t\" { with N = 2; given x = 2, a = [3 // a remark
        ]; expect max(steps, // a remark
        1) == 1; }";
    let folder = Folder::with(&[("a.tm", source)]);
    folder.tmc("fmt a.tm").ok();
    assert!(folder.read("a.tm").contains(" 9,\n"));
    folder.tmc("run a.tm").ok();
    folder.tmc("test a.tm").ok();
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[("a.tm", MESSY), ("locked.tm", MESSY)]);
    std::fs::set_permissions(folder.path("a.tm"), PermissionsExt::from_mode(0o640)).unwrap();
    std::fs::set_permissions(folder.path("locked.tm"), PermissionsExt::from_mode(0o444)).unwrap();
    symlink("a.tm", folder.path("link.tm")).unwrap();
    symlink(".", folder.path("loop")).unwrap();

    folder.tmc("fmt link.tm .").exits(2).says("locked.tm");
    assert_eq!([folder.read("a.tm"), folder.read("locked.tm")], [NEAT, MESSY]);
    assert!(folder.path("link.tm").is_symlink());
    assert_eq!(folder.path("a.tm").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
